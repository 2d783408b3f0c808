import type { Bounds } from "../../core/model/bounds.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { sumOf } from "../../core/model/marginals.js";
import { leastLoad, piecesOf, pricesHolding } from "../../core/model/penalties.js";
import { marginAt, type Ranking, type Slices } from "../pricing/slices.js";

const COOLING = 0.35;
const STEPS_A_STAGE = 30;
/** In temperatures: no step moves a potential further, and a shorter one than the second ends a stage. */
const LONGEST_STEP = 8;
const SETTLED = 0.5;
/** Keeps the system definite, as a share of its mean diagonal. */
const DAMPING = 1e-4;
/** The first and the least temperature, as shares of the spread of the kept cells. */
const FIRST = 0.1;
const LEAST = 1e-5;
/** A stage needs only so many slices a row at the first temperature, and more as it cools. */
const FIRST_SLICES_A_ROW = 100;

/** Of the loads that a row is content with at its price, the nearest to this one. */
function nearestContent(bounds: Bounds, row: number, price: number, load: number): number {
  const least = leastLoad(bounds, row, price);
  const free = piecesOf(bounds, row).find(({ slope }) => slope === -price);
  return Math.max(least, Math.min(free?.to ?? least, load));
}

/**
 * Improves the potentials of the short rows by Newton's method on the smoothed dual, at falling temperatures, until
 * only the `share` of the slices are in doubt. With few rows that converges in a few steps, however many slices there are.
 * `first` is a full ranking at the given potentials.
 */
export function refinePrices(slices: Slices, potentials: Float64Array, first: Ranking, share: number): void {
  const { workspace, monitor } = slices.context;
  const { kernels } = workspace;
  const size = potentials.length;
  const [loads, slopes, rises, work] = [size, size * size, slices.indices.length, 101].map((length) =>
    kernels.reserveFloats(length),
  );
  const ranked = potentials.slice();
  let ranking = first;
  const spread = kernels.keptSpread(slices.pointer, work);
  const total = sumOf(slices.masses);
  let radius = LONGEST_STEP;
  let last = { move: new Float64Array(size), gain: 0 };
  // Returns whether the potentials have settled.
  const step = (temperature: number, stride: number, scale: number): boolean => {
    // Cells that were not kept may have become cheap.
    if (potentials.some((price, row) => Math.abs(price - ranked[row]) > spread / 4)) {
      ranked.set(potentials);
      ranking = slices.rank(ranked, false);
    }
    workspace.writeFloats(rises, slices.pricesOf(potentials.map((price, row) => price - ranked[row])));
    kernels.weighSlices(slices.pointer, rises, temperature, stride, size, loads, slopes, work);
    const [load, slope] = [workspace.floats(loads, size), workspace.floats(slopes, size * size)];
    for (const sums of [load, slope]) for (let k = 0; k < sums.length; k++) sums[k] *= scale;
    const damping = (DAMPING * load.reduce((sum, _, row) => sum + slope[row * size + row], 0)) / size;
    const aims = load.map((carried, row) => nearestContent(slices, row, potentials[row], carried));
    const reaches = Array.from(aims, (aim, row) => pricesHolding(slices, row, aim));
    for (let row = 0; row < size; row++) {
      const isIdle = reaches[row][0] === reaches[row][1];
      load[row] = aims[row] - load[row];
      for (let other = 0; isIdle && other < size; other++) slope[row * size + other] = slope[other * size + row] = 0;
    }
    const gradient = load.slice();
    const gainOf = (move: Float64Array): number => move.reduce((sum, own, row) => sum + own * gradient[row], 0);
    radius = gainOf(last.move) < -last.gain / 2 ? radius / 4 : Math.min(LONGEST_STEP, 1.5 * radius);
    // This much on the diagonal keeps the step within the radius (Levenberg and Marquardt).
    for (let row = 0; row < size; row++) slope[row * size + row] += damping + Math.hypot(...gradient) / radius;
    kernels.solveDefinite(slopes, loads, size);
    const length = largestMagnitude(load);
    for (let row = 0; row < size && length < Infinity; row++) {
      const price = potentials[row] + load[row] * temperature;
      potentials[row] = Math.max(reaches[row][0], Math.min(reaches[row][1], price));
    }
    last = { move: load.slice(), gain: gainOf(load) };
    return length < SETTLED * Math.min(1, radius / 4) || !(length < Infinity);
  };
  for (
    let warmth = FIRST;
    spread > 0 && warmth > LEAST && warmth * spread > marginAt(ranking, share) / 3;
    warmth *= COOLING
  ) {
    const stride = Math.ceil((slices.count / (FIRST_SLICES_A_ROW * size)) * (warmth / FIRST) ** 1.5);
    let taken = 0;
    for (let slice = stride >> 1; slice < slices.count; slice += stride) taken += slices.masses[slice];
    [radius, last] = [LONGEST_STEP, { move: new Float64Array(size), gain: 0 }];
    for (let steps = 0; steps < STEPS_A_STAGE && !step(warmth * spread, stride, total / taken); ) steps++;
    monitor.report("smoothing");
  }
}
