import type { Job, Solver } from "../../core/job/job.js";
import { partOf, solveApart, solvePart } from "../../core/job/parts.js";
import { isAccepted } from "../../core/job/reduced.js";
import { LimitReached } from "../../core/limits/clock.js";
import { numberedCells } from "../../core/model/model.js";
import { MOST_SWEPT_CELLS } from "../../core/model/sizes.js";
import { withoutCosts } from "../../core/model/soft.js";
import { SHRINK, TIER_GAP } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { needsRefining, type Outcome, scaledBy } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import { priceClosedRows } from "../../relaxation/cells/closed-rows.js";
import { openSet, type WorkingSet } from "../../relaxation/cells/working-set.js";
import { ExactPlans } from "./exact-prices.js";
import { negligibleCost, refineLinear } from "./linear.js";
import { roundings } from "./rounding.js";
import { levelPairs, withScaledCosts } from "./shift.js";
import { solveInCommonUnit } from "./unit.js";
import { ExactSearch } from "./whole.js";

/** Refinement reads every cell, which pairs and points allow only up to this many. */
const MOST_ENUMERATED = 2 ** 24;
/** Beyond that, tiers below a cost of this size are taken for the rounding of the caller's own formula. */
const LEAST_WALL = 1e5;

/** Solves again with smaller costs, since sums of the caller's could overflow. */
export function solveShrunk(job: Job, solve: Solver): Outcome {
  const { model, monitor } = job;
  monitor.startOver(1 / SHRINK);
  const shrunk = {
    ...job,
    model: withScaledCosts(model, (cost) => SHRINK * cost),
    warmStart: undefined,
  };
  const first = solve(shrunk);
  const isRefined =
    needsRefining(first) ||
    (first.status === "optimal" && (first.needsCheck || !fitsDoubles(scaledBy(first, 1 / SHRINK))));
  return isRefined ? refine(job, shrunk, first, solve) : scaledBy(first, 1 / SHRINK);
}

/** Whether no figure had to be cut to fit a double. */
function fitsDoubles({ value, potentials }: Outcome): boolean {
  return Number.isFinite(value) && !potentials?.some((price) => !(Math.abs(price) < Number.MAX_VALUE));
}

/** Refines `first`, the answer to `job`, which is the caller's or a shrunk copy of it. Only a verified optimum counts. */
export function refine(callers: Job, job: Job, first: Outcome, solve: Solver): Outcome {
  const { model, monitor } = callers;
  const forCaller = (outcome: Outcome): Outcome => (job === callers ? outcome : scaledBy(outcome, 1 / SHRINK));
  const isSwept = model.cost.form !== "pairs" && model.cost.form !== "points";
  const isEnumerable = numberedCells(model) <= (isSwept ? MOST_SWEPT_CELLS : MOST_ENUMERATED);
  let best: Outcome = {
    ...first,
    potentials: first.potentials?.slice(),
    isInDoubt: false,
  };
  let limit: Outcome["limit"] = "precision";
  try {
    const improve = !isEnumerable ? withoutOffsets : model.integer ? wholeOptima : linearOptima;
    for (best of improve(job, best, solve)) {
      const outcome = forCaller(best);
      if (best.status !== "optimal") return outcome;
      if (Number.isFinite(outcome.value) && isAccepted(callers, outcome)) return outcome;
    }
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    limit = error.limit;
  }
  const { plan, value = Infinity } = best.plan && !(monitor.best.value < (best.value as number)) ? best : monitor.best;
  return forCaller({
    ...best,
    status: "limit",
    limit,
    plan,
    value,
    bound: Math.min(Math.max(best.bound, monitor.bound), value),
  });
}

function exactValue(job: Job, set: WorkingSet, plan: Plan): number {
  return new ExactPlans(job, set).costOf(plan).value;
}

/** An optimum with these potentials, and with those of the rows that may carry nothing made to fit them. */
function optimumWith(set: WorkingSet, plan: Plan, value: number, potentials: Float64Array): Outcome {
  set.potentials().set(potentials);
  priceClosedRows(set, set.potential, 1);
  return { status: "optimal", plan, value, bound: value, potentials: set.potentials().slice() };
}

/** The refined optimum, with each rounding of its potentials in turn. */
function* linearOptima(job: Job, first: Outcome, solve: Solver): Generator<Outcome> {
  if (!first.plan) return;
  const set = openSet(job);
  const { prices, plan, direction } = refineLinear(job, set, first, negligibleCost(job.model), solve);
  const value = exactValue(job, set, plan);
  if (direction) yield { status: "unbounded", plan, value, bound: -Infinity, direction };
  for (const rounded of roundings(prices, plan)) yield optimumWith(set, plan, value, rounded);
}

function* wholeOptima(job: Job, first: Outcome, solve: Solver): Generator<Outcome> {
  const plain = solveInCommonUnit(job, solve);
  if (plain) yield plain;
  const set = openSet(job);
  const search = new ExactSearch(job, set, negligibleCost(job.model), solve);
  if (first.plan) search.plans.offer(first.plan);
  search.run();
  const [{ root }, plan] = [search, search.plans.best?.plan];
  if (!root || !plan) {
    // Whether any whole plan exists does not depend on the costs.
    const any = solvePart(job, withoutCosts(job.model), solve);
    const direction = root?.direction;
    if (!any.plan) yield { ...any, bound: any.limit ? -Infinity : Infinity, potentials: undefined };
    else if (direction)
      yield {
        status: "unbounded",
        plan: any.plan,
        value: exactValue(job, set, any.plan),
        bound: -Infinity,
        direction,
      };
    return;
  }
  const [rounded] = roundings(root.prices, root.plan);
  yield optimumWith(set, plan, exactValue(job, set, plan), rounded);
}

/** Pairs too many to read can still shed their offsets. Walls in use remain, and then nothing is proven. */
function* withoutOffsets(job: Job, first: Outcome, solve: Solver): Generator<Outcome> {
  const { model } = job;
  if (model.cost.form !== "pairs") {
    if (first.status === "optimal") yield first;
    return;
  }
  const { cost, potentials } = levelPairs(model, model.cost);
  const level = solveApart(partOf(job, { ...model, cost }, { kind: "refinement" }), solve);
  if (!level.plan) yield level;
  const plan = level.plan as Plan;
  const prices = potentials.map((price, row) => price + (level.potentials?.[row] ?? 0));
  const set = openSet(job);
  const value = exactValue(job, set, plan);
  const found = { ...level, value, bound: value - ((level.value as number) - level.bound), potentials: prices };
  const sizes = entries(plan).flatMap(({ index }) =>
    cost.matrices.map(({ first: a, second: b, values }) => Math.abs(values[index[a] * model.rows.shape[b] + index[b]])),
  );
  const usesWalls = sizes.some((size) => size >= LEAST_WALL) && hasGap(sizes);
  yield usesWalls && !level.limit ? { ...found, status: "limit", limit: "precision" } : found;
}

function hasGap(sizes: number[]): boolean {
  const sorted = Float64Array.from(sizes).sort();
  return sorted.some((size, k) => size > 0 && sorted[k + 1] > 2 ** TIER_GAP * size);
}
