import type { Job } from "../../core/job/job.js";
import type { Monitor } from "../../core/limits/monitor.js";
import { isClosed } from "../../core/model/bounds.js";
import { type Model, numberedCells, weightAt } from "../../core/model/model.js";
import { cellOfIndex } from "../../core/model/tensor.js";
import type { Plan } from "../../core/model/types.js";
import type { Weigher } from "../../core/solution/plan.js";
import { Columns } from "../../core/wasm/columns.js";
import type { FloatsPointer, Kernels, Pointer } from "../../core/wasm/kernels.js";
import { storePenalties } from "../../core/wasm/penalties.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import { choosePricer } from "../pricing/choose.js";
import { type Pricer, placeOnOffer } from "../pricing/pricer.js";
import { offerSweptBound } from "./proofs.js";

/** A row's shortlist is searched on every insertion, so it cannot grow without end. */
const MOST_WIDENING = 24;

/** With no more cells than this, or than two a row, smoothing costs more than it saves. */
export const FEW_CELLS = 600;
/** A list with no more cells a row than this is taken whole. */
export const FEW_ALLOWED = 16;
/** In words of four bytes. */
const MOST_FIRST_ROOM = 2 ** 27;

/** The few cells that the simplex pivots on, with the rows they cross and the pricer that finds more. */
export class WorkingSet {
  readonly workspace: Workspace;
  readonly kernels: Kernels;
  readonly model: Model;
  readonly monitor: Monitor;
  readonly pricer: Pricer;
  readonly pointer: Pointer<"WorkingSet">;
  readonly columns: Columns;
  readonly shortlist: Pointer<"Shortlist">;
  /** The potential of each row. */
  readonly potential: FloatsPointer;
  readonly rowCount: number;
  /** Columns before this one are artificials and slacks. */
  readonly firstCell: number;
  /** Every allowed cell is in the set, so no sweep is needed. */
  isComplete = false;
  /** How many times more cells than rows a plan needs, on account of tight capacities. */
  crowding = 1;
  /** Rows that a cell crosses. */
  readonly width: number;
  /** Absent when every cell counts once on every axis. */
  readonly weigh: Weigher | undefined;
  private countedRows: number[] | undefined;
  private trial: FloatsPointer = 0;

  constructor(workspace: Workspace, model: Model, monitor: Monitor) {
    const { kernels } = workspace;
    const { shape, offsets, lower, upper, penalties, hasTotalRow } = model.rows;
    this.workspace = workspace;
    this.kernels = kernels;
    this.model = model;
    this.monitor = monitor;
    this.rowCount = lower.length;
    this.width = shape.length + Number(hasTotalRow);
    const rows = kernels.createRows(shape.length, this.width, this.rowCount, model.rows.weightedAxes, model.rows.whole);
    const firstRows = kernels.rowOffsets(rows);
    for (let axis = 0; axis < this.width; axis++) workspace.setInteger(firstRows, axis, offsets[axis]);
    workspace.setInteger(firstRows, this.width, this.rowCount);
    workspace.writeFloats(kernels.rowLowerBounds(rows), lower);
    workspace.writeFloats(kernels.rowUpperBounds(rows), upper);
    if (penalties) storePenalties(workspace, kernels.rowPenalties(rows), penalties);
    if (model.rows.isSigned) kernels.markSigned(rows);
    for (const axis of model.rows.looseAxes ?? []) kernels.markLoose(rows, axis);
    this.potential = kernels.rowPotentials(rows);
    const capacity = typeof model.capacity === "number" ? this.bindingCapacity(model.capacity) : Infinity;
    // Room that is never written costs nothing, whereas growing touches all of it again.
    const cells = numberedCells(model);
    const room = Math.min(
      cells <= FEW_CELLS ? cells : Math.min(cells, FEW_ALLOWED * this.rowCount),
      MOST_FIRST_ROOM / (this.width + 20),
    );
    this.pointer = kernels.createWorkingSet(rows, room + 1, capacity);
    this.columns = new Columns(workspace, this.pointer, this.width);
    this.firstCell = kernels.firstCellColumn(this.pointer);
    this.shortlist = kernels.createShortlist(this.pointer);
    this.pricer = choosePricer(this);
    if (model.rows.weightedAxes > 0) {
      const weights = new Float64Array(shape.length);
      this.weigh = (index) => {
        const cell = this.numberOf(index);
        for (let axis = 0; axis < weights.length; axis++)
          weights[axis] = cell < 0 ? Number.NaN : weightAt(model, cell, axis);
        return weights;
      };
    }
  }

