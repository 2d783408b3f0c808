import { ExactSum } from "../problem/exact-sum.js";
import { capacityAt, costAt, indexWalker, type Model, numberedCells } from "../problem/model.js";
import { numberIn } from "../problem/order.js";
import { withRooms } from "../problem/restrict.js";
import { type CheckedSum, placeRow } from "../problem/sums.js";
import { arrayReader } from "../problem/tensor.js";
import type { Plan } from "../problem/types.js";
import { indexAt, sortedPlan } from "../solution/plan.js";
import { placeMinimums } from "./minimums.js";
import { type AllPrices, type Reduced, withoutSums } from "./reduced.js";

/** The number of each row's cell, or −1 when that is not listed. */
function cellsOfRows(model: Model, sum: CheckedSum): Int32Array {
  const { shape } = model.rows;
  const cells = new Int32Array(sum.lower.length).fill(-1);
  if (model.cost.form === "listed" && !sum.combinations) {
    const nextIndex = indexWalker(model, 0);
    for (let cell = 0; cell < model.cost.values.length; cell++) cells[sum.rowOf(nextIndex())] = cell;
    return cells;
  }
  const isRowMajor = !sum.combinations && sum.axes.every((axis, k) => k === 0 || axis > sum.axes[k - 1]);
  const index = shape.map(() => 0);
  for (let row = 0; row < cells.length; row++)
    cells[row] = isRowMajor ? row : numberIn(model, placeRow(sum, shape, row, index));
  return cells;
}

/** What each cell can carry beyond its minimum. */
function roomsOf(model: Model, { lower, upper, combinations }: CheckedSum, cells: Int32Array): Model["capacity"] {
  const { capacity } = model;
  const roomAt = (row: number): number => Math.min(upper[row], capacityAt(model, cells[row])) - lower[row];
  if (capacity === Infinity && upper.every((most) => most === Infinity)) return capacity;
  if (combinations) {
    const listed = [...cells.keys()].filter((row) => cells[row] >= 0);
    return withRooms(capacity, new Map(listed.map((row) => [cells[row], roomAt(row)])));
  }
  const rooms = new Float64Array(numberedCells(model));
  for (let row = 0; row < cells.length; row++) if (cells[row] >= 0) rooms[cells[row]] = roomAt(row);
  return rooms.every((room) => room === rooms[0]) ? (rooms[0] ?? Infinity) : arrayReader(rooms);
}

/** A cell's cost less all its prices, rounded down. */
function reducedCost(model: Model, prices: AllPrices, costWeight: number, index: number[], cell: number): number {
  const { offsets, hasTotalRow } = model.rows;
  const { potentials, sumPotentials } = prices;
  const exact = new ExactSum().add(costWeight * costAt(model, cell));
  for (let axis = 0; axis < index.length; axis++) exact.add(-potentials[offsets[axis] + index[axis]]);
  if (hasTotalRow) exact.add(-potentials[potentials.length - 1]);
  for (const [k, { rowOf, weightOf }] of (model.sums ?? []).entries()) {
    const price = sumPotentials[k][rowOf(index)];
    if (price) exact.addProduct(-price, weightOf?.(index, cell) ?? 1);
  }
  const { value } = exact;
  return exact.add(-value).value < 0 ? value - Number.EPSILON * Math.abs(value) : value;
}

/** A row's price is its cell's reduced cost, where one of its bounds holds the cell. */
function priceRows(
  model: Model,
  k: number,
  cells: Int32Array,
  prices: AllPrices,
  costWeight: number,
  optimum: Plan | undefined,
): void {
  const sum = (model.sums as CheckedSum[])[k];
  const { lower, upper } = sum;
  const index = model.rows.shape.map(() => 0);
  const extra = new Float64Array(lower.length);
  for (let cell = 0; optimum && cell < optimum.masses.length; cell++) {
    const row = sum.rowOf(indexAt(optimum, cell));
    if (row >= 0) extra[row] = optimum.masses[cell];
  }
  for (let row = 0; row < lower.length; row++) {
    const cell = cells[row];
    // In an optimum, the reduced cost of a cell between its bounds is only rounding.
    const isAtLeast = lower[row] > 0 && (extra[row] === 0 || lower[row] === upper[row]);
    const isAtMost = upper[row] < Infinity && (!optimum || extra[row] >= (upper[row] - lower[row]) * (1 - 1e-9));
    if (cell < 0 || !(isAtLeast || isAtMost) || !Number.isFinite(costAt(model, cell))) continue;
    const price = reducedCost(model, prices, costWeight, placeRow(sum, model.rows.shape, row, index), cell);
    if (price > 0 ? isAtLeast : isAtMost && upper[row] <= capacityAt(model, cell)) prices.sumPotentials[k][row] = price;
  }
}

/**
 * A sum over all axes bounds single cells. Its maximums are capacities, and its minimums are placed beforehand. A few
 * listed maximums wait until a plan breaks one, since any capacity closes the fastest routes.
 */
export function boundCells(model: Model): Reduced | undefined {
  const { shape } = model.rows;
  for (const [k, sum] of (model.sums ?? []).entries()) {
    const isByCell = !sum.weights && shape.every((length, axis) => length === 1 || sum.axes.includes(axis));
    const isDue = !sum.combinations || sum.isNeeded || sum.lower.some((least) => least > 0);
    const reduced = isByCell && isDue && boundCellsBy(model, k, sum);
    if (reduced) return reduced;
  }
  return undefined;
}

/** Returns nothing when the minimums do not fit: the method then says why. */
function boundCellsBy(model: Model, k: number, sum: CheckedSum): Reduced | undefined {
  const { shape } = model.rows;
  const cells = cellsOfRows(model, sum);
  const [indices, masses]: number[][] = [[], []];
  const index = shape.map(() => 0);
  for (let row = 0; row < cells.length; row++) {
    if (sum.lower[row] === 0) continue;
    const capacity = cells[row] < 0 ? 0 : capacityAt(model, cells[row]);
    if (sum.lower[row] > capacity) return undefined;
    indices.push(...placeRow(sum, shape, row, index));
    masses.push(sum.lower[row]);
  }
  const fewer = withoutSums(
    model,
    (model.sums ?? []).map((_, own) => own === k),
  );
  const capped = { ...fewer.model, capacity: roomsOf(model, sum, cells) };
  const placed =
    masses.length > 0
      ? placeMinimums(capped, sortedPlan(shape, indices, masses))
      : { name: "sums as capacities", model: capped, start: undefined };
  if (!placed) return undefined;
  return {
    ...placed,
    start: (start) => fewer.start(placed.start?.(start) ?? start),
    prices(own, costWeight, optimum) {
      const prices = fewer.prices(own);
      priceRows(model, k, cells, prices, costWeight, optimum);
      return prices;
    },
  };
}
