import { readPower } from "../problem/distances.js";
import { readPoints } from "../problem/points.js";
import type { DistanceCost, Options, Problem, Solution } from "../problem/types.js";
import { type Grid, type Measure, readMeasure } from "./measure.js";

export interface WassersteinOptions extends Options {
  /** 1 or more. Default 2. */
  power?: number;
}

/** `value` is Σ mass·|x − y|^power, and `distance` is its root. */
export interface Wasserstein extends Solution {
  distance: number;
}

/** The transport problem that `wasserstein` solves, for `verify`, or for a pool. */
export function wassersteinProblem(
  a: Measure | Grid,
  b: Measure | Grid,
  options?: Pick<WassersteinOptions, "power">,
): Problem & { cost: Required<DistanceCost> } {
  const power = readPower(options?.power, "options.power", "invalid-option");
  const [from, to] = [readMeasure(a, "a"), readMeasure(b, "b")];
  const names = { cloud: (axis: number) => `${"ab"[axis]}.points`, weights: "" };
  readPoints([from.points, to.points], undefined, [from.masses.length, to.masses.length], names);
  return { cost: { from: from.points, to: to.points, power }, marginals: [from.masses, to.masses] };
}
