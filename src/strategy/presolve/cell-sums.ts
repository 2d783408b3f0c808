import { type Reduced, withoutSums } from "../../core/job/reduced.js";
import { type Family, placeRow } from "../../core/model/family.js";
import {
  capacityAt,
  costAt,
  indexWalker,
  isSigned,
  isSoft,
  type Model,
  numberedCells,
} from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import { withRooms } from "../../core/model/restrict.js";
import { byFamily, placeOfSum, reducerOf } from "../../core/model/rows.js";
import { arrayReader } from "../../core/model/tensor.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { indexAt, sortedPlan } from "../../core/solution/plan.js";
import { chargeMinimums, placeMinimums } from "./minimums.js";

/** The number of a row's cell, or −1 when that is not listed. */
type CellOf = (row: number) => number;

function cellFinder(model: Model, sum: Family): CellOf {
  const { cost, rows } = model;
  const index = rows.shape.map(() => 0);
  if (sum.combinations) return (row) => numberIn(model, placeRow(sum, rows.shape, row, index));
  if (cost.form === "dense" && sum.axes.every((axis, k) => k === 0 || axis > sum.axes[k - 1])) return (row) => row;
  const cells = new Int32Array(sum.lower.length).fill(-1);
  const nextIndex = indexWalker(model, 0);
  for (let cell = 0, count = numberedCells(model); cell < count; cell++) cells[sum.rowOf(nextIndex())] = cell;
  return (row) => cells[row];
}

function areEqual(values: Float64Array): boolean {
  for (let k = 1; k < values.length; k++) if (values[k] !== values[0]) return false;
  return true;
}

/** What each cell can carry beyond its minimum. */
function roomsOf(model: Model, { lower, upper, combinations }: Family, cellOf: CellOf): Model["capacity"] {
  const { capacity } = model;
  if (typeof capacity === "number" && areEqual(upper)) {
    const most = Math.min(upper[0], capacity);
    if (most === Infinity || (!combinations && areEqual(lower))) return most - lower[0];
  }
  if (combinations) {
    const listed = [...lower.keys()].filter((row) => cellOf(row) >= 0);
    const roomAt = (row: number): number => Math.min(upper[row], capacityAt(model, cellOf(row))) - lower[row];
    return withRooms(capacity, new Map(listed.map((row) => [cellOf(row), roomAt(row)])));
  }
  const rooms = new Float64Array(numberedCells(model));
  if (typeof capacity === "number") rooms.fill(capacity);
  else capacity.read(0, rooms.length, rooms, 0);
  for (let row = 0; row < lower.length; row++) {
    const cell = cellOf(row);
    if (cell >= 0) rooms[cell] = Math.min(upper[row], rooms[cell]) - lower[row];
  }
  return arrayReader(rooms);
}

/** The rows that may bind without any mass beyond their minimums: those with one, and those that are closed. */
function rowsHeldUp({ lower, upper }: Family): number[] {
  const rows: number[] = [];
  for (let row = 0; row < lower.length; row++) if (lower[row] > 0 || upper[row] === 0) rows.push(row);
  return rows;
}

/** A row's price is its cell's reduced cost, where one of its bounds holds the cell. */
function priceRows(
  model: Model,
  k: number,
  cellOf: CellOf,
  prices: Float64Array,
  costWeight: number,
  optimum?: Plan,
): void {
  const sum = (model.sums as Family[])[k];
  const [own, reduce] = [byFamily(model, prices)[placeOfSum(model, k)], reducerOf(model, prices)];
  const { lower, upper } = sum;
  const index = model.rows.shape.map(() => 0);
  const price = (row: number, isAtLeast: boolean, isAtMost: boolean): void => {
    const cell = cellOf(row);
    if (cell < 0 || !Number.isFinite(costAt(model, cell))) return;
    const reduced = reduce(costWeight * costAt(model, cell), placeRow(sum, model.rows.shape, row, index), cell);
    const isHeld = reduced > 0 ? isAtLeast && lower[row] > 0 : isAtMost && upper[row] <= capacityAt(model, cell);
    own[row] = isHeld && (reduced > 0 || upper[row] < Infinity) ? reduced : 0;
  };
  if (optimum) for (const row of rowsHeldUp(sum)) price(row, true, lower[row] === upper[row]);
  else for (let row = 0; row < lower.length; row++) price(row, true, true);
  // In an optimum, the reduced cost of a cell between its bounds is only rounding.
  for (let cell = 0; optimum && cell < optimum.masses.length; cell++) {
    const row = sum.rowOf(indexAt(optimum, cell));
    if (row < 0) continue;
    if (optimum.masses[cell] >= (upper[row] - lower[row]) * (1 - PROOF_TOLERANCE)) price(row, false, true);
    else own[row] = 0;
  }
}

/** Whether each row of a sum is the mass of one cell. */
export function isByCell({ weights, less, axes }: Family, shape: number[]): boolean {
  return !weights && !less && shape.every((length, axis) => length === 1 || axes.includes(axis));
}

/**
 * A sum over all axes bounds single cells. Its maximums are capacities, and its minimums are placed beforehand. A few
 * listed maximums wait until a plan breaks one, since any capacity closes the fastest routes.
 */
export function boundCells(model: Model): Reduced | undefined {
  const { shape } = model.rows;
  for (const [k, sum] of (model.sums ?? []).entries()) {
    if (sum.penalties || !isByCell(sum, shape)) continue;
    const isDue = isSigned(model) || !sum.combinations || sum.isNeeded || sum.lower.some((least) => least > 0);
    const reduced = isDue && boundCellsBy(model, k, sum);
    if (reduced) return reduced;
  }
  return undefined;
}

/** Returns nothing when the minimums do not fit: the method then says why. */
function boundCellsBy(model: Model, k: number, sum: Family): Reduced | undefined {
  const { shape } = model.rows;
  const cellOf = cellFinder(model, sum);
  const [indices, masses]: number[][] = [[], []];
  const index = shape.map(() => 0);
  const { lower } = sum;
  for (let row = 0; row < lower.length; row++) {
    if (lower[row] === 0) continue;
    if (cellOf(row) < 0 || lower[row] > capacityAt(model, cellOf(row))) return undefined;
    indices.push(...placeRow(sum, shape, row, index));
    masses.push(lower[row]);
  }
  const fewer = withoutSums(
    model,
    (model.sums ?? []).map((_, own) => own === k),
  );
  const capped = { ...fewer.model, capacity: roomsOf(model, sum, cellOf) };
  const minimums = sortedPlan(shape, indices, masses);
  const placed = masses.length > 0 ? placeMinimums(capped, minimums) : { name: "sums as capacities", model: capped };
  if (!placed) return undefined;
  return {
    ...placed,
    origins: fewer.origins,
    complete(prices, { costWeight, optimum }) {
      if (costWeight !== 0 && isSoft(model)) chargeMinimums(model, minimums, prices);
      priceRows(model, k, cellOf, prices, costWeight, optimum);
    },
  };
}
