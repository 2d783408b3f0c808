import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Rows } from "./rows";
import { CellTable, createTable, growTable, slotOf, sumOverCells } from "./table";

/**
 * The columns of the restricted problem: an artificial fixed at 0 for each row, a slack for each range row (holding
 * minus the row's sum), and from `firstCell` on the cells. Artificial i is column i. The sum of a soft row is shared
 * between its slack, which spans the loads that cost least, and one more column with a cost for each of its steps.
 */
@unmanaged
export class WorkingSet {
  rows: Rows;
  table: CellTable;
  firstCell: i32;
  /** With weights: those of the next cell to be added, by axis. */
  nextWeights: F64s;
  /** Changes whenever columns are added or removed. */
  version: i32;
  /** The upper bound given to a new cell. */
  capacity: f64;
  lower: F64s;
  upper: F64s;
  value: F64s;
  /** Added to the cost, for a while, to break ties or to restore dual feasibility. */
  shift: F64s;
  reduced: F64s;
  /** The way a nonbasic column may move: +1 from its lower bound, −1 from its upper; 0 when basic or fixed. */
  direction: F64s;
  /** Primal steepest-edge weights. */
  weight: F64s;
  /** Free for any kernel to use between calls. */
  scratch: F64s;
  /** The basis position of a column, or −1. */
  position: I32s;
  seed: u32;

  /** Uniform in [0, 1), and the same sequence in every solve. */
  @inline
  random(): f64 {
    let seed = this.seed;
    seed ^= seed << 13;
    seed ^= seed >> 17;
    seed ^= seed << 5;
    this.seed = seed;
    return <f64>(<i32>(seed >> 1)) / 2147483648.0;
  }
}

export function createWorkingSet(rows: Rows, cells: i32, capacity: f64): WorkingSet {
  const set = create<WorkingSet>();
  let ranges = 0;
  for (let row = 0; row < rows.count; row++) ranges += <i32>rows.isRange(row);
  set.rows = rows;
  set.capacity = capacity;
  set.nextWeights = F64s.filled(rows.width, 1);
  set.seed = 0x2545f491;
  set.table = createTable(
    rows.width,
    rows.count + ranges + rows.penalties.count + cells,
    rows.firstWeighted < rows.axes,
  );
  growColumns(set);
  for (let row = 0; row < rows.count; row++) appendUnit(set, row, 0, 0, 0);
  for (let row = 0; row < rows.count; row++) if (rows.isRange(row)) appendSlacks(set, row);
  set.firstCell = set.table.count;
  set.table.firstIndexed = set.firstCell;
  return set;
}

function growColumns(set: WorkingSet): void {
  const count = set.table.count;
  // One spare place lets SIMD loops end on a whole pair.
  const room = set.table.room + 1;
  set.lower = set.lower.grown(count, room);
  set.upper = set.upper.grown(count, room);
  set.value = set.value.grown(count, room);
  set.shift = set.shift.grown(count, room);
  set.reduced = set.reduced.grown(count, room);
  set.direction = set.direction.grown(count, room);
  set.weight = set.weight.grown(count, room);
  set.scratch = F64s.unset(room);
  set.position = set.position.grown(count, room);
}

function appendColumn(set: WorkingSet, cost: f64, lower: f64, upper: f64): i32 {
  const column = set.table.count++;
  set.table.cost[column] = cost;
  set.lower[column] = lower;
  set.upper[column] = upper;
  set.value[column] = 0;
  set.shift[column] = 0;
  set.reduced[column] = 0;
  set.direction[column] = 1;
  set.weight[column] = 1;
  set.position[column] = -1;
  set.version++;
  return column;
}

/** Makes empty columns of the cells that have been written after the last column, up to `end`. */
export function openColumns(set: WorkingSet, end: i32): void {
  const zeros = f64x2.splat(0);
  const ones = f64x2.splat(1);
  for (let j = set.table.count; j < end; j += 2) {
    set.lower.setPair(j, zeros);
    set.upper.setPair(j, f64x2.splat(set.capacity));
    set.value.setPair(j, zeros);
    set.shift.setPair(j, zeros);
    set.reduced.setPair(j, zeros);
    set.direction.setPair(j, ones);
    set.weight.setPair(j, ones);
    set.position[j] = set.position[j + 1] = -1;
  }
  set.table.count = end;
  set.table.isIndexed = false;
  set.version++;
}

function appendSlacks(set: WorkingSet, row: i32): void {
  const rows = set.rows;
  const penalties = rows.penalties;
  const lower = rows.lower[row];
  const upper = rows.upper[row];
  appendUnit(set, row, 0, -rows.mostLoad(row, 0), -rows.leastLoad(row, 0));
  for (let step = penalties.first[row]; step < penalties.first[row + 1]; step++) {
    const width = min(upper, penalties.to[step]) - max(lower, penalties.from[step]);
    const slope = penalties.slope[step];
    if (width > 0) appendUnit(set, row, -slope, slope < 0 ? 0 : -width, slope < 0 ? width : 0);
  }
}

