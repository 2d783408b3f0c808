// The costs that the simplex sees: none while it seeks any flow at all, and then what earlier rounds have left undecided.

import { spend } from "../../core/host";
import { arenaMark, arenaRelease } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Network } from "./network";

/** Only mass on artificials costs anything. */
export function clearCosts(network: Network): void {
  const flow = network.flow;
  for (let arc = 0; arc < flow.arcs; arc++)
    if (arc < flow.nodes || flow.capacity[arc] > 0) flow.cost[arc] = <f64>(arc < flow.nodes);
}

/** For a tree that has routed its mass. Once all its artificials are empty and point at the root, none can be used again. */
export function sealArtificials(network: Network): void {
  const tree = network.flow.tree;
  for (let node = 0; node < tree.root; node++)
    if (tree.arc[node] === node) tree.hang(node, tree.root, node, true, 0, Infinity);
}

/** Adds a term to a sum that is kept in `count` parts with no bits in common, and returns their new number. */
function addExactly(parts: F64s, count: i32, term: f64): i32 {
  let carried = term;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const sum = carried + parts[k];
    const taken = sum - carried;
    const lost = carried - (sum - taken) + (parts[k] - taken);
    parts[kept] = lost;
    kept += <i32>(lost !== 0);
    carried = sum;
  }
  parts[kept] = carried;
  return kept + 1;
}

/** Sets each cost to its reduced cost, rounded only once, under the sum of `count` arrays of potentials. `levels` has their addresses. */
export function reduceExactly(network: Network, levels: I32s, count: i32): void {
  const flow = network.flow;
  const mark = arenaMark();
  const parts = F64s.unset(2 * count + 1);
  for (let arc = 0; arc < flow.arcs; arc++) {
    if ((arc & 1023) === 0) spend(4096 * count);
    const isArtificial = arc < flow.nodes;
    if (!isArtificial && flow.capacity[arc] === 0) continue;
    const tail = isArtificial ? arc : flow.ends[2 * arc];
    const head = isArtificial ? flow.nodes : flow.ends[2 * arc + 1];
    let used = addExactly(parts, 0, network.costOf(2 * arc + flow.isTurned[arc]));
    for (let level = 0; level < count; level++) {
      const potential = changetype<F64s>(levels[level]);
      used = addExactly(parts, addExactly(parts, used, -potential[tail]), potential[head]);
    }
    let reduced: f64 = 0;
    for (let k = 0; k < used; k++) reduced += parts[k];
    flow.cost[arc] = reduced;
  }
  arenaRelease(mark);
}

/** After pivots have met a cycle that nothing stops: writes its arcs in order, and returns how many. */
export function readCycle(network: Network, arcs: I32s): i32 {
  const flow = network.flow;
  const tree = flow.tree;
  const last = flow.nodes;
  let up = 0;
  let down = last;
  arcs[last] = flow.endless;
  for (let tail = flow.ends[2 * flow.endless], head = flow.ends[2 * flow.endless + 1]; tail !== head; ) {
    if (tree.size[tail] < tree.size[head]) {
      arcs[--down] = tree.arc[tail];
      tail = tree.parent[tail];
    } else {
      arcs[up++] = tree.arc[head];
      head = tree.parent[head];
    }
  }
  while (down <= last) arcs[up++] = arcs[down++];
  return up;
}
