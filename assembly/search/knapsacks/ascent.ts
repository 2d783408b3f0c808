import { create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { Node } from "./node";
import { Packing, packBins } from "./packing";

const LEAST_PACE = 0.01;
const QUICKENING = 1.1;

/** Raises the bound of a packing by subgradient steps on the prices. The mean of the packings is nearly a plan. */
@unmanaged
export class Ascent {
  packing: Packing;
  /** By row: the best prices, the present ones, and their last step. */
  price: F64s;
  trial: F64s;
  direction: F64s;
  /** Sums over the packings, in which later ones weigh more: by open cell, by site, and of those weights. */
  mass: F64s;
  used: F64s;
  weight: f64;
  /** Of the last run. */
  steps: i32;
}

export function createAscent(packing: Packing): Ascent {
  const ascent = create<Ascent>();
  const bins = packing.node.bins;
  ascent.packing = packing;
  ascent.price = F64s.zeros(bins.rows);
  ascent.trial = F64s.unset(bins.rows);
  ascent.direction = F64s.unset(bins.rows);
  ascent.mass = F64s.unset(bins.cells);
  ascent.used = F64s.zeros(bins.count);
  return ascent;
}

function addToMeans(ascent: Ascent): void {
  const packing = ascent.packing;
  const sites = packing.sites;
  const weight = <f64>++ascent.steps;
  ascent.weight += weight;
  if (sites) for (let site = 0; site < sites.count; site++) ascent.used[site] += weight * sites.used[site];
  else {
    for (let place = 0; place < packing.takenStart[packing.node.bins.count]; place++)
      ascent.mass[packing.taken[place]] += weight * packing.amount[place];
  }
}

/** By how much the last packing misses the bound of a row that its price is for: upwards for a minimum. */
function missOf(packing: Packing, row: i32, price: f64): f64 {
  if (packing.node.bins.penalties.isSoft(row)) return max(0, packing.shortfall[row]) - max(0, packing.excess[row]);
  if (price > 0 || (price === 0 && packing.shortfall[row] > 0)) return packing.shortfall[row];
  return -(price < 0 ? packing.excess[row] : max(0, packing.excess[row]));
}

/** Sets the direction, without the part that would undo the last step, and returns its squared length. */
function aim(ascent: Ascent): f64 {
  const packing = ascent.packing;
  const bins = packing.node.bins;
  const direction = ascent.direction;
  let along: f64 = 0;
  let before: f64 = 0;
  for (let row = 0; row < bins.rows; row++) {
    const miss = missOf(packing, row, ascent.trial[row]);
    if (miss === 0 && ascent.trial[row] === 0) direction[row] = 0;
    along += miss * direction[row] * bins.rowScale[row];
    before += direction[row] * direction[row] * bins.rowScale[row];
  }
  const kept = along < 0 ? -along / before : 0;
  let length: f64 = 0;
  for (let row = 0; row < bins.rows; row++) {
    const miss = missOf(packing, row, ascent.trial[row]);
    direction[row] = miss + kept * direction[row];
    if (ascent.trial[row] === 0 && direction[row] * miss <= 0) direction[row] = 0;
    length += direction[row] * direction[row] * bins.rowScale[row];
  }
  return length;
}

/** The nearest price that a soft row can justify. */
function withinSteps(node: Node, row: i32, price: f64): f64 {
  const penalties = node.bins.penalties;
  if (price > 0) return node.rowLower[row] > 0 ? price : min(price, penalties.highestPrice(row));
  return node.rowUpper[row] < Infinity ? price : max(price, penalties.lowestPrice(row));
}

function step(ascent: Ascent, length: f64): void {
  const node = ascent.packing.node;
  const trial = ascent.trial;
  for (let row = 0; row < node.bins.rows; row++) {
    const price = trial[row] + length * ascent.direction[row] * node.bins.rowScale[row];
    // Between a minimum and a maximum, the bound has a kink at 0.
    const stops = price * trial[row] < 0 && !(node.rowLower[row] >= node.rowUpper[row] * (1 - 1e-9));
    trial[row] = stops ? 0 : node.bins.penalties.isSoft(row) ? withinSteps(node, row, price) : price;
  }
}

/** A price on a bound that says nothing only lowers the bound. */
function dropIdlePrices(ascent: Ascent): void {
  const node = ascent.packing.node;
  const bins = node.bins;
  for (let row = 0; row < bins.rows; row++) {
    const price = ascent.price[row];
    const isIdle = price > 0 ? node.rowLower[row] <= 0 : node.rowUpper[row] === Infinity || row >= bins.rowOfBin(0);
    if (!(abs(price) < Infinity)) ascent.price[row] = 0;
    else if (bins.penalties.isSoft(row)) ascent.price[row] = withinSteps(node, row, price);
    else if (isIdle) ascent.price[row] = 0;
  }
}

/**
 * Takes up to `steps` steps, or until the bound is above `cutoff`, and returns the best bound. Each step would reach
 * `pace` times the way to `target` if the bound were linear, and the pace halves after `patience` steps without a gain.
 * The packing is left at the best prices.
 */
export function ascend(ascent: Ascent, cutoff: f64, target: f64, steps: i32, pace: f64, patience: i32): f64 {
  const packing = ascent.packing;
  const rows = packing.node.bins.rows;
  dropIdlePrices(ascent);
  ascent.trial.copyFrom(ascent.price, rows);
  ascent.direction.clear(rows);
  ascent.used.clear(packing.node.bins.count);
  if (!packing.sites) ascent.mass.clear(packing.node.openCount);
  ascent.steps = 0;
  ascent.weight = 0;
  let best = packBins(packing, ascent.price);
  let bound = best;
  addToMeans(ascent);
  for (let misses = 0; ascent.steps < steps && best <= cutoff && best < target && pace > LEAST_PACE; ) {
    const length = aim(ascent);
    if (!(length > 1e-18 && abs(bound) < Infinity)) break;
    step(ascent, (pace * (target - bound)) / length);
    bound = packBins(packing, ascent.trial);
    addToMeans(ascent);
    if (bound > best) {
      best = bound;
      ascent.price.copyFrom(ascent.trial, rows);
      misses = 0;
      pace = min(2, pace * QUICKENING);
    } else if (++misses >= patience) {
      pace *= 0.5;
      misses = 0;
    }
  }
  if (bound !== best && best <= cutoff) packBins(packing, ascent.price);
  return best;
}

export function ascentPrices(ascent: Ascent): F64s {
  return ascent.price;
}

export function ascentSteps(ascent: Ascent): i32 {
  return ascent.steps;
}

export function meanUse(ascent: Ascent, site: i32): f64 {
  return ascent.used[site] / ascent.weight;
}
