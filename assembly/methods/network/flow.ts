import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { addLeaf, computePotentials, createTree, Tree } from "./tree";

/**
 * A minimum-cost flow, solved by the network simplex while arcs are still being added. Node `nodes` is the root, which
 * takes up any imbalance. Arc k, for each other node k, is an artificial to or from the root that costs the node's
 * anchor plus a penalty. That only steers the search: an answer counts once no artificial carries mass.
 *
 * An arc that rests at its capacity is stored turned round, so pricing sees only empty arcs.
 */
@unmanaged
export class Flow {
  nodes: i32;
  tree: Tree;
  /** By node: what it sends, and a guess at its potential. */
  supply: F64s;
  anchor: F64s;
  /** So many of the last nodes have artificials without the penalty. */
  unpenalized: i32;
  arcs: i32;
  room: i32;
  /** By arc: its tail, then its head. */
  ends: I32s;
  cost: F64s;
  capacity: F64s;
  isTurned: I32s;
  /** The block that pricing goes on with, and the reduced cost of the arc that it found last. */
  cursor: i32;
  reduced: f64;
  /** The arc whose cycle nothing has stopped. */
  endless: i32;
}

export function createFlow(nodes: i32, arcs: i32): Flow {
  const flow = create<Flow>();
  flow.nodes = nodes;
  flow.tree = createTree(nodes + 1, nodes);
  flow.supply = F64s.zeros(nodes + 1);
  flow.anchor = F64s.zeros(nodes + 1);
  growArcs(flow, nodes + arcs);
  flow.isTurned.clear(nodes);
  flow.arcs = nodes;
  return flow;
}

function growArcs(flow: Flow, room: i32): void {
  flow.room = room;
  flow.ends = flow.ends.grown(2 * flow.arcs, 2 * room);
  flow.cost = flow.cost.grown(flow.arcs, room);
  flow.capacity = flow.capacity.grown(flow.arcs, room);
  flow.isTurned = flow.isTurned.grown(flow.arcs, room);
}

export function addArc(flow: Flow, tail: i32, head: i32, cost: f64, capacity: f64): void {
  if (flow.arcs === flow.room) growArcs(flow, flow.room + (flow.room >> 1) + 16);
  const arc = flow.arcs++;
  flow.ends[2 * arc] = tail;
  flow.ends[2 * arc + 1] = head;
  // An arc without room must never look attractive.
  flow.cost[arc] = capacity > 0 ? cost : Infinity;
  flow.capacity[arc] = capacity;
  flow.isTurned[arc] = 0;
}

/** Before the start: an arc that must carry between `lower` and `upper`, for free. */
export function addPassage(flow: Flow, tail: i32, head: i32, lower: f64, upper: f64): void {
  flow.supply[tail] -= lower;
  flow.supply[head] += lower;
  if (lower < upper) addArc(flow, tail, head, 0, upper - lower);
}

export function turn(flow: Flow, arc: i32): void {
  const tail = flow.ends[2 * arc];
  flow.ends[2 * arc] = flow.ends[2 * arc + 1];
  flow.ends[2 * arc + 1] = tail;
  flow.cost[arc] = -flow.cost[arc];
  flow.isTurned[arc] ^= 1;
}

/** Fills the arcs of up to `mostFilled` that pay at the anchors, and hangs every node on its artificial. */
export function startFlow(flow: Flow, mostFilled: f64): void {
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const tail = flow.ends[2 * arc];
    const head = flow.ends[2 * arc + 1];
    if (flow.capacity[arc] > mostFilled || flow.cost[arc] - flow.anchor[tail] + flow.anchor[head] >= 0) continue;
    flow.supply[tail] -= flow.capacity[arc];
    flow.supply[head] += flow.capacity[arc];
    turn(flow, arc);
  }
  for (let node = 0; node < flow.nodes; node++)
    addLeaf(flow.tree, node, flow.nodes, node, flow.supply[node] >= 0, abs(flow.supply[node]));
}

export function setFlowPenalty(flow: Flow, penalty: f64): void {
  for (let node = 0; node < flow.nodes; node++)
    flow.cost[node] =
      (node < flow.nodes - flow.unpenalized ? penalty : 0) +
      (flow.tree.upward[node] ? flow.anchor[node] : -flow.anchor[node]);
}

/** Brings the potentials up to date, and returns the mass that is still on artificials. */
export function unroutedMass(flow: Flow): f64 {
  const tree = flow.tree;
  computePotentials(tree, flow.cost);
  let unrouted: f64 = 0;
  for (let node = 0; node < flow.nodes; node++)
    if (tree.arc[node] < flow.nodes) unrouted += tree.flowOf(node, tree.upward[node]);
  return unrouted;
}

/** Writes the flow of every arc, and returns `unroutedMass`. */
export function readFlows(flow: Flow, amount: F64s): f64 {
  const tree = flow.tree;
  for (let arc = 0; arc < flow.arcs; arc++) amount[arc] = flow.isTurned[arc] ? flow.capacity[arc] : 0;
  for (let node = 0; node < flow.nodes; node++) {
    const arc = tree.arc[node];
    if (arc >= flow.nodes) amount[arc] = tree.flowOf(node, tree.upward[node] ^ flow.isTurned[arc]);
  }
  return unroutedMass(flow);
}

export function arcCount(flow: Flow): i32 {
  return flow.arcs;
}

export function arcEnds(flow: Flow): I32s {
  return flow.ends;
}

export function arcCosts(flow: Flow): F64s {
  return flow.cost;
}

export function nodePotentials(flow: Flow): F64s {
  return flow.tree.potential;
}

export function nodeAnchors(flow: Flow): F64s {
  return flow.anchor;
}

/** The mean size of the reduced costs at the anchors, from arc `first` on. */
export function meanReducedCost(flow: Flow, first: i32): f64 {
  let sum: f64 = 0;
  for (let arc = first; arc < flow.arcs; arc++)
    sum += abs(flow.cost[arc] - flow.anchor[flow.ends[2 * arc]] + flow.anchor[flow.ends[2 * arc + 1]]);
  return sum / <f64>max(1, flow.arcs - first);
}
