// Powers of lengths leave the range of doubles long before the lengths do. Such a model is measured in another unit.

import { type Distances, distanceReader, exactOrigin, extentOf, lengthBetween } from "./distances.js";
import { lengthOfWay, SQUARED } from "./gauge.js";
import type { Model } from "./model.js";
import type { TensorReader } from "./tensor.js";
import { HUGE_COST } from "./tolerances.js";
import type { Plan } from "./types.js";

/** Costs below this leave too little room for their tolerances, and for the cheaper costs that still matter. */
const TINY_COST = 1e-150;
/** Up to this power, a factor of two in the unit keeps a cost of 1 above that. */
const MOST_HALVED_POWER = 200;

/** The points behind a cost, which grows as their lengths to the `power`. */
export interface Geometry {
  dimension: number;
  clouds: Float64Array[];
  power: number;
  /** With `{ from, to }`. */
  distances?: Distances;
}

export function geometryOf({ cost }: Model): Geometry | undefined {
  if (cost.form === "points") return { dimension: cost.dimension, clouds: cost.coordinates, power: 2 };
  if (cost.form !== "dense" || !cost.distances) return undefined;
  const { dimension, from, to, power } = cost.distances;
  return { dimension, clouds: [from, to], power, distances: cost.distances };
}

/** No two points are further apart than this. */
export function diameterOf({ dimension, clouds, distances }: Omit<Geometry, "power">): number {
  const { low, high } = extentOf(dimension, clouds);
  return lengthOfWay(distances ?? SQUARED, dimension, low, 0, high, 0);
}

// Lengths are squared on the way to any power.

export function overflows(length: number, power: number): boolean {
  return length ** Math.max(2, power) >= HUGE_COST;
}

export function vanishes(length: number, power: number): boolean {
  return length > 0 && length ** Math.max(2, power) < TINY_COST;
}

/** Whether a double holds this value, with room for potentials that prove it. */
export function isHeld(value: number): boolean {
  return Math.abs(value) > 1e-290 && Math.abs(value) < 1e290;
}

/** A unit in which `length` is about 1. A power of two is best, since coordinates divide by it without rounding. */
export function unitFor(length: number, power: number): number {
  return power > MOST_HALVED_POWER ? length : 2 ** Math.ceil(Math.log2(length));
}

/** figure·unit^power, in two steps, since the power alone may be out of range. */
export function timesPower(figure: number, unit: number, power: number): number {
  return figure === 0 || !Number.isFinite(figure) ? figure : figure * unit ** (power / 2) * unit ** (power / 2);
}

/** The longest way in a plan, and the plan's cost with that as the unit. */
export function measureWays(distances: Distances, { indices, masses }: Plan): { longest: number; cost: number } {
  const lengths = Array.from(masses, (_, k) => lengthBetween(distances, indices[2 * k], indices[2 * k + 1]));
  const longest = lengths.reduce((most, length, k) => (masses[k] > 0 ? Math.max(most, length) : most), 0);
  const spent = (length: number, k: number): number =>
    length > 0 && masses[k] > 0 ? masses[k] * (length / longest) ** distances.power : 0;
  return { longest, cost: lengths.reduce((sum, length, k) => sum + spent(length, k), 0) };
}

/** The distance between two measures whose plan has these ways, which doubles may hold though its power is beyond them. */
export function distanceOfWays({ power, root }: Distances, { longest, cost }: ReturnType<typeof measureWays>): number {
  return (longest * cost ** (1 / power)) ** (power / root);
}

/** The same model with lengths counted in `unit`. Where its costs would overflow, none is above `cap`. */
export function inUnits(model: Model, unit: number, cap: number): Model {
  const geometry = geometryOf(model) as Geometry;
  const { dimension, clouds, power, distances } = geometry;
  if (distances && (power > MOST_HALVED_POWER || overflows(diameterOf(geometry) / unit, power)))
    return { ...model, cost: { form: "dense", reader: cappedReader(distances, unit, cap), isComputed: true } };
  const origin = exactOrigin(dimension, clouds);
  const scaled = clouds.map((cloud) => cloud.map((coordinate, k) => (coordinate - origin[k % dimension]) / unit));
  if (!distances) return { ...model, cost: { ...model.cost, coordinates: scaled } as Model["cost"] };
  const own = { ...distances, radius: distances.radius / unit, from: scaled[0], to: scaled[1] };
  return { ...model, cost: { form: "dense", reader: distanceReader(own), isComputed: true, distances: own } };
}

function cappedReader(distances: Distances, unit: number, cap: number): TensorReader {
  return distanceReader(distances, (own, i, j) => Math.min(cap, (lengthBetween(own, i, j) / unit) ** own.power));
}
