import type { Job } from "../../core/job/job.js";
import type { Reduced } from "../../core/job/reduced.js";
import { joined, picked } from "../../core/model/bounds.js";
import type { DenseCost } from "../../core/model/cost.js";
import type { Family } from "../../core/model/family.js";
import { familyOn, hasWeights } from "../../core/model/family.js";
import { firstDuplicate, type ListedCells } from "../../core/model/listed.js";
import { costAt, hasPoints, type Model } from "../../core/model/model.js";
import { fixedRandom } from "../../core/model/random.js";
import { rowCount } from "../../core/model/rows.js";
import { cellCount, MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { arrayReader, type TensorReader } from "../../core/model/tensor.js";
import { FEW_ALLOWED } from "../../relaxation/cells/working-set.js";
import { forEachWindow, WINDOW_CELLS } from "../../relaxation/pricing/store.js";
import { pickedCells } from "./select.js";

/** With more than this share of its cells allowed, a tensor is the faster form, and with less than the second a list. */
const FULL = 0.5;
const SPARSE = 0.03;
/**
 * Up to this share, a list pays in a search, where it may fall into parts and regions; for a function, whose
 * forbidden cells are dear to sweep; and where the working set would take it whole.
 */
const FAIRLY_SPARSE = 0.2;
/** Capacities spread a plan over about so many times the cells. */
const CAPPED_SPREAD = 3;
/** Below this many cells it makes no difference. */
const LEAST_CELLS = 2000;
const SAMPLED = 200;

/** The model with another cost, and with `renumber` applied to all that goes by cell number. */
export function withStorage(
  model: Model,
  cost: Model["cost"],
  renumber: (reader: TensorReader) => Float64Array,
): Model {
  const { capacity, sums, rows } = model;
  const renumbered = (sum: Family): Family =>
    sum.weights && !sum.weights.axes
      ? { ...sum, weights: { ...sum.weights, reader: arrayReader(renumber(sum.weights.reader)) } }
      : sum;
  return {
    ...model,
    cost,
    capacity: typeof capacity === "number" ? capacity : arrayReader(renumber(capacity)),
    sums: sums?.map((sum) =>
      hasWeights(sum) ? familyOn(rows.shape, { ...renumbered(sum), less: sum.less && renumbered(sum.less) }) : sum,
    ),
  };
}

function asTensor(model: Model, list: ListedCells): Model {
  const { shape } = model.rows;
  const { indices, values } = list;
  const costs = new Float64Array(cellCount(shape)).fill(Number.NaN);
  const numbers = new Int32Array(values.length);
  for (let cell = 0, at = 0; cell < values.length; cell++) {
    let number = 0;
    for (let axis = 0; axis < shape.length; axis++) number = number * shape[axis] + indices[at++];
    if (!Number.isNaN(costs[number])) throw firstDuplicate(list, shape.length);
    numbers[cell] = number;
    costs[number] = values[cell];
  }
  const forbidding = model.maximize ? -Infinity : Infinity;
  for (let k = 0; k < costs.length; k++) if (Number.isNaN(costs[k])) costs[k] = forbidding;
  return withStorage(model, { form: "dense", reader: arrayReader(costs), isComputed: false }, (reader) => {
    // Any figure will do for a forbidden cell, and one of the others changes nothing that is known of them.
    const spread = new Float64Array(costs.length).fill(Number(reader.at(0)));
    for (let cell = 0; cell < numbers.length; cell++) spread[numbers[cell]] = Number(reader.at(cell));
    return spread;
  });
}

/** The allowed cells of a tensor, up to a ceiling on sense·cost, as a list; or nothing when they are more than `most`. */
export function asList(job: Job, { reader }: DenseCost, most: number, ceiling = Number.MAX_VALUE): Model | undefined {
  const { model, workspace } = job;
  const { kernels } = workspace;
  const { shape } = model.rows;
  const mark = kernels.arenaMark();
  const cells = kernels.reserveIntegers(WINDOW_CELLS);
  const pieces: { cells: Int32Array; costs: Float64Array }[] = [];
  let allowed = 0;
  forEachWindow(job, reader, (window, start, length) => {
    const count = kernels.keepAllowed(window, length, model.maximize ? -1 : 1, ceiling, start, cells);
    pieces.push({ cells: workspace.copyIntegers(cells, count), costs: workspace.copyFloats(window, count) });
    allowed += count;
    return allowed <= most;
  });
  kernels.arenaRelease(mark);
  if (allowed > most) return undefined;
  const numbers = new Int32Array(allowed);
  for (let k = 0, at = 0; k < pieces.length; at += pieces[k++].cells.length) numbers.set(pieces[k].cells, at);
  const indices = new Int32Array(numbers.length * shape.length);
  for (let cell = 0; cell < numbers.length; cell++) {
    for (let axis = shape.length - 1, rest = numbers[cell] | 0; axis >= 0; axis--) {
      const quotient = (rest / shape[axis]) | 0;
      indices[cell * shape.length + axis] = rest - quotient * shape[axis];
      rest = quotient;
    }
  }
  const cost: ListedCells = { form: "listed", indices, values: joined(pieces.map(({ costs }) => costs)) };
  return withStorage(model, cost, (own) => pickedCells(own, numbers));
}

/** The model with only those cells of its list whose cost `isKept`. */
export function withListedCells(
  model: Model,
  { indices, values }: ListedCells,
  isKept: (cost: number) => boolean,
): Model {
  const axes = model.rows.shape.length;
  const places: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (isKept(values[cell])) places.push(cell);
  const kept = new Int32Array(places.length * axes);
  for (let k = 0; k < places.length; k++)
    for (let axis = 0; axis < axes; axis++) kept[k * axes + axis] = indices[places[k] * axes + axis];
  const cost: ListedCells = { form: "listed", indices: kept, values: picked(values, places) };
  return withStorage(model, cost, (own) => pickedCells(own, places));
}

/** A list that is nearly full becomes a tensor, and a tensor or a function that is nearly empty a list. */
export function chooseStorage(job: Job): Reduced | undefined {
  const { model } = job;
  const { cost, rows } = model;
  const cells = cellCount(rows.shape);
  if (cells < LEAST_CELLS || hasPoints(model)) return undefined;
  if (cost.form === "listed") {
    const isFull = cells <= MOST_STORED_CELLS && cost.values.length > FULL * cells;
    return isFull && countAllowed(cost.values) > FULL * cells
      ? { name: "list as tensor", model: asTensor(model, cost) }
      : undefined;
  }
  const allRows = model.sums?.length ? rowCount(model) : rows.lower.length;
  const few = FEW_ALLOWED * allRows * (model.capacity === Infinity ? 1 : CAPPED_SPREAD);
  const gainsMore = model.integer || (cost as DenseCost).isComputed;
  const sparse = Math.min(FAIRLY_SPARSE, Math.max(SPARSE, gainsMore ? 1 : few / cells));
  const random = fixedRandom();
  let allowed = 0;
  for (let k = 0; k < SAMPLED && allowed <= sparse * SAMPLED; k++)
    allowed += Number(Math.abs(costAt(model, Math.floor(random() * cells))) !== Infinity);
  const most = Math.min(2 * sparse * cells, MOST_STORED_CELLS / (2 * rows.shape.length));
  if (allowed > sparse * SAMPLED || allowed * cells > most * SAMPLED) return undefined;
  const listed = asList(job, cost as DenseCost, most);
  return listed && { name: "tensor as list", model: listed };
}

function countAllowed(values: Float64Array): number {
  let count = 0;
  for (let k = 0; k < values.length; k++) if (Math.abs(values[k]) < Infinity) count++;
  return count;
}
