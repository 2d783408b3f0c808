import { spend } from "../../core/host";
import { F64s, I32s } from "../../core/memory/arrays";
import { hasGap, orderBit } from "../../core/memory/orders";
import { greater, leastLane, lesser } from "../../core/memory/vectors";
import { Matching } from "./state";

// Costs this far apart lie in different tiers, and the lower one drowns in the rounding of the upper.
const TIER_RATIO: f64 = 32768;
// Used costs with this many binary orders of magnitude free between them keep less than nine digits in the lower tier.
const FREE_ORDERS = 18;
// From here on, differences that matter to people come near the rounding of the prices. Whole costs are safe for longer.
const LARGE: f64 = 1e9;
const LARGE_WHOLE: f64 = 1e15;

/** Sorts listed pairs into rows. `across` says which index of a pair is its column. Returns false when one repeats. */
export function listEdges(matching: Matching, pairs: I32s, values: F64s, across: i32): bool {
  const start = matching.start;
  for (let k = 0; k < matching.edges; k++) start[pairs[2 * k + 1 - across] + 2] += 1;
  for (let row = 0; row < matching.rows; row++) start[row + 2] += start[row + 1];
  for (let k = 0; k < matching.edges; k++) {
    if ((k & 4095) === 0) spend(32768);
    const next = pairs[2 * k + 1 - across] + 1;
    const edge = start[next];
    start[next] = edge + 1;
    matching.column[edge] = pairs[2 * k + across];
    matching.cost[edge] = values[k];
  }
  const lastRow = matching.rowOf;
  lastRow.vacate(matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    for (let edge = start[row]; edge < start[row + 1]; edge++) {
      if (lastRow[matching.column[edge]] === row) return false;
      lastRow[matching.column[edge]] = row;
    }
  }
  return true;
}

/** Signs the costs for minimising, and measures them. Returns the largest finite size, or NaN when a cost is invalid. */
export function measureCosts(matching: Matching, sense: f64): f64 {
  const cost = matching.cost;
  const edges = matching.edges;
  for (let end = matching.stride; end <= edges && matching.stride > matching.columns; end += matching.stride)
    for (let edge = end - matching.stride + matching.columns; edge < end; edge++) cost[edge] = sense * Infinity;
  cost[edges] = sense * Infinity;
  for (let edge = 0; edge < edges && sense < 0; edge += 2) cost.setPair(edge, f64x2.neg(cost.pair(edge)));
  const infinities = f64x2.splat(Infinity);
  let valid = f64x2.eq(infinities, infinities);
  let largest = f64x2.splat(0);
  let finest = infinities;
  for (let edge = 0; edge < edges; edge += 2) {
    const costs = cost.pair(edge);
    const sizes = f64x2.abs(costs);
    valid = v128.and(valid, f64x2.gt(costs, f64x2.neg(infinities)));
    largest = f64x2.pmax(largest, v128.and(sizes, f64x2.lt(sizes, infinities)));
    // All bits set is a NaN, which pmin passes over.
    finest = f64x2.pmin(finest, v128.or(sizes, f64x2.eq(sizes, f64x2.splat(0))));
  }
  matching.largest = -leastLane(f64x2.neg(largest));
  matching.finest = leastLane(finest);
  if (matching.hasFees) {
    measureFees(matching, matching.rowFee, matching.rows);
    measureFees(matching, matching.columnFee, matching.columns);
  }
  return i64x2.all_true(valid) ? matching.largest : NaN;
}

function measureFees(matching: Matching, fee: F64s, count: i32): void {
  for (let k = 0; k < count; k++) {
    matching.largest = greater(matching.largest, abs(fee[k]));
    if (fee[k] !== 0) matching.finest = lesser(matching.finest, abs(fee[k]));
  }
}

function largestBelow(values: F64s, count: i32, limit: f64): f64 {
  let largest: f64 = 0;
  for (let k = 0; k < count; k++) largest = greater(largest, select(abs(values[k]), 0, abs(values[k]) < limit));
  return largest;
}

/** Multiplies the finite values of at least the size `from` so that `unit` becomes `target`. */
function rescale(values: F64s, count: i32, from: f64, unit: f64, target: f64): void {
  for (let k = 0; k < count; k++) if (abs(values[k]) >= from) values[k] = (values[k] / unit) * target;
}

function rescaleAll(matching: Matching, from: f64, unit: f64, target: f64): void {
  rescale(matching.cost, matching.edges, from, unit, target);
  rescale(matching.rowFee, matching.rows, from, unit, target);
  rescale(matching.columnFee, matching.columns, from, unit, target);
  matching.largest = (matching.largest / unit) * target;
}

/**
 * Makes the costs easier on rounding, without changing the order of any two matchings: one value that outweighs all
 * others together comes down to just above their sum, and what could still overflow is scaled by `shrink`.
 */
export function tameCosts(matching: Matching, huge: f64, shrink: f64): void {
  const wall = matching.largest;
  if (wall > TIER_RATIO * TIER_RATIO * matching.finest || (wall > TIER_RATIO * matching.finest && wall >= 1e5)) {
    const rest = greater(
      largestBelow(matching.cost, matching.edges, wall),
      greater(
        largestBelow(matching.rowFee, matching.rows, wall),
        largestBelow(matching.columnFee, matching.columns, wall),
      ),
    );
    const enough = 4 * <f64>(matching.rows + matching.columns) * rest;
    if (enough < wall) rescaleAll(matching, wall, wall, enough);
  }
  if (matching.largest < huge) return;
  rescaleAll(matching, 0, 1, shrink);
  matching.finest *= shrink;
}

function areWhole(values: F64s, count: i32): bool {
  for (let k = 0; k < count; k++) if (values[k] !== floor(values[k])) return false;
  return true;
}

/** Whether rounding may have decided the matching or, `inAll`, may decide the order of any two. */
export function isMatchingInDoubt(matching: Matching, inAll: bool): bool {
  const cost = matching.cost;
  let size = inAll ? <f64>(matching.rows + 1) * matching.largest : 0;
  for (let row = 0; row < matching.rows; row++) size = greater(size, abs(matching.levelOf(row)));
  for (let column = 0; column < matching.columns; column++) size = greater(size, abs(matching.price[column]));
  if (size <= LARGE && size <= TIER_RATIO * matching.finest) return false;
  const isWhole =
    matching.finest >= 1 &&
    areWhole(cost, matching.edges) &&
    areWhole(matching.rowFee, matching.rows) &&
    areWhole(matching.columnFee, matching.columns);
  if (isWhole || size > LARGE) return size > (isWhole ? LARGE_WHOLE : LARGE);
  let orders = <u64>1 | orderBit(matching.finest, size);
  for (let edge = 0; edge < matching.edges && inAll; edge++) orders |= orderBit(cost[edge], size);
  for (let row = 0; row < matching.rows; row++)
    if (matching.edgeOf[row] >= 0) orders |= orderBit(cost[matching.edgeOf[row]], size);
  return hasGap(orders, FREE_ORDERS);
}
