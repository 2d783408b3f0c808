import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { leastDifference } from "../../core/memory/vectors";
import { PairGraph } from "../../relaxation/pricing/pairs/graph";
import { addArc, Flow } from "./flow";

const BLOCK = 32;

/** Finds the arcs that help among those of the matrices on a chain. */
@unmanaged
export class LinkPricer {
  flow: Flow;
  graph: PairGraph;
  /** By index: the prices of the other side; and for a tail, the reduced cost up to which it has taken its arcs. */
  price: F64s;
  taken: F64s;
  /** The best of a row so far, in order, by cost less the other side's price. */
  best: I32s;
  net: F64s;
}

export function createLinkPricer(flow: Flow, graph: PairGraph, longest: i32, mostQuota: i32): LinkPricer {
  const pricer = create<LinkPricer>();
  pricer.flow = flow;
  pricer.graph = graph;
  pricer.price = F64s.unset(longest);
  pricer.taken = F64s.unset(longest);
  pricer.best = I32s.unset(mostQuota);
  pricer.net = F64s.unset(mostQuota);
  return pricer;
}

/** Lists up to `quota` entries of a row that are below `limit`, and returns how many. */
function rankRow(pricer: LinkPricer, first: i32, width: i32, limit: f64, quota: i32): i32 {
  const costs = pricer.graph.costs;
  const net = pricer.net;
  let count = 0;
  let bar = limit;
  spend(width);
  if (limit < Infinity && !(leastDifference(1, costs, first, pricer.price, 0, width) < limit)) return 0;
  for (let block = 0; block < width; block += BLOCK) {
    const length = min(BLOCK, width - block);
    if (!(leastDifference(1, costs, first + block, pricer.price, block, length) < bar)) continue;
    for (let j = block; j < block + length; j++) {
      const own = costs[first + j] - pricer.price[j];
      if (!(own < bar)) continue;
      let place = count < quota ? count++ : quota - 1;
      for (; place > 0 && net[place - 1] > own; place--) {
        net[place] = net[place - 1];
        pricer.best[place] = pricer.best[place - 1];
      }
      net[place] = own;
      pricer.best[place] = j;
      if (count === quota) bar = net[quota - 1];
    }
  }
  return count;
}

/**
 * Prices the matrix from axis `from`, whose nodes start at `tails`, to axis `to`, whose nodes start at `heads`. Adds the
 * `quota` best arcs of each index on both sides with a reduced cost below `ceiling`, and returns how many that is.
 */
export function priceLink(
  pricer: LinkPricer,
  from: i32,
  to: i32,
  tails: i32,
  heads: i32,
  ceiling: f64,
  quota: i32,
): i32 {
  const flow = pricer.flow;
  const graph = pricer.graph;
  const potential = flow.tree.potential;
  const before = flow.arcs;
  for (let side = 0, isComplete = true; side < 2 && !(side === 1 && isComplete); side++) {
    const sign: f64 = side ? 1 : -1;
    const own = side ? heads : tails;
    const other = side ? tails : heads;
    const height = graph.lengthOf(side ? to : from);
    const width = graph.lengthOf(side ? from : to);
    const matrix = graph.matrixStart[side ? graph.between(to, from) : graph.between(from, to)];
    for (let j = 0; j < width; j++) pricer.price[j] = sign * potential[other + j];
    for (let i = 0; i < height; i++) {
      const level = sign * potential[own + i];
      const count = rankRow(pricer, matrix + i * width, width, ceiling - level, quota);
      if (side === 0) pricer.taken[i] = count < quota ? Infinity : pricer.net[quota - 1] + level;
      isComplete = isComplete && count < quota;
      for (let k = 0; k < count; k++) {
        const j = pricer.best[k];
        if (side === 1 && pricer.net[k] + level <= pricer.taken[j]) continue;
        const cost = graph.costs[matrix + i * width + j];
        addArc(flow, side ? other + j : own + i, side ? own + i : other + j, cost, Infinity);
      }
    }
  }
  return flow.arcs - before;
}
