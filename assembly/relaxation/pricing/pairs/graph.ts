import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { leastDifference } from "../../../core/memory/vectors";
import { Rows } from "../../cells/rows";
import { offer, Shortlist } from "../shortlist";

/**
 * A cost that is a sum of matrices, as a graph on the axes. Each matrix is stored twice, once from either end, as a
 * link. For a given order of the axes, `passMessages` rewrites the reduced cost as a sum of terms that are all 0 or
 * more, save one for each axis without an earlier neighbour. On a forest that is exact dynamic programming.
 * Axes that can be swapped may share their rows, so what differs between them is kept by slot: an index of one axis.
 */
@unmanaged
export class PairGraph {
  rows: Rows;
  /** The first slot of each axis, then their number. */
  start: I32s;
  links: i32;
  /** link[a·axes + b] leads from axis a to axis b, or is −1. */
  link: I32s;
  /** Where a link's matrix starts in `costs`, and its vectors by source and by target index. */
  matrixStart: I32s;
  sourceStart: I32s;
  targetStart: I32s;
  entries: i32;
  sources: i32;
  targets: i32;
  costs: F64s;
  /** The same with every allowed pair free, for pricing a ray; made on first need. */
  allowed: F64s;
  hasAllowed: bool;
  /** Whichever of the two is in use. */
  matrices: F64s;
  order: I32s;
  /** By axis: its place in the order, and how many of its neighbours come earlier. */
  place: I32s;
  earlier: I32s;
  /** By slot: its price less the messages from later axes, split evenly among its earlier neighbours. */
  share: F64s;
  /** By link and source index: the least of matrix − share over the target's indices. */
  message: F64s;

  @inline
  lengthOf(axis: i32): i32 {
    return this.start[axis + 1] - this.start[axis];
  }

  @inline
  slots(): i32 {
    return this.start[this.rows.axes];
  }

  @inline
  shareRows(a: i32, b: i32): bool {
    return this.rows.offset[a] === this.rows.offset[b];
  }

  @inline
  between(source: i32, target: i32): i32 {
    return this.link[source * this.rows.axes + target];
  }
}

/** `entries` counts every stored matrix once, and `ends` sums the lengths of both axes over the matrices. */
export function createPairGraph(rows: Rows, matrices: i32, entries: i32, ends: i32): PairGraph {
  const graph = create<PairGraph>();
  graph.rows = rows;
  graph.start = I32s.zeros(rows.axes + 1);
  for (let axis = 0; axis < rows.axes; axis++)
    graph.start[axis + 1] = graph.start[axis] + rows.offset[rows.endOfRun(axis)] - rows.offset[axis];
  graph.link = I32s.unset(rows.axes * rows.axes);
  graph.link.vacate(rows.axes * rows.axes);
  graph.matrixStart = I32s.unset(2 * matrices);
  graph.sourceStart = I32s.unset(2 * matrices);
  graph.targetStart = I32s.unset(2 * matrices);
  graph.costs = F64s.unset(2 * entries);
  graph.order = I32s.unset(rows.axes);
  graph.place = I32s.unset(rows.axes);
  graph.earlier = I32s.unset(rows.axes);
  graph.share = F64s.unset(graph.slots());
  graph.message = F64s.unset(ends);
  return graph;
}

function addLink(graph: PairGraph, source: i32, target: i32, matrix: i32): void {
  const link = graph.links++;
  graph.link[source * graph.rows.axes + target] = link;
  graph.matrixStart[link] = matrix;
  graph.sourceStart[link] = graph.sources;
  graph.targetStart[link] = graph.targets;
  graph.sources += graph.lengthOf(source);
  graph.targets += graph.lengthOf(target);
}

const BAND = 32;

/** Adds a row-major matrix, times `sense`; an infinite entry forbids its pair. */
export function addPairMatrix(graph: PairGraph, first: i32, second: i32, values: F64s, sense: f64): void {
  const height = graph.lengthOf(first);
  const width = graph.lengthOf(second);
  const forward = graph.entries;
  const backward = forward + height * width;
  graph.entries = backward + height * width;
  addLink(graph, first, second, forward);
  addLink(graph, second, first, backward);
  const costs = graph.costs;
  for (let k = 0; k < height * width; k++)
    costs[forward + k] = abs(values[k]) < Infinity ? sense * values[k] : Infinity;
  // A band of rows at a time, so that each line of the cache is written at once.
  for (let top = 0; top < height; top += BAND)
    for (let j = 0, end = min(top + BAND, height); j < width; j++)
      for (let i = top; i < end; i++) costs[backward + j * height + i] = costs[forward + i * width + j];
}

