// What a row's load costs, and what its potential is worth. A hard row is the case without steps.

import { type Bounds, floorOf, NO_PENALTY, type Penalty, type Step } from "./bounds.js";
import type { ExactSum } from "./exact-sum.js";
import { belowUnits, WEIGHTED_ROUNDING } from "./tolerances.js";

/** A price, and the amount that pays it. */
export type Term = [price: number, amount: number];

export function stepsOf({ penalties }: Bounds, row: number): Penalty {
  return penalties?.[row] ?? NO_PENALTY;
}

/** How much of a step a load has to pay for. */
export function amountIn({ from, to, slope }: Step, load: number): number {
  return Math.max(0, slope < 0 ? to - Math.max(load, from) : Math.min(load, to) - from);
}

/** A step that the load passes by no more than `play` is not paid. */
export function penaltyAt(steps: Penalty, load: number, play = 0): number {
  return steps.reduce((sum, step) => {
    const amount = amountIn(step, load);
    return amount > play ? sum + Math.abs(step.slope) * amount : sum;
  }, 0);
}

/** A load passes a bound by no more than this through rounding, in a plan that leaves out `dust`. */
export function playAt(load: number, dust: number): number {
  return belowUnits(WEIGHTED_ROUNDING * Math.abs(load) + dust, Math.abs(load));
}

/** What these loads pay. However high a price, rounding does not pay it. */
export function penaltyTerms({ penalties = [] }: Bounds, loads: ArrayLike<number>, dust: number): Term[] {
  const terms: Term[] = [];
  for (let row = 0; row < penalties.length; row++) {
    for (const step of penalties[row]) {
      const amount = amountIn(step, loads[row]);
      if (amount > playAt(loads[row], dust)) terms.push([Math.abs(step.slope), amount]);
    }
  }
  return terms;
}

export function totalOf(terms: readonly Term[]): number {
  return terms.reduce((sum, [price, amount]) => sum + price * amount, 0);
}

/** The least load that makes price·load plus the penalty as low as it can be. It is infinite if the price is too low. */
export function leastLoad(bounds: Bounds, row: number, price: number): number {
  const [least, most] = [bounds.lower[row], bounds.upper[row]];
  let load = price >= 0 ? least : most;
  if (!bounds.penalties) return load;
  for (const { from, to, slope } of bounds.penalties[row]) {
    if (slope + price < 0) load = Math.max(load, to);
    else if (price < 0) load = Math.min(load, from);
  }
  return Math.min(most, Math.max(least, load));
}

/** The least and the most load for which a row's penalty is as low as it can be. */
export function cheapestLoads(bounds: Bounds, row: number): [number, number] {
  return [leastLoad(bounds, row, 0), leastLoad(bounds, row, -Number.MIN_VALUE)];
}

/** That lowest figure: the row's term in a Lagrangian bound. */
export function worthOf(bounds: Bounds, row: number, price: number): number {
  const least = leastLoad(bounds, row, price);
  const first = least === -Infinity ? stepsOf(bounds, row)[0] : undefined;
  // At the price of a first step without end, all its loads are worth the same.
  const load = first && first.slope + price === 0 ? Math.min(first.to, bounds.upper[row]) : least;
  const paid = price && price * load;
  return bounds.penalties && Number.isFinite(load) ? paid + penaltyAt(bounds.penalties[row], load) : paid;
}

/** Adds a row's penalty at a load to a sum, without rounding. */
export function addPenalty(sum: ExactSum, steps: Penalty, load: number): void {
  for (const { from, to, slope } of steps)
    sum.addProduct(slope, Math.min(to, Math.max(from, load))).addProduct(-slope, slope < 0 ? to : from);
}

/**
 * The nearest potential that a row's bounds can justify. Without a hard maximum, a row is worth no less than minus its
 * last price. Without a hard minimum, no more than its first above the least that a load can be anyway.
 */
