import type { Family } from "../model/family.js";
import { forEachCell, type Model } from "../model/model.js";

/** For each row of a sum, the largest and the least weight above 0 of an allowed cell in it; 1 where there is none. */
export function weightRange(model: Model, sum: Family): { heaviest: Float64Array; lightest: Float64Array } {
  const { weightOf, lower } = sum;
  const [heaviest, lightest] = [lower.map(() => 0), lower.map(() => 0)];
  if (weightOf) {
    forEachCell(model, (index, cell) => {
      const [row, weight] = [sum.rowOf(index), weightOf(index, cell)];
      if (row < 0 || weight === 0) return;
      heaviest[row] = Math.max(heaviest[row], weight);
      lightest[row] = Math.min(lightest[row] || weight, weight);
    });
  }
  return { heaviest: heaviest.map((weight) => weight || 1), lightest: lightest.map((weight) => weight || 1) };
}
