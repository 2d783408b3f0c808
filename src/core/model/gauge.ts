// Every metric is a norm, or an arc over the Euclidean one, between points that are placed to suit it.

import { describe, InputError } from "./errors.js";
import type { Metric } from "./types.js";

/** The Earth's mean radius, in kilometres. */
export const EARTH_RADIUS = 6371;
export const RADIANS = Math.PI / 180;

export const METRICS: readonly Metric[] = ["euclidean", "cityblock", "chebyshev", "cosine", "haversine"];

/** How two placed points make a cost. */
export interface Gauge {
  metric: Metric;
  /** 1, 2 or Infinity. */
  norm: number;
  /** Above 0, a length is the arc over the norm's, on a sphere of this radius. */
  radius: number;
  /** A cost is a length to this power, and the caller's distance to the power `root`. */
  power: number;
  root: number;
}

export const SQUARED: Gauge = { metric: "euclidean", norm: 2, radius: 0, power: 2, root: 2 };

/** Whether a stray field is a `metric` that would change nothing, or a word of the caller's own. */
export function isIdleMetric({ metric }: Record<string, unknown>, name: string): boolean {
  return name === "metric" && METRICS.indexOf(metric as Metric) <= 0;
}

/** Reads the `metric` and the `power` of the object at `place`. */
export function readGauge(given: { metric?: unknown; power?: unknown }, place: "cost" | "options"): Gauge {
  const { metric = "euclidean", power = 2 } = given as { metric?: Metric; power?: unknown };
  const code = place === "cost" ? "invalid-cost" : "invalid-option";
  if (!(typeof power === "number" && power >= 1 && power < Infinity))
    throw new InputError(code, `${place}.power is ${describe(power)}; pass a finite number that is 1 or more.`);
  if (!METRICS.includes(metric))
    throw new InputError(code, `${place}.metric is ${describe(metric)}; pass one of ${METRICS.join(", ")}.`);
  return {
    metric,
    norm: metric === "cityblock" ? 1 : metric === "chebyshev" ? Infinity : 2,
    radius: metric === "haversine" ? EARTH_RADIUS : 0,
    power: metric === "cosine" ? 2 * power : power,
    root: power,
  };
}

/** The Euclidean length of points[start…], without squares that overflow or vanish. */
export function sizeOfPoint(points: Float64Array, start: number, dimension: number): number {
  let [largest, square] = [0, 0];
  for (let k = start; k < start + dimension; k++) largest = Math.max(largest, Math.abs(points[k]));
  for (let k = start; k < start + dimension && largest > 0; k++) square += (points[k] / largest) ** 2;
  return largest * Math.sqrt(square);
}

/** At a length of √½, the squared distance of two vectors is 1 less their cosine. */
function asDirections(points: Float64Array, dimension: number, name: string): Float64Array {
  const placed = new Float64Array(points.length);
  for (let start = 0; start < points.length; start += dimension) {
    const size = sizeOfPoint(points, start, dimension);
    if (size === 0)
      throw new InputError(
        "invalid-cost",
        `${name}[${start / dimension}] is all zeros, and so has no cosine with any vector; leave it out.`,
      );
    for (let k = start; k < start + dimension; k++) placed[k] = Math.SQRT1_2 * (points[k] / size);
  }
  return placed;
}

function onGlobe(points: Float64Array, dimension: number, name: string): Float64Array {
  if (dimension !== 2)
    throw new InputError(
      "shape-mismatch",
      `${name} has points of ${dimension} coordinates; under haversine, give each as [latitude, longitude].`,
    );
  const placed = new Float64Array(1.5 * points.length);
  for (let k = 0; 2 * k < points.length; k++) {
    if (Math.abs(points[2 * k]) > 90)
      throw new InputError(
        "invalid-cost",
        `${name}[${k}][0] is ${points[2 * k]}; a latitude lies within ±90, and comes before the longitude.`,
      );
    // One place has one position, whichever way its longitude is counted.
    const longitude = points[2 * k + 1] % 360;
    const east = RADIANS * (longitude > 180 ? longitude - 360 : longitude <= -180 ? longitude + 360 : longitude);
    const fromAxis = EARTH_RADIUS * Math.sin(RADIANS * (90 - Math.abs(points[2 * k])));
    placed[3 * k] = fromAxis * Math.cos(east);
    placed[3 * k + 1] = fromAxis * Math.sin(east);
    placed[3 * k + 2] = EARTH_RADIUS * Math.sin(RADIANS * points[2 * k]);
  }
  return placed;
}

/** The caller's points where the gauge measures them. */
export function placedPoints({ metric }: Gauge, points: Float64Array, dimension: number, name: string): Float64Array {
  if (metric === "cosine") return asDirections(points, dimension, name);
  return metric === "haversine" ? onGlobe(points, dimension, name) : points;
}

export function placedDimension({ metric }: Gauge, dimension: number): number {
  return metric === "haversine" ? 3 : dimension;
}

export function arcOver(chord: number, radius: number): number {
  return radius > 0 ? 2 * radius * Math.asin(Math.min(1, chord / (2 * radius))) : chord;
}

/** The length of the way from a[i…] to b[j…], whatever the size of its squares. */
export function lengthOfWay(
  gauge: Gauge,
  dimension: number,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
): number {
  let [largest, sum, square] = [0, 0, 0];
  for (let d = 0; d < dimension; d++) {
    const way = Math.abs(a[i + d] - b[j + d]);
    if (way > largest) largest = way;
    sum += way;
    square += way * way;
  }
  if (gauge.norm !== 2 || largest === 0) return gauge.norm === 1 ? sum : largest;
  if (square > 1e-200 && square < 1e200) return arcOver(Math.sqrt(square), gauge.radius);
  square = 0;
  for (let d = 0; d < dimension; d++) square += ((a[i + d] - b[j + d]) / largest) ** 2;
  return arcOver(largest * Math.sqrt(square), gauge.radius);
}
