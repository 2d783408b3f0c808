import { Rows } from "../cells/rows";
import { spend } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { leastDifference } from "../memory/vectors";

/**
 * A cost that is a sum of matrices, as a graph on the axes. Each matrix is stored twice, once from either end, as a
 * link. For a given order of the axes, `passMessages` rewrites the reduced cost as a sum of terms that are all 0 or
 * more, save one for each axis without an earlier neighbour. On a forest that is exact dynamic programming.
 */
@unmanaged
export class PairGraph {
  rows: Rows;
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
  /** By row: its price less the messages from later axes, split evenly among its earlier neighbours. */
  share: F64s;
  /** By link and source index: the least of matrix − share over the target's indices. */
  message: F64s;

  @inline
  lengthOf(axis: i32): i32 {
    return this.rows.offset[axis + 1] - this.rows.offset[axis];
  }

  @inline
  between(source: i32, target: i32): i32 {
    return this.link[source * this.rows.axes + target];
  }
}

/** `entries` counts every matrix once, and `ends` sums the lengths of both axes over the matrices. */
export function createPairGraph(rows: Rows, matrices: i32, entries: i32, ends: i32): PairGraph {
  const graph = create<PairGraph>();
  graph.rows = rows;
  graph.link = I32s.unset(rows.axes * rows.axes);
  graph.link.vacate(rows.axes * rows.axes);
  graph.matrixStart = I32s.unset(2 * matrices);
  graph.sourceStart = I32s.unset(2 * matrices);
  graph.targetStart = I32s.unset(2 * matrices);
  graph.costs = F64s.unset(2 * entries);
  graph.order = I32s.unset(rows.axes);
  graph.place = I32s.unset(rows.axes);
  graph.earlier = I32s.unset(rows.axes);
  graph.share = F64s.unset(rows.count);
  graph.message = F64s.unset(ends);
  return graph;
}

function addLink(graph: PairGraph, source: i32, target: i32): i32 {
  const link = graph.links++;
  graph.link[source * graph.rows.axes + target] = link;
  graph.matrixStart[link] = graph.entries;
  graph.sourceStart[link] = graph.sources;
  graph.targetStart[link] = graph.targets;
  graph.entries += graph.lengthOf(source) * graph.lengthOf(target);
  graph.sources += graph.lengthOf(source);
  graph.targets += graph.lengthOf(target);
  return graph.matrixStart[link];
}

/** Adds a row-major matrix, times `sense`; an infinite entry forbids its pair. */
export function addPairMatrix(graph: PairGraph, first: i32, second: i32, values: F64s, sense: f64): void {
  const forward = addLink(graph, first, second);
  const backward = addLink(graph, second, first);
  const height = graph.lengthOf(first);
  const width = graph.lengthOf(second);
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) {
      const value = values[i * width + j];
      const cost = abs(value) < Infinity ? sense * value : Infinity;
      graph.costs[forward + i * width + j] = cost;
      graph.costs[backward + j * height + i] = cost;
    }
  }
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
  const offset = graph.rows.offset;
  const share = graph.share;
  share.copyFrom(price, graph.rows.count);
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

/** The cost, under `matrices`, of the cell with these rows. */
export function costOfCell(graph: PairGraph, matrices: F64s, cell: I32s): f64 {
  const offset = graph.rows.offset;
  let cost: f64 = 0;
  for (let a = 0; a < graph.rows.axes; a++) {
    for (let b = a + 1; b < graph.rows.axes; b++) {
      const link = graph.between(a, b);
      if (link >= 0)
        cost += matrices[graph.matrixStart[link] + (cell[a] - offset[a]) * graph.lengthOf(b) + cell[b] - offset[b]];
    }
  }
  return cost;
}
