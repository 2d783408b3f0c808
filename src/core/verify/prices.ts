import type { Bounds } from "../model/bounds.js";
import { isRecord, toNumber } from "../model/errors.js";
import { ExactSum } from "../model/exact-sum.js";
import { hasWeights, heaviestIn } from "../model/family.js";
import { boundsOfAxis } from "../model/marginals.js";
import { forEachCell, type Model } from "../model/model.js";
import { addPenalty, piecesOf, stepsOf } from "../model/penalties.js";
import { pricedAddends } from "../model/rows.js";
import type { Cells, Visitor, Walk } from "./cells.js";
import { weightRange } from "./sums.js";
import { numbersOf } from "./verification.js";

export interface Dual {
  bound: number;
  /** The most negative reduced cost, or `wrongSign`: the worst price on a bound that is not there. */
  residual: number;
  wrongSign: number;
  /** What the rounding of reduced costs may hide of the bound. */
  rounding: number;
  /** The size of the terms in the bound. */
  size: number;
}

/** What potentials are tried on: costs times `weight`, in plans that move about `moved`. */
export interface Trial {
  weight: number;
  tolerance: number;
  moved: number;
  /** In place of all cells. */
  walk?: Walk;
}

/** Potentials with the sign for minimising. That of the total is also included in those of axis 0. */
export interface Layer {
  byAxis: Float64Array[];
  total: number;
  bySum: Float64Array[];
}

/** The result may be the array that was given. */
function readPrices(given: unknown, length: number, sign: number): Float64Array | undefined {
  const prices = numbersOf(given, length);
  return sign === 1 ? prices : prices?.map((price) => sign * price);
}

/** Returns nothing unless they are finite numbers in the right layout. */
export function readLayer({ rows, sums = [] }: Model, given: unknown, sign: number): Layer | undefined {
  if (!isRecord(given)) return undefined;
  const read = (arrays: unknown, lengths: number[]): (Float64Array | undefined)[] =>
    lengths.map((length, k) =>
      Array.isArray(arrays) && arrays.length === lengths.length ? readPrices(arrays[k], length, sign) : undefined,
    );
  const total = rows.hasTotalRow ? sign * toNumber(given.totalPotential ?? 0) : 0;
  const byAxis = read(given.potentials, rows.shape);
  const bySum = read(
    given.sumPotentials,
    sums.map(({ lower }) => lower.length),
  );
  return Number.isFinite(total) && ![...byAxis, ...bySum].includes(undefined)
    ? ({ byAxis, total, bySum } as Layer)
    : undefined;
}

/** A bound as it is summed, without rounding, so that huge potentials that cancel prove no more than they should. */
class Tally {
  readonly bound = new ExactSum();
  residual = 0;
  size = 0;
  private readonly trial: Trial;

  constructor(trial: Trial) {
    this.trial = trial;
  }

  /** Adds rows whose prices are the sum of some `parts`, less what they `include`. `unitOf` is the most that a cell counts in one. */
  addRows(bounds: Bounds, parts: Float64Array[], included: number[], unitOf: (row: number) => number): void {
    const { weight, moved } = this.trial;
    const { lower, upper } = bounds;
    const terms = included.filter((term) => term !== 0);
    const exact = parts.length + terms.length > 1 ? new ExactSum() : undefined;
    const [first] = parts;
    for (let row = 0; row < lower.length; row++) {
      if (exact) {
        exact.clear();
        for (const part of parts) exact.add(part[row]);
        for (const term of terms) exact.add(-term);
      }
      const price = exact ? exact.value : first[row];
      const step = bounds.penalties?.[row][0];
      // Without a price, a row whose least load pays nothing is worth 0.
      if (weight !== 0 && step && (price !== 0 || step.slope < 0 || step.from < lower[row])) {
        this.addSoftRow(bounds, row, exact ?? new ExactSum().add(price), unitOf(row));
        continue;
      }
      if (price === 0) continue;
      const mass = price > 0 ? lower[row] : upper[row];
      const unit = unitOf(row);
      if (this.isOutOfReach(price < 0 ? mass : -mass, Math.abs(price), unit)) continue;
      if (exact) this.bound.addMultiple(exact, mass);
      else this.bound.addProduct(price, mass);
      this.size += Math.abs(price) * Math.min(Math.abs(mass), moved * unit);
    }
  }

  /** A gain from a load that goes on for ever, or far beyond any plan, is a wrong sign. */
  private isOutOfReach(length: number, gain: number, unit: number): boolean {
    const { tolerance, moved } = this.trial;
    const isOut = length === Infinity || (length > 1e3 * moved * unit && gain * unit <= 0.1 * tolerance);
    if (isOut) this.residual = Math.max(this.residual, gain * unit);
    return isOut;
  }

