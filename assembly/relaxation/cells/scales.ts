import { greater, largestMagnitude, lesser, sumOfLanes } from "../../core/memory/vectors";
import { COST_TOLERANCE, MASS_TOLERANCE, POTENTIAL_NOISE, ROUNDING, WHOLE_MASS_TOLERANCE } from "../../core/tolerances";
import { requiredMass } from "./rows";
import { dropCells, freshLoads, priceColumns, WorkingSet } from "./working-set";

/** Gives the spare place after the last column no mass and no cost, so that a loop over pairs may read it. */
function padColumns(set: WorkingSet): i32 {
  const count = set.table.count;
  set.value[count] = 0;
  set.table.cost[count] = 0;
  return count;
}

/** How far a mass may lie outside its bounds, for the plan in `value`. */
export function massTolerance(set: WorkingSet, leniency: f64): f64 {
  const value = set.value;
  let moved = f64x2.splat(0);
  for (let j = set.firstCell, end = padColumns(set); j < end; j += 2)
    moved = f64x2.add(moved, f64x2.abs(value.pair(j)));
  const total = max(sumOfLanes(moved), requiredMass(set.rows));
  const tolerance = leniency * MASS_TOLERANCE * total;
  if (!set.rows.isWhole || total > f64.MAX_SAFE_INTEGER) return tolerance;
  return min(tolerance, max(WHOLE_MASS_TOLERANCE, min(0.4, leniency * ROUNDING * total)));
}

/** How negative a reduced cost may be, for the plan in `value`. Masses up to `dust` do not count as used. */
export function costTolerance(set: WorkingSet, dust: f64, leniency: f64): f64 {
  const value = set.value;
  const cost = set.table.cost;
  let moved = f64x2.splat(0);
  let spent = moved;
  for (let j = set.firstCell, end = padColumns(set); j < end; j += 2) {
    const masses = v128.and(value.pair(j), f64x2.gt(value.pair(j), f64x2.splat(dust)));
    moved = f64x2.add(moved, masses);
    spent = f64x2.add(spent, f64x2.mul(masses, f64x2.abs(cost.pair(j))));
  }
  const noise = leniency * POTENTIAL_NOISE * largestPotential(set);
  return sumOfLanes(moved) > 0 ? max(noise, COST_TOLERANCE * (sumOfLanes(spent) / sumOfLanes(moved))) : noise;
}

/** The highest price that the plan pays for more than `dust` beyond a soft bound. */
function dearestStep(set: WorkingSet, dust: f64): f64 {
  const penalties = set.rows.penalties;
  if (penalties.count === 0) return 0;
  const loads = freshLoads(set);
  let dearest: f64 = 0;
  for (let row = 0; row < set.rows.count; row++)
    for (let step = penalties.first[row]; step < penalties.first[row + 1]; step++)
      if (penalties.amountIn(step, loads[row]) > dust) dearest = greater(dearest, abs(penalties.slope[step]));
  return dearest;
}

/** The largest |cost| or price that the plan uses, or the least nonzero one at hand when the plan is free. */
export function costScale(set: WorkingSet, dust: f64): f64 {
  const value = set.value;
  const cost = set.table.cost;
  const end = padColumns(set);
  let sizes = f64x2.splat(dearestStep(set, dust));
  for (let j = set.firstCell; j < end; j += 2)
    sizes = f64x2.pmax(sizes, v128.and(f64x2.abs(cost.pair(j)), f64x2.gt(value.pair(j), f64x2.splat(dust))));
  const used = greater(f64x2.extract_lane(sizes, 0), f64x2.extract_lane(sizes, 1));
  if (used > 0) return used;
  let least: f64 = Infinity;
  for (let j = set.rows.count; j < end; j++) if (cost[j] !== 0) least = lesser(least, abs(cost[j]));
  return least < Infinity ? least : 0;
}

export function largestPotential(set: WorkingSet): f64 {
  return largestMagnitude(set.rows.potential, set.rows.count);
}

/**
 * How far the set's values and potentials are from an optimum of the set, in cells: the mass out of place over the usual mass
 * of a cell, and the cells that would move by a reduced cost beyond `noise`.
 */
export function countUnsettled(set: WorkingSet, noise: f64): f64 {
  const rows = set.rows;
  let unsettled: f64 = 0;
  let moved: f64 = 0;
  let used: f64 = 0;
  priceColumns(set);
  for (let j = set.firstCell; j < set.table.count; j++) {
    const mass = set.value[j];
    moved += mass;
    used += <f64>(mass > 0);
    unsettled += <f64>((set.reduced[j] > noise && mass > 0) || (set.reduced[j] < -noise && mass < set.upper[j]));
  }
  const loads = freshLoads(set);
  let misplaced: f64 = 0;
  for (let row = 0; row < rows.count; row++) {
    const price = rows.potential[row];
    const miss = greater(
      rows.leastLoad(row, price + noise) - loads[row],
      loads[row] - rows.mostLoad(row, price - noise),
    );
    misplaced += greater(0, miss);
  }
  return unsettled + (misplaced * used) / moved;
}

/** Removes the cells whose |cost| is above `limit`. The basis is void afterwards. */
export function dropCostlyCells(set: WorkingSet, limit: f64): void {
  for (let j = set.firstCell; j < set.table.count; j++) set.scratch[j] = abs(set.table.cost[j]);
  dropCells(set, set.scratch, limit);
}
