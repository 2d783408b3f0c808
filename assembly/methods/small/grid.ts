import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, leastLane, lesser, placeOfGreater } from "../../core/memory/vectors";
import { LEAST_PIVOT } from "../../core/tolerances";

/**
 * A small tensor as a matrix: the first axes run down its lines, and the others across. A sum over the rows of a cell
 * is then one term for its line and one for its place. Lines are padded to whole pairs with forbidden cells.
 */
@unmanaged
export class Grid {
  /** The first row of each of the `width` axes, then the number of rows. A total is an axis of length 1. */
  offset: I32s;
  width: i32;
  /** The first axis that runs across. */
  split: i32;
  lines: i32;
  places: i32;
  stride: i32;
  /** Signed for minimising. */
  cost: F64s;
  /** Each holds the terms of the places, and from `stride` on those of the lines. */
  price: F64s;
  entry: F64s;
  /** The merit of the cell that `bestRatio` has found. */
  merit: f64;

  @inline
  lengthOf(axis: i32): i32 {
    return this.offset[axis + 1] - this.offset[axis];
  }

  @inline
  reducedCost(line: i32, place: i32): f64 {
    return this.cost[line * this.stride + place] - this.price[place] - this.price[this.stride + line];
  }
}

export function createGrid(offset: I32s, width: i32, cost: F64s, cells: i32, sense: f64): Grid {
  const grid = create<Grid>();
  grid.offset = offset;
  grid.width = width;
  let places = 1;
  let split = width;
  // A matrix keeps its own lines.
  for (; width === 2 ? split > 1 : places * places < cells; split--) places *= grid.lengthOf(split - 1);
  const stride = (places + 1) & ~1;
  const lines = cells / places;
  const signed = F64s.unset(lines * stride);
  for (let line = 0; line < lines; line++) {
    signed[line * stride + stride - 1] = Infinity;
    for (let place = 0; place < places; place++) signed[line * stride + place] = sense * cost[line * places + place];
  }
  grid.split = split;
  grid.lines = lines;
  grid.places = places;
  grid.stride = stride;
  grid.cost = signed;
  grid.price = F64s.zeros(stride + lines + 1);
  grid.entry = F64s.zeros(stride + lines + 1);
  return grid;
}

/** terms[start…] ← factor·Σ vector[row], for each combination of rows on the axes [from, to). */
function spreadOver(grid: Grid, from: i32, to: i32, vector: F64s, factor: f64, terms: F64s, start: i32): void {
  terms[start] = 0;
  for (let axis = to - 1, length = 1; axis >= from; length *= grid.lengthOf(axis--)) {
    for (let i = grid.lengthOf(axis) - 1; i >= 0; i--) {
      const term = factor * vector[grid.offset[axis] + i];
      for (let k = start, end = start + length; k < end; k++) terms[k + i * length] = terms[k] + term;
    }
  }
}

/** Turns factor·vector, by row, into the terms of the places and the lines. */
export function spread(grid: Grid, vector: F64s, factor: f64, terms: F64s): void {
  spreadOver(grid, grid.split, grid.width, vector, factor, terms, 0);
  spreadOver(grid, 0, grid.split, vector, factor, terms, grid.stride);
}

/** Writes the row of each axis for the cell at `cost[cell]`. */
export function rowsOfCell(grid: Grid, cell: i32, rows: I32s): void {
  let rest = cell % grid.stride;
  for (let axis = grid.width - 1; axis >= 0; axis--) {
    if (axis === grid.split - 1) rest = cell / grid.stride;
    const quotient = rest / grid.lengthOf(axis);
    rows[axis] = grid.offset[axis] + rest - quotient * grid.lengthOf(axis);
    rest = quotient;
  }
}

/** least[row] ← the least reduced cost in each row of an axis. `entry` is used up. */
export function leastOfRows(grid: Grid, axis: i32, least: F64s): void {
  const stride = grid.stride;
  const cost = grid.cost;
  const price = grid.price;
  const minima = grid.entry;
  minima.fill(Infinity, stride);
  for (let line = 0; line < grid.lines; line++) {
    const linePrices = f64x2.splat(price[stride + line]);
    let leasts = f64x2.splat(Infinity);
    for (let place = 0; place < stride; place += 2) {
      const reduced = f64x2.sub(f64x2.sub(cost.pair(line * stride + place), price.pair(place)), linePrices);
      leasts = f64x2.pmin(leasts, reduced);
      minima.setPair(place, f64x2.pmin(minima.pair(place), reduced));
    }
    minima[stride + line] = leastLane(leasts);
  }
  const isAcross = axis >= grid.split;
  let run = 1;
  for (let later = axis + 1, end = isAcross ? grid.width : grid.split; later < end; later++)
    run *= grid.lengthOf(later);
  const first = grid.offset[axis];
  const end = grid.offset[axis + 1];
  for (let row = first; row < end; row++) least[row] = Infinity;
  for (let k = isAcross ? 0 : stride, last = isAcross ? grid.places : stride + grid.lines; k < last; )
    for (let row = first; row < end; row++)
      for (const stop = k + run; k < stop; k++) least[row] = lesser(least[row], minima[k]);
  // The padding must stay finite.
  minima[stride - 1] = 0;
}

/**
 * The dual ratio test in one pass: the cell with the greatest entry ÷ (reduced cost + tolerance), or −1 if no entry is
 * positive. Among near ties that is the one with the largest pivot, as in Harris's test.
 */
export function bestRatio(grid: Grid, tolerance: f64): i32 {
  const stride = grid.stride;
  const cost = grid.cost;
  const price = grid.price;
  const entry = grid.entry;
  const tolerances = f64x2.splat(tolerance);
  let best = f64x2.splat(0);
  let bestAt = i64x2.splat(-1);
  let cells = i64x2(0, 1);
  for (let line = 0; line < grid.lines; line++) {
    const linePrices = f64x2.splat(price[stride + line] - tolerance);
    const lineEntries = f64x2.splat(entry[stride + line] - LEAST_PIVOT);
    for (let place = 0, start = line * stride; place < stride; place += 2) {
      const reduced = f64x2.sub(f64x2.sub(cost.pair(start + place), price.pair(place)), linePrices);
      const merits = f64x2.div(f64x2.add(entry.pair(place), lineEntries), f64x2.pmax(tolerances, reduced));
      bestAt = v128.bitselect(cells, bestAt, f64x2.gt(merits, best));
      best = f64x2.pmax(best, merits);
      cells = i64x2.add(cells, i64x2.splat(2));
    }
  }
  grid.merit = greater(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
  return placeOfGreater(best, bestAt);
}
