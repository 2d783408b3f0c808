import type { Monitor } from "../../core/limits/monitor.js";
import { type Floats, type Integers, storeFloats, type TensorKernels } from "./kernels.js";

const PIVOTS_PER_BATCH = 4096;

export interface LevelContext {
  kernels: TensorKernels;
  monitor: Monitor;
  /** The rounding in a price, below which no tolerance goes. */
  noise: number;
  /** Called after each column of the outermost level, with its bound. */
  onIteration(bound: number): void;
}

/** A problem over the first few axes, with positive masses that total 1. It is solved again for each new cost. */
export interface Level {
  /** The plan: `count` flat cells and their masses. The caller may overwrite the cells. */
  readonly cells: Integers;
  readonly masses: Floats;
  readonly count: number;
  /** Dual feasible potentials of all its axes, end to end, and the bound that they prove. */
  readonly potentials: Floats;
  readonly bound: number;
  /** Finds a plan whose cost is within about `gap` of `bound`. */
  solve(cost: Floats, gap: number): void;
}

/** One index: the marginal is the plan, and the costs are the potentials. */
export class SingleAxis implements Level {
  readonly cells: Integers;
  readonly masses: Floats;
  readonly count: number;
  readonly potentials: Floats;
  bound = -Infinity;
  private readonly context: LevelContext;

  constructor(context: LevelContext, marginal: Float64Array) {
    this.context = context;
    this.count = marginal.length;
    this.cells = context.kernels.integers(this.count);
    this.masses = storeFloats(context.kernels, marginal);
    this.potentials = context.kernels.floats(this.count);
  }

  solve(cost: Floats): void {
    const cells = this.cells.data;
    for (let i = 0; i < this.count; i++) cells[i] = i;
    this.potentials.data.set(cost.data);
    this.bound = this.context.kernels.innerProduct(cost, this.masses, this.count);
    this.context.monitor.tally.innerSolves++;
  }
}

/** Two indices: the classical transportation problem. */
export class TwoAxes implements Level {
  readonly cells: Integers;
  readonly masses: Floats;
  count = 0;
  readonly potentials: Floats;
  bound = -Infinity;
  private readonly context: LevelContext;
  private readonly marginals: Floats;
  private readonly transport: ReturnType<TensorKernels["transport"]>;

  constructor(context: LevelContext, supply: Float64Array, demand: Float64Array) {
    const { kernels } = context;
    const nodes = supply.length + demand.length;
    this.context = context;
    this.cells = kernels.integers(nodes);
    this.masses = kernels.floats(nodes);
    this.potentials = kernels.floats(nodes);
    this.marginals = storeFloats(kernels, [...supply, ...demand]);
    this.transport = kernels.transport(storeFloats(kernels, supply), storeFloats(kernels, demand));
  }

  solve(cost: Floats): void {
    const { kernels, monitor, noise } = this.context;
    // Potentials gather rounding from every arc on their path, so a solve that drags on may be chasing it.
    for (let tolerance = noise; this.transport.solve(cost, tolerance, PIVOTS_PER_BATCH) === PIVOTS_PER_BATCH; ) {
      tolerance = Math.min(1.1 * tolerance, 100 * noise);
      monitor.clock.check();
    }
    this.count = this.transport.read(this.cells, this.masses, this.potentials);
    this.bound = kernels.innerProduct(this.potentials, this.marginals, this.marginals.data.length);
    monitor.tally.innerSolves++;
  }
}
