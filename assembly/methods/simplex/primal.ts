import { spend } from "../../core/host";
import { greater, lesser } from "../../core/memory/vectors";
import { FINISHED, RAY, REPAIRED, UNFINISHED } from "../../core/status";
import { DRIFT, LEAST_PIVOT, NOISE, PERTURBATION } from "../../core/tolerances";
import { sumOverCells } from "../../relaxation/cells/table";
import { isWorn, solveVector } from "./factor/factors";
import { addVector, copyVector, LEAST_LISTED, squaredNorm } from "./factor/vector";
import { choosePeak } from "./peaks";
import { computePivotRow, updateReducedCosts } from "./pivot-row";
import { exchange, renew, rest, Simplex, STALL, solveEntering, solveLeaving } from "./state";

// A stored weight this far below the true one made a poor choice of column.
const STALE_WEIGHT: f64 = 0.25;

export function beginPrimal(simplex: Simplex): void {
  simplex.stalled = 0;
  simplex.widensBounds = false;
  simplex.entering.isStale = true;
}

/** Up to `limit` primal steepest-edge pivots. */
export function primalPivots(simplex: Simplex, limit: i32): i32 {
  const set = simplex.set;
  const end = simplex.pivots + limit;
  while (simplex.pivots !== end) {
    spend(simplex.column.length() + simplex.row.length());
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
      addVector(simplex.basic, before - set.value[entering], simplex.column);
      simplex.pivots++;
      continue;
    }
    solveLeaving(simplex, position);
    const pivot = simplex.column.value[position];
    if (
      abs(pivot - set.table.sumOver(entering, simplex.inverseRow.value)) > DRIFT * abs(pivot) &&
      simplex.factors.age > 0
    ) {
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
  let tries = 0;
  while (true) {
    const entering = steepestColumn(simplex);
    if (entering < 0) return entering;
    solveEntering(simplex, entering);
    const stored = weight[entering];
    weight[entering] = 1 + squaredNorm(simplex.column);
    if (!(stored < STALE_WEIGHT * weight[entering]) || ++tries > simplex.size >> 6) return entering;
  }
}

function steepestColumn(simplex: Simplex): i32 {
  const set = simplex.set;
  const count = set.table.count;
  set.direction[count] = 0;
  set.reduced[count] = 0;
  set.weight[count] = 1;
  return simplex.size < LEAST_LISTED
    ? steepestAmong(simplex, 0, count)
    : choosePeak<Simplex>(simplex.entering, count, simplex, steepestAmong);
}

/** Tells that choice of the columns whose reduced costs and weights the last pivot has changed. */
function noteColumns(simplex: Simplex): void {
  const set = simplex.set;
  const row = simplex.row;
  const peaks = simplex.entering;
  if (!row.isSparse) peaks.isStale = true;
  const scale = 1 / greater(simplex.costTolerance, 1e-300);
  for (let k = 0; row.isSparse && peaks.isFilled && k < row.touchedCount; k++) {
    const j = row.touched[k];
    const slope = set.reduced[j] * set.direction[j];
    if (slope < -simplex.costTolerance) peaks.raise(j, (slope * scale * (slope * scale)) / set.weight[j]);
  }
}

function steepestAmong(simplex: Simplex, from: i32, to: i32): i32 {
  const reduced = simplex.set.reduced;
  const direction = simplex.set.direction;
  const weight = simplex.set.weight;
  const limits = f64x2.splat(-simplex.costTolerance);
  // Measured in tolerances, so that squares stay in range at any scale of cost.
  const scales = f64x2.splat(1 / greater(simplex.costTolerance, 1e-300));
  let best: f64 = 0;
  let entering = -1;
  for (let j = from; j < to; j += 2) {
    const slopes = f64x2.mul(reduced.pair(j), direction.pair(j));
    const gains = v128.and(f64x2.mul(slopes, scales), f64x2.lt(slopes, limits));
    const squares = f64x2.mul(gains, gains);
    if (!v128.any_true(f64x2.gt(squares, f64x2.mul(f64x2.splat(best), weight.pair(j))))) continue;
    const merits = f64x2.div(squares, weight.pair(j));
    const isSecond = f64x2.extract_lane(merits, 1) > f64x2.extract_lane(merits, 0);
    best = isSecond ? f64x2.extract_lane(merits, 1) : f64x2.extract_lane(merits, 0);
    entering = j + <i32>isSecond;
  }
  simplex.entering.merit = best;
  return entering;
}

/** How far the entering column can move before the value at `position` is `allowance` past its bound. */
function ratioAt(simplex: Simplex, position: i32, direction: f64, allowance: f64): f64 {
  const rate = direction * simplex.column.value[position];
  const room =
    rate > 0 ? simplex.basic[position] - simplex.lower[position] : simplex.upper[position] - simplex.basic[position];
  return (greater(0, room) + allowance) / abs(rate);
}

/** Harris's two passes: the largest pivot among the positions that block within the tolerance; or −1. */
function chooseLeaving(simplex: Simplex, direction: f64): i32 {
  const solved = simplex.column;
  const column = solved.value;
  const length = solved.length();
  let reach: f64 = Infinity;
  for (let k = 0; k < length; k++) {
    const p = solved.placeAt(k);
    if (abs(column[p]) > LEAST_PIVOT) reach = lesser(reach, ratioAt(simplex, p, direction, simplex.massTolerance));
  }
  let largest = LEAST_PIVOT;
  let position = -1;
  for (let k = 0; k < length && reach < Infinity; k++) {
    const p = solved.placeAt(k);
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
  const products = simplex.products.value;
  copyVector(simplex.products, simplex.column);
  solveVector(simplex.factors, simplex.products, true, NOISE);
  if (!row.isSparse) sumOverCells(set.table, products, set.scratch);
  const reciprocal = 1 / simplex.column.value[position];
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
  const pivot = simplex.column.value[position];
  const rate = set.reduced[entering] / pivot;
  updateReducedCosts(simplex.row, rate);
  set.reduced[leaving] = -rate;
  addVector(simplex.basic, -move, simplex.column);
  const leftAt = simplex.basic[position];
  exchange(simplex, position, entering, set.value[entering] + move, set.direction[entering] * pivot < 0);
  noteColumns(simplex);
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