  get columnCount(): number {
    return this.kernels.columnCount(this.pointer);
  }

  /** By axis: the rows that may carry mass, but none on a loose axis. */
  get firmRows(): number[] {
    const { shape, offsets, looseAxes } = this.model.rows;
    this.countedRows ??= shape.map((_, axis) => {
      let count = 0;
      for (let row = offsets[axis]; row < offsets[axis + 1]; row++) if (!isClosed(this.model.rows, row)) count++;
      return looseAxes?.includes(axis) ? 0 : count;
    });
    return this.countedRows;
  }

  /** Those of all axes, and at least 1. */
  get openRows(): number {
    return this.firmRows.reduce((a, b) => a + b) || 1;
  }

  /** Those off the longest axis, which make the work of a basis. */
  get freeRows(): number {
    return this.openRows - Math.max(...this.firmRows) + 1;
  }

  /** Whether each full sweep should give a bound, since a draft will not, or cannot afford a sweep as good. */
  get keepsBounds(): boolean {
    const { monitor, model, pricer } = this;
    const isDear = pricer.kind !== "enumerator" || ("isComputed" in model.cost && model.cost.isComputed);
    return monitor.isWatched && (isDear || model.integer || !monitor.wantsDrafts);
  }

  get cellCount(): number {
    return this.columnCount - this.firstCell;
  }

  /** A view, good until the next kernel call. */
  potentials(): Float64Array {
    return this.workspace.floats(this.potential, this.rowCount);
  }

  /** By column, at the present potentials. A view, good until the next kernel call. */
  reducedCosts(): Float64Array {
    return this.workspace.floats(this.kernels.freshReducedCosts(this.pointer), this.columnCount);
  }

  /** Stores other potentials (zeros by default) for a sweep. They are good until the next call. */
  trialPotentials(values?: ArrayLike<number>): FloatsPointer {
    this.trial ||= this.kernels.reserveFloats(this.rowCount + 1);
    this.workspace
      .floats(this.trial, this.rowCount + 1)
      .fill(0)
      .set(values ?? []);
    return this.trial;
  }

  indexOf(column: number): number[] {
    return this.model.rows.shape.map((_, axis) => this.columns.rowOf(column, axis) - this.model.rows.offsets[axis]);
  }

  /** Adds a cell unless it is there already. Returns its column, or −1 when it can carry no mass. */
  admit(index: readonly number[]): number {
    const before = this.columnCount;
    const column = this.admitUncapped(index);
    this.applyCapacities(before);
    return column;
  }

  /** The same for each cell of a plan. */
  admitEach({ indices, masses, shape }: Plan): Int32Array {
    const [columns, index, before] = [new Int32Array(masses.length), shape.slice(), this.columnCount];
    try {
      for (let cell = 0, at = 0; cell < columns.length; cell++) {
        for (let axis = 0; axis < index.length; axis++) index[axis] = indices[at++];
        columns[cell] = this.admitUncapped(index);
        this.monitor.clock.tick();
      }
    } finally {
      this.applyCapacities(before);
    }
    return columns;
  }

  private admitUncapped(index: readonly number[]): number {
    const { pricer } = this;
    if (pricer.kind === "enumerator") {
      const cell = pricer.numberOf(index);
      return cell < 0 ? -1 : pricer.admitCell(cell);
    }
    const cost = pricer.costOf(index);
    placeOnOffer(this, index);
    return this.kernels.admitOffered(this.shortlist, cost);
  }

  admitAll(): void {
    this.kernels.truncateCells(this.pointer, 0);
    const before = this.columnCount;
    this.monitor.tally.sweeps++;
    if (this.pricer.kind === "enumerator") this.pricer.admitAll();
    else {
      this.beginSweep(Infinity, 0);
      this.pricer.sweep();
    }
    this.applyCapacities(before);
    this.isComplete = true;
  }

  /** Sets up a sweep at the given prices, for up to `quota` cells a row with a reduced cost below `ceiling`. */
  beginSweep(ceiling: number, quota: number, potential = this.potential, costWeight = 1): void {
    this.kernels.beginSweep(this.shortlist, potential, costWeight, ceiling, quota);
  }

