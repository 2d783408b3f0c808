import { describe, InputError, isArrayLike, toNumber } from "./errors.js";
import { MOST_STORED_CELLS, refuseAbove } from "./sizes.js";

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

/** How the caller would write the parts, for messages, and the largest coordinate if that is not the usual one. */
export interface PointNames {
  cloud(axis: number): string;
  weights: string;
  largest?: number;
}

const COST_NAMES: PointNames = { cloud: (axis) => `cost.points[${axis}]`, weights: "cost.weights" };
// Squares of larger coordinates overflow.
const LARGEST_COORDINATE = 1e100;

export function readPoints(
  clouds: unknown,
  weights: unknown,
  shape: readonly number[],
  names = COST_NAMES,
): PointClouds {
  if (!isArrayLike(clouds) || clouds.length !== shape.length) {
    throw new InputError(
      "shape-mismatch",
      `cost.points is ${describe(clouds)}; pass ${shape.length} arrays of points, one for each axis.`,
    );
  }
  let dimension = 0;
  const coordinates = shape.map((length, axis) => {
    const cloud = clouds[axis];
    if (!isArrayLike(cloud) || cloud.length !== length) {
      throw new InputError(
        "shape-mismatch",
        `${names.cloud(axis)} is ${describe(cloud)} but there are ${length} masses; give one point for each.`,
      );
    }
    if (axis === 0 && isArrayLike(cloud[0])) dimension = cloud[0].length;
    return readCloud(cloud, dimension, names.cloud(axis), names.largest ?? LARGEST_COORDINATE);
  });
  const checked = readWeights(weights, shape.length, names.weights);
  return { form: "points", dimension, coordinates, weights: checked, totalWeight: checked.reduce((a, b) => a + b, 0) };
}

function readCloud(cloud: ArrayLike<unknown>, dimension: number, name: string, largest: number): Float64Array {
  refuseAbove(MOST_STORED_CELLS, cloud.length * dimension, name, "coordinates", "use fewer points or dimensions");
  const coordinates = new Float64Array(cloud.length * dimension);
  for (let i = 0; i < cloud.length; i++) {
    const point = cloud[i];
    if (!isArrayLike(point) || point.length !== dimension || dimension === 0) {
      throw new InputError(
        "shape-mismatch",
        `${name}[${i}] is ${describe(point)}; give every point as an array of ${dimension || "one or more"} coordinates.`,
      );
    }
    for (let d = 0; d < dimension; d++) {
      coordinates[i * dimension + d] = toNumber(point[d]);
      if (Math.abs(coordinates[i * dimension + d]) <= largest) continue;
      throw new InputError(
        "invalid-cost",
        `${name}[${i}][${d}] is ${describe(point[d])}; a coordinate must be a number within ±${largest}.`,
      );
    }
  }
  return coordinates;
}

function readWeights(weights: unknown, axes: number, name: string): number[] {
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
