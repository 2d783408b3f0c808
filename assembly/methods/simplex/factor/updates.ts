import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { copyBytes } from "../../../core/memory/bytes";
import { addScaled, dot } from "../../../core/memory/vectors";
import { NOISE } from "../../../core/tolerances";
import { LEAST_LISTED, Vector } from "./vector";

// Where solves pass over most updates, a basis can take this share of its rows in updates.
const MOST_UPDATES = 128;
const ROWS_PER_UPDATE = 8;
// A SIMD pass over a whole column costs about as much as indexing this share of it.
const DENSE_SHARE: f64 = 0.25;

/** Basis changes since the last factorisation, in product form: one solved column for each pivot. */
@unmanaged
export class Updates {
  size: i32;
  count: i32;
  most: i32;
  position: I32s;
  reciprocal: F64s;
  /** Where each column's entries begin. One that spans `size` entries is dense and uses no indices. */
  start: I32s;
  index: I32s;
  value: F64s;
  room: i32;
  /** The cost of applying them all once, in the units of `Elimination.work`. */
  work: f64;
  /** For hypersparse solves, which need every column to have indices: */
  isLinked: bool;
  /** By row: the last update that pivots on it; by update: the one before on the same row. −1 ends a chain. */
  lastOnRow: I32s;
  earlierOnRow: I32s;
  /** By row: its last entry; by entry, a pair: the row's entry before, and the update that it belongs to. */
  lastEntry: I32s;
  links: I32s;
}

export function createUpdates(size: i32): Updates {
  const updates = create<Updates>();
  updates.size = size;
  updates.most = size < LEAST_LISTED ? MOST_UPDATES : max(MOST_UPDATES, size / ROWS_PER_UPDATE);
  updates.position = I32s.unset(updates.most);
  updates.reciprocal = F64s.unset(updates.most);
  updates.start = I32s.zeros(updates.most + 1);
  if (size < LEAST_LISTED) return updates;
  updates.lastOnRow = I32s.unset(size);
  updates.earlierOnRow = I32s.unset(updates.most);
  updates.lastEntry = I32s.unset(size);
  return updates;
}

export function clearUpdates(updates: Updates): void {
  updates.count = 0;
  updates.work = 0;
  updates.isLinked = updates.size >= LEAST_LISTED;
  if (!updates.isLinked) return;
  updates.lastOnRow.vacate(updates.size);
  updates.lastEntry.vacate(updates.size);
}

export function recordUpdate(updates: Updates, position: i32, solved: Vector): void {
  const size = updates.size;
  const column = solved.value;
  const start = updates.start[updates.count];
  if (start + size > updates.room) {
    updates.room = 2 * (start + size);
    updates.index = updates.index.grown(start, updates.room);
    updates.value = updates.value.grown(start, updates.room);
    if (size >= LEAST_LISTED) updates.links = updates.links.grown(2 * start, 2 * updates.room);
  }
  const index = updates.index;
  const value = updates.value;
  const pivot = column[position];
  const mostSparse = start + <i32>(DENSE_SHARE * size);
  column[position] = 0;
  let end = start;
  for (let k = 0, length = solved.length(); k < length && end <= mostSparse; k++) {
    const i = solved.placeAt(k);
    index[end] = i;
    value[end] = column[i];
    end += <i32>(abs(column[i]) > NOISE);
  }
  updates.work += <f64>(end - start + 8);
  if (end > mostSparse) {
    copyBytes(value.address(start, size), column.address(0, size), (<usize>size) << 3);
    end = start + size;
    updates.isLinked = false;
  }
  column[position] = pivot;
  if (updates.isLinked) link(updates, position, start, end);
  updates.position[updates.count] = position;
  updates.reciprocal[updates.count] = 1 / pivot;
  updates.count++;
  updates.start[updates.count] = end;
}

function link(updates: Updates, position: i32, start: i32, end: i32): void {
  updates.earlierOnRow[updates.count] = updates.lastOnRow[position];
  updates.lastOnRow[position] = updates.count;
  for (let k = start; k < end; k++) {
    updates.links[2 * k] = updates.lastEntry[updates.index[k]];
    updates.links[2 * k + 1] = updates.count;
    updates.lastEntry[updates.index[k]] = k;
  }
}

export function applyUpdates(updates: Updates, x: F64s): void {
  const index = updates.index;
  const value = updates.value;
  for (let u = 0; u < updates.count; u++) {
    const step = x[updates.position[u]] * updates.reciprocal[u];
    if (step === 0) continue;
    const start = updates.start[u];
    const end = updates.start[u + 1];
    if (end - start === updates.size) addScaled(x, 0, -step, value, start, updates.size);
    else for (let k = start; k < end; k++) x[index[k]] -= step * value[k];
    x[updates.position[u]] = step;
  }
}

export function applyUpdatesTransposed(updates: Updates, x: F64s): void {
  const index = updates.index;
  const value = updates.value;
  for (let u = updates.count - 1; u >= 0; u--) {
    const start = updates.start[u];
    const end = updates.start[u + 1];
    let sum: f64 = 0;
    if (end - start === updates.size) sum = dot(x, 0, value, start, updates.size);
    else for (let k = start; k < end; k++) sum += x[index[k]] * value[k];
    x[updates.position[u]] = (x[updates.position[u]] - sum) * updates.reciprocal[u];
  }
}
