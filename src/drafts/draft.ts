import { priceClosedRows } from "../cells/closed-rows.js";
import { type Job, openSet, type Solver } from "../cells/job.js";
import type { Relaxation, Smoothing } from "../cells/relaxation.js";
import { FEW_ALLOWED, type WorkingSet } from "../cells/working-set.js";
import { levelAndMeasure } from "../smoothing/smoothing.js";
import type { Drafter } from "../solution/drafter.js";
import { indexAt } from "../solution/plan.js";
import type { Start } from "../solution/start.js";
import { offerTightened } from "./bound.js";
import { admitCheapest, offerIfFeasible, offerRounded } from "./plan.js";
import { cornerOf, DUST } from "./rest.js";
import { type Sketch, sketchSmoothed } from "./sketch.js";
import { starPlan } from "./star.js";
import { draftTime, setupTime } from "./time.js";

/** The plan's share of the closing time that is left. */
const PLAN_SHARE = 0.8;
/** With less than this share of a draft's time, a problem without minimums just takes its best cells first. */
const HURRIED_SHARE = 0.6;
/** Stages that a sketch cools beyond the smoothing, and beyond its end. */
const STAGES_AHEAD = 4;
const STAGES_AFTER = 1;
/** A set with less than this share of the cells sprints: so many laps, each a stage cooler, with a sweep between. */
const LEAST_SEEN = 0.03;
const LAPS = 4;
const LAP_COOLING = 0.25;
const SWEPT_A_ROW = 4;
/** Pivots whose masses have less than this share out of place are nearer to a plan than smoothing is. */
const NEARLY_PLACED = 0.005;
/** Cells for each row that a draft from prices alone chooses among. */
const FIRST_CELLS = 2;
/** For each row, the pivots between drafts at first. Those of a network are many and cheap. */
const PIVOTS_APART = 0.125;
const NETWORK_PIVOTS_APART = 2;

/**
 * For a set without masses worth rounding: fills it with the cells that are cheapest under these potentials. Without any,
 * it smooths those cells to find some.
 */
