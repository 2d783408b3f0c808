import { ExactSum } from "../../core/model/exact-sum.js";
import type { Rows } from "../../core/model/marginals.js";
import { nearestRest } from "../../core/model/penalties.js";
import type { Plan } from "../../core/model/types.js";
import { indexAt } from "../../core/solution/plan.js";
import type { ExactPrices } from "./exact-prices.js";

const POLISHING_PASSES = 3;

/** The open rows of each axis whose sums are all fixed. Constants that add up to 0 may move between such axes. */
function fixedAxes({ shape, offsets, lower, upper, weightedAxes }: Rows): number[][] {
  return shape
    .slice(0, shape.length - weightedAxes)
    .map((length, axis) => Array.from({ length }, (_, i) => offsets[axis] + i).filter((row) => upper[row] > 0))
    .filter((rows) => rows.length > 0 && rows.every((row) => lower[row] === upper[row]));
}

/** Takes `centres` from the axes, and gives them back evenly, or all to the last. */
function recentre(prices: ExactPrices, axes: number[][], centres: number[], isEven: boolean): void {
  const share = isEven ? centres.reduce((sum, centre) => sum + centre / centres.length, 0) : 0;
  for (let k = 0; k + 1 < axes.length; k++) {
    for (const row of axes[k]) prices.byRow[row].add(share - centres[k]);
    for (const row of axes[axes.length - 1]) prices.byRow[row].add(centres[k] - share);
  }
}

/** Rounds the prices, and lets the smallest of each cell in use, which has the finest steps, make up for the others. */
function polished(prices: ExactPrices, plan: Plan): Float64Array {
  const { offsets, lower, upper, penalties } = prices.model.rows;
  const rounded = Float64Array.from(prices.byRow, ({ value }) => value);
  for (let step = 0; step < POLISHING_PASSES * plan.masses.length; step++) {
    const rows = indexAt(plan, step % plan.masses.length).map((i, axis) => offsets[axis] + i);
    const lost = new ExactSum();
    for (const row of rows) lost.addMultiple(prices.byRow[row], 1).add(-rounded[row]);
    const free = rows.filter(
      (row) => lower[row] === upper[row] || rounded[row] !== nearestRest(penalties?.[row] ?? [], rounded[row]),
    );
    const smallest = free.sort((a, b) => Math.abs(rounded[a]) - Math.abs(rounded[b]))[0];
    if (smallest !== undefined) rounded[smallest] += lost.value;
  }
  return rounded;
}

/** Ways to write exact prices as doubles, the plainest first. When they dwarf the costs in use, not all hold a proof. */
export function* roundings(prices: ExactPrices, plan: Plan): Generator<Float64Array> {
  const axes = fixedAxes(prices.model.rows);
  const sorted = (rows: number[]): Float64Array => Float64Array.from(rows, (row) => prices.byRow[row].value).sort();
  for (const centring of ["none", "midrange", "median"]) {
    const centre = (values: Float64Array): number =>
      centring === "median" ? values[values.length >> 1] : (values[0] + values[values.length - 1]) / 2;
    if (centring !== "none") recentre(prices, axes, axes.map(sorted).map(centre), centring === "midrange");
    yield Float64Array.from(prices.byRow, ({ value }) => value);
    if (prices.model.rows.weightedAxes === 0) yield polished(prices, plan);
  }
}
