import { create } from "../../memory/arena";
import { F64s, I32s } from "../../memory/arrays";
import { copyBytes } from "../../memory/bytes";
import { addScaled, dot } from "../../memory/vectors";
import { NOISE } from "../../tolerances";

export const MOST_UPDATES = 128;
// A SIMD pass over a whole column costs about as much as indexing this share of it.
const DENSE_SHARE: f64 = 0.25;

/** Basis changes since the last factorisation, in product form: one solved column for each pivot. */
@unmanaged
export class Updates {
  size: i32;
  count: i32;
  position: I32s;
  reciprocal: F64s;
  /** Where each column's entries begin. One that spans `size` entries is dense and uses no indices. */
  start: I32s;
  index: I32s;
  value: F64s;
  room: i32;
  /** The cost of applying them all once, in the units of `Elimination.work`. */
  work: f64;
}

export function createUpdates(size: i32): Updates {
  const updates = create<Updates>();
  updates.size = size;
  updates.position = I32s.unset(MOST_UPDATES);
  updates.reciprocal = F64s.unset(MOST_UPDATES);
  updates.start = I32s.zeros(MOST_UPDATES + 1);
  return updates;
}

export function recordUpdate(updates: Updates, position: i32, column: F64s): void {
  const size = updates.size;
  const start = updates.start[updates.count];
  if (start + size > updates.room) {
    updates.room = 2 * start + 4 * size;
    updates.index = updates.index.grown(start, updates.room);
    updates.value = updates.value.grown(start, updates.room);
  }
  const index = updates.index;
  const value = updates.value;
  const pivot = column[position];
  const mostSparse = start + <i32>(DENSE_SHARE * size);
  column[position] = 0;
  let end = start;
  for (let i = 0; i < size && end <= mostSparse; i++) {
    index[end] = i;
    value[end] = column[i];
    end += <i32>(abs(column[i]) > NOISE);
  }
  updates.work += <f64>(end - start + 8);
  if (end > mostSparse) {
    copyBytes(value.address(start, size), column.address(0, size), (<usize>size) << 3);
    end = start + size;
  }
  column[position] = pivot;
  updates.position[updates.count] = position;
  updates.reciprocal[updates.count] = 1 / pivot;
  updates.count++;
  updates.start[updates.count] = end;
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
