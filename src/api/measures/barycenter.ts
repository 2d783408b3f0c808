import { distanceReader, distancesOf } from "../../core/model/distances.js";
import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { readGauge, SQUARED } from "../../core/model/gauge.js";
import { type Cloud, meanOfCell, readWeights, weighedClouds } from "../../core/model/points.js";
import { MOST_STORED_CELLS, refuseAbove } from "../../core/model/sizes.js";
import type { Numbers, Options, Plan, Points, Problem, Solution } from "../../core/model/types.js";
import { entries, marginalsOf } from "../../core/solution/plan.js";
import { type AnyMeasure, cloudsOf, readMeasure, readPlainPoints } from "./measure.js";
import { GAUGE_NAMES, type GaugeOptions } from "./wasserstein.js";

export interface BarycenterOptions extends Options, GaugeOptions {
  /** One for each measure. Default 1/s each. */
  weights?: ArrayLike<number>;
  /** The points that the barycenter may lie on. With them, `power` and `metric` may be any. */
  support?: Points | Numbers;
}

/**
 * `value` is Σ weight·W₂². Point k, with mass k, is the weighted mean of the points in the plan's cell k. With a `support`,
 * the points are those, and the plan has one more axis for them, the last.
 */
export interface Barycenter extends Solution {
  points: number[][];
  masses: Float64Array;
}

type OwnOptions = Pick<BarycenterOptions, "weights" | "support" | "power" | "metric">;

export const BARYCENTER_NAMES = ["weights", "support"];

const FREE: Kind = {
  code: "invalid-option",
  fields: BARYCENTER_NAMES,
  elsewhere: {
    "without a support, a barycenter has the power 2": ["power"],
    "without a support, a barycenter is Euclidean": ["metric"],
  },
};
const SUPPORTED: Kind = { code: "invalid-option", fields: [...BARYCENTER_NAMES, ...GAUGE_NAMES], elsewhere: {} };

interface Posed {
  problem: Problem;
  barycenterOf(plan: Plan): Pick<Barycenter, "points" | "masses">;
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  return a.length === b.length && a.every((own, k) => own === b[k]);
}

/** A star of pairs round the support. Measures of one weight on the same points, as images are, share their matrix. */
function onSupport(
  clouds: Cloud[],
  support: Cloud,
  masses: Float64Array[],
  weights: number[],
  options: OwnOptions,
): Posed {
  const gauge = readGauge(options, "options");
  const { coordinates, dimension } = support;
  const size = coordinates.length / dimension;
  const pairCount = masses.reduce((count, { length }) => count + length * size, 0);
  const remedy = "give it fewer points, or the measures only those that have mass";
  refuseAbove(MOST_STORED_CELLS, pairCount, "options.support", "pairs with the measures' points", remedy);
  const pairs: { axes: number[]; cost: Float64Array }[] = [];
  for (const [axis, cloud] of clouds.entries()) {
    const twin = pairs.find((_, k) => weights[k] === weights[axis] && isSame(clouds[k].coordinates, cloud.coordinates));
    const cost = twin?.cost ?? new Float64Array(masses[axis].length * size);
    if (!twin)
      distanceReader({ ...distancesOf(gauge, [cloud, support]), factor: weights[axis] }).read(0, cost.length, cost, 0);
    if (!twin && !cost.every(Number.isFinite))
      throw new InputError(
        "invalid-cost",
        `distances to the power ${gauge.root} overflow; use another unit of length or a lower power.`,
      );
    pairs.push({ axes: [axis, clouds.length], cost });
  }
  return {
    problem: { cost: { pairs }, marginals: [...masses, { size }] },
    barycenterOf: (plan) => ({
      points: Array.from({ length: size }, (_, k) =>
        Array.from(coordinates.subarray(k * dimension, (k + 1) * dimension)),
      ),
      masses: marginalsOf(plan)[clouds.length],
    }),
  };
}

export function poseBarycenter(measures: readonly AnyMeasure[], options: BarycenterOptions | undefined): Posed {
  const { weights: given, normalize, support } = options ?? {};
  const isUsual = (name: string): boolean => options?.[name as "power"] === SQUARED[name as "power"];
  if (isRecord(options)) refuseStrays(options, support === undefined ? FREE : SUPPORTED, "options", isUsual);
  if (!Array.isArray(measures) || measures.length === 0) {
    throw new InputError(
      "invalid-problem",
      `measures is ${describe(measures)}; pass an array of one or more { points, masses }.`,
    );
  }
  const checked = Array.from(measures, (measure, axis) => readMeasure(measure, `measures[${axis}]`, normalize));
  const marginals = checked.map(({ masses }) => masses);
  const clouds = cloudsOf(support === undefined ? checked : [...checked, readPlainPoints(support, "options.support")]);
  const weights = readWeights(given, checked.length, "options.weights");
  if (options && support !== undefined) return onSupport(clouds, clouds.pop() as Cloud, marginals, weights, options);
  const weighed = weighedClouds(clouds, weights);
  return {
    problem: { cost: { points: checked.map(({ points }) => points), weights }, marginals },
    barycenterOf: (plan) => ({
      points: entries(plan).map(({ index }) => meanOfCell(weighed, index)),
      masses: plan.masses.slice(),
    }),
  };
}

/** The transport problem that `barycenter` solves, for `verify`, or for a pool. */
export function barycenterProblem(measures: readonly AnyMeasure[], options?: OwnOptions): Problem {
  return poseBarycenter(measures, options).problem;
}
