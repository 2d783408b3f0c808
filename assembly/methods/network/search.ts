import { spend } from "../../core/host";
import { arenaMark, arenaRelease } from "../../core/memory/arena";
import { I32s } from "../../core/memory/arrays";
import { Flow, turn } from "./flow";
import { createPatches, Patches } from "./patches";
import { pivotArc } from "./pivot";
import { computePotentials } from "./tree";

// In a smaller tree, patches cost the pricing more than they save. The checked build starts early, so that tests get there.
const LEAST_PATCHED = ASC_NO_ASSERT ? 10000 : 24;

export function isPatched(flow: Flow): bool {
  return flow.nodes >= LEAST_PATCHED;
}
// In rounds over all blocks.
const LONGEST_REST = 30;

/** The arc in [from, to) with the least reduced cost, if that is below `ceiling`; or −1. */
function cheapestArc(flow: Flow, patches: Patches | null, from: i32, to: i32, ceiling: f64): i32 {
  const ends = flow.ends;
  const cost = flow.cost;
  const potential = flow.tree.potential;
  let least = ceiling;
  let cheapest = -1;
  if (patches) {
    const patchOf = patches.patchOf;
    const lift = patches.lift;
    for (let arc = from; arc < to; arc++) {
      const tail = ends[2 * arc];
      const head = ends[2 * arc + 1];
      const reduced = cost[arc] - potential[tail] + potential[head] + (lift[patchOf[head]] - lift[patchOf[tail]]);
      if (reduced < least) {
        least = reduced;
        cheapest = arc;
      }
    }
  } else {
    for (let arc = from; arc < to; arc++) {
      const reduced = cost[arc] - potential[ends[2 * arc]] + potential[ends[2 * arc + 1]];
      if (reduced < least) {
        least = reduced;
        cheapest = arc;
      }
    }
  }
  flow.reduced = least;
  return cheapest;
}

/** By the potentials as they stand. */
export function isOptimalFlow(flow: Flow, tolerance: f64): bool {
  return cheapestArc(flow, null, flow.nodes, flow.arcs, -tolerance) < 0;
}

/**
 * Pivots until no reduced cost is below −tolerance, or `limit` times. Returns the number of pivots, or −1 if unbounded.
 * Arcs that help keep turning up in the same places, so a block that has had none rests for more and more rounds.
 * With patches, the potentials are void afterwards.
 */
export function flowPivots(flow: Flow, tolerance: f64, limit: i32): i32 {
  const tree = flow.tree;
  const arcs = flow.arcs - flow.nodes;
  // Among many arcs, a longer block saves fewer pivots than it costs to price.
  const root = <i32>sqrt(<f64>arcs);
  const length = max(16, min(root >> 1, 48 + (root >> 3)));
  const blocks = (arcs + length - 1) / length;
  computePotentials(tree, flow.cost);
  const mark = arenaMark();
  const patches: Patches | null = isPatched(flow) ? createPatches(tree) : null;
  const misses = I32s.zeros(2 * blocks);
  let pivots = 0;
  let block = flow.cursor;
  // A clean round that has passed over a block must be followed by one that does not.
  for (let clean = 0, proven = 0; proven < blocks && pivots < limit; block++, clean++) {
    if (block >= blocks) block = 0;
    if (misses[2 * block + 1] > 0 && clean < blocks) {
      misses[2 * block + 1] -= 1;
      proven = 0;
      continue;
    }
    const first = flow.nodes + block * length;
    const arc = cheapestArc(flow, patches, first, min(first + length, flow.arcs), -tolerance);
    const missed = arc < 0 ? min(misses[2 * block] + 1, LONGEST_REST) : 0;
    misses[2 * block] = missed;
    misses[2 * block + 1] = min((missed * missed) >> 1, LONGEST_REST);
    spend(length + 64);
    proven++;
    if (arc < 0) continue;
    if (!pivotArc(tree, patches, arc, flow.ends[2 * arc], flow.ends[2 * arc + 1], flow.capacity[arc], flow.reduced)) {
      flow.endless = arc;
      pivots = -1;
      break;
    }
    if (tree.filled >= 0) turn(flow, tree.filled);
    pivots++;
    clean = proven = 0;
  }
  flow.cursor = block;
  arenaRelease(mark);
  return pivots;
}
