import { greater, largestMagnitude, lesser } from "../memory/vectors";
import { COST_TOLERANCE, MASS_TOLERANCE, POTENTIAL_NOISE } from "../tolerances";
import { requiredMass } from "./rows";
import { dropCells, WorkingSet } from "./working-set";

/** How far a mass may lie outside its bounds, for the plan in `value`. */
export function massTolerance(set: WorkingSet): f64 {
  let moved: f64 = 0;
  for (let j = set.firstCell; j < set.table.count; j++) moved += abs(set.value[j]);
  return MASS_TOLERANCE * max(moved, requiredMass(set.rows));
}

/** How negative a reduced cost may be, for the plan in `value`. Masses up to `dust` do not count as used. */
export function costTolerance(set: WorkingSet, dust: f64, leniency: f64): f64 {
  let moved: f64 = 0;
  let spent: f64 = 0;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const mass = set.value[j];
    if (mass <= dust) continue;
    moved += mass;
    spent += mass * abs(set.table.cost[j]);
  }
  const noise = leniency * POTENTIAL_NOISE * largestMagnitude(set.rows.potential, set.rows.count);
  return moved > 0 ? max(noise, COST_TOLERANCE * (spent / moved)) : noise;
}

/** The largest |cost| that the plan uses, or the least nonzero one at hand when the plan is free. */
export function costScale(set: WorkingSet, dust: f64): f64 {
  let used: f64 = 0;
  let least: f64 = Infinity;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const size = abs(set.table.cost[j]);
    if (set.value[j] > dust) used = greater(used, size);
    if (size > 0) least = lesser(least, size);
  }
  return used > 0 || least === Infinity ? used : least;
}

export function largestPotential(set: WorkingSet): f64 {
  return largestMagnitude(set.rows.potential, set.rows.count);
}

/** Removes the cells whose |cost| is above `limit`. The basis is void afterwards. */
export function dropCostlyCells(set: WorkingSet, limit: f64): void {
  for (let j = set.firstCell; j < set.table.count; j++) set.scratch[j] = abs(set.table.cost[j]);
  dropCells(set, set.scratch, limit);
}
