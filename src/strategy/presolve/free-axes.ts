import type { Job } from "../../core/job/job.js";
import { type Reduced, sameFamilies } from "../../core/job/reduced.js";
import { freeRow, picked } from "../../core/model/bounds.js";
import type { DenseCost } from "../../core/model/cost.js";
import { familyOn } from "../../core/model/family.js";
import type { ListedCells } from "../../core/model/listed.js";
import { boundsOfAxis, boundsOfTotal, isFree, rowsOf } from "../../core/model/marginals.js";
import { costAt, hasPoints, type Model } from "../../core/model/model.js";
import { compareTuples, numberIn, orderOfList, sortedOrder } from "../../core/model/order.js";
import { cellCount, MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { arrayReader, cellOfIndex } from "../../core/model/tensor.js";
import { entries, planOf } from "../../core/solution/plan.js";
import { forEachWindow } from "../../relaxation/pricing/store.js";

/** The best cost along an axis, and which index has it for a cell of the folded model. */
interface Fold {
  cost: DenseCost | ListedCells;
  choose(folded: Model, index: number[]): number;
}

function foldTensor(job: Job, { reader }: DenseCost, axis: number): Fold {
  const { model, workspace } = job;
  const { kernels } = workspace;
  const { shape } = model.rows;
  const sign = model.maximize ? -1 : 1;
  const [cells, length, inner] = [cellCount(shape), shape[axis], cellCount(shape.slice(axis + 1))];
  const mark = kernels.arenaMark();
  const least = kernels.reserveFloats(cells / length);
  workspace.floats(least, cells / length).fill(Infinity);
  forEachWindow(job, reader, (window, start, count) =>
    kernels.foldLeast(least, window, sign, start, count, length, inner),
  );
  const values = workspace.copyFloats(least, cells / length);
  kernels.arenaRelease(mark);
  for (let k = 0; sign < 0 && k < values.length; k++) values[k] = -values[k];
  return {
    cost: { form: "dense", reader: arrayReader(values), isComputed: false },
    choose(folded, index) {
      const [first, best] = [cellOfIndex(index, shape), values[numberIn(folded, index)]];
      // A computed cost may be rounded differently alone and in a run.
      let [chosen, least] = [0, Infinity];
      for (let i = 0; i < length && least > sign * best; i++) {
        const own = sign * costAt(model, first + i * inner);
        if (own < least) [chosen, least] = [i, own];
      }
      return chosen;
    },
  };
}

function foldList({ rows: { shape }, maximize }: Model, cost: ListedCells, axis: number): Fold {
  const axes = shape.length;
  const sign = maximize ? -1 : 1;
  // Folding would hide a repeated cell.
  orderOfList(cost, shape);
  const flat = cost.indices.slice();
  for (let at = axis; at < flat.length; at += axes) flat[at] = 0;
  const best: number[] = [];
  for (const cell of sortedOrder(shape.with(axis, 1), flat)) {
    const rival = best[best.length - 1];
    if (rival === undefined || compareTuples(flat, rival * axes, flat, cell * axes, axes) !== 0) best.push(cell);
    else if (sign * cost.values[cell] < sign * cost.values[rival]) best[best.length - 1] = cell;
  }
  const indices = new Int32Array(best.length * axes).map(
    (_, at) => flat[best[Math.floor(at / axes)] * axes + (at % axes)],
  );
  return {
    cost: { form: "listed", indices, values: picked(cost.values, best) },
    choose: (folded, index) => cost.indices[best[numberIn(folded, index)] * axes + axis],
  };
}

/** Along an axis that no bound and no weight looks at, only the best cell can be in use. */
export function foldFreeAxis(job: Job): Reduced | undefined {
  const { model } = job;
  const { rows, cost, sums = [] } = model;
  const { shape } = rows;
  if (model.capacity !== Infinity || hasPoints(model)) return undefined;
  const axis = shape.findIndex(
    (length, own) =>
      length > 1 &&
      isFree(rows, own) &&
      sums.every(({ axes, weights }) => !axes.includes(own) && (!weights || weights.axes?.includes(own) === false)) &&
      (cost.form === "listed" || cellCount(shape) / length <= MOST_STORED_CELLS),
  );
  if (axis < 0) return undefined;
  const fold = cost.form === "listed" ? foldList(model, cost, axis) : foldTensor(job, cost as DenseCost, axis);
  const inner = rowsOf(
    shape.map((_, own) => (own === axis ? freeRow() : boundsOfAxis(rows, own))),
    boundsOfTotal(rows),
  );
  const folded = { ...model, rows: inner, cost: fold.cost, sums: sums.map((sum) => familyOn(inner.shape, sum)) };
  return {
    name: "axes without bounds",
    model: folded,
    index: (index) => index.with(axis, fold.choose(folded, index)),
    origins: sameFamilies(model).with(axis, { family: axis, rows: [] }),
    start({ plan, potentials }) {
      const cells = entries(plan).map(({ index, mass }) => ({ index: index.with(axis, 0), mass }));
      return { plan: planOf(inner.shape, cells), potentials };
    },
  };
}
