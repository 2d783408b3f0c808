import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../../core/memory/arrays";
import { addFourScaled, addScaled, dot } from "../../../core/memory/vectors";
import { LU_SINGULAR } from "../../../core/tolerances";

/** The part of a basis that fills in, as a dense column-major LU with partial pivoting and a unit lower triangle. */
@unmanaged
export class Core {
  size: i32;
  room: i32;
  matrix: F64s;
  /** The basis row behind each row of the core. */
  row: I32s;
  /** The reciprocals of the diagonal of U. */
  reciprocal: F64s;
  work: F64s;
}

export function createCore(rows: i32): Core {
  const core = create<Core>();
  core.row = I32s.unset(rows);
  core.reciprocal = F64s.unset(rows);
  core.work = F64s.unset(rows);
  return core;
}

export function resizeCore(core: Core, size: i32): void {
  core.size = size;
  if (size <= core.room) return;
  core.room = size + (size >> 1);
  core.matrix = F64s.unset(checkedProduct(core.room, core.room));
}

/** Takes `work` as the next column after `rank` accepted ones. Returns false when it depends on them. */
export function appendCoreColumn(core: Core, rank: i32): bool {
  const size = core.size;
  const matrix = core.matrix;
  const work = core.work;
  if (rank === size) return false;
  spend((rank * size) >> 1);
  solveLower(core, rank);
  let pivot = rank;
  for (let i = rank + 1; i < size; i++) if (abs(work[i]) > abs(work[pivot])) pivot = i;
  const diagonal = work[pivot];
  if (!(abs(diagonal) > LU_SINGULAR)) return false;
  work[pivot] = work[rank];
  const row = core.row[pivot];
  core.row[pivot] = core.row[rank];
  core.row[rank] = row;
  for (let start = 0; start < rank * size; start += size) {
    const held = matrix[start + pivot];
    matrix[start + pivot] = matrix[start + rank];
    matrix[start + rank] = held;
  }
  const reciprocal = 1 / diagonal;
  core.reciprocal[rank] = reciprocal;
  for (let i = 0; i < rank; i++) matrix[rank * size + i] = work[i];
  for (let i = rank + 1; i < size; i++) matrix[rank * size + i] = work[i] * reciprocal;
  return true;
}

/** work[from, to) −= the four columns from `column` on, weighted by work[column…column + 3]. */
function subtractFourColumns(core: Core, column: i32, from: i32, to: i32): void {
  const work = core.work;
  const w = work[column];
  const x = work[column + 1];
  const y = work[column + 2];
  const z = work[column + 3];
  if (w === 0 && x === 0 && y === 0 && z === 0) return;
  addFourScaled(work, from, to, core.matrix, column * core.size, core.size, -w, -x, -y, -z);
}

function solveLower(core: Core, columns: i32): void {
  const size = core.size;
  const matrix = core.matrix;
  const work = core.work;
  let j = 0;
  for (; j + 4 <= columns; j += 4) {
    for (let k = j; k < j + 3; k++) for (let i = k + 1; i < j + 4; i++) work[i] -= work[k] * matrix[k * size + i];
    subtractFourColumns(core, j, j + 4, size);
  }
  for (; j < columns; j++) addScaled(work, j + 1, -work[j], matrix, j * size + j + 1, size - j - 1);
}

function solveUpper(core: Core): void {
  const size = core.size;
  const matrix = core.matrix;
  const work = core.work;
  for (let end = size; end > 0; end -= 4) {
    const j = max(end - 4, 0);
    for (let k = end - 1; k >= j; k--) {
      work[k] *= core.reciprocal[k];
      for (let i = j; i < k; i++) work[i] -= work[k] * matrix[k * size + i];
    }
    if (j > 0) subtractFourColumns(core, j, 0, j);
  }
}

export function solveCore(core: Core, x: F64s): void {
  for (let i = 0; i < core.size; i++) core.work[i] = x[core.row[i]];
  solveLower(core, core.size);
  solveUpper(core);
  for (let i = 0; i < core.size; i++) x[core.row[i]] = core.work[i];
}

export function solveCoreTransposed(core: Core, x: F64s): void {
  const size = core.size;
  const work = core.work;
  for (let j = 0; j < size; j++)
    work[j] = (x[core.row[j]] - dot(core.matrix, j * size, work, 0, j)) * core.reciprocal[j];
  for (let j = size - 1; j >= 0; j--) {
    work[j] -= dot(core.matrix, j * size + j + 1, work, j + 1, size - j - 1);
    x[core.row[j]] = work[j];
  }
}
