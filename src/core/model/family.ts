import type { Bounds } from "./bounds.js";
import { pickedBounds } from "./bounds.js";
import { cellCount } from "./sizes.js";
import { indexOfCell, type TensorReader } from "./tensor.js";

/** What each cell counts in a family. */
export interface Weights {
  reader: TensorReader;
  /** The axes that the reader runs over. Without them, it goes by cell number. */
  axes?: number[];
  /** Whatever their signs. The finest is the lightest that is not 0. */
  lightest: number;
  finest: number;
  heaviest: number;
  hasNegative?: boolean;
}

/** The bounds of one row for each combination of indices on some axes. */
export interface FamilyBounds extends Bounds {
  axes: number[];
  /** When only some combinations have a row: those, end to end. Otherwise the rows are row-major. */
  combinations?: Int32Array;
  /** Absent when every cell counts once. */
  weights?: Weights;
  /** A second sum over as many axes, which is taken from the same rows. */
  less?: Pick<FamilyBounds, "axes" | "weights">;
  /** A plan has broken it, so it is no longer left out on trial. */
  isNeeded?: boolean;
  /** It stands for no marginal, and few of its rows are expected to bind. */
  isLoose?: boolean;
}

/** Rows of which each cell crosses at most one, and one more by `less`. A marginal is the family on one axis, and the total that on none. */
export interface Family extends FamilyBounds {
  /** The row of a cell, or −1. */
  rowOf(index: ArrayLike<number>): number;
  /** The indices on `axes` that a row stands for. */
  combinationOf(row: number): number[];
  /** By a cell's index and number. */
  weightOf?: (index: ArrayLike<number>, cell: number) => number;
  /** Its weights count negatively. Its bounds are not kept up to date. */
  less?: Family;
}

/** The family, and the one that is taken from it. */
export function addendsOf(family: Family): Family[] {
  return family.less ? [family, family.less] : [family];
}

/** Whether some cell may count other than once, or minus once. */
export function hasWeights({ weights, less }: FamilyBounds): boolean {
  return weights !== undefined || less?.weights !== undefined;
}

/** The most that a cell counts in a row, whatever the sign. */
export function heaviestIn({ weights, less }: FamilyBounds): number {
  return Math.max(weights?.heaviest ?? 1, less ? (less.weights?.heaviest ?? 1) : 0);
}

/** The row-major number of a cell's indices on some axes. */
export function placeOn(axes: readonly number[], shape: readonly number[], index: ArrayLike<number>): number {
  let place = 0;
  for (let k = 0; k < axes.length; k++) place = place * shape[axes[k]] + index[axes[k]];
  return place;
}

/** What tells combinations apart, even where there are too many to number. */
export function keyMaker(
  axes: readonly number[],
  shape: readonly number[],
): (index: ArrayLike<number>) => number | string {
  return cellCount(axes.map((axis) => shape[axis])) <= Number.MAX_SAFE_INTEGER
    ? (index) => placeOn(axes, shape, index)
    : (index) => axes.map((axis) => index[axis]).join();
}

/** Writes a row's combination to its axes of `index`. */
export function placeRow(
  { axes, combinations }: FamilyBounds,
  shape: readonly number[],
  row: number,
  index: number[],
): number[] {
  for (let k = axes.length - 1, rest = row; k >= 0; k--) {
    const quotient = k > 0 ? (rest / shape[axes[k]]) | 0 : 0;
    index[axes[k]] = combinations ? combinations[row * axes.length + k] : rest - quotient * shape[axes[k]];
    rest = quotient;
  }
  return index;
}

function rowFinder(bounds: FamilyBounds, shape: readonly number[]): Family["rowOf"] {
  const { axes, combinations } = bounds;
  const [first] = axes;
  if (!combinations) return axes.length === 1 ? (cell) => cell[first] : (cell) => placeOn(axes, shape, cell);
  const keyOf = keyMaker(axes, shape);
  const rows = new Map<number | string, number>();
  const index = shape.map(() => 0);
  return (cell) => {
    for (let row = rows.size; row < bounds.lower.length; row++)
      rows.set(keyOf(placeRow(bounds, shape, row, index)), row);
    return rows.get(keyOf(cell)) ?? -1;
  };
}

/** The family with these bounds, in a model of this shape. */
export function familyOn(shape: readonly number[], bounds: FamilyBounds): Family {
  const { axes, combinations, weights, less } = bounds;
  const lengths = axes.map((axis) => shape[axis]);
  return {
    ...bounds,
    rowOf: rowFinder(bounds, shape),
    combinationOf: (row) =>
      combinations
        ? Array.from(combinations.subarray(row * axes.length, (row + 1) * axes.length))
        : indexOfCell(row, lengths),
    weightOf:
      weights &&
      ((index, cell) => Number(weights.reader.at(weights.axes ? placeOn(weights.axes, shape, index) : cell))),
    less: less && negated(familyOn(shape, { ...bounds, axes: less.axes, weights: less.weights, less: undefined })),
  };
}

function negated(family: Family): Family {
  const { weightOf } = family;
  return { ...family, weightOf: weightOf ? (index, cell) => -weightOf(index, cell) : () => -1 };
}

/** The family of only these rows. */
export function withRows(sum: Family, shape: readonly number[], rows: readonly number[]): Family {
  const combinations = Int32Array.from(rows.flatMap(sum.combinationOf));
  return familyOn(shape, { ...sum, ...pickedBounds(sum, rows), combinations });
}
