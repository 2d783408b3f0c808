import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { copyBytes } from "../../../core/memory/bytes";
import { leastDifference, lesser } from "../../../core/memory/vectors";
import { PairGraph } from "./graph";

// Dynamic programming is used while one pass takes at most this many steps, and its tables this many entries.
const MOST_STEPS: f64 = 64e6;
const MOST_ENTRIES: f64 = 16e6;

/**
 * Exact dynamic programming on a graph of pairs that is narrow: its axes can be taken out one by one, each with at most
 * two neighbours left, which it then joins by a table. That covers cycles, ladders and chains with shortcuts.
 */
@unmanaged
export class Narrow {
  graph: PairGraph;
  /** The costs between two axes, the second fastest: `table[a·axes + b]` is where they start in `entries`, or −1. */
  table: I32s;
  entries: F64s;
  used: i32;
  /** By axis, a pair: the neighbours that it had left, or −1. */
  neighbours: I32s;
  /** By row: what the index adds on its own account and for the axes taken out into it. */
  own: F64s;
  work: F64s;

  @inline
  between(a: i32, b: i32): i32 {
    return this.table[a * this.graph.rows.axes + b];
  }
}

/** Whether the graph has a cycle, is narrow, is small enough, and shares no rows. */
export function suitsNarrow(narrow: Narrow): bool {
  const graph = narrow.graph;
  const axes = graph.rows.axes;
  if (graph.slots() !== graph.rows.offset[axes]) return false;
  let linked: f64 = 0;
  for (let k = 0; k < axes * axes; k++)
    if (graph.link[k] >= 0) linked += <f64>graph.lengthOf(k / axes) * <f64>graph.lengthOf(k % axes);
  let entries = linked;
  for (let root = 0; root < axes; root++) {
    if (!orderNarrowly(narrow, root)) return false;
    let steps: f64 = 0;
    let joined = linked;
    for (let axis = 0; axis < axes; axis++) {
      if (narrow.neighbours[2 * axis + 1] < 0) continue;
      const size =
        <f64>graph.lengthOf(narrow.neighbours[2 * axis]) * <f64>graph.lengthOf(narrow.neighbours[2 * axis + 1]);
      joined += 2 * size;
      steps += size * <f64>graph.lengthOf(axis);
    }
    entries = max(entries, joined);
    if (steps === 0 || steps > MOST_STEPS || entries > MOST_ENTRIES) return false;
  }
  narrow.entries = F64s.unset(<i32>entries);
  return true;
}

export function createNarrow(graph: PairGraph): Narrow {
  const narrow = create<Narrow>();
  narrow.graph = graph;
  narrow.table = I32s.unset(graph.rows.axes * graph.rows.axes);
  narrow.neighbours = I32s.unset(2 * graph.rows.axes);
  narrow.own = F64s.unset(graph.rows.count);
  narrow.work = F64s.unset(graph.rows.count);
  return narrow;
}

/** Takes the axes out, `root` last, and writes the reverse as the graph's order. Returns false when that gets stuck. */
function orderNarrowly(narrow: Narrow, root: i32): bool {
  const graph = narrow.graph;
  const axes = graph.rows.axes;
  const isJoined = narrow.table;
  const degree = graph.earlier;
  degree.clear(axes);
  for (let k = 0; k < axes * axes; k++) {
    isJoined[k] = <i32>(graph.link[k] >= 0);
    degree[k / axes] += isJoined[k];
  }
  spend(axes * axes);
  for (let place = axes - 1; place >= 0; place--) {
    let next = root;
    for (let axis = 0; axis < axes; axis++)
      if (axis !== root && degree[axis] >= 0 && (next === root || degree[axis] < degree[next])) next = axis;
    if (degree[next] > 2) return false;
    graph.order[place] = next;
    degree[next] = -1;
    let a = -1;
    let b = -1;
    for (let axis = 0; axis < axes; axis++) {
      if (degree[axis] < 0 || !isJoined[next * axes + axis]) continue;
      degree[axis] -= 1;
      b = a;
      a = axis;
    }
    narrow.neighbours[2 * next] = a;
    narrow.neighbours[2 * next + 1] = b;
    if (b < 0 || isJoined[a * axes + b]) continue;
    isJoined[a * axes + b] = isJoined[b * axes + a] = 1;
    degree[a] += 1;
    degree[b] += 1;
  }
  return true;
}

