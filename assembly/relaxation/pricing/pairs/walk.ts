import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { createDice, Dice } from "../../../core/memory/dice";
import { addScaled, greater, leastLane, lesser } from "../../../core/memory/vectors";
import { Shortlist } from "../shortlist";
import { offerIndices, PairGraph, weighCosts } from "./graph";

// A row that a walk has left is barred for up to this many steps, and for at least half as many.
const TENURE = 12;
// Bars end within this many steps. A power of two.
const TURNS = 16;
// A walk from one of the set's cells first moves up to this share of the axes at random, and then takes so many steps an axis.
const MOST_KICKED: f64 = 0.6;
const STEPS_AN_AXIS = 4;
// Tries to draw a cell in use before any cell will do.
const DRAWS = 64;

/**
 * Tabu search for cheap cells: each step moves the one axis that gains most or loses least, and bars the way back for a
 * while. A forbidden pair only costs much, so that a walk can cross it.
 */
@unmanaged
export class Walk {
  graph: PairGraph;
  list: Shortlist;
  dice: Dice;
  /** The graph's matrices as walks see them: finite, and in any order along axes that share their rows. */
  matrices: F64s;
  eased: F64s;
  /** The least and greatest finite entry, and whether there is any other. */
  least: f64;
  greatest: f64;
  hasForbidden: bool;
  /** By axis: where the walk is, and what its best move would add. */
  index: I32s;
  change: F64s;
  /** By slot: what it adds to the reduced cost, given the other axes. */
  field: F64s;
  /** By row: Infinity while it is barred, else 0. */
  bar: F64s;
  /** By step, round and round: the row whose bar ends then, or −1. */
  release: I32s;
  reduced: f64;
  /** A cell's key is the sum of its rows' keys. The table holds those offered lately, since the shortlist would take them twice. */
  rowKey: I32s;
  key: i32;
  offered: I32s;
  mask: i32;
}

export function createWalk(graph: PairGraph, list: Shortlist): Walk {
  const walk = create<Walk>();
  const rows = graph.rows;
  walk.graph = graph;
  walk.list = list;
  walk.dice = createDice();
  walk.index = I32s.unset(rows.axes);
  walk.change = F64s.unset(rows.axes);
  walk.field = F64s.unset(graph.slots());
  walk.bar = F64s.zeros(rows.count);
  walk.release = I32s.unset(TURNS);
  walk.release.vacate(TURNS);
  walk.rowKey = I32s.unset(rows.count);
  for (let row = 0; row < rows.count; row++) walk.rowKey[row] = <i32>walk.dice.bits();
  walk.mask = (64 << min(16, 31 - clz(rows.count))) - 1;
  walk.offered = I32s.unset(walk.mask + 1);
  for (let k = 0; k < graph.entries; k++) {
    const cost = graph.costs[k];
    walk.hasForbidden = walk.hasForbidden || cost === Infinity;
    walk.least = lesser(walk.least, cost);
    if (cost < Infinity) walk.greatest = greater(walk.greatest, cost);
  }
  if (walk.hasForbidden) walk.eased = F64s.unset(graph.entries);
  return walk;
}

/** Call before walks at new prices. Their course depends on the set, and not on any walks before. */
export function beginWalks(walk: Walk): void {
  const graph = walk.graph;
  weighCosts(graph, walk.list.costWeight);
  walk.offered.clear(walk.mask + 1);
  walk.dice.state = walk.list.set.version;
  walk.matrices = walk.hasForbidden ? walk.eased : graph.matrices;
  if (walk.hasForbidden) ease(walk);
}