  /**
   * Runs the sweep and adds what it finds; below a `share` of 1, only a part of it or the pricer's heuristic.
   * Returns the number of new cells.
   */
  collect(share = 1): number {
    const { pricer, columnCount } = this;
    this.monitor.tally.sweeps++;
    if (share < 1 && pricer.kind === "enumerator") pricer.skim(share);
    else if (share < 1 && pricer.kind !== "enumerator") pricer.propose();
    else pricer.sweep();
    return this.admitFound(columnCount);
  }

  /** Adds the cells that a sweep has found, and returns how many. Without a quota it has added them itself, from `before` on. */
  private admitFound(before: number): number {
    this.kernels.admitShortlist(this.shortlist);
    this.applyCapacities(before);
    return this.columnCount - before;
  }

  /**
   * Adds cells below the ceiling, by heuristic if that finds any. Returns how many; 0 proves that there are none.
   * `beforeSearch` runs where the heuristic has failed.
   */
  admitBelow(
    ceiling: number,
    quota: number,
    potential = this.potential,
    costWeight = 1,
    beforeSearch?: () => void,
  ): number {
    if (this.isComplete) return 0;
    this.beginSweep(ceiling, this.widened(quota), potential, costWeight);
    const { pricer } = this;
    const proposed = pricer.kind === "searcher" ? this.collect(0) : 0;
    if (proposed > 0) return proposed;
    if (beforeSearch) {
      beforeSearch();
      this.beginSweep(ceiling, this.widened(quota), potential, costWeight);
    }
    const { columnCount } = this;
    this.monitor.tally.sweeps++;
    if (pricer.kind !== "searcher") pricer.sweep();
    else if (!pricer.seek(Infinity)) return this.admitFound(columnCount);
    const found = this.admitFound(columnCount);
    if (this.keepsBounds && costWeight === 1)
      offerSweptBound(this, Math.min(ceiling, this.leastReducedCost()), potential);
    return found;
  }

  /** A quota of cells a row, raised to make up for tight capacities. */
  widened(quota: number): number {
    return Math.round(quota * Math.min(this.crowding, MOST_WIDENING));
  }

  /** The least reduced cost among the cells that the last sweep wanted. */
  leastReducedCost(): number {
    return this.kernels.leastReducedCost(this.shortlist);
  }

  /** A cell's place in the list when cells are listed (or −1), and else its row-major number. */
  numberOf(index: readonly number[]): number {
    return this.pricer.kind === "enumerator" ? this.pricer.numberOf(index) : cellOfIndex(index, this.model.rows.shape);
  }

  capacityOf(index: readonly number[]): number {
    const { capacity } = this.model;
    if (typeof capacity === "number") return this.bindingCapacity(capacity);
    const cell = this.numberOf(index);
    return cell < 0 ? 0 : this.bindingCapacity(Number(capacity.at(cell)));
  }

  /** A capacity that no plan can reach is no capacity; as a bound it would only invite huge steps. */
  private bindingCapacity(capacity: number): number {
    if (capacity > this.model.rows.mostMass) return Infinity;
    return this.model.integer ? Math.floor(capacity) : capacity;
  }

  /** Gives the columns from `from` on their capacities. */
  applyCapacities(from: number): void {
    const { capacity, rows } = this.model;
    if (typeof capacity === "number") return;
    const { width, columns, columnCount, pricer } = this;
    const index = rows.shape.slice();
    const parts = pricer.kind === "enumerator" ? pricer.numberParts?.() : undefined;
    // Looking a cell up in a list allocates nothing, so these views stay good.
    const [crossed, uppers] = [columns.rows(), columns.uppers()];
    for (let column = from; column < columnCount; column++) {
      let cell = 0;
      for (let axis = 0, at = column * width; axis < index.length; axis++, at++) {
        if (parts) cell += parts[crossed[at]];
        else index[axis] = crossed[at] - rows.offsets[axis];
      }
      uppers[column] = this.bindingCapacity(Number(capacity.at(parts ? cell : this.numberOf(index))));
    }
  }
}

export function openSet({ workspace, model, monitor }: Job): WorkingSet {
  return new WorkingSet(workspace, model, monitor);
}
