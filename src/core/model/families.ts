import type { Prices } from "../solution/prices.js";
import { type Bounds, boundsOfAxis, boundsOfTotal, isWeighted, joined } from "./marginals.js";
import { type Model, weightAt } from "./model.js";

/** Rows of which each cell crosses one: a marginal, the total or a sum. */
export interface Family extends Bounds {
  /** The axes whose indices tell the row. */
  axes: number[];
  rowOf(index: number[]): number;
  weightOf?(index: number[], cell: number): number;
  pricesIn(prices: Prices): ArrayLike<number>;
}

/** One row without bounds, for a model that has no other to come first. */
export function freeFamily(): Family {
  const bounds = { lower: Float64Array.of(0), upper: Float64Array.of(Infinity) };
  return { ...bounds, axes: [], rowOf: () => 0, pricesIn: () => [] };
}

/** The marginals by axis, then the total and the sums. */
export function familiesOf(model: Model): Family[] {
  const { rows, sums = [] } = model;
  const families = rows.shape.map(
    (_, axis): Family => ({
      ...boundsOfAxis(rows, axis),
      axes: [axis],
      rowOf: (index) => index[axis],
      weightOf: isWeighted(rows, axis) ? (_, cell) => weightAt(model, cell, axis) : undefined,
      pricesIn: ({ potentials }) => potentials.subarray(rows.offsets[axis], rows.offsets[axis + 1]),
    }),
  );
  const total = boundsOfTotal(rows);
  if (total) families.push({ ...freeFamily(), ...total, pricesIn: ({ potentials }) => potentials.subarray(-1) });
  for (const [k, { axes, lower, upper, combinations, rowOf, weightOf }] of sums.entries()) {
    const pricesIn = ({ sumPotentials }: Prices): ArrayLike<number> => sumPotentials?.[k] ?? [];
    const family = { axes, lower, upper, rowOf, weightOf, pricesIn };
    families.push(combinations ? withSpareRow(family) : family);
  }
  return families;
}

/** For a sum that lists its rows: one more, for the cells of none. */
function withSpareRow(family: Family): Family {
  const { lower, upper } = freeFamily();
  return {
    ...family,
    axes: [],
    lower: joined([family.lower, lower]),
    upper: joined([family.upper, upper]),
    rowOf(index) {
      const row = family.rowOf(index);
      return row < 0 ? family.lower.length : row;
    },
  };
}
