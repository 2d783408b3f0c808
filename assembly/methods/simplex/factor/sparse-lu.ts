import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { CellTable } from "../../../relaxation/cells/table";
import { solveCore, solveCoreTransposed } from "./core";
import { createElimination, Elimination, eliminate } from "./elimination";
import {
  createHypersparse,
  Hypersparse,
  indexFactors,
  solveHypersparse,
  solveHypersparseTransposed,
} from "./hypersparse";
import { applyOperations, applyTransposed, createOperations, Operations, reserveOperations } from "./operations";
import { applyUpdates, applyUpdatesTransposed, clearUpdates, createUpdates, Updates } from "./updates";
import { LEAST_LISTED, tidyVector, Vector } from "./vector";

/** A solve goes by the nonzeros while its results have had less than this share of them. */
const HYPERSPARSE_SHARE: f64 = 0.1;
/** What it costs to index large factors and to price all columns anew, for each row, in the units of `Elimination.work`. */
const RENEWAL: f64 = 150;

/** The inverse of a large basis: L, a dense core, U with its diagonal taken out, then the updates. */
@unmanaged
export class SparseLu {
  elimination: Elimination;
  upper: Operations;
  updates: Updates;
  hypersparse: Hypersparse;
  /** What the updates have cost since the factorisation. */
  spent: f64;
}

export function createSparseLu(size: i32): SparseLu {
  const lu = create<SparseLu>();
  lu.elimination = createElimination(size);
  lu.upper = createOperations();
  lu.updates = createUpdates(size);
  if (size >= LEAST_LISTED) lu.hypersparse = createHypersparse(lu.elimination, lu.updates);
  return lu;
}

/**
 * Factors the columns head[0…]; column head[p] then belongs at position `elimination.rowOfColumn[p]`.
 * Dependent columns are first replaced by artificials. Returns false when that was needed.
 */
export function factorLu(lu: SparseLu, table: CellTable, head: I32s): bool {
  const state = lu.elimination;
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
  orderUpper(lu);
  clearUpdates(lu.updates);
  if (state.size >= LEAST_LISTED) lu.hypersparse.isIndexed = false;
  lu.spent = 0;
  return independent;
}

/** Sorts U by column, last pivot first. Columns are short where rows can be long, so few steps wait on each other. */
function orderUpper(lu: SparseLu): void {
  const state = lu.elimination;
  const byRow = state.upperByRow;
  const upper = lu.upper;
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
}

/** x ← B⁻¹x. */
export function solveLu(lu: SparseLu, x: F64s): void {
  const state = lu.elimination;
  applyOperations(state.lower, x);
  solveCore(state.core, x);
  applyOperations(lu.upper, x);
  divideByDiagonal(state, x);
  applyUpdates(lu.updates, x);
}

/** x ← B⁻ᵀx. */
export function solveLuTransposed(lu: SparseLu, x: F64s): void {
  const state = lu.elimination;
  applyUpdatesTransposed(lu.updates, x);
  divideByDiagonal(state, x);
  applyTransposed(lu.upper, x);
  solveCoreTransposed(state.core, x);
  applyTransposed(state.lower, x);
}

/** vector ← B⁻¹·vector or B⁻ᵀ·vector, in the way that suits its nonzeros. Entries up to `noise` may be dropped. */
export function solveLuVector(lu: SparseLu, vector: Vector, isTransposed: bool, noise: f64): void {
  const solver = lu.hypersparse;
  if (vector.count >= 0 && vector.density < HYPERSPARSE_SHARE && lu.updates.isLinked) {
    if (!solver.isIndexed) indexFactors(solver, lu.upper);
    solver.spent = 0;
    if (isTransposed) solveHypersparseTransposed(solver, vector, noise);
    else solveHypersparse(solver, vector, noise);
    lu.spent += 2 * solver.spent;
    spend(32 * vector.count);
  } else {
    if (isTransposed) solveLuTransposed(lu, vector.value);
    else solveLu(lu, vector.value);
    vector.count = -1;
    lu.spent += lu.updates.work;
    spend(4 * vector.size + lu.elimination.core.size * lu.elimination.core.size);
  }
  if (vector.size >= LEAST_LISTED) tidyVector(vector, noise);
}

/** The mean cost of a pivot is least when the updates have cost as much as a new factorisation. */
export function isLuWorn(lu: SparseLu): bool {
  const size = lu.updates.size;
  return (
    lu.updates.count === lu.updates.most ||
    lu.spent > lu.elimination.work + (size < LEAST_LISTED ? 2000 : RENEWAL * <f64>size)
  );
}
