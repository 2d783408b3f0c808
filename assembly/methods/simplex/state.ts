import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lostIn, lostInProduct } from "../../core/memory/vectors";
import { DUAL_INFEASIBLE, PRIMAL_INFEASIBLE } from "../../core/status";
import { NOISE } from "../../core/tolerances";
import { costTolerance, massTolerance } from "../../relaxation/cells/scales";
import { priceColumns, WorkingSet } from "../../relaxation/cells/working-set";
import {
  createFactors,
  Factors,
  factorize,
  solveCell,
  solveColumn,
  solveRow,
  solveUnitRow,
  updateFactors,
} from "./factor/factors";
import { createVector, SPARE, Vector } from "./factor/vector";
import { createPeaks, Peaks } from "./peaks";
import { createPivotRow, PivotRow } from "./pivot-row";

/** After this many pivots in a row without progress, a phase perturbs its data at random. */
export const STALL = 20;
const REFINEMENTS = 2;

/** A bounded-variable revised simplex over a working set. */
@unmanaged
export class Simplex {
  set: WorkingSet;
  size: i32;
  factors: Factors;
  /** By position: the basic column, its value, its working bounds and its dual steepest-edge weight. */
  head: I32s;
  basic: F64s;
  lower: F64s;
  upper: F64s;
  edge: F64s;
  /** B⁻¹ times the entering column. */
  column: Vector;
  /** The leaving position's row of B⁻¹; after RAY from the dual, the ray. */
  inverseRow: Vector;
  /** For the updates of weights, and for flips. */
  products: Vector;
  flips: Vector;
  /** Of the positions that may leave in the dual, and of the columns that may enter in the primal. */
  leaving: Peaks;
  entering: Peaks;
  work: F64s;
  /** What rounding has taken from the sums in `work`. */
  lost: F64s;
  row: PivotRow;
  massTolerance: f64;
  costTolerance: f64;
  /** Multiplies the allowances for rounding. The host raises it when a basis is too ill-conditioned for them. */
  leniency: f64;
  /** A cap on the mass tolerance, for a search among whole plans. */
  coarsestMass: f64;
  /** The dual phase's objective, shifts included; −∞ when it is not being followed. */
  objective: f64;
  /** A running mean of the dual's ratios. */
  usualRatio: f64;
  /** After RAY from the primal: the column that nothing stops. */
  unblocked: i32;
  pivots: i32;
  stalled: i32;
  widensBounds: bool;
}

export function createSimplex(set: WorkingSet, coarsestMass: f64): Simplex {
  const simplex = create<Simplex>();
  const size = set.rows.count;
  simplex.set = set;
  simplex.size = size;
  simplex.factors = createFactors(size, set.rows.width);
  simplex.head = I32s.unset(size);
  simplex.basic = F64s.zeros(size + SPARE);
  simplex.lower = F64s.zeros(size + SPARE);
  simplex.upper = F64s.zeros(size + SPARE);
  simplex.edge = F64s.filled(size + SPARE, 1);
  simplex.column = createVector(size);
  simplex.inverseRow = createVector(size);
  simplex.products = createVector(size);
  simplex.flips = createVector(size);
  simplex.leaving = createPeaks();
  simplex.entering = createPeaks();
  simplex.work = F64s.zeros(size + SPARE);
  simplex.lost = F64s.zeros(size + SPARE);
  simplex.row = createPivotRow(set);
  simplex.leniency = 1;
  simplex.coarsestMass = coarsestMass;
  return simplex;
}

function permute(simplex: Simplex, values: F64s): void {
  const destination = simplex.factors.destination;
  for (let p = 0; p < simplex.size; p++) simplex.work[destination[p]] = values[p];
  values.copyFrom(simplex.work, simplex.size);
}

/** Factors the basis afresh. Returns false when columns had to be replaced: `synchronize` must follow. */
export function refactor(simplex: Simplex): bool {
  const set = simplex.set;
  const head = simplex.head;
  for (let p = 0; p < simplex.size; p++) if (head[p] >= 0) set.position[head[p]] = -1;
  simplex.leaving.isStale = true;
  simplex.entering.isStale = true;
  const independent = factorize(simplex.factors, set.table, head);
  const destination = simplex.factors.destination;
  for (let p = 0; p < simplex.size; p++) {
    set.position[head[p]] = destination[p];
    simplex.work[destination[p]] = <f64>head[p];
  }
  for (let p = 0; p < simplex.size; p++) head[p] = <i32>simplex.work[p];
  permute(simplex, simplex.basic);
  permute(simplex, simplex.lower);
  permute(simplex, simplex.upper);
  permute(simplex, simplex.edge);
  return independent;
}

