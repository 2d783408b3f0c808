import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { ROUNDING } from "../../core/tolerances";
import { findCell } from "../cells/table";
import { admitCell, WorkingSet } from "../cells/working-set";

/**
 * What a pricer reads and writes: the prices of one sweep, and the cheapest cells found outside the working set.
 * Each row holds up to `quota` cells; a cell is wanted when its reduced cost is below the threshold of any of its rows.
 */
@unmanaged
export class Shortlist {
  set: WorkingSet;
  /** Potentials by row, with the total's folded into axis 0, and −∞ on a closed row. */
  price: F64s;
  threshold: F64s;
  /** 1 to price costs; 0 to price a ray, for which costs only tell allowed cells from forbidden ones. */
  costWeight: f64;
  /** The least reduced cost among the cells that were wanted. */
  least: f64;
  /** The same among all cells offered, wanted or not. */
  leastOffered: f64;
  /** How many cells were wanted when offered, those of the working set included. */
  wanted: i32;
  /** The rows of the cell on offer. Its weights are the set's `nextWeights`. */
  cell: I32s;
  /** 0 sends cells straight to the working set, until `allowance` runs out. */
  quota: i32;
  allowance: i32;
  room: i32;
  filled: I32s;
  /** For a full row, the slot of its dearest cell. */
  dearest: I32s;
  reduced: F64s;
  cost: F64s;
  rows: I32s;
  weights: F64s;
}

export function createShortlist(set: WorkingSet): Shortlist {
  const list = create<Shortlist>();
  const rows = set.rows;
  list.set = set;
  list.price = F64s.zeros(rows.count + 1);
  list.threshold = F64s.filled(rows.count + 1, -Infinity);
  list.filled = I32s.zeros(rows.count);
  list.dearest = I32s.zeros(rows.count);
  list.cell = I32s.zeros(rows.width);
  if (rows.width > rows.axes) list.cell[rows.axes] = rows.count - 1;
  return list;
}

/** Starts a sweep at `potential`, for cells whose reduced cost is below `ceiling`. */
export function beginSweep(list: Shortlist, potential: F64s, costWeight: f64, ceiling: f64, quota: i32): void {
  const rows = list.set.rows;
  const sharing = rows.endOfRun(0);
  const total = rows.width > rows.axes ? potential[rows.count - 1] / sharing : 0;
  for (let row = 0; row < rows.count; row++) {
    const closed = rows.isClosed(row);
    list.price[row] = closed ? -Infinity : potential[row] + (row < rows.offset[sharing] ? total : 0);
    list.threshold[row] = closed ? -Infinity : ceiling;
  }
  for (let axis = 0; axis < rows.axes; axis++)
    for (let row = rows.offset[axis]; rows.isLoose[axis] && row < rows.offset[axis + 1]; row++)
      list.threshold[row] = -Infinity;
  if (quota > list.room) {
    const places = checkedProduct(rows.count, quota);
    list.room = quota;
    list.reduced = F64s.unset(places);
    list.cost = F64s.unset(places);
    list.rows = I32s.unset(checkedProduct(places, rows.width));
    if (list.set.table.isWeighted) list.weights = F64s.unset(checkedProduct(places, rows.width));
  }
  list.filled.clear(rows.count);
  list.costWeight = costWeight;
  list.quota = quota;
  list.allowance = i32.MAX_VALUE;
  list.least = Infinity;
  list.leastOffered = Infinity;
  list.wanted = 0;
}

/** Caps the cells that a sweep with no quota may add. */
export function limitAdmissions(list: Shortlist, allowance: i32): void {
  list.allowance = allowance;
}

/** The highest threshold of any row: no dearer cell is wanted. */
export function highestThreshold(list: Shortlist): f64 {
  const rows = list.set.rows;
  let highest: f64 = -Infinity;
  for (let row = 0; row < rows.offset[rows.axes]; row++) highest = max(highest, list.threshold[row]);
  return highest;
}

