import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser, orderStatistic } from "../../core/memory/vectors";
import { levelAxis } from "../cells/levelling";
import { costScale, dropCostlyCells, largestPotential } from "../cells/scales";
import { dropCells, priceColumns, WorkingSet } from "../cells/working-set";
import { Shortlist } from "../pricing/shortlist";
import { Smoother } from "./sinkhorn";

// Costs beyond a gap of this many binary orders of magnitude are walls, which would swamp the potentials.
const WALL_GAP = 14;
// Quantiles are taken on a sample of about this many cells.
const SAMPLE = 512;

/** Drops the sampled cells that look like walls. A sweep brings them back if the plan needs them. */
export function dropWalls(set: WorkingSet): void {
  const cells = set.table.count - set.firstCell;
  const histogram = I32s.zeros(2048);
  for (let j = set.firstCell; j < set.table.count; j++)
    histogram[<i32>(reinterpret<u64>(set.table.cost[j]) >> 52) & 2047] += 1;
  let seen = 0;
  let empty = 0;
  for (let exponent = 1; exponent < 2047 && seen + histogram[0] < cells; exponent++) {
    empty = histogram[exponent] > 0 ? 0 : empty + 1;
    seen += histogram[exponent];
    if (empty >= WALL_GAP && 50 * seen > cells) {
      dropCostlyCells(set, reinterpret<f64>((<u64>exponent) << 52));
      return;
    }
  }
}

/** Takes each axis's row minima out of the costs, as a first guess at the potentials. */
export function levelPotentials(smoother: Smoother): void {
  const set = smoother.set;
  priceColumns(set);
  // Between ranges alone, scaling is slow to move price from one axis to another, so each starts with its share.
  for (let axis = 0, width = set.rows.width; axis < width; axis++)
    levelAxis(set, axis, 0, smoother.sum, smoother.isTotalFixed ? 1 : 1 / <f64>(width - axis));
}

/** Scores each cell, in `value`, by how far its reduced cost is above the cheapest of the row that needs it most. */
export function scoreCells(smoother: Smoother): void {
  const set = smoother.set;
  const rows = set.table.rows;
  const width = set.table.width;
  const count = set.table.count;
  const cheapest = smoother.cheapest;
  // A row that may stay empty needs no cell for its own sake.
  for (let row = 0; row < set.rows.count; row++)
    cheapest[row] = set.rows.leastLoad(row, set.rows.potential[row]) > 0 ? Infinity : 0;
  for (let j = set.firstCell; j < count; j++) {
    const reduced = greater(0, set.reduced[j]);
    for (let k = j * width, end = k + width; k < end; k++) cheapest[rows[k]] = lesser(cheapest[rows[k]], reduced);
  }
  for (let j = set.firstCell; j < count; j++) {
    let base: f64 = 0;
    for (let k = j * width, end = k + width; k < end; k++) base = greater(base, cheapest[rows[k]]);
    set.value[j] = set.reduced[j] - base;
  }
}

/** About the score that `cells` cells lie below, not counting those with a score below `floor`. */
export function scoreOfRank(set: WorkingSet, cells: i32, floor: f64): f64 {
  const stride = ((set.table.count - set.firstCell) / SAMPLE) | 1;
  const sample: F64s = set.scratch;
  let length = 0;
  for (let j = set.firstCell; j < set.table.count; j += stride)
    if (set.value[j] >= floor) sample[length++] = set.value[j];
  return length === 0 ? 0 : orderStatistic(sample, length, min(cells / stride, length - 1));
}

export function countScoresBelow(set: WorkingSet, limit: f64): i32 {
  let count = 0;
  for (let j = set.firstCell; j < set.table.count; j++) count += <i32>(set.value[j] < limit);
  return count;
}

export function dropScoresAbove(set: WorkingSet, limit: f64): void {
  dropCells(set, set.value, limit);
}

/** Asks the sweep for the cells that would score below `margin`. */
export function wantScoresBelow(smoother: Smoother, list: Shortlist, margin: f64): void {
  const rows = smoother.set.rows;
  for (let row = 0; row < rows.count; row++) {
    if (list.threshold[row] > -Infinity)
      list.threshold[row] = margin + (rows.leastLoad(row, 0) > 0 ? smoother.cheapest[row] : 0);
  }
}

/** Adds a random amount below `size` to every cell's cost, until the simplex removes all shifts. */
export function breakTies(set: WorkingSet, size: f64): void {
  for (let j = set.firstCell; j < set.table.count; j++) set.shift[j] += size * set.random();
}

/** The rows of loose axes that have a price. */
export function countPricedLooseRows(set: WorkingSet): i32 {
  const rows = set.rows;
  let count = 0;
  for (let axis = 0; axis < rows.axes; axis++)
    for (let row = rows.offset[axis]; rows.isLoose[axis] && row < rows.offset[axis + 1]; row++)
      count += <i32>(rows.potential[row] !== 0 && rows.binds(row));
  return count;
}

/** The rows that hold a cell of the plan in place: open ones whose sum is fixed, or has a price. */
export function countBindingRows(set: WorkingSet): i32 {
  const rows = set.rows;
  let count = 0;
  for (let row = 0; row < rows.count; row++) count += <i32>(!rows.isClosed(row) && rows.binds(row));
  return count;
}

/** For a small set: takes the row minima out of the costs, and returns the median of what is left. Never 0. */
export function levelAndSize(set: WorkingSet): f64 {
  const least = F64s.unset(set.rows.count);
  priceColumns(set);
  for (let axis = 0; axis < set.rows.width; axis++) levelAxis(set, axis, 0, least);
  const noise = 1e-12 * largestPotential(set);
  let count = 0;
  for (let j = set.firstCell; j < set.table.count; j++) {
    set.scratch[count] = set.reduced[j];
    count += <i32>(set.reduced[j] > noise);
  }
  return count > 0 ? orderStatistic(set.scratch, count, count >> 1) : costScale(set, Infinity) || 1;
}
