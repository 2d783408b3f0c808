import { largestMagnitude } from "../../core/model/magnitude.js";
import { sharesRows } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "./working-set.js";

/** No cell of pairs, or of points drawn together, costs less. */
function floorOfCosts({ cost, sense }: Model): number {
  if (cost.form !== "pairs") return 0;
  const floors = new Map<Float64Array, number>();
  let floor = 0;
  for (const { values } of cost.matrices) {
    const own = floors.get(values) ?? values.reduce((a, b) => Math.min(a, sense * b), 0);
    floors.set(values, own);
    floor += own;
  }
  return floor;
}

/** Where a search would be long: a closed row gets a price so low that the highest of the other axes cannot make up for it. */
function priceOutOfReach(model: Model, prices: Float64Array, costWeight: number): void {
  const { shape, offsets, upper, hasTotalRow } = model.rows;
  let reach = hasTotalRow ? Math.abs(prices[prices.length - 1]) : 0;
  for (const [axis, length] of shape.entries())
    reach += prices
      .subarray(offsets[axis], offsets[axis] + length)
      .reduce((highest, price, i) => (upper[offsets[axis] + i] > 0 ? Math.max(highest, price) : highest), 0);
  // Twice as low, so that no rounding can make a tie of it.
  const price = 2 * (costWeight * floorOfCosts(model) - reach);
  for (let row = 0; row < offsets[shape.length]; row++) if (upper[row] === 0) prices[row] = price;
}

/**
 * Sweeps leave out the indices that may carry no mass. This gives them potentials under which no cell has a negative
 * reduced cost: axis by axis, each gets the least reduced cost among its cells whose other indices are priced by then, or
 * on a wide graph of pairs a bound on that.
 */
export function priceClosedRows(set: WorkingSet, potential: FloatsPointer, costWeight: number): void {
  const { kernels, workspace, shortlist, pricer, rowCount } = set;
  const { shape, offsets, upper, hasTotalRow } = set.model.rows;
  if (!upper.includes(0) || set.model.rows.isSigned) return;
  if (pricer.kind === "locator" || sharesRows(set.model.rows)) {
    priceOutOfReach(set.model, workspace.floats(potential, rowCount), costWeight);
    return;
  }
  // A total of 0 closes no cell to the sweeps, and so has its price already.
  const settled = workspace
    .floats(potential, rowCount)
    .map((price, row) => (upper[row] === 0 && row < offsets[shape.length] ? 0 : price));
  const sweepAmong = (axis: number, isTarget: (row: number) => boolean): Float64Array => {
    const [first, end] = [offsets[axis], offsets[axis + 1]];
    set.beginSweep(-Infinity, 1, potential, costWeight);
    const prices = workspace.floats(kernels.sweepPrices(shortlist), rowCount);
    const thresholds = workspace.floats(kernels.sweepThresholds(shortlist), rowCount);
    for (let row = 0; row < end; row++) {
      prices[row] =
        row < first || isTarget(row)
          ? settled[row] + (hasTotalRow && row < shape[0] ? settled[rowCount - 1] : 0)
          : -Infinity;
      if (row >= first && isTarget(row)) thresholds[row] = Infinity;
    }
    if (pricer.kind === "searcher") pricer.lowerThresholds(axis);
    else {
      // A skim first brings the thresholds down, so that the sweep has few cells to offer.
      pricer.skim(0.04);
      pricer.sweep();
    }
    return workspace.floats(kernels.sweepThresholds(shortlist), rowCount);
  };
  for (let axis = 0; axis < shape.length; axis++) {
    if (!upper.subarray(offsets[axis], offsets[axis + 1]).includes(0)) continue;
    const leastByRow = sweepAmong(axis, (row) => upper[row] === 0);
    const magnitude = shape.length * largestMagnitude(settled);
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) {
      const least = leastByRow[row];
      if (upper[row] > 0 || least === Infinity) continue;
      // An index with only walls for cells could take a huge potential, which would just cost the others precision.
      const ceiling = set.model.rows.exact ? 1e3 * magnitude : 0;
      settled[row] = Math.min(ceiling, least - 4 * ROUNDING * (Math.abs(least) + magnitude));
    }
  }
  workspace.floats(potential, rowCount).set(settled);
}
