// Joins the plans of pairs of axes into a plan of all. Until an axis is joined, its index is −1 in every cell.

import { ROUNDING } from "../model/tolerances.js";
import type { Plan } from "../model/types.js";

/** One cell with all the mass, and no index yet. */
export function unplaced(shape: number[], total: number): Plan {
  return { shape, indices: new Int32Array(shape.length).fill(-1), masses: Float64Array.of(total) };
}

/** Extends the cells by an axis that shares nothing with theirs, and has these masses. */
export function extend(cells: Plan, masses: Float64Array, axis: number, total: number): Plan {
  const indices = new Int32Array(2 * masses.length).map((_, k) => (k % 2 === 0 ? -1 : k >> 1));
  return join(cells, { shape: [0, masses.length], indices, masses }, 0, [axis, axis], total);
}

/** Extends the cells by the plan of two `axes`, one of which they have. */
export function glue(cells: Plan, pair: Plan, axes: [number, number], total: number): Plan {
  return join(cells, pair, cells.indices[axes[0]] >= 0 ? 0 : 1, axes, total);
}

/** The cells with each index on the pair's `side` share out its entries with that index, by the north-west corner rule. */
function join(cells: Plan, pair: Plan, side: number, axes: [number, number], total: number): Plan {
  const { shape } = cells;
  const [width, known, added] = [shape.length, axes[side], axes[1 - side]];
  // The entries that have mass left form a list for each index, −1 included.
  const [heads, next] = [new Int32Array(pair.shape[side] + 1).fill(-1), new Int32Array(pair.masses.length)];
  const [left, dust] = [pair.masses.slice(), Math.min(0.5, ROUNDING * total)];
  for (let entry = next.length - 1; entry >= 0; entry--) {
    if (left[entry] <= dust) continue;
    const list = pair.indices[2 * entry + side] + 1;
    next[entry] = heads[list];
    heads[list] = entry;
  }
  const masses = new Float64Array(cells.masses.length + next.length);
  const indices = new Int32Array(masses.length * width);
  let count = 0;
  for (let cell = 0; cell < cells.masses.length; cell++) {
    const list = cells.indices[cell * width + known] + 1;
    for (let mass = cells.masses[cell]; mass > dust && heads[list] >= 0; count++) {
      const entry = heads[list];
      for (let axis = 0; axis < width; axis++) indices[count * width + axis] = cells.indices[cell * width + axis];
      indices[count * width + added] = pair.indices[2 * entry + 1 - side];
      masses[count] = Math.min(mass, left[entry]);
      mass -= masses[count];
      left[entry] -= masses[count];
      if (left[entry] <= dust) heads[list] = next[entry];
    }
  }
  return { shape, indices: indices.subarray(0, count * width), masses: masses.subarray(0, count) };
}
