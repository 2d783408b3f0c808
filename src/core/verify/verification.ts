import { isArrayLike, toNumber } from "../model/errors.js";
import { MOST_SCALE_OVER_MEAN } from "../model/tolerances.js";

export interface Verification {
  /** The solution's status is borne out. */
  ok: boolean;
  /** It is borne out by the evidence alone. A whole plan may be `ok` without that, when its bound rests on the search. */
  proven: boolean;
  /** The plan meets every bound, and `value` is its cost. */
  feasible: boolean;
  /** What the potentials or the certificate prove of the optimum, whatever the solution claims. It may be infinite. */
  bound: number;
  /** The worst miss of a marginal, total, sum or capacity, as a share of its own amount. */
  primalResidual: number;
  /** The most negative reduced cost or wrongly signed potential, as a share of the costs in use. */
  dualResidual: number;
  /** The distance between the plan's cost and its bound, as a share of the costs in use times the mass moved. */
  gap: number;
}

export const REJECTED: Readonly<Verification> = {
  ok: false,
  proven: false,
  feasible: false,
  bound: -Infinity,
  primalResidual: Infinity,
  dualResidual: Infinity,
  gap: Infinity,
};

/** part / whole, where nothing is no share of nothing, and NaN is as bad as can be. */
export function share(part: number, whole: number): number {
  return part === 0 ? 0 : Number.isNaN(part / whole) ? Infinity : part / whole;
}

/** The size of the costs in use: the `dearest`, unless next to no mass pays it. A free plan goes by the `finest` of all costs. */
export function scaleOf(dearest: number, spent: number, moved: number, finest: () => number): number {
  if (MOST_SCALE_OVER_MEAN * spent > dearest * moved) return dearest;
  const least = finest();
  if (dearest > 0) return Math.min(dearest, MOST_SCALE_OVER_MEAN * Math.max(spent / moved, least));
  return least < Infinity ? least : 0;
}

/** Nothing unless they are so many finite numbers. The result may be the array that was given. */
export function numbersOf(given: unknown, length: number): Float64Array | undefined {
  if (!isArrayLike(given) || given.length !== length) return undefined;
  const numbers = given instanceof Float64Array ? given : Float64Array.from(given, toNumber);
  for (let k = 0; k < length; k++) if (!Number.isFinite(numbers[k])) return undefined;
  return numbers;
}
