import type { Job, Solver } from "../../core/job/job.js";
import { partOf } from "../../core/job/parts.js";
import { type Reduced, sameFamilies, solveReduced } from "../../core/job/reduced.js";
import { LimitReached } from "../../core/limits/clock.js";
import { limitOutcome, withDrafts } from "../../core/limits/stopping.js";
import type { Bounds } from "../../core/model/bounds.js";
import { type Family, withRows } from "../../core/model/family.js";
import { isFree, type Rows, sumOf, wantedMass } from "../../core/model/marginals.js";
import { type Model, relaxationOf } from "../../core/model/model.js";
import { softBounds } from "../../core/model/penalties.js";
import { byFamily, loadsOn, placeOfSum, rowCount } from "../../core/model/rows.js";
import { WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import type { Start } from "../../core/solution/start.js";
import { draftTime } from "../../relaxation/drafts/time.js";
import { draftWithSums } from "./drafted.js";

/** After so many plans have broken a sum, all its rows are taken. */
const MOST_ROUNDS = 2;
/** So they are when a plan breaks a row for every so many of its cells, since the next would break as many again. */
const CELLS_A_BROKEN_ROW = 20;

const MOST_WARM_CELLS = 1000;
const MOST_WARM_ROWS = 200;

/** The rows of a sum that a model keeps. */
type Taken = number[] | "all";

/** Ends a search whose plan breaks a row that was left out. */
class RowBroken {}

/** A plan that knows nothing of a sum meets no exact row of it, and no more minimums than it has cells. */
function isTight({ lower, upper }: Bounds, rows: Rows): boolean {
  let minimums = 0;
  for (let row = 0; row < lower.length; row++) if (lower[row] > 0) minimums += lower[row] < upper[row] ? 1 : Infinity;
  return 2 * minimums > rows.lower.length;
}

/** Whether many rows hold less than twice the usual cell of a vertex, which is then all but sure to break some. */
function isCramped({ upper, weights, combinations }: Family, rows: Rows, sums: Family[]): boolean {
  const mass = Math.max(wantedMass(rows), ...sums.map((sum) => (sum.weights ? 0 : sumOf(sum.lower))));
  const usual = (2 * mass * (weights?.lightest ?? 1)) / rows.lower.length;
  let cramped = 0;
  for (let row = 0; row < upper.length; row++) if (upper[row] < usual) cramped++;
  return !combinations && 4 * cramped > upper.length;
}

/** The rows of each sum that have been found to matter. */
class Trial {
  readonly taken: Taken[];
  private readonly model: Model;
  private readonly sums: Family[];
  /** With soft bounds as hard ones: a row that is left out must cost nothing. */
  private readonly strict: Family[];
  private readonly isLoose: boolean[];
  rounds = 0;
  /** The last plan that was seen, if it breaks a row. */
  broken: Plan | undefined;

  constructor({ model, warmStart }: Job) {
    const { rows, sums = [] } = model;
    this.model = model;
    this.sums = sums;
    const strict = sums.map((sum) => (sum.penalties ? { ...sum, ...softBounds(sum) } : sum));
    this.strict = strict;
    const isLoose = strict.map((sum) => sum.isLoose ?? !isTight(sum, rows));
    // The smallest sum over an axis without bounds stands for its marginal.
    for (const axis of rows.shape.keys()) {
      const over = [...sums.keys()].filter((k) => sums[k].axes.includes(axis) && !sums[k].combinations);
      if (over.length === 0 || over.some((k) => !isLoose[k]) || !isFree(rows, axis)) continue;
      isLoose[over.reduce((a, b) => (sums[b].lower.length < sums[a].lower.length ? b : a))] = false;
    }
    this.isLoose = isLoose;
    const prices = warmStart && byFamily(model, warmStart.potentials).slice(placeOfSum(model, 0));
    this.taken = sums.map(({ isNeeded }, k) =>
      isNeeded || !isLoose[k] || isCramped(strict[k], rows, strict) || prices?.[k].some((price) => price !== 0)
        ? "all"
        : [],
    );
    this.takeSmallBesideLarge();
  }

  get isComplete(): boolean {
    return this.taken.every((rows) => rows === "all");
  }

  /** Whether pivots from this plan reach the rows taken sooner than smoothing afresh does. */
  isNear({ masses }: Plan): boolean {
    const rows = this.taken.map((own, k) => (own === "all" ? this.sums[k].lower.length : own.length));
    return masses.length < MOST_WARM_CELLS && rows.every((count) => count < MOST_WARM_ROWS);
  }

  takeAll(): void {
    this.taken.fill("all");
  }

  /** Takes the rows that a plan breaks, or with `byRow` false their whole sums. Returns whether there are any. */
  takeBroken(plan: Plan, byRow: boolean): boolean {
    const broken = this.brokenRows(plan);
    this.rounds++;
    for (const [k, rows] of broken.entries()) {
      if (rows.length === 0) continue;
      const areFew = CELLS_A_BROKEN_ROW * rows.length < plan.masses.length && this.rounds <= MOST_ROUNDS;
      this.taken[k] = byRow && areFew && this.isLarge(k) ? [...(this.taken[k] as number[]), ...rows] : "all";
    }
    const isBroken = broken.some(({ length }) => length > 0);
    if (isBroken) this.takeSmallBesideLarge();
    return isBroken;
  }

  /** `model` with only the rows taken so far. */
  reduce(model: Model): Reduced {
    const { sums, taken } = this;
    const kept = [...sums.keys()].filter((k) => taken[k].length > 0);
    const rowsOf = kept.map((k) => (taken[k] === "all" ? undefined : (taken[k] as number[])));
    const partOfSum = (k: number, rows: number[] | undefined): Family => ({
      ...(rows ? withRows(sums[k], model.rows.shape, rows) : sums[k]),
      isNeeded: true,
      isLoose: this.isLoose[k],
    });
    return {
      name: "sums on trial",
      model: { ...model, sums: kept.map((k, place) => partOfSum(k, rowsOf[place])) },
      admits: (plan) => this.brokenRows(plan).every(({ length }) => length === 0),
      origins: [
        ...sameFamilies({ ...model, sums: [] }),
        ...kept.map((k, place) => ({ family: placeOfSum(model, k), rows: rowsOf[place] })),
      ],
    };
  }

  private isLarge(k: number): boolean {
    return this.sums[k].lower.length > this.model.rows.lower.length;
  }

  /** Beside all the rows of a large, loose sum, a small one costs far less than another round would. */
  private takeSmallBesideLarge(): void {
    const { taken, isLoose } = this;
    if (!taken.some((rows, k) => rows === "all" && isLoose[k] && this.isLarge(k))) return;
    for (const k of taken.keys()) if (!this.isLarge(k)) taken[k] = "all";
  }

  /** By sum, among the rows that are left out. */
  private brokenRows(plan: Plan): number[][] {
    const bySum = this.strict.map((sum, k) => {
      const taken = this.taken[k];
      if (taken === "all") return [];
      const { lower, upper } = sum;
      const loads = loadsOn(this.model, sum, plan);
      const rounding = this.model.integer && !sum.weights ? 0 : WEIGHTED_ROUNDING;
      const broken = new Set<number>();
      for (let row = 0; row < loads.length; row++)
        if (Math.max(lower[row] - loads[row], loads[row] - upper[row]) > rounding * loads[row]) broken.add(row);
      for (const row of taken) broken.delete(row);
      return [...broken];
    });
    this.broken = bySum.some(({ length }) => length > 0) ? plan : undefined;
    return bySum;
  }
}

/** Most rows of sums never bind, so they are left out until a plan breaks them. Their prices are 0 until then. */
export function solveOnTrial(job: Job, solve: Solver): Outcome | undefined {
  if (!job.model.sums?.some(({ isNeeded }) => !isNeeded)) return undefined;
  const trial = new Trial(job);
  if (trial.isComplete) return solve({ ...job, model: trial.reduce(job.model).model });
  return job.model.integer ? searchOnTrial(job, trial, solve) : solveInRounds(job, trial, solve);
}

/** A plan that breaks rows which were left out is still close to one that does not. */
function solveInRounds(job: Job, trial: Trial, solve: Solver): Outcome {
  const { model, monitor } = job;
  const draft = (): void => {
    const { potentials = new Float64Array(rowCount(model)) } = monitor.proof ?? {};
    if (trial.broken) draftWithSums(job, { plan: trial.broken, potentials }, solve);
    trial.broken = undefined;
  };
  return withDrafts(
    monitor,
    () => ({ milliseconds: 2 * draftTime(model), draft }),
    () => {
      const outcome = runRounds(job, trial, solve, false) as Outcome;
      if (outcome.limit && outcome.limit !== "precision") throw new LimitReached(outcome.limit);
      return outcome;
    },
  );
}

/** Solves until a plan breaks no row. If it `isProbe`, it returns nothing once all rows are taken. */
function runRounds(job: Job, trial: Trial, solve: Solver, isProbe: boolean): Outcome | undefined {
  for (let { warmStart } = job; !(isProbe && trial.isComplete); ) {
    const outcome = solveReduced({ ...job, warmStart }, trial.reduce(job.model), solve);
    const { status, potentials } = outcome;
    // Parts may stop at their gaps with a plan that breaks a row.
    const plan = status === "optimal" ? outcome.plan : outcome.limit === "gap" ? trial.broken : undefined;
    if (status === "unbounded" && !trial.isComplete) trial.takeAll();
    else if (!plan || !trial.takeBroken(plan, !isProbe)) return outcome;
    if (status === "optimal") job.monitor.offerBound(outcome.bound, potentials);
    if (!isProbe) job.monitor.report("pricing", 4 ** -trial.rounds);
    const isNear = status === "optimal" && trial.isNear(plan as Plan);
    warmStart = isNear ? ({ plan, potentials } as Start) : job.warmStart;
  }
  return undefined;
}

/** The problem with fractions tells which sums matter. When a whole plan breaks another, the search starts over with all. */
function searchOnTrial(job: Job, trial: Trial, solve: Solver): Outcome {
  const probe = partOf(job, relaxationOf(job.model));
  const relaxed = runRounds(probe, trial, solve, true);
  if (relaxed?.status === "infeasible") return relaxed;
  if (relaxed?.limit === "time" || relaxed?.limit === "iterations")
    return { ...limitOutcome(job.monitor, relaxed.limit), bound: relaxed.bound };
  const refuse = (): void => {
    throw new RowBroken();
  };
  try {
    const reduced = trial.reduce(job.model);
    const outcome = solveReduced(job, { ...reduced, refuse }, solve);
    const isOpen = outcome.status === "unbounded" || (outcome.plan && !reduced.admits?.(outcome.plan));
    if (trial.isComplete || !(isOpen || (outcome.limit === "gap" && !outcome.plan))) return outcome;
  } catch (error) {
    if (!(error instanceof RowBroken)) throw error;
  }
  trial.takeAll();
  return solveReduced(job, trial.reduce(job.model), solve);
}
