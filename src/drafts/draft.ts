import { priceClosedRows } from "../cells/closed-rows.js";
import { type Job, openSet, type Solver } from "../cells/job.js";
import type { Relaxation, RowFigures, Smoothing } from "../cells/relaxation.js";
import type { WorkingSet } from "../cells/working-set.js";
import { type Model, numberedCells } from "../problem/model.js";
import { levelAndMeasure } from "../smoothing/smoothing.js";
import type { Drafter } from "../solution/drafter.js";
import { indexAt } from "../solution/plan.js";
import type { Start } from "../solution/start.js";
import { offerTightened } from "./bound.js";
import { fixedNear } from "./fixed.js";
import { admitCheapest, offerRounded, SWEEP_SHARE } from "./plan.js";
import { solveRest } from "./rest.js";
import { type Sketch, sketchSmoothed } from "./sketch.js";
import { starPlan } from "./star.js";

/** Milliseconds of a draft: for each row, and for each cell or entry of a cost. A barycenter's are all by row. */
const TIME_A_ROW = 1.5e-3;
const TIME_A_CELL = { dense: 1e-5, lifted: 2e-4, listed: 3e-4, pairs: 3e-5, points: 0.03 };
/** The plan's share of the closing time that is left. */
const PLAN_SHARE = 0.8;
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

export function draftTime(model: Model): number {
  const { rows, cost } = model;
  const entries = cost.form === "pairs" ? cost.matrices.reduce((sum, { values }) => sum + values.length, 0) : 0;
  const cells = cost.form === "points" ? rows.lower.length : cost.form === "pairs" ? entries : numberedCells(model);
  return TIME_A_ROW * rows.lower.length + TIME_A_CELL[cost.form] * cells;
}

/**
 * For a set without masses worth rounding: fills it with the cells that are cheapest under these potentials. Without any,
 * it smooths those cells to find some.
 */
function draftFromPrices(job: Job, set: WorkingSet, given: Float64Array | undefined, solve: Solver): void {
  const { kernels, monitor } = set;
  const first = given ?? new Float64Array(set.rowCount);
  const potentials = monitor.tryWithinShare(SWEEP_SHARE, () => offerTightened(set, first)) ?? first;
  admitCheapest(set, potentials, given ? FIRST_CELLS : SWEPT_A_ROW);
  if (given || set.cellCount === 0) {
    offerRounded(job, set, { cells: set.pointer, potentials }, solve, true);
    return;
  }
  set.potentials().set(potentials);
  const spread = levelAndMeasure(set, kernels.createSmoother(set.pointer, set.openRows));
  offerBound(
    job,
    set,
    offerSketched(job, set, () => sketchSmoothed(set, spread / 2, STAGES_AHEAD), solve, true),
  );
}

/** Offers the plan of a sketch, and returns its potentials. */
function offerSketched(job: Job, set: WorkingSet, draw: () => Sketch, solve: Solver, isLast: boolean): Float64Array {
  const { kernels, monitor } = set;
  // The set keeps what it allocates on first use.
  set.trialPotentials();
  const mark = kernels.arenaMark();
  const sketch = draw();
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
  for (let lap = 0; lap < LAPS; lap++) {
    const warmth = temperature * LAP_COOLING ** lap;
    const potentials = offerSketched(job, set, () => sketchSmoothed(set, warmth, 1), solve, true);
    if (lap > 0) offerBound(job, set, potentials);
    set.potentials().set(potentials);
    if (lap < LAPS - 1) set.admitBelow(warmth, SWEPT_A_ROW);
  }
}

/** Sweeps pass over the rows that may carry nothing, so a proof gets their prices at the end. */
function completeProof({ restDepth }: Job, set: WorkingSet): void {
  const { monitor, model } = set;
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
  if (plan) set.monitor.offerStopgap({ plan, value: set.costOfPlan(plan) });
  return plan !== undefined;
}

/** Once its masses are fixed, a forest falls into pairs, which are quick to solve. */
function draftFromRows(job: Job, set: WorkingSet, { masses, potentials }: RowFigures, solve: Solver): void {
  const { model, monitor } = set;
  if (!job.restDepth) monitor.tryWithinShare(SWEEP_SHARE, () => offerTightened(set, potentials));
  const solved = solveRest(job, { ...model, rows: fixedNear(model.rows, masses) }, solve, Infinity);
  if (solved && solved !== "infeasible") monitor.offerStopgap(solved);
}

function draftRelaxation(relaxation: Relaxation, solve: Solver, isLast: boolean): void {
  const { set, job, smoothing, publish, readRows } = relaxation;
  const { monitor, pricer, model } = set;
  // The limit may have come between cells and their capacities.
  if (isLast) set.applyCapacities(set.firstCell);
  if (readRows) {
    draftFromRows(job, set, readRows(), solve);
    if (!isLast || monitor.best.plan) return;
  }
  const isPlaced = !!publish && publish() <= NEARLY_PLACED * model.rows.leastMass;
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
  const draw = (): Sketch =>
    isPlaced || !smoothing
      ? { cells: set.pointer, potentials: set.potentials().slice() }
      : sketchSmoothed(set, smoothing.temperature, publish ? STAGES_AFTER : STAGES_AHEAD);
  offerBound(job, set, offerSketched(job, set, draw, solve, isLast));
}

/** For the methods on a working set. */
export function drafterOf(relaxation: Relaxation, solve: Solver): Drafter {
  const { set, job } = relaxation;
  const { rows, cost } = set.model;
  return {
    milliseconds: draftTime(set.model),
    pivots: set.openRows * (rows.shape.length === 2 || cost.form === "pairs" ? NETWORK_PIVOTS_APART : PIVOTS_APART),
    draft: (isLast) => draftRelaxation(relaxation, solve, isLast),
    completeProof: () => completeProof(job, set),
  };
}

/** For a route without a working set: drafts from its potentials, and from the part of a plan that it has. */
export function draftFrom(job: Job, { plan, potentials }: Partial<Start>, solve: Solver): void {
  const { kernels } = job.workspace;
  const { sweeps } = job.monitor;
  const mark = kernels.arenaMark();
  const set = openSet(job);
  try {
    for (let cell = 0; plan && cell < plan.masses.length; cell++) {
      const column = set.admit(indexAt(plan, cell));
      if (column >= 0) set.workspace.setFloat(kernels.columnValues(set.pointer), column, plan.masses[cell]);
      job.monitor.tick();
    }
    draftFromPrices(job, set, potentials, solve);
  } finally {
    completeProof(job, set);
    job.monitor.sweeps = sweeps;
    kernels.arenaRelease(mark);
  }
}
