import { F64s } from "../memory/arrays";

/** The first place in [start, start + length) where sense·cost is NaN or −∞, or −1. */
export function findInvalidCost(cost: F64s, start: i32, length: i32, sense: f64): i32 {
  const end = start + length;
  const senses = f64x2.splat(sense);
  const bottom = f64x2.splat(-Infinity);
  let k = start;
  for (; k + 8 <= end; k += 8) {
    const first = v128.and(
      f64x2.gt(f64x2.mul(senses, cost.pair(k)), bottom),
      f64x2.gt(f64x2.mul(senses, cost.pair(k + 2)), bottom),
    );
    const second = v128.and(
      f64x2.gt(f64x2.mul(senses, cost.pair(k + 4)), bottom),
      f64x2.gt(f64x2.mul(senses, cost.pair(k + 6)), bottom),
    );
    if (i64x2.bitmask(v128.and(first, second)) !== 3) break;
  }
  for (; k < end; k++) if (!(sense * cost[k] > -Infinity)) return k;
  return -1;
}
