import { joined } from "../model/bounds.js";
import type { Rows } from "../model/marginals.js";
import { readPlan } from "../model/options.js";
import { compareTuples, sortedOrder } from "../model/order.js";
import type { CellRange } from "../model/restrict.js";
import { cellCount, MOST_STORED_CELLS, refuseAbove } from "../model/sizes.js";
import { cellOfIndex } from "../model/tensor.js";
import { leastAtStake, PROOF_TOLERANCE, WEIGHTED_ROUNDING } from "../model/tolerances.js";
import type { Plan } from "../model/types.js";

export interface PlanEntry {
  index: number[];
  mass: number;
}

export function indexAt({ shape, indices }: Plan, cell: number): number[] {
  const index = shape.slice();
  for (let axis = 0; axis < index.length; axis++) index[axis] = indices[cell * index.length + axis];
  return index;
}

/** The cells of a plan, each with its index and mass. */
export function entries(plan: Plan): PlanEntry[] {
  const { masses } = readPlan(plan, "plan");
  const cells: PlanEntry[] = [];
  for (let cell = 0; cell < masses.length; cell++) cells.push({ index: indexAt(plan, cell), mass: masses[cell] });
  return cells;
}

/** The plan as a flat tensor, last index fastest. */
export function toDense(plan: Plan): Float64Array {
  const cells = cellCount(readPlan(plan, "plan").shape);
  refuseAbove(4 * MOST_STORED_CELLS, cells, "the plan's shape", "cells", "use entries(plan)");
  const dense = new Float64Array(cells);
  for (const { index, mass } of entries(plan)) dense[cellOfIndex(index, plan.shape)] += mass;
  return dense;
}

/** The mass that the plan puts on each index of each axis. */
export function marginalsOf(plan: Plan): Float64Array[] {
  const { shape, indices, masses } = readPlan(plan, "plan");
  return shape.map((length, axis) => {
    const sums = new Float64Array(length);
    for (let cell = 0; cell < masses.length; cell++) sums[indices[cell * shape.length + axis]] += masses[cell];
    return sums;
  });
}

function byIndex(a: PlanEntry, b: PlanEntry): number {
  for (let axis = 0; axis < a.index.length; axis++)
    if (a.index[axis] !== b.index[axis]) return a.index[axis] - b.index[axis];
  return 0;
}

/** New entries in row-major order, with one for each cell. */
export function mergeEntries(cells: readonly PlanEntry[]): PlanEntry[] {
  const merged: PlanEntry[] = [];
  for (const cell of cells.slice().sort(byIndex)) {
    const last = merged.at(-1);
    if (last && byIndex(last, cell) === 0) last.mass += cell.mass;
    else merged.push({ index: cell.index, mass: cell.mass });
  }
  return merged;
}

export function planOf(shape: readonly number[], cells: readonly PlanEntry[]): Plan {
  const merged = mergeEntries(cells);
  const plan = {
    shape: shape.slice(),
    indices: new Int32Array(merged.length * shape.length),
    masses: new Float64Array(merged.length),
  };
  for (let cell = 0; cell < merged.length; cell++) {
    for (let axis = 0; axis < shape.length; axis++) plan.indices[cell * shape.length + axis] = merged[cell].index[axis];
    plan.masses[cell] = merged[cell].mass;
  }
  return plan;
}

/** What a cell counts on each axis. The result is good until the next call. */
export type Weigher = (index: readonly number[]) => ArrayLike<number>;

/** The mass that a plan puts on each row. It adds to `sizes` what that would be if no weight were negative. */
export function rowSums(rows: Rows, plan: Plan, weigh?: Weigher, sizes?: Float64Array): Float64Array {
  const [{ shape, offsets, lower, hasTotalRow }, { indices, masses }] = [rows, plan];
  const sums = new Float64Array(lower.length);
  const index = shape.slice();
  for (let cell = 0; cell < masses.length; cell++) {
    for (let axis = 0; weigh && axis < index.length; axis++) index[axis] = indices[cell * index.length + axis];
    const weights = weigh?.(index);
    for (let axis = 0; axis < shape.length; axis++) {
      const row = offsets[axis] + indices[cell * shape.length + axis];
      const load = weights ? weights[axis] * masses[cell] : masses[cell];
      sums[row] += load;
      if (sizes) sizes[row] += Math.abs(load);
    }
    if (hasTotalRow) sums[sums.length - 1] += masses[cell];
  }
  return sums;
}

