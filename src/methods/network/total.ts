// While a total is a bound, a pivot that changes its price moves half of the tree. At a fixed price, pivots stay local.

import type { Pointer } from "../../core/wasm/kernels.js";
import type { Relaxation } from "../../relaxation/cells/relaxation.js";
import { pivotToRest } from "./flow.js";

/** In a smaller tree that hardly matters. */
const LEAST_ROWS = 2000;
/** In temperatures: the first step of the price, and the gain that a pivot must have. */
const FIRST_STEP = 1 / 4;
const LEAST_GAIN = 1e-3;
const MOST_PRICES = 10;
/** A price is good enough once the mass misses the total by this share. */
const NEAR = 0.003;

export function isTotalWorthPricing({ set, warmColumns }: Relaxation): boolean {
  const { hasTotalRow, lower, upper } = set.model.rows;
  const total = set.rowCount - 1;
  return hasTotalRow && !warmColumns && total >= LEAST_ROWS && lower[total] > 0 && lower[total] === upper[total];
}

/** Seeks the price at which about the total is moved, by doubling steps and then by false position, and then holds the total. */
export function seekTotalPrice({ set, temperature }: Relaxation, axes: Pointer<"TwoAxes">, penalty: number): void {
  const { kernels, monitor, rowCount } = set;
  const [flow, total] = [kernels.twoAxisFlow(axes), set.model.rows.lower[rowCount - 1]];
  const refresh = (): number => {
    kernels.setFlowPenalty(flow, penalty);
    return LEAST_GAIN * temperature;
  };
  // The nearest prices that have moved too little, and too much.
  const ends: { price: number; surplus: number }[] = [];
  let [price, step] = [set.potentials()[rowCount - 1], FIRST_STEP * temperature];
  for (let tries = 0, last = -1; tries < MOST_PRICES; tries++, step *= 2) {
    kernels.priceTotal(axes, price);
    if (pivotToRest(kernels, monitor, flow, rowCount, refresh) < 0) break;
    const surplus = kernels.totalSurplus(axes);
    if (Math.abs(surplus) <= NEAR * total) break;
    const side = Number(surplus > 0);
    // An end that has been kept twice counts half, as in the Illinois method.
    if (side === last && ends[1 - side]) ends[1 - side].surplus /= 2;
    [ends[side], last] = [{ price, surplus }, side];
    const [low, high] = ends;
    if (low && high) price = low.price + ((high.price - low.price) * low.surplus) / (low.surplus - high.surplus);
    else price += low ? step : -step;
  }
  kernels.holdTotal(axes);
}
