import { leastLane } from "../memory/vectors";
import { LEAST_PIVOT, ROUNDING } from "../tolerances";
import { addCell, solveVector } from "./factor/factors";
import { addVector, clearVector } from "./factor/vector";
import { noteChanges, rest, Simplex } from "./state";

// On a row this short, a pass without branches costs less than the mispredictions that it saves.
const MOST_SCANNED_TWICE = 700;

/**
 * The dual ratio test, with Harris's two passes for a large pivot and long steps over capped columns, which are
 * flipped on the way. The leaving value is `excess` outside its bound: above it when `sign` is +1, below when −1.
 * Returns the entering column, or −1 when no move of the nonbasic columns repairs the row.
 */
export function chooseEntering(simplex: Simplex, sign: f64, excess: f64): i32 {
  const set = simplex.set;
  const entry = simplex.row.entry;
  const candidates = simplex.row.candidates;
  let count = gatherCandidates(simplex, sign, excess);
  let passed = 0;
  let slope = excess;
  while (passed < count) {
    let reach: f64 = Infinity;
    for (let k = passed; k < count; k++) {
      const j = candidates[k];
      const ratio = (max(set.reduced[j] * set.direction[j], 0) + simplex.costTolerance) / abs(entry[j]);
      if (ratio < reach) reach = ratio;
    }
    let groupEnd = passed;
    let entering = -1;
    for (let k = passed; k < count; k++) {
      const j = candidates[k];
      const size = abs(entry[j]);
      if ((set.reduced[j] * set.direction[j]) / size > reach) continue;
      candidates[k] = candidates[groupEnd];
      candidates[groupEnd++] = j;
      slope -= size * (set.upper[j] - set.lower[j]);
      if (entering < 0 || size > abs(entry[entering])) entering = j;
    }
    if (entering < 0) count = 0;
    else if (slope <= simplex.massTolerance) {
      if (passed > 0) flipCandidates(simplex, passed);
      return entering;
    }
    passed = groupEnd;
  }
  return -1;
}

/** Lists the columns whose ratio is within that of the first column wide enough to repair the row alone. */
function gatherCandidates(simplex: Simplex, sign: f64, excess: f64): i32 {
  const set = simplex.set;
  const row = simplex.row;
  const entry = row.entry;
  const reduced = set.reduced;
  const direction = set.direction;
  const length = row.length();
  const isSparse = row.isSparse;
  const signs = f64x2.splat(sign);
  const leastPivots = f64x2.splat(LEAST_PIVOT);
  let reach = isSparse || length > MOST_SCANNED_TWICE ? Infinity : firstReach(simplex, sign, excess);
  let count = 0;
  for (let k = 0; k < length; k++) {
    if (!isSparse) {
      const reaches = f64x2.splat(reach);
      for (; k + 2 < length; k += 2) {
        const directions = direction.pair(k);
        const rates = f64x2.mul(f64x2.mul(entry.pair(k), signs), directions);
        const near = f64x2.le(f64x2.mul(reduced.pair(k), directions), f64x2.mul(reaches, rates));
        if (v128.any_true(v128.and(near, f64x2.gt(rates, leastPivots)))) break;
      }
    }
    const j = isSparse ? row.touched[k] : k;
    const rate = entry[j] * sign * direction[j];
    const slack = reduced[j] * direction[j];
    if (!(<i32>(rate > LEAST_PIVOT) & <i32>(slack <= reach * rate))) continue;
    row.candidates[count++] = j;
    if (rate * (set.upper[j] - set.lower[j]) >= excess)
      reach = min(reach, (max(slack, 0) + simplex.costTolerance) / rate);
  }
  return count;
}

/** The ratio at which a column first repairs the row alone. The last column may be left out. */
function firstReach(simplex: Simplex, sign: f64, excess: f64): f64 {
  const set = simplex.set;
  const entry = simplex.row.entry;
  const zeros = f64x2.splat(0);
  const none = f64x2.splat(Infinity);
  let reaches = none;
  for (let j = 0, count = set.table.count; j + 2 <= count; j += 2) {
    const directions = set.direction.pair(j);
    const rates = f64x2.mul(f64x2.mul(entry.pair(j), f64x2.splat(sign)), directions);
    const slacks = f64x2.pmax(zeros, f64x2.mul(set.reduced.pair(j), directions));
    const ratios = f64x2.div(f64x2.add(slacks, f64x2.splat(simplex.costTolerance)), rates);
    const repairs = f64x2.ge(f64x2.mul(rates, f64x2.sub(set.upper.pair(j), set.lower.pair(j))), f64x2.splat(excess));
    const counts = v128.and(repairs, f64x2.gt(rates, f64x2.splat(LEAST_PIVOT)));
    reaches = f64x2.pmin(reaches, v128.bitselect(ratios, none, counts));
  }
  // Without a tolerance, the column that sets the reach must still pass when its ratio is multiplied back.
  return leastLane(reaches) * (1 + ROUNDING);
}

function flipCandidates(simplex: Simplex, count: i32): void {
  const set = simplex.set;
  const change = simplex.flips;
  clearVector(change);
  for (let k = 0; k < count; k++) {
    const j = simplex.row.candidates[k];
    const move = set.direction[j] * (set.upper[j] - set.lower[j]);
    simplex.objective += move * set.reduced[j];
    addCell(set.table, j, change, move);
    rest(set, j, move > 0);
  }
  solveVector(simplex.factors, change, false, 1e-3 * simplex.massTolerance);
  addVector(simplex.basic, -1, change);
  noteChanges(simplex, change);
}
