import { LEAST_ORDINARY, ROUNDED_ZERO } from "../tolerances";

// A set of binary orders of magnitude in one word: bit k stands for k orders below some size, the last for all smaller.

/** The bit of a value. Zero, rounded or not, and values above `size` have none. */
export function orderBit(value: f64, size: f64): u64 {
  const below = <i32>(reinterpret<u64>(size) >> 52) - <i32>(reinterpret<u64>(abs(value)) >> 52);
  const zero = size > LEAST_ORDINARY ? ROUNDED_ZERO : 0;
  return (<u64>(<i32>(abs(value) > zero) & <i32>(below >= 0))) << min(below, 63);
}

/** Whether `free` orders or more are missing between two that are present. Bit 0 must be set. */
export function hasGap(orders: u64, free: i32): bool {
  for (let rest = orders; rest > 1; rest >>= ctz(rest >> 1) + 1) if (<i32>ctz(rest >> 1) >= free) return true;
  return false;
}
