// A step away from an optimum is a linear programme in the changes of the masses: a mass between its bounds is free, and
// one on a bound may only leave it. The optimum's potentials are feasible for its dual, so a few dual pivots solve it.

import type { Job } from "../../core/job/job.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { rowsCrossed } from "../../core/model/marginals.js";
import { RAY_TOLERANCE, TIED_IN_RANGES } from "../../core/model/tolerances.js";
import type { IntegersPointer } from "../../core/wasm/kernels.js";
import { Master } from "../../methods/simplex/master.js";
import { FOUND_PER_SWEEP, type Verdict } from "../../relaxation/cells/relaxation.js";
import { openSet, type WorkingSet } from "../../relaxation/cells/working-set.js";
import { type Column, type Optimum, type Prober, priceOf, type Rooms, type Step, type UsedCell } from "./optimum.js";
import type { Move } from "./sides.js";

/** The reward for going on at one price, as a share of the costs: far above their rounding, and below most differences. */
const PUSH = 1e-3;

const UNLIKE_A_PRICE = Math.SQRT2;

function isBetween({ down, up }: Rooms): boolean {
  return down > 0 && up > 0;
}

export class SimplexProber implements Prober {
  private readonly optimum: Optimum;
  private readonly set: WorkingSet;
  private readonly master: Master;
  /** By column: each row's artificial, a slack for each stretch of a row (minus its load), and then the cells. */
  private readonly rooms: Rooms[];
  /** By row. */
  private readonly slacks: number[][];
  private readonly columnOf = new Map<Column, number>();
  /** The columns between their bounds, as far as they are independent; and the others, which a vertex lacks. */
  private readonly basis: { columns: IntegersPointer; count: number };
  private readonly dependent: number[];
  /** The count of pivots when the basis was last the optimum's. */
  private pivotsAtStart = -1;

  constructor(job: Job, optimum: Optimum) {
    const { model, used, stretches, potentials } = optimum;
    // Every row gets a slack, a step gives it a second, and none is closed. The minimums only give the tolerances a unit.
    const [lower, upper] = [1, Infinity].map((bound) => potentials.map(() => bound));
    const penalties = stretches.map(({ length }) => (length > 1 ? [{ from: 2, to: Infinity, slope: 1 }] : []));
    const rows = { ...model.rows, lower, upper, penalties, whole: false, mostMass: Infinity };
    const set = openSet({ ...job, model: { ...model, rows } });
    this.optimum = optimum;
    this.set = set;
    this.rooms = stretches.map(() => ({ down: 0, up: 0 }));
    this.slacks = stretches.map((own) => own.map(({ down, up }) => this.rooms.push({ down: up, up: down }) - 1));
    set.columns.costs().set(
      stretches.flatMap((own) => own.map(({ slope }) => 0 - slope)),
      set.rowCount,
    );
    for (const cell of used) this.columnOf.set(cell, set.admit(cell.index));
    this.rooms = this.rooms.concat(used);
    this.master = new Master(set);
    const between = [...this.rooms.keys()].filter((column) => isBetween(this.rooms[column]));
    const independent = new Set(this.independentOf(between));
    this.basis = { columns: set.workspace.storeIntegers([...independent]), count: independent.size };
    this.dependent = between.filter((column) => !independent.has(column));
    set.admitBelow(Infinity, FOUND_PER_SWEEP, set.trialPotentials(potentials));
    this.free(0);
  }

  breakEven(cell: Column | UsedCell, step: Step): number {
    const { model } = this.optimum;
    const column = this.columnOf.get(cell);
    const forced = new Map<number, number>(column === undefined ? [] : [[column, step]]);
    // An empty cell needs no column, since the artificials of its rows can stand for it. A loop crosses one row twice.
    for (const [axis, row] of column === undefined ? rowsCrossed(model.rows, cell.index).entries() : [])
      forced.set(row, (forced.get(row) ?? 0) + (cell.weights?.[axis] ?? 1));
    return -step * this.force([...forced], (potentials) => -step * priceOf(model, cell, potentials));
  }

  move(row: number, step: Step): Move {
    const forced = this.slacks[row].map((slack, k): [number, number] => [slack, k === 0 ? -step : 0]);
    const cost = this.force(forced, (potentials) => step * potentials[row]);
    return { cost, amount: cost < Infinity ? this.reach(row, step) : 0 };
  }

  /** Holds some columns at a change, and gives the `cost` of that at the potentials that follow; or Infinity. */
  private force(forced: [column: number, change: number][], cost: (potentials: Float64Array) => number): number {
    const { set, dependent } = this;
    let least = Infinity;
    // Only a basic column can be free. If a dependent one helps at all, it makes the step free in one of its directions.
    for (const way of dependent.length > 0 && isBetween(this.rooms[forced[0][0]]) ? [1, -1] : [0]) {
      for (const column of dependent) this.bound(column, way < 0 ? -Infinity : 0, way > 0 ? Infinity : 0);
      for (const [column, change] of forced) this.bound(column, change, change);
      if (this.optimize() === "optimal") least = Math.min(least, cost(set.potentials()));
      // The potentials that `reach` goes on from must be those of the least cost.
      if (way > 0 && Math.abs(least - cost(this.optimum.potentials)) <= TIED_IN_RANGES * this.optimum.scale) break;
    }
    for (const [column] of forced) this.free(column, column + 1);
    return least;
  }

