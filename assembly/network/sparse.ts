import { WorkingSet } from "../cells/working-set";
import { create } from "../memory/arena";
import { F64s } from "../memory/arrays";
import { addLeaf, computePotentials, createTree, pivotArc, Tree } from "./tree";

/**
 * The network simplex on a working set with two axes and exact marginals. Every row starts on its artificial, an arc
 * to or from an extra root that costs the row's first potential plus a penalty. That only steers the search: an
 * answer counts once no artificial carries mass.
 */
@unmanaged
export class Network {
  set: WorkingSet;
  tree: Tree;
  anchor: F64s;
  cursor: i32;
}

export function createNetwork(set: WorkingSet): Network {
  const network = create<Network>();
  const rows = set.rows;
  network.set = set;
  network.tree = createTree(rows.count + 1, rows.count);
  network.anchor = rows.potential.grown(rows.count, rows.count);
  network.cursor = set.firstCell;
  for (let row = 0; row < rows.count; row++) {
    addLeaf(network.tree, row, rows.count, row, row < rows.offset[1] || rows.isClosed(row), rows.upper[row]);
  }
  return network;
}

export function setNetworkPenalty(network: Network, penalty: f64): void {
  const set = network.set;
  for (let row = 0; row < set.rows.count; row++)
    set.table.cost[row] = set.rows.isClosed(row) ? 0 : network.anchor[row] + penalty;
}

/** Pivots until no reduced cost is below −tolerance, or `limit` times. Returns the number of pivots. */
export function networkPivots(network: Network, tolerance: f64, limit: i32): i32 {
  const set = network.set;
  const rows = set.table.rows;
  const cost = set.table.cost;
  const count = set.table.count;
  const arcs = count - set.firstCell;
  const potential = network.tree.potential;
  const block = max(16, <i32>sqrt(<f64>arcs) >> 1);
  computePotentials(network.tree, cost);
  let pivots = 0;
  let arc = network.cursor;
  for (let clean = 0; clean < arcs && pivots < limit; ) {
    if (arc >= count) arc = set.firstCell;
    const end = min(arc + block, count);
    clean += end - arc;
    let least = -tolerance;
    let entering = -1;
    for (; arc < end; arc++) {
      const reduced = cost[arc] - potential[rows[2 * arc]] + potential[rows[2 * arc + 1]];
      if (reduced < least) {
        least = reduced;
        entering = arc;
      }
    }
    if (entering < 0) continue;
    pivotArc(network.tree, entering, rows[2 * entering], rows[2 * entering + 1], least);
    pivots++;
    clean = 0;
  }
  network.cursor = arc;
  return pivots;
}

/** Copies flows and potentials into the working set. Returns the mass that is still on artificials. */
export function publishNetwork(network: Network): f64 {
  const set = network.set;
  const tree = network.tree;
  computePotentials(tree, set.table.cost);
  set.value.clear(set.table.count);
  let unrouted: f64 = 0;
  for (let row = 0; row < set.rows.count; row++) {
    const potential = row < set.rows.offset[1] ? tree.potential[row] : -tree.potential[row];
    set.rows.potential[row] = potential;
    if (tree.arc[row] < set.firstCell) unrouted += tree.flow[row];
    else set.value[tree.arc[row]] = tree.flow[row];
  }
  return unrouted;
}
