import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { greater } from "../../../core/memory/vectors";
import { LU_SINGULAR, LU_THRESHOLD, NOISE } from "../../../core/tolerances";
import { CellTable } from "../../../relaxation/cells/table";
import { appendCoreColumn, Core, createCore, resizeCore } from "./core";
import { clearLines, createLines, Lines, relocate } from "./lines";
import { createOperations, Operations, reserveOperations } from "./operations";
import { createSingletons, listSingletons, Singletons, takeSingleton } from "./singletons";

// From this share of nonzeros on, SIMD over the whole block beats chasing indices.
const DENSE_SHARE: f64 = 0.25;
const LEAST_CORE = 12;
const LINES_SEARCHED = 3;

/** Sparse Gaussian elimination with Markowitz pivots, which hands over to a dense core once the rest fills in. */
@unmanaged
export class Elimination {
  size: i32;
  /** Columns hold values; rows hold only the pattern. */
  columns: Lines;
  rows: Lines;
  entries: i32;
  lower: Operations;
  /** The rows of U as they arise, with column numbers for sources. */
  upperByRow: Operations;
  core: Core;
  /** By column: its pivot row, or −1. */
  rowOfColumn: I32s;
  /** By row: the reciprocal of its pivot (1 in the core), or 0 while it has none. */
  reciprocal: F64s;
  /** The pivot rows, in the order taken. */
  order: I32s;
  rank: i32;
  multiplier: F64s;
  visitor: I32s;
  visit: i32;
  singletons: Singletons;
  /** A count of inner steps, which stands in for time so that results repeat. */
  work: f64;
  bestRow: i32;
  bestColumn: i32;
  bestMerit: f64;
}

export function createElimination(size: i32): Elimination {
  const state = create<Elimination>();
  state.size = size;
  state.columns = createLines(size);
  state.rows = createLines(size);
  state.lower = createOperations();
  state.upperByRow = createOperations();
  state.core = createCore(size);
  state.rowOfColumn = I32s.unset(size);
  state.reciprocal = F64s.unset(size);
  state.order = I32s.unset(size);
  state.multiplier = F64s.zeros(size);
  state.visitor = I32s.unset(size);
  state.singletons = createSingletons(size);
  return state;
}

/** Factors the matrix whose column p is table column head[p] (or empty, where that is −1). */
export function eliminate(state: Elimination, table: CellTable, head: I32s): void {
  state.rowOfColumn.vacate(state.size);
  state.reciprocal.clear(state.size);
  state.lower.count = 0;
  state.upperByRow.count = 0;
  state.core.size = 0;
  state.rank = 0;
  pivotOnSingletons(state, table, head);
  loadColumns(state, table, head);
  while (state.rank < state.size) {
    const left = <f64>(state.size - state.rank);
    const hasSingleton = state.columns.firstOfLength[1] >= 0 || state.rows.firstOfLength[1] >= 0;
    if (!hasSingleton && left >= LEAST_CORE && state.entries > DENSE_SHARE * left * left) {
      factorCore(state);
      return;
    }
    if (!choosePivot(state)) return;
    pivot(state, state.bestRow, state.bestColumn);
  }
}

/** Adds up the column's crossings of the row, of which a loop of a balance has two with different weights. */
function entryAt(table: CellTable, j: i32, row: i32): f64 {
  let entry: f64 = 0;
  for (let k = table.startOf(j), end = table.startOf(j + 1); k < end; k++)
    if (table.rows[k] === row) entry += table.weight[k];
  return entry;
}

function pivotOnSingletons(state: Elimination, table: CellTable, head: I32s): void {
  const singletons = state.singletons;
  listSingletons(singletons, table, head);
  reserveOperations(state.lower, table.mostEntries(state.size));
  reserveOperations(state.upperByRow, table.mostEntries(state.size));
  while (takeSingleton(singletons, table, head)) {
    const row = singletons.row;
    const column = singletons.column;
    const reciprocal = table.isWeighted ? 1 / entryAt(table, head[column], row) : 1;
    recordPivot(state, row, column, reciprocal);
    spend(32);
    for (let k = table.startOf(head[column]), end = table.startOf(head[column] + 1); k < end; k++) {
      const other = table.rows[k];
      if (other < state.size && state.reciprocal[other] === 0)
        state.lower.push(other, row, table.weightAt(k) * reciprocal);
    }
    for (let k = singletons.rowStart[row], last = -1; k < singletons.rowStart[row + 1]; k++) {
      const other = singletons.rowColumns[k];
      if (state.rowOfColumn[other] >= 0) continue;
      if (!table.isWeighted) state.upperByRow.push(row, other, 1);
      else if (other !== last) state.upperByRow.push(row, other, entryAt(table, head[other], row));
      last = other;
    }
  }
}

