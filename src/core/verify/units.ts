import { toNumber } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { isSoft } from "../model/model.js";
import { PROOF_TOLERANCE } from "../model/tolerances.js";
import type { Solution } from "../model/types.js";
import {
  diameterOf,
  distanceOfWays,
  geometryOf,
  inUnits,
  isHeld,
  measureWays,
  overflows,
  timesPower,
  unitFor,
  vanishes,
} from "../model/units.js";

interface Ranged {
  model: Model;
  solution: Solution;
  /** Takes a cost back to the caller's unit. */
  restore(cost: number): number;
}

/** A model with points, and its solution, in a unit of length that keeps the plan's costs within the range of doubles. */
export function inRange(model: Model, solution: Solution & { distance?: number }, hasPlan: boolean): Ranged {
  const geometry = geometryOf(model);
  const asGiven: Ranged = { model, solution, restore: (cost) => cost };
  if (!geometry || isSoft(model)) return asGiven;
  const { power, distances } = geometry;
  const diameter = diameterOf(geometry);
  const ways = hasPlan && distances && !model.maximize ? measureWays(distances, solution.plan) : undefined;
  const length = ways?.longest || diameter;
  if (!overflows(diameter, power) && !vanishes(length, power)) return asGiven;
  const unit = unitFor(length, power);
  let scaled = (figure: unknown): number => timesPower(toNumber(figure), unit, -power);
  let { value, bound } = { value: scaled(solution.value), bound: scaled(solution.bound ?? -model.sense * Infinity) };
  if (distances && ways?.longest && solution.distance !== undefined && !isHeld(solution.value)) {
    // The distance stands for a value that is out of range, and the potentials are shares of that.
    const cost = timesPower(ways.cost, ways.longest / unit, power);
    const isRight = Math.abs(solution.distance / distanceOfWays(distances, ways) - 1) <= PROOF_TOLERANCE;
    [value, bound] = [isRight ? cost : Number.NaN, cost];
    scaled = (share) => toNumber(share) * cost;
  }
  const each = (prices: Float64Array[] | undefined): Float64Array[] | undefined =>
    Array.isArray(prices)
      ? prices.map((own) => Float64Array.from(own ?? [], (price) => capped(scaled(price))))
      : prices;
  return {
    model: inUnits(model, unit, Number.MAX_VALUE),
    restore: (cost) => (Number.isFinite(cost) ? Math.min(timesPower(cost, unit, power), Number.MAX_VALUE) : cost),
    solution: {
      ...solution,
      value,
      bound,
      potentials: each(solution.potentials) as Float64Array[],
      sumPotentials: each(solution.sumPotentials),
      totalPotential: scaled(solution.totalPotential ?? 0),
    },
  };
}

function capped(price: number): number {
  return Math.min(price, Number.MAX_VALUE);
}
