// All rows of a model in one numbering, by which its prices go too: the marginals by axis, the total, and the sums.

import { ExactSum } from "./exact-sum.js";
import { addendsOf, type Family, familyOn } from "./family.js";
import { type ListedCells, placesOn } from "./listed.js";
import { boundsOfAxis, isWeighted, totalRow } from "./marginals.js";
import { indexWalker, type Model, weightAt } from "./model.js";
import { numberIn } from "./order.js";
import type { Plan } from "./types.js";

/** The total has its place among the families even when there is none, and then has no row. */
export function familiesOf(model: Model): Family[] {
  const { rows, sums = [] } = model;
  const marginals = rows.shape.map((_, axis): Family => {
    const weightOf: Family["weightOf"] = isWeighted(rows, axis) ? (_, cell) => weightAt(model, cell, axis) : undefined;
    return { ...familyOn(rows.shape, { axes: [axis], ...boundsOfAxis(rows, axis) }), weightOf };
  });
  // The first axis of a lifted balance counts on the rows of the second.
  for (let axis = 0; rows.isSigned && axis + 1 < marginals.length; axis++) {
    if (rows.offsets[axis] < rows.offsets[axis + 1]) continue;
    marginals[axis + 1].less = marginals[axis];
    marginals[axis] = { ...marginals[axis], rowOf: () => -1 };
  }
  const [lower, upper] = [rows.lower, rows.upper].map((bounds) => bounds.subarray(totalRow(rows)));
  return [...marginals, familyOn(rows.shape, { axes: [], lower, upper }), ...sums];
}

/** The place of a sum among the families. */
export function placeOfSum({ rows }: Model, sum: number): number {
  return rows.shape.length + 1 + sum;
}

export function rowCount({ rows, sums = [] }: Model): number {
  return sums.reduce((count, { lower }) => count + lower.length, rows.lower.length);
}

/** The first row of each family. */
export function firstRows({ rows, sums = [] }: Model): number[] {
  const firsts = rows.offsets.slice();
  for (let k = 0, first = rows.lower.length; k < sums.length; first += sums[k++].lower.length) firsts.push(first);
  return firsts;
}

/** Views of figures by row, one for each family. */
export function byFamily(model: Model, byRow: Float64Array): Float64Array[] {
  const { rows, sums = [] } = model;
  const lengths = [...rows.shape, Number(rows.hasTotalRow), ...sums.map(({ lower }) => lower.length)];
  return firstRows(model).map((first, k) => byRow.subarray(first, first + lengths[k]));
}

/** Whether rounding inwards has left nothing of some range. */
export function hasEmptyRange({ rows, sums = [] }: Model): boolean {
  return [rows, ...sums].some(({ lower, upper }) => lower.some((least, row) => least > upper[row]));
}

/** What a plan puts on each row of a family. */
export function loadsOn(model: Model, family: Family, plan: Plan): Float64Array {
  const loads = new Float64Array(family.lower.length);
  const index = plan.shape.slice();
  for (const { rowOf, weights, weightOf } of addendsOf(family)) {
    for (let cell = 0, at = 0; cell < plan.masses.length; cell++) {
      for (let axis = 0; axis < index.length; axis++) index[axis] = plan.indices[at++];
      const row = rowOf(index);
      if (row >= 0)
        loads[row] += plan.masses[cell] * (weightOf?.(index, weights?.axes ? 0 : numberIn(model, index)) ?? 1);
    }
  }
  return loads;
}

/** Every family with its prices, and with them again what is taken from it. */
export function pricedAddends(families: Family[], prices: Float64Array[]): [Family, Float64Array][] {
  return families.flatMap((family, k) => addendsOf(family).map((own): [Family, Float64Array] => [own, prices[k]]));
}

/** Returns the function that takes a cell's prices, as they then stand, from `cost`. It rounds down, and only once. */
export function reducerOf(model: Model, prices: Float64Array): (cost: number, index: number[], cell: number) => number {
  const [addends, exact] = [pricedAddends(familiesOf(model), byFamily(model, prices)), new ExactSum()];
  return (cost, index, cell) => {
    exact.clear().add(cost);
    for (const [{ rowOf, weightOf }, own] of addends) {
      const price = own.length > 0 && own[rowOf(index)];
      if (price && weightOf) exact.addProduct(-price, weightOf(index, cell));
      else if (price) exact.add(-price);
    }
    const { value } = exact;
    return exact.add(-value).value < 0 ? value - Number.EPSILON * Math.abs(value) : value;
  };
}

/** The row of each listed cell in a sum, or −1. */
export function rowsOfList(model: Model, list: ListedCells, { axes, combinations, rowOf }: Family): Float64Array {
  if (!combinations) return placesOn(axes, model.rows.shape, list);
  const nextIndex = indexWalker(model, 0);
  return list.values.map(() => rowOf(nextIndex()));
}
