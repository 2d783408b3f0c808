import { InputError } from "../model/errors.js";
import type { Family } from "../model/family.js";
import { addendsOf, hasWeights, heaviestIn } from "../model/family.js";
import { finestOf, largestMagnitude } from "../model/magnitude.js";
import type { Model } from "../model/model.js";
import { isSoft } from "../model/model.js";
import { readPlan } from "../model/options.js";
import { areAscending } from "../model/order.js";
import { familiesOf, rowCount } from "../model/rows.js";
import { paidOn, slopesOf } from "../model/soft.js";
import { BLURRING, HUGE_COST, leastAtStake, SHRINK, WEIGHTED_ROUNDING } from "../model/tolerances.js";
import type { Plan } from "../model/types.js";
import type { Cells, Walk } from "./cells.js";
import { weightRange } from "./sums.js";
import { scaleOf, share } from "./verification.js";

/** Costs count `weight` times, which gives them the sign for minimising and keeps huge ones from overflowing. */
export interface CheckedPlan {
  primalResidual: number;
  /** The worst miss of any bound, in units of mass. */
  miss: number;
  value: number;
  moved: number;
  /** What the plan pays for passing soft bounds, which is part of its value. */
  penalty: number;
  /** The size of the costs and prices in use. */
  scale: number;
  weight: number;
  /** Over the cells in use. */
  used: Walk;
}

/** The worst miss of a bound so far: in units of mass, and as a share of the amount at stake. */
class Misses {
  worst = 0;
  worstShare = 0;
  private readonly least: number;

  constructor(least: number) {
    this.least = least;
  }

  note(miss: number, amount: number): void {
    if (miss <= 0) return;
    this.worst = Math.max(this.worst, miss);
    this.worstShare = Math.max(this.worstShare, share(miss, Math.max(amount, this.least)));
  }
}

function readIndex({ indices }: Plan, k: number, index: number[]): number[] {
  for (let axis = 0; axis < index.length; axis++) index[axis] = indices[k * index.length + axis];
  return index;
}

/** Reads the number and the cost of each cell in use, and returns how much of their terms cancels. */
function readCells(cells: Cells, plan: Plan, numbers: Float64Array, costs: Float64Array): number {
  const index = plan.shape.slice();
  let cancelled = 0;
  for (let k = 0; k < numbers.length; k++) {
    numbers[k] = cells.numberOf(readIndex(plan, k, index));
    costs[k] = cells.costAt(index, numbers[k]);
    if (cells.cancelledAt) cancelled += cells.cancelledAt(index) * plan.masses[k];
  }
  return cancelled;
}

function sumsOf(
  masses: Plan["masses"],
  costs: Float64Array,
  unit: number,
  isWhole: boolean,
): { moved: number; value: number; spent: number; dearest: number; isValid: boolean } {
  const sums = { moved: 0, value: 0, spent: 0, dearest: 0, isValid: true };
  for (let k = 0; k < masses.length; k++) {
    const mass = masses[k];
    const size = unit * Math.abs(costs[k]);
    if (!(mass >= 0 && mass < Infinity) || (isWhole && mass !== Math.floor(mass))) sums.isValid = false;
    sums.moved += mass;
    sums.value += unit * costs[k] * mass;
    sums.spent += size * mass;
    if (mass > 0 && size > sums.dearest) sums.dearest = size;
  }
  return sums;
}

