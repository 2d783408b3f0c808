import { F64s, I32s } from "../../core/memory/arrays";
import { dot } from "../../core/memory/vectors";

// Forbidden cells are seldom alone, so a first look at so many mostly tells whether there are any.
const PEEKED = 64;

function areUsable(costs: v128, forbidding: v128, limits: v128): v128 {
  return v128.or(f64x2.lt(f64x2.abs(costs), limits), f64x2.eq(costs, forbidding));
}

/** The first place in [start, start + length) whose cost neither forbids its cell nor is below `limit` in size; or −1. */
export function findUnusableCost(cost: F64s, start: i32, length: i32, forbidding: f64, limit: f64): i32 {
  // One multiplication a pair clears most stretches: the squares add up to a finite number only if each cost is modest.
  if (dot(cost, start, cost, start, min(length, PEEKED)) < Infinity && dot(cost, start, cost, start, length) < limit)
    return -1;
  const end = start + length;
  const marks = f64x2.splat(forbidding);
  const limits = f64x2.splat(limit);
  let k = start;
  for (; k + 8 <= end; k += 8) {
    const first = v128.and(areUsable(cost.pair(k), marks, limits), areUsable(cost.pair(k + 2), marks, limits));
    const second = v128.and(areUsable(cost.pair(k + 4), marks, limits), areUsable(cost.pair(k + 6), marks, limits));
    if (i64x2.bitmask(v128.and(first, second)) !== 3) break;
  }
  for (; k < end; k++) if (!(abs(cost[k]) < limit) && cost[k] !== forbidding) return k;
  return -1;
}

/** Whether every finite one of `length` costs is a whole multiple of 1 / `scale`. */
export function areMultiples(cost: F64s, length: i32, scale: f64): bool {
  const scales = f64x2.splat(scale);
  for (let k = 0; k < length; k += 2) {
    const costs = k + 1 < length ? cost.pair(k) : f64x2.splat(cost[k]);
    const rounded = f64x2.nearest(f64x2.mul(costs, scales));
    if (v128.any_true(f64x2.ne(scale === 1 ? rounded : f64x2.div(rounded, scales), costs))) return false;
  }
  return true;
}

/** Sets the costs from `start` on to `forbidding` wherever their cell's `room` is 0. */
export function forbidFull(cost: F64s, start: i32, room: F64s, length: i32, forbidding: f64): void {
  const marks = f64x2.splat(forbidding);
  for (let k = 0; k + 2 <= length; k += 2)
    cost.setPair(start + k, v128.bitselect(marks, cost.pair(start + k), f64x2.eq(room.pair(k), f64x2.splat(0))));
  if (length & 1 && room[length - 1] === 0) cost[start + length - 1] = forbidding;
}

/** Moves the costs with sign·cost up to a finite ceiling to the front, and writes their cells, which count from `start`. Returns how many. */
export function keepAllowed(cost: F64s, length: i32, sign: f64, ceiling: f64, start: i32, cells: I32s): i32 {
  let count = 0;
  for (let k = 0; k < length; k++) {
    const value = cost[k];
    cost[count] = value;
    cells[count] = start + k;
    count += <i32>(sign * value <= ceiling);
  }
  return count;
}
