import { draftDepth, type Job } from "../../core/job/job.js";
import { partOf } from "../../core/job/parts.js";
import { movedPlan, type Reduced, renumbering, sameFamilies } from "../../core/job/reduced.js";
import { picked } from "../../core/model/bounds.js";
import type { ListedCells } from "../../core/model/listed.js";
import { isLocated, type Model } from "../../core/model/model.js";
import { orderOfList } from "../../core/model/order.js";
import { penaltyAt } from "../../core/model/penalties.js";
import { withoutCosts } from "../../core/model/soft.js";
import { arrayReader } from "../../core/model/tensor.js";
import { priceClosedRows } from "../../relaxation/cells/closed-rows.js";
import { openSet } from "../../relaxation/cells/working-set.js";
import { hubOf } from "../../relaxation/smoothing/places.js";
import { allIndices, pickedCells, selectedReader, selectedRows } from "./select.js";

/** The list without the cells that cross a dropped index. `places` has each index's new number, or −1. */
function selectedList({ capacity }: Model, cost: ListedCells, places: Int32Array[]): Pick<Model, "cost" | "capacity"> {
  const axes = places.length;
  const [indices, cells] = [new Int32Array(cost.indices.length), new Int32Array(cost.values.length)];
  let count = 0;
  for (let cell = 0; cell < cells.length; cell++) {
    let least = 0;
    for (let axis = 0; axis < axes; axis++) {
      indices[count * axes + axis] = places[axis][cost.indices[cell * axes + axis]];
      least = Math.min(least, indices[count * axes + axis]);
    }
    if (least === 0) cells[count++] = cell;
  }
  const kept = cells.subarray(0, count);
  return {
    cost: { form: "listed", indices: indices.subarray(0, count * axes), values: picked(cost.values, kept) },
    capacity: typeof capacity === "number" ? capacity : arrayReader(pickedCells(capacity, kept)),
  };
}

/** Two clouds have a route of their own. */
function isBarycenter(model: Model): boolean {
  return (isLocated(model) && model.rows.shape.length > 2) || hubOf(model) >= 0;
}

function selectedCost(model: Model, kept: Int32Array[], places: Int32Array[]): Partial<Model> {
  const { rows, cost, capacity } = model;
  if (cost.form === "listed") return selectedList(model, cost, places);
  if (cost.form === "points") {
    const { dimension } = cost;
    const coordinates = cost.coordinates.map((cloud, axis) =>
      new Float64Array(kept[axis].length * dimension).map(
        (_, k) => cloud[kept[axis][Math.floor(k / dimension)] * dimension + (k % dimension)],
      ),
    );
    return { cost: { ...cost, coordinates } };
  }
  if (cost.form === "pairs") {
    const matrices = cost.matrices.map(({ first, second, values }) => {
      const own = new Float64Array(kept[first].length * kept[second].length);
      selectedReader(arrayReader(values), [rows.shape[first], rows.shape[second]], [kept[first], kept[second]]).read(
        0,
        own.length,
        own,
        0,
      );
      return { first, second, values: own };
    });
    return { cost: { ...cost, matrices } };
  }
  if (cost.form !== "dense") return {};
  return {
    cost: { ...cost, reader: selectedReader(cost.reader, rows.shape, kept) },
    capacity: typeof capacity === "number" ? capacity : selectedReader(capacity, rows.shape, kept),
  };
}

function priceEmptyRows(job: Job, potentials: Float64Array, costWeight: number): void {
  const { workspace, model } = job;
  const mark = workspace.kernels.arenaMark();
  try {
    // A ray only asks which cells are allowed, and so minds no cost however large.
    const set = openSet(partOf(job, costWeight === 0 ? withoutCosts(model) : model));
    set.potentials().set(potentials);
    priceClosedRows(set, set.potential, Math.abs(costWeight));
    potentials.set(set.potentials());
  } finally {
    workspace.kernels.arenaRelease(mark);
  }
}

/** Leaves out the indices that may carry nothing. They get their prices afterwards, from sweeps of the whole cost. */
export function dropEmptyIndices(job: Job): Reduced | undefined {
  const { model } = job;
  const { rows, cost } = model;
  const { shape, offsets } = rows;
  // A function would be asked twice for every cell.
  const isStored = cost.form === "listed" || (cost.form === "dense" && !cost.isComputed) || isBarycenter(model);
  if (
    !isStored ||
    rows.weightedAxes > 0 ||
    model.sums?.length ||
    !rows.upper.subarray(0, offsets[shape.length]).includes(0)
  )
    return undefined;
  const kept = shape.map((length, axis) => allIndices(length).filter((i) => rows.upper[offsets[axis] + i] > 0));
  if (kept.some(({ length }) => length === 0)) return undefined;
  const places = shape.map((length) => new Int32Array(length).fill(-1));
  for (const [axis, own] of kept.entries()) for (let k = 0; k < own.length; k++) places[axis][own[k]] = k;
  const inner = selectedRows(rows, kept);
  // A repeated cell might be among those left out.
  if (cost.form === "listed" && !draftDepth(job)) orderOfList(cost, shape);
  return {
    name: "empty indices",
    model: { ...model, ...selectedCost(model, kept, places), rows: inner },
    offset: rows.penalties?.reduce((sum, steps, row) => (rows.upper[row] > 0 ? sum : sum + penaltyAt(steps, 0)), 0),
    index: renumbering(kept),
    origins: sameFamilies(model).map(({ family }) => ({ family, rows: kept[family] })),
    complete: draftDepth(job) ? undefined : (prices, { costWeight }) => priceEmptyRows(job, prices, costWeight),
    start: ({ plan, potentials }) => ({ plan: movedPlan(plan, inner.shape, renumbering(places)), potentials }),
  };
}
