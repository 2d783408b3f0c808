import { sumOverCells } from "../cells/table";
import { spend } from "../host";
import { addScaled, dot, greater, lesser } from "../memory/vectors";
import { FINISHED, RAY, REPAIRED, UNFINISHED } from "../status";
import { DRIFT, LEAST_PIVOT, PERTURBATION } from "../tolerances";
import { isWorn, solveRow } from "./factor/factors";
import { computePivotRow, updateReducedCosts } from "./pivot-row";
import { exchange, renew, rest, Simplex, STALL, solveEntering, solveLeaving } from "./state";

// A stored weight this far below the true one made a poor choice of column.
const STALE_WEIGHT: f64 = 0.25;

export function beginPrimal(simplex: Simplex): void {
  simplex.stalled = 0;
  simplex.widensBounds = false;
}

/** Up to `limit` primal steepest-edge pivots. */
export function primalPivots(simplex: Simplex, limit: i32): i32 {
  const set = simplex.set;
  const end = simplex.pivots + limit;
  while (simplex.pivots !== end) {
    spend(simplex.set.table.count);
    if (isWorn(simplex.factors) && !renew(simplex)) return REPAIRED;
    const entering = chooseEntering(simplex);
    if (entering < 0) return FINISHED;
    const direction = set.direction[entering];
    const position = chooseLeaving(simplex, direction);
    const length = position < 0 ? Infinity : greater(0, ratioAt(simplex, position, direction, 0));
    const span = set.upper[entering] - set.lower[entering];
    if (span === Infinity && position < 0) {
      simplex.unblocked = entering;
      return RAY;
    }
    if (span <= length) {
      const before = set.value[entering];
      rest(set, entering, direction > 0);
      addScaled(simplex.basic, 0, before - set.value[entering], simplex.column, 0, simplex.size);
      simplex.pivots++;
      continue;
    }
    solveLeaving(simplex, position);
    const pivot = simplex.column[position];
    if (abs(pivot - set.table.sumOver(entering, simplex.inverseRow)) > DRIFT * abs(pivot) && simplex.factors.age > 0) {
      if (!renew(simplex)) return REPAIRED;
      continue;
    }
    computePivotRow(simplex.row, simplex.inverseRow);
    updateColumnWeights(simplex, position, entering);
    step(simplex, position, entering, direction * length);
  }
  return steepestColumn(simplex) < 0 ? FINISHED : UNFINISHED;
}

/**
 * The column with the steepest descent, solved into `column`; or −1. Exact weights for all columns would take a solve
 * each, so they start from a low guess, and a column's true weight is learnt when it is first chosen.
 */
function chooseEntering(simplex: Simplex): i32 {
  const weight = simplex.set.weight;
  while (true) {
    const entering = steepestColumn(simplex);
    if (entering < 0) return entering;
    solveEntering(simplex, entering);
    const stored = weight[entering];
    weight[entering] = 1 + dot(simplex.column, 0, simplex.column, 0, simplex.size);
    if (!(stored < STALE_WEIGHT * weight[entering])) return entering;
  }
}

function steepestColumn(simplex: Simplex): i32 {
  const set = simplex.set;
  const reduced = set.reduced;
  const direction = set.direction;
  const weight = set.weight;
  const count = set.table.count;
  direction[count] = 0;
  reduced[count] = 0;
  weight[count] = 1;
  const limits = f64x2.splat(-simplex.costTolerance);
  // Measured in tolerances, so that squares stay in range at any scale of cost.
  const scales = f64x2.splat(1 / greater(simplex.costTolerance, 1e-300));
  let best: f64 = 0;
  let entering = -1;
  for (let j = 0; j < count; j += 2) {
    const slopes = f64x2.mul(reduced.pair(j), direction.pair(j));
    const gains = v128.and(f64x2.mul(slopes, scales), f64x2.lt(slopes, limits));
    const squares = f64x2.mul(gains, gains);
    if (!v128.any_true(f64x2.gt(squares, f64x2.mul(f64x2.splat(best), weight.pair(j))))) continue;
    const merits = f64x2.div(squares, weight.pair(j));
    const isSecond = f64x2.extract_lane(merits, 1) > f64x2.extract_lane(merits, 0);
    best = isSecond ? f64x2.extract_lane(merits, 1) : f64x2.extract_lane(merits, 0);
    entering = j + <i32>isSecond;
  }
  return entering;
}