function draftFromPrices(job: Job, set: WorkingSet, given: Float64Array | undefined, solve: Solver): void {
  const first = given ?? new Float64Array(set.rowCount);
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
function offerSketched(job: Job, set: WorkingSet, draw: () => Sketch, solve: Solver, isLast: boolean): Float64Array {
  const { kernels, monitor } = set;
  // The set keeps what it allocates on first use.
  set.trialPotentials();
  const mark = kernels.arenaMark();
  monitor.checkTime();
  const isHurried = isLast && set.model.rows.leastMass === 0 && monitor.isOver(HURRIED_SHARE * draftTime(set.model));
  if (isHurried) set.columns.values().fill(0);
  const sketch = isHurried ? { cells: set.pointer, potentials: new Float64Array(set.rowCount) } : draw();
  monitor.tryWithinShare(isLast ? PLAN_SHARE : 1, () => offerRounded(job, set, sketch, solve, isLast));
  kernels.arenaRelease(mark);
  return sketch.potentials;
}

/** Of a rest, only the plan is of use. */
function offerBound(job: Job, set: WorkingSet, potentials: Float64Array): void {
  if (!job.restDepth) offerTightened(set, potentials);
}

/** Smoothing has seen only a sample of a large tensor. Whole sweeps and quick cooling in turn make the most of the time left. */
function sprint(job: Job, set: WorkingSet, { temperature }: Smoothing, solve: Solver): void {
  let potentials: Float64Array = set.potentials().slice();
  for (let lap = 0; lap < LAPS; lap++) {
    const warmth = temperature * LAP_COOLING ** lap;
    potentials = offerSketched(job, set, () => sketchSmoothed(set, potentials, warmth, 1), solve, true);
    if (lap > 0) offerBound(job, set, potentials);
    if (lap < LAPS - 1) set.admitBelow(warmth, SWEPT_A_ROW, set.trialPotentials(potentials));
  }
}

/** Falls back on the corner plan. Sweeps pass over the rows that may carry nothing, so the proof gets their prices here. */
function conclude({ restDepth }: Job, set: WorkingSet): void {
  const { monitor, model } = set;
  const corner = !monitor.best.plan && cornerOf(set, model);
  if (corner) offerIfFeasible(set, corner);
  const { upper, offsets } = model.rows;
  const potentials = monitor.proof?.potentials;
  if (!potentials || restDepth || !upper.includes(0)) return;
  const potential = set.trialPotentials(potentials);
  const isPriced = monitor.tryWithinShare(1, () => {
    priceClosedRows(set, potential, 1);
    return true;
  });
  if (isPriced) potentials.set(set.workspace.floats(potential, set.rowCount));
  // Lowering such a price costs nothing.
  else for (let row = 0; row < offsets[offsets.length - 1]; row++) if (upper[row] === 0) potentials[row] = -1e280;
}

/** The cheapest cells of a barycenter crowd onto a few rows, so until pivots have placed its mass, a star is the better plan. */
function offerStar(job: Job, set: WorkingSet, solve: Solver): boolean {
  const plan = starPlan(job, set.model, solve);
  if (plan) offerIfFeasible(set, { plan, value: set.costOfPlan(plan) });
  return plan !== undefined;
}

function draftRelaxation(relaxation: Relaxation, solve: Solver, isLast: boolean): void {
  const { set, job, smoothing, publish, ownDraft } = relaxation;
  const { monitor, pricer, model } = set;
  // The limit may have come between cells and their capacities.
  if (isLast) set.applyCapacities(set.firstCell);
  if (ownDraft) ownDraft();
  if (ownDraft && (!isLast || monitor.best.plan)) return;
  const misplaced = publish?.() ?? Infinity;
  const isPlaced = misplaced <= NEARLY_PLACED * model.rows.leastMass;
  if (!isPlaced && pricer.kind === "locator" && (monitor.best.plan || offerStar(job, set, solve))) {
    offerBound(job, set, set.potentials().slice());
    return;
  }
  if (!publish && !smoothing) {
    if (!isLast || (monitor.best.plan && monitor.proof)) return;
    set.columns.values().fill(0);
    draftFromPrices(job, set, undefined, solve);
    return;
  }
  if (isLast && smoothing && !publish && pricer.kind === "enumerator" && set.cellCount < LEAST_SEEN * pricer.size) {
    sprint(job, set, smoothing, solve);
    return;
  }
  // Until a flow has routed its mass, the penalty on the rest distorts its potentials.
  const potentials =
    (set.width === 2 && misplaced > DUST * model.rows.leastMass && smoothing?.potentials) || set.potentials().slice();
  const draw = (): Sketch =>
    isPlaced || !smoothing
      ? { cells: set.pointer, potentials }
      : sketchSmoothed(set, potentials, smoothing.temperature, publish ? STAGES_AFTER : STAGES_AHEAD);
  const sketched = offerSketched(job, set, draw, solve, isLast);
  // Pivots follow the cells of the set, and may have left prices that others undercut by far.
  if (isLast && publish && smoothing?.potentials && smoothing.potentials !== potentials)
    offerBound(job, set, smoothing.potentials);
  offerBound(job, set, sketched);
}

/** For the methods on a working set. */
export function drafterOf(relaxation: Relaxation, solve: Solver): Drafter {
  const { set, job } = relaxation;
  const { rows, cost } = set.model;
  return {
    milliseconds: draftTime(set.model),
    pivots: set.openRows * (rows.shape.length === 2 || cost.form === "pairs" ? NETWORK_PIVOTS_APART : PIVOTS_APART),
    draft: (isLast) => draftRelaxation(relaxation, solve, isLast),
    conclude: () => conclude(job, set),
  };
}

/** For a route without a working set: drafts from its potentials, and from the part of a plan that it has. */
export function draftFrom(job: Job, { plan, potentials }: Partial<Start>, solve: Solver): void {
  const { kernels } = job.workspace;
  const { sweeps } = job.monitor;
  const mark = kernels.arenaMark();
  if (job.monitor.isOver(setupTime(job.model))) return;
  const set = openSet(job);
  try {
    if (set.pricer.kind === "enumerator" && set.pricer.size <= FEW_ALLOWED * set.openRows) set.admitAll();
    for (let cell = 0; plan && cell < plan.masses.length; cell++) {
      const column = set.admit(indexAt(plan, cell));
      if (column >= 0) set.workspace.setFloat(kernels.columnValues(set.pointer), column, plan.masses[cell]);
      job.monitor.tick();
    }
    draftFromPrices(job, set, potentials, solve);
  } finally {
    conclude(job, set);
    job.monitor.sweeps = sweeps;
    kernels.arenaRelease(mark);
  }
}
