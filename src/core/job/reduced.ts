import { limitOutcome } from "../limits/stopping.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { areAscending, orderOfList } from "../model/order.js";
import { byFamily, placeOfSum, rowCount } from "../model/rows.js";
import { withoutCosts } from "../model/soft.js";
import type { Plan } from "../model/types.js";
import type { Outcome } from "../solution/outcome.js";
import { sortedPlan } from "../solution/plan.js";
import { shadowPrices } from "../solution/prices.js";
import { toSolution } from "../solution/solution.js";
import type { Start } from "../solution/start.js";
import { verifyModel } from "../verify/index.js";
import type { Job, Solver } from "./job.js";
import { solveApart } from "./parts.js";

/** The family before that a family of a reduced model stands for, by its place in `familiesOf`. */
export interface Origin {
  family: number;
  /** The row before of each row, unless they keep their numbers. */
  rows?: ArrayLike<number>;
  /** By row: what one unit of it was before. */
  units?: Float64Array;
}

/** Gives a cell's index in another model, if it has one. It may write that into `moved`. Both arrays are reused. */
export type Move = (index: number[], moved: number[]) => number[] | undefined;

/** A simpler model, with the way back from its answers. What is absent stays as it is. */
export interface Reduced {
  /** For `stats.route`. */
  name: string;
  model: Model;
  /** A cell's index before. Plans go back by this, unless there is `plan`. */
  index?: Move;
  plan?(plan: Plan): Plan;
  /** By family. They take prices there and back, and leave 0 to the rows that nothing stands for. */
  origins?: Origin[];
  /**
   * Mends the prices that have come back from the `given` ones: potentials, or with a `costWeight` of 0 a ray. `optimum` is
   * the reduced plan that they prove, if any.
   */
  complete?(prices: Float64Array, from: { given: Float64Array; costWeight: number; optimum?: Plan }): void;
  /** Has the last word on an outcome that has come back. */
  amend?(outcome: Outcome): Outcome;
  /** value before = offset + factor·value. */
  offset?: number;
  factor?: number;
  /** The value of a plan that has come back, where that may be less. */
  priceOf?(plan: Plan): number;
  /** The way there for a warm start, whose prices have gone there already from the `given` ones, if it has a use for one. */
  start?(start: Start, given: Float64Array): Start | undefined;
  /** For a model that allows more plans than the one before: whether that allows this one too. */
  admits?(plan: Plan): boolean;
  /** Is told when a search builds on a plan that is not admitted, and may throw to end it. */
  refuse?(plan: Plan): void;
}

/** The plan with other indices. Cells for which `move` has none are left out. */
export function movedPlan(plan: Plan, shape: number[], move: Move): Plan {
  const [indices, masses] = [new Int32Array(plan.masses.length * shape.length), new Float64Array(plan.masses.length)];
  const [index, scratch] = [plan.shape.slice(), shape.slice()];
  let count = 0;
  for (let cell = 0, at = 0; cell < masses.length; cell++) {
    for (let axis = 0; axis < index.length; axis++) index[axis] = plan.indices[at++];
    const moved = move(index, scratch);
    if (!moved) continue;
    for (let axis = 0; axis < shape.length; axis++) indices[count * shape.length + axis] = moved[axis];
    masses[count++] = plan.masses[cell];
  }
  const isReady = count === masses.length && areAscending(indices, shape.length, count);
  return isReady ? { shape, indices, masses } : sortedPlan(shape, indices, masses.subarray(0, count));
}

/** Gives each index its entry in the `numbers` of its axis. One without has −1. */
export function renumbering(numbers: Int32Array[]): Move {
  return (index, moved) => {
    for (let axis = 0; axis < index.length; axis++) {
      moved[axis] = numbers[axis][index[axis]];
      if (moved[axis] < 0) return undefined;
    }
    return moved;
  };
}

