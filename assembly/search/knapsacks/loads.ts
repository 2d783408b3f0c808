import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { sortIntegers } from "../../core/memory/sort";
import { greater } from "../../core/memory/vectors";
import { Bins } from "./bins";

/** In place of a cell, for a unit that its job does without. */
export const NOWHERE = -1;

/** A whole plan that keeps the bounds of its cells and of the first rows, the jobs, and pays a penalty on any other. */
@unmanaged
export class Loads {
  bins: Bins;
  jobs: i32;
  /** By cell. */
  mass: F64s;
  reduced: F64s;
  /** By row. A penalty is for each unit of load beyond a bound. */
  load: F64s;
  penalty: F64s;
  leastPenalty: F64s;
  /** By row, from `start` on: its cells (a job's by reduced cost), and the crossings of the `usedCount` with mass. */
  start: I32s;
  member: I32s;
  used: I32s;
  usedCount: I32s;
  /** By crossing: its place in `used`, or −1. */
  place: I32s;
  /** As of the last `noteMove`: the cost, and the rows that are broken with their number. */
  cost: f64;
  wasBroken: I32s;
  broken: i32;

  @inline
  miss(row: i32, load: f64): f64 {
    return greater(0, greater(load - this.bins.rowUpper[row], this.bins.rowLower[row] - load));
  }

  @inline
  isBroken(row: i32): bool {
    return this.miss(row, this.load[row]) > 0;
  }

  /** What `units` more on a cell would add to the cost and the penalties. */
  @inline
  change(cell: i32, units: f64): f64 {
    const bins = this.bins;
    let change = units * bins.cost[cell];
    for (let at = cell * bins.width + 1, end = (cell + 1) * bins.width; at < end; at++) {
      const row = bins.row[at];
      const load = this.load[row];
      change += this.penalty[row] * (this.miss(row, load + units * bins.weight[at]) - this.miss(row, load));
    }
    return change;
  }

  @inline
  shift(cell: i32, units: f64): void {
    const bins = this.bins;
    this.mass[cell] += units;
    for (let at = cell * bins.width, end = at + bins.width; at < end; at++)
      this.load[bins.row[at]] += units * bins.weight[at];
  }

  @inline
  canMove(job: i32, from: i32, to: i32): bool {
    if (to === NOWHERE) return this.load[job] > this.bins.rowLower[job];
    return this.mass[to] < this.bins.upper[to] && (from !== NOWHERE || this.load[job] < this.bins.rowUpper[job]);
  }
}

export function createLoads(bins: Bins, jobs: i32, reduced: F64s, leastPenalty: F64s): Loads {
  const loads = create<Loads>();
  const crossings = bins.cells * bins.width;
  loads.bins = bins;
  loads.jobs = jobs;
  loads.mass = F64s.unset(bins.cells);
  loads.reduced = reduced;
  loads.load = F64s.zeros(bins.rows);
  loads.leastPenalty = leastPenalty;
  loads.penalty = leastPenalty.grown(bins.rows, bins.rows);
  loads.start = I32s.zeros(bins.rows + 1);
  loads.member = I32s.unset(bins.cells);
  loads.used = I32s.unset(crossings);
  loads.usedCount = I32s.zeros(bins.rows);
  loads.place = I32s.unset(crossings);
  loads.place.vacate(crossings);
  loads.wasBroken = I32s.zeros(bins.rows);
  for (let at = 0; at < crossings; at++) loads.start[bins.row[at] + 1]++;
  for (let row = 0; row < bins.rows; row++) loads.start[row + 1] += loads.start[row];
  for (let cell = 0; cell < bins.cells; cell++) loads.member[cell] = cell;
  sortIntegers<Loads>(loads.member, bins.cells, loads, (own: Loads, a: i32, b: i32): bool => {
    const order = own.bins.row[a * own.bins.width] - own.bins.row[b * own.bins.width];
    return order < 0 || (order === 0 && own.reduced[a] < own.reduced[b]);
  });
  return loads;
}

export function loadedMasses(loads: Loads): F64s {
  return loads.mass;
}

/** Call when a plan has been written to `loadedMasses`. It must keep the bounds of the jobs. */
export function takeLoaded(loads: Loads): void {
  for (let cell = 0; cell < loads.bins.cells; cell++)
    if (loads.mass[cell] > 0 || loads.place[cell * loads.bins.width] >= 0) noteUse(loads, cell);
}

/** Works out the loads and the cost afresh, without the rounding that moves leave. */
export function recountLoads(loads: Loads): void {
  const bins = loads.bins;
  loads.cost = 0;
  loads.broken = 0;
  for (let row = 0; row < bins.rows; row++) {
    loads.load[row] = 0;
    for (let k = loads.start[row]; k < loads.start[row] + loads.usedCount[row]; k++) {
      const cell = loads.used[k] / bins.width;
      loads.load[row] += loads.mass[cell] * bins.weight[loads.used[k]];
      if (row < loads.jobs) loads.cost += loads.mass[cell] * bins.cost[cell];
    }
    loads.wasBroken[row] = <i32>loads.isBroken(row);
    loads.broken += loads.wasBroken[row];
  }
}

/** Returns what the move adds to the cost and the penalties. */
export function moveUnit(loads: Loads, from: i32, to: i32): f64 {
  let change: f64 = 0;
  if (from !== NOWHERE) {
    change += loads.change(from, -1);
    loads.shift(from, -1);
  }
  if (to !== NOWHERE) {
    change += loads.change(to, 1);
    loads.shift(to, 1);
  }
  return change;
}

/** Call for each move that is kept. */
export function noteMove(loads: Loads, from: i32, to: i32): void {
  if (from !== NOWHERE) {
    loads.cost -= loads.bins.cost[from];
    noteUse(loads, from);
  }
  if (to !== NOWHERE) {
    loads.cost += loads.bins.cost[to];
    noteUse(loads, to);
  }
}

function noteUse(loads: Loads, cell: i32): void {
  const bins = loads.bins;
  const isUsed = loads.mass[cell] > 0;
  for (let at = cell * bins.width; at < (cell + 1) * bins.width; at++) {
    const row = bins.row[at];
    const place = loads.place[at];
    loads.broken += <i32>loads.isBroken(row) - loads.wasBroken[row];
    loads.wasBroken[row] = <i32>loads.isBroken(row);
    if (isUsed === place >= 0) continue;
    if (isUsed) {
      loads.place[at] = loads.start[row] + loads.usedCount[row]++;
      loads.used[loads.place[at]] = at;
      continue;
    }
    const last = loads.used[loads.start[row] + --loads.usedCount[row]];
    loads.used[place] = last;
    loads.place[last] = place;
    loads.place[at] = -1;
  }
}
