import type { Bounds } from "./bounds.js";
import { isFreeRow, joinedBounds, penaltiesAfter, slicedBounds } from "./bounds.js";
import { bendsAtWholeLoads, softBounds } from "./penalties.js";
import { NEGLIGIBLE_IMBALANCE } from "./tolerances.js";

/** The marginals as one row for each index of each axis, and a last row for `total` when no axis fixes it. */
export interface Rows extends Bounds {
  shape: number[];
  /** The first row of each axis, then the number of index rows. A run of axes shares its rows under symmetry, and so do the two of a balance. */
  offsets: number[];
  hasTotalRow: boolean;
  /** So many of the last axes count each cell by a weight of its own, and so say nothing about the mass moved. */
  weightedAxes: number;
  /** The axes that are sums with only maximums, of whose rows few are expected to bind. */
  looseAxes?: number[];
  /** Every axis was given exactly. */
  exact: boolean;
  /** Every finite bound, hard or soft, is a whole number. */
  whole: boolean;
  rescaled: boolean;
  /** Every feasible plan moves at least `leastMass` and at most `mostMass`. */
  leastMass: number;
  mostMass: number;
}

/** Compensated, so that a total does not depend on the length of its axis. */
export function sumOf(values: ArrayLike<number>, start = 0, end = values.length): number {
  let sum = 0;
  let lost = 0;
  for (let i = start; i < end; i++) {
    const next = sum + values[i];
    lost += Math.abs(sum) >= Math.abs(values[i]) ? sum - next + values[i] : values[i] - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

export function isWeighted({ shape, weightedAxes }: Rows, axis: number): boolean {
  return axis < shape.length && axis >= shape.length - weightedAxes;
}

/** How many axes have the rows of this one. A cell adds its mass to them as often. */
export function axesSharing({ shape, offsets }: Rows, axis: number): number {
  return axis < shape.length ? shape.filter((_, other) => offsets[other] === offsets[axis]).length : 1;
}

export function sharesRows({ shape, offsets }: Rows): boolean {
  return shape.some((_, axis) => offsets[axis] === offsets[axis + 1]);
}

/** Of axes that share their rows, only the last has any. */
export function boundsOfAxis(rows: Rows, axis: number): Bounds {
  return slicedBounds(rows, rows.offsets[axis], rows.offsets[axis + 1]);
}

/** The row of the total, if there is one: the first after those of the axes. */
export function totalRow({ shape, offsets }: Rows): number {
  return offsets[shape.length];
}

/** The rows that a cell crosses, the total's included. */
export function rowsCrossed(rows: Rows, index: readonly number[]): number[] {
  const crossed = index.map((i, axis) => rows.offsets[axis] + i);
  if (rows.hasTotalRow) crossed.push(totalRow(rows));
  return crossed;
}

export function boundsOfTotal({ lower, upper, hasTotalRow }: Rows): Bounds | undefined {
  return hasTotalRow ? { lower: lower.subarray(-1), upper: upper.subarray(-1) } : undefined;
}

/** Whether no index of an axis has a bound. */
export function isFree(rows: Rows, axis: number): boolean {
  for (let row = rows.offsets[axis]; row < rows.offsets[axis + 1]; row++) if (!isFreeRow(rows, row)) return false;
  return true;
}

/** The rows of these axes, and of a total. */
export function rowsOf(axes: readonly Bounds[], total?: Bounds, weightedAxes = 0): Rows {
  const shape = axes.map(({ lower }) => lower.length);
  const offsets = [0];
  for (const length of shape) offsets.push(offsets[offsets.length - 1] + length);
  const layout = { shape, offsets, hasTotalRow: !!total, weightedAxes, exact: false, rescaled: false };
  const rows = withBounds(layout as Rows, joinedBounds(total ? [...axes, total] : axes));
  const { lower, upper, penalties } = rows;
  const isBalanced = rows.leastMass <= rows.mostMass * (rows.whole ? 1 : 1 + NEGLIGIBLE_IMBALANCE);
  const isPlain = !total && weightedAxes === 0 && !penalties;
  rows.exact = isPlain && isBalanced && lower.every((least, row) => least === upper[row]);
  return rows;
}

/** The same rows with other bounds. */
export function withBounds(rows: Rows, { lower, upper, penalties, isSigned = rows.isSigned }: Bounds): Rows {
  const changed = { ...rows, lower, upper, penalties, isSigned, whole: true, leastMass: 0, mostMass: Infinity };
  measureRows(changed);
  return changed;
}

/** What these loads leave of the rows. */
export function rowsLess(rows: Rows, loads: Float64Array): Rows {
  const [lower, upper] = [rows.lower, rows.upper].map((own) =>
    own.map((bound, row) => Math.max(0, bound - loads[row])),
  );
  return withBounds(rows, { lower, upper, penalties: penaltiesAfter(rows, loads) });
}

/** The mass that the minimums ask for, soft ones included, as far as a plan can move it. */
export function wantedMass(rows: Rows): number {
  return rows.penalties ? Math.min(rows.mostMass, withBounds(rows, softBounds(rows)).leastMass) : rows.leastMass;
}

/** Whether the axes' totals leave no mass that a plan could move. */
export function isUnbalanced({ leastMass, mostMass }: Rows): boolean {
  return leastMass > mostMass * (1 + NEGLIGIBLE_IMBALANCE);
}

/** Sets what follows from the bounds. */
export function measureRows(rows: Rows): void {
  const { lower, upper, offsets, shape } = rows;
  for (let axis = 0; axis < shape.length + Number(rows.hasTotalRow); axis++) {
    if (isWeighted(rows, axis)) continue;
    const end = axis < shape.length ? offsets[axis + 1] : lower.length;
    rows.leastMass = Math.max(rows.leastMass, sumOf(lower, offsets[axis], end));
    rows.mostMass = Math.min(rows.mostMass, sumOf(upper, offsets[axis], end));
  }
  rows.whole &&= rows.weightedAxes === 0 && (!rows.penalties || bendsAtWholeLoads(rows));
  for (let row = 0; row < lower.length && rows.whole; row++) {
    rows.whole = lower[row] === Math.floor(lower[row]) && upper[row] === Math.floor(upper[row]);
  }
}

/** Whether only the first two axes have bounds, so that the cells are arcs between two sides. Any other axis tells parallel arcs apart. */
export function hasTwoSides(rows: Rows): boolean {
  const { shape, weightedAxes } = rows;
  const isPlain = shape.length >= 2 && weightedAxes === 0 && !sharesRows(rows);
  return isPlain && shape.every((_, axis) => axis < 2 || isFree(rows, axis));
}