function ease(walk: Walk): void {
  const graph = walk.graph;
  const list = walk.list;
  const eased = walk.eased;
  const rows = graph.rows;
  let largestPrice: f64 = 0;
  for (let row = 0; row < rows.count; row++)
    if (list.price[row] > -Infinity) largestPrice = greater(largestPrice, abs(list.price[row]));
  // More than any one move can gain.
  const forbidden = list.costWeight * rows.axes * (walk.greatest - walk.least) + 4 * largestPrice || 1;
  for (let k = 0; k < graph.entries; k++) eased[k] = lesser(forbidden, graph.matrices[k]);
  spend(graph.entries);
  // Axes that share their rows have one matrix, of which only a triangle is allowed.
  for (let axis = 0; axis < rows.axes; axis = rows.endOfRun(axis)) {
    if (rows.endOfRun(axis) === axis + 1) continue;
    const forward = graph.matrixStart[graph.between(axis, axis + 1)];
    const backward = graph.matrixStart[graph.between(axis + 1, axis)];
    for (let k = 0, size = graph.lengthOf(axis) * graph.lengthOf(axis); k < size; k++)
      eased[forward + k] = eased[backward + k] = lesser(eased[forward + k], eased[backward + k]);
  }
}

/** Computes the field and the reduced cost of the cell in `index`, with no row barred. */
function arrive(walk: Walk): void {
  const graph = walk.graph;
  const rows = graph.rows;
  const price = walk.list.price;
  const field = walk.field;
  for (let k = 0; k < TURNS; k++) lift(walk, k);
  walk.reduced = 0;
  walk.key = 0;
  for (let axis = 0; axis < rows.axes; axis++) {
    const first = graph.start[axis];
    const length = graph.lengthOf(axis);
    for (let i = 0; i < length; i++) field[first + i] = -price[rows.offset[axis] + i];
    for (let other = 0; other < rows.axes; other++) {
      const link = graph.between(other, axis);
      if (link >= 0)
        addScaled(field, first, 1, walk.matrices, graph.matrixStart[link] + walk.index[other] * length, length);
    }
    const row = rows.offset[axis] + walk.index[axis];
    // Each pair is in the fields of both its axes.
    walk.reduced += (field[first + walk.index[axis]] - price[row]) / 2;
    walk.key += walk.rowKey[row];
    walk.change[axis] = bestChange(walk, axis);
  }
  spend((rows.axes * graph.slots()) >> 1);
}

function lift(walk: Walk, turn: i32): void {
  if (walk.release[turn] >= 0) walk.bar[walk.release[turn]] = 0;
  walk.release[turn] = -1;
}

/** What the best move of an axis adds to the reduced cost. */
function bestChange(walk: Walk, axis: i32): f64 {
  const field = walk.field;
  const bar = walk.bar;
  const first = walk.graph.start[axis];
  const firstRow = walk.graph.rows.offset[axis];
  const length = walk.graph.lengthOf(axis);
  const own = first + walk.index[axis];
  const here = field[own];
  field[own] = Infinity;
  let even = f64x2.splat(Infinity);
  let odd = even;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    even = f64x2.pmin(even, f64x2.add(field.pair(first + i), bar.pair(firstRow + i)));
    odd = f64x2.pmin(odd, f64x2.add(field.pair(first + i + 2), bar.pair(firstRow + i + 2)));
  }
  let least = leastLane(f64x2.pmin(even, odd));
  for (; i < length; i++) least = lesser(least, field[first + i] + bar[firstRow + i]);
  field[own] = here;
  return least - here;
}

/** The index of that move, or −1. */
function bestIndex(walk: Walk, axis: i32): i32 {
  const first = walk.graph.start[axis];
  const firstRow = walk.graph.rows.offset[axis];
  let best = -1;
  let least: f64 = Infinity;
  for (let i = 0, length = walk.graph.lengthOf(axis), own = walk.index[axis]; i < length; i++) {
    const value = walk.field[first + i] + walk.bar[firstRow + i];
    const isBetter = <i32>(value < least) & <i32>(i !== own);
    best = select(i, best, isBetter);
    least = select(value, least, isBetter);
  }
  return best;
}