  /** Each sweep is followed by a fresh start, so that no huge cost that stood in for a while stays to blur the rest. */
  private optimize(): Verdict {
    const { set, master } = this;
    while (true) {
      this.restart();
      const verdict = master.optimize();
      if (verdict === "optimal" && set.kernels.pivotCount(master.pointer) === this.pivotsAtStart) return verdict;
      const from = set.columnCount;
      const ray = largestMagnitude(set.workspace.floats(master.ray, set.rowCount));
      const found =
        verdict === "optimal"
          ? set.admitBelow(-master.costTolerance, FOUND_PER_SWEEP)
          : set.admitBelow(-RAY_TOLERANCE * ray, 1, master.ray, 0);
      if (found === 0) return verdict;
      this.free(from);
    }
  }

  /** How far a row's sum can go on the cells and bounds that the present potentials leave without a reduced cost. */
  private reach(row: number, step: Step): number {
    const { set, master, rooms } = this;
    const { kernels, workspace, columns } = set;
    const { moved, scale } = this.optimum;
    const [[slack, second], unit] = [this.slacks[row], moved || 1];
    const ownCost = columns.costs()[slack];
    const price = set.potentials()[row];
    const potentials = set.trialPotentials(set.potentials());
    const size = Math.max(scale, Math.abs(price)) || 1;
    columns.costs()[slack] = price + step * PUSH * size;
    let verdict: Verdict = "optimal";
    for (let from = 0; from < set.columnCount && verdict === "optimal"; ) {
      this.noteCapacities();
      const mark = kernels.arenaMark();
      const reduced = kernels.reserveFloats(set.columnCount + 1);
      kernels.reduceCosts(set.pointer, potentials, reduced);
      const [lowers, uppers] = [columns.lowers(), columns.uppers()];
      for (; from < rooms.length; from++) {
        const isTight = isBetween(rooms[from]) || Math.abs(workspace.floatAt(reduced, from)) <= TIED_IN_RANGES * size;
        lowers[from] = isTight ? -rooms[from].down / unit : 0;
        uppers[from] = isTight ? rooms[from].up / unit : 0;
      }
      kernels.arenaRelease(mark);
      this.bound(slack, step > 0 ? -Infinity : 0, step > 0 ? 0 : Infinity);
      if (second !== undefined) this.bound(second, 0, 0);
      verdict = master.optimize();
      if (verdict === "optimal") set.admitBelow(-master.costTolerance, FOUND_PER_SWEEP);
    }
    const change = Math.abs(columns.values()[slack]);
    columns.costs()[slack] = ownCost;
    this.free(0);
    this.pivotsAtStart = -1;
    return verdict === "unbounded" ? Infinity : change > TIED_IN_RANGES ? unit * change : 0;
  }

  private bound(column: number, least: number, most: number): void {
    const { kernels, workspace, pointer } = this.set;
    workspace.setFloat(kernels.columnLowerBounds(pointer), column, least);
    workspace.setFloat(kernels.columnUpperBounds(pointer), column, most);
  }

  /** New cells are empty, and come with their capacity as their upper bound. */
  private noteCapacities(): void {
    const { set, rooms } = this;
    if (rooms.length < set.columnCount)
      for (const up of set.columns.uppers().subarray(rooms.length)) rooms.push({ down: 0, up });
  }

  /** Lets these columns go without end wherever they have room. */
  private free(from: number, to = this.set.columnCount): void {
    this.noteCapacities();
    for (let column = from; column < to; column++) {
      const { down, up } = this.rooms[column];
      this.bound(column, down > 0 ? -Infinity : 0, up > 0 ? Infinity : 0);
    }
  }

  /** Goes back to the optimum's basis. Artificials fill it up, at costs that give the optimum's potentials. */
  private restart(): void {
    const { set, master, basis } = this;
    if (set.kernels.pivotCount(master.pointer) === this.pivotsAtStart) return;
    this.startFrom(basis.columns, basis.count);
    set.columns.costs().set(this.optimum.potentials);
    this.pivotsAtStart = set.kernels.pivotCount(master.pointer);
  }

  private startFrom(columns: IntegersPointer, count: number): void {
    // A slack whose cost is its row's price would be taken before any of these.
    this.set.potentials().fill(UNLIKE_A_PRICE);
    this.set.kernels.startFromColumns(this.master.pointer, columns, count);
  }

  /** As many of these columns as a basis can hold. Each factorisation drops the dependent ones, and makes room for more. */
  private independentOf(columns: number[]): number[] {
    const { workspace, kernels, rowCount } = this.set;
    let kept: number[] = [];
    for (const left = columns.slice(); left.length > 0 && kept.length < rowCount; ) {
      const offered = kept.concat(left.splice(0, rowCount - kept.length));
      this.startFrom(workspace.storeIntegers(offered), offered.length);
      kept = [...workspace.integers(kernels.basisColumns(this.master.pointer), rowCount)].filter(
        (own) => own >= rowCount,
      );
    }
    return kept;
  }
}
