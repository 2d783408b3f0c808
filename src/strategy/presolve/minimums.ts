import type { Reduced } from "../../core/job/reduced.js";
import type { Bounds } from "../../core/model/bounds.js";
import { floorOf, penaltiesAfter } from "../../core/model/bounds.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { familyOn, hasWeights, heaviestIn } from "../../core/model/family.js";
import { boundsOfAxis, boundsOfTotal, rowsOf, sumOf } from "../../core/model/marginals.js";
import { costAt, isSoft, type Model } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import { bendsAtWholeLoads, pricesHolding } from "../../core/model/penalties.js";
import { byFamily, familiesOf, loadsOn } from "../../core/model/rows.js";
import { HUGE_COST, ROUNDING, WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { addedPlans, entries, indexAt, planOf, rowSums } from "../../core/solution/plan.js";
import { sizesOn } from "../../core/verify/sums.js";

/** With less than this share of the mass left to place, the rounding of what was placed would decide. */
const LEAST_LEFT = 0.01;

/** What is left of bounds under these loads, each widened by the share `play` of the size of its terms. */
function leftOf(bounds: Bounds, loads: ArrayLike<number>, play: number, sizes = loads): Bounds {
  const [lower, upper, floor] = [bounds.lower.slice(), bounds.upper.slice(), floorOf(bounds)];
  const left = (rest: number, size: number): number =>
    Math.abs(rest) <= 4 * ROUNDING * size && !Number.isInteger(rest) ? 0 : rest;
  for (let row = 0; row < lower.length; row++) {
    lower[row] = Math.max(floor, left(lower[row] - loads[row], sizes[row]) - play * sizes[row]);
    upper[row] = left(upper[row] - loads[row], sizes[row]) + play * sizes[row];
  }
  return { lower, upper, penalties: penaltiesAfter(bounds, loads) };
}

/** The model of what is left once a plan of minimums is placed. Its capacities must be those beyond the minimums. */
export function placeMinimums(model: Model, minimums: Plan): Reduced | undefined {
  const { rows, sense, integer } = model;
  const costs = minimums.masses.map((_, cell) => costAt(model, numberIn(model, indexAt(minimums, cell))));
  if (!costs.every((cost) => Math.abs(cost) < HUGE_COST)) return undefined;
  const left = { ...rows, ...leftOf(rows, rowSums(rows, minimums), 0) };
  const sums = (model.sums ?? []).map((sum) => {
    // Whole masses meet a weighted sum to a share of its whole load, which includes the minimums.
    const play = integer && hasWeights(sum) ? WEIGHTED_ROUNDING / 2 : 0;
    const sizes = sum.isSigned ? sizesOn(model, sum, minimums) : undefined;
    return familyOn(rows.shape, { ...sum, ...leftOf(sum, loadsOn(model, sum, minimums), play, sizes) });
  });
  if ([left, ...sums].some(({ upper, isSigned }) => !isSigned && upper.some((most) => most < 0))) return undefined;
  const inner = rowsOf(
    rows.shape.map((_, axis) => boundsOfAxis(left, axis)),
    boundsOfTotal(left),
  );
  const needed = Math.max(
    inner.leastMass,
    ...sums.map(
      (sum) => sumOf(sum.lower.map((least, row) => Math.max(0, least, -sum.upper[row]))) / heaviestIn(sum) || 0,
    ),
  );
  // What is left of a soft bound would lose the play that its whole load allows.
  if (
    isSoft(model) &&
    !(inner.whole && sums.every((sum) => !sum.penalties || (!hasWeights(sum) && bendsAtWholeLoads(sum))))
  )
    return undefined;
  const isExact = integer || (inner.whole && minimums.masses.every(Number.isInteger) && sums.length === 0);
  if (!isExact && needed > 0 && needed < LEAST_LEFT * sumOf(minimums.masses)) return undefined;
  const taken = (): Plan => ({ ...minimums, masses: minimums.masses.map((mass) => -mass) });
  return {
    name: "minimums placed",
    model: { ...model, rows: inner, sums },
    offset: costs.reduce((sum, cost, k) => sum.addProduct(sense * cost, minimums.masses[k]), new ExactSum()).value,
    plan: (plan) => addedPlans(plan, minimums),
    start: (start) => ({
      ...start,
      plan: planOf(
        rows.shape,
        entries(addedPlans(start.plan, taken())).filter(({ mass }) => mass > 0),
      ),
    }),
  };
}

/** A row that the minimums alone take beyond a soft maximum has that step's price, though nothing more may come to it. */
export function chargeMinimums(model: Model, minimums: Plan, prices: Float64Array): void {
  const own = byFamily(model, prices);
  for (const [k, family] of familiesOf(model).entries()) {
    for (const [row, load] of (family.penalties && !family.isSigned ? loadsOn(model, family, minimums) : []).entries())
      own[k][row] = Math.min(own[k][row], pricesHolding(family, row, load)[1]);
  }
}
