import { CellTable } from "../cells/table";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { solveCore, solveCoreTransposed } from "./core";
import { createElimination, Elimination, eliminate } from "./elimination";
import { applyOperations, applyTransposed, createOperations, Operations, reserveOperations } from "./operations";
import { applyUpdates, applyUpdatesTransposed, createUpdates, MOST_UPDATES, recordUpdate, Updates } from "./updates";

const SOLVES_PER_PIVOT: f64 = 3;

/**
 * The inverse of a basis: L, a dense core, U with its diagonal taken out, then the updates.
 * A basic column's position is its pivot row, so solves run in place and permute nothing.
 */
@unmanaged
export class Factors {
  elimination: Elimination;
  upper: Operations;
  updates: Updates;
  /** What the updates have cost since the factorisation. */
  spent: f64;
}

export function createFactors(size: i32): Factors {
  const factors = create<Factors>();
  factors.elimination = createElimination(size);
  factors.upper = createOperations();
  factors.updates = createUpdates(size);
  return factors;
}

/**
 * Factors the columns head[0…]; column head[p] then belongs at position `elimination.rowOfColumn[p]`.
 * Dependent columns are first replaced by artificials. Returns false when that was needed.
 */
export function factorize(factors: Factors, table: CellTable, head: I32s): bool {
  const state = factors.elimination;
  eliminate(state, table, head);
  const independent = state.rank === state.size;
  while (state.rank < state.size) {
    for (let p = 0, row = 0; p < state.size; p++) {
      if (state.rowOfColumn[p] >= 0) continue;
      while (state.reciprocal[row] !== 0) row++;
      head[p] = row++;
    }
    eliminate(state, table, head);
  }
  orderUpper(factors);
  factors.updates.count = 0;
  factors.updates.work = 0;
  factors.spent = 0;
  return independent;
}

/** Sorts U by column, last pivot first. Columns are short where rows can be long, so few steps wait on each other. */
function orderUpper(factors: Factors): void {
  const state = factors.elimination;
  const byRow = state.upperByRow;
  const upper = factors.upper;
  const next = state.visitor;
  upper.count = 0;
  reserveOperations(upper, byRow.count);
  next.clear(state.size);
  for (let k = 0; k < byRow.count; k++) next[state.rowOfColumn[byRow.source[k]]] += 1;
  for (let rank = state.size - 1; rank >= 0; rank--) {
    const length = next[state.order[rank]];
    next[state.order[rank]] = upper.count;
    upper.count += length;
  }
  for (let k = 0; k < byRow.count; k++) {
    const source = state.rowOfColumn[byRow.source[k]];
    const step = next[source];
    next[source] = step + 1;
    upper.target[step] = byRow.target[k];
    upper.source[step] = source;
    upper.factor[step] = byRow.factor[k] * state.reciprocal[source];
  }
}

function divideByDiagonal(state: Elimination, x: F64s): void {
  const reciprocal = state.reciprocal;
  const size = state.size;
  for (let i = 0; i + 2 <= size; i += 2) x.setPair(i, f64x2.mul(x.pair(i), reciprocal.pair(i)));
  if (size & 1) x[size - 1] *= reciprocal[size - 1];
  x[size] = 0;
}

/** x ← B⁻¹x. The dummy row's entry is cleared. */
export function solveColumn(factors: Factors, x: F64s): void {
  const state = factors.elimination;
  applyOperations(state.lower, x);
  solveCore(state.core, x);
  applyOperations(factors.upper, x);
  divideByDiagonal(state, x);
  applyUpdates(factors.updates, x);
}

/** x ← B⁻ᵀx. The dummy row's entry is cleared. */
export function solveRow(factors: Factors, x: F64s): void {
  const state = factors.elimination;
  applyUpdatesTransposed(factors.updates, x);
  divideByDiagonal(state, x);
  applyTransposed(factors.upper, x);
  solveCoreTransposed(state.core, x);
  applyTransposed(state.lower, x);
}

/** Replaces the basic column at `position` by the one whose solve is `column`. */
export function updateFactors(factors: Factors, position: i32, column: F64s): void {
  recordUpdate(factors.updates, position, column);
  factors.spent += SOLVES_PER_PIVOT * factors.updates.work;
}

/** The mean cost of a pivot is least when the updates have cost as much as a new factorisation. */
export function isWorn(factors: Factors): bool {
  return factors.updates.count === MOST_UPDATES || factors.spent > factors.elimination.work + 2000;
}
