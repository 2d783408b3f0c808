import { type Distances, distancesOf, LARGEST_COORDINATE } from "../../core/model/distances.js";
import { isRecord } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { readGauge } from "../../core/model/gauge.js";
import type { Cloud } from "../../core/model/points.js";
import type { DistanceCost, Metric, MetricCost, Options, Problem, Solution } from "../../core/model/types.js";
import { distanceOfWays, isHeld, measureWays } from "../../core/model/units.js";
import {
  type AnyMeasure,
  type CheckedMeasure,
  cloudsOf,
  type Grid,
  type Measure,
  readMeasure,
  type Samples,
} from "./measure.js";

export interface WassersteinOptions extends Options {
  /** 1 or more. Default 2. */
  power?: number;
  /** Default "euclidean". */
  metric?: Metric;
}

export type GaugeOptions = Pick<WassersteinOptions, "power" | "metric">;

/**
 * `value` is Σ mass·|x − y|^power, and `distance` is its root. When `value` is beyond 1e±290, where it may round to 0 or
 * Infinity, `distance` is still right, and the potentials are given as shares of the value.
 */
export interface Wasserstein extends Solution {
  distance: number;
}

export const GAUGE_NAMES = ["power", "metric"];

const OPTIONS: Kind = {
  code: "invalid-option",
  fields: GAUGE_NAMES,
  elsewhere: { "give the measures masses": ["weights"] },
};

/** Two checked measures, with their points as given and as their metric places them. */
export interface Pair {
  measures: CheckedMeasure[];
  clouds: Cloud[];
  distances: Distances;
}

export function readPair(a: unknown, b: unknown, options: GaugeOptions | undefined): Pair {
  if (isRecord(options)) refuseStrays(options, OPTIONS, "options");
  const { normalize } = (options ?? {}) as Options;
  const gauge = readGauge(options ?? {}, "options");
  const measures = [readMeasure(a, "a", normalize), readMeasure(b, "b", normalize)];
  const clouds = cloudsOf(measures, LARGEST_COORDINATE);
  return { measures, clouds, distances: distancesOf(gauge, clouds) };
}

/** The transport problem that `wasserstein` solves, for `verify`, or for a pool. */
export function wassersteinProblem(
  a: Measure | Samples | Grid,
  b: Measure | Samples | Grid,
  options?: GaugeOptions,
): Problem & { cost: Required<DistanceCost> };
export function wassersteinProblem(
  a: AnyMeasure,
  b: AnyMeasure,
  options?: GaugeOptions,
): Problem & { cost: MetricCost };
export function wassersteinProblem(a: AnyMeasure, b: AnyMeasure, options?: GaugeOptions): Problem {
  const { measures, distances } = readPair(a, b, options);
  const [from, to] = measures.map(({ points }) => points);
  const { root: power, metric } = distances;
  return {
    cost: { from, to, power, ...(metric !== "euclidean" && { metric }) },
    marginals: measures.map(({ masses }) => masses),
  };
}

/** The root of a solution's value, taken from its plan when the value is out of range. */
export function distanceOf({ value, plan }: Solution, distances: Distances): number {
  if (isHeld(value) || Number.isNaN(value)) return value ** (1 / distances.root);
  return distanceOfWays(distances, measureWays(distances, plan));
}
