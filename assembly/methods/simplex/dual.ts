import { spend } from "../../core/host";
import { greater } from "../../core/memory/vectors";
import { CUT_OFF, FINISHED, RAY, REPAIRED, UNFINISHED } from "../../core/status";
import { COST_PERTURBATION, DRIFT, NOISE, POTENTIAL_NOISE } from "../../core/tolerances";
import { chooseEntering } from "./dual-ratio";
import { isWorn, solveVector } from "./factor/factors";
import { addVector, copyVector, LEAST_LISTED, squaredNorm } from "./factor/vector";
import { choosePeak } from "./peaks";
import { computePivotRow, updateReducedCosts } from "./pivot-row";
import {
  correctValues,
  exchange,
  noteChanges,
  renew,
  rest,
  Simplex,
  STALL,
  solveEntering,
  solveLeaving,
} from "./state";

// A stored weight this far below the true one made a poor choice of row.
const STALE_WEIGHT: f64 = 0.25;
const LEAST_WEIGHT: f64 = 1e-4;

/** Makes the basis dual feasible: a capped column moves to its other bound, any other has its cost shifted. */
export function beginDual(simplex: Simplex): void {
  const set = simplex.set;
  let flipped = false;
  for (let j = 0; j < set.table.count; j++) {
    if (set.reduced[j] * set.direction[j] >= -simplex.costTolerance) continue;
    if (set.upper[j] - set.lower[j] < Infinity) {
      rest(set, j, set.reduced[j] < 0);
      flipped = true;
    } else {
      const slack = set.direction[j] * COST_PERTURBATION * simplex.costTolerance * (1 + set.random());
      set.shift[j] += slack - set.reduced[j];
      set.reduced[j] = slack;
    }
  }
  if (flipped) correctValues(simplex);
  simplex.leaving.isStale = true;
  simplex.stalled = 0;
}

/** Moves every nonbasic reduced cost away from zero by a random amount of about `size`. */
export function perturbCosts(simplex: Simplex, size: f64): void {
  const set = simplex.set;
  for (let j = 0; j < set.table.count; j++) {
    const amount = set.direction[j] * size * (1 + set.random());
    set.shift[j] += amount;
    set.reduced[j] += amount;
  }
  simplex.stalled = 0;
}

/** Up to `limit` dual steepest-edge pivots. Stops early once the objective passes `cutoff`. */
export function dualPivots(simplex: Simplex, limit: i32, cutoff: f64): i32 {
  const end = simplex.pivots + limit;
  while (simplex.pivots !== end) {
    spend(simplex.column.length() + simplex.row.length());
    if (simplex.objective > cutoff) return CUT_OFF;
    if (isWorn(simplex.factors) && !renew(simplex)) return REPAIRED;
    const position = chooseLeaving(simplex);
    if (position < 0) return FINISHED;
    const sign: f64 = simplex.basic[position] > simplex.upper[position] ? 1 : -1;
    const bound = sign > 0 ? simplex.upper[position] : simplex.lower[position];
    computePivotRow(simplex.row, simplex.inverseRow);
    const entering = chooseEntering(simplex, sign, abs(simplex.basic[position] - bound));
    if (entering < 0) {
      for (let i = 0; i < simplex.size; i++) simplex.inverseRow.value[i] *= sign;
      return RAY;
    }
    solveEntering(simplex, entering);
    const pivot = simplex.column.value[position];
    if (abs(pivot - simplex.row.entry[entering]) > DRIFT * abs(pivot) && simplex.factors.age > 0) {
      if (!renew(simplex)) return REPAIRED;
      beginDual(simplex);
      continue;
    }
    updateEdgeWeights(simplex, position);
    step(simplex, position, entering, bound, sign > 0);
    if (simplex.stalled > STALL) perturbCosts(simplex, COST_PERTURBATION * greater(simplex.costTolerance, 1e-200));
  }
  return steepestPosition(simplex) < 0 ? FINISHED : UNFINISHED;
}

/** The position with the steepest infeasibility, with its row of B⁻¹ solved; or −1. */
function chooseLeaving(simplex: Simplex): i32 {
  while (true) {
    const position = steepestPosition(simplex);
    if (position < 0) return position;
    solveLeaving(simplex, position);
    const stored = simplex.edge[position];
    simplex.edge[position] = squaredNorm(simplex.inverseRow);
    if (!(stored < STALE_WEIGHT * simplex.edge[position])) return position;
  }
}