/** Gives two more axes the matrix of the axes a and b. */
export function repeatPairMatrix(graph: PairGraph, first: i32, second: i32, a: i32, b: i32): void {
  addLink(graph, first, second, graph.matrixStart[graph.between(a, b)]);
  addLink(graph, second, first, graph.matrixStart[graph.between(b, a)]);
}

export function weighCosts(graph: PairGraph, costWeight: f64): void {
  if (costWeight === 0 && !graph.hasAllowed) {
    graph.allowed = F64s.unset(graph.entries);
    for (let k = 0; k < graph.entries; k++) graph.allowed[k] = graph.costs[k] < Infinity ? 0 : Infinity;
    graph.hasAllowed = true;
  }
  graph.matrices = costWeight === 0 ? graph.allowed : graph.costs;
}

/** Orders the axes from `root`, always taking next the one with most neighbours placed. */
export function orderAxes(graph: PairGraph, root: i32): void {
  const axes = graph.rows.axes;
  graph.place.vacate(axes);
  graph.earlier.clear(axes);
  for (let place = 0, axis = root; place < axes; place++) {
    graph.order[place] = axis;
    graph.place[axis] = place;
    let next = -1;
    for (let other = 0; other < axes; other++) {
      if (graph.place[other] >= 0) continue;
      graph.earlier[other] += <i32>(graph.between(axis, other) >= 0);
      if (next < 0 || graph.earlier[other] > graph.earlier[next]) next = other;
    }
    axis = next;
  }
}

export function passMessages(graph: PairGraph, price: F64s): void {
  const offset = graph.start;
  const share = graph.share;
  for (let axis = 0; axis < graph.rows.axes; axis++)
    for (let i = 0; i < graph.lengthOf(axis); i++) share[offset[axis] + i] = price[graph.rows.offset[axis] + i];
  for (let place = graph.rows.axes - 1; place > 0; place--) {
    const target = graph.order[place];
    const width = graph.lengthOf(target);
    if (graph.earlier[target] > 1)
      for (let j = 0; j < width; j++) share[offset[target] + j] /= <f64>graph.earlier[target];
    for (let before = 0; before < place; before++) {
      const source = graph.order[before];
      const link = graph.between(source, target);
      for (let i = 0; link >= 0 && i < graph.lengthOf(source); i++) {
        const least = leastDifference(
          1,
          graph.matrices,
          graph.matrixStart[link] + i * width,
          share,
          offset[target],
          width,
        );
        spend(width >> 1);
        graph.message[graph.sourceStart[link] + i] = least;
        share[offset[source] + i] -= least;
      }
    }
  }
}

/** The cost of the cell with these rows. */
export function costOfRows(graph: PairGraph, cell: I32s): f64 {
  const axes = graph.rows.axes;
  const offset = graph.rows.offset;
  let cost: f64 = 0;
  for (let a = 0; a < axes; a++) {
    for (let b = a + 1; b < axes; b++) {
      const link = graph.between(a, b);
      if (link >= 0)
        cost += graph.costs[graph.matrixStart[link] + (cell[a] - offset[a]) * graph.lengthOf(b) + cell[b] - offset[b]];
    }
  }
  return cost;
}

/** Offers the cell with these indices, sorted along the axes that share their rows. */
export function offerIndices(graph: PairGraph, list: Shortlist, index: I32s): void {
  const axes = graph.rows.axes;
  const offset = graph.rows.offset;
  const cell = list.cell;
  for (let axis = 0; axis < axes; axis++) {
    const row = offset[axis] + index[axis];
    let place = axis;
    for (; place > 0 && cell[place - 1] > row; place--) cell[place] = cell[place - 1];
    cell[place] = row;
  }
  const cost = costOfRows(graph, cell);
  let reduced = list.costWeight * cost;
  for (let axis = 0; axis < axes; axis++) reduced -= list.price[cell[axis]];
  offer(list, cost, reduced);
}
