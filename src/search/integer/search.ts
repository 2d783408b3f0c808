import type { Master } from "../../methods/simplex/master.js";
import { optimalMaster, prove } from "../../methods/simplex/simplex.js";
import type { Relaxation } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { SimplexNodes, type Tie } from "./nodes.js";
import type { WholePlans } from "./plans.js";

/** Beyond this many cells a row, the cells that could matter are found node by node instead of all at once. */
const MOST_GATHERED = 60;
/** Nodes of the first dive, for each row; later dives get this share of the last pass's nodes. */
const FIRST_DIVE = 0.25;
const DIVE_SHARE = 0.1;
/** A pass may take this many nodes a row at first, and this many times more after each restart. */
const FIRST_PASS = 3;
const EFFORT_GROWTH = 5;
const PROBED_DEPTH = 4;
/** The target's rise doubles until a pass takes this many times the nodes of the one before. */
const GROWTH = 4;
/** After so many passes without a plan there may be none, and only a pass with no target can show that. */
const MOST_BLIND_PASSES = 14;

/**
 * Searches in passes with a rising target. A pass needs only the cells whose reduced cost at the root is within its
 * target, which are few; when it finds nothing, the target is a proven bound. Afterwards the monitor holds the optimum,
 * or no plan when there is none. Returns the ties that the incumbent's slack has left open.
 */
export function searchWholePlans(relaxation: Relaxation, incumbent: WholePlans, betweenNodes: () => void): Tie[] {
  const { set } = relaxation;
  const { monitor, kernels } = set;
  betweenNodes();
  if (monitor.bound > incumbent.cutoff) return [];
  const master = optimalMaster(relaxation);
  const tree = new SimplexNodes(relaxation, master, incumbent, betweenNodes);
  const dive = (nodes: number): void => {
    tree.search({ target: Infinity, sweeps: false, isDive: true, nodes, probedDepth: 0, probes: 0 });
    master.optimize();
  };
  let effort = 0;
  // A pass that drags on has split badly near the root, so it starts over with more care there.
  const complete = (target: number, sweeps: boolean): void => {
    for (; ; effort++) {
      const nodes = FIRST_PASS * set.rowCount * EFFORT_GROWTH ** effort;
      const pass = { target, sweeps, isDive: false, nodes, probedDepth: PROBED_DEPTH * effort, probes: 2 * nodes };
      if (tree.search(pass)) return;
      master.optimize();
      dive(DIVE_SHARE * nodes);
    }
  };
  let rise = firstRise(set, master, incumbent);
  dive(Math.ceil(FIRST_DIVE * set.rowCount));
  let target = incumbent.step >= rise ? monitor.bound : monitor.bound + rise;
  for (let pass = 1, nodesBefore = 0; monitor.bound <= incumbent.cutoff; pass++) {
    prove(relaxation, master);
    if (monitor.plan === undefined && pass > MOST_BLIND_PASSES) target = Infinity;
    target = Math.min(incumbent.roundUp(target), incumbent.cutoff);
    const isGathered = gather(set, master, target + 2 * incumbent.noise - kernels.boundNode(master.pointer));
    const first = tree.visits;
    tree.branching.forgetColumns();
    complete(target, !isGathered);
    if (target + incumbent.noise >= incumbent.cutoff) return tree.ties.filter(({ bound }) => bound <= incumbent.cutoff);
    monitor.offerBound(incumbent.roundUp(target + incumbent.step));
    incumbent.checkGap();
    monitor.report("branching");
    const nodes = tree.visits - first;
    if (nodes < GROWTH * nodesBefore) rise *= pass > MOST_BLIND_PASSES && nodes <= nodesBefore ? 100 : 2;
    nodesBefore = nodes;
    target = Math.max(monitor.bound, target + rise);
    if (DIVE_SHARE * nodes < set.rowCount) continue;
    master.optimize();
    dive(DIVE_SHARE * nodes);
  }
  return [];
}

/** A small share of a typical reduced cost among the best cells: about what rounding one cell costs. */
function firstRise(set: WorkingSet, master: Master, incumbent: WholePlans): number {
  const { firstCell, rowCount } = set;
  const reduced = set.reducedCosts().subarray(firstCell);
  const sizes = reduced
    .map(Math.abs)
    .filter((size) => size > master.costTolerance)
    .sort();
  const typical = sizes[Math.min(rowCount >> 1, sizes.length >> 2)] ?? 0;
  return Math.max(
    Math.min(typical, 1e12 * master.costTolerance || Infinity) / 2,
    incumbent.step / 2,
    100 * incumbent.noise,
    Number.MIN_VALUE,
  );
}

/** Makes the working set the cells whose reduced cost is within `room`. Returns false when they are too many. */
function gather(set: WorkingSet, master: Master, room: number): boolean {
  const { kernels, shortlist } = set;
  const allowance = MOST_GATHERED * set.rowCount + 2000;
  const before = set.cellCount;
  kernels.dropIdleCells(master.pointer, room);
  set.isComplete &&= set.cellCount === before;
  if (set.isComplete) return true;
  const kept = set.cellCount;
  set.beginSweep(room + master.costTolerance + Number.MIN_VALUE, 0);
  kernels.limitAdmissions(shortlist, allowance);
  const isGathered = set.collect() < allowance;
  if (!isGathered) kernels.truncateCells(set.pointer, kept);
  master.optimize();
  return isGathered;
}