/** Loads what the singletons have left. */
function loadColumns(state: Elimination, table: CellTable, head: I32s): void {
  const size = state.size;
  const columns = state.columns;
  const rows = state.rows;
  const rowLength = state.visitor;
  clearLines(columns, size);
  clearLines(rows, size);
  rowLength.clear(size);
  state.entries = 0;
  for (let p = 0; p < size; p++) {
    if (state.rowOfColumn[p] >= 0) continue;
    const first = table.startOf(max(0, head[p]));
    const end = head[p] < 0 ? first : table.startOf(head[p] + 1);
    relocate(columns, p, end - first);
    for (let k = first; k < end; k++) {
      const row = table.rows[k];
      if (row === size || state.reciprocal[row] !== 0) continue;
      const weight = table.weightAt(k);
      // Axes that share their rows are sorted, so a repeat follows at once.
      const last = columns.start[p] + columns.length[p] - 1;
      if (columns.length[p] > 0 && columns.index[last] === row) {
        columns.value[last] += weight;
        continue;
      }
      columns.append(p, row, weight);
      rowLength[row] += 1;
    }
    columns.chain(p);
    state.entries += columns.length[p];
  }
  for (let row = 0; row < size; row++) if (state.reciprocal[row] === 0) relocate(rows, row, rowLength[row]);
  for (let p = 0; p < size; p++) {
    for (let k = columns.start[p], end = k + columns.length[p]; k < end; k++) rows.append(columns.index[k], p, 0);
  }
  for (let row = 0; row < size; row++) if (state.reciprocal[row] === 0) rows.chain(row);
  state.visitor.clear(size);
  state.visit = 0;
  state.work = 20 * <f64>state.entries + 10 * <f64>(state.singletons.rowStart[size + 1] + size);
}

/** Searches the shortest lines for the stable pivot that causes least fill. */
function choosePivot(state: Elimination): bool {
  const columns = state.columns;
  const rows = state.rows;
  state.bestMerit = Infinity;
  let searched = 0;
  for (let length = 1; length <= state.size - state.rank; length++) {
    const unbeatable = <f64>(length - 1) * <f64>(length - 1);
    for (let column = columns.firstOfLength[length]; column >= 0; column = columns.next[column]) {
      considerColumn(state, column, -1);
      if (state.bestMerit <= unbeatable || (++searched >= LINES_SEARCHED && state.bestMerit < Infinity)) return true;
    }
    for (let row = rows.firstOfLength[length]; row >= 0; row = rows.next[row]) {
      for (let k = rows.start[row], end = k + length; k < end; k++) {
        const column = rows.index[k];
        if (<f64>(length - 1) * <f64>(columns.length[column] - 1) < state.bestMerit) considerColumn(state, column, row);
      }
      if (state.bestMerit <= unbeatable || (++searched >= LINES_SEARCHED && state.bestMerit < Infinity)) return true;
    }
  }
  return state.bestMerit < Infinity;
}

/** Weighs the entries of a column as pivots: all of them, or the one in `onlyRow`. */
function considerColumn(state: Elimination, column: i32, onlyRow: i32): void {
  const columns = state.columns;
  const start = columns.start[column];
  const end = start + columns.length[column];
  let largest: f64 = 0;
  for (let k = start; k < end; k++) largest = greater(largest, abs(columns.value[k]));
  const least = greater(LU_THRESHOLD * largest, LU_SINGULAR);
  for (let k = start; k < end; k++) {
    const row = columns.index[k];
    const merit = <f64>(end - start - 1) * <f64>(state.rows.length[row] - 1);
    if (merit >= state.bestMerit || abs(columns.value[k]) < least || (onlyRow >= 0 && row !== onlyRow)) continue;
    state.bestMerit = merit;
    state.bestRow = row;
    state.bestColumn = column;
  }
}