/** The rounding in a search's bounds. Without this margin it would enumerate ties, of which there may be 10²². */
export function searchNoise(list: Shortlist): f64 {
  const rows = list.set.rows;
  let largest: f64 = 0;
  for (let row = 0; row < rows.count; row++)
    if (list.price[row] > -Infinity) largest = greater(largest, abs(list.price[row]));
  return 2 * ROUNDING * largest * rows.axes;
}

/** Offers the cell in `list.cell`. It goes to the one of its rows that needs it most. */
export function offer(list: Shortlist, cost: f64, reduced: f64): void {
  const cell = list.cell;
  const threshold = list.threshold;
  const set = list.set;
  list.leastOffered = lesser(list.leastOffered, reduced);
  let row = cell[0];
  for (let axis = 1; axis < set.rows.axes; axis++) {
    const other = cell[axis];
    const margin = threshold[other] - threshold[row];
    const isNeedier = <i32>(margin > 0) | (<i32>!(margin < 0) & <i32>(list.filled[other] < list.filled[row]));
    row += (other - row) & -isNeedier;
  }
  if (!(reduced < threshold[row])) return;
  list.wanted++;
  spend(32);
  if (list.quota === 0) {
    const count = set.table.count;
    if (admitCell(set, cell, 0, cost) < count) return;
    if (--list.allowance === 0) threshold.fill(-Infinity, set.rows.count);
  } else {
    if (set.table.count > set.firstCell && !set.rows.isClosed(row) && findCell(set.table, cell, 0) >= 0) return;
    hold(list, row, cost, reduced);
  }
  if (reduced < list.least) list.least = reduced;
}

function hold(list: Shortlist, row: i32, cost: f64, reduced: f64): void {
  const quota = list.quota;
  const width = list.set.rows.width;
  const first = row * quota;
  const slot = list.filled[row] < quota ? first + list.filled[row] : list.dearest[row];
  list.reduced[slot] = reduced;
  list.cost[slot] = cost;
  for (let k = 0; k < width; k++) list.rows[slot * width + k] = list.cell[k];
  for (let k = 0; k < width && list.set.table.isWeighted; k++) list.weights[slot * width + k] = list.set.nextWeights[k];
  if (list.filled[row] < quota) list.filled[row] += 1;
  if (list.filled[row] < quota) return;
  let dearest = first;
  for (let other = first + 1; other < first + quota; other++) {
    dearest = select(other, dearest, list.reduced[other] > list.reduced[dearest]);
  }
  list.dearest[row] = dearest;
  list.threshold[row] = list.reduced[dearest];
}

/** Moves the held cells into the working set. */
export function admitShortlist(list: Shortlist): void {
  const set = list.set;
  const rows = set.rows;
  // Rank by rank, so that neighbouring columns share no row and sums over them do not wait on each other.
  for (let rank = 0; rank < list.quota; rank++) {
    for (let row = 0; row < rows.count; row++) {
      if ((row & 255) === 0) spend(4096);
      if (rank >= list.filled[row]) continue;
      const slot = row * list.quota + rank;
      for (let k = 0; k < rows.width && set.table.isWeighted; k++)
        set.nextWeights[k] = list.weights[slot * rows.width + k];
      admitCell(set, list.rows, slot * rows.width, list.cost[slot]);
    }
  }
}

/** Adds the cell in `list.cell` to the working set, and returns its column; or −1 if it can carry no mass. */
export function admitOffered(list: Shortlist, cost: f64): i32 {
  return cost < Infinity && isOfferOpen(list) ? admitCell(list.set, list.cell, 0, cost) : -1;
}

/** Whether the cell in `list.cell` crosses no closed row. */
export function isOfferOpen(list: Shortlist): bool {
  const rows = list.set.rows;
  for (let axis = 0; axis < rows.axes; axis++) if (rows.isClosed(list.cell[axis])) return false;
  return true;
}

export function offeredCell(list: Shortlist): I32s {
  return list.cell;
}

export function leastReducedCost(list: Shortlist): f64 {
  return list.least;
}

export function sweepPrices(list: Shortlist): F64s {
  return list.price;
}

export function sweepThresholds(list: Shortlist): F64s {
  return list.threshold;
}

export function wantedCount(list: Shortlist): i32 {
  return list.wanted;
}
