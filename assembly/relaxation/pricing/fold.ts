import { F64s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";

/**
 * Lowers `least` to sense·cost along one axis of a tensor, for the cells [start, start + count) that `cost` holds. The
 * axis has `length` indices, each with `inner` cells in a row, and `least` is the tensor without it.
 */
export function foldLeast(least: F64s, cost: F64s, sense: f64, start: i32, count: i32, length: i32, inner: i32): void {
  let place = start % inner;
  let index = (start / inner) % length;
  let first = (start / inner / length) * inner;
  for (let k = 0; k < count; ) {
    if (inner === 1) {
      let best = least[first];
      for (const end = min(count, k + length - index); k < end; k++, index++) best = lesser(best, sense * cost[k]);
      least[first] = best;
    } else {
      for (const end = min(count, k + inner - place); k < end; k++, place++)
        least[first + place] = lesser(least[first + place], sense * cost[k]);
      place = 0;
      index++;
    }
    if (index < length) continue;
    index = 0;
    first += inner;
  }
}
