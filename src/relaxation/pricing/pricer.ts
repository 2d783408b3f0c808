import type { Monitor } from "../../core/limits/monitor.js";
import { HugeCost } from "../../core/model/errors.js";
import type { Model } from "../../core/model/model.js";
import { HUGE_COST } from "../../core/model/tolerances.js";
import type { FloatsPointer, Pointer } from "../../core/wasm/kernels.js";
import type { Workspace } from "../../core/wasm/workspace.js";

/** All that the solvers know of a cost. Prices, thresholds and the cells found pass through the shortlist. */
export type Pricer = Enumerator | Searcher | Locator;

interface AnyPricer {
  /** How many cells there are, allowed or not. */
  readonly size: number;
  /** The cost of a cell for minimising, or Infinity when it is forbidden. */
  costOf(index: readonly number[]): number;
  /** Offers the cheapest cells. The cheapest of all is among them whenever it is wanted, so finding none is a proof. */
  sweep(): void;
  /** The largest step of which every cost is a whole multiple, among 1, 0.1, … 0.0001; or 0. */
  granularity(): number;
  /** For one that checks costs only as it reads them: throws at a bad one among the rest. */
  check?(): void;
}

/** Numbers its cells and reads them in turn, so a sweep finds the cheapest cells of every row. */
export interface Enumerator extends AnyPricer {
  readonly kind: "enumerator";
  /** Like `sweep`, over a random share of the cells. */
  skim(share: number): void;
  /** Adds the cell with this number to the working set, and returns its column or −1. Its capacity is left to the caller. */
  admitCell(cell: number): number;
  /** For a small problem: adds every allowed cell to the empty working set. */
  admitAll(): void;
  /** A cell's number, under which its capacity is kept; or −1. */
  numberOf(index: readonly number[]): number;
  /** For a tensor, by row: what it adds to the number of each cell that crosses it. */
  numberParts?(): Float64Array;
}

/** Searches for the cheapest cell of all, which may take long. */
export interface Searcher extends AnyPricer {
  readonly kind: "searcher";
  readonly graph: Pointer<"PairGraph">;
  /** The graph has cycles, but few enough for dynamic programming. */
  readonly isNarrow: boolean;
  /** It has more, so that a sweep may take very long. */
  readonly isWide: boolean;
  /** The work of the last sweep. */
  readonly nodes: number;
  /** A sweep for cells below `cap` alone, which may stop once it has some. Returns whether it has run to its end. */
  seek(cap: number): boolean;
  /** Offers cheap cells quickly, and proves nothing. */
  propose(): void;
  /** In place of a sweep: lowers the threshold of each row of an axis to a quick bound on its cells' reduced costs. */
  lowerThresholds(axis: number): void;
}

/** Searches over the places where a cell's points can meet. Smoothing can work on those places too. */
export interface Locator extends AnyPricer {
  readonly kind: "locator";
  /** Offers cheap cells from all over, and proves nothing. */
  propose(): void;
  readonly clouds: Pointer<"Clouds">;
}

export interface PricerContext {
  workspace: Workspace;
  model: Model;
  monitor: Monitor;
  shortlist: Pointer<"Shortlist">;
}

/** A cost as the solvers see it. Under sense 0, allowed cells are free. */
export function signedCost(sense: number, cost: number): number {
  if (Math.abs(cost) < HUGE_COST) return sense * cost;
  if (sense !== 0 && Number.isFinite(cost)) throw new HugeCost();
  return Number.isFinite(cost) ? 0 : Infinity;
}

/** The first of these costs that is NaN or the wrong infinity, or −1. */
export function findInvalidCost(
  { workspace, model }: Pick<PricerContext, "workspace" | "model">,
  costs: FloatsPointer,
  start: number,
  count: number,
): number {
  const limit = model.sense === 0 ? Infinity : HUGE_COST;
  const found = workspace.kernels.findUnusableCost(costs, start, count, model.maximize ? -Infinity : Infinity, limit);
  if (found >= 0 && Number.isFinite(workspace.floatAt(costs, found))) throw new HugeCost();
  return found;
}

/** Shrinks `step` until `count` stored costs are all multiples of it or infinite, or to 0. */
export function refineStep({ kernels }: Workspace, step: number, costs: FloatsPointer, count: number): number {
  let scale = step > 0 ? Math.round(1 / step) : Infinity;
  while (scale <= 1e4 && !kernels.areMultiples(costs, count, scale)) scale *= 10;
  return scale <= 1e4 ? 1 / scale : 0;
}

/** Writes a cell's rows where the kernels expect the cell on offer. */
export function placeOnOffer({ workspace, model, shortlist }: PricerContext, index: readonly number[]): void {
  const cell = workspace.kernels.offeredCell(shortlist);
  for (let axis = 0; axis < index.length; axis++)
    workspace.setInteger(cell, axis, model.rows.offsets[axis] + index[axis]);
}

/** Adds every allowed cell to the working set, by a sweep that wants them all. */
export function sweepInAll({ workspace, model, shortlist }: PricerContext, pricer: Pricer): void {
  const zeros = workspace.storeFloats(new Float64Array(model.rows.lower.length));
  workspace.kernels.beginSweep(shortlist, zeros, 1, Infinity, 0);
  pricer.sweep();
}
