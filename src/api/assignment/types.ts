import type { ListedCost, Numbers, StridedTensor } from "../../core/model/types.js";

/** Rows of costs, a strided matrix, or a list of the allowed pairs. `Infinity` forbids a pair (`-Infinity` when maximising). */
export type AssignmentCost =
  readonly Numbers[] | StridedTensor | (ListedCost & { shape: readonly [number, number] | readonly number[] });

export interface AssignOptions {
  /** Default false. */
  maximize?: boolean;
  /**
   * Added to the value for each row and each column left out: one finite number, or [for rows, for columns].
   * Default: none, and as many matches as the allowed pairs permit.
   */
  unmatchedCost?: number | readonly [number | ArrayLike<number>, number | ArrayLike<number>];
  /** Makes the dearest match as cheap as it can be, and then the total. Not with `unmatchedCost`. Default false. */
  bottleneck?: boolean;
}

/** All three lists are sorted. */
export interface Assignment {
  value: number;
  /** [row, column] */
  matches: [number, number][];
  unmatchedRows: number[];
  unmatchedColumns: number[];
  /** With `bottleneck`: the cost of the dearest match, or the least value when maximising. */
  dearest?: number;
}
