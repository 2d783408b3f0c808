import type { PointClouds } from "./points.js";
import { MOST_STORED_CELLS, refuseAbove } from "./sizes.js";

/** A row-major matrix over axes first < second. */
export interface PairMatrix {
  first: number;
  second: number;
  /** May be the caller's own array. */
  values: Float64Array;
}

export interface PairMatrices {
  form: "pairs";
  /** At most one for each pair of axes. */
  matrices: PairMatrix[];
}

export function transposed(values: Float64Array, height: number, width: number): Float64Array {
  const turned = new Float64Array(values.length);
  for (let i = 0; i < height; i++) for (let j = 0; j < width; j++) turned[j * height + i] = values[i * width + j];
  return turned;
}

export function hasCycle(matrices: PairMatrix[], axes: number): boolean {
  let tree = Array.from({ length: axes }, (_, axis) => axis);
  for (const { first, second } of matrices) {
    const [kept, joined] = [tree[first], tree[second]];
    if (kept === joined) return true;
    tree = tree.map((own) => (own === joined ? kept : own));
  }
  return false;
}

/** The same cost as matrices: Σₗ wₗ|xₗ − mean|² = Σ over k < l of wₖwₗ|xₖ − xₗ|² / Σw. */
export function pointsAsPairs({ dimension, coordinates, weights, totalWeight }: PointClouds): PairMatrices {
  const matrices: PairMatrix[] = [];
  let entries = 0;
  for (let second = 1; second < coordinates.length; second++) {
    for (let first = 0; first < second; first++) {
      const factor = (weights[first] / totalWeight) * weights[second];
      if (factor === 0) continue;
      const [a, b] = [coordinates[first], coordinates[second]];
      entries += (a.length / dimension) * (b.length / dimension);
      refuseAbove(MOST_STORED_CELLS, entries, "the cost", "pairs of points or more", "use fewer points");
      const values = new Float64Array((a.length / dimension) * (b.length / dimension));
      for (let i = 0, entry = 0; i < a.length; i += dimension) {
        for (let j = 0; j < b.length; j += dimension, entry++) {
          let square = 0;
          for (let d = 0; d < dimension; d++) square += (a[i + d] - b[j + d]) ** 2;
          values[entry] = factor * square;
        }
      }
      matrices.push({ first, second, values });
    }
  }
  return { form: "pairs", matrices };
}

/** The sum of a cell's entries in the matrices. */
export function sumOfPairs(matrices: PairMatrix[], shape: readonly number[], index: readonly number[]): number {
  let cost = 0;
  for (const { first, second, values } of matrices) cost += values[index[first] * shape[second] + index[second]];
  return cost;
}
