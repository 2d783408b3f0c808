import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { orderStatistic } from "../../core/memory/vectors";

/** So many of each slice's cheapest cells are kept. */
export const KEPT = 6;

/** A tensor as one slice for each index of its long axis, of which only the cheapest cells are kept. */
@unmanaged
export class Slices {
  count: i32;
  mass: F64s;
  /** By cell of a slice: the `width` short rows that it crosses, and the sum of their potentials. */
  width: i32;
  crossed: I32s;
  price: F64s;
  /** `KEPT` for each slice, the cheapest first: a cell, and its cost − price when it was ranked. */
  cell: I32s;
  reduced: F64s;
}

export function createSlices(count: i32, mass: F64s, width: i32, crossed: I32s, price: F64s): Slices {
  const slices = create<Slices>();
  slices.count = count;
  slices.mass = mass;
  slices.width = width;
  slices.crossed = crossed;
  slices.price = price;
  slices.cell = I32s.zeros(KEPT * count);
  slices.reduced = F64s.unset(KEPT * count);
  return slices;
}

/**
 * Ranks the cells [cell, cell + length) of `count` slices from `first` on, whose costs lie end to end. A ranking starts
 * with cell 0, and keeps only two cells when it `isBrief`.
 */
export function rankSlices(
  slices: Slices,
  cost: F64s,
  sense: f64,
  cell: i32,
  length: i32,
  first: i32,
  count: i32,
  isBrief: bool,
): void {
  const kept = isBrief ? 2 : KEPT;
  const price = slices.price;
  const reduced = slices.reduced;
  const cells = slices.cell;
  for (let start = KEPT * first, at = 0; start < KEPT * (first + count); start += KEPT) {
    for (let k = 0; k < KEPT && cell === 0; k++) reduced[start + k] = Infinity;
    for (let k = cell; k < cell + length; k++, at++) {
      const value = sense * cost[at] - price[k];
      let place = start + kept - 1;
      if (!(value < reduced[place])) continue;
      for (; place > start && value < reduced[place - 1]; place--) {
        reduced[place] = reduced[place - 1];
        cells[place] = cells[place - 1];
      }
      reduced[place] = value;
      cells[place] = k;
    }
  }
}

/** Writes each slice's least reduced cost, the margin to its second, and its cheapest cell. */
export function readSlices(slices: Slices, least: F64s, margin: F64s, best: I32s): void {
  for (let slice = 0; slice < slices.count; slice++) {
    least[slice] = slices.reduced[KEPT * slice];
    margin[slice] = least[slice] < Infinity ? slices.reduced[KEPT * slice + 1] - least[slice] : Infinity;
    best[slice] = slices.cell[KEPT * slice];
  }
}

/** About the median distance from a slice's cheapest cell to the dearest that is kept. `work` holds 101 values. */
export function keptSpread(slices: Slices, work: F64s): f64 {
  for (let k = 0; k < 101; k++) {
    const start = KEPT * (k * (slices.count / 101));
    let last = start + KEPT - 1;
    while (last > start && slices.reduced[last] === Infinity) last--;
    work[k] = last > start ? slices.reduced[last] - slices.reduced[start] : 0;
  }
  return orderStatistic(work, 101, 50);
}
