import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { leastDifference } from "../../core/memory/vectors";
import { PairGraph } from "../../relaxation/pricing/pairs/graph";
import { addArc, Flow } from "./flow";

/**
 * Prices the matrix from axis `from`, whose nodes start at `tails`, to axis `to`, whose nodes start at `heads`. Adds
 * the best arc of each index on both sides if its reduced cost is below `ceiling`, and returns how many that is.
 */
export function priceLink(
  flow: Flow,
  graph: PairGraph,
  from: i32,
  to: i32,
  tails: i32,
  heads: i32,
  ceiling: f64,
  work: F64s,
): i32 {
  const potential = flow.tree.potential;
  const before = flow.arcs;
  for (let side = 0; side < 2; side++) {
    const sign: f64 = side ? 1 : -1;
    const own = side ? heads : tails;
    const other = side ? tails : heads;
    const height = graph.lengthOf(side ? to : from);
    const width = graph.lengthOf(side ? from : to);
    const matrix = graph.matrixStart[side ? graph.between(to, from) : graph.between(from, to)];
    for (let j = 0; j < width; j++) work[j] = sign * potential[other + j];
    for (let i = 0; i < height; i++) {
      const first = matrix + i * width;
      const least = leastDifference(1, graph.costs, first, work, 0, width);
      spend(width);
      if (!(least + sign * potential[own + i] < ceiling)) continue;
      let j = 0;
      while (graph.costs[first + j] - work[j] !== least) j++;
      addArc(flow, side ? other + j : own + i, side ? own + i : other + j, graph.costs[first + j], Infinity);
    }
  }
  return flow.arcs - before;
}

/** The mean cost of the arcs from `first` on, without regard to sign. */
export function meanArcCost(flow: Flow, first: i32): f64 {
  let sum: f64 = 0;
  for (let arc = first; arc < flow.arcs; arc++) sum += abs(flow.cost[arc]);
  return sum / <f64>max(1, flow.arcs - first);
}
