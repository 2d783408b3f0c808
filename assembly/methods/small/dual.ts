import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { addScaled, greater, largestMagnitude, placeOfGreater, sumOfLanes } from "../../core/memory/vectors";
import { LEAST_PIVOT, NOISE, POTENTIAL_NOISE } from "../../core/tolerances";
import { bestRatio, Grid, leastOfRows, rowsOfCell, spread } from "./grid";

/**
 * A dual steepest-edge simplex over all cells of a grid. Each row has a slack that holds minus its sum, and is written
 * as ~row where a cell's number could stand. The inverse is explicit, and stored by rows.
 */
@unmanaged
export class SmallSimplex {
  grid: Grid;
  size: i32;
  /** `size`, padded to whole pairs. */
  stride: i32;
  /** By row. */
  lower: F64s;
  upper: F64s;
  potential: F64s;
  /** The way a row's slack may move: +1 from the row's maximum, −1 from its minimum, 0 when basic or fixed. */
  direction: F64s;
  /** By position: the basic cell or slack, its value and bounds, and the squared norm of its row of the inverse. */
  head: I32s;
  value: F64s;
  least: F64s;
  most: F64s;
  weight: F64s;
  inverse: F64s;
  /** Scratch: a vector by row, one by position with the places of its nonzeros, and the rows of a cell. */
  work: F64s;
  column: F64s;
  places: I32s;
  cellRows: I32s;
}

export function createSmallSimplex(grid: Grid, lower: F64s, upper: F64s, potential: F64s): SmallSimplex {
  const simplex = create<SmallSimplex>();
  const size = grid.offset[grid.width];
  const stride = (size + 1) & ~1;
  simplex.grid = grid;
  simplex.size = size;
  simplex.stride = stride;
  simplex.lower = lower;
  simplex.upper = upper;
  simplex.potential = potential;
  simplex.direction = F64s.zeros(size);
  simplex.head = I32s.unset(size);
  simplex.value = F64s.zeros(stride);
  simplex.least = F64s.zeros(stride);
  simplex.most = F64s.zeros(stride);
  simplex.weight = F64s.filled(stride, 1);
  simplex.column = F64s.unset(size);
  simplex.places = I32s.unset(size + 1);
  simplex.work = F64s.zeros(stride);
  simplex.cellRows = I32s.unset(grid.width);
  return simplex;
}

function startFromSlacks(simplex: SmallSimplex): void {
  simplex.inverse = F64s.zeros(simplex.size * simplex.stride);
  for (let row = 0; row < simplex.size; row++) {
    simplex.potential[row] = 0;
    simplex.head[row] = ~row;
    simplex.least[row] = -simplex.upper[row];
    simplex.most[row] = -simplex.lower[row];
    simplex.inverse[row * simplex.stride + row] = 1;
  }
}

/** Gives each fixed row the potential at which its cheapest cell just pays, axis by axis. */
function level(simplex: SmallSimplex): void {
  const grid = simplex.grid;
  const least = simplex.work;
  for (let axis = 0; axis < grid.width; axis++) {
    leastOfRows(grid, axis, least);
    for (let row = grid.offset[axis]; row < grid.offset[axis + 1]; row++)
      if (simplex.lower[row] === simplex.upper[row] && least[row] < Infinity) simplex.potential[row] = least[row];
    spread(grid, simplex.potential, 1, grid.price);
  }
}

/** Pivots until every basic value is within `dust` of its bounds. A ray or `limit` ends it sooner. Returns how often. */
export function pivotToOptimum(simplex: SmallSimplex, dust: f64, limit: i32): i32 {
  const grid = simplex.grid;
  const row = simplex.work;
  startFromSlacks(simplex);
  level(simplex);
  let tolerance = greater(POTENTIAL_NOISE * largestMagnitude(simplex.potential, simplex.size), 1e-300);
  let pivots = 0;
  for (let position = steepestPosition(simplex, dust); position >= 0; position = steepestPosition(simplex, dust)) {
    if (pivots === limit) break;
    const sign: f64 = simplex.value[position] > simplex.most[position] ? 1 : -1;
    for (let k = 0; k < simplex.stride; k += 2) row.setPair(k, simplex.inverse.pair(position * simplex.stride + k));
    spread(grid, row, sign, grid.entry);
    let entering = bestRatio(grid, tolerance);
    let merit = grid.merit;
    let step: f64 = 0;
    if (entering >= 0) {
      const line = entering / grid.stride;
      const place = entering - line * grid.stride;
      step = grid.reducedCost(line, place) / (grid.entry[place] + grid.entry[grid.stride + line]);
    }
    for (let slack = 0; slack < simplex.size; slack++) {
      const direction = simplex.direction[slack];
      if (direction === 0) continue;
      const own =
        (sign * direction * row[slack] - LEAST_PIVOT) / (greater(-direction * simplex.potential[slack], 0) + tolerance);
      if (own <= merit) continue;
      merit = own;
      entering = ~slack;
      step = -simplex.potential[slack] / (sign * row[slack]);
    }
    if (merit <= 0) break;
    step = greater(step, 0);
    tolerance = greater(tolerance, POTENTIAL_NOISE * step);
    addScaled(simplex.potential, 0, sign * step, row, 0, simplex.size);
    addScaled(grid.price, 0, step, grid.entry, 0, grid.stride + grid.lines);
    exchange(simplex, position, entering, sign);
    pivots++;
  }
  return pivots;
}