export function checkPlan(model: Model, cells: Cells, plan: Plan): CheckedPlan {
  const { rows, sums = [], integer } = model;
  const { masses } = plan;
  const index = rows.shape.slice();
  const [costs, numbers] = [new Float64Array(masses.length), new Float64Array(masses.length)];
  const cancelled = readCells(cells, plan, numbers, costs);
  const largest = largestMagnitude(costs);
  const unit = largest > HUGE_COST ? SHRINK : 1;
  const { moved, spent, dearest, isValid, value: unsigned } = sumsOf(masses, costs, unit, integer);
  let [penalty, highest] = [0, dearest];
  for (const family of isSoft(model) ? familiesOf(model) : []) {
    for (const [price, amount] of paidOn(model, family, plan)) {
      penalty += unit * price * amount;
      highest = Math.max(highest, unit * price * heaviestIn(family));
    }
  }
  const value = model.sense * unsigned + penalty;
  const finest = (): number => unit * (isSoft(model) ? finestOf(slopesOf(model), cells.finest()) : cells.finest());
  let scale = scaleOf(highest, spent + penalty, moved, finest);
  // What is left of terms that cancel is no finer than their rounding.
  if (cancelled < Infinity) scale = Math.max(scale, (unit * cancelled) / moved / BLURRING || 0);
  const misses = new Misses(leastAtStake(Math.max(moved, rows.leastMass), rowCount(model)));
  if (!(isValid && largest < Infinity)) misses.note(Infinity, 1);
  checkMarginals(model, plan, moved, misses);
  for (const sum of sums) checkSum(model, sum, plan, numbers, misses);
  if (model.capacity !== Infinity) checkCapacities(cells, plan, numbers, misses);
  const used: Walk = (visit) => {
    for (let k = 0; k < masses.length; k++) visit(readIndex(plan, k, index), numbers[k], costs[k]);
  };
  const { worst: miss, worstShare: primalResidual } = misses;
  return { primalResidual, miss, value, penalty, moved, scale, weight: unit * model.sense, used };
}

function checkMarginals({ rows }: Model, { indices, masses }: Plan, moved: number, misses: Misses): void {
  const { shape, offsets, lower, upper } = rows;
  const loads = new Float64Array(lower.length).fill(moved, offsets[shape.length]);
  for (let k = 0, at = 0; k < masses.length; k++)
    for (let axis = 0; axis < shape.length; axis++) loads[offsets[axis] + indices[at++]] += masses[k];
  for (let row = 0; row < loads.length; row++)
    misses.note(Math.max(lower[row] - loads[row], loads[row] - upper[row]), Math.max(loads[row], lower[row]));
}

/** A weighted row counts in units of the largest weight in use there, or else of the largest that could be. */
function checkSum(model: Model, sum: Family, plan: Plan, numbers: Float64Array, misses: Misses): void {
  const [{ lower, upper }, isWeighted] = [sum, hasWeights(sum)];
  const index = plan.shape.slice();
  const loads = new Float64Array(lower.length);
  const [units, sizes] = [0, 1].map(() => new Float64Array(isWeighted ? lower.length : 0));
  for (const { rowOf, weightOf } of addendsOf(sum)) {
    for (let k = 0; k < numbers.length; k++) {
      const row = rowOf(readIndex(plan, k, index));
      if (row < 0) continue;
      const weight = weightOf ? weightOf(index, numbers[k]) : 1;
      loads[row] += weight * plan.masses[k];
      if (!isWeighted) continue;
      units[row] = Math.max(units[row], Math.abs(weight));
      sizes[row] += Math.abs(weight) * plan.masses[k];
    }
  }
  let heaviest: Float64Array | undefined;
  for (let row = 0; row < loads.length; row++) {
    const load = loads[row];
    if (load >= lower[row] && load <= upper[row]) continue;
    if (isWeighted && units[row] === 0) heaviest ??= weightRange(model, sum).heaviest;
    const unit = units[row] || (heaviest?.[row] ?? 1);
    const play = isWeighted && model.integer ? WEIGHTED_ROUNDING * sizes[row] : 0;
    // What passes through a balance excuses nothing, or a large circulation would hide a missing shipment.
    const amount = Math.max(Math.abs(load), Math.abs(load < lower[row] ? lower[row] : upper[row]));
    misses.note((Math.max(lower[row] - load, load - upper[row]) - play) / unit, amount / unit);
  }
}

function checkCapacities(cells: Cells, plan: Plan, numbers: Float64Array, misses: Misses): void {
  const { shape, indices, masses } = plan;
  const mayRepeat = !areAscending(indices, shape.length, masses.length);
  const loads = new Map<string, number>();
  for (let k = 0; k < masses.length; k++) {
    const key = mayRepeat && readIndex(plan, k, shape.slice()).join();
    const load = masses[k] + (key ? (loads.get(key) ?? 0) : 0);
    if (key) loads.set(key, load);
    misses.note(load - cells.capacityAt(numbers[k]), load);
  }
}

export function isPlanOf(plan: unknown, shape: number[]): plan is Plan {
  try {
    return readPlan(plan, "plan").shape.every(
      (length, axis, { length: axes }) => length === shape[axis] && axes === shape.length,
    );
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
