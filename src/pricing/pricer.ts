import type { Model } from "../problem/model.js";
import type { Monitor } from "../solution/monitor.js";
import type { Pointer } from "../wasm/kernels.js";
import type { Workspace } from "../wasm/workspace.js";

/** All that the simplex knows of a cost. Prices, thresholds and the cells found pass through the shortlist. */
export interface Pricer {
  /** How many cells there are, allowed or not. */
  readonly size: number;
  /** `sweep` finds the cheapest cells of every row, not just the cheapest of all. */
  readonly coversRows: boolean;
  /** The cost of a cell for minimising, or Infinity when it is forbidden. */
  costOf(index: readonly number[]): number;
  /** Offers the cheapest cells. The cheapest of all is among them whenever it is wanted, so finding none is a proof. */
  sweep(): void;
  /** Like `sweep`, over a random share of the cells. */
  skim?(share: number): void;
  /** For a small problem: adds every allowed cell to the working set, faster than a sweep would. */
  admitAll?(): void;
  /** Offers cheap cells quickly, and proves nothing. */
  propose?(): void;
  /** For a barycenter, whose smoothing can work on places instead of cells: its point clouds. */
  readonly clouds?: Pointer;
  /** For a pricer whose sweep may take long: a quick lower bound on every reduced cost. */
  floor?(): number;
  /** Draws a cell into `index`, for a cost under which most index tuples are forbidden. */
  draw?(random: number, index: number[]): void;
  /** The number under which a cell's capacity is kept, when that is not its row-major number. */
  numberOf?(index: readonly number[]): number;
  /** The largest step of which every cost is a whole multiple, among 1, 0.1, … 0.0001; or 0. */
  granularity(): number;
}

export interface PricerContext {
  workspace: Workspace;
  model: Model;
  monitor: Monitor;
  shortlist: Pointer;
}

/** A cost as the solvers see it. Under sense 0, allowed cells are free. */
export function signedCost(sense: number, cost: number): number {
  return Number.isFinite(cost) ? sense * cost : Infinity;
}

/** Shrinks `step` until the finite `values` are all multiples of it, or to 0. */
export function refineStep(step: number, values: Float64Array): number {
  let scale = step > 0 ? Math.round(1 / step) : Infinity;
  for (let k = 0; k < values.length && scale <= 1e4; k++) {
    while (scale <= 1e4 && Number.isFinite(values[k]) && Math.round(values[k] * scale) / scale !== values[k])
      scale *= 10;
  }
  return scale <= 1e4 ? 1 / scale : 0;
}

/** Writes a cell's rows where the kernels expect the cell on offer. */
export function placeOnOffer({ workspace, model, shortlist }: PricerContext, index: readonly number[]): void {
  const cell = workspace.kernels.offeredCell(shortlist) >> 2;
  const { i32 } = workspace;
  for (let axis = 0; axis < index.length; axis++) i32[cell + axis] = model.rows.offsets[axis] + index[axis];
}
