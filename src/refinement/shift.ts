import type { CheckedCost } from "../problem/cost.js";
import type { Model } from "../problem/model.js";
import type { PairMatrices } from "../problem/pairs.js";
import { mapReader } from "../problem/tensor.js";

/** Points are too small to need this. */
export function mappedCost(cost: CheckedCost, scale: (value: number) => number): CheckedCost {
  if (cost.form === "dense") return { ...cost, reader: mapReader(cost.reader, scale), distances: undefined };
  if (cost.form === "lifted") return { ...cost, reader: mapReader(cost.reader, scale) };
  if (cost.form === "listed") return { ...cost, values: cost.values.map(scale) };
  if (cost.form === "points") return cost;
  return { ...cost, matrices: cost.matrices.map((matrix) => ({ ...matrix, values: matrix.values.map(scale) })) };
}

/** Moves the least cost of each line of each matrix into the potential of its row, where that row's sum is fixed. */
export function levelPairs(
  { rows, sense }: Model,
  cost: PairMatrices,
): { cost: PairMatrices; potentials: Float64Array } {
  const potentials = new Float64Array(rows.lower.length);
  const matrices = cost.matrices.map((matrix) => {
    const values = matrix.values.slice();
    const [height, width] = [rows.shape[matrix.first], rows.shape[matrix.second]];
    const level = (row: number, start: number, step: number, count: number): void => {
      let least = Infinity;
      for (let k = 0; k < count; k++) least = Math.min(least, sense * values[start + k * step]);
      if (least === Infinity || rows.lower[row] < rows.upper[row]) return;
      for (let k = 0; k < count; k++) values[start + k * step] -= sense * least;
      potentials[row] += least;
    };
    for (let i = 0; i < height; i++) level(rows.offsets[matrix.first] + i, i * width, 1, width);
    for (let j = 0; j < width; j++) level(rows.offsets[matrix.second] + j, j, width, height);
    return { ...matrix, values };
  });
  return { cost: { ...cost, matrices }, potentials };
}