export interface Measured {
  /** The most by which a plan misses a row. */
  miss: number;
  /** It misses no row by more than half of what the promise allows there. */
  isFeasible: boolean;
  moved: number;
  /** By row. */
  sums: Float64Array;
}

/** A weighted sum may be off by its rounding. */
export function measurePlan(rows: Rows, plan: Plan, weigh?: Weigher): Measured {
  const { lower, upper } = rows;
  const sizes = weigh && rows.isSigned ? new Float64Array(lower.length) : undefined;
  const sums = rowSums(rows, plan, weigh, sizes);
  const firstWeighted = rows.offsets[rows.shape.length - rows.weightedAxes];
  const end = rows.offsets[rows.shape.length];
  let miss = 0;
  let moved = 0;
  for (let cell = 0; cell < plan.masses.length; cell++) moved += plan.masses[cell];
  const least = leastAtStake(moved, sums.length);
  let isFeasible = true;
  for (let row = 0; row < sums.length; row++) {
    const sum = sums[row];
    if (sum >= lower[row] && sum <= upper[row]) continue;
    const own =
      Math.max(lower[row] - sum, sum - upper[row]) -
      (row >= firstWeighted && row < end ? WEIGHTED_ROUNDING * (sizes ?? sums)[row] : 0);
    miss = Math.max(miss, own);
    isFeasible &&= own <= 0.5 * PROOF_TOLERANCE * Math.max(least, Math.min(Math.abs(sum), moved));
  }
  return { miss, isFeasible, moved, sums };
}

/** A plan of a restricted model, with the least masses put back. */
export function withLeastMasses(plan: Plan, ranges: readonly CellRange[]): Plan {
  const placed = ranges.filter(({ least }) => least > 0).map(({ index, least }) => ({ index, mass: least }));
  return placed.length === 0 ? plan : planOf(plan.shape, [...entries(plan), ...placed]);
}

/** The plan with these distinct cells, in row-major order. */
export function sortedPlan(shape: number[], indices: ArrayLike<number>, masses: ArrayLike<number>): Plan {
  const axes = shape.length;
  const order = sortedOrder(shape, indices, masses.length);
  const plan = { shape, indices: new Int32Array(axes * order.length), masses: new Float64Array(order.length) };
  for (let k = 0; k < order.length; k++) {
    plan.masses[k] = masses[order[k]];
    for (let axis = 0; axis < axes; axis++) plan.indices[k * axes + axis] = indices[order[k] * axes + axis];
  }
  return plan;
}

/** The sum of two plans whose cells may be in any order. */
export function addedPlans(first: Plan, second?: Plan): Plan {
  const { shape } = first;
  if (!second) return sortedPlan(shape, first.indices, first.masses);
  const axes = shape.length;
  const both = new Int32Array(first.indices.length + second.indices.length);
  both.set(first.indices);
  both.set(second.indices, first.indices.length);
  const { indices, masses } = sortedPlan(shape, both, joined([first.masses, second.masses]));
  let count = 0;
  for (let cell = 0; cell < masses.length; cell++) {
    const isRepeat = count > 0 && compareTuples(indices, cell * axes, indices, (count - 1) * axes, axes) === 0;
    for (let axis = 0; axis < axes && !isRepeat; axis++) indices[count * axes + axis] = indices[cell * axes + axis];
    if (isRepeat) masses[count - 1] += masses[cell];
    else masses[count++] = masses[cell];
  }
  return { shape, indices: indices.slice(0, count * axes), masses: masses.slice(0, count) };
}
