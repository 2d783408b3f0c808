import { ANSWER, type Job } from "../../core/job/job.js";
import { startIn } from "../../core/job/reduced.js";
import { LimitReached } from "../../core/limits/clock.js";
import { Monitor } from "../../core/limits/monitor.js";
import { InputError } from "../../core/model/errors.js";
import type { Family } from "../../core/model/family.js";
import { keyMaker } from "../../core/model/family.js";
import { liftedIndex, liftedWeight } from "../../core/model/lifted.js";
import type { Model } from "../../core/model/model.js";
import { readOptions } from "../../core/model/options.js";
import { numberIn } from "../../core/model/order.js";
import { familiesOf, placeOfSum } from "../../core/model/rows.js";
import { TIED_IN_RANGES } from "../../core/model/tolerances.js";
import type { Solution } from "../../core/model/types.js";
import { entries, mergeEntries } from "../../core/solution/plan.js";
import { startOf } from "../../core/solution/start.js";
import { type Cells, cellsOf } from "../../core/verify/cells.js";
import { kernelModule } from "../../core/wasm/module.js";
import { Workspace } from "../../core/wasm/workspace.js";
import { type Lifting, liftSums } from "../../strategy/presolve/lift.js";
import { fitsNetwork, NetworkProber } from "./network.js";
import { type Column, isBlurred, type Optimum, optimumOf, type Prober, type UsedCell } from "./optimum.js";
import { BARRED, moveAlong, type Sides, sidesOf } from "./sides.js";
import { SimplexProber } from "./simplex.js";
import type { BoundRange, CostRange, Slope } from "./types.js";

export type Side = "min" | "max" | "both";

/** Turns the cheapest ways out of an optimum into ranges, in the caller's signs and units. */
export class Ranges {
  private readonly model: Model;
  private readonly families: Family[];
  private readonly sense: number;
  private readonly cells: Cells;
  private readonly lifting: Lifting | undefined;
  private readonly optimum: Optimum;
  private readonly prober: Prober;
  private readonly keyOf: (index: number[]) => number | string;
  private readonly used: Map<number | string, UsedCell>;

  constructor(model: Model, solution: Solution) {
    const { sense, rows } = model;
    const job = fitsNetwork(model) ? undefined : lastingJob(model);
    this.model = model;
    this.families = familiesOf(model);
    this.sense = sense;
    this.cells = cellsOf(model);
    this.lifting = job && liftSums(job, { keepsAxes: true });
    this.keyOf = keyMaker([...rows.shape.keys()], rows.shape);
    const start = startOf(model, solution);
    const shipped = mergeEntries(entries(start.plan)).filter(({ mass }) => mass > 0);
    const cells = shipped.map(({ index, mass }) => ({
      ...this.columnOf(index),
      mass,
      cost: sense * this.cells.costAt(index, this.cells.numberOf(index)),
      capacity: this.cells.capacityAt(this.cells.numberOf(index)),
    }));
    const { potentials } = (this.lifting && startIn(model, this.lifting, start)) ?? start;
    this.optimum = optimumOf(this.lifting?.model ?? model, cells, potentials);
    if (isBlurred(this.optimum)) throw new LimitReached("precision");
    this.used = new Map(shipped.map(({ index }, k) => [this.keyOf(index), this.optimum.used[k]]));
    this.prober = job ? new SimplexProber(job, this.optimum) : new NetworkProber(this.optimum);
  }

  private columnOf(index: number[]): Column {
    if (!this.lifting) return { index };
    const { axes, unlifted } = this.lifting;
    const cell = numberIn(unlifted, index);
    if (cell < 0 && axes.some(({ sum }) => sum.weights && !sum.weights.axes))
      throw new InputError(
        "unsupported",
        `the cell (${index.join(", ")}) is not listed, so it has no weight; list it.`,
      );
    return {
      index: axes.map((axis) => liftedIndex(axis, index, cell)),
      weights: axes.map((axis) => liftedWeight(axis, index, cell)),
    };
  }

