import { describe, InputError, isArrayLike, isRecord, refuseUnknownKeys } from "../problem/errors.js";
import { MOST_INDICES, refuseAbove } from "../problem/limits.js";
import { readRows } from "../problem/marginals.js";
import { meanOfCell, type PointClouds, readPoints } from "../problem/points.js";
import type { Numbers, Options, Problem, Solution } from "../problem/types.js";
import { massesByAxis } from "../solution/constructions.js";
import { entries } from "../solution/plan.js";

export interface Measure {
  points: readonly ArrayLike<number>[];
  /** Scaled to total 1. Default: all equal. */
  masses?: Numbers;
}

export interface BarycenterOptions extends Options {
  /** One for each measure. Default 1/s each. */
  weights?: ArrayLike<number>;
}

/** `value` is Σ weight·W₂². Point k, with mass k, is the weighted mean of the points in the plan's cell k. */
export interface Barycenter extends Solution {
  points: number[][];
  masses: Float64Array;
}

function readMasses(measure: unknown, place: string): Float64Array {
  if (!isRecord(measure) || !isArrayLike(measure.points) || measure.points.length === 0) {
    const found = isRecord(measure)
      ? `${place}.points is ${describe(measure.points)}`
      : `${place} is ${describe(measure)}`;
    throw new InputError("invalid-problem", `${found}; pass { points, masses } with at least one point.`);
  }
  if ("mass" in measure || "weights" in measure)
    refuseUnknownKeys(measure, ["points", "masses"], place, "invalid-problem");
  refuseAbove(MOST_INDICES, measure.points.length, place, "points", "use fewer");
  try {
    const masses = measure.masses ?? new Float64Array(measure.points.length).fill(1);
    return massesByAxis(readRows([masses], { normalize: true }))[0];
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(error.code, error.message.replace("marginals[0]", `${place}.masses`))
      : error;
  }
}

export function readMeasures(
  measures: readonly Measure[],
  weights: BarycenterOptions["weights"],
): { problem: Problem; clouds: PointClouds } {
  if (!Array.isArray(measures) || measures.length === 0) {
    throw new InputError(
      "invalid-problem",
      `measures is ${describe(measures)}; pass an array of one or more { points, masses }.`,
    );
  }
  const marginals = Array.from(measures, (measure, axis) => readMasses(measure, `measures[${axis}]`));
  const points = measures.map((measure) => measure.points);
  const names = { cloud: (axis: number) => `measures[${axis}].points`, weights: "options.weights" };
  const clouds = readPoints(
    points,
    weights,
    marginals.map(({ length }) => length),
    names,
  );
  return { problem: { cost: { points, weights: clouds.weights }, marginals }, clouds };
}

/** The transport problem that `barycenter` solves, for `verify`, or for a pool. */
export function barycenterProblem(measures: readonly Measure[], options?: Pick<BarycenterOptions, "weights">): Problem {
  return readMeasures(measures, options?.weights).problem;
}

export function withPoints(solution: Solution, clouds: PointClouds): Barycenter {
  return {
    ...solution,
    points: entries(solution.plan).map(({ index }) => meanOfCell(clouds, index)),
    masses: solution.plan.masses.slice(),
  };
}
