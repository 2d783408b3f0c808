import type { DenseCost } from "../../core/model/cost.js";
import { invalidCost } from "../../core/model/cost-values.js";
import { numberedCells } from "../../core/model/model.js";
import { MOST_RESIDENT_CELLS, refuseUnswept } from "../../core/model/sizes.js";
import type { TensorReader } from "../../core/model/tensor.js";
import { keptAt } from "../../core/wasm/kept.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import { findInvalidCost, type PricerContext, refineStep, signedCost } from "./pricer.js";

/** 128 kB, so that a window is still in the cache when it is priced. */
export const WINDOW_CELLS = 2 ** 14;
/** A sweep of a stored tensor always reads this many windows, so that a bad cost is found even when time is up. */
const UNTIMED_WINDOWS = 2 ** 9;

/** The costs of a tensor or a function where the kernels can read them, each checked on its first way in. */
export class CostStore {
  readonly size: number;
  readonly isResident: boolean;
  /** The whole tensor when it is resident, else the window. */
  readonly pointer: FloatsPointer;
  /** Every cost has been read. */
  isChecked = false;
  private readonly context: PricerContext;
  private readonly reader: TensorReader;
  private readonly isComputed: boolean;
  /** A window of capacities. */
  private readonly rooms: FloatsPointer;

  constructor(context: PricerContext, cost: { reader: TensorReader; isComputed: boolean }) {
    this.context = context;
    this.reader = cost.reader;
    this.isComputed = cost.isComputed;
    this.size = numberedCells(context.model);
    refuseUnswept(this.size);
    // Capacities write over the costs, and a time limit may leave no time to compute them all.
    const isShared =
      typeof context.model.capacity === "number" &&
      (this.size <= MOST_RESIDENT_CELLS || context.monitor.clock.left === Infinity);
    const kept = isShared ? keptAt(cost.reader) : undefined;
    this.isResident = kept !== undefined || this.size <= MOST_RESIDENT_CELLS;
    this.pointer = kept ?? context.workspace.kernels.reserveFloats(this.isResident ? this.size : WINDOW_CELLS);
    this.rooms = typeof context.model.capacity === "number" ? 0 : context.workspace.kernels.reserveFloats(WINDOW_CELLS);
    if (!cost.isComputed) this.fill();
  }

  /** For minimising. */
  costAt(cell: number): number {
    const { workspace, model } = this.context;
    if (this.isResident && this.isChecked) return signedCost(model.sense, workspace.floatAt(this.pointer, cell));
    const cost = this.reader.at(cell);
    const value = typeof cost === "bigint" ? Number(cost) : cost;
    if (typeof value === "number" && (model.maximize ? value < Infinity : value > -Infinity))
      return signedCost(model.sense, value);
    throw invalidCost(this.reader, cell, model.maximize);
  }

  /** Loads a resident tensor, unless that is done. */
  fill(): void {
    if (!this.isResident || this.isChecked) return;
    for (let start = 0; start < this.size; start += WINDOW_CELLS) {
      this.load(start, Math.min(WINDOW_CELLS, this.size - start), start);
      if (this.isComputed) this.context.monitor.clock.check();
    }
    this.isChecked = true;
  }

  /** Call after each window of a sweep, with their number so far. */
  checkTime(windows: number): void {
    if (this.isComputed || windows >= UNTIMED_WINDOWS) this.context.monitor.clock.check();
  }

  /** Reads a stored tensor that no sweep has yet, so that a limit does not hide a bad cost. */
  check(): void {
    if (this.isChecked || this.isComputed) return;
    for (let start = 0; start < this.size; start += WINDOW_CELLS) {
      this.load(start, Math.min(WINDOW_CELLS, this.size - start), 0);
      this.checkTime(start / WINDOW_CELLS);
    }
    this.isChecked = true;
  }

  granularity(): number {
    const { workspace, monitor } = this.context;
    this.fill();
    if (this.isResident) return refineStep(workspace, 1, this.pointer, this.size);
    let step = 1;
    for (let start = 0; start < this.size && step > 0; start += WINDOW_CELLS) {
      const count = Math.min(WINDOW_CELLS, this.size - start);
      this.load(start, count, 0);
      step = refineStep(workspace, step, this.pointer, count);
      monitor.clock.check();
    }
    return step;
  }

  load(start: number, count: number, at: number): void {
    const { workspace, model } = this.context;
    workspace.loadFloats(this.pointer, at, this.reader, start, count);
    if (!this.isChecked || this.isComputed) {
      const invalid = findInvalidCost(this.context, this.pointer, at, count);
      if (invalid >= 0) throw invalidCost(this.reader, start + invalid - at, model.maximize);
    }
    if (typeof model.capacity === "number") return;
    // A cell with no room is as good as forbidden, and would only crowd the shortlist.
    workspace.loadFloats(this.rooms, 0, model.capacity, start, count);
    workspace.kernels.forbidFull(this.pointer, at, this.rooms, count, model.maximize ? -Infinity : Infinity);
  }
}

/** Has `visit` see a whole tensor, checked, one window at a time, until it returns false. */
export function forEachWindow(
  { workspace, model, monitor }: Omit<PricerContext, "shortlist">,
  reader: TensorReader,
  visit: (window: FloatsPointer, start: number, count: number) => unknown,
): void {
  const { kernels } = workspace;
  const cells = numberedCells(model);
  const window = kernels.reserveFloats(Math.min(cells, WINDOW_CELLS));
  for (let start = 0; start < cells; start += WINDOW_CELLS) {
    const count = Math.min(WINDOW_CELLS, cells - start);
    workspace.loadFloats(window, 0, reader, start, count);
    const invalid = kernels.findUnusableCost(window, 0, count, model.maximize ? -Infinity : Infinity, Infinity);
    if (invalid >= 0) throw invalidCost(reader, start + invalid, model.maximize);
    if (visit(window, start, count) === false) return;
    if ((model.cost as DenseCost).isComputed || start >= UNTIMED_WINDOWS * WINDOW_CELLS) monitor.clock.check();
  }
}
