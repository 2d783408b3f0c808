// The multifrontal Cholesky factor of Σ weight·cell·cellᵀ plus a diagonal. A front is a lower triangle in bands of four
// rows, each band stored column by column, so that a 4×4 tile is summed in registers.

import { spend } from "../../core/host";
import { arenaMark, arenaRelease } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { copyBytes } from "../../core/memory/bytes";
import { sumOfLanes } from "../../core/memory/vectors";
import { Dissection, Front } from "./dissection";

// A row whose pivot has fallen to this share of its diagonal depends on others, and is left out.
const DEPENDENT: f64 = 1e-14;

function placeOf(row: i32, column: i32): i32 {
  const band = row >> 2;
  return 8 * band * (band + 1) + 4 * column + (row & 3);
}

/** `diagonal` is by row. The factor stays in the arena. */
export function factorNormal(tree: Dissection, weight: F64s, diagonal: F64s): void {
  for (let part = 1; part < 2 * tree.leaves; part++) {
    const front = tree.frontOf(part);
    front.factor = F64s.unset(checkedProduct(front.own, front.size));
  }
  const mark = arenaMark();
  const whole = diagonal.grown(tree.rowCount + 1, tree.rowCount + 1);
  factorPart(tree, 1, weight, diagonal, whole, I32s.unset(tree.rowCount + 1));
  arenaRelease(mark);
}

/** Returns the part's front, with what its own rows leave to the others. `whole` gathers the matrix's diagonal. */
function factorPart(tree: Dissection, part: i32, weight: F64s, diagonal: F64s, whole: F64s, slot: I32s): F64s {
  const front = tree.frontOf(part);
  const matrix = F64s.zeros(checkedProduct(front.size >> 1, front.size + 4));
  for (let half = 2 * part; part < tree.leaves && half < 2 * part + 2; half++) {
    const mark = arenaMark();
    const rest = factorPart(tree, half, weight, diagonal, whole, slot);
    for (let k = 0; k < front.size; k++) slot[front.rows[k]] = k;
    addRest(matrix, tree.frontOf(half), rest, slot, tree.rowCount);
    arenaRelease(mark);
  }
  if (part >= tree.leaves) {
    for (let k = 0; k < front.size; k++) slot[front.rows[k]] = k;
    addCells(matrix, tree, part - tree.leaves, weight, slot);
    for (let k = 0; k < front.size; k++) whole[front.rows[k]] += matrix[placeOf(k, k)];
  }
  for (let k = 0; k < front.own; k++) matrix[placeOf(k, k)] += diagonal[front.rows[k]];
  eliminate(matrix, front, whole);
  return matrix;
}

function addCells(matrix: F64s, tree: Dissection, leaf: i32, weight: F64s, slot: I32s): void {
  const table = tree.table;
  const width = table.width;
  const mark = arenaMark();
  const slots = I32s.unset(width);
  const bits = I32s.zeros((tree.frontOf(tree.leaves + leaf).size >> 5) + 1);
  for (let k = tree.leafStart[leaf]; k < tree.leafStart[leaf + 1]; k++) {
    const amount = weight[tree.cells[k]];
    spend(width * width);
    // Through a set of bits, the slots come out in order.
    for (let at = tree.cells[k] * width, end = at + width; at < end; at++) {
      const own = slot[table.rows[at]];
      bits[own >> 5] |= 1 << own;
    }
    for (let word = 0, count = 0; count < width; word++) {
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1) slots[count++] = 32 * word + ctz(rest);
      bits[word] = 0;
    }
    for (let a = 0; a < width; a += 2) {
      // Two rows at a time. With an odd width, the first is alone and takes half its amount twice.
      const last = a + 1 - (width & 1);
      const share = last === 0 ? amount / 2 : amount;
      const one = matrix.address(placeOf(slots[max(last - 1, 0)], 0), 1);
      const other = matrix.address(placeOf(slots[last], 0), 1);
      for (let b = 0, end = max(last, 1); b < end; b++) {
        const column = (<usize>slots[b]) << 5;
        store<f64>(one + column, load<f64>(one + column) + share);
        store<f64>(other + column, load<f64>(other + column) + share);
      }
      if (last > 0) matrix[placeOf(slots[last], slots[last])] += amount;
    }
  }
  arenaRelease(mark);
}

function addRest(matrix: F64s, half: Front, rest: F64s, slot: I32s, dummy: i32): void {
  const columns = I32s.unset(half.size);
  for (let i = half.own; i < half.size && half.rows[i] !== dummy; i++) {
    const to = placeOf(slot[half.rows[i]], 0);
    const from = placeOf(i, 0);
    columns[i] = 4 * slot[half.rows[i]];
    for (let j = half.own; j <= i; j++) {
      const at = to + columns[j];
      matrix[at] = matrix[at] + rest[from + 4 * j];
    }
  }
}

/** Eliminates the front's own rows, and keeps their columns with the reciprocals of the pivots on the diagonal. */
function eliminate(matrix: F64s, front: Front, whole: F64s): void {
  const own = front.own;
  for (let i = 0; own > 0 && i < front.size; i += 4) {
    spend(i * own);
    const band = placeOf(i, 0);
    for (let j = 0; j <= i; j += 4) {
      subtractProducts(matrix, band + 4 * j, band, placeOf(j, 0), min(j, own));
      if (j >= own) continue;
      if (j < i) divideTile(matrix, band + 4 * j, placeOf(j, j));
      else factorTile(matrix, i, front, whole);
    }
    const kept = 4 * min(i + 4, own);
    copyBytes(front.factor.address(i * own, kept), matrix.address(band, kept), (<usize>kept) << 3);
  }
}

function lessProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}

/** tile −= the first `length` columns of one band, times those of another, transposed. */
function subtractProducts(matrix: F64s, tile: i32, band: i32, other: i32, length: i32): void {
  let top0 = matrix.pair(tile);
  let bottom0 = matrix.pair(tile + 2);
  let top1 = matrix.pair(tile + 4);
  let bottom1 = matrix.pair(tile + 6);
  let top2 = matrix.pair(tile + 8);
  let bottom2 = matrix.pair(tile + 10);
  let top3 = matrix.pair(tile + 12);
  let bottom3 = matrix.pair(tile + 14);
  let from = matrix.address(band, 4 * length);
  let by = matrix.address(other, 4 * length);
  for (const end = from + ((<usize>length) << 5); from < end; from += 32, by += 32) {
    const top = v128.load(from);
    const bottom = v128.load(from, 16);
    let factor = v128.load64_splat(by);
    top0 = lessProduct(top0, top, factor);
    bottom0 = lessProduct(bottom0, bottom, factor);
    factor = v128.load64_splat(by, 8);
    top1 = lessProduct(top1, top, factor);
    bottom1 = lessProduct(bottom1, bottom, factor);
    factor = v128.load64_splat(by, 16);
    top2 = lessProduct(top2, top, factor);
    bottom2 = lessProduct(bottom2, bottom, factor);
    factor = v128.load64_splat(by, 24);
    top3 = lessProduct(top3, top, factor);
    bottom3 = lessProduct(bottom3, bottom, factor);
  }
  matrix.setPair(tile, top0);
  matrix.setPair(tile + 2, bottom0);
  matrix.setPair(tile + 4, top1);
  matrix.setPair(tile + 6, bottom1);
  matrix.setPair(tile + 8, top2);
  matrix.setPair(tile + 10, bottom2);
  matrix.setPair(tile + 12, top3);
  matrix.setPair(tile + 14, bottom3);
}

/** Solves a tile by the factored one on the diagonal above it. */
function divideTile(matrix: F64s, tile: i32, pivots: i32): void {
  for (let column = 0; column < 4; column++) {
    for (let at = tile; at < tile + 4; at += 2) {
      let sum = matrix.pair(at + 4 * column);
      for (let k = 0; k < column; k++)
        sum = lessProduct(sum, matrix.pair(at + 4 * k), f64x2.splat(matrix[pivots + 4 * k + column]));
      matrix.setPair(at + 4 * column, f64x2.mul(sum, f64x2.splat(matrix[pivots + 5 * column])));
    }
  }
}

function factorTile(matrix: F64s, first: i32, front: Front, whole: F64s): void {
  const tile = placeOf(first, first);
  for (let column = 0; column < 4; column++) {
    for (let row = column; row < 4; row++) {
      let sum = matrix[tile + 4 * column + row];
      for (let k = 0; k < column; k++) sum -= matrix[tile + 4 * k + row] * matrix[tile + 4 * k + column];
      if (row > column) sum *= matrix[tile + 5 * column];
      else sum = sum > DEPENDENT * whole[front.rows[first + row]] ? 1 / sqrt(sum) : 0;
      matrix[tile + 4 * column + row] = sum;
    }
  }
}

/** vector ← matrix⁻¹·vector, by row. The dummy row's entry must be 0, and a row without cells is left as it is. */
export function solveNormal(tree: Dissection, vector: F64s): void {
  const mark = arenaMark();
  const local = F64s.unset(tree.rowCount + 8);
  const parts = 2 * tree.leaves - 1;
  for (let turn = 0; turn < 2 * parts; turn++) {
    const front = tree.frontOf(turn < parts ? parts - turn : turn - parts + 1);
    for (let k = 0; k < front.size; k++) local[k] = vector[front.rows[k]];
    if (turn < parts) solveDown(front, local);
    else solveUp(front, local);
    for (let k = 0; k < front.size; k++) vector[front.rows[k]] = local[k];
  }
  arenaRelease(mark);
}

function solveDown(front: Front, local: F64s): void {
  const factor = front.factor;
  for (let i = 0, own = front.own; i < front.size; i += 4) {
    let top = local.pair(i);
    let bottom = local.pair(i + 2);
    let at = i * own;
    for (let k = 0, end = min(i, own); k < end; k++, at += 4) {
      top = lessProduct(top, factor.pair(at), f64x2.splat(local[k]));
      bottom = lessProduct(bottom, factor.pair(at + 2), f64x2.splat(local[k]));
    }
    local.setPair(i, top);
    local.setPair(i + 2, bottom);
    for (let k = 0; i < own && k < 4; k++) {
      local[i + k] *= factor[at + 5 * k];
      for (let row = k + 1; row < 4; row++) local[i + row] -= factor[at + 4 * k + row] * local[i + k];
    }
  }
}

function solveUp(front: Front, local: F64s): void {
  const factor = front.factor;
  for (let i = front.size - 4, own = front.own; i >= 0; i -= 4) {
    for (let k = 3, tile = i * own + 4 * i; i < own && k >= 0; k--) {
      for (let row = k + 1; row < 4; row++) local[i + k] -= factor[tile + 4 * k + row] * local[i + row];
      local[i + k] *= factor[tile + 5 * k];
    }
    const top = local.pair(i);
    const bottom = local.pair(i + 2);
    for (let k = 0, at = i * own, end = min(i, own); k < end; k++, at += 4)
      local[k] =
        local[k] - sumOfLanes(f64x2.add(f64x2.mul(factor.pair(at), top), f64x2.mul(factor.pair(at + 2), bottom)));
  }
}
