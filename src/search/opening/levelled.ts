import type { Job, Solver } from "../../core/job/job.js";
import { solveReduced } from "../../core/job/reduced.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { forEachCell, type Model, numberedCells } from "../../core/model/model.js";
import { siteEntries } from "../../core/model/opening.js";
import { numberIn } from "../../core/model/order.js";
import { arrayReader } from "../../core/model/tensor.js";
import { LEAST_OFFSET } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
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

/**
 * The model whose cells cost less by the offsets of their rows, and its cells that are so dear that this is rounded.
 * Returns nothing if offsets would drown a cost.
 */
function withoutOffsets(model: Model, offsets: Float64Array): { model: Model; rounded: Set<number> } | undefined {
  const { rows, cost, sense } = model;
  const values = new Float64Array(numberedCells(model)).fill(sense * Infinity);
  const [exact, rounded] = [new ExactSum(), new Set<number>()];
  let isDrowned = false;
  forEachCell(model, (index, cell, given) => {
    exact.clear().add(sense * given);
    for (let axis = 0; axis < index.length; axis++) exact.add(-offsets[rows.offsets[axis] + index[axis]]);
    const { value } = exact.add(rows.hasTotalRow ? -offsets[offsets.length - 1] : 0);
    const lost = Math.abs(exact.add(-value).value);
    values[cell] = sense * value;
    if (lost > 0) rounded.add(cell);
    isDrowned ||= lost > Number.EPSILON * Math.abs(given);
  });
  const own: Model["cost"] =
    cost.form === "listed" ? { ...cost, values } : { form: "dense", reader: arrayReader(values), isComputed: false };
  return isDrowned ? undefined : { model: { ...model, cost: own }, rounded };
}

/**
 * Searches on the costs less their offsets, which would drown the fees, and then prices the best choice at the true costs.
 * Returns nothing if the rounding of those costs may have made the choice.
 */
export function searchLevelled(job: Job, offsets: Float64Array, search: Solver, solve: Solver): Outcome | undefined {
  const { model, monitor } = job;
  const [{ bound }, levelled] = [monitor, withoutOffsets(model, offsets)];
  if (!levelled) return undefined;
  const offset = offsets.reduce((sum, own, row) => sum.addProduct(own, model.rows.lower[row]), new ExactSum()).value;
  const found = solveReduced(job, { name: "offsets", model: levelled.model, offset, start: () => undefined }, search);
  const used = found.status === "optimal" ? entries(found.plan as Plan) : [];
  if (!used.some(({ index }) => levelled.rounded.has(numberIn(model, index)))) return provenOnChoice(job, found, solve);
  monitor.startOver(1);
  monitor.offerBound(bound);
  return undefined;
}
