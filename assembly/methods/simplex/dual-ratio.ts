import { LEAST_PIVOT, MASS_TOLERANCE } from "../../core/tolerances";
import { addCell, solveVector } from "./factor/factors";
import { addVector, clearVector } from "./factor/vector";
import { noteChanges, rest, Simplex } from "./state";

// Most ratios are within this factor of the recent ones, and a search that starts there mispredicts less.
const GUESS: f64 = 3;
const FEW_CANDIDATES = ASC_NO_ASSERT ? 16 : 2;

/**
 * The dual ratio test, with Harris's two passes for a large pivot and long steps over capped columns, which are
 * flipped on the way. The leaving value is `excess` outside its bound: above it when `sign` is +1, below when −1.
 * Returns the entering column, or −1 when no move of the nonbasic columns repairs the row.
 */
export function chooseEntering(simplex: Simplex, sign: f64, excess: f64): i32 {
  const set = simplex.set;
  const entry = simplex.row.entry;
  const candidates = simplex.row.candidates;
  // Before any mass has moved, the tolerance is 0, though the slope is rounded.
  const enough = max(simplex.massTolerance, MASS_TOLERANCE * excess);
  let count = gatherCandidates(simplex, sign, excess, simplex.row.isSparse ? Infinity : GUESS * simplex.usualRatio);
  if (count < 0) count = gatherCandidates(simplex, sign, excess, Infinity);
  let passed = 0;
  let slope = excess;
  // Each pass below takes few of the candidates, so a long list is first halved around the last one to be passed.
  while (count - passed > FEW_CANDIDATES) {
    const middle = splitCandidates(simplex, passed, count);
    if (middle === count) break;
    let fall: f64 = 0;
    for (let k = passed; k < middle; k++)
      fall += abs(entry[candidates[k]]) * (set.upper[candidates[k]] - set.lower[candidates[k]]);
    if (fall >= slope) count = middle;
    else if (slope - fall > enough) {
      slope -= fall;
      passed = middle;
    } else break;
  }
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
    else if (slope <= enough) {
      if (passed > 0) flipCandidates(simplex, passed);
      return entering;
    }
    passed = groupEnd;
  }
  return -1;
}

/** Moves to the front the candidates in [from, to) that Harris's test could take before the middle one. Returns where they end. */
function splitCandidates(simplex: Simplex, from: i32, to: i32): i32 {
  const set = simplex.set;
  const entry = simplex.row.entry;
  const candidates = simplex.row.candidates;
  const middle = candidates[(from + to) >> 1];
  const reach = (max(set.reduced[middle] * set.direction[middle], 0) + simplex.costTolerance) / abs(entry[middle]);
  let end = from;
  for (let k = from; k < to; k++) {
    const j = candidates[k];
    candidates[k] = candidates[end];
    candidates[end] = j;
    end += <i32>(set.reduced[j] * set.direction[j] <= reach * abs(entry[j]));
  }
  return end === from ? to : end;
}

function areNear(entries: v128, reduced: v128, directions: v128, signs: v128, reaches: v128): v128 {
  const rates = f64x2.mul(f64x2.mul(entries, signs), directions);
  const isNear = f64x2.le(f64x2.mul(reduced, directions), f64x2.mul(reaches, rates));
  return v128.and(isNear, f64x2.gt(rates, f64x2.splat(LEAST_PIVOT)));
}

/** Lists the columns whose ratio is within that of the first column wide enough to repair the row alone. Returns how many, or −1 when that lies beyond `guess`. */
function gatherCandidates(simplex: Simplex, sign: f64, excess: f64, guess: f64): i32 {
  const set = simplex.set;
  const row = simplex.row;
  const entry = row.entry;
  const reduced = set.reduced;
  const direction = set.direction;
  const length = row.length();
  const isSparse = row.isSparse;
  const signs = f64x2.splat(sign);
  let reach = guess;
  let count = 0;
  for (let k = 0; k < length; k++) {
    if (!isSparse) {
      const reaches = f64x2.splat(reach);
      for (; k + 4 < length; k += 4) {
        const first = areNear(entry.pair(k), reduced.pair(k), direction.pair(k), signs, reaches);
        const second = areNear(entry.pair(k + 2), reduced.pair(k + 2), direction.pair(k + 2), signs, reaches);
        if (!v128.any_true(v128.or(first, second))) continue;
        k += ctz(i64x2.bitmask(first) | (i64x2.bitmask(second) << 2));
        break;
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
  if (reach < guess) simplex.usualRatio += (reach - simplex.usualRatio) / 4;
  return reach < guess || guess === Infinity ? count : -1;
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