  ofCell(index: number[]): CostRange {
    const { sense, cells, prober } = this;
    const number = cells.numberOf(index);
    const given = cells.costAt(index, number);
    const cost = Number.isFinite(given) ? sense * given : Infinity;
    const used = this.used.get(this.keyOf(index));
    const hasRoom = used
      ? used.up > 0
      : this.optimum.model.capacity !== 0 && (number < 0 || cells.capacityAt(number) > 0);
    const cell = used ?? this.columnOf(index);
    const least = hasRoom ? Math.min(cost, prober.breakEven(cell, 1)) : -Infinity;
    const most = used ? Math.max(cost, prober.breakEven(cell, -1)) : Infinity;
    const low = sense * (this.isTie(least - cost) ? cost : least) + 0;
    const high = sense * (this.isTie(most - cost) ? cost : most) + 0;
    const reducedCost = used && hasRoom ? 0 : sense * cost - (used ? high : low);
    return { reducedCost, from: sense > 0 ? low : high, to: sense > 0 ? high : low };
  }

  ofMarginal(axis: number, index: number, side: Side | undefined): BoundRange {
    return this.ofRow(this.optimum.model.rows.offsets[axis] + index, 1, this.sidesOf(axis, index), side);
  }

  ofSum(k: number, row: number, side: Side | undefined): BoundRange {
    const { axes, unlifted, model } = this.lifting as Lifting;
    const axis = axes.findIndex(({ sum }) => sum === unlifted.sums?.[k]);
    const sides = this.sidesOf(placeOfSum(this.model, k), row);
    return this.ofRow(model.rows.offsets[axis] + row, axes[axis].scales?.[row] ?? 1, sides, side);
  }

  ofTotal(): BoundRange {
    return this.ofRow(this.optimum.loads.length - 1, 1, this.sidesOf(this.model.rows.shape.length, 0), "both");
  }

  /**
   * A bound can move with the load, or without it. The cheaper of the two sets the price, and it holds for both in turn if
   * they tie. The row counts `unit` for each unit of the caller's.
   */
  private ofRow(row: number, unit: number, sides: Sides, asked: Side | undefined): BoundRange {
    const side = asked ?? (sides.max.bound < Infinity ? "max" : "min");
    const [moving, fixed] =
      side === "both" ? [[sides.min, sides.max], []] : [[sides[side]], [sides[side === "min" ? "max" : "min"]]];
    const load = this.optimum.loads[row] / unit;
    const [up, down] = ([1, -1] as const).map((step): Slope => {
      // A bound can pass neither the other nor the least that a load can be.
      const toZero = side === "both" && step < 0 ? sides.min.bound - sides.floor : Infinity;
      const gap = side === (step > 0 ? "min" : "max") ? sides.max.bound - sides.min.bound : toZero;
      const [alone, held] = [moveAlong(moving, load, -step), moveAlong(fixed, load, step)];
      const isIdle =
        alone.amount === Infinity && this.optimum.stretches[row].every(({ down, up }) => down > 0 && up > 0);
      const rest = held.cost < Infinity && gap > 0 && !isIdle ? this.prober.move(row, step) : BARRED;
      const along = { cost: unit * rest.cost + held.cost, amount: Math.min(rest.amount / unit, held.amount) };
      const isTied = this.isTie((alone.cost - along.cost) / unit);
      const { cost, amount } =
        gap === 0
          ? BARRED
          : isTied
            ? { ...alone, amount: alone.amount + along.amount }
            : alone.cost < along.cost
              ? alone
              : along;
      return {
        price: this.sense * step * (this.isTie(cost / unit) ? 0 : cost) + 0,
        amount: cost < Infinity ? Math.min(gap, amount) : 0,
      };
    });
    return { up, down };
  }

  private sidesOf(family: number, row: number): Sides {
    return sidesOf(this.families[family], this.model.stated?.[family], row);
  }

  private isTie(difference: number): boolean {
    return Math.abs(difference) <= TIED_IN_RANGES * this.optimum.scale;
  }
}

/** A report outlives any one call, so it has kernels of its own, which are collected with it. */
function lastingJob(model: Model): Job {
  const settings = readOptions();
  return {
    workspace: new Workspace(kernelModule()),
    model,
    settings,
    purpose: ANSWER,
    monitor: Monitor.of(settings, 1, 0),
  };
}
