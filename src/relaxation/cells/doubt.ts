import { BLURRING, FINE, FINE_IN_SEARCH, LARGE_COST, TIED, TIER_GAP } from "../../core/model/tolerances.js";
import type { WorkingSet } from "./working-set.js";

/** Whether rounding may have decided the optimum in the set, whose plan uses costs up to `scale`. */
export function isInDoubt(set: WorkingSet, scale: number): boolean {
  const { kernels, pointer, model, rowCount } = set;
  if (model.sense === 0 || scale === 0) return false;
  // A search with weights relies on no potentials.
  const potential = model.integer && model.rows.weightedAxes > 0 ? 0 : kernels.largestPotential(pointer);
  if (potential > BLURRING * scale) return true;
  // Computed distances are rounded anyway, and their smallest are often rounding alone.
  if (model.cost.form === "points") return false;
  if (kernels.hasTiers(pointer, scale, TIER_GAP)) return true;
  const size = Math.max(scale, potential);
  const fine = size * (model.integer ? FINE_IN_SEARCH : FINE);
  const isLarge = size > LARGE_COST;
  return kernels.countNearTies(pointer, isLarge ? -1 : TIED * size, fine) > (isLarge ? 0 : rowCount >> 3);
}

/** Whether a search whose bounds are only good to `noise` may confuse plans that large costs leave a unit apart. */
export function blursUnits({ model }: WorkingSet, scale: number, noise: number): boolean {
  return scale > LARGE_COST && noise > 0.1 && model.cost.form !== "points";
}
