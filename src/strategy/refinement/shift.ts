import { mappedCost } from "../../core/model/cost.js";
import { boundsOfAxis } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { isSoft } from "../../core/model/model.js";
import { type PairMatrices, transposed } from "../../core/model/pairs.js";
import { withScaledPenalties } from "../../core/model/soft.js";

/** The model with all its costs and prices scaled. Points are too small to need this. */
export function withScaledCosts(model: Model, scale: (value: number) => number): Model {
  return { ...(isSoft(model) ? withScaledPenalties(model, scale) : model), cost: mappedCost(model.cost, scale) };
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  return a.every((value, k) => value === b[k]);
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
    const fixed = [matrix.first, matrix.second].map((axis) => {
      const { lower, upper } = boundsOfAxis(rows, axis);
      return lower.map((least, i) => Number(least === upper[i]));
    });
    const level = (start: number, step: number, count: number): number => {
      let least = Infinity;
      for (let k = 0; k < count; k++) least = Math.min(least, sense * values[start + k * step]);
      if (least === Infinity) return 0;
      for (let k = 0; k < count; k++) values[start + k * step] -= sense * least;
      return least;
    };
    const moved = [
      fixed[0].map((isFixed, i) => isFixed && level(i * width, 1, width)),
      fixed[1].map((isFixed, j) => isFixed && level(j, width, height)),
    ];
    // A matrix that is its own mirror stays so, and with it any symmetry of the model.
    const mirror = transposed(values, height, width);
    const isMirrored =
      height === width && isSame(matrix.values, transposed(matrix.values, height, width)) && isSame(fixed[0], fixed[1]);
    for (const [end, axis] of [matrix.first, matrix.second].entries())
      for (const [i, least] of moved[end].entries())
        potentials[rows.offsets[axis] + i] += isMirrored ? (moved[0][i] + moved[1][i]) / 2 : least;
    return { ...matrix, values: isMirrored ? values.map((value, k) => (value + mirror[k]) / 2) : values };
  });
  return { cost: { ...cost, matrices }, potentials };
}
