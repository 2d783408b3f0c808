import type { Pointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "../cells/working-set.js";

/** Up to so many cells a row join before a step, within so many gaps of paying. */
const FOUND_A_ROW = 4;
const GAPS_AHEAD = 4;
/** A cell stays while its slack is within so many gaps, or temperatures. */
const GAPS_KEPT = 8;
const TEMPERATURES_KEPT = 4;
/** In temperatures: the gap from which new cells are left to the simplex, and the one at which the basis is plain. */
const LAST_PRICED_GAP = 1e-3;
const LAST_GAP = 1e-7;
const MOST_STEPS = 200;

/**
 * Takes a barycenter from its smoothed plan to the optimum by an interior-point method, with cells joining on the way.
 * A basis of many measures is dense, so this costs much less than the pivots that it spares. Returns the columns in use,
 * the surest first; or nothing if it breaks down, when the potentials are as they were.
 */
export function followCentralPath(
  set: WorkingSet,
  clouds: Pointer<"Clouds">,
  temperature: number,
): number[] | undefined {
  const { kernels, monitor } = set;
  const smoothed = set.potentials().slice();
  const path = kernels.createInterior(clouds, set.model.rows.leastMass, temperature);
  let gap = kernels.interiorGap(path);
  for (let step = 0; step < MOST_STEPS && gap > LAST_GAP * temperature; step++) {
    monitor.checkIterations();
    if (gap > LAST_PRICED_GAP * temperature) {
      set.beginSweep(GAPS_AHEAD * gap, FOUND_A_ROW);
      set.collect(0);
    }
    if (!kernels.stepInterior(path)) break;
    monitor.tally.iterations++;
    gap = kernels.interiorGap(path);
    kernels.dropSlackCells(set.pointer, Math.max(GAPS_KEPT * gap, TEMPERATURES_KEPT * temperature));
    monitor.report("smoothing", Math.min(gap, temperature));
  }
  const use = set.workspace.copyFloats(kernels.leaveInterior(path), set.columnCount);
  if (gap <= LAST_PRICED_GAP * temperature)
    return [...use.keys()].filter((column) => use[column] > 1).sort((a, b) => use[b] - use[a]);
  set.potentials().set(smoothed);
  return undefined;
}
