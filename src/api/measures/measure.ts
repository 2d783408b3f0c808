import { describe, InputError, isArrayLike, isRecord, placeAt, toNumber, worded } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { isIdleMetric } from "../../core/model/gauge.js";
import { type Cloud, countPoints, readClouds } from "../../core/model/points.js";
import { readRows } from "../../core/model/read-marginals.js";
import { cellCount, MOST_INDICES, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex, readTensor } from "../../core/model/tensor.js";
import { BALANCE_TOLERANCE } from "../../core/model/tolerances.js";
import type { NestedArrays, Numbers, Points, StridedTensor } from "../../core/model/types.js";
import { massesByAxis } from "../../core/solution/constructions.js";

export interface Measure {
  points: readonly ArrayLike<number>[];
  /** Scaled to total 1. Default: all equal. */
  masses?: Numbers;
}

/** Samples on a line. */
export interface Samples extends Omit<Measure, "points"> {
  points: Numbers;
}

/** Masses on pixels one unit apart, in any number of dimensions. Pixels are numbered row-major, empty ones included. */
export interface Grid {
  grid: NestedArrays | StridedTensor;
}

/** Points as one view of the shape [points, coordinates of each]. */
export interface StridedMeasure extends Omit<Measure, "points"> {
  points: StridedTensor;
}

export type AnyMeasure = Measure | Samples | StridedMeasure | Grid;

/** Points whose coordinates are still to be checked. */
export interface NamedPoints {
  points: Points;
  name: string;
}

export interface CheckedMeasure extends NamedPoints {
  /** They add up to 1. */
  masses: Float64Array;
  givenMasses: unknown;
}

const IN_OPTIONS = { "pass it in the options": ["power", "metric"] };
const MEASURE: Kind = {
  code: "invalid-problem",
  fields: ["points", "masses"],
  elsewhere: {
    ...IN_OPTIONS,
    "give each point as an array of its coordinates, or points as { data, shape }": ["shape"],
    "keep to one form": ["grid"],
  },
};
const GRID: Kind = {
  code: "invalid-problem",
  fields: ["grid"],
  elsewhere: { ...IN_OPTIONS, "a grid holds its own masses": ["masses", "mass", "weights"] },
};

/** `normalize: false` would be ignored, unless the masses total 1 as they are. */
export function scaled(masses: unknown, place: string, normalize: unknown): Float64Array {
  try {
    const total = normalize === false ? readRows([masses]).leastMass : 1;
    if (Math.abs(total - 1) > BALANCE_TOLERANCE)
      throw new InputError(
        "invalid-option",
        `options.normalize is false, but ${place} totals ${total} and every measure is scaled to 1; to move the masses as they are, pass solve a cost of points.`,
      );
    return massesByAxis(readRows([masses], { normalize: true }))[0];
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(
          error.code,
          worded(error.parts, ({ path }) => placeAt(place, ...path.slice(2)).text),
        )
      : error;
  }
}

function shapeOf(grid: unknown): number[] {
  if (isRecord(grid)) return isArrayLike(grid.shape) ? Array.from(grid.shape, Number) : [];
  const shape: number[] = [];
  for (let level = grid; isArrayLike(level) && shape.length <= 32; level = level[0]) shape.push(level.length);
  return shape;
}

function readGrid(grid: unknown, place: string, normalize: unknown): CheckedMeasure {
  const shape = shapeOf(grid);
  if (shape.length === 0 || !shape.every((length) => Number.isInteger(length) && length > 0))
    throw new InputError(
      "invalid-problem",
      `${place} is ${describe(grid)}; pass rows of masses, or { data, shape }, with at least one pixel.`,
    );
  const count = cellCount(shape);
  refuseAbove(MOST_INDICES, count, place, "pixels", "use a coarser grid");
  const reader = readTensor(grid, shape, place, "invalid-marginal");
  const masses = new Float64Array(count);
  reader.read(0, count, masses, 0);
  const bad = masses.findIndex((mass) => !(mass >= 0 && mass < Infinity));
  if (bad >= 0)
    throw new InputError(
      "invalid-marginal",
      `${reader.place(bad)} is ${describe(reader.at(bad))}; a mass must be a finite number that is 0 or more.`,
    );
  const points: number[][] = [];
  for (const index = shape.map(() => 0); points.length < count; advanceIndex(index, shape)) points.push(index.slice());
  return { points, name: `the pixels of ${place}`, masses: scaled(masses, place, normalize), givenMasses: masses };
}

/** Gives each number of a flat list a point of its own. Any other list is checked with the cost. */
function readSamples(points: ArrayLike<unknown>, place: string): Measure["points"] {
  if (typeof points[0] !== "number" && typeof points[0] !== "bigint") return points as Measure["points"];
  return Array.from(points, (sample, k) => {
    if (Number.isFinite(toNumber(sample))) return [toNumber(sample)];
    throw new InputError("invalid-cost", `${place}[${k}] is ${describe(sample)}; a sample must be a finite number.`);
  });
}

export function readPlainPoints(points: unknown, name: string): NamedPoints {
  const count = countPoints(points);
  if (!(count > 0))
    throw new InputError(
      "invalid-problem",
      `${name} is ${describe(points)}; pass an array of one or more points, or { data, shape }.`,
    );
  refuseAbove(MOST_INDICES, count, name, "points", "use fewer");
  return { points: isArrayLike(points) ? readSamples(points, name) : (points as StridedTensor), name };
}

export function cloudsOf(all: NamedPoints[], largest?: number): Cloud[] {
  const points = all.map((own) => own.points);
  return readClouds(points, points.map(countPoints), (k) => all[k].name, largest);
}

export function readMeasure(measure: unknown, place: string, normalize?: unknown): CheckedMeasure {
  if (isRecord(measure) && measure.points === undefined && "grid" in measure) {
    refuseStrays(measure, GRID, place, (name) => isIdleMetric(measure, name));
    return readGrid(measure.grid, `${place}.grid`, normalize);
  }
  const count = isRecord(measure) ? countPoints(measure.points) : 0;
  if (!isRecord(measure) || !(count > 0)) {
    const found = isRecord(measure)
      ? `${place}.points is ${describe(measure.points)}`
      : `${place} is ${describe(measure)}`;
    throw new InputError("invalid-problem", `${found}; pass { points, masses } with at least one point, or { grid }.`);
  }
  const { points, shape } = measure;
  // A shape matters only beside flat points, and only if it says that they are not samples on a line.
  const isIdleShape =
    !isArrayLike(points) || isArrayLike(points[0]) || !isArrayLike(shape) || toNumber(shape[0]) === count;
  refuseStrays(measure, MEASURE, place, (name) => (name === "shape" && isIdleShape) || isIdleMetric(measure, name));
  refuseAbove(MOST_INDICES, count, place, "points", "use fewer");
  const own = readPlainPoints(points, `${place}.points`);
  const givenMasses = measure.masses ?? new Float64Array(count).fill(1);
  const masses = scaled(givenMasses, `${place}.masses`, measure.masses ? normalize : true);
  if (masses.length !== count)
    throw new InputError(
      "shape-mismatch",
      `${own.name} is ${isArrayLike(points) ? "an array" : "a view"} of ${count} but there are ${masses.length} masses; give one point for each.`,
    );
  return { ...own, masses, givenMasses };
}
