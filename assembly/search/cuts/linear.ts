import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { ROUNDING } from "../../core/tolerances";
import {
  createFactors,
  Factors,
  factorize,
  solveColumn,
  solveRow,
  solveUnitRow,
} from "../../methods/simplex/factor/factors";
import { createVector, SPARE, Vector } from "../../methods/simplex/factor/vector";
import { CellTable } from "../../relaxation/cells/table";

/** The programme is scaled so that its entries, its boxes and its usual costs are about 1. Its tolerances only steer. */
export const TOLERANCE: f64 = 1e-9;
/** Where a variable has no bound, the simplex rests it here. No proof does. */
const FAR: f64 = 1e7;
/** A reduced cost within this share of its terms is the rounding of 0. */
const BLURRED: f64 = 1e-11;

/**
 * A linear programme with sparse rows of any shape, as cuts are: min cost·z with Σ column·z = 0 and each z in a box. The first
 * `size` variables are the rows' slacks. With boxes every basis is dual feasible, so the dual simplex is all that it needs.
 */
@unmanaged
export class Linear {
  size: i32;
  count: i32;
  table: CellTable;
  /** The same entries by row, without the slacks. */
  rowStart: I32s;
  rowColumn: I32s;
  rowWeight: F64s;
  /** By variable. `steering` is the cost with its perturbation and shifts. */
  cost: F64s;
  scatter: F64s;
  steering: F64s;
  lower: F64s;
  upper: F64s;
  value: F64s;
  reduced: F64s;
  /** The way that it may move off its bound: +1, −1, or 0 when it is basic or fixed. */
  direction: F64s;
  isBasic: I32s;
  /** While it is basic: the squared norm of its row of the inverse. */
  edge: F64s;
  /** By position. */
  head: I32s;
  basic: F64s;
  factors: Factors;
  /** `isBasic` has been written to since the factors were made. */
  isStale: bool;
  objective: f64;
  pivots: i32;
  price: F64s;
  /** Of a pivot: the leaving row of the inverse, its entries by variable with those that are not 0, and three more solves. */
  inverseRow: Vector;
  entry: F64s;
  touched: I32s;
  candidates: I32s;
  column: Vector;
  products: Vector;
  flips: Vector;

  @inline
  restOf(j: i32, isUpper: bool): f64 {
    return isUpper ? lesser(this.upper[j], FAR) : greater(this.lower[j], -FAR);
  }

  @inline
  rest(j: i32, isUpper: bool): void {
    this.value[j] = this.restOf(j, isUpper);
    this.direction[j] = this.lower[j] === this.upper[j] ? 0 : isUpper ? -1 : 1;
  }

  /** Σ weight·vector[row] over column j. */
  @inline
  sumOver(j: i32, vector: F64s): f64 {
    const table = this.table;
    let sum: f64 = 0;
    for (let k = table.startOf(j), end = table.startOf(j + 1); k < end; k++)
      sum += table.weight[k] * vector[table.rows[k]];
    return sum;
  }
}

function tableOf(size: i32, count: i32, rowStart: I32s, rowColumn: I32s, rowWeight: F64s): CellTable {
  const table = create<CellTable>();
  const starts = I32s.zeros(count + 2);
  for (let row = 0; row < size; row++) starts[row + 2] = 1;
  for (let k = 0; k < rowStart[size]; k++) starts[rowColumn[k] + 2] += 1;
  for (let j = 0; j < count; j++) {
    table.width = max(table.width, starts[j + 2]);
    starts[j + 2] += starts[j + 1];
  }
  table.count = count;
  table.isWeighted = true;
  table.starts = starts;
  table.rows = I32s.unset(size + rowStart[size]);
  table.weight = F64s.unset(size + rowStart[size]);
  for (let row = 0; row < size; row++) {
    for (let k = rowStart[row] - 1; k < rowStart[row + 1]; k++) {
      const next = (k < rowStart[row] ? row : rowColumn[k]) + 1;
      table.rows[starts[next]] = row;
      table.weight[starts[next]] = k < rowStart[row] ? 1 : rowWeight[k];
      starts[next] += 1;
    }
  }
  return table;
}

/** The rows name their columns as variables, from `size` on. The caller keeps writing to the arrays by variable. */
export function createLinear(
  size: i32,
  count: i32,
  rowStart: I32s,
  rowColumn: I32s,
  rowWeight: F64s,
  cost: F64s,
  scatter: F64s,
  lower: F64s,
  upper: F64s,
  value: F64s,
  reduced: F64s,
  isBasic: I32s,
): Linear {
  const linear = create<Linear>();
  linear.size = size;
  linear.count = count;
  linear.table = tableOf(size, count, rowStart, rowColumn, rowWeight);
  linear.rowStart = rowStart;
  linear.rowColumn = rowColumn;
  linear.rowWeight = rowWeight;
  linear.cost = cost;
  linear.scatter = scatter;
  linear.lower = lower;
  linear.upper = upper;
  linear.value = value;
  linear.reduced = reduced;
  linear.isBasic = isBasic;
  linear.steering = F64s.unset(count);
  linear.direction = F64s.zeros(count);
  linear.edge = F64s.filled(count, 1);
  linear.head = I32s.unset(size);
  linear.basic = F64s.zeros(size + SPARE);
  linear.factors = createFactors(size, linear.table.width);
  linear.isStale = true;
  linear.price = F64s.zeros(size + SPARE);
  linear.inverseRow = createVector(size);
  linear.entry = F64s.zeros(count);
  linear.touched = I32s.unset(count + 1);
  linear.candidates = I32s.unset(count + 1);
  linear.column = createVector(size);
  linear.products = createVector(size);
  linear.flips = createVector(size);
  return linear;
}