/** Each link gets a table of its own, even where the graph stores one matrix for many. */
function copyMatrices(narrow: Narrow): void {
  const graph = narrow.graph;
  const axes = graph.rows.axes;
  narrow.used = 0;
  for (let k = 0; k < axes * axes; k++) {
    narrow.table[k] = graph.link[k] < 0 ? -1 : narrow.used;
    if (graph.link[k] < 0) continue;
    const size = graph.lengthOf(k / axes) * graph.lengthOf(k % axes);
    const matrix = graph.matrixStart[graph.link[k]];
    copyBytes(narrow.entries.address(narrow.used, size), graph.matrices.address(matrix, size), (<usize>size) << 3);
    narrow.used += size;
  }
}

/** Takes every axis out at the given prices. Returns the least reduced cost of any cell. */
export function eliminateAxes(narrow: Narrow, root: i32, price: F64s): f64 {
  const graph = narrow.graph;
  const axes = graph.rows.axes;
  const offset = graph.rows.offset;
  const own = narrow.own;
  orderNarrowly(narrow, root);
  copyMatrices(narrow);
  for (let row = 0; row < offset[axes]; row++) own[row] = -price[row];
  let total: f64 = 0;
  for (let place = axes - 1; place >= 0; place--) {
    const axis = graph.order[place];
    const a = narrow.neighbours[2 * axis];
    if (narrow.neighbours[2 * axis + 1] >= 0) joinThrough(narrow, axis, a, narrow.neighbours[2 * axis + 1]);
    else if (a < 0) total += sumTerms(narrow, axis, -1, -1, narrow.work, 0);
    else
      for (let i = 0; i < graph.lengthOf(a); i++) own[offset[a] + i] += sumTerms(narrow, axis, i, -1, narrow.work, 0);
  }
  return total;
}

/** Writes what each index of an axis adds when its neighbours have the indices i and j (or −1), and returns the least. */
export function sumTerms(narrow: Narrow, axis: i32, i: i32, j: i32, terms: F64s, at: i32): f64 {
  const length = narrow.graph.lengthOf(axis);
  const own = narrow.graph.rows.offset[axis];
  const first = i < 0 ? -1 : narrow.between(narrow.neighbours[2 * axis], axis) + i * length;
  const second = j < 0 ? -1 : narrow.between(narrow.neighbours[2 * axis + 1], axis) + j * length;
  let least: f64 = Infinity;
  for (let k = 0; k < length; k++) {
    const term =
      narrow.own[own + k] + (i < 0 ? 0 : narrow.entries[first + k]) + (j < 0 ? 0 : narrow.entries[second + k]);
    terms[at + k] = term;
    least = lesser(least, term);
  }
  return least;
}

/** Adds the cheapest way through `axis` to the table between its neighbours a and b. */
function joinThrough(narrow: Narrow, axis: i32, a: i32, b: i32): void {
  const graph = narrow.graph;
  const entries = narrow.entries;
  const work = narrow.work;
  const length = graph.lengthOf(axis);
  const height = graph.lengthOf(a);
  const width = graph.lengthOf(b);
  if (narrow.between(a, b) < 0) {
    narrow.table[a * graph.rows.axes + b] = narrow.used;
    narrow.table[b * graph.rows.axes + a] = narrow.used + height * width;
    for (const end = narrow.used + 2 * height * width; narrow.used < end; narrow.used++) entries[narrow.used] = 0;
  }
  const forward = narrow.between(a, b);
  const backward = narrow.between(b, a);
  const onward = narrow.between(b, axis);
  for (let i = 0; i < height; i++) {
    sumTerms(narrow, axis, i, -1, work, 0);
    for (let k = 0; k < length; k++) work[k] = -work[k];
    spend(width * length);
    for (let j = 0; j < width; j++) {
      const least = leastDifference(1, entries, onward + j * length, work, 0, length);
      entries[forward + i * width + j] += least;
      entries[backward + j * height + i] += least;
    }
  }
}
