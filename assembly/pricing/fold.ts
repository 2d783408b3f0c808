import { F64s } from "../memory/arrays";
import { lesser } from "../memory/vectors";

/**
 * Lowers `least` to sense·cost along one axis of a tensor, for the cells [start, start + count) that `cost` holds. The
 * axis has `length` indices, each with `inner` cells in a row, and `least` is the tensor without it.
 */
export function foldLeast(least: F64s, cost: F64s, sense: f64, start: i32, count: i32, length: i32, inner: i32): void {
  let place = start % inner;
  let index = (start / inner) % length;
  let first = (start / inner / length) * inner;
  for (let k = 0; k < count; k++) {
    least[first + place] = lesser(least[first + place], sense * cost[k]);
    if (++place < inner) continue;
    place = 0;
    if (++index < length) continue;
    index = 0;
    first += inner;
  }
}
