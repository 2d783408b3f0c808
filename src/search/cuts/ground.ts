import type { Job } from "../../core/job/job.js";
import type { Inequality, Line, Programme } from "../../core/model/programme.js";
import type { Plan } from "../../core/model/types.js";
import { Linear } from "./linear.js";
import { pointOf } from "./points.js";
import { type Box, type Row, rowOf } from "./relaxed.js";
import { type Scales, scalesOf } from "./scaling.js";

/** Gates that hold less than this share of their room hold only rounding. */
const EMPTY = 1e-9;

/** Keeps the best plan of a branch and cut, and judges what doubles cannot. */
export interface Keeper {
  /** A node whose bound is above this holds no better plan. */
  readonly cutoff: number;
  /** Nothing that the search could find would change the answer. */
  readonly isOver: boolean;
  /** By gate: the least that its cells carry while it is open. */
  readonly lots: ArrayLike<number>;
  isWorthVisit(bound: number): boolean;
  /** Hears of a bound on all plans. */
  reach(bound: number): void;
  /** Makes what plan it can of a point and the gates that it uses. Returns the work that took. */
  offer(values: Float64Array, used: number[]): number;
  /** For a node that has just these gates open and no fraction to split on: the bound with which it must wait, or Infinity. */
  settle(opened: number[]): number;
}

/** What all searches on one programme share. */
export class Ground {
  readonly job: Job;
  readonly programme: Programme;
  readonly keeper: Keeper;
  /** The columns that must be whole, and of those the ones that heuristics hold: the gates, if there are any. */
  readonly wholes: number[];
  readonly decisions: number[];
  /** The gates that cost nothing and are in no row but their link. They may as well be open. */
  readonly freeGates: Set<number>;
  /** Rows that hold when just those and the gates in use are open, and that a relaxation takes once it breaks them. */
  readonly implied: Inequality[];
  /** In units of about a nanosecond. Work is counted, so that results repeat. */
  work = 0;
  private readonly scales: Scales;
  private known: { plan: Plan; values: Float64Array } | undefined;

  constructor(job: Job, programme: Programme, keeper: Keeper) {
    const { costs, firstGate } = programme;
    [this.job, this.programme, this.keeper] = [job, programme, keeper];
    this.wholes = [...costs.keys()].filter((column) => this.isWhole(column));
    this.decisions = firstGate < costs.length ? this.wholes.filter((column) => column >= firstGate) : this.wholes;
    this.freeGates = new Set([...programme.cellsOf.keys()].filter((gate) => costs[firstGate + gate] === 0));
    for (const { kind, columns } of programme.lines)
      if (kind !== "link" && kind !== "bound") for (const column of columns) this.freeGates.delete(column - firstGate);
    this.implied = programme.isLone.includes(false) ? impliedRows(programme, this.freeGates) : [];
    this.scales = scalesOf(programme);
  }

  get cutoff(): number {
    return this.job.monitor.value < Infinity ? this.keeper.cutoff : Number.MAX_VALUE;
  }

  isWhole(column: number): boolean {
    return column >= this.programme.firstGate || (this.job.model.integer && column < this.programme.cellCount);
  }

  /** For a gate's column: its cells. Any other has none. */
  cellsBehind(column: number): number[] {
    return column < this.programme.firstGate ? [] : this.programme.cellsOf[column - this.programme.firstGate];
  }

  /** For a gate's column: what each of its cells carries at least while it is open. */
  lotOf(column: number): number {
    return this.cellsBehind(column).length === 1 ? this.keeper.lots[column - this.programme.firstGate] : 0;
  }

  /** Holds a whole column at a value. A gate that closes takes its cells with it. */
  hold({ lower, upper }: Box, column: number, value: number): void {
    lower[column] = upper[column] = value;
    if (value === 0) for (const cell of this.cellsBehind(column)) upper[cell] = lower[cell];
  }

  /** The first relaxation. A gate starts in the basis in place of its link, so that each cell pays its share of the charge at once. */
  start(): { rows: Row[]; box: Box } {
    const { uppers, lines, firstGate } = this.programme;
    const box = {
      lower: new Float64Array(uppers.length),
      upper: Float64Array.from(uppers),
      isBasic: new Uint8Array(uppers.length),
    };
    for (const gate of this.freeGates) box.lower[firstGate + gate] = uppers[firstGate + gate];
    const isTied = ({ kind, index }: Line): boolean => kind === "link" && box.lower[firstGate + index] === 0;
    for (const { index } of lines.filter(isTied)) box.isBasic[firstGate + index] = 1;
    return {
      rows: lines.map((line) => (isTied(line) ? rowOf(line, false, -1, line.index) : rowOf(line, true, -1))),
      box,
    };
  }

  relaxation(rows: Row[], box: Box): Linear {
    this.job.monitor.clock.check();
    return new Linear(this.job, this.scales, rows, box);
  }

  /** The gates whose cells carry anything at a point. */
  usedAt(values: Float64Array): number[] {
    const { cellsOf, uppers } = this.programme;
    const carries = (cell: number): boolean => values[cell] > (uppers[cell] < Infinity ? EMPTY * uppers[cell] : 0);
    const used: number[] = [];
    for (let gate = 0; gate < cellsOf.length; gate++) if (cellsOf[gate].some(carries)) used.push(gate);
    return used;
  }

  offer(values: Float64Array): void {
    this.work += this.keeper.offer(values, this.usedAt(values));
  }

  /** Offers a point only if it costs less, with the gates that it uses, than the best plan. */
  offerIfBetter(values: Float64Array): void {
    const { costs, firstGate } = this.programme;
    const moving = values.subarray(0, firstGate).reduce((sum, value, column) => sum + value * costs[column], 0);
    if (this.usedAt(values).reduce((sum, gate) => sum + costs[firstGate + gate], moving) <= this.cutoff)
      this.offer(values);
  }

  /** The best plan by column. */
  get best(): Float64Array | undefined {
    const [{ programme }, { plan }] = [this, this.job.monitor];
    if (!plan || plan === this.known?.plan) return this.known?.values;
    const values = pointOf(programme, plan);
    for (const gate of this.usedAt(values)) values[programme.firstGate + gate] = 1;
    this.known = { plan, values };
    return values;
  }
}

/** A cell, a narrower gate or a row that lies wholly behind a gate holds no more than its share of it that is open. */
function impliedRows({ cellsOf, uppers, firstGate, lines }: Programme, freeGates: Set<number>): Inequality[] {
  const rows: Inequality[] = [];
  const gatesOf = Array.from({ length: firstGate }, (): number[] => []);
  const gates = [...cellsOf.keys()].filter((gate) => !freeGates.has(gate));
  for (const gate of gates) for (const cell of cellsOf[gate]) gatesOf[cell].push(gate);
  const hold = (cells: number[], columns: number[], weights: number[], most: number): void => {
    for (const gate of most < Infinity && cells.length > 0 ? gatesOf[cells[0]] : [])
      if (!columns.includes(firstGate + gate) && cells.every((cell) => gatesOf[cell].includes(gate)))
        rows.push({ min: -Infinity, max: 0, columns: [...columns, firstGate + gate], weights: [...weights, -most] });
  };
  for (const gate of gates) hold(cellsOf[gate], [firstGate + gate], [1], 1);
  for (const [cell, own] of gatesOf.entries())
    if (own.every((gate) => cellsOf[gate].length > 1)) hold([cell], [cell], [1], uppers[cell]);
  for (const { kind, columns, weights, max } of lines)
    if (kind === "bound" && max > 0 && columns.length > 1) hold(columns, columns, weights, max);
  return rows;
}
