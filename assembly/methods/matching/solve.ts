import { greater, leastLane, lesser } from "../../core/memory/vectors";
import { auction, rankRow, reduceRows } from "./bidding";
import { matchByColumns } from "./columns";
import { augmentDense, listFreeColumns, reduceColumns } from "./dense";
import { augmentFew, keepFew } from "./few";
import { augmentSparse } from "./sparse";
import { adoptSquare, isPerfect, squareOf } from "./square";
import { clearMatching, Matching, release, WAITING } from "./state";

const SEATED = 0;
/** A row found no path. */
const STUCK = 1;
/** The searches have grown so long that an auction is the faster way. */
const SLOW = 2;

const CHAIN = 4;
// An auction takes over when the searches to come promise to scan this share of rows², or this many rows a row;
// far fewer among the cheapest few, where a bid is cheap.
const LONG_DENSE: f64 = 0.1;
const LONGEST_DENSE: f64 = 300;
const LONG_AMONG_FEW: f64 = 20;
// With listed edges, it takes over once they promise to scan this many rows a row, with so many more counted as free.
const FEW_SEARCHES: f64 = 200;
const LONG_LISTED: f64 = 1;
const LONG_PADDED: f64 = 100;
// Turning a matrix over costs about as much as so many scans of each row.
const TURNING: f64 = 5;
const FEW_ROWS = 48;
// Searches leave the cheapest few once they have had to scan this share of the rows that they reached.
const MOST_SCANNED: f64 = 0.05;
// The auction's last step fits into the range of the costs this many times a row, or a root of the rows.
const DENSE_STEPS: f64 = 8;
const LISTED_STEPS: f64 = 50;

/** Searches for every waiting row. With a finite `patience`, as above, it gives up when that is passed. */
function seatAll(matching: Matching, patience: f64): i32 {
  const isDense = matching.stride > 0;
  if (isDense) listFreeColumns(matching);
  let waiting = 0;
  for (let row = 0; row < matching.rows; row++) waiting += <i32>(matching.edgeOf[row] === WAITING);
  const all = waiting;
  const scans = matching.scans;
  let isAmongFew = matching.hasFew;
  let recent: f64 = 0;
  matching.work = 0;
  for (let row = 0; waiting > 0; row++) {
    if (matching.edgeOf[row] !== WAITING) continue;
    const before = matching.work;
    // Searches only get longer. Listed ones vary too much to go by the last few.
    const effort = isDense
      ? recent * <f64>waiting
      : before * (1 + <f64>waiting / (<f64>(all - waiting) + FEW_SEARCHES));
    if (effort > patience * <f64>matching.rows && waiting > 16 && matching.rows > FEW_ROWS) return SLOW;
    matching.searches++;
    if (isAmongFew && <f64>(matching.scans - scans) > MOST_SCANNED * before + FEW_ROWS) {
      if (patience < Infinity) return SLOW;
      isAmongFew = false;
      listFreeColumns(matching);
    }
    const isSeated = isAmongFew
      ? augmentFew(matching, row)
      : isDense
        ? augmentDense(matching, row)
        : augmentSparse(matching, row, 0, Infinity, true) < Infinity;
    if (!isSeated) return STUCK;
    recent += (matching.work - before - recent) / 8;
    waiting--;
  }
  return SEATED;
}

export function costRange(matching: Matching): f64 {
  const infinities = f64x2.splat(Infinity);
  let low = infinities;
  let negatedHigh = infinities;
  matching.cost[matching.edges] = Infinity;
  for (let edge = 0; edge < matching.edges; edge += 2) {
    const costs = matching.cost.pair(edge);
    low = f64x2.pmin(low, costs);
    negatedHigh = f64x2.pmin(negatedHigh, v128.or(f64x2.neg(costs), f64x2.eq(costs, infinities)));
  }
  return -leastLane(negatedHigh) - leastLane(low);
}

/** After an auction: moves each row that is not on its best column. Listed rows move one at a time, which keeps paths local. */
function settle(matching: Matching): i32 {
  if (matching.stride === 0 && seatAll(matching, Infinity) === STUCK) return STUCK;
  for (let row = 0; row < matching.rows; row++) {
    if (matching.edgeOf[row] < 0) continue;
    rankRow(matching, row);
    if (matching.levelOf(row) <= matching.least) continue;
    release(matching, row);
    if (matching.stride === 0) augmentSparse(matching, row, matching.least, Infinity, true);
  }
  return seatAll(matching, Infinity);
}

/** The auction's square has shorter rows than a wide matrix, so the searches are worth fewer of those. */
function densePatience(matching: Matching): f64 {
  const rows = <f64>matching.rows;
  return greater(TURNING, (lesser(LONG_DENSE * rows, LONGEST_DENSE) * rows) / <f64>matching.columns);
}

/** Matches every row and column of a square problem. Returns false when that cannot be done. */
export function matchPerfectly(matching: Matching): bool {
  const isDense = matching.stride > 0;
  clearMatching(matching);
  if (isDense && !reduceColumns(matching)) return false;
  reduceRows(matching, CHAIN);
  const rows = <f64>matching.rows;
  const ending = seatAll(matching, matching.hasFew ? LONG_AMONG_FEW : isDense ? densePatience(matching) : LONG_LISTED);
  if (ending !== SLOW) return ending === SEATED;
  const range = costRange(matching);
  auction(matching, range, range / (isDense ? DENSE_STEPS * rows : LISTED_STEPS * sqrt(rows)));
  return settle(matching) === SEATED;
}

/** Finds the cheapest matching or, without fees, the cheapest of the largest. */
export function solveMatching(matching: Matching): void {
  const isSquare = isPerfect(matching);
  keepFew(matching);
  if (matching.rows === 0) clearMatching(matching);
  if (matching.rows === 0) return;
  if (isSquare && matchPerfectly(matching)) return;
  clearMatching(matching);
  if (isSquare) chargeForLeaving(matching);
  reduceRows(matching, matching.rowFee[0] < Infinity && !matching.hasFees ? 1 : CHAIN);
  const patience = matching.stride > 0 ? densePatience(matching) : LONG_PADDED;
  if (seatOrBid(matching, patience)) return;
  chargeForLeaving(matching);
  seatOrBid(matching, patience);
}

/** Returns false when some row can neither be matched nor pay a fee. */
function seatOrBid(matching: Matching, patience: f64): bool {
  const ending = seatAll(matching, patience);
  if (ending !== SLOW) return ending === SEATED;
  // Forbidden pairs may leave the chosen columns without a matching, though others have one.
  if (matching.stride > 0) return matchByColumns(matching, matchPerfectly) || seatAll(matching, Infinity) === SEATED;
  const square = squareOf(matching);
  if (!matchPerfectly(square)) return false;
  adoptSquare(matching, square);
  return true;
}

/** Sets a fee that outweighs any one more match, and every row's potential so far. */
function chargeForLeaving(matching: Matching): void {
  let fee = 2 * <f64>(matching.rows + 1) * matching.largest;
  for (let row = 0; row < matching.rows; row++)
    if (matching.edgeOf[row] >= 0) fee = greater(fee, matching.levelOf(row));
  matching.rowFee.fill(fee > 0 ? fee : 1, matching.rows);
}
