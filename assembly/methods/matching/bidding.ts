import { spend } from "../../core/host";
import { I32s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";
import { rankDenseRow } from "./dense";
import { rankFewRow } from "./few";
import { rankSparseRow } from "./sparse";
import { LEFT_OUT, Matching, release, WAITING } from "./state";

// The auction's step starts at this share of the costs' range, and shrinks by this factor from phase to phase.
const FIRST_STEP: f64 = 0.125;
// With listed edges a row has few choices, and a coarser phase settles nothing.
const FIRST_LISTED_STEP: f64 = 0.05;
const STEP_SHRINK: f64 = 0.2;
// Small steps leave the cheapest few as they are, so such a phase is tried first, for this many bids a row.
const GENTLE_STEP: f64 = 0.01;
const GENTLE_BIDS_A_ROW: f64 = 30;
// With listed edges, the last rows of a phase take most of its time, so one of so many is left to the next.
const ROWS_A_STRAGGLER = ASC_NO_ASSERT ? 2000 : 20;
const FETCHED = 32;
// No matching may exist, and bidding would then never end.
const MOST_BIDS_A_ROW: f64 = 300;

export function rankRow(matching: Matching, row: i32): void {
  if (matching.hasFew) rankFewRow(matching, row);
  else if (matching.stride > 0) rankDenseRow(matching, row);
  else rankSparseRow(matching, row);
}

/** Seats a row on its best edge, and lowers that column's price by `cut`. Returns the row that it displaces, or −1. */
function seat(matching: Matching, row: i32, cut: f64): i32 {
  const column = matching.columnOfEdge(row, matching.bestEdge);
  const displaced = matching.rowOf[column];
  if (displaced >= 0) matching.edgeOf[displaced] = WAITING;
  matching.price[column] -= cut;
  matching.rowOf[column] = row;
  matching.edgeOf[row] = matching.bestEdge;
  return displaced;
}

/**
 * Jonker and Volgenant's row reduction: each waiting row takes its best column, and makes it as dear as its second.
 * Rounding can make two rows displace each other for ever, so each chain of displacements ends after `chain` steps.
 */
export function reduceRows(matching: Matching, chain: i32): void {
  for (let first = 0; first < matching.rows; first++) {
    for (let row = first, steps = 0; row >= 0 && matching.edgeOf[row] === WAITING && steps < chain; steps++) {
      rankRow(matching, row);
      spend(16 + matching.stride);
      const second = lesser(matching.second, matching.rowFee[row]);
      if (matching.least === Infinity || matching.least >= matching.rowFee[row]) {
        if (matching.rowFee[row] < Infinity) matching.edgeOf[row] = LEFT_OUT;
        break;
      }
      // A cut to a wall would only blur the prices.
      const cut =
        second < Infinity && second - matching.least < 1e3 * matching.finest * <f64>matching.edges
          ? second - matching.least
          : 0;
      if (cut === 0 && matching.rowOf[matching.columnOfEdge(row, matching.bestEdge)] >= 0) break;
      row = seat(matching, row, cut);
    }
  }
}

/** Reads a little of these listed rows, so that their trips to memory overlap instead of following each other. */
function fetchRows(matching: Matching, rows: I32s, from: i32, to: i32): void {
  let sum: f64 = 0;
  for (let k = from; k < to; k++) {
    const first = matching.start[rows[k]];
    const last = max(first, matching.start[rows[k] + 1] - 1);
    if (last < matching.edges)
      sum += matching.cost[first] + matching.cost[last] + <f64>(matching.column[first] + matching.column[last]);
  }
  matching.least = sum;
}

/** One phase: rows bid in turn, each `step` beyond its second best, until no more than `left` wait. */
function bid(matching: Matching, step: f64, range: f64, bidsARow: f64, left: i32): bool {
  const waiting = matching.reached;
  let count = 0;
  for (let row = 0; row < matching.rows; row++) {
    if (matching.edgeOf[row] >= 0) {
      rankRow(matching, row);
      if (matching.levelOf(row) <= matching.least + step) continue;
      release(matching, row);
    }
    waiting[count++] = row;
  }
  for (let bidsLeft = bidsARow * <f64>matching.rows; count > left; ) {
    bidsLeft -= <f64>count;
    spend(min(count, 1024) * min(64 + matching.stride, 1 << 16));
    if (bidsLeft < 0) return false;
    let next = 0;
    for (let k = 0; k < count; k++) {
      if (matching.stride === 0 && k % FETCHED === 0) fetchRows(matching, waiting, k, min(k + FETCHED, count));
      rankRow(matching, waiting[k]);
      if (matching.least === Infinity) return false;
      const displaced = seat(matching, waiting[k], lesser(matching.second - matching.least, range) + step);
      waiting[next] = displaced;
      next += <i32>(displaced >= 0);
    }
    count = next;
  }
  const phaseEdge = matching.phaseEdge;
  if (phaseEdge) {
    for (let row = 0; row < matching.rows; row++) phaseEdge[row] = matching.edgeOf[row];
    matching.phasePrice.copyFrom(matching.price, matching.columns);
    matching.phases++;
    // The host gets its turn at once, so that it sees every phase.
    spend(i32.MAX_VALUE);
  }
  return true;
}

/**
 * Bertsekas's auction with a shrinking step, on a square problem. It leaves rows up to `lastStep` off their best
 * columns, at prices from which the exact paths are short.
 */
export function auction(matching: Matching, range: f64, lastStep: f64): void {
  const isGentle = matching.hasFew && range > 0 && bid(matching, GENTLE_STEP * range, range, GENTLE_BIDS_A_ROW, 0);
  let step = (isGentle ? STEP_SHRINK * GENTLE_STEP : matching.stride > 0 ? FIRST_STEP : FIRST_LISTED_STEP) * range;
  const left = matching.stride > 0 ? 0 : matching.rows / ROWS_A_STRAGGLER;
  while (step > 0 && bid(matching, step, range, MOST_BIDS_A_ROW, step > lastStep ? left : 0) && step > lastStep)
    step *= STEP_SHRINK;
}
