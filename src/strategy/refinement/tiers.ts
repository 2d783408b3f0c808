import { numberedCells } from "../../core/model/model.js";
import { forEachPiece } from "../../core/model/tensor.js";
import { ROUNDED_ZERO, TIED, TIER_GAP } from "../../core/model/tolerances.js";
import type { ExactPrices } from "./exact-prices.js";

/** Reduced costs up to this many times the lowest tier of the costs still hold all of its digits that matter. */
const TIER_REACH = 2 ** 8;
/** The ordinary search tells whole units apart up to here. Costs beyond the second size have no room for them. */
const LARGEST_WHOLE_TIER = 1e11;
const BEYOND_WHOLE = 2 ** 53;

/** The binary exponents that occur among the reduced costs of the cells and of the ranges, in rising order. */
function exponentsOf(prices: ExactPrices): number[] {
  const exponents = new Set<number>();
  const note = (size: number): unknown => size > 0 && size < Infinity && exponents.add(Math.floor(Math.log2(size)));
  forEachPiece(prices, numberedCells(prices.model), (piece) => {
    for (const reduced of piece) note(Math.abs(reduced));
  });
  for (const row of prices.byRow.keys()) for (const { reduced } of prices.reducedPieces(row)) note(Math.abs(reduced));
  return [...exponents].sort((a, b) => a - b);
}

/** The size up to which the ordinary search resolves what the lowest tier of the costs decides. */
export function resolvedSize(costs: ExactPrices): number {
  const all = exponentsOf(costs);
  const real = all.filter((exponent) => 2 ** exponent > ROUNDED_ZERO);
  const isOrdinary = 2 ** real[0] > 1e6 * ROUNDED_ZERO && 2 ** real[0] < 1e6;
  const exponents = isOrdinary ? real : all;
  const top = 2 ** (1 + (exponents.find((exponent, k) => !(exponents[k + 1] - exponent <= TIER_GAP)) ?? 0));
  return Math.min(TIER_REACH * top, 2 ** exponents[0] < BEYOND_WHOLE ? LARGEST_WHOLE_TIER : Infinity);
}

/** The powers of two, above `noise` and in rising order, at which there are reduced costs. */
export function sizesOf(prices: ExactPrices, noise: number): number[] {
  return exponentsOf(prices)
    .map((exponent) => 2 ** exponent)
    .filter((size) => size > noise);
}

/** The largest reduced cost up to `most`, and the least above it, both roughly. An offset can hide tiers below `most`. */
export function lowestTier(sizes: number[], noise: number, most: number): { top: number; next: number } {
  const isApart = (size: number, k: number): boolean =>
    size > most || (k > 0 && size > 2 ** (2 * TIER_GAP) * sizes[k - 1] && sizes[k - 1] > TIED * most);
  const end = sizes.some(isApart) ? sizes.findIndex(isApart) : sizes.length;
  // Just below a power of two, the logarithm rounds up.
  return { top: end > 0 ? 2 * sizes[end - 1] : noise, next: (sizes[end] ?? Infinity) / 2 };
}
