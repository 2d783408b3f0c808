import { describe, InputError, isArrayLike, isRecord, toNumber } from "./errors.js";
import { MOST_STORED_CELLS, refuseAbove } from "./sizes.js";
import { readTensor } from "./tensor.js";

/** A barycenter is found by a search over places in up to so many dimensions. */
export const MOST_LOCATED_DIMENSIONS = 3;

/** A cell costs the weighted sum of squared distances from its points to their weighted mean. */
export interface PointClouds {
  form: "points";
  dimension: number;
  /** By axis: the coordinates of its points, point after point. */
  coordinates: Float64Array[];
  weights: number[];
  totalWeight: number;
}

/** Checked points, one after the other. */
export interface Cloud {
  coordinates: Float64Array;
  dimension: number;
  /** As the caller would write it. */
  name: string;
}

// Squares of larger coordinates overflow.
const LARGEST_SQUARED = 1e100;

export function readPoints(clouds: unknown, weights: unknown, shape: readonly number[]): PointClouds {
  if (!isArrayLike(clouds) || clouds.length !== shape.length) {
    throw new InputError(
      "shape-mismatch",
      `cost.points is ${describe(clouds)}; pass ${shape.length} arrays of points, one for each axis.`,
    );
  }
  const checked = readClouds(clouds, shape, (axis) => `cost.points[${axis}]`);
  return weighedClouds(checked, readWeights(weights, shape.length, "cost.weights"));
}

export function weighedClouds(clouds: Cloud[], weights: number[]): PointClouds {
  const coordinates = clouds.map((cloud) => cloud.coordinates);
  const totalWeight = weights.reduce((a, b) => a + b, 0);
  return { form: "points", dimension: clouds[0].dimension, coordinates, weights, totalWeight };
}

/** How many points an array or a view holds, or NaN if it is neither. */
export function countPoints(cloud: unknown): number {
  if (isArrayLike(cloud)) return cloud.length;
  const count = isRecord(cloud) && "data" in cloud && isArrayLike(cloud.shape) ? toNumber(cloud.shape[0]) : Number.NaN;
  return Number.isInteger(count) && count >= 0 ? count : Number.NaN;
}

/** Reads clouds of one dimension, with so many points each. */
export function readClouds(
  clouds: ArrayLike<unknown>,
  counts: readonly number[],
  nameOf: (place: number) => string,
  largest = LARGEST_SQUARED,
): Cloud[] {
  let dimension = 0;
  return counts.map((count, place) => {
    const [cloud, name] = [clouds[place], nameOf(place)];
    if (countPoints(cloud) !== count) {
      const found = isRecord(cloud) && countPoints(cloud) >= 0 ? `a view of ${countPoints(cloud)}` : describe(cloud);
      throw new InputError(
        "shape-mismatch",
        `${name} is ${found} but there are ${count} masses; give one point for each.`,
      );
    }
    const first = (cloud as ArrayLike<unknown>)[0];
    dimension ||= isRecord(cloud) ? dimensionOfView(cloud, name) : isArrayLike(first) ? first.length : 0;
    refuseAbove(MOST_STORED_CELLS, count * dimension, name, "coordinates", "use fewer points or dimensions");
    const coordinates = new Float64Array(count * dimension);
    if (isRecord(cloud)) readView(cloud, coordinates, dimension, name, largest);
    else readArrays(cloud as ArrayLike<unknown>, coordinates, dimension, name, largest);
    return { coordinates, dimension, name };
  });
}

/** A view of one axis holds samples on a line. */
function dimensionOfView(view: Record<string, unknown>, name: string): number {
  const shape = Array.from(view.shape as ArrayLike<unknown>, toNumber);
  const [, dimension = 1] = shape;
  if (shape.length <= 2 && Number.isInteger(dimension) && dimension > 0) return dimension;
  throw new InputError("shape-mismatch", `${name}.shape is ${shape.join("×")}; pass [points, coordinates of each].`);
}

function outOfRange(place: string, value: unknown, largest: number): InputError {
  return new InputError(
    "invalid-cost",
    `${place} is ${describe(value)}; a coordinate must be a number within ±${largest}.`,
  );
}

function readView(
  view: Record<string, unknown>,
  into: Float64Array,
  dimension: number,
  name: string,
  largest: number,
): void {
  if (dimensionOfView(view, name) !== dimension)
    throw new InputError(
      "shape-mismatch",
      `${name} has points of ${dimensionOfView(view, name)} coordinates; give every point ${dimension}, as the others have.`,
    );
  const reader = readTensor(view, Array.from(view.shape as ArrayLike<unknown>, toNumber), name, "invalid-cost");
  reader.read(0, into.length, into, 0);
  for (let k = 0; k < into.length; k++)
    if (!(Math.abs(into[k]) <= largest)) throw outOfRange(reader.place(k), reader.at(k), largest);
}

function readArrays(
  cloud: ArrayLike<unknown>,
  into: Float64Array,
  dimension: number,
  name: string,
  largest: number,
): void {
  for (let i = 0; i < cloud.length; i++) {
    const point = cloud[i];
    if (!isArrayLike(point) || point.length !== dimension || dimension === 0) {
      throw new InputError(
        "shape-mismatch",
        `${name}[${i}] is ${describe(point)}; give every point as an array of ${dimension || "one or more"} coordinates.`,
      );
    }
    for (let d = 0; d < dimension; d++) {
      into[i * dimension + d] = toNumber(point[d]);
      if (!(Math.abs(into[i * dimension + d]) <= largest)) throw outOfRange(`${name}[${i}][${d}]`, point[d], largest);
    }
  }
}

export function readWeights(weights: unknown, axes: number, name: string): number[] {
  if (weights === undefined) return new Array<number>(axes).fill(1 / axes);
  if (!isArrayLike(weights) || weights.length !== axes) {
    throw new InputError(
      "shape-mismatch",
      `${name} is ${describe(weights)}; pass ${axes} weights, one for each measure.`,
    );
  }
  const checked = Array.from(weights, toNumber);
  const bad = checked.findIndex((weight) => !(weight >= 0 && weight < Infinity));
  if (bad >= 0)
    throw new InputError(
      "invalid-cost",
      `${name}[${bad}] is ${describe(weights[bad])}; a weight must be a finite number that is 0 or more.`,
    );
  if (checked.every((weight) => weight === 0))
    throw new InputError("invalid-cost", `${name} are all 0; give at least one measure some weight.`);
  return checked;
}

/** The weighted mean of a cell's points. It is measured from the heaviest, so points that coincide give it exactly. */
export function meanOfCell(
  { dimension, coordinates, weights, totalWeight }: PointClouds,
  index: ArrayLike<number>,
): number[] {
  let heaviest = 0;
  for (let axis = 1; axis < weights.length; axis++) if (weights[axis] > weights[heaviest]) heaviest = axis;
  const mean: number[] = [];
  for (let d = 0; d < dimension; d++) {
    const origin = coordinates[heaviest][index[heaviest] * dimension + d];
    let pull = 0;
    for (let axis = 0; axis < weights.length; axis++)
      pull += weights[axis] * (coordinates[axis][index[axis] * dimension + d] - origin);
    mean.push(origin + pull / totalWeight);
  }
  return mean;
}
