import { sumOf } from "../../core/model/marginals.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Marginal, Sum } from "../../core/model/types.js";
import type { Bound } from "./bounds.js";
import type { Combinations } from "./combinations.js";
import { mappedPrices, type Prices } from "./prices.js";

/** A bound, and where the problem has it: in `sums` at this place, or else in the marginal of its axis. */
export interface PlacedBound extends Bound {
  rows: Combinations;
  sum?: number;
}

/** The bounds on each index of an axis, and which of the caller's gave each side. */
export class AxisBounds {
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly owners: Record<"min" | "max", (PlacedBound | undefined)[]>;
  /** By index, if the axis has a soft bound, which is then its only one. */
  prices: Prices | undefined;

  constructor(length: number) {
    this.min = new Float64Array(length);
    this.max = new Float64Array(length).fill(Infinity);
    this.owners = { min: new Array(length), max: new Array(length) };
  }

  /** Narrows the ranges. A bound that contradicts them is not taken: as a sum, it makes the model infeasible. A soft one needs the axis to itself. */
  take(bound: PlacedBound): boolean {
    const { min, max, owners } = this;
    const {
      lower,
      upper,
      columns: [indices],
    } = bound;
    if (indices.some((i, row) => lower[row] > max[i] || upper[row] < min[i])) return false;
    if (this.prices || (bound.prices && owners.min.some(Boolean))) return false;
    this.prices =
      bound.prices &&
      mappedPrices(bound.prices, (figures, otherwise) => {
        const byIndex = new Float64Array(min.length).fill(otherwise);
        for (const [row, i] of indices.entries()) byIndex[i] = figures[row];
        return byIndex;
      });
    for (let row = 0; row < indices.length; row++) {
      const i = indices[row];
      if (!owners.min[i] || lower[row] > min[i]) owners.min[i] = bound;
      if (!owners.max[i] || upper[row] < max[i]) owners.max[i] = bound;
      min[i] = Math.max(min[i], lower[row]);
      max[i] = Math.min(max[i], upper[row]);
    }
    return true;
  }

  get isExact(): boolean {
    return this.min.every((least, i) => least === this.max[i]);
  }
}

/** Exact axes whose totals differ are written as ranges, so that the solution can say which labels are at odds. So are those that are `opened`. */
function marginalsOf(axes: AxisBounds[], opened: number[]): Marginal[] {
  const exact = axes.filter(({ isExact, prices }, axis) => isExact && !prices && !opened.includes(axis));
  const totals = exact.map(({ min }) => sumOf(min));
  const allowed = exact.every(({ min }) => min.every(Number.isInteger)) ? 0 : PROOF_TOLERANCE * totals[0];
  const isBalanced = totals.every((total) => Math.abs(total - totals[0]) <= allowed);
  return axes.map((axis) => {
    const { min, max, prices } = axis;
    if (prices) return axis.isExact ? { exactly: min, ...prices } : { min, max, ...prices };
    if (isBalanced && exact.includes(axis)) return min;
    const [hasMin, hasMax] = [min.some((least) => least > 0), max.some((most) => most < Infinity)];
    return hasMin || hasMax ? { ...(hasMin && { min }), ...(hasMax && { max }) } : { size: min.length };
  });
}

function toSum({ axes, lower, upper, prices, weights, less, rows }: PlacedBound, cells: Combinations): Sum {
  const tuples = rows.tuples();
  const amounts = (values: Float64Array): Sum["min"] => (axes.length > 0 ? { cells: tuples, values } : values[0]);
  const weighing = (own?: Float64Array): Pick<Sum, "weight"> => (own ? { weight: cells.spread(own, 0) } : {});
  return {
    axes,
    ...(lower === upper ? { exactly: amounts(lower) } : { min: amounts(lower), max: amounts(upper) }),
    ...prices,
    ...weighing(weights),
    ...(less && { less: { axes: less.axes, ...weighing(less.weights) } }),
  };
}

/** Bounds on one axis become its marginal, and the others sums, whose rows are then in the order of their records. */
export function placeBounds(
  bounds: PlacedBound[],
  cells: Combinations,
  opened: number[],
): { axes: AxisBounds[]; marginals: Marginal[]; sums: Sum[] } {
  const axes = cells.shape.map((length) => new AxisBounds(length));
  const sums: Sum[] = [];
  for (const bound of bounds.filter(({ lower }) => lower.length > 0)) {
    // The marginal of an opening axis binds only what is open, and an exact amount binds in any case.
    const isForced = opened.includes(bound.axes[0]) && bound.lower === bound.upper;
    const isMarginal =
      bound.axes.length === 1 && !bound.weights && !bound.less && !isForced && axes[bound.axes[0]].take(bound);
    if (!isMarginal) bound.sum = sums.push(toSum(bound, cells)) - 1;
  }
  return { axes, marginals: marginalsOf(axes, opened), sums };
}
