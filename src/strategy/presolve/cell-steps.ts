// Soft bounds on single cells. As rows they would be as many as the cells, and each would weigh on every pivot.

import { type Reduced, withoutSums } from "../../core/job/reduced.js";
import { type Bounds, freeRow, joinedBounds, type Step } from "../../core/model/bounds.js";
import type { Family } from "../../core/model/family.js";
import { boundsOfAxis, boundsOfTotal, rowsOf, sumOf } from "../../core/model/marginals.js";
import { capacityAt, costAt, forEachCell, isSigned, type Model, numberedCells } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import {
  admissible,
  penaltyTerms,
  piecesOf,
  pricesHolding,
  softBounds,
  stepsOf,
  totalOf,
} from "../../core/model/penalties.js";
import { byFamily, loadsOn, placeOfSum, reducerOf } from "../../core/model/rows.js";
import { MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { penaltiesPaid } from "../../core/model/soft.js";
import { arrayReader } from "../../core/model/tensor.js";
import { PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { entries, indexAt, planOf } from "../../core/solution/plan.js";
import { isByCell } from "./cell-sums.js";
import { pickedCells } from "./select.js";
import { withStorage } from "./storage.js";

const ONE_PIECE: Step[] = [{ from: 0, to: Infinity, slope: 0 }];
/** The least of so many costs stands for the small ones. */
const SAMPLED = 64;

/** Gives the straight pieces of a cell's penalty, up to its capacity. */
type PiecesAt = (index: number[], cell: number) => Step[];

function piecesByCell(model: Model, sum: Family): PiecesAt {
  // Neighbouring rows mostly have the same.
  let [last, pieces] = [-1, ONE_PIECE];
  return (index, cell) => {
    const row = sum.rowOf(index);
    if (row < 0) pieces = ONE_PIECE;
    else if (last < 0 || stepsOf(sum, row) !== stepsOf(sum, last) || sum.upper[row] !== sum.upper[last])
      pieces = piecesOf(sum, row);
    last = row;
    const most = capacityAt(model, cell);
    if (most === Infinity) return pieces;
    return pieces
      .filter(({ from }) => from < most)
      .map(({ from, to, slope }) => ({ from, to: Math.min(to, most), slope }));
  };
}

/** The model with a cell for each piece, along one more axis. Returns nothing if a price and a cost cannot share a double. */
function inPieces(model: Model, piecesAt: PiecesAt): Model | undefined {
  const { rows, sense } = model;
  const [indices, values, widths, cells]: number[][] = [[], [], [], []];
  let [count, lost, finest] = [1, 0, Infinity];
  forEachCell(model, (index, cell, cost) => {
    const pieces = piecesAt(index, cell);
    count = Math.max(count, pieces.length);
    for (let k = 0; k < pieces.length; k++) {
      const price = sense * pieces[k].slope;
      const value = cost + price;
      finest = Math.min(finest, Math.abs(price) || Infinity);
      lost = Math.max(lost, Math.abs(value - cost - price), Math.abs(value - price - cost));
      for (let axis = 0; axis < index.length; axis++) indices.push(index[axis]);
      indices.push(k);
      values.push(value);
      widths.push(pieces[k].to - pieces[k].from);
      cells.push(cell);
    }
  });
  if (cells.length === 0) return undefined;
  for (let k = 0; k < SAMPLED; k++)
    finest = Math.min(finest, Math.abs(costAt(model, cells[Math.floor((k * cells.length) / SAMPLED)])) || Infinity);
  if (!(lost <= 0.01 * PROOF_TOLERANCE * finest)) return undefined;
  const axes = [...rows.shape.map((_, axis) => boundsOfAxis(rows, axis)), joinedBounds(Array(count).fill(freeRow()))];
  const split = withStorage(
    { ...model, rows: rowsOf(axes, boundsOfTotal(rows)), capacity: Infinity },
    { form: "listed", indices: Int32Array.from(indices), values: Float64Array.from(values) },
    (reader) => pickedCells(reader, cells),
  );
  return { ...split, capacity: arrayReader(Float64Array.from(widths)) };
}

/**
 * A row's price is its cell's reduced cost, as far as its load allows: that of an `optimum`, or else any up to the cell's
 * capacity. Rows without a cell are priced as at a load of 0.
 */
function priceSteps(model: Model, k: number, prices: Float64Array, costWeight: number, optimum?: Plan): void {
  const sum = (model.sums as Family[])[k];
  const bounds: Bounds = costWeight === 0 ? { lower: sum.lower, upper: sum.upper } : sum;
  const [own, reduce] = [byFamily(model, prices)[placeOfSum(model, k)], reducerOf(model, prices)];
  const [loads, free] = [optimum && loadsOn(model, sum, optimum), softBounds(bounds)];
  for (let row = 0; row < own.length; row++) if (free.lower[row] > 0) own[row] = admissible(bounds, row, Infinity);
  forEachCell(model, (index, cell, cost) => {
    const row = sum.rowOf(index);
    if (row < 0) return;
    // In an optimum, what a reduced cost differs from the price of the piece that its cell ends in is only rounding.
    const least = loads ? loads[row] * (1 - PROOF_TOLERANCE) : 0;
    const most = loads ? loads[row] * (1 + PROOF_TOLERANCE) : capacityAt(model, cell);
    own[row] = 0;
    if (free.lower[row] <= least && most < free.upper[row]) return;
    const reduced = reduce(costWeight * cost, index, cell);
    if (reduced >= 0 && most === 0 && free.lower[row] <= 0) return;
    const [[lowest], [, highest]] = [pricesHolding(bounds, row, most), pricesHolding(bounds, row, least)];
    own[row] = admissible(bounds, row, Math.min(highest, Math.max(lowest, reduced)));
  });
}

/** Once a soft sum over all axes is known to matter, each step of a cell's penalty becomes a cell with a capacity. */
export function splitSoftCells(model: Model): Reduced | undefined {
  const { rows, sums = [], sense } = model;
  const { shape } = rows;
  const k = sums.findIndex(
    (own) =>
      own.penalties &&
      (own.isNeeded || isSigned(model)) &&
      own.lower.length > rows.lower.length &&
      isByCell(own, shape) &&
      own.lower.every((least) => least === 0),
  );
  if (k < 0 || 4 * (shape.length + 1) * numberedCells(model) > MOST_STORED_CELLS) return undefined;
  const [sum, fewer] = [
    sums[k],
    withoutSums(
      model,
      sums.map((_, own) => own === k),
    ),
  ];
  const piecesAt = piecesByCell(model, sum);
  const split = inPieces(fewer.model, piecesAt);
  if (!split) return undefined;
  const index = (piece: number[]): number[] => piece.slice(0, -1);
  const join = (plan: Plan): Plan =>
    planOf(
      shape,
      entries(plan).map((piece) => ({ index: index(piece.index), mass: piece.mass })),
    );
  const fill = (whole: number[], mass: number): { index: number[]; mass: number }[] => {
    const cell = numberIn(model, whole);
    return (cell < 0 ? [] : piecesAt(whole, cell))
      .map(({ from, to }, piece) => ({ index: [...whole, piece], mass: Math.min(mass, to) - from }))
      .filter((piece) => piece.mass > 0);
  };
  return {
    name: "steps as cells",
    model: split,
    index,
    plan: join,
    offset: totalOf(penaltyTerms(sum, sum.lower, 0)),
    priceOf: (plan) =>
      sumOf(plan.masses.map((mass, cell) => mass * sense * costAt(model, numberIn(model, indexAt(plan, cell))))) +
      totalOf(penaltiesPaid(model, plan)),
    origins: fewer.origins.toSpliced(shape.length, 0, { family: shape.length, rows: [] }),
    complete: (prices, { costWeight, optimum }) => priceSteps(model, k, prices, costWeight, optimum && join(optimum)),
    start: ({ plan, potentials }) => ({
      plan: planOf(
        split.rows.shape,
        entries(plan).flatMap((cell) => fill(cell.index, cell.mass)),
      ),
      potentials,
    }),
  };
}
