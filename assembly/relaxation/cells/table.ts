import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";

/** Cells with their costs, found by hash. A cell is `width` row numbers: its index on each axis plus that axis's offset. */
@unmanaged
export class CellTable {
  width: i32;
  count: i32;
  room: i32;
  rows: I32s;
  cost: F64s;
  /** What a cell counts in each of its rows, laid out like `rows`. Without weights that is 1, and not stored. */
  isWeighted: bool;
  weight: F64s;
  /** For columns of any length, none above `width`: where each begins, and the last ends. Only the factors take these. */
  starts: I32s | null;
  slots: I32s;
  mask: i32;
  /** For a fixed list: where the slots of each index of the first axis begin. Lists mostly come in that order. */
  homes: I32s | null;
  /** The hash is built when it is first needed, for the cells from `firstIndexed` on. */
  isIndexed: bool;
  firstIndexed: i32;
  /** When those cells are a whole tensor in row-major order: the first row of each axis, and where the cells end. */
  tensorOffset: I32s;
  tensorEnd: i32;

  @inline
  weightAt(k: i32): f64 {
    return this.isWeighted ? this.weight[k] : 1;
  }

  /** The entries of column j are those from here to the start of the next. */
  @inline
  startOf(j: i32): i32 {
    const starts = this.starts;
    return starts ? starts[j] : j * this.width;
  }

  /** The most entries in a basis of so many columns. */
  mostEntries(columns: i32): i32 {
    return this.starts ? this.startOf(this.count) + columns : checkedProduct(columns, this.width);
  }

  /** Σ weight·vector[row] over the rows of a cell. */
  @inline
  sumOver(cell: i32, vector: F64s): f64 {
    const rows = this.rows;
    const end = (cell + 1) * this.width;
    let sum: f64 = 0;
    if (this.isWeighted) for (let k = end - this.width; k < end; k++) sum += this.weight[k] * vector[rows[k]];
    else for (let k = end - this.width; k < end; k++) sum += vector[rows[k]];
    return sum;
  }

  /** vector[row] += weight·amount on the rows of a cell. */
  @inline
  addTo(cell: i32, vector: F64s, amount: f64): void {
    const rows = this.rows;
    const end = (cell + 1) * this.width;
    for (let k = end - this.width; k < end; k++) vector[rows[k]] += amount * this.weightAt(k);
  }
}

export function createTable(width: i32, room: i32, isWeighted: bool): CellTable {
  const table = create<CellTable>();
  table.width = width;
  table.isWeighted = isWeighted;
  growTable(table, room);
  return table;
}

export function growTable(table: CellTable, room: i32): void {
  table.rows = table.rows.grown(table.count * table.width, checkedProduct(room, table.width));
  table.cost = table.cost.grown(table.count, room + 1);
  if (table.isWeighted) table.weight = table.weight.grown(table.count * table.width, checkedProduct(room, table.width));
  table.room = room;
  table.isIndexed = false;
}

function firstSlotOf(table: CellTable, rows: I32s, start: i32): i32 {
  let hash: u32 = 0;
  for (let k = 0; k < table.width; k++) hash = (rotl<u32>(hash, 13) + <u32>rows[start + k]) * 0x9e3779b1;
  const homes = table.homes;
  if (!homes) return <i32>(hash >> clz(table.mask));
  const home = homes[rows[start]];
  return home + <i32>((<u64>hash * <u64>(homes[rows[start] + 1] - home)) >> 32);
}

function clearSlots(table: CellTable): void {
  const mask = (4 << (31 - clz(table.room | 1))) - 1;
  if (mask !== table.mask) table.slots = I32s.unset(mask + 1);
  table.mask = mask;
  table.slots.vacate(mask + 1);
  table.isIndexed = true;
}

/** Builds the hash of cells that are known to differ. */
function indexDistinctCells(table: CellTable): void {
  clearSlots(table);
  const slots = table.slots;
  for (let cell = table.firstIndexed; cell < table.count; cell++) {
    let slot = firstSlotOf(table, table.rows, cell * table.width);
    while (slots[slot] >= 0) slot = (slot + 1) & table.mask;
    slots[slot] = cell;
  }
}

