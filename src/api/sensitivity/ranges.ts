import { ANSWER, type Job } from "../../core/job/job.js";
import { startIn } from "../../core/job/reduced.js";
import { LimitReached } from "../../core/limits/clock.js";
import { Monitor } from "../../core/limits/monitor.js";
import { InputError } from "../../core/model/errors.js";
import { keyMaker } from "../../core/model/family.js";
import { liftedIndex, liftedWeight } from "../../core/model/lifted.js";
import type { Model } from "../../core/model/model.js";
import { readOptions } from "../../core/model/options.js";
import { numberIn } from "../../core/model/order.js";
import { TIED_IN_RANGES } from "../../core/model/tolerances.js";
import type { Solution } from "../../core/model/types.js";
import { entries, mergeEntries } from "../../core/solution/plan.js";
import { startOf } from "../../core/solution/start.js";
import { type Cells, cellsOf } from "../../core/verify/cells.js";
import { kernelModule } from "../../core/wasm/module.js";
import { Workspace } from "../../core/wasm/workspace.js";
import { type Lifting, liftSums } from "../../strategy/presolve/lift.js";
import { fitsNetwork, NetworkProber } from "./network.js";
import { type Column, isBlurred, type Optimum, optimumOf, type Prober, type Step, type UsedCell } from "./optimum.js";
import { SimplexProber } from "./simplex.js";
import type { BoundRange, CostRange, Slope } from "./types.js";

export type Side = "min" | "max" | "both";

/** Turns the cheapest ways out of an optimum into ranges, in the caller's signs and units. */
export class Ranges {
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

  ofSum(k: number, row: number, side: Side | undefined): BoundRange {
    const { axes, unlifted, model } = this.lifting as Lifting;
    const axis = axes.findIndex(({ sum }) => sum === unlifted.sums?.[k]);
    return this.ofRow(model.rows.offsets[axis] + row, axes[axis].scales?.[row] ?? 1, side);
  }

  ofTotal(): BoundRange {
    return this.ofRow(this.optimum.rooms.length - 1, 1, "both");
  }

  /** The row counts `unit` for each unit of the caller's. */
  ofRow(row: number, unit: number, asked: Side | undefined): BoundRange {
    const side = asked ?? (this.optimum.model.rows.upper[row] < Infinity ? "max" : "min");
    const [up, down] = ([1, -1] as const).map((step): Slope => {
      const { cost, amount } = this.moveBound(row, side, step);
      return { price: this.sense * step * unit * cost + 0, amount: amount / unit };
    });
    return { up, down };
  }

  private moveBound(row: number, side: Side, step: Step): ReturnType<Prober["move"]> {
    const move = (): ReturnType<Prober["move"]> => {
      const { cost, amount } = this.prober.move(row, step);
      return { cost: this.isTie(cost) ? 0 : cost, amount };
    };
    if (side === "both") return move();
    const { up, down } = this.optimum.rooms[row];
    const [slack, room] = side === "max" ? [up, down] : [down, up];
    const idle = { cost: 0, amount: Infinity };
    if (step === (side === "max" ? 1 : -1)) {
      const loosened = slack > 0 ? idle : move();
      return loosened.cost < 0 ? loosened : idle;
    }
    if (slack === Infinity) return idle;
    const { cost, amount } = room > 0 ? move() : { cost: Infinity, amount: 0 };
    const pushed = Math.min(room, amount);
    return slack > 0 ? { cost: 0, amount: slack + (cost === 0 ? pushed : 0) } : { cost, amount: pushed };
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
