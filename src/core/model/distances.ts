import { InputError } from "./errors.js";
import { refuseUnknown } from "./fields.js";
import { arcOver, type Gauge, lengthOfWay, placedDimension, placedPoints, readGauge } from "./gauge.js";
import { type Cloud, readClouds } from "./points.js";
import type { TensorReader } from "./tensor.js";

/** Two clouds, point after point, placed for their gauge. A cell costs factor·length^power. */
export interface Distances extends Gauge {
  dimension: number;
  from: Float64Array;
  to: Float64Array;
  factor: number;
}

/** In more dimensions than this, boxes round the points rule out too little to be worth their cost. */
const MOST_BOXED_DIMENSIONS = 6;

/** Differences of larger coordinates overflow. */
export const LARGEST_COORDINATE = 1e300;

/** Whether a search of boxes can find the cheapest cells. */
export function isBoxed({ norm, dimension }: Distances): boolean {
  return dimension === 1 || (norm === 2 && dimension <= MOST_BOXED_DIMENSIONS);
}

export function distancesOf(gauge: Gauge, clouds: Cloud[]): Distances {
  const [from, to] = clouds.map(({ coordinates, dimension, name }) =>
    placedPoints(gauge, coordinates, dimension, name),
  );
  const dimension = placedDimension(gauge, clouds[0].dimension);
  // On a line all norms are one.
  return { ...gauge, norm: dimension === 1 ? 2 : gauge.norm, dimension, from, to, factor: 1 };
}

export function readDistances(cost: Record<string, unknown>, shape: readonly number[]): Distances {
  refuseUnknown(cost, ["from", "to", "power", "metric"], "cost", "invalid-cost");
  if (shape.length !== 2)
    throw new InputError(
      "shape-mismatch",
      `a cost of { from, to } has two axes but there are ${shape.length} marginals; pass two.`,
    );
  const clouds = readClouds([cost.from, cost.to], shape, (axis) => ["cost.from", "cost.to"][axis], LARGEST_COORDINATE);
  return distancesOf(readGauge(cost, "cost"), clouds);
}

/** The lowest and the highest value of each coordinate. */
export function extentOf(dimension: number, clouds: Float64Array[]): { low: Float64Array; high: Float64Array } {
  const [low, high] = [clouds[0].slice(0, dimension), clouds[0].slice(0, dimension)];
  for (const points of clouds) {
    for (let at = 0; at < points.length; at += dimension) {
      for (let d = 0; d < dimension; d++) {
        if (points[at + d] < low[d]) low[d] = points[at + d];
        if (points[at + d] > high[d]) high[d] = points[at + d];
      }
    }
  }
  return { low, high };
}

/** A corner near clouds that lie far from 0. Numbers within a factor of two subtract without rounding. */
export function exactOrigin(dimension: number, clouds: Float64Array[]): Float64Array {
  return new Float64Array(dimension).map((_, d) => {
    let [low, high] = [Infinity, -Infinity];
    for (const points of clouds) {
      for (let at = d; at < points.length; at += dimension) {
        low = Math.min(low, points[at]);
        high = Math.max(high, points[at]);
        if (high - low > Math.min(Math.abs(low), Math.abs(high))) return 0;
      }
    }
    return low;
  });
}

export function lengthBetween(distances: Distances, i: number, j: number): number {
  const { dimension, from, to } = distances;
  return lengthOfWay(distances, dimension, from, i * dimension, to, j * dimension);
}

export function costBetween(distances: Distances, i: number, j: number): number {
  const { dimension, from, to, power, factor, norm, radius } = distances;
  let square = 0;
  for (let d = 0; d < dimension && norm === 2; d++) {
    const way = from[i * dimension + d] - to[j * dimension + d];
    square += way * way;
  }
  if (power === 2 && norm === 2 && radius === 0) return factor * square;
  const length = norm === 2 ? arcOver(Math.sqrt(square), radius) : lengthBetween(distances, i, j);
  return factor * (power === 1 ? length : length ** power);
}

/** The cost as a matrix, for the methods that make no use of geometry. */
export function distanceReader(distances: Distances, costOf = costBetween): TensorReader {
  const columns = distances.to.length / distances.dimension;
  return {
    at: (cell) => costOf(distances, Math.floor(cell / columns), cell % columns),
    place: (cell) => `the cost from point ${Math.floor(cell / columns)} to point ${cell % columns}`,
    read(start, count, target, at) {
      for (let k = 0, i = Math.floor(start / columns), j = start % columns; k < count; k++) {
        target[at + k] = costOf(distances, i, j);
        if (++j < columns) continue;
        j = 0;
        i++;
      }
    },
  };
}
