import type { Job } from "../cells/job.js";
import type { Pointer } from "../wasm/kernels.js";
import type { CellList } from "./list.js";

/** Sizes that are multiples of a unit to this share of themselves count as exact multiples. */
const SIZE_ROUNDING = 5e-14;
const MOST_GRAINS = 1e9;

/** A unit that the sizes in a bin are all multiples of, such as a quarter of an hour; or 0. */
function grainOf({ start, weights, width }: CellList, bin: number): number {
  let [grain, largest] = [0, 0];
  for (let at = (start[bin] + 1) * width - 1; at < start[bin + 1] * width; at += width) {
    const size = weights[at];
    const isMultiple = (unit: number, of: number): boolean =>
      Math.abs(of - Math.round(of / unit) * unit) <= (SIZE_ROUNDING / 8) * of;
    largest = Math.max(largest, size);
    if (size === 0 || (grain > 0 && isMultiple(grain, size))) continue;
    let unit = size;
    for (let rest = grain; rest > largest / MOST_GRAINS; ) [unit, rest] = [rest, Math.abs(unit - Math.round(unit / rest) * rest)];
    unit = largest / Math.round(largest / unit);
    if (!isMultiple(unit, size) || !isMultiple(unit, grain)) return 0;
    grain = unit;
  }
  return grain;
}

/** A row that many cells fill together changes less, for its size, than one that a single cell decides. */
function rowScales({ crossings, rows, weights, uppers, width }: CellList): Float64Array {
  const { lower, upper } = crossings;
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
  const grains = Array.from({ length: count }, (_, bin) => (model.integer ? grainOf(list, bin) : 0));
  const bins = kernels.createBins(count, costs.length, crossings.lower.length, width, model.integer);
  kernels.describeCells(bins, floats(costs), floats(uppers), integers(shares), integers(rows), floats(weights));
  const [lower, upper, scales] = [crossings.lower, crossings.upper, rowScales(list)].map(floats);
  kernels.describeRows(bins, integers(start), floats(grains), lower, upper, scales);
  return bins;
}

