import type { Job } from "../../core/job/job.js";
import { softBounds } from "../../core/model/penalties.js";
import { SIZE_ROUNDING, WEIGHTED_ROUNDING } from "../../core/model/tolerances.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import { storePenalties } from "../../core/wasm/penalties.js";
import type { Crossings } from "./crossings.js";
import type { CellList } from "./list.js";

const MOST_GRAINS = 1e9;

/** The largest unit that `grain` and `size` are multiples of, such as a quarter of an hour; or 0. */
function commonUnit(grain: number, size: number): number {
  const isMultiple = (unit: number, of: number): boolean =>
    Math.abs(of - Math.round(of / unit) * unit) <= SIZE_ROUNDING * of;
  if (isMultiple(grain, size)) return grain;
  const largest = Math.max(grain, size);
  let unit = size;
  for (let rest = grain; rest > largest / MOST_GRAINS; )
    [unit, rest] = [rest, Math.abs(unit - Math.round(unit / rest) * rest)];
  unit = largest / Math.round(largest / unit);
  return isMultiple(unit, size) && isMultiple(unit, grain) ? unit : 0;
}

/** By row: a unit that all its weights are multiples of, or 0. */
function grainsOf({ crossings, rows, weights }: CellList): Float64Array {
  const grains = crossings.lower.map(() => Number.NaN);
  for (let at = 0; at < rows.length; at++) {
    const [grain, size] = [grains[rows[at]], weights[at]];
    if (size > 0 && size !== grain && grain !== 0) grains[rows[at]] = grain > 0 ? commonUnit(grain, size) : size;
  }
  return grains.map((grain) => grain || 0);
}

/** Whole units load a row by whole grains, so its bounds move in to the nearest such loads. */
function roundedBounds({ lower, upper }: Crossings, grains: Float64Array): Float64Array[] {
  const inwards = (bounds: Float64Array, sign: number): Float64Array =>
    bounds.map((bound, row) => {
      const load = sign * Math.floor((sign * bound) / grains[row]) * grains[row] * (1 + 2 * sign * WEIGHTED_ROUNDING);
      return sign * load < sign * bound ? load : bound;
    });
  return [inwards(lower, -1), inwards(upper, 1)];
}

/** A row that many cells fill together changes less, for its size, than one that a single cell decides. */
function rowScales({ crossings, rows, weights, uppers, width }: CellList): Float64Array {
  const { lower, upper } = softBounds(crossings);
  const [sums, counts] = [new Float64Array(lower.length), new Int32Array(lower.length)];
  for (let cell = 0, at = 0; cell < uppers.length; cell++) {
    for (let k = 0; k < width; k++, at++) {
      sums[rows[at]] += weights[at] * uppers[cell];
      counts[rows[at]]++;
    }
  }
  return sums.map((sum, row) => {
    const usual = sum / counts[row];
    return 1 / (usual * Math.max(usual, Math.min(sum, lower[row] || upper[row]))) || 1;
  });
}

/** Puts a list into the kernels. Neighbours with the same figure in `shares` have one bound between them. */
export function storeBins({ workspace, model }: Job, list: CellList, shares = list.numbers): Pointer<"Bins"> {
  const { kernels } = workspace;
  const { crossings, start, costs, uppers, rows, weights, width } = list;
  const count = start.length - 1;
  const floats = (values: ArrayLike<number>): Pointer<"F64s"> => workspace.storeFloats(values);
  const integers = (values: ArrayLike<number>): Pointer<"I32s"> => workspace.storeIntegers(values);
  const grains = model.integer ? grainsOf(list) : new Float64Array(crossings.lower.length);
  const bins = kernels.createBins(count, costs.length, crossings.lower.length, width, model.integer);
  kernels.describeCells(bins, floats(costs), floats(uppers), integers(shares), integers(rows), floats(weights));
  const [lower, upper, scales] = [...roundedBounds(crossings, grains), rowScales(list)].map(floats);
  kernels.describeRows(bins, integers(start), floats(grains.subarray(-count)), lower, upper, scales);
  if (crossings.penalties) storePenalties(workspace, kernels.binPenalties(bins), crossings.penalties);
  return bins;
}