function recordPivot(state: Elimination, row: i32, column: i32, reciprocal: f64): void {
  state.rowOfColumn[column] = row;
  state.reciprocal[row] = reciprocal;
  state.order[state.rank] = row;
  state.rank++;
}

function pivot(state: Elimination, row: i32, column: i32): void {
  const columns = state.columns;
  const rows = state.rows;
  const lower = state.lower;
  columns.unchain(column);
  rows.unchain(row);
  state.entries -= columns.length[column] + rows.length[row] - 1;
  state.work += 4 * <f64>columns.length[column] * <f64>rows.length[row];
  spend(32 + 4 * min(columns.length[column], 1 << 14) * min(rows.length[row], 1 << 14));
  const at = columns.locate(column, row);
  const reciprocal = 1 / columns.value[at];
  columns.removeAt(column, at);
  recordPivot(state, row, column, reciprocal);

  const firstStep = lower.count;
  reserveOperations(lower, columns.length[column]);
  for (let k = columns.start[column], end = k + columns.length[column]; k < end; k++) {
    const other = columns.index[k];
    state.multiplier[other] = columns.value[k] * reciprocal;
    lower.push(other, row, state.multiplier[other]);
    rows.unchain(other);
    rows.removeAt(other, rows.locate(other, column));
  }
  reserveOperations(state.upperByRow, rows.length[row]);
  for (let k = rows.start[row], end = k + rows.length[row]; k < end; k++) {
    const other = rows.index[k];
    if (other === column) continue;
    columns.unchain(other);
    const place = columns.locate(other, row);
    const entry = columns.value[place];
    columns.removeAt(other, place);
    state.upperByRow.push(row, other, entry);
    if (lower.count > firstStep) updateColumn(state, other, entry, firstStep);
    columns.chain(other);
  }
  for (let step = firstStep; step < lower.count; step++) {
    state.multiplier[lower.target[step]] = 0;
    rows.chain(lower.target[step]);
  }
}

/** column −= entry·multipliers, which are the steps of L from `firstStep` on. */
function updateColumn(state: Elimination, column: i32, entry: f64, firstStep: i32): void {
  const columns = state.columns;
  const rows = state.rows;
  const lower = state.lower;
  const visit = ++state.visit;
  const start = columns.start[column];
  const before = columns.length[column];
  for (let k = start + before - 1; k >= start; k--) {
    const row = columns.index[k];
    const value = columns.value[k] - entry * state.multiplier[row];
    columns.value[k] = value;
    state.visitor[row] = visit;
    if (abs(value) > NOISE || state.multiplier[row] === 0) continue;
    columns.removeAt(column, k);
    rows.removeAt(row, rows.locate(row, column));
  }
  for (let step = firstStep; step < lower.count; step++) {
    const row = lower.target[step];
    if (state.visitor[row] === visit) continue;
    columns.append(column, row, -entry * lower.factor[step]);
    rows.append(row, column, 0);
  }
  state.entries += columns.length[column] - before;
  state.work += 2 * before;
}

function factorCore(state: Elimination): void {
  const core = state.core;
  const columns = state.columns;
  const size = state.size - state.rank;
  const spread = state.multiplier;
  resizeCore(core, size);
  for (let row = 0, i = 0; i < size; row++) if (state.reciprocal[row] === 0) core.row[i++] = row;
  let rank = 0;
  for (let length = 1; length <= size; length++) {
    for (let column = columns.firstOfLength[length]; column >= 0; column = columns.next[column]) {
      for (let k = columns.start[column], end = k + length; k < end; k++) spread[columns.index[k]] = columns.value[k];
      for (let i = 0; i < size; i++) {
        core.work[i] = spread[core.row[i]];
        spread[core.row[i]] = 0;
      }
      if (appendCoreColumn(core, rank)) recordPivot(state, core.row[rank++], column, 1);
    }
  }
  state.work += <f64>size * <f64>size * (4 + <f64>size / 12);
}