function move(walk: Walk, axis: i32, to: i32, step: i32): void {
  const graph = walk.graph;
  const field = walk.field;
  const matrices = walk.matrices;
  const from = walk.index[axis];
  const firstRow = graph.rows.offset[axis];
  walk.reduced += field[graph.start[axis] + to] - field[graph.start[axis] + from];
  walk.key += walk.rowKey[firstRow + to] - walk.rowKey[firstRow + from];
  walk.index[axis] = to;
  lift(walk, step & (TURNS - 1));
  const end = (step + TENURE / 2 + 1 + walk.dice.below(TENURE / 2)) & (TURNS - 1);
  lift(walk, end);
  walk.release[end] = firstRow + from;
  walk.bar[firstRow + from] = Infinity;
  for (let other = 0; other < graph.rows.axes; other++) {
    const link = graph.between(axis, other);
    if (link < 0) continue;
    const first = graph.start[other];
    const length = graph.lengthOf(other);
    const entered = graph.matrixStart[link] + to * length;
    const left = graph.matrixStart[link] + from * length;
    let i = 0;
    for (; i + 2 <= length; i += 2)
      field.setPair(
        first + i,
        f64x2.add(field.pair(first + i), f64x2.sub(matrices.pair(entered + i), matrices.pair(left + i))),
      );
    if (i < length) field[first + i] += matrices[entered + i] - matrices[left + i];
    walk.change[other] = bestChange(walk, other);
  }
  walk.change[axis] = bestChange(walk, axis);
  spend(graph.slots());
}

function offerIfWanted(walk: Walk): void {
  const rows = walk.graph.rows;
  let highest: f64 = -Infinity;
  for (let axis = 0; axis < rows.axes; axis++)
    highest = greater(highest, walk.list.threshold[rows.offset[axis] + walk.index[axis]]);
  const place = (walk.key >> 8) & walk.mask;
  if (!(walk.reduced < highest) || walk.offered[place] === walk.key) return;
  walk.offered[place] = walk.key;
  offerIndices(walk.graph, walk.list, walk.index);
}

/** Takes the steps from `first` to `end` without moving the axis `held`, and offers each cell on the way that is wanted. */
function walkOn(walk: Walk, held: i32, first: i32, end: i32): void {
  offerIfWanted(walk);
  for (let step = first; step < end; step++) {
    let best = -1;
    let least: f64 = Infinity;
    for (let axis = 0; axis < walk.graph.rows.axes; axis++) {
      const isBetter = <i32>(walk.change[axis] < least) & <i32>(axis !== held);
      best = select(axis, best, isBetter);
      least = select(walk.change[axis], least, isBetter);
    }
    const to = best < 0 ? -1 : bestIndex(walk, best);
    if (to < 0) return;
    move(walk, best, to, step);
    offerIfWanted(walk);
  }
}

export function walkFrom(walk: Walk, index: I32s, held: i32, steps: i32): void {
  for (let axis = 0; axis < walk.graph.rows.axes; axis++) walk.index[axis] = index[axis];
  arrive(walk);
  walkOn(walk, held, 0, steps);
}

/** Spends about so many steps on walks from the set's cells, each after a kick. */
export function wander(walk: Walk, steps: i32): void {
  const graph = walk.graph;
  const set = walk.list.set;
  const rows = graph.rows;
  const cells = set.table.count - set.firstCell;
  const length = STEPS_AN_AXIS * rows.axes;
  for (let taken = 0; taken < steps && cells > 0; taken += length + rows.axes) {
    let cell = set.firstCell + walk.dice.below(cells);
    for (let draw = 0; draw < DRAWS && !(set.value[cell] > 0); draw++) cell = set.firstCell + walk.dice.below(cells);
    for (let axis = 0; axis < rows.axes; axis++)
      walk.index[axis] = set.table.rows[cell * rows.width + axis] - rows.offset[axis];
    arrive(walk);
    const kicks = 1 + walk.dice.below(<i32>(MOST_KICKED * rows.axes));
    for (let kick = 0; kick < kicks; kick++) {
      const axis = walk.dice.below(rows.axes);
      const to = walk.dice.below(graph.lengthOf(axis));
      if (!rows.isClosed(rows.offset[axis] + to)) move(walk, axis, to, kick);
    }
    walkOn(walk, -1, kicks, kicks + length);
  }
}
