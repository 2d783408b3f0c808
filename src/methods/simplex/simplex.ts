import { LimitReached } from "../../core/limits/clock.js";
import { RAY_TOLERANCE } from "../../core/model/tolerances.js";
import { isRayDecisive, largestOfRay } from "../../relaxation/cells/infeasibility.js";
import { FOUND_PER_SWEEP, type Relaxation, type Verdict } from "../../relaxation/cells/relaxation.js";
import { isLongWay } from "../../relaxation/smoothing/effort.js";
import { prepareStart } from "../../relaxation/smoothing/start.js";
import { Master } from "./master.js";
import { hasPool, Pool } from "./pool.js";
import { admitImproving } from "./rungs.js";

/** On a long way, the first pivots look this many temperatures ahead. */
const LOOK_AHEAD = 3;
/** A restart keeps the cells up to this many times as dear as any in use, and then fewer. */
const RESTART_REACH = [1e3, 1];

/** Solves the linear programme over all cells: pivot, and sweep until no cell outside the working set helps. */
export function solveBySimplex(relaxation: Relaxation): Verdict {
  prepareStart(relaxation, "simplex");
  const master = createMaster(relaxation);
  if (relaxation.warmColumns) master.startFrom(relaxation.warmColumns);
  else if (isLongWay(relaxation.set)) master.startLookingAhead(LOOK_AHEAD * relaxation.temperature);
  else master.start();
  let verdict = prove(relaxation, master);
  for (const reach of RESTART_REACH) {
    if (verdict !== "optimal" || relaxation.isSharp()) return verdict;
    restartWithoutWalls(relaxation, master, reach);
    verdict = prove(relaxation, master);
  }
  if (verdict === "optimal" && !relaxation.isSharp()) throw new LimitReached("precision");
  return verdict;
}

/** The general simplex at the optimum, even when another method found it. */
export function optimalMaster(relaxation: Relaxation): Master {
  if (relaxation.basis instanceof Master) return relaxation.basis;
  const master = createMaster(relaxation);
  master.start();
  prove(relaxation, master);
  return master;
}

/** Pivots and sweeps until the master's verdict holds for every cell. */
export function prove(relaxation: Relaxation, master: Master): Verdict {
  const { set } = relaxation;
  const { monitor } = set;
  const pool = hasPool(set) ? new Pool(set, master) : undefined;
  while (true) {
    const verdict = master.optimize();
    if (verdict === "unbounded") return verdict;
    if (verdict === "optimal") pool?.trim();
    const found = verdict === "optimal" ? admitImproving(set, master) : admitAlongRay(relaxation);
    monitor.report(monitor.isBranching ? "branching" : "pricing");
    if (found > 0) continue;
    if (verdict === "optimal" || isRayDecisive(relaxation)) return verdict;
    master.loosen();
  }
}

function createMaster(relaxation: Relaxation): Master {
  const master = new Master(relaxation.set);
  relaxation.basis = master;
  relaxation.publish = () => relaxation.set.kernels.publishBasis(master.pointer);
  relaxation.tolerances = master;
  relaxation.ray = master.ray;
  return master;
}

/** Adds cells that can repair the row behind the master's ray: cheap ones first, then any. */
function admitAlongRay(relaxation: Relaxation): number {
  const { set } = relaxation;
  if (set.isComplete) return 0;
  const ray = set.workspace.floats(relaxation.ray, set.rowCount);
  const largest = largestOfRay(relaxation);
  relaxation.temperature *= 2;
  const ahead = set.potentials().map((price, row) => price + (8 * relaxation.temperature * ray[row]) / largest);
  const cheap = ahead.every(Number.isFinite) ? set.admitBelow(0, FOUND_PER_SWEEP, set.trialPotentials(ahead)) : 0;
  return cheap + set.admitBelow(-RAY_TOLERANCE * largest, 1, relaxation.ray, 0);
}

/** A basic cell with no mass and a huge cost blurs every potential. The plan is feasible without it, so start over. */
function restartWithoutWalls(relaxation: Relaxation, master: Master, reach: number): void {
  const { set } = relaxation;
  const before = set.cellCount;
  set.kernels.dropCostlyCells(set.pointer, reach * relaxation.costScale());
  set.isComplete &&= set.cellCount === before;
  set.potentials().fill(0);
  master.start();
}