/** How far the entering column can move before the value at `position` is `allowance` past its bound. */
function ratioAt(simplex: Simplex, position: i32, direction: f64, allowance: f64): f64 {
  const rate = direction * simplex.column[position];
  const room =
    rate > 0 ? simplex.basic[position] - simplex.lower[position] : simplex.upper[position] - simplex.basic[position];
  return (greater(0, room) + allowance) / abs(rate);
}

/** Harris's two passes: the largest pivot among the positions that block within the tolerance; or −1. */
function chooseLeaving(simplex: Simplex, direction: f64): i32 {
  const column = simplex.column;
  let reach: f64 = Infinity;
  for (let p = 0; p < simplex.size; p++) {
    if (abs(column[p]) > LEAST_PIVOT) reach = lesser(reach, ratioAt(simplex, p, direction, simplex.massTolerance));
  }
  let largest = LEAST_PIVOT;
  let position = -1;
  for (let p = 0; p < simplex.size && reach < Infinity; p++) {
    if (abs(column[p]) <= largest || ratioAt(simplex, p, direction, 0) > reach) continue;
    largest = abs(column[p]);
    position = p;
  }
  return position;
}

/** The Goldfarb–Reid update of 1 + |B⁻¹·column|² for the nonbasic columns. */
function updateColumnWeights(simplex: Simplex, position: i32, entering: i32): void {
  const set = simplex.set;
  const row = simplex.row;
  const weight = set.weight;
  const products = simplex.work;
  products.copyFrom(simplex.column, simplex.size);
  solveRow(simplex.factors, products);
  if (!row.isSparse) sumOverCells(set.table, 0, products, set.scratch);
  const reciprocal = 1 / simplex.column[position];
  const enteringWeight = weight[entering];
  for (let k = 0, length = row.length(); k < length; k++) {
    const j = row.columnAt(k);
    const ratio = row.entry[j] * reciprocal;
    const product = row.isSparse ? set.table.sumOver(j, products) : set.scratch[j];
    weight[j] = greater(1 + ratio * ratio, weight[j] + ratio * (ratio * enteringWeight - 2 * product));
  }
  weight[simplex.head[position]] = greater(1, enteringWeight * reciprocal * reciprocal);
}

function step(simplex: Simplex, position: i32, entering: i32, move: f64): void {
  const set = simplex.set;
  const leaving = simplex.head[position];
  const pivot = simplex.column[position];
  const rate = set.reduced[entering] / pivot;
  updateReducedCosts(simplex.row, rate);
  set.reduced[leaving] = -rate;
  addScaled(simplex.basic, 0, -move, simplex.column, 0, simplex.size);
  const leftAt = simplex.basic[position];
  exchange(simplex, position, entering, set.value[entering] + move, set.direction[entering] * pivot < 0);
  // The column stays where it stopped, which may be a little past its bound; `synchronize` puts it back.
  set.value[leaving] = leftAt;
  simplex.stalled = abs(move) > simplex.massTolerance ? 0 : simplex.stalled + 1;
  if (simplex.stalled > STALL) {
    for (let p = 0; p < simplex.size; p++) widenBounds(simplex, p);
    simplex.widensBounds = true;
    simplex.stalled = 0;
  } else if (simplex.widensBounds) widenBounds(simplex, position);
}

function widenBounds(simplex: Simplex, position: i32): void {
  if (simplex.lower[position] === simplex.upper[position]) return;
  const margin = PERTURBATION * simplex.massTolerance * (1 + simplex.set.random());
  simplex.lower[position] = lesser(simplex.lower[position], simplex.basic[position]) - margin;
  simplex.upper[position] = greater(simplex.upper[position], simplex.basic[position]) + margin;
}