/** Solves a job as its reduced model, and brings the answer back. An optimum may still have to be admitted. */
export function solveReduced(job: Job, reduced: Reduced, solve: Solver): Outcome {
  const { model, monitor, warmStart } = job;
  const { offset = 0, factor = 1, admits = () => true, refuse, priceOf, amend = (same) => same } = reduced;
  const restore = planRestorer(model, reduced);
  const own = monitor.forReduced({
    offset,
    factor,
    plan: (plan) => (admits(plan) ? restore(plan) : undefined),
    refuse,
    priceOf,
    accepts: (found) => (found.plan && !admits(found.plan)) || isAccepted(job, back(found)),
  });
  const back = (outcome: Outcome): Outcome =>
    monitor.clock.withoutLimit(() => amend(restoreOutcome(model, reduced, restore, outcome)));
  monitor.tally.note(reduced.name);
  let outcome: Outcome;
  try {
    const start = warmStart && startIn(model, reduced, warmStart);
    outcome = solveApart({ ...job, model: reduced.model, monitor: own, warmStart: start }, solve);
  } catch (error) {
    // A repeated cell must be named as the caller wrote it.
    if (error instanceof InputError && error.code === "duplicate-cell" && model.cost.form === "listed")
      orderOfList(model.cost, model.rows.shape);
    throw error;
  }
  if (outcome.status !== "limit") return back(outcome);
  const stopped = back(outcome.plan && !admits(outcome.plan) ? { ...outcome, plan: undefined } : outcome);
  const { plan, value = Infinity, bound, potentials, limit } = stopped;
  if (limit === "precision") {
    const best = plan ? { plan, value } : monitor.best;
    return amend({ ...stopped, plan: best.plan, value: best.value, bound: Math.min(bound, best.value) });
  }
  // An earlier model that stood in for this one may have got further.
  if (plan) monitor.offerStopgap({ plan, value });
  monitor.offerBound(bound, potentials);
  return amend({ ...stopped, ...limitOutcome(monitor, limit) });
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

/** Takes prices from the model before to the reduced one, or the other way if they go `back`. */
function movedPrices(
  before: Model,
  { model, origins }: Reduced,
  given: Float64Array,
  way: "there" | "back",
): Float64Array {
  if (!origins) return given;
  const moved = new Float64Array(rowCount(way === "back" ? before : model));
  const [outer, inner] = [
    byFamily(before, way === "back" ? moved : given),
    byFamily(model, way === "back" ? given : moved),
  ];
  for (const [k, { family, rows, units }] of origins.entries()) {
    const [old, own] = [outer[family], inner[k]];
    for (let row = 0, count = Math.min(own.length, (rows ?? old).length); row < count; row++) {
      const was = rows ? rows[row] : row;
      if (way === "there") own[row] = old[was] * (units ? units[row] : 1);
      else if (own[row] !== 0) old[was] = units ? own[row] / units[row] : own[row];
    }
  }
  return moved;
}

export function startIn(before: Model, reduced: Reduced, { plan, potentials }: Start): Start | undefined {
  const moved = { plan, potentials: movedPrices(before, reduced, potentials, "there") };
  return reduced.start ? reduced.start(moved, potentials) : moved;
}

function restoreOutcome(before: Model, reduced: Reduced, restore: (plan: Plan) => Plan, outcome: Outcome): Outcome {
  const { model, offset = 0, factor = 1, index = (same) => same } = reduced;
  const { status, plan, value, bound, potentials, ray, direction } = outcome;
  const back = (found: Float64Array, costWeight: number, optimum?: Plan): Float64Array => {
    // The prices of a search over openings are those with its choice held.
    const given = model.opening ? found.slice() : shadowPrices(costWeight === 0 ? withoutCosts(model) : model, found);
    const prices = movedPrices(before, reduced, given, "back");
    reduced.complete?.(prices, { given, costWeight, optimum });
    return prices;
  };
  const restored = plan && restore(plan);
  const paid = restored && reduced.priceOf?.(restored);
  const least = offset + factor * bound;
  return {
    ...outcome,
    potentials: potentials && back(potentials, model.sense, status === "optimal" && !model.integer ? plan : undefined),
    plan: restored,
    value: paid ?? (value === undefined ? value : offset + factor * value),
    bound: paid === undefined ? least : status === "optimal" && bound === value ? paid : Math.min(least, paid),
    ray: ray && back(ray, 0),
    direction: direction && movedPlan(direction, before.rows.shape, index),
    isRestored: true,
  };
}

/** The origins of a model that keeps all families of this one. */
export function sameFamilies(model: Model): Origin[] {
  return Array.from({ length: placeOfSum(model, model.sums?.length ?? 0) }, (_, family) => ({ family }));
}

/** For a reduction that leaves out the sums for which `isDropped` holds. */
export function withoutSums(model: Model, isDropped: boolean[]): { model: Model; origins: Origin[] } {
  return {
    model: { ...model, sums: (model.sums ?? []).filter((_, k) => !isDropped[k]) },
    origins: sameFamilies(model).filter(({ family }) => !isDropped[family - placeOfSum(model, 0)]),
  };
}

/** A piece of a lifted model is nobody's problem, and is judged with the whole that it goes into. */
export function isAccepted({ model, settings, monitor }: Job, outcome: Outcome): boolean {
  if (monitor.before) return monitor.before.relay.accepts(outcome);
  if (model.cost.form === "lifted" || model.rows.weightedAxes > 0) return true;
  return verifyModel(model, toSolution(outcome, model, settings, monitor)).ok;
}
