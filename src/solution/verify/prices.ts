import { isArrayLike, isRecord, toNumber } from "../../problem/errors.js";
import { ExactSum } from "../../problem/exact-sum.js";
import { forEachCell, type Model } from "../../problem/model.js";
import type { Cells, Visitor, Walk } from "./cells.js";
import { weightRange } from "./sums.js";

export interface Dual {
  bound: number;
  /** The most negative reduced cost, or `wrongSign`: the worst price on a maximum that is not there. */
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

/** Returns nothing unless they are finite numbers in the right layout. */
export function readLayer({ rows, sums = [] }: Model, given: unknown, sign: number): Layer | undefined {
  if (!isRecord(given)) return undefined;
  const total = rows.hasTotalRow ? sign * toNumber(given.totalPotential ?? 0) : 0;
  let isSound = Number.isFinite(total);
  const read = (arrays: unknown, lengths: number[]): Float64Array[] =>
    lengths.map((length, k) => {
      const own = Array.isArray(arrays) && arrays.length === lengths.length ? arrays[k] : undefined;
      const prices = new Float64Array(length);
      isSound &&= isArrayLike(own) && own.length === length;
      for (let i = 0; isSound && i < length; i++) {
        prices[i] = sign * toNumber(own[i]);
        isSound = Number.isFinite(prices[i]);
      }
      return prices;
    });
  const byAxis = read(given.potentials, rows.shape);
  const bySum = read(
    given.sumPotentials,
    sums.map(({ lower }) => lower.length),
  );
  return isSound ? { byAxis, total, bySum } : undefined;
}

/**
 * The bound that potentials prove on weight·cost, and how far they are from feasible. The bound is summed without
 * rounding, so that huge potentials that cancel prove no more than they should.
 */
export function checkPrices(model: Model, cells: Cells, given: { remainders?: unknown }, trial: Trial): Dual {
  const { rows, sums = [] } = model;
  const { weight, tolerance, moved } = trial;
  const parts = sums.length > 0 && given.remainders !== undefined ? [given, given.remainders] : [given];
  const layers = parts.flatMap((part) => readLayer(model, part, weight || 1) ?? []);
  if (layers.length < parts.length)
    return { bound: -Infinity, residual: Infinity, wrongSign: Infinity, rounding: 0, size: 0 };

  const [bound, price] = [new ExactSum(), new ExactSum()];
  for (const { total } of layers) bound.addProduct(total, rows.lower[rows.lower.length - 1]);
  let [residual, size] = [0, Math.abs(bound.value)];
  /** Adds the row whose price is in `price`. `unit` is the most that this counts in a reduced cost. */
  const addRow = (least: number, most: number, unit: number): void => {
    const { value } = price;
    const mass = value >= 0 ? least : most;
    // A negative price on a max that is absent, or far out of reach, is a wrong sign.
    if (value < 0 && (mass === Infinity || (mass > 1e3 * moved * unit && -value * unit <= 0.1 * tolerance)))
      residual = Math.max(residual, -value * unit);
    else {
      bound.addMultiple(price, mass);
      size += Math.abs(value) * Math.min(mass, moved * unit);
    }
    price.clear();
  };
  for (const [axis, length] of rows.shape.entries()) {
    for (let i = 0, row = rows.offsets[axis]; i < length; i++, row++) {
      for (const { byAxis, total } of layers) price.add(byAxis[axis][i]).add(axis === 0 ? -total : 0);
      addRow(rows.lower[row], rows.upper[row], 1);
    }
  }
  for (const [k, sum] of sums.entries()) {
    const { lower, upper, weights } = sum;
    const heaviest = weights && !trial.walk ? weightRange(model, sum).heaviest : undefined;
    for (let row = 0; row < lower.length; row++) {
      for (let layer = 0; layer < layers.length; layer++) price.add(layers[layer].bySum[k][row]);
      if (price.count > 0) addRow(lower[row], upper[row], heaviest?.[row] ?? weights?.heaviest ?? 1);
    }
  }
  const wrongSign = residual;
  // Searches pass over ties by ignoring the last hundredth of the tolerance.
  const step = 0.01 * tolerance;
  let ceiling = -step;
  const visit: Visitor = (reduced, capacity) => {
    if (capacity === Infinity) {
      residual = Math.max(residual, -reduced);
      ceiling = reduced - step;
    } else if (reduced < -0.2 * tolerance) bound.addProduct(reduced, capacity);
    return ceiling < -tolerance || residual === 0 ? ceiling : Math.max(ceiling, -0.2 * tolerance);
  };
  const walk = trial.walk ?? (sums.length > 0 ? (each) => forEachCell(model, each) : undefined);
  if (walk) searchAlong(walk, model, cells, layers, weight, ceiling, visit);
  else cells.search(layers[0].byAxis, weight, ceiling, visit);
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
  const [{ byAxis, bySum }] = layers;
  const noise = layers.length > 1 ? Infinity : (byAxis.length + sums.length + 1) * Number.EPSILON;
  const exact = new ExactSum();
  let ceiling = firstCeiling;
  walk((index, cell, cost) => {
    let reduced = weight * cost;
    let size = Math.abs(reduced);
    for (let k = -byAxis.length; k < sums.length; k++) {
      const paid =
        k < 0 ? byAxis[~k][index[~k]] : (bySum[k][sums[k].rowOf(index)] ?? 0) * (sums[k].weightOf?.(index, cell) ?? 1);
      reduced -= paid;
      size += Math.abs(paid);
    }
    if (reduced - noise * size >= ceiling) return;
    exact.clear().add(weight * cost);
    for (const layer of layers) {
      for (let axis = 0; axis < index.length; axis++) exact.add(-layer.byAxis[axis][index[axis]]);
      for (const [k, { rowOf, weightOf }] of sums.entries())
        exact.addProduct(-(layer.bySum[k][rowOf(index)] ?? 0), weightOf?.(index, cell) ?? 1);
    }
    if (exact.value < ceiling) ceiling = visit(exact.value, cells.capacityAt(cell));
  });
}
