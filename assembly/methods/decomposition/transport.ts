import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { leastDifference } from "../../core/memory/vectors";
import { pivotArc } from "../network/pivot";
import { addLeaf, computePotentials, createTree, Tree } from "../network/tree";

/** A two-index problem with fixed positive marginals, solved again and again for new costs from its last basis. */
@unmanaged
export class Transport {
  sources: i32;
  sinks: i32;
  /** Sources come first among the nodes. Arc i·sinks + j runs from sink j to source i, which makes pricing a difference. */
  tree: Tree;
  cursor: i32;
}

/** Starts from the north-west corner. */
export function createTransport(supply: F64s, sources: i32, demand: F64s, sinks: i32): Transport {
  const transport = create<Transport>();
  const tree = createTree(sources + sinks, sources);
  transport.sources = sources;
  transport.sinks = sinks;
  transport.tree = tree;
  let i = 0;
  let j = 0;
  let supplyLeft = supply[0];
  let demandLeft = demand[0];
  let addsSource = true;
  while (true) {
    // The last source and the last sink absorb the rounding of the totals.
    let flow = min(supplyLeft, demandLeft);
    if (addsSource && j === sinks - 1) flow = supplyLeft;
    if (!addsSource && i === sources - 1) flow = demandLeft;
    addLeaf(tree, addsSource ? i : sources + j, addsSource ? sources + j : i, i * sinks + j, !addsSource, flow);
    supplyLeft -= flow;
    demandLeft -= flow;
    if (i === sources - 1 && j === sinks - 1) return transport;
    // On a tie the sink advances, so that the empty arc points at the root.
    addsSource = j === sinks - 1 || (demandLeft > 0 && i < sources - 1);
    if (addsSource) supplyLeft = supply[++i];
    else demandLeft = demand[++j];
  }
}

/** Pivots until no reduced cost is below −tolerance, or `limit` times. Returns the number of pivots. */
export function solveTransport(transport: Transport, cost: F64s, tolerance: f64, limit: i32): i32 {
  const tree = transport.tree;
  const potential = tree.potential;
  const sources = transport.sources;
  const sinks = transport.sinks;
  computePotentials(tree, cost);
  let pivots = 0;
  let i = transport.cursor;
  for (let clean = 0; clean < sources && pivots < limit; i = i + 1 === sources ? 0 : i + 1) {
    const least = leastDifference(1, cost, i * sinks, potential, sources, sinks);
    if (least + potential[i] >= -tolerance) {
      clean++;
      continue;
    }
    let j = 0;
    while (cost[i * sinks + j] - potential[sources + j] !== least) j++;
    pivotArc(tree, null, i * sinks + j, sources + j, i, Infinity, least + potential[i]);
    pivots++;
    clean = 0;
  }
  transport.cursor = i;
  return pivots;
}

/** Writes the flat cells that carry mass, their masses, and the potentials of both axes. Returns the number of cells. */
export function readTransport(transport: Transport, cells: I32s, masses: F64s, potentials: F64s): i32 {
  const tree = transport.tree;
  let count = 0;
  for (let node = 0; node < transport.sources + transport.sinks; node++) {
    const potential = tree.potential[node] - tree.potential[tree.root];
    potentials[node] = node < transport.sources ? -potential : potential;
    if (node === tree.root || tree.flowOf(node, tree.upward[node]) <= 0) continue;
    cells[count] = tree.arc[node];
    masses[count] = tree.flowOf(node, tree.upward[node]);
    count++;
  }
  return count;
}
