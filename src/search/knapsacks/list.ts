import type { Job } from "../../core/job/job.js";
import { capacityAt, forEachCell, indexWalker, type Model, numberedCells } from "../../core/model/model.js";
import { sortedOrder } from "../../core/model/order.js";
import { lastBend, lastSlope, penaltyAt } from "../../core/model/penalties.js";
import { MOST_STORED_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { AMOUNT_PLAY } from "../../core/model/tolerances.js";
import type { PlanEntry } from "../../core/solution/plan.js";
import type { Crossings } from "./crossings.js";

/** Cells that can carry mass, in the order of their bins and then of their jobs. */
export interface CellList {
  crossings: Crossings;
  width: number;
  /** By bin: its first cell; then the number of cells. */
  start: Int32Array;
  /** By cell: its number in the model, its cost for minimising, and a mass that some optimal plan keeps within. */
  numbers: Int32Array;
  costs: Float64Array;
  uppers: Float64Array;
  /** By cell and family. */
  rows: Int32Array;
  weights: Float64Array;
}

/** Entries of a list, a cell having one for each family and two more. */
const MOST_ENTRIES = MOST_STORED_CELLS;

/** The most that the cell just crossed can carry or, if it does not gain in the end, that its rows could ask of it. */
function mostUseful(crossings: Crossings, cost: number, capacity: number, isWhole: boolean): number {
  const { rows, weights, upper } = crossings;
  let [most, needed, last] = [capacity, 0, cost];
  for (let k = 0; k < rows.length; k++) {
    if (weights[k] === 0) continue;
    most = Math.min(most, upper[rows[k]] / weights[k]);
    needed = Math.max(needed, lastBend(crossings, rows[k]) / weights[k]);
    last += weights[k] * lastSlope(crossings, rows[k]);
  }
  if (last < 0) needed = Infinity;
  return isWhole ? Math.min(Math.floor(most), Math.ceil(needed)) : Math.min(most, needed * (1 + AMOUNT_PLAY));
}

/** `keeps` is asked of each cell once it is crossed. */
export function listCells({ model, monitor }: Job, crossings: Crossings, keeps?: (cost: number) => boolean): CellList {
  const width = crossings.families.length;
  const most = Math.floor(MOST_ENTRIES / (width + 2));
  const room = Math.min(numberedCells(model), most);
  const [numbers, rows] = [new Int32Array(room), new Int32Array(room * width)];
  const [costs, uppers, weights] = [room, room, room * width].map((length) => new Float64Array(length));
  let count = 0;
  forEachCell(model, (index, cell, given) => {
    monitor.clock.tick();
    crossings.cross(index, cell);
    const cost = model.sense * given;
    const upper = mostUseful(crossings, cost, capacityAt(model, cell), model.integer);
    if (upper === 0 || keeps?.(cost) === false) return;
    refuseAbove(most, count + 1, "this problem", "allowed cells or more", "forbid those that cannot matter");
    for (let k = 0; k < width; k++) {
      rows[count * width + k] = crossings.rows[k];
      weights[count * width + k] = crossings.weights[k];
    }
    numbers[count] = cell;
    costs[count] = cost;
    uppers[count++] = upper;
  });
  return sorted({ crossings, width, numbers, costs, uppers, rows, weights }, count);
}

function sorted(list: Omit<CellList, "start">, count: number): CellList {
  const { width, rows, crossings } = list;
  const [jobs, firstBin] = [crossings.offsets[1], crossings.offsets[width - 1]];
  const bins = crossings.offsets[width] - firstBin;
  const keys = new Int32Array(2 * count);
  const start = new Int32Array(bins + 1);
  for (let cell = 0; cell < count; cell++) {
    keys[2 * cell] = rows[(cell + 1) * width - 1] - firstBin;
    keys[2 * cell + 1] = rows[cell * width];
    start[keys[2 * cell] + 1]++;
  }
  for (let bin = 0; bin < bins; bin++) start[bin + 1] += start[bin];
  const order = sortedOrder([bins, jobs], keys, count);
  const reordered = <Values extends Int32Array | Float64Array>(values: Values, each: number): Values => {
    const copy = values.slice(0, count * each) as Values;
    for (let cell = 0; cell < count; cell++)
      for (let k = 0; k < each; k++) copy[cell * each + k] = values[order[cell] * each + k];
    return copy;
  };
  return {
    ...list,
    start,
    numbers: reordered(list.numbers, 1),
    costs: reordered(list.costs, 1),
    uppers: reordered(list.uppers, 1),
    rows: reordered(rows, width),
    weights: reordered(list.weights, width),
  };
}

/** No plan within the list's bounds costs more. */
export function dearestPlan({ crossings, costs, uppers, rows, weights, width }: CellList): number {
  let dearest = crossings.penalties?.reduce((sum, steps) => sum + penaltyAt(steps, 0), 0) ?? 0;
  for (let cell = 0; cell < costs.length; cell++) {
    let cost = costs[cell];
    for (let at = cell * width; crossings.penalties && at < (cell + 1) * width; at++)
      cost += weights[at] * lastSlope(crossings, rows[at]);
    if (cost > 0) dearest += cost * uppers[cell];
  }
  return dearest;
}

/** The plan with these masses by cell of the list. */
export function cellsWith(model: Model, { numbers }: CellList, masses: Float64Array): PlanEntry[] {
  const cells: PlanEntry[] = [];
  for (let cell = 0; cell < masses.length; cell++)
    if (masses[cell] > 0) cells.push({ index: indexWalker(model, numbers[cell])(), mass: masses[cell] });
  return cells;
}
