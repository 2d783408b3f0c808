import type { Job } from "../../core/job/job.js";
import { type Move, movedPlan, type Reduced } from "../../core/job/reduced.js";
import type { Bounds } from "../../core/model/bounds.js";
import { pickedBounds, scaledBounds, withFreeRow } from "../../core/model/bounds.js";
import type { DenseCost } from "../../core/model/cost.js";
import { InputError } from "../../core/model/errors.js";
import type { Family, Weights } from "../../core/model/family.js";
import { addendsOf } from "../../core/model/family.js";
import { countsAll, type LiftedAxis, liftedIndex, lowerIndex } from "../../core/model/lifted.js";
import { type ListedCells, placesOn } from "../../core/model/listed.js";
import type { Rows } from "../../core/model/marginals.js";
import { boundsOfTotal, isFree, rowsOf } from "../../core/model/marginals.js";
import { costAt, forEachCell, indexWalker, isSigned, type Model, numberedCells } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import { fixedRandom } from "../../core/model/random.js";
import { byFamily, familiesOf, placeOfSum, reducerOf, rowsOfList } from "../../core/model/rows.js";
import { cellCount, MOST_STORED_CELLS, refuseAbove } from "../../core/model/sizes.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import { pickedCells } from "./select.js";
import { asList } from "./storage.js";

const SAMPLED_A_ROW = 24;

/** An axis without bounds is left out when a sum's row tells its index anyway. Weighted sums come last. */
function chooseFamilies({ rows, sums = [] }: Model, all: Family[], keepsAxes: boolean): Family[] {
  const isTold = (axis: number): boolean =>
    sums.flatMap(addendsOf).some((sum) => countsAll(sum) && sum.axes.includes(axis));
  const [plain, weighted] = [false, true].map((is) => sums.filter(({ weights, less }) => !!(weights || less) === is));
  const kept = all.filter((_, k) => k < rows.shape.length && (keepsAxes || !(isTold(k) && isFree(rows, k))));
  // Smoothing needs one axis that counts mass.
  const isEnough = kept.length + plain.length > 0 || weighted.some((sum) => sum.isSigned);
  return [...(isEnough ? kept : [all[0]]), ...plain, ...weighted];
}

/** The simplex takes the entries of a column to be near 1. A sample tells the usual weight of a row, if it meets one. */
function scalesOf(model: Model, { lower, rowOf, weightOf, weights }: Family): Float64Array | undefined {
  if (!weights || !weightOf) return undefined;
  const scaleOf = (order: number): number => 2 ** -Math.max(-1000, Math.round(order) || 0);
  if (weights.heaviest === 0) return lower.map(() => 1);
  const { heaviest, finest } = weights;
  if (heaviest <= 32 * finest)
    return new Float64Array(lower.length).fill(scaleOf((Math.log2(heaviest) + Math.log2(finest)) / 2));
  const [orders, counts] = [new Float64Array(lower.length), new Int32Array(lower.length)];
  const count = (index: number[], cell: number): void => {
    const row = rowOf(index);
    const weight = row >= 0 && counts[row] < 4 * SAMPLED_A_ROW ? Math.abs(weightOf(index, cell)) : 0;
    if (weight === 0) return;
    orders[row] += Math.log2(weight);
    counts[row]++;
  };
  const [cells, random] = [numberedCells(model), fixedRandom()];
  for (let left = 10 * SAMPLED_A_ROW * lower.length < cells ? SAMPLED_A_ROW * lower.length : 0; left > 0; left--) {
    const cell = Math.floor(random() * cells);
    if (Number.isFinite(costAt(model, cell))) count(indexWalker(model, cell)(), cell);
  }
  if (counts.includes(0)) forEachCell(model, count);
  return orders.map((sum, row) => scaleOf(sum / counts[row]));
}

/** One axis, or two for a balance. Its rows go by the heavier side. */
function axesOf(model: Model, sum: Family): LiftedAxis[] {
  const { less, lower } = sum;
  if (!less) return [{ sum, scales: scalesOf(model, sum) }];
  const [added, taken] = [sum, less].map((own) => scalesOf(model, own));
  const scales = lower.map((_, row) => Math.min(added?.[row] ?? 1, taken?.[row] ?? 1));
  return [
    { sum, scales },
    { sum: less, scales, isLess: true },
  ];
}

/** Where one sum is signed, all rows count as that, and a minimum that only said "not negative" is none. */
function liftedRows(model: Model, axes: LiftedAxis[]): Rows {
  const boundsOf = ({ sum, scales }: LiftedAxis): Bounds => {
    const bounds = scales ? scaledBounds(sum, scales) : sum;
    return addendsOf(sum).every(countsAll) ? bounds : withFreeRow(bounds);
  };
  const signed = (bounds: Bounds): Bounds =>
    isSigned(model) && !bounds.isSigned
      ? {
          ...bounds,
          lower: bounds.lower.map((least, row) => (least > 0 || bounds.upper[row] === 0 ? least : -Infinity)),
        }
      : bounds;
  const byAxis = axes.map((axis, k) =>
    axis.sum.less ? pickedBounds(axis.sum, []) : signed(boundsOf(axis.isLess ? axes[k - 1] : axis)),
  );
  const total = boundsOfTotal(model.rows);
  const rows = rowsOf(byAxis, total && signed(total), axes.filter(({ scales }) => scales).length);
  // Sweeps find cells for the rows of the other axes, so one must be left.
  const looseAxes = [...axes.keys()].filter((k) => axes[k].sum.isLoose).slice(0, axes.length - 1);
  const shape = rows.shape.map((length, k) => (axes[k].sum.less ? rows.shape[k + 1] : length));
  return { ...rows, shape, looseAxes, exact: false };
}

