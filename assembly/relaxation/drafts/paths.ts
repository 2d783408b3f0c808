// On two axes, what rounding leaves unplaced can travel along the cheap cells: Goldberg and Tarjan's push and relabel.
import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { I32s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";
import { Rounding } from "./rounding";

// In visits of each cell: the work between two countings of the steps, and all of it.
const WORK_A_COUNT: f64 = 1;
const MOST_WORK: f64 = 40;

/** A row of the pushing axis adds mass to its cells until it has its minimum; one of the other sheds what is above its maximum. */
@unmanaged
class Paths {
  rounding: Rounding;
  axis: i32;
  /** By row: its cells, the least reduced cost first. */
  start: I32s;
  cells: I32s;
  /** By row: no more than the steps to a row that can take the mass; the row count when there is none. */
  steps: I32s;
  /** The rows with an excess, in a ring. */
  queue: I32s;
  isQueued: I32s;

  @inline
  isPushing(row: i32): bool {
    return <i32>(row >= this.rounding.set.rows.offset[1]) === this.axis;
  }

  /** Below 0 where a row can take more. */
  @inline
  excessOf(row: i32): f64 {
    const rows = this.rounding.set.rows;
    return this.isPushing(row) ? rows.lower[row] - this.rounding.load[row] : this.rounding.load[row] - rows.upper[row];
  }

  /** How much a row can pass on through a cell. */
  @inline
  roomOf(row: i32, j: i32): f64 {
    return this.isPushing(row) ? this.rounding.set.upper[j] - this.rounding.mass[j] : this.rounding.mass[j];
  }

  @inline
  otherEnd(row: i32, j: i32): i32 {
    const ends = this.rounding.set.table.rows;
    return ends[2 * j] + ends[2 * j + 1] - row;
  }
}

function listCellsByRow(paths: Paths): void {
  const set = paths.rounding.set;
  const count = set.table.count - set.firstCell;
  const ends = set.table.rows;
  const start = I32s.zeros(set.rows.count + 2);
  paths.cells = I32s.unset(2 * count);
  for (let k = 2 * set.firstCell; k < 2 * set.table.count; k++) start[ends[k] + 2] += 1;
  for (let row = 0; row < set.rows.count; row++) start[row + 2] += start[row + 1];
  for (let k = 0; k < 2 * count; k++) {
    const j = paths.rounding.order[k >> 1];
    const row = ends[2 * j + (k & 1)];
    paths.cells[start[row + 1]] = j;
    start[row + 1] += 1;
  }
  paths.start = start;
}

/** Counts the steps exactly, and queues the rows whose excess can still be placed. Returns how many those are. */
function countSteps(paths: Paths): i32 {
  const rows = paths.rounding.set.rows.count;
  const dust = paths.rounding.dust;
  const queue = paths.queue;
  let end = 0;
  for (let row = 0; row < rows; row++) {
    const takes = paths.excessOf(row) < -dust;
    paths.steps[row] = takes ? 0 : rows;
    if (takes) queue[end++] = row;
  }
  for (let at = 0; at < end; at++) {
    const row = queue[at];
    for (let k = paths.start[row]; k < paths.start[row + 1]; k++) {
      const other = paths.otherEnd(row, paths.cells[k]);
      if (paths.steps[other] < rows || paths.roomOf(other, paths.cells[k]) <= dust) continue;
      paths.steps[other] = paths.steps[row] + 1;
      queue[end++] = other;
    }
    spend(16);
  }
  let queued = 0;
  for (let row = 0; row < rows; row++) {
    paths.isQueued[row] = <i32>(paths.steps[row] < rows && paths.excessOf(row) > dust);
    if (paths.isQueued[row]) queue[queued++] = row;
  }
  return queued;
}

/** Passes excesses on for a while, from the `queued` rows. Returns the work done. */
function pushOn(paths: Paths, queued: i32, allowance: f64): f64 {
  const rounding = paths.rounding;
  const rows = rounding.set.rows.count;
  let work: f64 = 0;
  for (let at = 0; queued > 0 && work < allowance; at = at + 1 === rows ? 0 : at + 1) {
    const row = paths.queue[at];
    const sign: f64 = paths.isPushing(row) ? 1 : -1;
    let nearest = rows;
    for (let k = paths.start[row]; k < paths.start[row + 1] && paths.excessOf(row) > rounding.dust; k++) {
      const j = paths.cells[k];
      const other = paths.otherEnd(row, j);
      const room = paths.roomOf(row, j);
      work++;
      if (room <= rounding.dust) continue;
      if (paths.steps[other] >= paths.steps[row]) {
        nearest = min(nearest, paths.steps[other] + 1);
        continue;
      }
      const change = sign * lesser(room, paths.excessOf(row));
      rounding.mass[j] += change;
      rounding.load[row] += change;
      rounding.load[other] += change;
      if (paths.isQueued[other] || paths.excessOf(other) <= rounding.dust) continue;
      paths.isQueued[other] = 1;
      paths.queue[(at + queued++) % rows] = other;
    }
    const isLeft = paths.excessOf(row) > rounding.dust;
    if (isLeft) paths.steps[row] = nearest;
    if (isLeft && nearest < rows) paths.queue[(at + queued) % rows] = row;
    else {
      paths.isQueued[row] = 0;
      queued--;
    }
    spend(32);
  }
  return work;
}

/** Moves a rounding's masses until the minimums are met, as far as its cells allow. Maximums may be passed. */
export function placeAlongPaths(rounding: Rounding): void {
  const set = rounding.set;
  const mark = arenaMark();
  const paths = create<Paths>();
  const size = <f64>(2 * set.table.count);
  paths.rounding = rounding;
  paths.steps = I32s.unset(set.rows.count);
  paths.queue = I32s.unset(set.rows.count);
  paths.isQueued = I32s.unset(set.rows.count);
  listCellsByRow(paths);
  for (; paths.axis < 2; paths.axis++) {
    for (
      let work: f64 = 0, queued = countSteps(paths);
      queued > 0 && work < MOST_WORK * size;
      queued = countSteps(paths)
    )
      work += size / 4 + pushOn(paths, queued, WORK_A_COUNT * size);
  }
  arenaRelease(mark);
}
