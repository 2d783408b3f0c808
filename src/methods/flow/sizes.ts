import { largestMagnitude } from "../../core/model/magnitude.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { HUGE_COST, SHRINK } from "../../core/model/tolerances.js";

const SAMPLED = 2000;
/** A cost this many times those below it is a wall. */
const WALL = 1e3;
/** An arc that gains and has no real limit is taken to carry so many wide arcs' worth. */
const OPEN_GAIN = 16;
/** Capacities this many times any supply stand for none. Filling them on trial would round the supplies away. */
const OUT_OF_REACH = 1e4;

/** What the method must know of a network's numbers. Costs are times `unit`, which keeps their sums from overflowing. */
export interface Sizes {
  unit: number;
  /** The least cost that is not 0, and a dear one that is no wall. Both are 0 when all are. */
  finest: number;
  dear: number;
  hasWholeCosts: boolean;
  hasWholeAmounts: boolean;
  /** The largest supply, demand or minimum. */
  needed: number;
  /** About the most that the arcs which gain can send round. */
  gainful: number;
}

/** Sorted sizes from all over a column, without 0 and infinity. */
function sampleOf(column: ArrayLike<number>): Float64Array {
  const sizes: number[] = [];
  for (let k = 0, step = Math.max(1, column.length / SAMPLED - 0.382); k < column.length; k += step) {
    const size = Math.abs(column[Math.floor(k)]);
    if (size > 0 && size < Infinity) sizes.push(size);
  }
  return Float64Array.from(sizes).sort();
}

/** Nearly the largest, short of the first wall above the lower quarter. */
function largeOf(sorted: Float64Array): number {
  let end = Math.ceil(sorted.length / 4);
  while (end < sorted.length && sorted[end] < WALL * sorted[end - 1]) end++;
  return sorted[Math.floor(0.98 * end)] ?? 0;
}

export function dearOf(costs: ArrayLike<number>): number {
  return largeOf(sampleOf(costs));
}

function isWhole(column: ArrayLike<number> = []): boolean {
  for (let k = 0; k < column.length; k++) if (Math.floor(column[k]) !== column[k]) return false;
  return true;
}

function largestNeed({ min = [], lower, upper }: CheckedNetwork): number {
  return lower.reduce((most, least, node) => Math.max(most, least, -upper[node]), largestMagnitude(min));
}

export function sizesOf(network: CheckedNetwork): Sizes {
  const { cost, capacity, min, lower, upper } = network;
  const needed = largestNeed(network);
  const usual = largeOf(sampleOf(capacity ?? []));
  const wide = needed > 0 && usual > OUT_OF_REACH * needed ? needed : usual;
  let [finest, dearest, gainful] = [Infinity, 0, 0];
  for (let arc = 0; arc < cost.length; arc++) {
    const size = Math.abs(cost[arc]);
    if (size < finest && size > 0) finest = size;
    if (size > dearest && size < Infinity) dearest = size;
    if (cost[arc] < 0) gainful += Math.min(capacity ? capacity[arc] : Infinity, OPEN_GAIN * wide);
  }
  const unit = dearest > HUGE_COST ? SHRINK : 1;
  return {
    unit,
    finest: dearest > 0 ? unit * finest : 0,
    dear: unit * (dearOf(cost) || dearest),
    hasWholeCosts: unit === 1 && isWhole(cost),
    hasWholeAmounts: [lower, upper, capacity, min].every((column) => isWhole(column)),
    needed,
    gainful,
  };
}
