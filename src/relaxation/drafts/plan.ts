import { draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { limitOutcome } from "../../core/limits/stopping.js";
import { hasTwoSides, wantedMass } from "../../core/model/marginals.js";
import { DUST } from "../../core/model/tolerances.js";
import { addedPlans } from "../../core/solution/plan.js";
import { costOfPlan, offerIfFeasible, type PricedPlan, planOfMasses, withPenalty } from "../cells/priced.js";
import { openSet, type WorkingSet } from "../cells/working-set.js";
import { cornerOf, restOf, rowsLeft, solveRest } from "./rest.js";
import type { Sketch } from "./sketch.js";
import { starPlan } from "./star.js";

/** While the rest has no plan, these shares of the longest axis are left to it as well. */
const RELEASED = [0, 0.05, 0.3, 1];
/** Before the last draft, a rest is solved only if it has no more rows in need than this share, or than the number. */
const MOST_NEEDY_SHARE = 0.3;
const FEW_NEEDY = 100;
/** Beside an axis this many times as long as the others, a share of its rows comes last, so that only those fall short. */
const LONG = 8;
const LAST_SHARE = 0.04;
/** A rest has a rest of its own only so many times over. */
const MOST_DEPTH = 3;
/** Of the time that is left. */
const PATHS_SHARE = 0.7;
const FILLED_A_ROW = 4;
/** A sweep that a plan waits for gets this share of the closing time that is left. */
const SWEEP_SHARE = 0.6;

/** Adds the cells that are cheapest under these potentials, so many for each row. */
export function admitCheapest(set: WorkingSet, potentials: Float64Array, quota: number): void {
  if (set.isComplete || set.pricer.kind !== "enumerator") return;
  set.beginSweep(Infinity, set.widened(quota), set.trialPotentials(potentials));
  set.monitor.clock.tryWithinShare(SWEEP_SHARE, () => set.collect());
  set.applyCapacities(set.firstCell);
}

/** In place of solving a rest: fills its cheapest cells. */
function filling(potentials: Float64Array, solve: Solver): Solver {
  return (job) => {
    const set = openSet(job);
    admitCheapest(set, potentials, FILLED_A_ROW);
    offerRounded(job, set, { cells: set.pointer, potentials }, solve, true);
    return limitOutcome(job.monitor, "iterations");
  };
}

/**
 * The one rounding step: cuts the masses down to the bounds, tops up the cheapest cells, and places the small rest as a
 * problem of its own (Altschuler, Weed and Rigollet, with a better last step). Offers the plan if it is feasible.
 */
export function offerRounded(job: Job, set: WorkingSet, sketch: Sketch, solve: Solver, isLast: boolean): void {
  const { kernels, workspace, model, monitor } = set;
  const { rows } = model;
  const restDepth = draftDepth(job);
  const offer = (partial: PricedPlan, rest?: PricedPlan): void => {
    const value = partial.value + (rest?.value ?? 0);
    if (value < monitor.best.value)
      offerIfFeasible(set, withPenalty(set, { plan: addedPlans(partial.plan, rest?.plan), value }));
  };
  // Two sides with whole bounds may stand in for a problem in whole units.
  const isWhole = rows.whole && hasTwoSides(rows) && job.model.wantsWhole === true;
  const hasPaths = set.width === 2 && rows.weightedAxes === 0;
  const last = set.openRows > LONG * set.freeRows && !hasPaths ? LAST_SHARE : 0;
  const rounding = kernels.createRounding(
    sketch.cells,
    set.trialPotentials(sketch.potentials),
    set.firmRows.indexOf(Math.max(...set.firmRows)),
    DUST * wantedMass(rows),
  );
  // Wherever this is stopped, its masses pass no maximum. But that would lose it all where minimums matter too, and save
  // little on a few cells a row.
  const isFew = kernels.columnCount(sketch.cells) - set.firstCell <= FILLED_A_ROW * set.openRows;
  const round = (released: number): void => {
    const work = (): void => kernels.roundMasses(rounding, rows.mostMass, isWhole, released, last);
    if (rows.leastMass > 0 || isFew) monitor.clock.withoutLimit(work);
    else monitor.clock.tryWithinShare(1, work);
  };
  if (hasPaths) {
    round(0);
    monitor.clock.tryWithinShare(PATHS_SHARE, () => kernels.placeAlongPaths(rounding));
    kernels.wantRounded(rounding);
  }
  for (const released of RELEASED.slice(0, !isLast ? 2 : restDepth > 0 ? 1 : undefined)) {
    if (released > 0) monitor.clock.check();
    round(released);
    const partial = planOfMasses(set, sketch.cells, kernels.roundedMasses(rounding));
    const left = rowsLeft(rows, workspace.copyFloats(kernels.roundedLoads(rounding), set.rowCount));
    const needy = left.lower.reduce((count, least) => count + Number(least > 0), 0);
    if (needy === 0) {
      offer(partial);
      return;
    }
    const rest = restOf(set, partial, left);
    const corner = cornerOf(set, rest);
    if (corner) offer(partial, corner);
    const star = starPlan(job, rest, solve);
    if (star) offer(partial, { plan: star.plan, value: costOfPlan(set, star.plan) });
    if (star || restDepth >= MOST_DEPTH || (!isLast && needy > Math.max(FEW_NEEDY, MOST_NEEDY_SHARE * set.openRows)))
      return;
    // Presolve cannot cut the closed rows out of a tensor with sums, so solving its rest would sweep all of it many times.
    const filled =
      rest.cost.form === "lifted" && released === 0 && solveRest(job, rest, filling(sketch.potentials, solve));
    const solved = filled || solveRest(job, rest, solve);
    if (solved === "infeasible") continue;
    if (solved) offer(partial, solved);
    return;
  }
}