function appendUnit(set: WorkingSet, row: i32, cost: f64, lower: f64, upper: f64): void {
  const width = set.table.width;
  const start = appendColumn(set, cost, lower, upper) * width;
  set.table.rows[start] = row;
  for (let k = 1; k < width; k++) set.table.rows[start + k] = set.rows.count;
  for (let k = 0; k < width && set.table.isWeighted; k++) set.table.weight[start + k] = 1;
}

/** Adds the cell rows[start…] unless it is there already, and returns its column. */
export function admitCell(set: WorkingSet, rows: I32s, start: i32, cost: f64): i32 {
  const table = set.table;
  makeRoom(set, 1);
  const slot = slotOf(table, rows, start);
  if (table.slots[slot] < 0) table.slots[slot] = appendCell(set, rows, start, cost);
  return table.slots[slot];
}

export function makeRoom(set: WorkingSet, cells: i32): void {
  if (set.table.count + cells <= set.table.room) return;
  growTable(set.table, max(2 * set.table.room, set.table.count + cells));
  growColumns(set);
}

/** Adds a cell that is known to be new, and leaves the hash to the caller. Returns its column. */
export function appendCell(set: WorkingSet, rows: I32s, start: i32, cost: f64): i32 {
  const table = set.table;
  makeRoom(set, 1);
  const column = appendColumn(set, cost, 0, set.capacity);
  for (let k = 0; k < table.width; k++) table.rows[column * table.width + k] = rows[start + k];
  for (let k = 0; k < table.width && table.isWeighted; k++) table.weight[column * table.width + k] = set.nextWeights[k];
  return column;
}

/** Removes the cells whose `score` is above `limit`, keeping the order of the others. */
export function dropCells(set: WorkingSet, score: F64s, limit: f64): void {
  const table = set.table;
  const width = table.width;
  let kept = set.firstCell;
  for (let j = kept; j < table.count; j++) {
    if (score[j] > limit) continue;
    for (let k = 0; k < width; k++) table.rows[kept * width + k] = table.rows[j * width + k];
    for (let k = 0; k < width && table.isWeighted; k++) table.weight[kept * width + k] = table.weight[j * width + k];
    table.cost[kept] = table.cost[j];
    set.lower[kept] = set.lower[j];
    set.upper[kept] = set.upper[j];
    set.value[kept] = set.value[j];
    set.shift[kept] = set.shift[j];
    set.reduced[kept] = set.reduced[j];
    set.direction[kept] = set.direction[j];
    set.weight[kept] = set.weight[j];
    set.position[kept] = set.position[j];
    kept++;
  }
  if (kept === table.count) return;
  table.count = kept;
  set.version++;
  table.isIndexed = false;
  table.tensorEnd = 0;
}

/** reduced = cost + shift − Σ potentials, for every column. */
export function priceColumns(set: WorkingSet): void {
  const reduced = set.reduced;
  const cost = set.table.cost;
  const shift = set.shift;
  sumOverCells(set.table, set.rows.potential, reduced);
  for (let j = 0, count = set.table.count; j < count; j += 2)
    reduced.setPair(j, f64x2.sub(f64x2.add(cost.pair(j), shift.pair(j)), reduced.pair(j)));
}

/** Sums the cells' values by row into `scratch`, and returns that. */
export function freshLoads(set: WorkingSet): F64s {
  const loads = set.scratch;
  loads.clear(set.rows.count);
  for (let j = set.firstCell; j < set.table.count; j++) if (set.value[j] > 0) set.table.addTo(j, loads, set.value[j]);
  return loads;
}

export function columnCount(set: WorkingSet): i32 {
  return set.table.count;
}

export function firstCellColumn(set: WorkingSet): i32 {
  return set.firstCell;
}

export function columnRows(set: WorkingSet): I32s {
  return set.table.rows;
}

export function columnCosts(set: WorkingSet): F64s {
  return set.table.cost;
}

export function columnValues(set: WorkingSet): F64s {
  return set.value;
}

export function columnLowerBounds(set: WorkingSet): F64s {
  return set.lower;
}

export function columnUpperBounds(set: WorkingSet): F64s {
  return set.upper;
}

/** Removes all but the first `cells` cells. None of them may be basic. */
export function truncateCells(set: WorkingSet, cells: i32): void {
  set.table.count = set.firstCell + cells;
  set.version++;
  set.table.isIndexed = false;
  set.table.tensorEnd = 0;
}

/** Writes each column's cost less its `potential`s, without shifts. */
export function reduceCosts(set: WorkingSet, potential: F64s, reduced: F64s): void {
  sumOverCells(set.table, potential, reduced);
  for (let j = 0; j < set.table.count; j++) reduced[j] = set.table.cost[j] - reduced[j];
}

/** Prices every column into `scratch`, and returns that. */
export function freshReducedCosts(set: WorkingSet): F64s {
  reduceCosts(set, set.rows.potential, set.scratch);
  return set.scratch;
}