export function admissible(bounds: Bounds, row: number, price: number): number {
  const floor = floorOf(bounds);
  if (price > 0 ? bounds.lower[row] > floor : bounds.upper[row] < Infinity) return price;
  const steps = stepsOf(bounds, row);
  if (price > 0) return Math.min(price, Math.max(0, -(steps.find(({ to }) => to > floor)?.slope ?? 0)));
  return Math.max(price, Math.min(0, -(steps.at(-1)?.slope ?? 0))) + 0;
}

/** Of the potentials at which a row's load is free to move, the nearest to this one. */
export function nearestRest(steps: Penalty, price: number): number {
  let rest = 0;
  for (const { slope } of steps) if (Math.abs(price + slope) < Math.abs(price - rest)) rest = -slope;
  return rest;
}

/** The bounds within which a load pays nothing. They cross where the hard ones leave no such load. */
export function softBounds(bounds: Bounds): Bounds {
  if (!bounds.penalties) return bounds;
  const [lower, upper] = [bounds.lower.slice(), bounds.upper.slice()];
  for (let row = 0; row < lower.length; row++) {
    for (const { from, to, slope } of bounds.penalties[row]) {
      if (slope < 0) lower[row] = Math.max(lower[row], to);
      else if (slope > 0) upper[row] = Math.min(upper[row], from);
    }
  }
  return { lower, upper, isSigned: bounds.isSigned };
}

/** The straight pieces of a row's penalty from its lower bound to its upper. A hard range is one flat piece. */
export function piecesOf(bounds: Bounds, row: number): Step[] {
  const [least, most] = [bounds.lower[row], bounds.upper[row]];
  const pieces: Step[] = [];
  let reached = least;
  const reach = (load: number, slope: number): void => {
    const to = Math.min(load, most);
    if (to > reached) pieces.push({ from: reached, to, slope });
    reached = Math.max(reached, to);
  };
  for (const { from, to, slope } of stepsOf(bounds, row)) {
    reach(from, 0);
    reach(to, slope);
  }
  reach(most, 0);
  return pieces;
}

/** The penalty with these pieces, whose slopes rise. */
export function penaltyOfPieces(pieces: readonly Step[]): Penalty {
  const steps: Step[] = [];
  for (const [k, { from, to, slope }] of pieces.entries()) {
    const [last, end] = [steps.at(-1), k === pieces.length - 1 && slope > 0 ? Infinity : to];
    if (last?.slope === slope) last.to = end;
    else if (slope !== 0) steps.push({ from: k === 0 && slope < 0 ? -Infinity : from, to: end, slope });
  }
  return steps;
}

/** The highest load at which a row's bounds or its penalty change anything, short of its upper bound. */
export function lastBend(bounds: Bounds, row: number): number {
  const last = stepsOf(bounds, row).at(-1);
  return Math.max(bounds.lower[row], !last ? 0 : last.slope < 0 ? last.to : last.from);
}

/** What each unit costs on a row once its load is beyond every bend. */
export function lastSlope(bounds: Bounds, row: number): number {
  return Math.max(0, stepsOf(bounds, row).at(-1)?.slope ?? 0);
}

/** What it costs to move a load by `change` once it is beyond every bend on that side; Infinity where a bound stops it. */
export function costAtLength(bounds: Bounds, row: number, change: number): number {
  if (change > 0 ? bounds.upper[row] < Infinity : change < 0 && bounds.lower[row] > -Infinity) return Infinity;
  return change * (change > 0 ? lastSlope(bounds, row) : Math.min(0, stepsOf(bounds, row)[0]?.slope ?? 0));
}

export function bendsAtWholeLoads({ penalties = [] }: Bounds): boolean {
  return penalties.every((steps) => steps.every(({ from, to }) => from === Math.floor(from) && to === Math.floor(to)));
}

/** The lowest and the highest potential at which a row is content with a load. */
export function pricesHolding(bounds: Bounds, row: number, load: number): [number, number] {
  const pieces = piecesOf(bounds, row);
  const [above, below] = [pieces.find(({ to }) => to > load), pieces.findLast(({ from }) => from < load)];
  return [above ? 0 - above.slope : -Infinity, below ? 0 - below.slope : Infinity];
}