function steepestPosition(simplex: Simplex): i32 {
  if (simplex.size < LEAST_LISTED) return steepestAmong(simplex, 0, simplex.size);
  return choosePeak<Simplex>(simplex.leaving, simplex.size, simplex, steepestAmong);
}

function steepestAmong(simplex: Simplex, from: i32, to: i32): i32 {
  const basic = simplex.basic;
  const lower = simplex.lower;
  const upper = simplex.upper;
  const edge = simplex.edge;
  const tolerances = f64x2.splat(simplex.massTolerance);
  // Measured in tolerances, so that squares stay in range at any scale of mass.
  const scales = f64x2.splat(1 / greater(simplex.massTolerance, 1e-300));
  let best = f64x2.splat(0);
  let bestAt = i64x2.splat(-1);
  for (let p = from; p < to; p += 2) {
    const values = basic.pair(p);
    const outside = f64x2.pmax(f64x2.sub(lower.pair(p), values), f64x2.sub(values, upper.pair(p)));
    const excess = v128.and(f64x2.mul(outside, scales), f64x2.gt(outside, tolerances));
    const merits = f64x2.div(f64x2.mul(excess, excess), edge.pair(p));
    bestAt = v128.bitselect(i64x2.splat(p), bestAt, f64x2.gt(merits, best));
    best = f64x2.pmax(best, merits);
  }
  simplex.leaving.merit = greater(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
  const isSecond = f64x2.extract_lane(best, 1) > f64x2.extract_lane(best, 0);
  return select(<i32>i64x2.extract_lane(bestAt, 1) + 1, <i32>i64x2.extract_lane(bestAt, 0), isSecond);
}

/** The Forrest–Goldfarb update of the squared norms of the rows of B⁻¹. */
function updateEdgeWeights(simplex: Simplex, position: i32): void {
  const column = simplex.column.value;
  const edge = simplex.edge;
  const products = simplex.products.value;
  copyVector(simplex.products, simplex.inverseRow);
  solveVector(simplex.factors, simplex.products, false, NOISE);
  const pivot = column[position];
  const weight = edge[position] / (pivot * pivot);
  const weights = f64x2.splat(weight);
  const crosses = f64x2.splat(-2 / pivot);
  const floors = f64x2.splat(LEAST_WEIGHT);
  for (let k = 0; k < simplex.column.count; k++) {
    const p = simplex.column.place[k];
    edge[p] = greater(LEAST_WEIGHT, edge[p] + column[p] * (column[p] * weight - (2 / pivot) * products[p]));
  }
  for (let p = 0, size = simplex.column.count < 0 ? simplex.size : 0; p < size; p += 2) {
    const entries = column.pair(p);
    const change = f64x2.add(f64x2.mul(entries, weights), f64x2.mul(crosses, products.pair(p)));
    edge.setPair(p, f64x2.pmax(floors, f64x2.add(edge.pair(p), f64x2.mul(entries, change))));
  }
  edge[position] = greater(LEAST_WEIGHT, weight);
}

function step(simplex: Simplex, position: i32, entering: i32, bound: f64, leavesAtUpper: bool): void {
  const set = simplex.set;
  const leaving = simplex.head[position];
  // Harris's test may pick a reduced cost of the wrong sign; shifting it to zero keeps the step from going back.
  if (set.reduced[entering] * set.direction[entering] < 0) {
    set.shift[entering] -= set.reduced[entering];
    set.reduced[entering] = 0;
  }
  const reduced = set.reduced[entering];
  const move = (simplex.basic[position] - bound) / simplex.column.value[position];
  const rate = reduced / simplex.row.entry[entering];
  simplex.stalled = abs(reduced) > simplex.costTolerance ? 0 : simplex.stalled + 1;
  simplex.costTolerance = greater(simplex.costTolerance, POTENTIAL_NOISE * abs(rate));
  simplex.objective += move * reduced;
  updateReducedCosts(simplex.row, rate);
  set.reduced[leaving] = -rate;
  addVector(simplex.basic, -move, simplex.column);
  exchange(simplex, position, entering, set.value[entering] + move, leavesAtUpper);
  noteChanges(simplex, simplex.column);
}
