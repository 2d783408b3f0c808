import { ExactSum } from "../model/exact-sum.js";
import { type Bounds, type Rows, sumOf } from "../model/marginals.js";
import type { Model } from "../model/model.js";
import { ROUNDING } from "../model/tolerances.js";
import type { Solution } from "../model/types.js";

/** Potentials or a ray, for minimising. */
export interface Prices {
  /** By row, the total's apart. */
  potentials: Float64Array;
  /** By sum of the model. */
  sumPotentials?: Float64Array[];
}

/**
 * The bound of potentials that leave no reduced cost below 0. It allows for the rounding of each term, so that large prices
 * that cancel prove no more than they should.
 */
export function boundOf({ lower, upper, shape }: Rows, potentials: Float64Array): number {
  const terms = potentials.map((price, row) => price && price * (price > 0 ? lower[row] : upper[row]));
  const size = terms.reduce((sum, term) => sum + Math.abs(term), 0);
  return size < Infinity && !potentials.includes(Number.NaN)
    ? sumOf(terms) - shape.length * ROUNDING * size
    : -Infinity;
}

/** Splits potentials by axis, times `sign`, with the total's folded into axis 0. */
export function splitPotentials(
  rows: Rows,
  byRow: ArrayLike<number> | undefined,
  sign: number,
): Pick<Solution, "potentials" | "totalPotential"> {
  const total = rows.hasTotalRow && byRow ? byRow[byRow.length - 1] : 0;
  const potentials: Float64Array[] = [];
  for (let axis = 0; axis < rows.shape.length; axis++) {
    const prices = new Float64Array(rows.shape[axis]);
    // Adding 0 turns −0 into 0.
    for (let i = 0; byRow && i < prices.length; i++)
      prices[i] = sign * (byRow[rows.offsets[axis] + i] + (axis === 0 ? total : 0)) + 0;
    potentials.push(prices);
  }
  return rows.hasTotalRow ? { potentials, totalPotential: sign * total + 0 } : { potentials };
}

/** Splits the remainders of potentials by row in the same way. They also take what folding the total's rounds away. */
export function splitRemainders(
  { rows, sense }: Model,
  byRow: ArrayLike<number>,
  remainders: Prices,
): Solution["remainders"] {
  const total = rows.hasTotalRow ? byRow[byRow.length - 1] : 0;
  const lostAt = (row: number): number =>
    new ExactSum()
      .add(byRow[row])
      .add(total)
      .add(-(byRow[row] + total)).value;
  const potentials = remainders.potentials.map((own, row) => own + (row < rows.shape[0] ? lostAt(row) : 0));
  const sumPotentials = remainders.sumPotentials?.map((own) => own.map((price) => sense * price + 0));
  return { ...splitPotentials(rows, potentials, sense), sumPotentials };
}

/**
 * A row's potential as a shadow price, for minimising. To a method, a row at rest on 0 is held by that bound, and may
 * have a positive potential. But masses cannot be negative anyway, so 0 proves as much, and is what the caller's bounds
 * are worth. A negative potential without a maximum is rounding.
 */
function shadowPrice(potential: number, least: number, most: number): number {
  return (potential > 0 ? least > 0 : most < Infinity) ? potential : 0;
}

/** The shadow prices of the rows. Where all are exact, any sign is right. */
export function rowPrices({ exact, lower, upper }: Rows, potentials: ArrayLike<number>): ArrayLike<number> {
  return exact ? potentials : lower.map((least, row) => shadowPrice(potentials[row], least, upper[row]));
}

/** The shadow prices of all rows and sums, for minimising, in arrays of their own. */
export function shadowPrices(
  { rows, sums = [] }: Model,
  given: ArrayLike<number>,
  bySum?: Float64Array[],
): Required<Prices> {
  const priced = ({ lower, upper }: Bounds, own: ArrayLike<number> | undefined): Float64Array => {
    const prices = new Float64Array(lower.length);
    for (let row = 0; own && row < prices.length; row++) prices[row] = shadowPrice(own[row], lower[row], upper[row]);
    return prices;
  };
  return { potentials: priced(rows, given), sumPotentials: sums.map((sum, k) => priced(sum, bySum?.[k])) };
}

/** The shadow prices of the sums, with the caller's sign. */
export function sumPrices({ sums = [], sense }: Model, potentials: Float64Array[] | undefined): Float64Array[] {
  return sums.map(({ lower, upper }, k) => {
    const prices = new Float64Array(lower.length);
    for (let row = 0; potentials && row < prices.length; row++)
      if (potentials[k][row] !== 0) prices[row] = sense * shadowPrice(potentials[k][row], lower[row], upper[row]) + 0;
    return prices;
  });
}
