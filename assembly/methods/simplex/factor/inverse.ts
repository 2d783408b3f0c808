import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { addScaled, dot } from "../../../core/memory/vectors";
import { LU_SINGULAR, NOISE } from "../../../core/tolerances";
import { CellTable } from "../../../relaxation/cells/table";

/** The explicit inverse of a small basis, by columns. Its loops are all SIMD and of one length, so none mispredicts. */
@unmanaged
export class Inverse {
  size: i32;
  /** The length of a stored column: `size` padded with zeros to whole fours. */
  stride: i32;
  matrix: F64s;
  /** By column of the basis: its pivot row. */
  rowOfColumn: I32s;
  isTaken: I32s;
  /** The places and values of a vector's nonzeros. */
  place: I32s;
  amount: F64s;
  work: F64s;
}

export function createInverse(size: i32, width: i32): Inverse {
  const inverse = create<Inverse>();
  inverse.size = size;
  inverse.stride = (size + 3) & ~3;
  inverse.matrix = F64s.unset(size * inverse.stride);
  inverse.rowOfColumn = I32s.unset(size);
  inverse.isTaken = I32s.unset(size);
  inverse.place = I32s.unset(max(size, width) + 1);
  inverse.amount = F64s.unset(max(size, width) + 1);
  inverse.work = F64s.zeros(inverse.stride);
  return inverse;
}

/**
 * Gauss–Jordan elimination: pivots the columns head[0…] into the identity, unit columns first.
 * Dependent columns are replaced by the artificials that remain. Returns false when that was needed.
 */
export function invert(inverse: Inverse, table: CellTable, head: I32s): bool {
  const size = inverse.size;
  const rowOfColumn = inverse.rowOfColumn;
  const isTaken = inverse.isTaken;
  inverse.matrix.clear(size * inverse.stride);
  for (let i = 0; i < size; i++) inverse.matrix[i * inverse.stride + i] = 1;
  rowOfColumn.vacate(size);
  isTaken.clear(size);
  for (let p = 0; p < size; p++) {
    if (
      head[p] < 0 ||
      (table.starts ? head[p] >= size : table.width > 1 && table.rows[head[p] * table.width + 1] < size)
    )
      continue;
    const row = table.rows[table.startOf(head[p])];
    if (!isTaken[row]) rowOfColumn[p] = row;
    isTaken[row] = 1;
  }
  for (let p = 0; p < size; p++) {
    if (head[p] >= 0 && rowOfColumn[p] < 0) rowOfColumn[p] = pivotIn(inverse, table, head[p]);
  }
  let independent = true;
  for (let p = 0, row = 0; p < size; p++) {
    if (rowOfColumn[p] >= 0) continue;
    while (isTaken[row]) row++;
    rowOfColumn[p] = row;
    head[p] = row++;
    independent = false;
  }
  return independent;
}

/** Pivots a column in on the free row with its largest entry. Returns that row, or −1 when all are too small. */
function pivotIn(inverse: Inverse, table: CellTable, j: i32): i32 {
  const work = inverse.work;
  sumColumns(inverse, listCell(inverse, table, j), work);
  let row = -1;
  let largest = LU_SINGULAR;
  for (let i = 0; i < inverse.size; i++) {
    if (inverse.isTaken[i] | <i32>(abs(work[i]) <= largest)) continue;
    largest = abs(work[i]);
    row = i;
  }
  if (row < 0) return row;
  inverse.isTaken[row] = 1;
  updateInverse(inverse, row, work);
  return row;
}

function listCell(inverse: Inverse, table: CellTable, j: i32): i32 {
  let count = 0;
  for (let k = table.startOf(j), end = table.startOf(j + 1); k < end; k++) {
    inverse.place[count] = table.rows[k];
    inverse.amount[count] = table.weightAt(k);
    count += <i32>(table.rows[k] < inverse.size);
  }
  return count;
}

/** Lists the entries above `noise` among values[start], values[start + step], …, and returns how many there are. */
function listNonzeros(inverse: Inverse, values: F64s, start: i32, step: i32, noise: f64): i32 {
  const place = inverse.place;
  const amount = inverse.amount;
  let count = 0;
  for (let i = 0, at = start, size = inverse.size; i < size; i++, at += step) {
    const value = values[at];
    place[count] = i;
    amount[count] = value;
    count += <i32>!(abs(value) <= noise);
  }
  return count;
}

/** sum ← Σ amount·column over the listed places. */
function sumColumns(inverse: Inverse, count: i32, sum: F64s): void {
  const matrix = inverse.matrix;
  const place = inverse.place;
  const amount = inverse.amount;
  const stride = inverse.stride;
  for (let i = 0; i < stride; i += 4) {
    let first = f64x2.splat(0);
    let second = first;
    for (let k = 0; k < count; k++) {
      const at = place[k] * stride + i;
      const amounts = f64x2.splat(amount[k]);
      first = f64x2.add(first, f64x2.mul(amounts, matrix.pair(at)));
      second = f64x2.add(second, f64x2.mul(amounts, matrix.pair(at + 2)));
    }
    sum.setPair(i, first);
    sum.setPair(i + 2, second);
  }
}

/** x ← B⁻¹x. */
export function multiplyColumn(inverse: Inverse, x: F64s): void {
  sumColumns(inverse, listNonzeros(inverse, x, 0, 1, 0), x);
}

/** x ← B⁻¹ times column j of the table. */
export function multiplyCell(inverse: Inverse, table: CellTable, j: i32, x: F64s): void {
  sumColumns(inverse, listCell(inverse, table, j), x);
}

/** x ← B⁻ᵀx. */
export function multiplyRow(inverse: Inverse, x: F64s): void {
  const size = inverse.size;
  inverse.work.copyFrom(x, size);
  for (let j = 0; j < size; j++) x[j] = dot(inverse.matrix, j * inverse.stride, inverse.work, 0, size);
}

/** x ← a row of B⁻¹. */
export function readRow(inverse: Inverse, position: i32, x: F64s): void {
  const matrix = inverse.matrix;
  for (let j = 0, size = inverse.size, stride = inverse.stride; j < size; j++) x[j] = matrix[j * stride + position];
}

/** Replaces the basic column at `position` by the one whose solve is `column`. */
export function updateInverse(inverse: Inverse, position: i32, column: F64s): void {
  const matrix = inverse.matrix;
  const stride = inverse.stride;
  const reciprocal = 1 / column[position];
  const count = listNonzeros(inverse, matrix, position, stride, NOISE);
  for (let k = 0; k < count; k++) {
    const start = inverse.place[k] * stride;
    const step = inverse.amount[k] * reciprocal;
    addScaled(matrix, start, -step, column, 0, stride);
    matrix[start + position] = step;
  }
}
