import type { Job } from "../../core/job/job.js";
import { underCeiling } from "../../core/model/bottleneck.js";
import type { DenseCost } from "../../core/model/cost.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { forEachCell, type Model, numberedCells, relaxationOf } from "../../core/model/model.js";
import { loosestRows } from "../../core/model/opening.js";
import { reducerOf, rowCount } from "../../core/model/rows.js";
import { MOST_STORED_CELLS } from "../../core/model/sizes.js";
import { PROOF_TOLERANCE, TIED } from "../../core/model/tolerances.js";
import { isLopsided } from "../../methods/lopsided/lopsided.js";
import { isMatching } from "../../methods/matching/duties.js";
import { leastDearestMatch } from "../../methods/matching/unit-masses.js";
import { asList, withListedCells } from "../presolve/storage.js";

/** With up to this share of its cells left, a tensor becomes a list. */
const FEW = 0.25;
/** The middle of so many costs is near enough to that of all. */
const MOST_SAMPLED = 1024;

/** The model without the cells above a ceiling. */
export function narrowed(job: Job, ceiling: number): Model {
  const { model } = job;
  const { cost, sense, rows } = model;
  if (cost.form === "listed") return withListedCells(model, cost, (value) => sense * value <= ceiling);
  const most = Math.min(FEW * numberedCells(model), MOST_STORED_CELLS / (2 * rows.shape.length));
  // The route for one long axis takes no list.
  const list = isLopsided(relaxationOf(model)) ? undefined : asList(job, cost as DenseCost, most, ceiling);
  return list ?? underCeiling(model, ceiling);
}

/**
 * A lower bound that often holds: every index that needs mass needs its cheapest cell, or a dearer one. The index that
 * sets it is a ray for the cheaper cells.
 */
export function firstCeiling(job: Job): { ceiling: number; ray?: Float64Array } {
  const { model } = job;
  const { lower, offsets, shape, leastMass } = model.opening ? loosestRows(model.rows, model.opening) : model.rows;
  const cheapest = lower.map(() => Infinity);
  forEachCell(model, (index, _, cost) => {
    for (let axis = 0; axis < index.length; axis++) {
      const row = offsets[axis] + index[axis];
      cheapest[row] = Math.min(cheapest[row], model.sense * cost);
    }
  });
  const needed = cheapest.map((cost, row) =>
    lower[row] > PROOF_TOLERANCE * leastMass && cost < Infinity ? cost : -Infinity,
  );
  const ceiling = needed.reduce((a, b) => Math.max(a, b));
  const matched = isMatching(model, job) && leastMass === Math.min(...shape) ? leastDearestMatch(job) : ceiling;
  if (matched > ceiling || ceiling === -Infinity) return { ceiling: matched };
  const ray = new Float64Array(rowCount(model));
  ray[needed.indexOf(ceiling)] = 1;
  return { ceiling, ray };
}

/** Whether more mass on a cell would weaken a ray's proof. */
function favours(model: Model, ray: Float64Array): (index: number[], cell: number) => boolean {
  const [noise, reduce] = [TIED * largestMagnitude(ray), reducerOf(model, ray)];
  return (index, cell) => reduce(0, index, cell) < -noise;
}

/** A ceiling without a plan, and the ray that shows it, unless a search did. */
export interface Refuted {
  ceiling: number;
  ray?: Float64Array;
}

/** An even sample, in order, of the costs below `dearest` that have not been ruled out. */
export function openCeilings(model: Model, { ceiling, ray }: Refuted, dearest: number): number[] {
  const helps = ray ? favours(model, ray) : (): boolean => true;
  let [sample, stride, seen, least] = [[] as number[], 1, 0, dearest];
  forEachCell(model, (index, cell, given) => {
    const cost = model.sense * given;
    if (cost <= ceiling || cost >= dearest) return;
    if (cost < least && helps(index, cell)) least = cost;
    if (seen++ % stride !== 0 || sample.push(cost) < MOST_SAMPLED) return;
    sample = sample.filter((_, k) => k % 2 === 0);
    stride *= 2;
  });
  return least < dearest ? [least, ...sample.filter((cost) => cost > least).sort((a, b) => a - b)] : [];
}