/** The slot that holds the cell rows[start…], or the vacant slot where it belongs. */
export function slotOf(table: CellTable, rows: I32s, start: i32): i32 {
  const width = table.width;
  if (!table.isIndexed) indexDistinctCells(table);
  let slot = firstSlotOf(table, rows, start);
  while (true) {
    const cell = table.slots[slot];
    if (cell < 0) return slot;
    let k = 0;
    while (k < width && table.rows[cell * width + k] === rows[start + k]) k++;
    if (k === width) return slot;
    slot = (slot + 1) & table.mask;
  }
}

/** The number of the cell rows[start…], or −1. */
export function findCell(table: CellTable, rows: I32s, start: i32): i32 {
  const slot = slotOf(table, rows, start);
  return table.slots[slot];
}

/** Builds the hash of a fixed list, whose first axis has `length` indices. Returns the first cell that repeats an earlier one, or −1. */
export function indexCells(table: CellTable, length: i32): i32 {
  const homes = I32s.zeros(length + 1);
  for (let cell = 0; cell < table.count; cell++) homes[table.rows[cell * table.width] + 1] += 2;
  for (let row = 0; row < length; row++) homes[row + 1] += homes[row];
  table.homes = homes;
  clearSlots(table);
  for (let cell = 0; cell < table.count; cell++) {
    spend(32);
    const slot = slotOf(table, table.rows, cell * table.width);
    if (table.slots[slot] >= 0) return cell;
    table.slots[slot] = cell;
  }
  return -1;
}

/** The sums of a whole tensor need no rows looked up: those of the last axes repeat for each index of the one before. */
function sumOverTensor(table: CellTable, vector: F64s, sums: F64s): void {
  const offset = table.tensorOffset;
  const first = table.firstIndexed;
  sums[first] = 0;
  for (let axis = table.width - 1, length = 1; axis >= 0; axis--) {
    const end = offset[axis + 1];
    for (let row = end - 1, start = first + (row - offset[axis]) * length; start >= first; row--, start -= length) {
      const terms = f64x2.splat(vector[row]);
      let k = 0;
      for (; k + 2 <= length; k += 2) sums.setPair(start + k, f64x2.add(sums.pair(first + k), terms));
      if (k < length) sums[start + k] = sums[first + k] + vector[row];
    }
    length *= end - offset[axis];
  }
}

/** Two cells at a time, from the column `j` on. */
function sumOverWeighted(table: CellTable, vector: F64s, sums: F64s, j: i32): void {
  const rows = table.rows;
  const weight = table.weight;
  const width = table.width;
  for (const count = table.count; j + 2 <= count; j += 2) {
    let a: f64 = 0;
    let b: f64 = 0;
    for (let k = j * width, end = k + width; k < end; k++) {
      a += weight[k] * vector[rows[k]];
      b += weight[k + width] * vector[rows[k + width]];
    }
    sums[j] = a;
    sums[j + 1] = b;
  }
  if (j < table.count) sums[j] = table.sumOver(j, vector);
}

/** sums[j] = Σ vector[row] over the rows of cell j, for every cell. */
export function sumOverCells(table: CellTable, vector: F64s, sums: F64s): void {
  const rows = table.rows;
  const count = table.count;
  const width = table.width;
  let j = table.firstIndexed;
  // The columns before the cells cross one row each.
  for (let unit = 0, k = 0; unit < j; unit++, k += width) sums[unit] = vector[rows[k]];
  if (count === table.tensorEnd) {
    sumOverTensor(table, vector, sums);
    return;
  }
  if (width === 3 && !table.isWeighted) {
    for (let k = 3 * j; j < count; j++, k += 3) sums[j] = vector[rows[k]] + vector[rows[k + 1]] + vector[rows[k + 2]];
    return;
  }
  if (table.isWeighted) {
    sumOverWeighted(table, vector, sums, j);
    return;
  }
  // Four cells at a time, so that the additions of one do not wait for each other.
  for (; j + 4 <= count; j += 4) {
    let a: f64 = 0;
    let b: f64 = 0;
    let c: f64 = 0;
    let d: f64 = 0;
    for (let k = j * width, end = k + width; k < end; k++) {
      a += vector[rows[k]];
      b += vector[rows[k + width]];
      c += vector[rows[k + 2 * width]];
      d += vector[rows[k + 3 * width]];
    }
    sums[j] = a;
    sums[j + 1] = b;
    sums[j + 2] = c;
    sums[j + 3] = d;
  }
  for (; j < count; j++) sums[j] = table.sumOver(j, vector);
}
