import { InputError } from "./errors.js";

export const MOST_AXES = 256;
/** Indices on all axes together. */
export const MOST_INDICES = 4_000_000;
/** Cells of a tensor or a function: a sweep has to read each at least once. */
export const MOST_SWEPT_CELLS = 2 ** 31;
/** Listed cells, entries of pair matrices, or cells of a tensor that must sit in memory whole. */
export const MOST_STORED_CELLS = 2 ** 25;
/** A tensor of up to this many cells (32 MB) is copied into kernel memory; a larger one streams through a window. */
export const MOST_RESIDENT_CELLS = 2 ** 22;
/** Computed costs that are kept for later sweeps: 256 MB. Those beyond are computed again. */
export const MOST_KEPT_CELLS = 2 ** 25;
/** Cells of a tensor or a function that are read into a list, where the allowed ones count as stored. */
export const MOST_READ_CELLS = 2 ** 27;
/** Arcs of a network. Its nodes count as indices. */
export const MOST_ARCS = 2 ** 24;
/** Pairs of a full matrix for `assign`, which holds a copy. */
export const MOST_ASSIGNED_CELLS = 2 ** 27;
/** Beyond this, the solver's mass tolerance cannot tell a whole number from a fraction. */
export const MOST_WHOLE_MASS = 1e10;

/** From here on, a solve may need more memory than an instance keeps. */
export const LARGE_ROWS = 5000;
export const LARGE_CELLS = 2 ** 18;

export function cellCount(shape: readonly number[]): number {
  let cells = 1;
  for (const length of shape) cells *= length;
  return cells;
}

/** For distances that no search of boxes can serve. Other forms of cost are refused as they are read. */
export function refuseUnswept(pairs: number): void {
  const remedy = "use fewer points, or minimise Euclidean lengths in up to six dimensions and without capacity or sums";
  refuseAbove(MOST_SWEPT_CELLS, pairs, "the cost", "pairs of points to sweep", remedy);
}

export function refuseAbove(limit: number, found: number, subject: string, unit: string, remedy: string): void {
  if (found > limit)
    throw new InputError("too-large", `${subject} has ${found} ${unit} but the limit is ${limit}; ${remedy}.`);
}
