import type { Bounds } from "../model/bounds.js";
import { ExactSum } from "../model/exact-sum.js";
import { type Rows, sumOf, totalRow } from "../model/marginals.js";
import type { Model } from "../model/model.js";
import { admissible, worthOf } from "../model/penalties.js";
import { ROUNDING } from "../model/tolerances.js";
import type { Infeasibility } from "../model/types.js";

/**
 * The bound of potentials that leave no reduced cost below 0. It allows for the rounding of each term, so that large prices
 * that cancel prove no more than they should.
 */
export function boundOf(rows: Rows, potentials: Float64Array): number {
  const terms = potentials.map((price, row) => worthOf(rows, row, price));
  const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
  return size < Infinity && !potentials.includes(Number.NaN)
    ? sumOf(terms) - rows.shape.length * ROUNDING * size
    : -Infinity;
}

/** Potentials or a ray as the caller gets them. */
export type SplitPrices = NonNullable<Infeasibility["certificate"]>;

/** Splits prices by axis and by sum, times `sign`, with the total's folded into axis 0. They may go out as shadow prices. */
export function splitPrices(
  { rows, sums }: Model,
  byRow: Float64Array | undefined,
  sign: number,
  asShadows = false,
): SplitPrices {
  const { shape, offsets, hasTotalRow } = rows;
  // Where all rows are exact, any sign is right.
  const bounds = asShadows && !rows.exact ? rows : undefined;
  const last = totalRow(rows);
  const given = hasTotalRow && byRow ? byRow[last] : 0;
  const total = given && bounds ? admissible(rows, last, given) : given;
  const split: SplitPrices = { potentials: [] };
  for (let axis = 0; axis < shape.length; axis++) {
    const own = signed(byRow, offsets[axis], shape[axis], sign, bounds, offsets[axis]);
    for (let i = 0; axis === 0 && total !== 0 && i < own.length; i++) own[i] += sign * total;
    split.potentials.push(own);
  }
  if (hasTotalRow) split.totalPotential = sign * total + 0;
  if (sums) split.sumPotentials = [];
  for (let k = 0, first = rows.lower.length; sums && k < sums.length; first += sums[k++].lower.length)
    split.sumPotentials?.push(signed(byRow, first, sums[k].lower.length, sign, asShadows ? sums[k] : undefined, 0));
  return split;
}

/** Some prices from `first` on. With `bounds`, which have those rows from `at` on, they are shadow prices. */
function signed(
  byRow: Float64Array | undefined,
  first: number,
  length: number,
  sign: number,
  bounds: Bounds | undefined,
  at: number,
): Float64Array {
  const prices = new Float64Array(length);
  for (let i = 0; byRow && i < length; i++) {
    const price = byRow[first + i];
    // Adding 0 turns −0 into 0.
    if (price !== 0) prices[i] = sign * (bounds ? admissible(bounds, at + i, price) : price) + 0;
  }
  return prices;
}

/** Splits the remainders of potentials by row in the same way. They also take what folding the total's rounds away. */
export function splitRemainders(model: Model, byRow: Float64Array, remainders: Float64Array): SplitPrices {
  const { rows, sense } = model;
  const total = rows.hasTotalRow ? byRow[totalRow(rows)] : 0;
  const lostAt = (price: number): number =>
    new ExactSum()
      .add(price)
      .add(total)
      .add(-(price + total)).value;
  const all = remainders.map((own, row) => own + (row < rows.shape[0] ? lostAt(byRow[row]) : 0));
  return splitPrices(model, all, sense);
}

/**
 * The shadow prices of all rows, for minimising, in an array of their own. To a method, a row at rest on 0 is held by that
 * bound, and may have any high potential. The nearest admissible one proves as much, and is what the caller's bounds are worth.
 */
export function shadowPrices({ rows, sums = [] }: Model, given: Float64Array): Float64Array {
  const prices = new Float64Array(given.length);
  let at = 0;
  for (const bounds of [rows, ...sums])
    for (let row = 0; row < bounds.lower.length; row++, at++)
      if (given[at] !== 0) prices[at] = admissible(bounds, row, given[at]);
  return prices;
}
