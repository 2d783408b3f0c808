import { meanOfCell, type PointClouds } from "../../problem/points.js";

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
  const termAt = (axis: number, i: number, place: number[]): number => {
    let square = 0;
    for (let d = 0; d < dimension; d++) square += (coordinates[axis][i * dimension + d] - place[d]) ** 2;
    return weights[axis] * square - prices[axis][i];
  };
  const totalWeight = costWeight * clouds.totalWeight;
  let ceiling = firstCeiling;

  const explore = (candidates: number[][], low: number[], high: number[], depth: number): void => {
    const centre = low.map((end, d) => (end + high[d]) / 2);
    const corners = Array.from({ length: 2 ** dimension }, (_, corner) =>
      dimensions.map((d) => ((corner >> d) & 1 ? high[d] : low[d])),
    );
    const nearest = candidates.map((indices, axis) =>
      indices.reduce((best, i) => (termAt(axis, i, centre) < termAt(axis, best, centre) ? i : best)),
    );
    const contenders = candidates.map((indices, axis) =>
      indices.filter(
        (i) =>
          i === nearest[axis] ||
          corners.some((corner) => termAt(axis, i, corner) < termAt(axis, nearest[axis], corner)),
      ),
    );
    const costAt = (place: number[]): number =>
      contenders.reduce(
        (sum, indices, axis) => sum + indices.reduce((least, i) => Math.min(least, termAt(axis, i, place)), Infinity),
        0,
      );
    const halfDiagonal = low.reduce((sum, end, d) => sum + (end - centre[d]) ** 2, 0);
    if (!(Math.min(...corners.map(costAt)) - totalWeight * halfDiagonal < ceiling)) return;
    const mean = meanOfCell(clouds, nearest);
    const reduced = nearest.reduce((sum, i, axis) => sum + termAt(axis, i, mean), 0);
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
