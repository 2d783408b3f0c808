import { describe, InputError, isArrayLike, isRecord, placeAt, toNumber, worded } from "../../core/model/errors.js";
import { type Kind, refuseStrays } from "../../core/model/fields.js";
import { readRows } from "../../core/model/read-marginals.js";
import { cellCount, MOST_INDICES, refuseAbove } from "../../core/model/sizes.js";
import { advanceIndex, readTensor } from "../../core/model/tensor.js";
import { BALANCE_TOLERANCE } from "../../core/model/tolerances.js";
import type { NestedArrays, Numbers, StridedTensor } from "../../core/model/types.js";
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

export type AnyMeasure = Measure | Samples | Grid;

export interface CheckedMeasure {
  points: Measure["points"];
  /** They add up to 1. */
  masses: Float64Array;
}

const IN_OPTIONS = { "pass it in the options": ["power"] };
const MEASURE: Kind = {
  code: "invalid-problem",
  fields: ["points", "masses"],
  elsewhere: {
    ...IN_OPTIONS,
    "give each point as an array of its coordinates": ["shape"],
    "keep to one form": ["grid"],
  },
};
const GRID: Kind = {
  code: "invalid-problem",
  fields: ["grid"],
  elsewhere: { ...IN_OPTIONS, "a grid holds its own masses": ["masses", "mass", "weights"] },
};

/** `normalize: false` would be ignored, unless the masses total 1 as they are. */
function scaled(masses: unknown, place: string, normalize: unknown): Float64Array {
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
  return { points, masses: scaled(masses, place, normalize) };
}

/** Gives each number of a flat list a point of its own. Any other list is checked with the cost. */
function readSamples(points: ArrayLike<unknown>, place: string): Measure["points"] {
  if (typeof points[0] !== "number" && typeof points[0] !== "bigint") return points as Measure["points"];
  return Array.from(points, (sample, k) => {
    if (Number.isFinite(toNumber(sample))) return [toNumber(sample)];
    throw new InputError("invalid-cost", `${place}[${k}] is ${describe(sample)}; a sample must be a finite number.`);
  });
}

export function readMeasure(measure: unknown, place: string, normalize?: unknown): CheckedMeasure {
  if (isRecord(measure) && measure.points === undefined && "grid" in measure) {
    refuseStrays(measure, GRID, place);
    return readGrid(measure.grid, `${place}.grid`, normalize);
  }
  if (!isRecord(measure) || !isArrayLike(measure.points) || measure.points.length === 0) {
    const found = isRecord(measure)
      ? `${place}.points is ${describe(measure.points)}`
      : `${place} is ${describe(measure)}`;
    throw new InputError("invalid-problem", `${found}; pass { points, masses } with at least one point, or { grid }.`);
  }
  const { points, shape } = measure;
  // A shape matters only beside flat points, and only if it says that they are not samples on a line.
  const isIdleShape = isArrayLike(points[0]) || !isArrayLike(shape) || toNumber(shape[0]) === points.length;
  refuseStrays(measure, MEASURE, place, (name) => name === "shape" && isIdleShape);
  refuseAbove(MOST_INDICES, measure.points.length, place, "points", "use fewer");
  const masses = measure.masses ?? new Float64Array(measure.points.length).fill(1);
  return {
    points: readSamples(measure.points, `${place}.points`),
    masses: scaled(masses, `${place}.masses`, measure.masses ? normalize : true),
  };
}
