import { draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { wantedMass } from "../../core/model/marginals.js";
import { indexAt } from "../../core/solution/plan.js";
import type { Start } from "../../core/solution/start.js";
import { priceClosedRows } from "../cells/closed-rows.js";
import { offerIfFeasible } from "../cells/priced.js";
import { FEW_ALLOWED, openSet, type WorkingSet } from "../cells/working-set.js";
import { levelAndMeasure } from "../smoothing/smoothing.js";
import { offerTightened } from "./bound.js";
import { admitCheapest, offerRounded } from "./plan.js";
import { cornerOf } from "./rest.js";
import { type Sketch, sketchSmoothed } from "./sketch.js";
import { draftTime, setupTime } from "./time.js";

/** The plan's share of the closing time that is left. */
const PLAN_SHARE = 0.8;
/** With less than this share of a draft's time, a problem without minimums just takes its best cells first. */
const HURRIED_SHARE = 0.3;
/** Stages that a sketch cools beyond its first temperature. */
export const STAGES_AHEAD = 4;
/** Cells for each row that a sweep gathers to smooth, and to round as they are. */
export const SWEPT_A_ROW = 4;
const FIRST_CELLS = 2;

function hasFewCells({ pricer, openRows }: WorkingSet): boolean {
  return pricer.kind === "enumerator" && pricer.size <= FEW_ALLOWED * openRows;
}

/**
 * For a set without masses worth rounding: fills it with the cells that are cheapest under these potentials. Without any,
 * it smooths those cells to find some.
 */
export function draftFromPrices(job: Job, set: WorkingSet, given: Float64Array | undefined, solve: Solver): void {
  const first = given ?? new Float64Array(set.rowCount);
  if (!given && !set.isComplete && hasFewCells(set)) set.admitAll();
  admitCheapest(set, first, given ? FIRST_CELLS : SWEPT_A_ROW);
  const draw = (): Sketch => {
    if (given || set.cellCount === 0) return { cells: set.pointer, potentials: first };
    set.potentials().fill(0);
    const spread = levelAndMeasure(set, set.kernels.createSmoother(set.pointer, set.openRows));
    return sketchSmoothed(set, set.potentials().slice(), spread / 2, STAGES_AHEAD);
  };
  offerBound(job, set, offerSketched(job, set, draw, solve, true));
}

/** Offers the plan of a sketch, and returns its potentials. */
export function offerSketched(
  job: Job,
  set: WorkingSet,
  draw: () => Sketch,
  solve: Solver,
  isLast: boolean,
): Float64Array {
  const { kernels, monitor } = set;
  // The set keeps what it allocates on first use.
  set.trialPotentials();
  const mark = kernels.arenaMark();
  monitor.clock.check();
  const isHurried =
    isLast && wantedMass(set.model.rows) === 0 && monitor.clock.isOver(HURRIED_SHARE * draftTime(set.model));
  if (isHurried) set.columns.values().fill(0);
  const sketch = isHurried ? { cells: set.pointer, potentials: set.potentials().slice() } : draw();
  monitor.clock.tryWithinShare(isLast ? PLAN_SHARE : 1, () => offerRounded(job, set, sketch, solve, isLast));
  kernels.arenaRelease(mark);
  return sketch.potentials;
}

/** Of a rest, only the plan is of use. */
export function offerBound(job: Job, set: WorkingSet, potentials: Float64Array): void {
  if (!draftDepth(job)) offerTightened(set, potentials);
}

/** Falls back on the corner plan. Sweeps pass over the rows that may carry nothing, so the proof gets their prices here. */
export function concludeDrafts(job: Job, set: WorkingSet): void {
  const { monitor, model } = set;
  const corner = !monitor.best.plan && cornerOf(set, model);
  if (corner) offerIfFeasible(set, corner);
  if (!draftDepth(job)) monitor.clock.tryWithinShare(1, () => set.pricer.check?.());
  const { upper, offsets } = model.rows;
  const potentials = monitor.proof?.potentials;
  if (!potentials || draftDepth(job) || !upper.includes(0)) return;
  const potential = set.trialPotentials(potentials);
  const isPriced = monitor.clock.tryWithinShare(1, () => {
    priceClosedRows(set, potential, 1);
    return true;
  });
  if (isPriced) potentials.set(set.workspace.floats(potential, set.rowCount));
  // Lowering such a price costs nothing.
  else for (let row = 0; row < offsets[offsets.length - 1]; row++) if (upper[row] === 0) potentials[row] = -1e280;
}

/** For a route without a working set: drafts from its potentials, and from the part of a plan that it has. */
export function draftFrom(job: Job, { plan, potentials }: Partial<Start>, solve: Solver): void {
  const { kernels } = job.workspace;
  const { sweeps } = job.monitor.tally;
  const mark = kernels.arenaMark();
  if (job.monitor.clock.isOver(setupTime(job.model))) return;
  const set = openSet(job);
  try {
    if (hasFewCells(set)) set.admitAll();
    for (let cell = 0; plan && cell < plan.masses.length; cell++) {
      const column = set.admit(indexAt(plan, cell));
      if (column >= 0) set.workspace.setFloat(kernels.columnValues(set.pointer), column, plan.masses[cell]);
      job.monitor.clock.tick();
    }
    draftFromPrices(job, set, potentials, solve);
  } finally {
    concludeDrafts(job, set);
    job.monitor.tally.sweeps = sweeps;
    kernels.arenaRelease(mark);
  }
}