function weightsOfList({ rows }: Model, list: ListedCells, { axes, reader }: Weights): Float64Array {
  if (axes) return pickedCells(reader, placesOn(axes, rows.shape, list));
  const weights = new Float64Array(list.values.length);
  reader.read(0, weights.length, weights, 0);
  return weights;
}

function liftList({ model, monitor }: Job, list: ListedCells, axes: LiftedAxis[]): ListedCells {
  const { values } = list;
  const width = axes.length;
  const most = Math.floor((2 * MOST_STORED_CELLS) / width);
  refuseAbove(most, values.length, "a list with these sums", "cells", "list fewer cells, or pass a tensor");
  const indices = new Int32Array(values.length * width);
  const weights = axes.some(({ scales }) => scales) ? new Float64Array(indices.length).fill(1) : undefined;
  for (const [axis, { sum, scales, isLess }] of axes.entries()) {
    const rows = rowsOfList(model, list, sum);
    const own = sum.weights && weightsOfList(model, list, sum.weights);
    const [none, sign] = [sum.lower.length, isLess ? -1 : 1];
    for (let cell = 0, at = axis; cell < rows.length; cell++, at += width)
      indices[at] = rows[cell] < 0 || (own && own[cell] === 0) ? none : rows[cell];
    for (let cell = 0, at = axis; weights && scales && cell < rows.length; cell++, at += width)
      weights[at] = indices[at] === none ? sign : sign * (own ? own[cell] : 1) * scales[indices[at]];
    monitor.clock.check();
  }
  return { form: "listed", indices, values, weights };
}

/** A weighted row that may carry nothing gets a price under which none of its cells pays, however little they weigh. */
function priceClosedWeights(model: Model, prices: Float64Array, costWeight: number): void {
  const sums = (model.sums ?? []).flatMap((sum, k) =>
    sum.weights && !sum.isSigned && sum.upper.includes(0) ? { ...sum, k } : [],
  );
  if (sums.length === 0) return;
  const [own, reduce] = [byFamily(model, prices), reducerOf(model, prices)];
  forEachCell(model, (index, cell, cost) => {
    const closed = sums.findLast(({ upper, rowOf, weightOf }) => upper[rowOf(index)] === 0 && weightOf?.(index, cell));
    const reduced = closed ? reduce(costWeight * cost, index, cell) : 0;
    if (!closed || !(reduced < 0)) return;
    const [ofSum, row] = [own[placeOfSum(model, closed.k)], closed.rowOf(index)];
    const step = reduced / (closed.weightOf?.(index, cell) ?? 1);
    ofSum[row] += step - 4 * ROUNDING * (Math.abs(ofSum[row]) - step);
  });
}

/** A sweep of a tensor looks up a listed sum's rows in a table of all its combinations, which must fit in memory. */
function isTooWide({ axes, combinations }: Family, shape: number[]): boolean {
  return !!combinations && cellCount(axes.map((axis) => shape[axis])) > 4 * MOST_STORED_CELLS;
}

function listed(job: Job): Model {
  const { model } = job;
  const list = model.cost.form === "dense" ? asList(job, model.cost, MOST_STORED_CELLS) : model;
  if (list) return list;
  throw new InputError(
    "too-large",
    `these sums need a list of the allowed cells, which are more than ${MOST_STORED_CELLS}; forbid those that cannot matter.`,
  );
}

export interface Lifting extends Reduced {
  axes: LiftedAxis[];
  /** The model whose sums and cell numbers those refer to. */
  unlifted: Model;
}

/**
 * Each sum becomes one more axis, whose indices are its rows, so that the methods know only marginals. If it `keepsAxes`,
 * the rows of all marginals keep their numbers.
 */
export function liftSums(job: Job, { needsList = false, keepsAxes = false } = {}): Lifting | undefined {
  if (!job.model.sums?.length) return undefined;
  const model =
    needsList || job.model.sums.some((sum) => sum.isSigned || isTooWide(sum, job.model.rows.shape))
      ? listed(job)
      : job.model;
  const { rows, cost } = model;
  const { shape } = rows;
  const families = familiesOf(model);
  const axes = chooseFamilies(model, families, keepsAxes).flatMap((sum) => axesOf(model, sum));
  const inner = liftedRows(model, axes);
  const lifted: Model = {
    ...model,
    rows: inner,
    sums: undefined,
    cost:
      cost.form === "listed"
        ? liftList({ ...job, model }, cost, axes)
        : {
            form: "lifted",
            reader: (cost as DenseCost).reader,
            isComputed: (cost as DenseCost).isComputed,
            shape,
            axes,
          },
  };
  const origins = axes.map(({ sum, scales, isLess }, k) => ({
    family: families.indexOf(isLess ? axes[k - 1].sum : sum),
    units: scales?.map((own) => 1 / own),
  }));
  const liftCell: Move = (index, moved) => {
    const cell = numberIn(model, index);
    for (let k = 0; k < axes.length && cell >= 0; k++) moved[k] = liftedIndex(axes[k], index, cell);
    return cell < 0 ? undefined : moved;
  };
  return {
    name: "sums as axes",
    model: lifted,
    axes,
    unlifted: model,
    index: (index, moved) => lowerIndex(axes, shape, index, moved),
    origins: [...origins, { family: shape.length }],
    complete: (prices, { costWeight }) => priceClosedWeights(model, prices, costWeight),
    start: ({ plan, potentials }) => ({ plan: movedPlan(plan, inner.shape, liftCell), potentials }),
  };
}
