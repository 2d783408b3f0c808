import { limitOutcome } from "../limits/stopping.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { orderOfList } from "../model/order.js";
import type { Plan } from "../model/types.js";
import type { Outcome } from "../solution/outcome.js";
import { indexAt, sortedPlan } from "../solution/plan.js";
import { type Prices, shadowPrices } from "../solution/prices.js";
import { toSolution } from "../solution/solution.js";
import type { Start } from "../solution/start.js";
import { verifyModel } from "../verify/index.js";
import type { Job, Solver } from "./job.js";
import { solveApart } from "./parts.js";

export type AllPrices = Required<Prices>;

/** A simpler model, with the way back from its answers. What is absent stays as it is. */
export interface Reduced {
  /** For `stats.route`. */
  name: string;
  model: Model;
  /** A cell's index before. Plans go back by this, unless there is `plan`. */
  index?(index: number[]): number[];
  plan?(plan: Plan): Plan;
  /** For potentials, and with a `costWeight` of 0 for a ray. `optimum` is the reduced plan that they prove, if any. */
  prices?(prices: AllPrices, costWeight: number, optimum?: Plan): Prices;
  /** value before = offset + factor·value. */
  offset?: number;
  factor?: number;
  /** The way there for a warm start, if it has a use for one. */
  start?(start: Start): Start | undefined;
  /** For a model that allows more plans than the one before: whether that allows this one too. */
  admits?(plan: Plan): boolean;
  /** Is told when a search builds on a plan that is not admitted, and may throw to end it. */
  refuse?(plan: Plan): void;
}

/** The plan with other indices. Cells for which `move` has none are left out. */
export function movedPlan(plan: Plan, shape: number[], move: (index: number[]) => number[] | undefined): Plan {
  const [indices, masses] = [new Int32Array(plan.masses.length * shape.length), new Float64Array(plan.masses.length)];
  let count = 0;
  for (let cell = 0; cell < masses.length; cell++) {
    const index = move(indexAt(plan, cell));
    if (!index) continue;
    for (let axis = 0; axis < shape.length; axis++) indices[count * shape.length + axis] = index[axis];
    masses[count++] = plan.masses[cell];
  }
  return sortedPlan(shape, indices.subarray(0, count * shape.length), masses);
}

/** Solves a job as its reduced model, and brings the answer back. An optimum may still have to be admitted. */
export function solveReduced(job: Job, reduced: Reduced, solve: Solver): Outcome {
  const { model, monitor, warmStart } = job;
  const { offset = 0, factor = 1, admits = () => true, refuse } = reduced;
  const restore = planRestorer(model, reduced);
  const own = monitor.forReduced({
    offset,
    factor,
    plan: (plan) => (admits(plan) ? restore(plan) : undefined),
    refuse,
    accepts: (found) => (found.plan && !admits(found.plan)) || isAccepted(job, back(found)),
  });
  const back = (outcome: Outcome): Outcome =>
    monitor.clock.withoutLimit(() => restoreOutcome(reduced, restore, outcome));
  monitor.tally.note(reduced.name);
  let outcome: Outcome;
  try {
    const start = warmStart && (reduced.start ? reduced.start(warmStart) : warmStart);
    outcome = solveApart({ ...job, model: reduced.model, monitor: own, warmStart: start }, solve);
  } catch (error) {
    // A repeated cell must be named as the caller wrote it.
    if (error instanceof InputError && error.code === "duplicate-cell" && model.cost.form === "listed")
      orderOfList(model.cost, model.rows.shape);
    throw error;
  }
  if (outcome.status !== "limit") return back(outcome);
  const stopped = back(outcome.plan && !admits(outcome.plan) ? { ...outcome, plan: undefined } : outcome);
  const { plan, value = Infinity, bound, potentials, sumPotentials, limit } = stopped;
  if (limit === "precision") {
    const best = plan ? { plan, value } : monitor.best;
    return { ...stopped, plan: best.plan, value: best.value, bound: Math.min(bound, best.value) };
  }
  // An earlier model that stood in for this one may have got further.
  if (plan) monitor.offerStopgap({ plan, value });
  monitor.offerBound(bound, potentials && { potentials: Float64Array.from(potentials), sumPotentials });
  return { ...stopped, ...limitOutcome(monitor, limit) };
}

/** The last plan is remembered, since one that is reported is often the answer too. */
function planRestorer({ rows }: Model, { plan: restore, index }: Reduced): (plan: Plan) => Plan {
  let last: { given: Plan; restored: Plan } | undefined;
  return (given) => {
    if (given !== last?.given)
      last = { given, restored: restore ? restore(given) : index ? movedPlan(given, rows.shape, index) : given };
    return last.restored;
  };
}

function restoreOutcome(reduced: Reduced, restore: (plan: Plan) => Plan, outcome: Outcome): Outcome {
  const { model, offset = 0, factor = 1, prices = (same) => same, index = (same) => same } = reduced;
  const { status, plan, value, bound, potentials, sumPotentials, ray, unboundedCell } = outcome;
  const optimum = status === "optimal" && !model.integer ? plan : undefined;
  return {
    ...outcome,
    ...(potentials && prices(shadowPrices(model, potentials, sumPotentials), model.sense, optimum)),
    plan: plan && restore(plan),
    value: value === undefined ? value : offset + factor * value,
    bound: offset + factor * bound,
    ray: ray && prices(shadowPrices(model, ray.potentials, ray.sumPotentials), 0),
    unboundedCell: unboundedCell && index(unboundedCell),
    isRestored: true,
  };
}

/** The model and the ways there and back for a reduction that leaves out the sums for which `isDropped` holds. */
export function withoutSums(
  model: Model,
  isDropped: boolean[],
): { model: Model; start(start: Start): Start; prices(prices: AllPrices): AllPrices } {
  const { sums = [] } = model;
  const kept = [...sums.keys()].filter((k) => !isDropped[k]);
  return {
    model: { ...model, sums: kept.map((k) => sums[k]) },
    start: (start) => ({ ...start, sumPotentials: start.sumPotentials?.filter((_, k) => !isDropped[k]) }),
    prices: ({ potentials, sumPotentials }) => ({
      potentials,
      sumPotentials: sums.map(({ lower }, k) => sumPotentials[kept.indexOf(k)] ?? new Float64Array(lower.length)),
    }),
  };
}

/** A piece of a lifted model is nobody's problem, and is judged with the whole that it goes into. */
export function isAccepted({ model, settings, monitor }: Job, outcome: Outcome): boolean {
  if (monitor.before) return monitor.before.relay.accepts(outcome);
  if (model.cost.form === "lifted" || model.rows.weightedAxes > 0) return true;
  return verifyModel(model, toSolution(outcome, model, settings, monitor)).ok;
}
