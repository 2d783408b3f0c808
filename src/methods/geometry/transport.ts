import type { Job } from "../../core/job/job.js";
import { costBetween, type Distances } from "../../core/model/distances.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { type Rows, sumOf, wantedMass } from "../../core/model/marginals.js";
import { nearestRest, penaltyTerms, totalOf } from "../../core/model/penalties.js";
import { dustOf } from "../../core/model/soft.js";
import { MOST_SCALE_OVER_MEAN, PROOF_TOLERANCE, ROUNDING } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { rowSums, sortedPlan } from "../../core/solution/plan.js";
import type { PricedPlan } from "../../relaxation/cells/priced.js";
import { highestPrices, type IndexedSide, sideOf } from "./side.js";

/** Pairs of a source and a sink, and the mass of each. */
export interface Shipments {
  cells: ArrayLike<number>;
  masses: ArrayLike<number>;
}

export interface SidePrices {
  /** By side. The price of the total is included in the sources'. */
  prices: Float64Array[];
  totalPrice: number;
}

export interface Transport extends Shipments, SidePrices {
  /** How far below 0 a reduced cost may be. */
  tolerance: number;
}

/** From the sides' order to the caller's. */
export function shipmentsByIndex(sides: IndexedSide[], { cells, masses }: Shipments): Shipments {
  const indices = new Int32Array(cells.length);
  for (let at = 0; at < cells.length; at++) indices[at] = sides[at & 1].indices[cells[at]];
  return { cells: indices, masses };
}

/** The same for prices. An empty point gets the highest that the others allow, sources first. */
export function pricesByIndex(
  { workspace, model: { rows } }: Job,
  distances: Distances,
  sides: IndexedSide[],
  found: SidePrices,
): SidePrices {
  const { power, factor } = distances;
  const prices = rows.shape.map((length) => new Float64Array(length));
  const place = (axis: number, indices: Int32Array, own: Float64Array): void => {
    for (let k = 0; k < own.length; k++) prices[axis][indices[k]] = own[k];
  };
  for (const axis of [0, 1]) place(axis, sides[axis].indices, found.prices[axis]);
  for (const axis of [0, 1].filter((own) => sides[own].count < rows.shape[own])) {
    const empty = sideOf(workspace, distances, rows, axis, (most) => most === 0);
    const against = axis === 0 ? sides[1] : sideOf(workspace, distances, rows, 0, () => true);
    const known = Float64Array.from(against.indices, (i) => prices[1 - axis][i]);
    const highest = highestPrices(workspace, distances, empty, against, known);
    // A far point's price rounds by more than the costs in use allow. It has no mass, so lowering it is free.
    const magnitude = largestMagnitude(known) + Math.abs(found.totalPrice);
    place(
      axis,
      empty.indices,
      highest.map((price) => price - 2 * power * ROUNDING * (Math.abs(price) + magnitude)),
    );
  }
  return { prices: prices.map((own) => own.map((price) => factor * price)), totalPrice: factor * found.totalPrice };
}

export function planBetween(
  distances: Distances,
  rows: Rows,
  { cells, masses }: Shipments,
): PricedPlan & { dearest: number } {
  const spent = new Float64Array(masses.length);
  let dearest = 0;
  for (let k = 0; k < masses.length; k++) {
    const cost = costBetween(distances, cells[2 * k], cells[2 * k + 1]);
    spent[k] = cost * masses[k];
    dearest = Math.max(dearest, cost);
  }
  const plan = sortedPlan(rows.shape, cells, masses);
  const paid = rows.penalties ? penaltyTerms(rows, rowSums(rows, plan), dustOf(plan)) : [];
  for (const [price] of paid) dearest = Math.max(dearest, price);
  return { plan, value: sumOf(spent) + totalOf(paid), dearest };
}

export function potentialsByRow(rows: Rows, { prices, totalPrice }: SidePrices): Float64Array {
  const potentials = new Float64Array(rows.lower.length);
  potentials.set(prices[0].map((price) => price - totalPrice));
  potentials.set(prices[1], rows.offsets[1]);
  if (rows.hasTotalRow) potentials[potentials.length - 1] = totalPrice;
  return potentials;
}

/** For an optimum in the caller's order. */
export function outcomeOf(distances: Distances, rows: Rows, found: Transport): Outcome {
  const { masses, tolerance } = found;
  const { plan, value, dearest } = planBetween(distances, rows, found);
  // No cost is negative, so prices of 0 prove a plan that costs nothing.
  if (value === 0) return { status: "optimal", plan, value, bound: 0, potentials: new Float64Array(rows.lower.length) };
  const potentials = potentialsByRow(rows, found);
  for (let row = 0; rows.penalties && row < potentials.length; row++) {
    const rest = nearestRest(rows.penalties[row], potentials[row]);
    if (rows.penalties[row].length > 0 && Math.abs(potentials[row] - rest) <= tolerance) potentials[row] = rest;
  }
  const scale = Math.min(dearest, (MOST_SCALE_OVER_MEAN * value) / wantedMass(rows));
  if (tolerance <= 0.25 * PROOF_TOLERANCE * scale) return { status: "optimal", plan, value, bound: value, potentials };
  return {
    status: "limit",
    limit: "precision",
    plan,
    value,
    bound: Math.max(0, value - 2 * tolerance * sumOf(masses)),
    potentials,
  };
}
