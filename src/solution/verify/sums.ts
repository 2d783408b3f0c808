import { isArrayLike, toNumber } from "../../problem/errors.js";
import { ExactSum } from "../../problem/exact-sum.js";
import { capacityAt, forEachCell, type Model } from "../../problem/model.js";
import type { CheckedSum } from "../../problem/sums.js";
import { WEIGHTED_ROUNDING } from "../../problem/tolerances.js";
import type { PlanEntry } from "../plan.js";
import type { Cells } from "./cells.js";

/** For each row of a sum, the largest and the least weight above 0 of an allowed cell in it; 1 where there is none. */
export function weightRange(model: Model, sum: CheckedSum): { heaviest: Float64Array; lightest: Float64Array } {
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

/** The most by which a plan misses a sum, in units of mass: a row's miss is divided by the largest weight in use there. */
export function missOfSums(model: Model, cells: Cells, used: PlanEntry[]): number {
  let miss = 0;
  for (const sum of model.sums ?? []) {
    const { lower, upper, weightOf } = sum;
    const [loads, units] = [lower.map(() => 0), lower.map(() => 0)];
    for (const { index, mass } of used) {
      const row = sum.rowOf(index);
      const weight = weightOf ? weightOf(index, cells.numberOf(index)) : 1;
      if (row < 0) continue;
      loads[row] += weight * mass;
      units[row] = Math.max(units[row], weight);
    }
    const fallback = loads.some((load, row) => load === 0 && lower[row] > 0)
      ? weightRange(model, sum).heaviest
      : undefined;
    for (const [row, load] of loads.entries()) {
      const outside = Math.max(lower[row] - load, load - upper[row]) - (weightOf ? WEIGHTED_ROUNDING * load : 0);
      if (!(outside <= 0)) miss = Math.max(miss, outside / (units[row] || (fallback?.[row] ?? 1)));
    }
  }
  return miss;
}

/** The sums' potentials times `sign`, or nothing when they are not finite numbers in the right layout. */
export function readSumPrices({ sums = [] }: Model, given: unknown, sign: number): Float64Array[] | undefined {
  if (sums.length === 0) return [];
  if (!Array.isArray(given) || given.length !== sums.length) return undefined;
  if (!sums.every(({ lower }, k) => isArrayLike(given[k]) && given[k].length === lower.length)) return undefined;
  const prices = given.map((own) => Float64Array.from(own, (price) => sign * toNumber(price)));
  return prices.every((own) => own.every(Number.isFinite)) ? prices : undefined;
}

/** The search of `Cells`, with each cell also paying the sums' prices. */
export function searchWithSums(model: Model, sumPrices: Float64Array[]): Cells["search"] {
  const { sums = [], integer } = model;
  const exact = new ExactSum();
  return (prices, weight, firstCeiling, visit) => {
    let ceiling = firstCeiling;
    forEachCell(model, (index, cell, cost) => {
      exact.clear().add(weight * cost);
      for (let axis = 0; axis < index.length; axis++) exact.add(-prices[axis][index[axis]]);
      for (let k = 0; k < sums.length; k++) {
        const price = sumPrices[k][sums[k].rowOf(index)];
        if (price) exact.addProduct(-price, sums[k].weightOf?.(index, cell) ?? 1);
      }
      if (exact.value < ceiling)
        ceiling = visit(exact.value, integer ? Math.floor(capacityAt(model, cell)) : capacityAt(model, cell));
    });
  };
}
