import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { meanOfCell, type PointClouds, readPoints } from "../../core/model/points.js";
import type { Options, Problem, Solution } from "../../core/model/types.js";
import { entries } from "../../core/solution/plan.js";
import { type AnyMeasure, readMeasure } from "./measure.js";

export interface BarycenterOptions extends Options {
  /** One for each measure. Default 1/s each. */
  weights?: ArrayLike<number>;
}

/** `value` is Σ weight·W₂². Point k, with mass k, is the weighted mean of the points in the plan's cell k. */
export interface Barycenter extends Solution {
  points: number[][];
  masses: Float64Array;
}

const OPTIONS: Kind = {
  code: "invalid-option",
  fields: ["weights"],
  elsewhere: { "a barycenter has the power 2": ["power"] },
};

export function readMeasures(
  measures: readonly AnyMeasure[],
  options: BarycenterOptions | undefined,
): { problem: Problem; clouds: PointClouds } {
  const { weights, normalize } = options ?? {};
  if (isRecord(options)) refuseStrays(options, OPTIONS, "options", (name) => options[name] === 2);
  if (!Array.isArray(measures) || measures.length === 0) {
    throw new InputError(
      "invalid-problem",
      `measures is ${describe(measures)}; pass an array of one or more { points, masses }.`,
    );
  }
  const checked = Array.from(measures, (measure, axis) => readMeasure(measure, `measures[${axis}]`, normalize));
  const marginals = checked.map(({ masses }) => masses);
  const points = checked.map((measure) => measure.points);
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
export function barycenterProblem(
  measures: readonly AnyMeasure[],
  options?: Pick<BarycenterOptions, "weights">,
): Problem {
  return readMeasures(measures, options).problem;
}

export function withPoints(solution: Solution, clouds: PointClouds): Barycenter {
  return {
    ...solution,
    points: entries(solution.plan).map(({ index }) => meanOfCell(clouds, index)),
    masses: solution.plan.masses.slice(),
  };
}