function steepestPosition(simplex: SmallSimplex, dust: f64): i32 {
  // Measured in dust, so that squares stay in range at any scale of mass.
  const scales = f64x2.splat(1 / dust);
  let best = f64x2.splat(0);
  let bestAt = i64x2.splat(-1);
  for (let p = 0; p < simplex.stride; p += 2) {
    const values = simplex.value.pair(p);
    const outside = f64x2.pmax(f64x2.sub(simplex.least.pair(p), values), f64x2.sub(values, simplex.most.pair(p)));
    const excess = v128.and(f64x2.mul(outside, scales), f64x2.gt(outside, f64x2.splat(dust)));
    const merits = f64x2.div(f64x2.mul(excess, excess), simplex.weight.pair(p));
    bestAt = v128.bitselect(i64x2(p, p + 1), bestAt, f64x2.gt(merits, best));
    best = f64x2.pmax(best, merits);
  }
  return placeOfGreater(best, bestAt);
}

/** column ← B⁻¹ times the entering column. Lists the positions of its nonzeros, and returns how many there are. */
function solveEntering(simplex: SmallSimplex, entering: i32): i32 {
  const rows = simplex.cellRows;
  const width = entering >= 0 ? simplex.grid.width : 1;
  if (entering >= 0) rowsOfCell(simplex.grid, entering, rows);
  else rows[0] = ~entering;
  const inverse = simplex.inverse;
  const column = simplex.column;
  const places = simplex.places;
  let count = 0;
  for (let p = 0, start = 0, size = simplex.size, stride = simplex.stride; p < size; p++, start += stride) {
    let entry = inverse[start + rows[0]];
    for (let k = 1; k < width; k++) entry += inverse[start + rows[k]];
    column[p] = entry;
    places[count] = p;
    count += <i32>(abs(entry) > NOISE);
  }
  return count;
}

/** Swaps `entering` for the column at `position`, which leaves at its upper bound if `sign` is +1. `work` holds its row of B⁻¹. */
function exchange(simplex: SmallSimplex, position: i32, entering: i32, sign: f64): void {
  const inverse = simplex.inverse;
  const stride = simplex.stride;
  const row = simplex.work;
  const count = solveEntering(simplex, entering);
  const reciprocal = 1 / simplex.column[position];
  const move = (simplex.value[position] - (sign > 0 ? simplex.most[position] : simplex.least[position])) * reciprocal;
  simplex.column[position] -= 1;
  for (let listed = 0; listed < count; listed++) {
    const p = simplex.places[listed];
    const entry = simplex.column[p];
    const factors = f64x2.splat(entry * reciprocal);
    let squares = f64x2.splat(0);
    for (let k = 0; k < stride; k += 2) {
      const updated = f64x2.sub(inverse.pair(p * stride + k), f64x2.mul(factors, row.pair(k)));
      inverse.setPair(p * stride + k, updated);
      squares = f64x2.add(squares, f64x2.mul(updated, updated));
    }
    simplex.weight[p] = sumOfLanes(squares);
    simplex.value[p] -= move * entry;
  }
  const leaving = ~simplex.head[position];
  if (leaving >= 0 && simplex.lower[leaving] < simplex.upper[leaving]) simplex.direction[leaving] = -sign;
  simplex.head[position] = entering;
  simplex.least[position] = entering >= 0 ? 0 : -simplex.upper[~entering];
  simplex.most[position] = entering >= 0 ? Infinity : -simplex.lower[~entering];
  const rested = entering >= 0 || simplex.direction[~entering] > 0 ? simplex.least[position] : simplex.most[position];
  simplex.value[position] = rested + move;
  if (entering < 0) simplex.direction[~entering] = 0;
}
