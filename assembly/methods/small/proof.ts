import { F64s, I32s } from "../../core/memory/arrays";
import { hasGap, orderBit } from "../../core/memory/orders";
import { greater, largestMagnitude, leastLane } from "../../core/memory/vectors";
import { COST_TOLERANCE } from "../../core/tolerances";
import { SmallSimplex } from "./dual";
import { Grid, rowsOfCell, spread } from "./grid";

/** How much rounding the pivots may leave, in tolerances. */
const LENIENCY: f64 = 10;

// The places of `figures`.
export const VALUE = 0;
export const BOUND = 1;
const DEAREST = 2;
const MEAN = 3;
export const POTENTIAL = 4;
export const FIGURES = 5;

/**
 * Writes the basic cells above `dust` in row-major order, and checks them against the potentials from the true data.
 * Masses within `snap` of a whole number become it. `figures` gets the value, the bound, the dearest and the mean |cost|
 * in use, and the largest |potential|. Returns the number of cells, or −1 when the proof does not hold.
 */
export function proveSmall(
  simplex: SmallSimplex,
  axes: i32,
  dust: f64,
  snap: f64,
  indices: I32s,
  masses: F64s,
  figures: F64s,
): i32 {
  const grid = simplex.grid;
  const sums = simplex.work;
  const cells = I32s.unset(simplex.size);
  const count = sortedCells(simplex, dust, cells, masses);
  sums.clear(simplex.size);
  let value: f64 = 0;
  let spent: f64 = 0;
  let moved: f64 = 0;
  let dearest: f64 = 0;
  for (let k = 0; k < count; k++) {
    const mass = abs(masses[k] - nearest(masses[k])) <= snap ? nearest(masses[k]) : masses[k];
    const cost = grid.cost[cells[k]];
    masses[k] = mass;
    value += mass * cost;
    spent += mass * abs(cost);
    moved += mass;
    dearest = greater(dearest, abs(cost));
    rowsOfCell(grid, cells[k], simplex.cellRows);
    for (let axis = 0; axis < grid.width; axis++) sums[simplex.cellRows[axis]] += mass;
    for (let axis = 0; axis < axes; axis++) indices[k * axes + axis] = simplex.cellRows[axis] - grid.offset[axis];
  }
  const bound = boundOfRows(simplex, LENIENCY * dust);
  figures[VALUE] = value;
  figures[BOUND] = min(bound, value);
  figures[DEAREST] = dearest;
  figures[MEAN] = spent / moved;
  figures[POTENTIAL] = largestMagnitude(simplex.potential, simplex.size);
  spread(grid, simplex.potential, 1, grid.price);
  const tolerance = LENIENCY * COST_TOLERANCE * (spent / moved);
  return abs(value - bound) <= tolerance * moved && leastReducedCost(grid) >= -tolerance ? count : -1;
}

function sortedCells(simplex: SmallSimplex, dust: f64, cells: I32s, masses: F64s): i32 {
  let count = 0;
  for (let p = 0; p < simplex.size; p++) {
    const cell = simplex.head[p];
    if (cell < 0 || simplex.value[p] <= dust) continue;
    let at = count++;
    for (; at > 0 && cells[at - 1] > cell; at--) {
      cells[at] = cells[at - 1];
      masses[at] = masses[at - 1];
    }
    cells[at] = cell;
    masses[at] = simplex.value[p];
  }
  return count;
}

/** Clears what rounding has left on ranges that do not bind, and gives the bound; or NaN if a sum in `work` misses its row. */
function boundOfRows(simplex: SmallSimplex, allowed: f64): f64 {
  const potential = simplex.potential;
  let bound: f64 = 0;
  for (let row = 0; row < simplex.size; row++) {
    const lower = simplex.lower[row];
    const upper = simplex.upper[row];
    if (!(greater(lower - simplex.work[row], simplex.work[row] - upper) <= allowed)) return NaN;
    if (lower < upper && potential[row] * simplex.direction[row] >= 0) potential[row] = 0;
    if (potential[row] !== 0) bound += potential[row] * (potential[row] > 0 ? lower : upper);
  }
  return bound;
}

function reducedPair(grid: Grid, line: i32, place: i32): v128 {
  const linePrices = f64x2.splat(grid.price[grid.stride + line]);
  return f64x2.sub(f64x2.sub(grid.cost.pair(line * grid.stride + place), grid.price.pair(place)), linePrices);
}

function leastReducedCost(grid: Grid): f64 {
  let least = f64x2.splat(0);
  for (let line = 0; line < grid.lines; line++)
    for (let place = 0; place < grid.stride; place += 2) least = f64x2.pmin(least, reducedPair(grid, line, place));
  return leastLane(least);
}

/**
 * The signs of cells/doubt.ts: costs up to `scale` that leave `gap` binary orders free, or a reduced cost or a range's
 * price between `noise` and `fine`.
 */
export function isSmallInDoubt(simplex: SmallSimplex, scale: f64, gap: i32, noise: f64, fine: f64): bool {
  const grid = simplex.grid;
  let areNear = i64x2.splat(0);
  for (let line = 0; line < grid.lines; line++) {
    for (let place = 0; place < grid.stride; place += 2) {
      const sizes = f64x2.abs(reducedPair(grid, line, place));
      areNear = v128.or(areNear, v128.and(f64x2.gt(sizes, f64x2.splat(noise)), f64x2.lt(sizes, f64x2.splat(fine))));
    }
  }
  for (let row = 0; row < simplex.size; row++) {
    const size = abs(simplex.potential[row] * simplex.direction[row]);
    if (size > noise && size < fine) return true;
  }
  let orders: u64 = 1;
  for (let cell = 0, end = grid.lines * grid.stride; cell < end; cell++) orders |= orderBit(grid.cost[cell], scale);
  return v128.any_true(areNear) || hasGap(orders, gap);
}
