import type { Reduced } from "../../core/job/reduced.js";
import type { Bounds } from "../../core/model/bounds.js";
import { penaltiesAfter } from "../../core/model/bounds.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { familyOn } from "../../core/model/family.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { boundsOfAxis, boundsOfTotal, rowsOf, sumOf } from "../../core/model/marginals.js";
import { costAt, isSoft, type Model } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import { bendsAtWholeLoads, pricesHolding } from "../../core/model/penalties.js";
import { byFamily, familiesOf, loadsOn } from "../../core/model/rows.js";
import { HUGE_COST, ROUNDING, WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { entries, planOf, rowSums } from "../../core/solution/plan.js";

/** With less than this share of the mass left to place, the rounding of what was placed would decide. */
const LEAST_LEFT = 0.01;

/** What is left of bounds under these loads, each widened by the share `play` of its load. */
function leftOf(bounds: Bounds, loads: ArrayLike<number>, play: number): Bounds {
  const { lower, upper } = bounds;
  const left = (bound: number, load: number): number =>
    Math.abs(bound - load) <= 4 * ROUNDING * load && !Number.isInteger(bound - load) ? 0 : bound - load;
  return {
    lower: lower.map((least, row) => Math.max(0, left(least, loads[row]) - play * loads[row])),
    upper: upper.map((most, row) => left(most, loads[row]) + play * loads[row]),
    penalties: penaltiesAfter(bounds, loads),
  };
}

/** The model of what is left once a plan of minimums is placed. Its capacities must be those beyond the minimums. */
export function placeMinimums(model: Model, minimums: Plan): Reduced | undefined {
  const { rows, sense, integer } = model;
  const placed = entries(minimums);
  const costs = placed.map(({ index }) => costAt(model, numberIn(model, index)));
  if (!costs.every((cost) => Math.abs(cost) < HUGE_COST)) return undefined;
  const left = { ...rows, ...leftOf(rows, rowSums(rows, minimums), 0) };
  const sums = (model.sums ?? []).map((sum) => {
    // Whole masses meet a weighted sum to a share of its whole load, which includes the minimums.
    const play = integer && sum.weights ? WEIGHTED_ROUNDING / 2 : 0;
    return familyOn(rows.shape, { ...sum, ...leftOf(sum, loadsOn(model, sum, minimums), play) });
  });
  if ([left, ...sums].some(({ upper }) => upper.some((most) => most < 0))) return undefined;
  const inner = rowsOf(
    rows.shape.map((_, axis) => boundsOfAxis(left, axis)),
    boundsOfTotal(left),
  );
  const needed = Math.max(
    inner.leastMass,
    ...sums.map(({ lower, weights }) => (largestMagnitude(lower) && sumOf(lower) / (weights?.heaviest ?? 1)) || 0),
  );
  // What is left of a soft bound would lose the play that its whole load allows.
  if (
    isSoft(model) &&
    !(inner.whole && sums.every((sum) => !sum.penalties || (!sum.weights && bendsAtWholeLoads(sum))))
  )
    return undefined;
  const isExact = integer || (inner.whole && minimums.masses.every(Number.isInteger) && sums.length === 0);
  if (!isExact && needed > 0 && needed < LEAST_LEFT * sumOf(minimums.masses)) return undefined;
  const shifted = (plan: Plan, sign: number): Plan =>
    planOf(rows.shape, [...entries(plan), ...placed.map(({ index, mass }) => ({ index, mass: sign * mass }))]);
  return {
    name: "minimums placed",
    model: { ...model, rows: inner, sums },
    offset: placed.reduce((sum, { mass }, k) => sum.addProduct(sense * costs[k], mass), new ExactSum()).value,
    plan: (plan) => shifted(plan, 1),
    start: (start) => ({
      ...start,
      plan: planOf(
        rows.shape,
        entries(shifted(start.plan, -1)).filter(({ mass }) => mass > 0),
      ),
    }),
  };
}

/** A row that the minimums alone take beyond a soft maximum has that step's price, though nothing more may come to it. */
export function chargeMinimums(model: Model, minimums: Plan, prices: Float64Array): void {
  const own = byFamily(model, prices);
  for (const [k, family] of familiesOf(model).entries()) {
    for (const [row, load] of (family.penalties ? loadsOn(model, family, minimums) : []).entries())
      own[k][row] = Math.min(own[k][row], pricesHolding(family, row, load)[1]);
  }
}
