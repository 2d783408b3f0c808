import { type Distances, LARGEST_COORDINATE, readPower } from "../../core/model/distances.js";
import { isRecord } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { readPoints } from "../../core/model/points.js";
import type { DistanceCost, Options, Problem, Solution } from "../../core/model/types.js";
import { isHeld, measureWays } from "../../core/model/units.js";
import { type AnyMeasure, readMeasure } from "./measure.js";

export interface WassersteinOptions extends Options {
  /** 1 or more. Default 2. */
  power?: number;
}

/**
 * `value` is Σ mass·|x − y|^power, and `distance` is its root. When `value` is beyond 1e±290, where it may round to 0 or
 * Infinity, `distance` is still right, and the potentials are given as shares of the value.
 */
export interface Wasserstein extends Solution {
  distance: number;
}

const OPTIONS: Kind = {
  code: "invalid-option",
  fields: ["power"],
  elsewhere: { "give the measures masses": ["weights"] },
};

/** The transport problem that `wasserstein` solves, for `verify`, or for a pool. */
export function wassersteinProblem(
  a: AnyMeasure,
  b: AnyMeasure,
  options?: Pick<WassersteinOptions, "power">,
): Problem & { cost: Required<DistanceCost> } {
  if (isRecord(options)) refuseStrays(options, OPTIONS, "options");
  const { normalize } = (options ?? {}) as Options;
  const power = readPower(options?.power, "options.power", "invalid-option");
  const [from, to] = [readMeasure(a, "a", normalize), readMeasure(b, "b", normalize)];
  const names = { cloud: (axis: number) => `${"ab"[axis]}.points`, weights: "", largest: LARGEST_COORDINATE };
  readPoints([from.points, to.points], undefined, [from.masses.length, to.masses.length], names);
  return { cost: { from: from.points, to: to.points, power }, marginals: [from.masses, to.masses] };
}

/** The root of a solution's value, taken from its plan when the value is out of range. */
export function distanceOf({ value, plan }: Solution, distances: Distances): number {
  if (isHeld(value) || Number.isNaN(value)) return value ** (1 / distances.power);
  const { longest, cost } = measureWays(distances, plan);
  return longest * cost ** (1 / distances.power);
}
