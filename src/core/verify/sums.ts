import { addendsOf, type Family, hasWeights } from "../model/family.js";
import { forEachCell, type Model } from "../model/model.js";
import { loadsOn } from "../model/rows.js";
import type { Plan } from "../model/types.js";

/** For each row of a sum, the largest and the least size above 0 of the weight of an allowed cell in it; 1 where there is none. */
export function weightRange(model: Model, sum: Family): { heaviest: Float64Array; lightest: Float64Array } {
  const [heaviest, lightest] = [sum.lower.map(() => 0), sum.lower.map(() => 0)];
  for (const { rowOf, weightOf } of hasWeights(sum) ? addendsOf(sum) : []) {
    forEachCell(model, (index, cell) => {
      const [row, weight] = [rowOf(index), Math.abs(weightOf?.(index, cell) ?? 1)];
      if (row < 0 || weight === 0) return;
      heaviest[row] = Math.max(heaviest[row], weight);
      lightest[row] = Math.min(lightest[row] || weight, weight);
    });
  }
  return { heaviest: heaviest.map((weight) => weight || 1), lightest: lightest.map((weight) => weight || 1) };
}

/** What a plan would put on each row if no weight were negative. */
export function sizesOn(model: Model, family: Family, plan: Plan): Float64Array {
  const unsigned = (own: Family): Family => ({
    ...own,
    weightOf: (index, cell) => Math.abs(own.weightOf?.(index, cell) ?? 1),
    less: own.less && unsigned(own.less),
  });
  return loadsOn(model, family.isSigned ? unsigned(family) : family, plan);
}
