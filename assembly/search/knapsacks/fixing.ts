import { create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { Dice } from "../../core/memory/dice";
import { sortIntegers } from "../../core/memory/sort";
import { orderStatistic } from "../../core/memory/vectors";
import { Ascent } from "./ascent";
import { weighItems } from "./knapsack";
import { boundCell } from "./node";
import { roomOf } from "./packing";

/** A cell whose mean mass is this far above a whole number leans to the next. */
const LEANING = 0.3;
/** Makes each dive another. */
const JITTER = 0.2;
/** A bin's doubt counts this many times a cell's own. A few bins left with many cells pack better than many with few. */
const BY_BIN = 15;

/** Rules out the masses that would raise a node's bound too far, and picks the cell to split the node on. */
@unmanaged
export class Fixing {
  ascent: Ascent;
  /** By open cell: what the bound rises by at least when it gets no more mass, and when it gets some. */
  riseWithout: F64s;
  riseHaving: F64s;
  /** By row: the rise when no cell gets more, summed over the bins; and the part of that in the bin at hand. */
  vacated: F64s;
  vacatedHere: F64s;
  /** After `chooseSplit`: one side has up to this mass, and the other more. */
  splitMass: f64;
  prefersMore: bool;
}

export function createFixing(ascent: Ascent): Fixing {
  const fixing = create<Fixing>();
  const bins = ascent.packing.node.bins;
  fixing.ascent = ascent;
  fixing.riseWithout = F64s.unset(bins.cells);
  fixing.riseHaving = F64s.unset(bins.cells);
  fixing.vacated = F64s.unset(bins.rows);
  fixing.vacatedHere = F64s.zeros(bins.rows);
  return fixing;
}

/** Follows `ascend`. Narrows the cells to the masses that raise the bound by no more than `slack`. */
export function fixCells(fixing: Fixing, slack: f64): void {
  const node = fixing.ascent.packing.node;
  const here = fixing.vacatedHere;
  fixing.vacated.clear(node.bins.rows);
  for (let bin = 0; bin < node.bins.count; bin++) {
    weighBin(fixing, bin, slack);
    noteVacated(fixing, bin);
    for (let k = node.start[bin]; k < node.start[bin + 1]; k++) {
      fixing.vacated[node.firstRow[k]] += here[node.firstRow[k]];
      here[node.firstRow[k]] = 0;
    }
  }
  // The last unit of a row takes it out of every other bin.
  for (let bin = 0; bin < node.bins.count; bin++) {
    noteVacated(fixing, bin);
    for (let k = node.start[bin]; k < node.start[bin + 1]; k++) {
      const row = node.firstRow[k];
      const cell = node.open[k];
      if (node.rowUpper[row] < 2) fixing.riseHaving[k] += fixing.vacated[row] - here[row];
      const lower = node.least[k];
      if (fixing.riseHaving[k] > slack && node.range[k] === 1) boundCell(node, cell, 0, lower);
      if (fixing.riseWithout[k] > slack && node.range[k] === 1) boundCell(node, cell, lower + 1, Infinity);
    }
    for (let k = node.start[bin]; k < node.start[bin + 1]; k++) here[node.firstRow[k]] = 0;
  }
}

function noteVacated(fixing: Fixing, bin: i32): void {
  const node = fixing.ascent.packing.node;
  const here = fixing.vacatedHere;
  for (let k = node.start[bin]; k < node.start[bin + 1]; k++)
    here[node.firstRow[k]] = max(here[node.firstRow[k]], fixing.riseWithout[k]);
}

function weighBin(fixing: Fixing, bin: i32, slack: f64): void {
  const packing = fixing.ascent.packing;
  const node = packing.node;
  const knapsack = packing.knapsack;
  const items = knapsack.items;
  items.count = 0;
  for (let k = node.start[bin]; k < node.start[bin + 1]; k++)
    items.add(k, fixing.ascent.price[node.firstRow[k]] - packing.net[k], node.size[k], node.range[k]);
  weighItems(knapsack, roomOf(node, bin), node.bins.grain[bin], packing.profit[bin], slack);
  for (let item = 0; item < items.count; item++) {
    const k = items.name[item];
    fixing.riseWithout[k] = knapsack.lossWithout[item];
    fixing.riseHaving[k] = knapsack.lossHaving[item];
    // Each unit away from the packing with fractions loses the item's margin.
    const leeway = floor((slack + knapsack.rounding) / abs(items.margin(item)));
    if (node.range[k] === 1 || !(leeway < node.range[k])) continue;
    const cell = node.open[k];
    if (items.margin(item) < 0) boundCell(node, cell, 0, node.lower[cell] + leeway);
    else boundCell(node, cell, node.upper[cell] - leeway, Infinity);
  }
}

/** Follows `fixCells`. Returns the cell on which the packings have agreed least, for its worth; or −1 if none is open. */
export function chooseSplit(fixing: Fixing, slack: f64): i32 {
  const ascent = fixing.ascent;
  const node = ascent.packing.node;
  let chosen = -1;
  let highest: f64 = 0;
  for (let k = 0; k < node.openCount; k++) {
    const cell = node.open[k];
    if (node.lower[cell] >= node.upper[cell]) continue;
    const mass = node.least[k] + ascent.mass[k] / ascent.weight;
    const below = max(node.lower[cell], min(floor(mass), node.upper[cell] - 1));
    const doubt = max(0, min(mass - below, 2 * (below + 1 - mass)));
    const worth = abs(ascent.price[node.firstRow[k]] - ascent.packing.net[k]) + 1e-9 * slack;
    const score = (doubt + 1e-3) * worth * sqrt(0.1 * slack + fixing.riseHaving[k] + fixing.riseWithout[k]);
    if (chosen >= 0 && !(score > highest)) continue;
    highest = score;
    chosen = cell;
    fixing.splitMass = below;
    fixing.prefersMore = mass - below > LEANING;
  }
  return chosen;
}

/** For a dive; follows `fixCells`. Gives no more mass to any but about the `kept` cells that raise the bound least. */
export function dropDearest(fixing: Fixing, kept: i32): void {
  const node = fixing.ascent.packing.node;
  if (node.openCount <= kept) return;
  fixing.riseWithout.copyFrom(fixing.riseHaving, node.openCount);
  const dear = orderStatistic(fixing.riseWithout, node.openCount, kept);
  for (let k = 0; k < node.openCount; k++) {
    const cell = node.open[k];
    if (fixing.riseHaving[k] > dear && node.upper[cell] > node.lower[cell]) boundCell(node, cell, 0, node.lower[cell]);
  }
}

/**
 * For a dive; follows `ascend`. Gives the cells that the packings have agreed on most their mass, a `share` of those
 * in use, as long as they fit together. Returns how many cells are in use.
 */
export function settleSurest(fixing: Fixing, dice: Dice, share: f64): i32 {
  const ascent = fixing.ascent;
  const node = ascent.packing.node;
  const bins = node.bins;
  const doubt = fixing.riseWithout;
  const order = ascent.packing.taken;
  let count = 0;
  for (let bin = 0; bin < bins.count; bin++) {
    const first = count;
    let unsure: f64 = 0;
    for (let k = node.start[bin]; k < node.start[bin + 1]; k++) {
      const mass = ascent.mass[k] / ascent.weight;
      doubt[k] = max(1, nearest(mass)) - mass + JITTER * dice.next();
      unsure += abs(nearest(mass) - mass);
      if (mass > LEANING) order[count++] = k;
    }
    for (let place = first; place < count; place++) doubt[order[place]] += (BY_BIN * unsure) / <f64>(count - first);
  }
  sortIntegers<F64s>(order, count, doubt, (own: F64s, a: i32, b: i32): bool => own[a] < own[b]);
  for (let place = 0; place < count && <f64>place < share * <f64>count; place++) {
    const k = order[place];
    const first = node.open[k] * bins.width;
    let mass = max(1, nearest(ascent.mass[k] / ascent.weight));
    for (let at = first; at < first + bins.width; at++)
      if (mass * bins.weight[at] > node.rowUpper[bins.row[at]]) mass = 0;
    for (let at = first; at < first + bins.width; at++) node.rowUpper[bins.row[at]] -= mass * bins.weight[at];
    if (mass > 0) boundCell(node, node.open[k], node.least[k] + mass, Infinity);
  }
  return count;
}

export function splitMass(fixing: Fixing): f64 {
  return fixing.splitMass;
}

export function prefersMore(fixing: Fixing): bool {
  return fixing.prefersMore;
}
