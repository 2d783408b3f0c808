// Shares out a plan between merged points among the points that they stand for.
import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { Gauge } from "./gauge";

/** The finer points of one side, and a stack of shipments between a run of them and points of the other side. */
@unmanaged
export class Split {
  gauge: Gauge;
  dimension: i32;
  points: F64s;
  lower: F64s;
  upper: F64s;
  others: F64s;
  /** The centres of the two halves of a run. */
  centres: F64s;
  /** By shipment: the other side's point, the mass, and what the first half costs more than the second. */
  partner: I32s;
  mass: F64s;
  loss: F64s;
  /** The finer plan: pairs of a source and a sink, and their masses. */
  side: i32;
  cells: I32s;
  masses: F64s;
  count: i32;

  @inline
  put(place: i32, partner: i32, mass: f64, loss: f64): void {
    this.partner[place] = partner;
    this.mass[place] = mass;
    this.loss[place] = loss;
  }

  costFromCentre(half: i32, partner: i32): f64 {
    let square: f64 = 0;
    for (let d = 0; d < this.dimension; d++) {
      const way = this.others[partner * this.dimension + d] - this.centres[half * this.dimension + d];
      square += way * way;
    }
    return this.gauge.ofSquare(square);
  }
}

export function createSplit(gauge: Gauge, dimension: i32, points: F64s, lower: F64s, upper: F64s, others: F64s): Split {
  const split = create<Split>();
  split.gauge = gauge;
  split.dimension = dimension;
  split.points = points;
  split.lower = lower;
  split.upper = upper;
  split.others = others;
  split.centres = F64s.unset(2 * dimension);
  return split;
}

function sumOver(values: F64s, first: i32, end: i32): f64 {
  let sum: f64 = 0;
  for (let k = first; k < end; k++) sum += values[k];
  return sum;
}

function placeCentre(split: Split, half: i32, first: i32, end: i32): void {
  const dimension = split.dimension;
  const most = sumOver(split.upper, first, end);
  for (let d = 0; d < dimension; d++) {
    let centre: f64 = 0;
    for (let k = first; k < end; k++)
      centre += (most < Infinity ? split.upper[k] / most : 1 / <f64>(end - first)) * split.points[k * dimension + d];
    split.centres[half * dimension + d] = centre;
  }
}

/** Shell's sort, since there are mostly two or three. */
function sortByLoss(split: Split, bottom: i32, top: i32): void {
  for (let step = top - bottom; step > 1; ) {
    step = step < 6 ? 1 : (step * 5) / 11;
    for (let k = bottom + step; k < top; k++) {
      const partner = split.partner[k];
      const mass = split.mass[k];
      const loss = split.loss[k];
      let at = k;
      for (; at - step >= bottom && split.loss[at - step] > loss; at -= step)
        split.put(at, split.partner[at - step], split.mass[at - step], split.loss[at - step]);
      split.put(at, partner, mass, loss);
    }
  }
}

/** Shares out the shipments [bottom, top) among the points [first, end). Between two halves, sorting is optimal. */
function shareOut(split: Split, first: i32, end: i32, bottom: i32, top: i32): void {
  if (end - first === 1) {
    for (let k = bottom; k < top; k++) {
      if (!(split.mass[k] > 0)) continue;
      split.cells[2 * split.count + split.side] = first;
      split.cells[2 * split.count + 1 - split.side] = split.partner[k];
      split.masses[split.count++] = split.mass[k];
    }
    return;
  }
  const middle = (first + end + 1) >> 1;
  placeCentre(split, 0, first, middle);
  placeCentre(split, 1, middle, end);
  let load: f64 = 0;
  let drawn: f64 = 0;
  for (let k = bottom; k < top; k++) {
    split.loss[k] = split.costFromCentre(0, split.partner[k]) - split.costFromCentre(1, split.partner[k]);
    load += split.mass[k];
    if (split.loss[k] < 0) drawn += split.mass[k];
  }
  sortByLoss(split, bottom, top);
  const least = greater(sumOver(split.lower, first, middle), load - sumOver(split.upper, middle, end));
  const most = lesser(sumOver(split.upper, first, middle), load - sumOver(split.lower, middle, end));
  let copied = top;
  for (let left = greater(least, lesser(most, drawn)); left > 0 && bottom < top; copied++) {
    const mass = lesser(left, split.mass[bottom]);
    split.put(copied, split.partner[bottom], mass, 0);
    left -= mass;
    split.mass[bottom] -= mass;
    if (split.mass[bottom] === 0) bottom++;
  }
  shareOut(split, first, middle, top, copied);
  shareOut(split, middle, end, bottom, top);
}

/**
 * Rewrites a plan of `count` cells, whose points on `side` each stand for `merged` of the `length` finer ones. The arrays
 * must have room for `length` cells more. Returns the new count.
 */
export function splitPlan(
  split: Split,
  side: i32,
  length: i32,
  merged: i32,
  cells: I32s,
  masses: F64s,
  count: i32,
): i32 {
  const mark = arenaMark();
  const groups = (length + merged - 1) / merged;
  const ends = I32s.zeros(groups + 1);
  const partners = I32s.unset(count);
  const amounts = F64s.unset(count);
  let longest = 0;
  for (let cell = 0; cell < count; cell++) ends[cells[2 * cell + side] + 1] += 1;
  for (let group = 0; group < groups; group++) {
    longest = max(longest, ends[group + 1]);
    ends[group + 1] += ends[group];
  }
  for (let cell = 0; cell < count; cell++) {
    const group = cells[2 * cell + side];
    partners[ends[group]] = cells[2 * cell + 1 - side];
    amounts[ends[group]] = masses[cell];
    ends[group] += 1;
  }
  split.partner = I32s.unset(merged * longest);
  split.mass = F64s.unset(merged * longest);
  split.loss = F64s.unset(merged * longest);
  split.side = side;
  split.cells = cells;
  split.masses = masses;
  split.count = 0;
  for (let group = 0, start = 0; group < groups; start = ends[group++]) {
    for (let k = start; k < ends[group]; k++) split.put(k - start, partners[k], amounts[k], 0);
    shareOut(split, group * merged, min(length, (group + 1) * merged), 0, ends[group] - start);
    spend(64 * (ends[group] - start));
  }
  arenaRelease(mark);
  return split.count;
}
