import { spend } from "../../core/host";
import { addScaled, greater, lesser } from "../../core/memory/vectors";
import { CUT_OFF, FINISHED, RAY, UNFINISHED } from "../../core/status";
import { NOISE } from "../../core/tolerances";
import {
  addCell,
  isWorn,
  solveCell,
  solveUnitRow,
  solveVector,
  updateFactors,
} from "../../methods/simplex/factor/factors";
import { addVector, clearVector, copyVector, squaredNorm } from "../../methods/simplex/factor/vector";
import { Linear, refactor, synchronize, TOLERANCE } from "./linear";

const LEAST_PIVOT: f64 = 1e-7;
const LEAST_EDGE: f64 = 1e-4;
/** A pivot that differs by more than this share between its row and its column calls for fresh factors. */
const DRIFT: f64 = 1e-6;

/** The position with the steepest infeasibility, or −1. */
function chooseLeaving(linear: Linear): i32 {
  let leaving = -1;
  let steepest: f64 = 0;
  for (let p = 0; p < linear.size; p++) {
    const j = linear.head[p];
    const outside = greater(linear.lower[j] - linear.basic[p], linear.basic[p] - linear.upper[j]);
    if (outside <= TOLERANCE || outside * outside <= steepest * linear.edge[j]) continue;
    steepest = (outside * outside) / linear.edge[j];
    leaving = p;
  }
  return leaving;
}

/** Writes the pivot row's entries, times `sign`, and lists the variables that may move and have one. Returns how many. */
function computeEntries(linear: Linear, sign: f64): i32 {
  const row = linear.inverseRow;
  const entry = linear.entry;
  const touched = linear.touched;
  const direction = linear.direction;
  const rowColumn = linear.rowColumn;
  const rowWeight = linear.rowWeight;
  let count = 0;
  for (let at = 0, length = row.length(); at < length; at++) {
    const i = row.placeAt(at);
    const factor = sign * row.value[i];
    if (abs(factor) <= NOISE) continue;
    entry[i] = factor;
    touched[count++] = i;
    for (let k = linear.rowStart[i], end = linear.rowStart[i + 1]; k < end; k++) {
      const j = rowColumn[k];
      const before = entry[j];
      touched[count] = j;
      count += <i32>(before === 0);
      // An entry that cancels must not look untouched.
      entry[j] = before + factor * rowWeight[k] + 1e-300;
    }
  }
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const j = touched[k];
    touched[kept] = j;
    kept += <i32>(direction[j] !== 0);
    entry[j] = select(entry[j], 0, direction[j] !== 0);
  }
  spend(8 * count + linear.size);
  return kept;
}

/** Harris's ratio test with long steps, which flip the variables that they pass. Returns the entering one, or −1. */
function chooseEntering(linear: Linear, touched: i32, excess: f64): i32 {
  const candidates = linear.candidates;
  const entry = linear.entry;
  const reduced = linear.reduced;
  const direction = linear.direction;
  let count = 0;
  let farthest: f64 = Infinity;
  for (let k = 0; k < touched; k++) {
    const j = linear.touched[k];
    const rate = entry[j] * direction[j];
    const slack = reduced[j] * direction[j];
    if (rate <= LEAST_PIVOT || slack > farthest * rate) continue;
    candidates[count++] = j;
    if (rate * (linear.upper[j] - linear.lower[j]) >= excess)
      farthest = lesser(farthest, (greater(slack, 0) + TOLERANCE) / rate);
  }
  for (let passed = 0, slope = excess; passed < count; ) {
    let reach: f64 = Infinity;
    for (let k = passed; k < count; k++) {
      const j = candidates[k];
      reach = lesser(reach, (greater(reduced[j] * direction[j], 0) + TOLERANCE) / abs(entry[j]));
    }
    const first = passed;
    let entering = -1;
    for (let k = first; k < count; k++) {
      const j = candidates[k];
      if ((reduced[j] * direction[j]) / abs(entry[j]) > reach) continue;
      candidates[k] = candidates[passed];
      candidates[passed++] = j;
      slope -= abs(entry[j]) * (linear.upper[j] - linear.lower[j]);
      if (entering < 0 || abs(entry[j]) > abs(entry[entering])) entering = j;
    }
    if (entering < 0) break;
    if (slope > TOLERANCE) continue;
    if (first > 0) flipCandidates(linear, first);
    return entering;
  }
  return -1;
}

function flipCandidates(linear: Linear, count: i32): void {
  clearVector(linear.flips);
  for (let k = 0; k < count; k++) {
    const j = linear.candidates[k];
    const before = linear.value[j];
    linear.rest(j, linear.direction[j] > 0);
    linear.objective += (linear.value[j] - before) * linear.reduced[j];
    addCell(linear.table, j, linear.flips, linear.value[j] - before);
  }
  solveVector(linear.factors, linear.flips, false, NOISE);
  addVector(linear.basic, -1, linear.flips);
}

