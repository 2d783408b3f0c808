import type { Job, Solver } from "../../core/job/job.js";
import { pieceOf, solveApart } from "../../core/job/parts.js";
import { solveReduced } from "../../core/job/reduced.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { forEachCell, type Model, numberedCells } from "../../core/model/model.js";
import { type CheckedOpening, costOfOpening, heldRows, openedBy } from "../../core/model/opening.js";
import { arrayReader } from "../../core/model/tensor.js";
import { LEAST_OFFSET } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";

/** By row: the large part of its potential, if every plan pays just that much for it. */
export function offsetsOf({ rows, opening }: Model, potentials: Float64Array): Float64Array | undefined {
  const { axis } = opening as CheckedOpening;
  const offsets = rows.lower.map((least, row) => {
    const isFixed =
      least === rows.upper[row] && least > 0 && !(row >= rows.offsets[axis] && row < rows.offsets[axis + 1]);
    return isFixed && Math.abs(potentials[row]) > LEAST_OFFSET ? Math.round(potentials[row]) : 0;
  });
  return offsets.some((offset) => offset !== 0) ? offsets : undefined;
}

/** The model whose cells cost less by the offsets of their rows. */
export function withoutOffsets(model: Model, offsets: Float64Array): Model {
  const { rows, cost, sense } = model;
  const values = new Float64Array(numberedCells(model)).fill(sense * Infinity);
  const exact = new ExactSum();
  forEachCell(model, (index, cell, given) => {
    exact.clear().add(sense * given);
    for (let axis = 0; axis < index.length; axis++) exact.add(-offsets[rows.offsets[axis] + index[axis]]);
    values[cell] = sense * exact.add(rows.hasTotalRow ? -offsets[offsets.length - 1] : 0).value;
  });
  return {
    ...model,
    cost:
      cost.form === "listed" ? { ...cost, values } : { form: "dense", reader: arrayReader(values), isComputed: false },
  };
}

/** Searches on the costs less their offsets, which would drown the fees, and then prices the best choice at the true costs. */
export function searchLevelled(job: Job, offsets: Float64Array, search: Solver, solve: Solver): Outcome {
  const { model } = job;
  const opening = model.opening as CheckedOpening;
  const offset = offsets.reduce((sum, own, row) => sum.addProduct(own, model.rows.lower[row]), new ExactSum()).value;
  const reduced = { name: "offsets", model: withoutOffsets(model, offsets), offset, start: () => undefined };
  const found = {
    ...solveReduced(job, reduced, search),
    potentials: undefined,
    remainders: undefined,
  };
  if (found.status !== "optimal" || !found.plan) return found;
  const rows = heldRows(model.rows, opening, openedBy(opening, found.plan));
  const exact = { ...job.settings, gap: 0, within: 0 };
  const held = solveApart(pieceOf(job, { ...model, rows, opening: undefined }, exact), solve);
  if (held.status !== "optimal" || !held.plan) return { ...found, status: "limit", limit: held.limit ?? "precision" };
  const value = (held.value as number) + costOfOpening(opening, openedBy(opening, held.plan));
  return { ...held, value, bound: value };
}
