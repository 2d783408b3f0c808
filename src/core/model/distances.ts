import { describe, InputError } from "./errors.js";
import { refuseUnknown } from "./fields.js";
import { readPoints } from "./points.js";
import type { TensorReader } from "./tensor.js";

/** Two clouds, point after point. A cell costs factor·|x − y|^power. */
export interface Distances {
  dimension: number;
  from: Float64Array;
  to: Float64Array;
  power: number;
  factor: number;
}

/** In more dimensions than this, boxes round the points rule out too little to be worth their cost. */
export const MOST_BOXED_DIMENSIONS = 6;

/** Differences of larger coordinates overflow. */
export const LARGEST_COORDINATE = 1e300;

export function readPower(power: unknown, name: string, code: "invalid-cost" | "invalid-option"): number {
  if (power === undefined) return 2;
  if (typeof power === "number" && power >= 1 && power < Infinity) return power;
  throw new InputError(code, `${name} is ${describe(power)}; pass a finite number that is 1 or more.`);
}

export function readDistances(cost: Record<string, unknown>, shape: readonly number[]): Distances {
  refuseUnknown(cost, ["from", "to", "power"], "cost", "invalid-cost");
  if (shape.length !== 2)
    throw new InputError(
      "shape-mismatch",
      `a cost of { from, to } has two axes but there are ${shape.length} marginals; pass two.`,
    );
  const names = { cloud: (axis: number) => ["cost.from", "cost.to"][axis], weights: "", largest: LARGEST_COORDINATE };
  const {
    dimension,
    coordinates: [from, to],
  } = readPoints([cost.from, cost.to], undefined, shape, names);
  return { dimension, from, to, power: readPower(cost.power, "cost.power", "invalid-cost"), factor: 1 };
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
  const { low, high } = extentOf(dimension, clouds);
  return low.map((least, d) => (high[d] - least <= Math.min(Math.abs(least), Math.abs(high[d])) ? least : 0));
}

export function costBetween({ dimension, from, to, power, factor }: Distances, i: number, j: number): number {
  let square = 0;
  for (let d = 0; d < dimension; d++) {
    const way = from[i * dimension + d] - to[j * dimension + d];
    square += way * way;
  }
  return factor * (power === 2 ? square : power === 1 ? Math.sqrt(square) : Math.sqrt(square) ** power);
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
