import { create } from "../../../core/memory/arena";
import { I32s } from "../../../core/memory/arrays";
import { CellTable } from "../../../relaxation/cells/table";

/**
 * Finds the triangular part of a basis, which is most of it: pivots that are alone in their column or their row change
 * no other entry, so counting is all that they need.
 */
@unmanaged
export class Singletons {
  size: i32;
  /** The columns that cross each row. */
  rowStart: I32s;
  rowColumns: I32s;
  room: i32;
  /** By column, then by row: its entries in lines not yet taken, or −1 once it is taken itself. */
  left: I32s;
  /** The lines, numbered as in `left`, that were down to one entry. */
  queue: I32s;
  queued: i32;
  taken: i32;
  /** The pivot last taken. */
  row: i32;
  column: i32;

  @inline
  reduce(line: i32): void {
    const left = this.left[line];
    if (left <= 0) return;
    this.left[line] = left - 1;
    if (left === 2) this.queue[this.queued++] = line;
  }
}

export function createSingletons(size: i32): Singletons {
  const singletons = create<Singletons>();
  singletons.size = size;
  singletons.rowStart = I32s.unset(size + 3);
  singletons.left = I32s.unset(2 * size);
  singletons.queue = I32s.unset(2 * size);
  return singletons;
}

export function listSingletons(singletons: Singletons, table: CellTable, head: I32s): void {
  const size = singletons.size;
  const start = singletons.rowStart;
  const left = singletons.left;
  if (singletons.room === 0) {
    singletons.room = table.mostEntries(size);
    singletons.rowColumns = I32s.unset(singletons.room);
  }
  start.clear(size + 3);
  for (let p = 0; p < size; p++) {
    left[p] = 0;
    for (let k = table.startOf(max(0, head[p])), end = table.startOf(head[p] + 1); k < end; k++) {
      start[table.rows[k] + 2] += 1;
      left[p] += <i32>(table.rows[k] < size);
    }
  }
  for (let row = 0; row < size; row++) {
    left[size + row] = start[row + 2];
    start[row + 2] += start[row + 1];
  }
  for (let p = 0; p < size; p++) {
    for (let k = table.startOf(max(0, head[p])), end = table.startOf(head[p] + 1); k < end; k++) {
      const next = table.rows[k] + 1;
      singletons.rowColumns[start[next]] = p;
      start[next] += 1;
    }
  }
  singletons.queued = 0;
  singletons.taken = 0;
  for (let line = 0; line < 2 * size; line++) if (left[line] === 1) singletons.queue[singletons.queued++] = line;
}

/** Takes the next pivot into `row` and `column`. Returns false when there is none. */
export function takeSingleton(singletons: Singletons, table: CellTable, head: I32s): bool {
  const size = singletons.size;
  const left = singletons.left;
  let line = -1;
  while (line < 0 || left[line] !== 1) {
    if (singletons.taken === singletons.queued) return false;
    line = singletons.queue[singletons.taken++];
  }
  let row = line - size;
  let column = line;
  if (line < size) {
    let k = table.startOf(head[column]);
    while (table.rows[k] === size || left[size + table.rows[k]] < 0) k++;
    row = table.rows[k];
  } else {
    let k = singletons.rowStart[row];
    while (left[singletons.rowColumns[k]] < 0) k++;
    column = singletons.rowColumns[k];
  }
  singletons.row = row;
  singletons.column = column;
  left[column] = -1;
  left[size + row] = -1;
  for (let k = table.startOf(head[column]), end = table.startOf(head[column] + 1); k < end; k++)
    if (table.rows[k] < size) singletons.reduce(size + table.rows[k]);
  for (let k = singletons.rowStart[row]; k < singletons.rowStart[row + 1]; k++)
    singletons.reduce(singletons.rowColumns[k]);
  return true;
}
