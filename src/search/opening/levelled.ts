import type { Job, Solver } from "../../core/job/job.js";
import { solveReduced } from "../../core/job/reduced.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { forEachCell, type Model, numberedCells } from "../../core/model/model.js";
import { siteEntries } from "../../core/model/opening.js";
import { arrayReader } from "../../core/model/tensor.js";
import { LEAST_OFFSET } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { provenOnChoice } from "./choices.js";

/** By row: the large part of its potential, if every plan pays just that much for it. */
export function offsetsOf({ rows, opening }: Model, potentials: Float64Array): Float64Array | undefined {
  const isOfSite = (row: number): boolean =>
    siteEntries(opening).some(({ axes: [axis] }) => row >= rows.offsets[axis] && row < rows.offsets[axis + 1]);
  const offsets = rows.lower.map((least, row) => {
    const isFixed = least === rows.upper[row] && least > 0 && !isOfSite(row);
    return isFixed && Math.abs(potentials[row]) > LEAST_OFFSET ? Math.round(potentials[row]) : 0;
  });
  return offsets.some((offset) => offset !== 0) ? offsets : undefined;
}

/** The model whose cells cost less by the offsets of their rows. */
function withoutOffsets(model: Model, offsets: Float64Array): Model {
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
  const offset = offsets.reduce((sum, own, row) => sum.addProduct(own, model.rows.lower[row]), new ExactSum()).value;
  const reduced = { name: "offsets", model: withoutOffsets(model, offsets), offset, start: () => undefined };
  return provenOnChoice(job, solveReduced(job, reduced, search), solve);
}
