import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { NOISE } from "../../../core/tolerances";
import { CellTable } from "../../../relaxation/cells/table";
import {
  createInverse,
  Inverse,
  invert,
  multiplyCell,
  multiplyColumn,
  multiplyRow,
  readRow,
  updateInverse,
} from "./inverse";
import { createSparseLu, factorLu, isLuWorn, SparseLu, solveLu, solveLuTransposed, solveLuVector } from "./sparse-lu";
import { recordUpdate } from "./updates";
import { addToEntry, clearVector, Vector } from "./vector";

/** Up to 64 rows, an explicit inverse is the faster form. The checked build switches early, so that tests reach both. */
const MOST_EXPLICIT = ASC_NO_ASSERT ? 64 : 8;
/** An explicit inverse is rebuilt only to shed rounding. */
const MOST_EXPLICIT_UPDATES = 100;

/**
 * The inverse of a basis, in the form that suits its size.
 * A basic column's position is its pivot row, so solves run in place and permute nothing.
 */
@unmanaged
export class Factors {
  size: i32;
  isExplicit: bool;
  inverse: Inverse;
  lu: SparseLu;
  /** By column given to `factorize`: its position. */
  destination: I32s;
  /** Basis changes since then. */
  age: i32;
}

export function createFactors(size: i32, width: i32): Factors {
  const factors = create<Factors>();
  factors.size = size;
  factors.isExplicit = size <= MOST_EXPLICIT;
  if (factors.isExplicit) factors.inverse = createInverse(size, width);
  else factors.lu = createSparseLu(size);
  factors.destination = factors.isExplicit ? factors.inverse.rowOfColumn : factors.lu.elimination.rowOfColumn;
  return factors;
}

/** Factors the columns head[0…]. Dependent ones are replaced by artificials. Returns false when that was needed. */
export function factorize(factors: Factors, table: CellTable, head: I32s): bool {
  // The host may end the work halfway, and the factors must then count as old.
  factors.age = 1;
  const independent = factors.isExplicit ? invert(factors.inverse, table, head) : factorLu(factors.lu, table, head);
  factors.age = 0;
  return independent;
}

/** x ← B⁻¹x. The dummy row's entry is cleared. */
export function solveColumn(factors: Factors, x: F64s): void {
  x[factors.size] = 0;
  if (factors.isExplicit) multiplyColumn(factors.inverse, x);
  else solveLu(factors.lu, x);
}

/** x ← B⁻ᵀx. The dummy row's entry is cleared. */
export function solveRow(factors: Factors, x: F64s): void {
  x[factors.size] = 0;
  if (factors.isExplicit) multiplyRow(factors.inverse, x);
  else solveLuTransposed(factors.lu, x);
}

/** x ← B⁻¹x or B⁻ᵀx. Entries up to `noise` may be dropped. */
export function solveVector(factors: Factors, x: Vector, isTransposed: bool, noise: f64): void {
  if (!factors.isExplicit) solveLuVector(factors.lu, x, isTransposed, noise);
  else if (isTransposed) multiplyRow(factors.inverse, x.value);
  else multiplyColumn(factors.inverse, x.value);
}

/** x += amount times column j of the table. */
export function addCell(table: CellTable, j: i32, x: Vector, amount: f64): void {
  for (let k = table.startOf(j), end = table.startOf(j + 1); k < end; k++)
    addToEntry(x, table.rows[k], amount * table.weightAt(k));
}

/** x ← B⁻¹ times column j of the table. */
export function solveCell(factors: Factors, table: CellTable, j: i32, x: Vector): void {
  if (factors.isExplicit) {
    multiplyCell(factors.inverse, table, j, x.value);
    return;
  }
  clearVector(x);
  addCell(table, j, x, 1);
  solveLuVector(factors.lu, x, false, NOISE);
}

/** x ← a row of B⁻¹. */
export function solveUnitRow(factors: Factors, position: i32, x: Vector): void {
  if (factors.isExplicit) {
    readRow(factors.inverse, position, x.value);
    return;
  }
  clearVector(x);
  addToEntry(x, position, 1);
  solveLuVector(factors.lu, x, true, NOISE);
}

/** Replaces the basic column at `position` by the one whose solve is `column`. */
export function updateFactors(factors: Factors, position: i32, column: Vector): void {
  factors.age++;
  if (factors.isExplicit) updateInverse(factors.inverse, position, column.value);
  else recordUpdate(factors.lu.updates, position, column);
}

export function isWorn(factors: Factors): bool {
  return factors.isExplicit ? factors.age >= MOST_EXPLICIT_UPDATES : isLuWorn(factors.lu);
}