/** Puts a nonbasic column on its upper bound if asked to (or if it has no other), else on its lower. */
export function rest(set: WorkingSet, j: i32, atUpper: bool): void {
  const lower = set.lower[j];
  const upper = set.upper[j];
  const high = (atUpper && upper < Infinity) || lower === -Infinity;
  set.value[j] = high ? upper : lower;
  set.direction[j] = lower === upper ? 0 : high ? -1 : 1;
}

/** `rest` for all nonbasic columns, on the upper bound where `sign` is below 0. */
export function restAll(simplex: Simplex, sign: F64s): void {
  const set = simplex.set;
  const ones = f64x2.splat(1);
  for (let j = 0, count = set.table.count; j < count; j += 2) {
    const lower = set.lower.pair(j);
    const upper = set.upper.pair(j);
    const isAsked = v128.and(f64x2.lt(sign.pair(j), f64x2.splat(0)), f64x2.lt(upper, f64x2.splat(Infinity)));
    const isHigh = v128.or(isAsked, f64x2.eq(lower, f64x2.splat(-Infinity)));
    set.value.setPair(j, v128.bitselect(upper, lower, isHigh));
    set.direction.setPair(j, v128.and(v128.bitselect(f64x2.neg(ones), ones, isHigh), f64x2.ne(lower, upper)));
  }
  for (let p = 0; p < simplex.size; p++) set.direction[simplex.head[p]] = 0;
}

/** Gives the basic columns their true bounds, and clears their values for `correctValues` to compute. */
export function loadBounds(simplex: Simplex): void {
  for (let p = 0; p < simplex.size; p++) {
    simplex.lower[p] = simplex.set.lower[simplex.head[p]];
    simplex.upper[p] = simplex.set.upper[simplex.head[p]];
    simplex.basic[p] = 0;
  }
}

/** Corrects the basic values by the solve of their residual. From good values, this is iterative refinement. */
export function correctValues(simplex: Simplex): void {
  const set = simplex.set;
  const rows = set.rows;
  const residual = simplex.work;
  const value = set.value;
  for (let row = 0; row < simplex.size; row++) residual[row] = rows.isRange(row) ? 0 : rows.lower[row];
  publishValues(simplex);
  for (let j = 0, count = set.table.count; j < count; j++) if (value[j] !== 0) set.table.addTo(j, residual, -value[j]);
  addCorrection(simplex);
}

/**
 * The same with the residual summed to twice the precision. Nearly equal weights make a basis so ill-conditioned that
 * the rounding of an ordinary residual would look like a broken bound.
 */
function refineValues(simplex: Simplex): void {
  const set = simplex.set;
  const table = set.table;
  const residual = simplex.work;
  const lost = simplex.lost;
  for (let row = 0; row < simplex.size; row++) residual[row] = set.rows.isRange(row) ? 0 : set.rows.lower[row];
  lost.clear(simplex.size);
  for (let j = 0; j < table.count; j++) {
    const value = -set.value[j];
    for (let k = j * table.width; value !== 0 && k < (j + 1) * table.width; k++) {
      const row = table.rows[k];
      const term = value * table.weight[k];
      lost[row] += lostIn(residual[row], term) + lostInProduct(value, table.weight[k]);
      residual[row] += term;
    }
  }
  for (let row = 0; row < simplex.size; row++) residual[row] += lost[row];
  addCorrection(simplex);
}

function addCorrection(simplex: Simplex): void {
  solveColumn(simplex.factors, simplex.work);
  for (let p = 0; p < simplex.size; p++) simplex.basic[p] += simplex.work[p];
  publishValues(simplex);
}

export function publishValues(simplex: Simplex): void {
  for (let p = 0; p < simplex.size; p++) simplex.set.value[simplex.head[p]] = simplex.basic[p];
}

/** `publishValues` at any moment. Returns by how much the values pass their bounds. */
export function publishBasis(simplex: Simplex): f64 {
  const set = simplex.set;
  let outside: f64 = 0;
  for (let p = 0; p < simplex.size; p++) {
    const j = simplex.head[p];
    if (j < 0) continue;
    set.value[j] = simplex.basic[p];
    outside += greater(0, greater(set.lower[j] - set.value[j], set.value[j] - set.upper[j]));
  }
  return outside;
}

/** After RAY from the primal: puts the direction in which the plan gains without end in place of its values. */
export function publishDirection(simplex: Simplex): void {
  const set = simplex.set;
  const way = set.direction[simplex.unblocked];
  set.value.clear(set.table.count);
  set.value[simplex.unblocked] = way;
  for (let p = 0; p < simplex.size; p++)
    if (abs(simplex.column.value[p]) > NOISE) set.value[simplex.head[p]] = -way * simplex.column.value[p];
}

