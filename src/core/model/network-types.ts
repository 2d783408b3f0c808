import type { Breach, Numbers, Options, Repair, Side, Solution, Stats } from "./types.js";

/** Nodes are numbered from 0. */
export interface Arc {
  from: number;
  to: number;
  /** For each unit. `Infinity` closes the arc. */
  cost: number;
  /** Default `Infinity`. */
  capacity?: number;
  /** Default 0. */
  min?: number;
}

/** The same as arrays of one length. */
export interface ArcArrays {
  from: Numbers;
  to: Numbers;
  cost: Numbers;
  capacity?: Numbers;
  min?: Numbers;
}

/** Bounds on what each node sends, out less in. One that is left out is infinite. */
export interface SupplyRange {
  min?: Numbers;
  max?: Numbers;
}

/** Minimise Σ cost·flow over the flows within the arcs' bounds that meet every node's supply. */
export interface Network {
  /** By node: out less in, so a demand is negative. Its length is the number of nodes. */
  supply: Numbers | SupplyRange;
  arcs: ArcArrays | readonly Arc[];
  /** If no flow exists, nodes send and receive less (or more) than they ask, by the least total. */
  repair?: Side | "both";
}

export interface FlowOptions extends Omit<Options, "warmStart"> {
  /** An earlier flow on as many nodes and arcs. */
  warmStart?: Flow;
}

/** Why the nodes of a cut cannot be served. */
export interface Shortfall {
  /** "out": they must send more than can leave them. "in": they must receive more than can reach them. */
  side: "out" | "in";
  needed: number;
  /** What the arcs across the cut can carry that way, less what must cross the other way. */
  allowed: number;
  message: string;
}

export interface Flow {
  status: Solution["status"];
  /** The cost of `flows`; NaN when there is no feasible flow. */
  value: number;
  /** No flow costs less. */
  bound: number;
  /** By arc. Empty when there is no feasible flow. */
  flows: Float64Array;
  /** By node: the price of one more unit of its supply. cost − potentials[from] + potentials[to] ≥ 0 on every arc with room. */
  potentials: Float64Array;
  /** With `repair`: the nodes that send or receive less or more than they ask, each as an index of axis 0. */
  breaches?: Breach[];
  /** If no flow meets the supplies. The certificate has potentials by node, for free arcs and a price of 1. */
  repaired?: Omit<Repair, "certificate"> & { certificate: Float64Array };
  /** With status "infeasible": nodes, ascending, whose supplies their arcs to the others cannot carry. */
  cut?: number[];
  infeasibility?: Shortfall;
  /** With status "unbounded": arcs without capacities, in order, that gain together. Between open ranges it may be a path. */
  cycle?: number[];
  stats: Stats;
}
