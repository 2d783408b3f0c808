import type { Bounds } from "../../problem/marginals.js";
import type { Model } from "../../problem/model.js";
import { compareTuples } from "../../problem/order.js";
import {
  BLURRING,
  HUGE_COST,
  leastAtStake,
  MOST_SCALE_OVER_MEAN,
  SHRINK,
  WEIGHTED_ROUNDING,
} from "../../problem/tolerances.js";
import type { Plan } from "../../problem/types.js";
import type { Cells, Walk } from "./cells.js";
import { weightRange } from "./sums.js";
import { share } from "./verification.js";

/** Costs count `weight` times, which gives them the sign for minimising and keeps huge ones from overflowing. */
export interface CheckedPlan {
  primalResidual: number;
  /** The worst miss of any bound, in units of mass. */
  miss: number;
  value: number;
  moved: number;
  /** The size of the costs in use. */
  scale: number;
  weight: number;
  /** Over the cells in use. */
  used: Walk;
}

/** Is told by how much a bound is missed, and the amount at stake in it, both in units of mass. */
type Judge = (miss: number, amount: number) => void;

/** Each cell in turn, with its place in the plan. The index is reused. */
function forEachUsed({ shape, indices, masses }: Plan, visit: (index: number[], k: number) => void): void {
  const index = shape.slice();
  for (let k = 0, at = 0; k < masses.length; k++) {
    for (let axis = 0; axis < index.length; axis++) index[axis] = indices[at++];
    visit(index, k);
  }
}

export function checkPlan(model: Model, cells: Cells, plan: Plan): CheckedPlan {
  const { masses } = plan;
  const [costs, numbers] = [new Float64Array(masses.length), new Float64Array(masses.length)];
  let [largest, moved, isValid] = [0, 0, true];
  forEachUsed(plan, (index, k) => {
    numbers[k] = cells.numberOf(index);
    costs[k] = cells.costAt(index, numbers[k]);
    isValid &&=
      Number.isFinite(costs[k]) && masses[k] >= 0 && (model.integer ? Number.isInteger : Number.isFinite)(masses[k]);
    largest = Math.max(largest, Math.abs(costs[k]));
    moved += masses[k];
  });
  const unit = largest > HUGE_COST ? SHRINK : 1;
  let [value, spent, dearest, cancelled] = [0, 0, 0, 0];
  forEachUsed(plan, (index, k) => {
    const size = unit * Math.abs(costs[k]);
    cancelled += unit * (cells.cancelledAt?.(index) ?? 0) * masses[k];
    value += model.sense * unit * costs[k] * masses[k];
    spent += size * masses[k];
    if (masses[k] > 0) dearest = Math.max(dearest, size);
  });
  let scale = dearest;
  if (!(MOST_SCALE_OVER_MEAN * spent > dearest * moved)) {
    const finest = unit * cells.finest();
    if (dearest > 0) scale = Math.min(dearest, MOST_SCALE_OVER_MEAN * Math.max(spent / moved, finest));
    else scale = finest < Infinity ? finest : 0;
  }
  // What is left of terms that cancel is no finer than their rounding.
  if (cancelled < Infinity) scale = Math.max(scale, cancelled / moved / BLURRING || 0);
  const { rows, sums = [] } = model;
  const rowCount = sums.reduce((count, { lower }) => count + lower.length, rows.lower.length);
  const least = leastAtStake(Math.max(moved, rows.leastMass), rowCount);
  let [miss, primalResidual] = isValid ? [0, 0] : [Infinity, Infinity];
  const judge: Judge = (own, amount) => {
    if (own <= 0) return;
    miss = Math.max(miss, own);
    primalResidual = Math.max(primalResidual, share(own, Math.max(amount, least)));
  };
  judgeMarginals(model, plan, moved, judge);
  judgeSums(model, plan, numbers, judge);
  if (model.capacity !== Infinity) judgeCapacities(cells, plan, numbers, judge);
  const used: Walk = (visit) => forEachUsed(plan, (index, k) => visit(index, numbers[k], costs[k]));
  return { primalResidual, miss, value, moved, scale, weight: unit * model.sense, used };
}

function judgeLoad({ lower, upper }: Bounds, row: number, load: number, judge: Judge, unit = 1, play = 0): void {
  const outside = Math.max(lower[row] - load, load - upper[row]) - play * load;
  judge(outside / unit, Math.max(load, lower[row]) / unit);
}

function judgeMarginals({ rows }: Model, { shape, indices, masses }: Plan, moved: number, judge: Judge): void {
  const loads = new Float64Array(rows.lower.length).fill(moved, rows.offsets[shape.length]);
  for (let k = 0, at = 0; k < masses.length; k++)
    for (let axis = 0; axis < shape.length; axis++) loads[rows.offsets[axis] + indices[at++]] += masses[k];
  for (let row = 0; row < loads.length; row++) judgeLoad(rows, row, loads[row], judge);
}

/** A weighted row counts in units of the largest weight in use there, or else of the largest that could be. */
function judgeSums(model: Model, plan: Plan, numbers: Float64Array, judge: Judge): void {
  for (const sum of model.sums ?? []) {
    const { lower, upper, rowOf, weightOf } = sum;
    const loads = new Float64Array(lower.length);
    const units = new Map<number, number>();
    forEachUsed(plan, (index, k) => {
      const row = rowOf(index);
      if (row < 0) return;
      const weight = weightOf ? weightOf(index, numbers[k]) : 1;
      loads[row] += weight * plan.masses[k];
      if (weightOf) units.set(row, Math.max(units.get(row) ?? 0, weight));
    });
    let heaviest: Float64Array | undefined;
    for (let row = 0; row < loads.length; row++) {
      if (loads[row] >= lower[row] && loads[row] <= upper[row]) continue;
      if (!units.get(row)) heaviest ??= weightRange(model, sum).heaviest;
      const unit = units.get(row) || (heaviest as Float64Array)[row];
      judgeLoad(sum, row, loads[row], judge, unit, weightOf && model.integer ? WEIGHTED_ROUNDING : 0);
    }
  }
}

function judgeCapacities(cells: Cells, plan: Plan, numbers: Float64Array, judge: Judge): void {
  const { shape, indices, masses } = plan;
  const axes = shape.length;
  let mayRepeat = false;
  for (let k = 1; k < masses.length; k++)
    mayRepeat ||= compareTuples(indices, (k - 1) * axes, indices, k * axes, axes) >= 0;
  const loads = new Map<string, number>();
  forEachUsed(plan, (index, k) => {
    const load = masses[k] + (mayRepeat ? (loads.get(index.join()) ?? 0) : 0);
    if (mayRepeat) loads.set(index.join(), load);
    judge(load - cells.capacityAt(numbers[k]), load);
  });
}