/** Computes the potentials, with one step of refinement, and every reduced cost. */
export function computePrices(simplex: Simplex): void {
  const set = simplex.set;
  const potential = set.rows.potential;
  const residual = simplex.work;
  potential.clear(simplex.size);
  for (let pass = 0; pass < 2; pass++) {
    for (let p = 0; p < simplex.size; p++) {
      const j = simplex.head[p];
      residual[p] = set.table.cost[j] + set.shift[j] - set.table.sumOver(j, potential);
    }
    solveRow(simplex.factors, residual);
    for (let row = 0; row < simplex.size; row++) potential[row] += residual[row];
  }
  priceColumns(set);
  for (let p = 0; p < simplex.size; p++) set.reduced[simplex.head[p]] = 0;
}

export function measureTolerances(simplex: Simplex): void {
  simplex.massTolerance = min(massTolerance(simplex.set, simplex.leniency), simplex.coarsestMass);
  simplex.costTolerance = costTolerance(simplex.set, simplex.massTolerance, simplex.leniency);
}

/** Refactors and recomputes within a phase, perturbations kept. Returns false when the basis had to be repaired. */
export function renew(simplex: Simplex): bool {
  if (!refactor(simplex)) return false;
  correctValues(simplex);
  computePrices(simplex);
  measureTolerances(simplex);
  return true;
}

/** Removes every perturbation and recomputes all from the true data. Returns which kinds of feasibility are missing. */
export function synchronize(simplex: Simplex, refactors: bool): i32 {
  const set = simplex.set;
  const count = set.table.count;
  if (refactors && simplex.factors.age > 0) refactor(simplex);
  set.shift.clear(count);
  simplex.objective = -Infinity;
  restAll(simplex, set.direction);
  loadBounds(simplex);
  correctValues(simplex);
  if (set.table.isWeighted) for (let step = 0; step < REFINEMENTS; step++) refineValues(simplex);
  else correctValues(simplex);
  computePrices(simplex);
  measureTolerances(simplex);
  let missing = 0;
  for (let p = 0; p < simplex.size; p++) {
    const outside = max(simplex.lower[p] - simplex.basic[p], simplex.basic[p] - simplex.upper[p]);
    if (!(outside <= simplex.massTolerance)) missing = PRIMAL_INFEASIBLE;
  }
  for (let j = 0; j < count; j++) {
    if (set.reduced[j] * set.direction[j] < -simplex.costTolerance) return missing | DUAL_INFEASIBLE;
  }
  return missing;
}

/** Tells the choice of the leaving position that the basic values at a vector's nonzeros have changed. */
export function noteChanges(simplex: Simplex, changed: Vector): void {
  const peaks = simplex.leaving;
  if (changed.count < 0) peaks.isStale = true;
  const scale = 1 / greater(simplex.massTolerance, 1e-300);
  for (let k = 0; k < changed.count && peaks.isFilled; k++) {
    const p = changed.place[k];
    const outside = greater(simplex.lower[p] - simplex.basic[p], simplex.basic[p] - simplex.upper[p]);
    if (outside > simplex.massTolerance) peaks.raise(p, (outside * scale * (outside * scale)) / simplex.edge[p]);
  }
}

export function solveEntering(simplex: Simplex, j: i32): void {
  solveCell(simplex.factors, simplex.set.table, j, simplex.column);
}

export function solveLeaving(simplex: Simplex, position: i32): void {
  solveUnitRow(simplex.factors, position, simplex.inverseRow);
}

/** Swaps `entering`, at `value`, into the basis for the column at `position`. `column` must hold its solve. */
export function exchange(simplex: Simplex, position: i32, entering: i32, value: f64, leavesAtUpper: bool): void {
  const set = simplex.set;
  const leaving = simplex.head[position];
  set.position[leaving] = -1;
  rest(set, leaving, leavesAtUpper);
  set.position[entering] = position;
  set.direction[entering] = 0;
  set.reduced[entering] = 0;
  simplex.head[position] = entering;
  simplex.basic[position] = value;
  simplex.lower[position] = set.lower[entering];
  simplex.upper[position] = set.upper[entering];
  updateFactors(simplex.factors, position, simplex.column);
  simplex.pivots++;
}

export function pivotCount(simplex: Simplex): i32 {
  return simplex.pivots;
}

export function dualRay(simplex: Simplex): F64s {
  return simplex.inverseRow.value;
}

export function simplexMassTolerance(simplex: Simplex): f64 {
  return simplex.massTolerance;
}

export function simplexCostTolerance(simplex: Simplex): f64 {
  return simplex.costTolerance;
}

export function setLeniency(simplex: Simplex, leniency: f64): void {
  simplex.leniency = leniency;
}
