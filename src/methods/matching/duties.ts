import type { Job } from "../../core/job/job.js";
import type { Model } from "../../core/model/model.js";
import { cellCount, MOST_STORED_CELLS } from "../../core/model/sizes.js";

/** Whether the indices of an axis must all be matched (1) or all may be (0); NaN when it is neither. */
export function dutyOf({ rows }: Model, axis: number): number {
  const duty = rows.lower[rows.offsets[axis]];
  for (let row = rows.offsets[axis]; row < rows.offsets[axis + 1]; row++)
    if (rows.upper[row] !== 1 || rows.lower[row] !== duty) return Number.NaN;
  return duty === 0 || duty === 1 ? duty : Number.NaN;
}

/** Searches are not pivots, so a limit on those leaves the problem to the network simplex. */
export function isMatching(model: Model, { settings }: Job): boolean {
  const { rows, cost, capacity } = model;
  if (
    rows.shape.length !== 2 ||
    rows.hasTotalRow ||
    rows.weightedAxes > 0 ||
    rows.penalties ||
    rows.leastMass > rows.mostMass
  )
    return false;
  const fits = cost.form === "listed" || (cost.form === "dense" && cellCount(rows.shape) <= MOST_STORED_CELLS);
  const isUncapped = typeof capacity === "number" && capacity >= 1;
  return (
    fits &&
    isUncapped &&
    model.sense !== 0 &&
    settings.maxIterations === Infinity &&
    dutyOf(model, 0) + dutyOf(model, 1) >= 0
  );
}
