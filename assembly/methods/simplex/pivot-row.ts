import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { addScaled } from "../../core/memory/vectors";
import { NOISE } from "../../core/tolerances";
import { sumOverCells } from "../../relaxation/cells/table";
import { WorkingSet } from "../../relaxation/cells/working-set";
import { Vector } from "./factor/vector";

// Going by rows pays while they reach less than this share of the columns.
const SPARSE_SHARE: f64 = 0.3;
// With fewer columns, the index by rows costs more to build than it saves.
const LEAST_INDEXED = ASC_NO_ASSERT ? 1000 : 40;

/** One row of the tableau: a row of B⁻¹ times every column, gathered by columns or, when it is sparse, by rows. */
@unmanaged
export class PivotRow {
  set: WorkingSet;
  version: i32;
  room: i32;
  entry: F64s;
  /** When `isSparse`, the columns whose entry is set; otherwise all are. */
  isSparse: bool;
  touched: I32s;
  touchedCount: i32;
  /** The columns that cross each row. */
  rowStart: I32s;
  rowColumns: I32s;
  rowWeights: F64s;
  activeRows: I32s;
  stamp: I32s;
  visit: i32;
  /** Room for the ratio test's candidates. */
  candidates: I32s;

  @inline
  length(): i32 {
    return this.isSparse ? this.touchedCount : this.set.table.count;
  }

  @inline
  columnAt(k: i32): i32 {
    return this.isSparse ? this.touched[k] : k;
  }
}

export function createPivotRow(set: WorkingSet): PivotRow {
  const row = create<PivotRow>();
  row.set = set;
  row.version = -1;
  row.rowStart = I32s.unset(set.rows.count + 3);
  row.activeRows = I32s.unset(set.rows.count + 1);
  return row;
}

function indexByRow(row: PivotRow): void {
  const table = row.set.table;
  const size = row.set.rows.count;
  const start = row.rowStart;
  if (table.count >= row.room) {
    row.room = table.count + (table.count >> 1) + 2;
    row.entry = F64s.unset(row.room);
    row.touched = I32s.unset(row.room);
    row.stamp = I32s.zeros(row.room);
    row.candidates = I32s.unset(row.room);
    if (table.isWeighted) row.rowWeights = F64s.unset(checkedProduct(row.room, table.width));
    row.rowColumns = I32s.unset(checkedProduct(row.room, table.width));
  }
  row.version = row.set.version;
  if (table.count < LEAST_INDEXED) return;
  start.clear(size + 3);
  for (let k = 0; k < table.count * table.width; k++) start[table.rows[k] + 2] += 1;
  for (let i = 2; i < size + 3; i++) start[i] += start[i - 1];
  for (let j = 0; j < table.count; j++) {
    for (let k = j * table.width, end = k + table.width; k < end; k++) {
      const next = table.rows[k] + 1;
      row.rowColumns[start[next]] = j;
      if (table.isWeighted) row.rowWeights[start[next]] = table.weight[k];
      start[next] += 1;
    }
  }
}

export function computePivotRow(row: PivotRow, solved: Vector): void {
  const inverseRow = solved.value;
  if (row.version !== row.set.version) indexByRow(row);
  const table = row.set.table;
  const start = row.rowStart;
  const activeRows = row.activeRows;
  const mostReached = table.count < LEAST_INDEXED ? -1 : <i32>(SPARSE_SHARE * table.count);
  let active = 0;
  let reached = 0;
  for (let k = 0, length = solved.length(); k < length && reached <= mostReached; k++) {
    const i = solved.placeAt(k);
    if (abs(inverseRow[i]) <= NOISE) continue;
    activeRows[active++] = i;
    reached += start[i + 1] - start[i];
  }
  const entry = row.entry;
  row.isSparse = reached <= mostReached;
  if (!row.isSparse) {
    sumOverCells(table, inverseRow, entry);
    return;
  }
  const stamp = row.stamp;
  const touched = row.touched;
  const rowColumns = row.rowColumns;
  const isWeighted = table.isWeighted;
  const visit = ++row.visit;
  let count = 0;
  for (let a = 0; a < active; a++) {
    const i = activeRows[a];
    const price = inverseRow[i];
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      const j = rowColumns[k];
      const amount = isWeighted ? price * row.rowWeights[k] : price;
      const isNew = stamp[j] !== visit;
      stamp[j] = visit;
      entry[j] = isNew ? amount : entry[j] + amount;
      touched[count] = j;
      count += <i32>isNew;
    }
  }
  row.touchedCount = count;
}

/** reduced −= step·entries. */
export function updateReducedCosts(row: PivotRow, step: f64): void {
  const reduced = row.set.reduced;
  const entry = row.entry;
  if (!row.isSparse) {
    addScaled(reduced, 0, -step, entry, 0, row.set.table.count);
    return;
  }
  for (let k = 0; k < row.touchedCount; k++) {
    const j = row.touched[k];
    reduced[j] -= step * entry[j];
  }
}