/** The Forrest–Goldfarb update of the squared norms of the rows of the inverse. */
function updateEdges(linear: Linear, position: i32, entering: i32): void {
  const column = linear.column;
  const pivot = column.value[position];
  const weight = squaredNorm(linear.inverseRow) / (pivot * pivot);
  copyVector(linear.products, linear.inverseRow);
  solveVector(linear.factors, linear.products, false, NOISE);
  for (let k = 0, length = column.length(), cross = 2 / pivot; k < length; k++) {
    const p = column.placeAt(k);
    const own = column.value[p];
    const j = linear.head[p];
    linear.edge[j] = greater(LEAST_EDGE, linear.edge[j] + own * (own * weight - cross * linear.products.value[p]));
  }
  linear.edge[entering] = greater(LEAST_EDGE, weight);
}

/** The variable at `position` leaves at its upper bound if `sign` is +1, and else at its lower. */
function exchange(linear: Linear, position: i32, entering: i32, touched: i32, sign: f64): void {
  const leaving = linear.head[position];
  // Harris's test may pick a reduced cost of the wrong sign; shifting it to zero keeps the step from going back.
  if (linear.reduced[entering] * linear.direction[entering] < 0) {
    linear.steering[entering] -= linear.reduced[entering];
    linear.reduced[entering] = 0;
  }
  const rate = linear.reduced[entering] / linear.entry[entering];
  const move = (linear.basic[position] - linear.restOf(leaving, sign > 0)) / linear.column.value[position];
  linear.objective += move * linear.reduced[entering];
  for (let k = 0; k < touched; k++) linear.reduced[linear.touched[k]] -= rate * linear.entry[linear.touched[k]];
  linear.reduced[entering] = 0;
  linear.reduced[leaving] = -sign * rate;
  addVector(linear.basic, -move, linear.column);
  linear.basic[position] = linear.value[entering] + move;
  linear.head[position] = entering;
  linear.isBasic[entering] = 1;
  linear.isBasic[leaving] = 0;
  linear.direction[entering] = 0;
  linear.rest(leaving, sign > 0);
  updateFactors(linear.factors, position, linear.column);
}

/** Returns UNFINISHED after a pivot, or after a repair of the factors. */
function pivotOnce(linear: Linear): i32 {
  const position = chooseLeaving(linear);
  if (position < 0) return FINISHED;
  const leaving = linear.head[position];
  const sign: f64 = linear.basic[position] > linear.upper[leaving] ? 1 : -1;
  solveUnitRow(linear.factors, position, linear.inverseRow);
  const touched = computeEntries(linear, sign);
  const entering = chooseEntering(linear, touched, abs(linear.basic[position] - linear.restOf(leaving, sign > 0)));
  let isSound = entering >= 0;
  if (isSound) {
    solveCell(linear.factors, linear.table, entering, linear.column);
    const pivot = sign * linear.column.value[position];
    isSound = abs(pivot - linear.entry[entering]) <= DRIFT * abs(pivot);
  }
  if (isSound) {
    updateEdges(linear, position, entering);
    exchange(linear, position, entering, touched, sign);
  }
  for (let k = 0; k < touched; k++) linear.entry[linear.touched[k]] = 0;
  if (entering < 0 && sign < 0) addScaled(linear.inverseRow.value, 0, -2, linear.inverseRow.value, 0, linear.size);
  if (entering < 0 || (!isSound && linear.factors.age === 0)) return RAY;
  if (!isSound || isWorn(linear.factors)) {
    refactor(linear);
    synchronize(linear);
  }
  return UNFINISHED;
}

/**
 * Up to `limit` dual steepest-edge pivots from the basis as it is, until the objective passes `cutoff`. Against stalling,
 * each cost rises by `noise` times its scatter. Leaves every value, the basic ones included.
 */
export function solveLinear(linear: Linear, limit: i32, cutoff: f64, noise: f64): i32 {
  for (let j = 0; j < linear.count; j++) linear.steering[j] = linear.cost[j] + noise * linear.scatter[j];
  if (linear.isStale) refactor(linear);
  synchronize(linear);
  let ending = UNFINISHED;
  for (let left = limit; left > 0 && ending === UNFINISHED; left--) {
    ending = linear.objective > cutoff ? CUT_OFF : pivotOnce(linear);
    linear.pivots += <i32>(ending === UNFINISHED);
  }
  for (let p = 0; p < linear.size; p++) linear.value[linear.head[p]] = linear.basic[p];
  return ending;
}