  /** The load goes through the pieces of the penalty while they gain at the row's price. */
  private addSoftRow(bounds: Bounds, row: number, price: ExactSum, unit: number): void {
    const { weight, moved } = this.trial;
    const times = Math.abs(weight);
    let load = bounds.lower[row];
    for (const { from, to, slope } of piecesOf(bounds, row)) {
      const gain = -new ExactSum().addMultiple(price, 1).add(times * slope).value;
      const isEndless = from === -Infinity && (gain >= 0 || this.isOutOfReach(Infinity, -gain, unit));
      if (!isEndless && (!(gain > 0) || this.isOutOfReach(to, gain, unit))) break;
      load = to;
    }
    const penalty = new ExactSum();
    addPenalty(penalty, stepsOf(bounds, row), load);
    this.bound.addMultiple(price, load).addMultiple(penalty, times);
    this.size += Math.abs(price.value) * Math.min(Math.abs(load), moved * unit);
  }
}

/** The bound that potentials prove on weight·cost, and how far they are from feasible. */
export function checkPrices(model: Model, cells: Cells, given: { remainders?: unknown }, trial: Trial): Dual {
  const { rows, sums = [] } = model;
  const { weight, tolerance } = trial;
  const parts = sums.length > 0 && given.remainders !== undefined ? [given, given.remainders] : [given];
  const layers = parts.flatMap((part) => readLayer(model, part, weight || 1) ?? []);
  if (layers.length < parts.length)
    return { bound: -Infinity, residual: Infinity, wrongSign: Infinity, rounding: 0, size: 0 };

  const tally = new Tally(trial);
  const totals = layers.map(({ total }) => total);
  for (const total of totals) tally.bound.addProduct(total, rows.lower[rows.lower.length - 1]);
  tally.size = Math.abs(tally.bound.value);
  for (const axis of rows.shape.keys()) {
    const own = layers.map(({ byAxis }) => byAxis[axis]);
    tally.addRows(boundsOfAxis(rows, axis), own, axis === 0 ? totals : [], () => 1);
  }
  for (const [k, sum] of sums.entries()) {
    const heaviest = hasWeights(sum) && !trial.walk ? weightRange(model, sum).heaviest : undefined;
    const own = layers.map(({ bySum }) => bySum[k]);
    tally.addRows(sum, own, [], (row) => heaviest?.[row] ?? heaviestIn(sum));
  }
  const wrongSign = tally.residual;
  // Searches pass over ties by ignoring the last hundredth of the tolerance.
  const step = 0.01 * tolerance;
  let ceiling = -step;
  const visit: Visitor = (reduced, capacity) => {
    if (capacity === Infinity) {
      tally.residual = Math.max(tally.residual, -reduced);
      ceiling = reduced - step;
    } else if (reduced < -0.2 * tolerance) tally.bound.addProduct(reduced, capacity);
    return ceiling < -tolerance || tally.residual === 0 ? ceiling : Math.max(ceiling, -0.2 * tolerance);
  };
  const walk = trial.walk ?? (sums.length > 0 ? (each) => forEachCell(model, each) : undefined);
  if (walk) searchAlong(walk, model, cells, layers, weight, ceiling, visit);
  else cells.search(layers[0].byAxis, weight, ceiling, visit);
  const { bound, residual, size } = tally;
  return { bound: bound.value, residual, wrongSign, rounding: layers.length > 1 ? 0 : Number.EPSILON * size, size };
}

/** The search of `Cells`, cell by cell, with each also paying the sums' prices. */
function searchAlong(
  walk: Walk,
  { sums = [] }: Model,
  cells: Cells,
  layers: Layer[],
  weight: number,
  firstCeiling: number,
  visit: Visitor,
): void {
  const [{ byAxis }] = layers;
  const addends = layers.map(({ bySum }) => pricedAddends(sums, bySum));
  const [first] = addends;
  const noise = layers.length > 1 ? Infinity : (byAxis.length + first.length + 1) * Number.EPSILON;
  const exact = new ExactSum();
  let ceiling = firstCeiling;
  walk((index, cell, cost) => {
    let reduced = weight * cost;
    let size = Math.abs(reduced);
    for (let axis = 0; axis < index.length; axis++) {
      reduced -= byAxis[axis][index[axis]];
      size += Math.abs(byAxis[axis][index[axis]]);
    }
    for (let k = 0; k < first.length; k++) {
      const sum = first[k][0];
      const row = sum.rowOf(index);
      const price = row < 0 ? 0 : first[k][1][row];
      const paid = price && price * (sum.weightOf?.(index, cell) ?? 1);
      reduced -= paid;
      size += Math.abs(paid);
    }
    if (reduced - noise * size >= ceiling) return;
    exact.clear().add(weight * cost);
    for (const [k, layer] of layers.entries()) {
      for (let axis = 0; axis < index.length; axis++) exact.add(-layer.byAxis[axis][index[axis]]);
      for (const [{ rowOf, weightOf }, prices] of addends[k])
        exact.addProduct(-(prices[rowOf(index)] ?? 0), weightOf?.(index, cell) ?? 1);
    }
    if (exact.value < ceiling) ceiling = visit(exact.value, cells.capacityAt(cell));
  });
}
