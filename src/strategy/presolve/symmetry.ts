import { draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { type Reduced, solveReduced } from "../../core/job/reduced.js";
import { closing, limitOutcome } from "../../core/limits/stopping.js";
import { boundsOfAxis, boundsOfTotal, isUnbalanced, type Rows, rowsOf } from "../../core/model/marginals.js";
import { type Model, pairsOf } from "../../core/model/model.js";
import { hasCycle, type PairMatrix } from "../../core/model/pairs.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { entries, type PlanEntry, planOf } from "../../core/solution/plan.js";
import { draftFrom } from "../../relaxation/drafts/draft.js";
import { offerPairOptima } from "../../relaxation/drafts/pairs.js";
import { dealt, rotated } from "./orbits.js";
import { PairLookup, swappableAxes } from "./swaps.js";

/** Sorted tuples go without smoothing, which is worth more than a saving of the cells below this factor. */
const LEAST_SAVING = 6;

/** One set of rows for each class, which takes the mass of all its axes. The axes come class by class. */
function sharedRows(rows: Rows, classes: number[][]): Rows {
  const { offsets, lower, upper, whole } = rowsOf(
    classes.map((axes) => {
      const own = boundsOfAxis(rows, axes[0]);
      const times = (bound: number): number => axes.length * bound;
      return { lower: own.lower.map(times), upper: own.upper.map(times) };
    }),
    boundsOfTotal(rows),
  );
  return {
    ...rows,
    shape: classes.flat().map((axis) => rows.shape[axis]),
    offsets: [...classes.flatMap((axes, k) => axes.map(() => offsets[k])), offsets[classes.length]],
    lower,
    upper,
    whole,
    exact: false,
  };
}

/** Within a class, a cell whose indices are out of order is forbidden. */
function sortedMatrices({ rows, maximize }: Model, pairs: PairLookup, classes: number[][]): PairMatrix[] {
  const order = classes.flat();
  return classes.flatMap((own, k) =>
    classes.slice(k).flatMap((others) => {
      const length = rows.shape[own[0]];
      if (others === own && own.length === 1) return [];
      const given = pairs.between(own[0], others[Number(others === own)]);
      const values =
        others === own
          ? (given ?? new Float64Array(length ** 2)).map((cost, entry) =>
              entry % length >= Math.floor(entry / length) ? cost : maximize ? -Infinity : Infinity,
            )
          : given;
      if (!values) return [];
      return own
        .flatMap((a) => others.map((b) => ({ first: order.indexOf(a), second: order.indexOf(b), values })))
        .filter(({ first, second }) => (given ? first < second : first + 1 === second));
    }),
  );
}

/** The cells of a sorted plan, on the axes as they were. */
function inPlace(plan: Plan, classes: number[][]): PlanEntry[] {
  const order = classes.flat();
  const places = order.map((_, axis) => order.indexOf(axis));
  return entries(plan).map(({ index, mass }) => ({ index: places.map((place) => index[place]), mass }));
}

function sortTuples(model: Model, pairs: PairLookup, classes: number[][]): Reduced {
  const { shape } = model.rows;
  const rows = sharedRows(model.rows, classes);
  const order = classes.flat();
  return {
    name: "symmetry",
    model: { ...model, rows, cost: { form: "pairs", matrices: sortedMatrices(model, pairs, classes) } },
    index: (index) => order.map((_, axis) => index[order.indexOf(axis)]),
    plan: (plan) => planOf(shape, rotated(inPlace(plan, classes), classes)),
    origins: [...order, shape.length].map((family) => ({ family })),
    start: ({ plan }) => ({
      plan: planOf(
        rows.shape,
        entries(plan).map(({ index, mass }) => ({
          index: classes.flatMap((axes) => axes.map((axis) => index[axis]).sort((a, b) => a - b)),
          mass,
        })),
      ),
      potentials: new Float64Array(rows.lower.length),
    }),
  };
}

/**
 * Where axes can be swapped, the average of an optimum over all such swaps is one too. So those axes need one row for each
 * index between them, and only cells in sorted order. Whole units and capacities do not survive that average.
 */
export function solveSymmetric(job: Job, solveSorted: Solver, solve: Solver): Outcome | undefined {
  const { model, monitor } = job;
  const { shape } = model.rows;
  if (model.integer || model.capacity !== Infinity || isUnbalanced(model.rows)) return undefined;
  const matrices = pairsOf(model)?.matrices;
  if (!matrices || !hasCycle(matrices, shape.length)) return undefined;
  const pairs = new PairLookup(matrices, shape);
  const classes = swappableAxes(model.rows, pairs);
  const saving = classes.reduce((all, axes) => axes.reduce((orders, _, k) => orders * (k + 1), all), 1);
  if (saving < LEAST_SAVING) return undefined;
  offerPairOptima(
    job,
    solve,
    shape.map((_, axis) => classes.findIndex((axes) => axes.includes(axis))),
  );
  let sorted: Plan | undefined;
  const outcome = solveReduced(job, sortTuples(model, pairs, classes), (own) => {
    own.monitor.offerBound(monitor.bound);
    const found = solveSorted(own);
    sorted = found.plan;
    return found;
  });
  if (outcome.limit === "precision") return undefined;
  if (outcome.status === "limit" && !outcome.plan && monitor.wantsDrafts && !draftDepth(job)) {
    // Forbidden cells have spoilt the corner plans, and sorted tuples cannot be rounded.
    closing(monitor, () => draftFrom(job, { potentials: new Float64Array(model.rows.lower.length) }, solve));
    return limitOutcome(monitor, outcome.limit);
  }
  if (outcome.status !== "optimal") return outcome;
  return { ...outcome, plan: planOf(shape, dealt(inPlace(sorted as Plan, classes), classes, shape)) };
}