export function markBasisStale(linear: Linear): void {
  linear.isStale = true;
}

export function linearPivots(linear: Linear): i32 {
  return linear.pivots;
}

/** Factors the basic variables. Those too many, or dependent, leave, and slacks make up for them. */
export function refactor(linear: Linear): void {
  const given = linear.candidates;
  let taken = 0;
  for (let j = linear.count - 1; j >= 0 && taken < linear.size; j--) if (linear.isBasic[j]) given[taken++] = j;
  while (taken < linear.size) given[taken++] = -1;
  linear.isStale = true;
  factorize(linear.factors, linear.table, given);
  linear.isBasic.clear(linear.count);
  for (let p = 0; p < linear.size; p++) {
    linear.head[linear.factors.destination[p]] = given[p];
    linear.isBasic[given[p]] = 1;
  }
  linear.isStale = false;
}

function computePrices(linear: Linear): void {
  for (let p = 0; p < linear.size; p++) linear.price[p] = linear.steering[linear.head[p]];
  solveRow(linear.factors, linear.price);
}

/** Recomputes the prices, rests each other variable on the side that they favour, and then the basic values. */
export function synchronize(linear: Linear): void {
  const table = linear.table;
  const basic = linear.basic;
  spend(table.startOf(linear.count));
  computePrices(linear);
  basic.clear(linear.size);
  linear.objective = 0;
  for (let j = 0; j < linear.count; j++) {
    linear.reduced[j] = 0;
    linear.direction[j] = 0;
    if (linear.isBasic[j]) continue;
    if (linear.lower[j] < linear.upper[j]) linear.reduced[j] = linear.steering[j] - linear.sumOver(j, linear.price);
    const reduced = linear.reduced[j];
    const isNearUpper = linear.upper[j] - linear.value[j] < linear.value[j] - linear.lower[j];
    linear.rest(j, abs(reduced) > TOLERANCE ? reduced < 0 : isNearUpper);
    const value = linear.value[j];
    linear.objective += linear.steering[j] * value;
    for (let k = table.startOf(j), end = table.startOf(j + 1); k < end && value !== 0; k++)
      basic[table.rows[k]] -= table.weight[k] * value;
  }
  solveColumn(linear.factors, basic);
  for (let p = 0; p < linear.size; p++) linear.objective += linear.steering[linear.head[p]] * basic[p];
}

/**
 * The Lagrangian bound of any prices, from the true data and with its rounding taken off, so that it holds however poor they
 * are (Neumaier and Shcherbina). It allows for each term being off by the share `play`, and leaves the reduced costs.
 */
function boundOf(linear: Linear, price: F64s, costWeight: f64, play: f64): f64 {
  const table = linear.table;
  let bound: f64 = 0;
  let size: f64 = 0;
  for (let j = 0; j < linear.count; j++) {
    linear.reduced[j] = 0;
    if (linear.lower[j] === 0 && linear.upper[j] === 0) continue;
    let reduced = costWeight * linear.cost[j];
    let terms = abs(reduced);
    for (let k = table.startOf(j), end = table.startOf(j + 1); k < end; k++) {
      const term = table.weight[k] * price[table.rows[k]];
      reduced -= term;
      terms += abs(term);
    }
    const end = reduced > 0 ? linear.lower[j] : linear.upper[j];
    if (abs(end) === Infinity && abs(reduced) <= BLURRED * terms + BLURRED) continue;
    linear.reduced[j] = reduced;
    bound += reduced * end;
    // Where rounding could turn the sign, the other end counts too.
    const reach =
      abs(reduced) > ROUNDING * terms ? abs(end) : lesser(FAR, greater(abs(linear.lower[j]), abs(linear.upper[j])));
    size += terms * reach;
  }
  return bound > -Infinity ? bound - play * size : -Infinity;
}

export function provenBound(linear: Linear): f64 {
  computePrices(linear);
  return boundOf(linear, linear.price, 1, 2 * ROUNDING);
}

/** After a ray: whether it shows that no point is within the tolerance of the rows. */
export function isRefuted(linear: Linear): bool {
  return boundOf(linear, linear.inverseRow.value, 0, TOLERANCE) > 0;
}

/** The row of the inverse at a basic variable. For any other it is some row, which makes as valid a cut. */
export function inverseRowOf(linear: Linear, variable: i32): F64s {
  let position = 0;
  while (position + 1 < linear.size && linear.head[position] !== variable) position++;
  solveUnitRow(linear.factors, position, linear.inverseRow);
  return linear.inverseRow.value;
}
