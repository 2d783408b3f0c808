import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { addScaled, lesser } from "../../core/memory/vectors";
import { KEPT, Slices } from "../pricing/slices";

// A cell this many temperatures above the cheapest of its slice gets nothing.
const REACH: f64 = 8;

/**
 * Spreads each slice's mass over its kept cells by Boltzmann's law, with the cells' prices `rise` above those that they
 * were ranked at. Writes the load of each of the `size` short rows, and how those grow with the rows' potentials, in
 * units of the temperature. Only every `stride`-th slice takes part.
 */
export function weighSlices(
  slices: Slices,
  rise: F64s,
  temperature: f64,
  stride: i32,
  size: i32,
  load: F64s,
  slope: F64s,
  weight: F64s,
): void {
  const cell = slices.cell;
  const crossed = slices.crossed;
  const width = slices.width;
  load.clear(size);
  slope.clear(size * size);
  for (let slice = stride >> 1, start = KEPT * slice; slice < slices.count; slice += stride, start += stride * KEPT) {
    let least: f64 = Infinity;
    let best = 0;
    for (let k = 0; k < KEPT; k++) {
      weight[k] = slices.reduced[start + k] - rise[cell[start + k]];
      best = select(cell[start + k], best, weight[k] < least);
      least = lesser(least, weight[k]);
    }
    let sum: f64 = 0;
    for (let k = 0; k < KEPT; k++) {
      // (1 − x/8)⁸ is near exp(−x), and smooth where it reaches 0.
      let share = 1 - lesser(1, (weight[k] - least) * (1 / (REACH * temperature)));
      for (let squaring = 0; squaring < 3; squaring++) share *= share;
      weight[k] = share;
      sum += share;
    }
    spend(32);
    for (let k = 0; k < KEPT; k++) {
      if (weight[k] === 0) continue;
      const own = cell[start + k];
      const mass = (slices.mass[slice] * weight[k]) / sum;
      for (let a = 0; a < width; a++) load[crossed[own * width + a]] += mass;
      if (own !== best) addExchange(slices, own, best, mass * (1 - weight[k] / sum), size, slope);
    }
  }
}

/** slope += amount·d·dᵀ, for the difference d between the rows of two cells. */
function addExchange(slices: Slices, first: i32, second: i32, amount: f64, size: i32, slope: F64s): void {
  const crossed = slices.crossed;
  const width = slices.width;
  for (let a = 0; a < width; a++) {
    const gains = crossed[first * width + a];
    const loses = crossed[second * width + a];
    for (let b = 0; b < width && gains !== loses; b++) {
      slope[gains * size + crossed[first * width + b]] += amount;
      slope[gains * size + crossed[second * width + b]] -= amount;
      slope[loses * size + crossed[first * width + b]] -= amount;
      slope[loses * size + crossed[second * width + b]] += amount;
    }
  }
}

/** Solves a positive definite system in place, by elimination without pivoting. */
export function solveDefinite(matrix: F64s, x: F64s, size: i32): void {
  for (let k = 0; k < size; k++) {
    for (let i = k + 1; i < size; i++) {
      const factor = matrix[i * size + k] / matrix[k * size + k];
      addScaled(matrix, i * size + k, -factor, matrix, k * size + k, size - k);
      x[i] -= factor * x[k];
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let j = k + 1; j < size; j++) x[k] -= matrix[k * size + j] * x[j];
    x[k] /= matrix[k * size + k];
  }
}
