import { meanOfCell, type PointClouds } from "../model/points.js";

/** By then a box is narrower than rounding in each of three dimensions. */
const DEEPEST = 170;

/**
 * Finds the cheapest cell of a barycenter's cost if it is below the ceiling, by halving boxes that hold the cell's mean.
 * About a box's centre the cost at y is a positive square plus a concave function, which is least at a corner.
 */
export function searchBoxes(
  clouds: PointClouds,
  prices: Float64Array[],
  costWeight: number,
  firstCeiling: number,
  visit: (reduced: number) => number,
): void {
  const { dimension, coordinates } = clouds;
  const weights = clouds.weights.map((weight) => costWeight * weight);
  const dimensions = Array.from({ length: dimension }, (_, d) => d);
  const totalWeight = costWeight * clouds.totalWeight;
  const cornerCount = 2 ** dimension;
  // By index of an axis: its term at each corner of the present box.
  const atCorners = new Float64Array(cornerCount * Math.max(...prices.map(({ length }) => length)));
  const lowest = new Float64Array(cornerCount);
  let ceiling = firstCeiling;

  /** Adds an axis's least terms to the corners' sums. Returns the indices that may be nearest in the box, the centre's first. */
  const contend = (axis: number, indices: number[], low: number[], high: number[], sums: number[]): number[] => {
    const [cloud, weight, price] = [coordinates[axis], weights[axis], prices[axis]];
    let [nearest, nearestSum] = [0, Infinity];
    lowest.fill(Infinity);
    for (let k = 0; k < indices.length; k++) {
      const first = k * cornerCount;
      atCorners[first] = -price[indices[k]];
      for (let d = 0, known = 1; d < dimension; d++, known *= 2) {
        const x = cloud[indices[k] * dimension + d];
        for (let at = first; at < first + known; at++) {
          atCorners[at + known] = atCorners[at] + weight * (x - high[d]) * (x - high[d]);
          atCorners[at] += weight * (x - low[d]) * (x - low[d]);
        }
      }
      for (let corner = 0; corner < cornerCount; corner++)
        if (atCorners[first + corner] < lowest[corner]) lowest[corner] = atCorners[first + corner];
      // Opposite corners rank the indices as the centre does.
      const sum = atCorners[first] + atCorners[first + cornerCount - 1];
      if (sum < nearestSum) [nearest, nearestSum] = [k, sum];
    }
    for (let corner = 0; corner < cornerCount; corner++) sums[corner] += lowest[corner];
    if (indices.length === 1) return indices;
    const contenders = [indices[nearest]];
    for (let k = 0; k < indices.length; k++) {
      let corner = 0;
      while (corner < cornerCount && !(atCorners[k * cornerCount + corner] < atCorners[nearest * cornerCount + corner]))
        corner++;
      if (corner < cornerCount) contenders.push(indices[k]);
    }
    return contenders;
  };

  const reducedCost = (index: number[]): number => {
    const mean = meanOfCell(clouds, index);
    let reduced = 0;
    for (let axis = 0; axis < index.length; axis++) {
      let square = 0;
      for (let d = 0; d < dimension; d++) square += (coordinates[axis][index[axis] * dimension + d] - mean[d]) ** 2;
      reduced += weights[axis] * square - prices[axis][index[axis]];
    }
    return reduced;
  };

  const explore = (candidates: number[][], low: number[], high: number[], depth: number): void => {
    const centre = low.map((end, d) => (end + high[d]) / 2);
    const sums = new Array<number>(cornerCount).fill(0);
    const contenders = candidates.map((indices, axis) => contend(axis, indices, low, high, sums));
    const halfDiagonal = low.reduce((sum, end, d) => sum + (end - centre[d]) ** 2, 0);
    if (!(Math.min(...sums) - totalWeight * halfDiagonal < ceiling)) return;
    const reduced = reducedCost(contenders.map((indices) => indices[0]));
    if (reduced < ceiling) ceiling = visit(reduced);
    const widest = dimensions.reduce((best, d) => (high[d] - low[d] > high[best] - low[best] ? d : best));
    const isAtom = depth === DEEPEST || centre[widest] === low[widest] || centre[widest] === high[widest];
    if (isAtom || contenders.every((indices) => indices.length === 1)) return;
    const cut = (ends: number[]): number[] => ends.map((end, d) => (d === widest ? centre[d] : end));
    explore(contenders, low, cut(high), depth + 1);
    explore(contenders, cut(low), high, depth + 1);
  };

  const extremeMean = (pick: (a: number, b: number) => number): number[] =>
    dimensions.map((d) => {
      const extremes = coordinates.map((cloud) =>
        cloud.filter((_, k) => k % dimension === d).reduce((a, b) => pick(a, b)),
      );
      return extremes.reduce((sum, extreme, axis) => sum + clouds.weights[axis] * extreme, 0) / clouds.totalWeight;
    });
  explore(
    prices.map((axis) => [...axis.keys()]),
    extremeMean(Math.min),
    extremeMean(Math.max),
    0,
  );
}
