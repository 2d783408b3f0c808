import { type Family, placeRow } from "./family.js";
import type { TensorReader } from "./tensor.js";

/** An axis of a lifted model: a sum, or a marginal seen as one. Its indices are the sum's rows. */
export interface LiftedAxis {
  sum: Family;
  /** By row of a weighted sum: the power of two that brings its usual weight near 1. */
  scales?: Float64Array;
  /** It is taken from the axis before, whose rows it shares. */
  isLess?: boolean;
}

/**
 * A tensor or a function whose cells cross the rows of sums. Each cell has one index on each of `axes`, and every other
 * tuple is forbidden, so this is a list that is never written out. Cells keep their numbers in the tensor.
 */
export interface LiftedCost {
  form: "lifted";
  reader: TensorReader;
  isComputed: boolean;
  /** Of the tensor. */
  shape: number[];
  axes: LiftedAxis[];
}

/** Whether every cell has a row in the sum. Where not, its axis has a last index without bounds for the others. */
export function countsAll({ combinations, weights }: Family): boolean {
  return !combinations && weights?.lightest !== 0;
}

/** The index on a lifted axis of the cell with this index and number. */
export function liftedIndex({ sum }: LiftedAxis, index: ArrayLike<number>, cell: number): number {
  const row = sum.weights?.lightest === 0 && sum.weightOf?.(index, cell) === 0 ? -1 : sum.rowOf(index);
  return row < 0 ? sum.lower.length : row;
}

/** What that cell counts there. */
export function liftedWeight(axis: LiftedAxis, index: ArrayLike<number>, cell: number): number {
  const { sum, scales } = axis;
  if (!scales) return 1;
  const row = liftedIndex(axis, index, cell);
  const weight = sum.weightOf?.(index, cell) ?? 1;
  return row < sum.lower.length ? weight * scales[row] : axis.isLess ? -1 : 1;
}

/** A cell's index in the tensor or the list, from its lifted one. It is written into `index`. */
export function lowerIndex(
  axes: LiftedAxis[],
  shape: readonly number[],
  lifted: ArrayLike<number>,
  index = shape.map(() => 0),
): number[] {
  for (let k = 0; k < axes.length; k++) if (countsAll(axes[k].sum)) placeRow(axes[k].sum, shape, lifted[k], index);
  return index;
}
