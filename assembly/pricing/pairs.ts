import { spend } from "../host";
import { create } from "../memory/arena";
import { F64s, I32s } from "../memory/arrays";
import { addScaled, greater, leastLane, lesser } from "../memory/vectors";
import { createNarrow, eliminateAxes, Narrow, suitsNarrow, sumTerms } from "./narrow";
import { costOfCell, createPairGraph, orderAxes, PairGraph, passMessages, weighCosts } from "./pair-graph";
import { highestThreshold, offer, Shortlist, searchNoise } from "./shortlist";

// For this many nodes a row, the search gathers cells for every row. After that it only seeks the cheapest of all.
const GATHERING_NODES: f64 = 400;
const NODES_PER_CEILING = 1 << 14;
const POLISHING_PASSES = 4;
// Cells drawn through each row of a narrow graph. An axis may use this many times its even share of the slack left.
const DRAWS = 8;
const SLACK_SHARE: f64 = 2;

/** Depth-first branch and bound over the axes, bounded by the graph's messages and by looking one link ahead. */
@unmanaged
export class PairSearch {
  list: Shortlist;
  graph: PairGraph;
  /** On a narrow graph the bounds are exact, so the search never meets a dead end. */
  isNarrow: bool;
  narrow: Narrow;
  /** What each index of an axis adds, given the neighbours chosen so far: one vector by link, then one by axis. */
  terms: F64s;
  /** By link: the start of the vector that it adds to, and the link that wrote that (or −1). */
  addsTo: I32s;
  follows: I32s;
  /** By link, and by axis after them: the least entry of the vector. */
  leastTerm: F64s;
  /** By axis: the last link into it, or −1. */
  lastLink: I32s;
  nodes: f64;
  untilCeiling: i32;
  ceiling: f64;
  noise: f64;
  work: F64s;
}

export function createPairSearch(list: Shortlist, matrices: i32, entries: i32, ends: i32): PairSearch {
  const search = create<PairSearch>();
  const rows = list.set.rows;
  search.list = list;
  search.graph = createPairGraph(rows, matrices, entries, ends);
  search.terms = F64s.unset(ends + rows.count);
  search.addsTo = I32s.unset(2 * matrices);
  search.follows = I32s.unset(2 * matrices);
  search.leastTerm = F64s.unset(2 * matrices + rows.axes);
  search.lastLink = I32s.unset(rows.axes);
  search.work = F64s.unset(rows.count);
  return search;
}

export function pairGraph(search: PairSearch): PairGraph {
  return search.graph;
}

/** Call when all matrices are in the graph. Returns whether it is narrow. */
export function completePairs(search: PairSearch): bool {
  search.narrow = createNarrow(search.graph);
  search.isNarrow = suitsNarrow(search.narrow);
  return search.isNarrow;
}

/** On a narrow graph: writes the terms of the axis at `place`, given the indices before it. */
function prepareNarrowly(search: PairSearch, place: i32): void {
  const graph = search.graph;
  const axis = graph.order[place];
  const offset = graph.rows.offset;
  const cell = search.list.cell;
  const a = search.narrow.neighbours[2 * axis];
  const b = search.narrow.neighbours[2 * axis + 1];
  search.lastLink[axis] = -1;
  search.leastTerm[leastOf(search, axis)] = sumTerms(
    search.narrow,
    axis,
    a < 0 ? -1 : cell[a] - offset[a],
    b < 0 ? -1 : cell[b] - offset[b],
    search.terms,
    termsOf(search, axis),
  );
}

/** Prepares a search that starts at axis `root`, and returns a lower bound on every reduced cost. */
function preparePairs(search: PairSearch, root: i32): f64 {
  const graph = search.graph;
  const offset = graph.rows.offset;
  weighCosts(graph, search.list.costWeight);
  if (search.isNarrow) {
    const least = eliminateAxes(search.narrow, root, search.list.price);
    prepareNarrowly(search, 0);
    return least;
  }
  orderAxes(graph, root);
  passMessages(graph, search.list.price);
  let bound: f64 = 0;
  for (let place = 0; place < graph.rows.axes; place++) {
    const axis = graph.order[place];
    let least: f64 = Infinity;
    for (let row = offset[axis]; row < offset[axis + 1]; row++) {
      search.terms[graph.targets + row] = graph.earlier[axis] > 0 ? 0 : -graph.share[row];
      least = lesser(least, search.terms[graph.targets + row]);
    }
    search.leastTerm[graph.links + axis] = least;
    bound += least;
    search.lastLink[axis] = -1;
    for (let before = 0; before < place; before++) {
      const link = graph.between(graph.order[before], axis);
      if (link < 0) continue;
      search.addsTo[link] = termsOf(search, axis);
      search.follows[link] = leastOf(search, axis);
      search.lastLink[axis] = link;
    }
  }
  return bound;
}

/** Lowers the threshold of each row of `root` to a bound on its cells' reduced costs, which is exact on a forest. */
export function lowerPairThresholds(search: PairSearch, root: i32): void {
  const first = search.graph.rows.offset[root];
  const threshold = search.list.threshold;
  const bound = preparePairs(search, root);
  const least = search.leastTerm[leastOf(search, root)];
  for (let i = 0; i < search.graph.lengthOf(root) && bound < Infinity; i++)
    threshold[first + i] = lesser(threshold[first + i], bound + (search.terms[termsOf(search, root) + i] - least));
}

function termsOf(search: PairSearch, axis: i32): i32 {
  const link = search.lastLink[axis];
  return link >= 0 ? search.graph.targetStart[link] : search.graph.targets + search.graph.rows.offset[axis];
}

function leastOf(search: PairSearch, axis: i32): i32 {
  return search.lastLink[axis] >= 0 ? search.lastLink[axis] : search.graph.links + axis;
}

/** Chooses index i at `place`, and returns `bound` raised by what that adds to the later axes, or enough to prune. */
function choose(search: PairSearch, place: i32, i: i32, bound: f64, limit: f64): f64 {
  const graph = search.graph;
  const terms = search.terms;
  const matrices = graph.matrices;
  const share = graph.share;
  const source = graph.order[place];
  let raised = bound;
  spend(graph.rows.count >> 1);
  search.list.cell[source] = graph.rows.offset[source] + i;
  if (search.isNarrow && place + 1 < graph.rows.axes) prepareNarrowly(search, place + 1);
  for (let later = place + 1; !search.isNarrow && later < graph.rows.axes && raised < limit; later++) {
    const target = graph.order[later];
    const link = graph.between(source, target);
    if (link < 0) continue;
    const width = graph.lengthOf(target);
    const entries = graph.matrixStart[link] + i * width;
    const shares = graph.rows.offset[target];
    const from = search.addsTo[link];
    const to = graph.targetStart[link];
    const message = graph.message[graph.sourceStart[link] + i];
    const messages = f64x2.splat(message);
    let leasts = f64x2.splat(Infinity);
    for (let j = 0; j + 2 <= width; j += 2) {
      const excess = f64x2.sub(f64x2.sub(matrices.pair(entries + j), share.pair(shares + j)), messages);
      const sums = f64x2.add(terms.pair(from + j), excess);
      terms.setPair(to + j, sums);
      leasts = f64x2.pmin(leasts, sums);
    }
    let least = leastLane(leasts);
    if (width & 1) {
      const j = width - 1;
      terms[to + j] = terms[from + j] + (matrices[entries + j] - share[shares + j] - message);
      least = lesser(least, terms[to + j]);
    }
    search.leastTerm[link] = least;
    raised += least - search.leastTerm[search.follows[link]];
  }
  return raised;
}

/** The index with the least term after (`term`, `previous`) in order of term and index; or −1. */
function nextIndex(search: PairSearch, start: i32, length: i32, term: f64, previous: i32): i32 {
  let next = -1;
  let least: f64 = Infinity;
  for (let j = 0; j < length; j++) {
    const value = search.terms[start + j];
    const isNext = <i32>(value < least) & (<i32>(value > term) | (<i32>(value === term) & <i32>(j > previous)));
    next = select(j, next, isNext);
    least = select(value, least, isNext);
  }
  return next;
}

function offerCell(search: PairSearch): void {
  const list = search.list;
  const cost = costOfCell(search.graph, search.graph.costs, list.cell);
  let reduced = list.costWeight * cost;
  for (let axis = 0; axis < search.graph.rows.axes; axis++) reduced -= list.price[list.cell[axis]];
  offer(list, cost, reduced);
}

function limitOf(search: PairSearch): f64 {
  const list = search.list;
  if (list.allowance <= 0) return -Infinity;
  const gathers = list.quota === 0 || search.nodes < GATHERING_NODES * search.graph.rows.count;
  return (gathers ? search.ceiling : min(search.ceiling, list.least)) - search.noise;
}

function branch(search: PairSearch, place: i32, bound: f64): void {
  const graph = search.graph;
  if (place === graph.rows.axes) {
    offerCell(search);
    return;
  }
  const axis = graph.order[place];
  const start = termsOf(search, axis);
  const length = graph.lengthOf(axis);
  const least = search.leastTerm[leastOf(search, axis)];
  for (
    let i = nextIndex(search, start, length, -Infinity, -1);
    i >= 0;
    i = nextIndex(search, start, length, search.terms[start + i], i)
  ) {
    const limit = limitOf(search);
    const own = bound + (search.terms[start + i] - least);
    if (!(own < limit)) return;
    search.nodes++;
    if (--search.untilCeiling <= 0) {
      search.untilCeiling = NODES_PER_CEILING;
      search.ceiling = highestThreshold(search.list);
    }
    const raised = choose(search, place, i, own, limit);
    if (raised < limit) branch(search, place + 1, raised);
  }
}

export function sweepPairs(search: PairSearch): void {
  const bound = preparePairs(search, 0);
  search.nodes = 0;
  search.ceiling = highestThreshold(search.list);
  search.noise = searchNoise(search.list);
  branch(search, 0, bound);
}

/** Offers a cheap cell through every row: the cheapest on a forest, else a greedy one improved axis by axis. */
export function proposePairs(search: PairSearch): void {
  const graph = search.graph;
  const axes = graph.rows.axes;
  for (let root = 0; root < axes; root++) {
    const least = preparePairs(search, root);
    if (least === Infinity) return;
    for (let i = 0; i < graph.lengthOf(root); i++) {
      if (search.isNarrow) drawCells(search, i, least);
      if (search.isNarrow || !dive(search, i)) continue;
      for (let pass = 0; pass < POLISHING_PASSES && graph.links >= 2 * axes; pass++) if (!polish(search, root)) break;
      offerCell(search);
    }
  }
}

/** Offers the cheapest cell with index `first` on the root axis, and random others that its row wants. */
function drawCells(search: PairSearch, first: i32, cheapest: f64): void {
  const graph = search.graph;
  const list = search.list;
  const root = graph.order[0];
  const axes = graph.rows.axes;
  const through = cheapest + search.terms[termsOf(search, root) + first] - search.leastTerm[leastOf(search, root)];
  const wanted = list.threshold[graph.rows.offset[root] + first];
  for (let draw = 0; draw < (wanted < Infinity ? DRAWS : 1) && through < wanted; draw++) {
    let slack = draw === 0 ? 0 : wanted - through;
    choose(search, 0, first, 0, Infinity);
    for (let place = 1; place < axes; place++) {
      const axis = graph.order[place];
      const start = termsOf(search, axis);
      const least = search.leastTerm[leastOf(search, axis)];
      const limit = least + slack * lesser(1, SLACK_SHARE / <f64>(axes - place));
      let count = 0;
      for (let k = 0, length = graph.lengthOf(axis); k < length; k++) {
        search.work[count] = <f64>k;
        count += <i32>(search.terms[start + k] <= limit);
      }
      const chosen = <i32>search.work[<i32>(list.set.random() * <f64>count)];
      slack = greater(0, slack - (search.terms[start + chosen] - least));
      choose(search, place, chosen, 0, Infinity);
    }
    offerCell(search);
  }
}

function dive(search: PairSearch, first: i32): bool {
  const graph = search.graph;
  if (search.terms[termsOf(search, graph.order[0]) + first] === Infinity) return false;
  for (let place = 0; place < graph.rows.axes; place++) {
    const axis = graph.order[place];
    const i = place === 0 ? first : nextIndex(search, termsOf(search, axis), graph.lengthOf(axis), -Infinity, -1);
    if (i < 0 || !(choose(search, place, i, 0, Infinity) < Infinity)) return false;
  }
  return true;
}

/** Moves each axis but `root` to its best index given the others. Returns whether any moved. */
function polish(search: PairSearch, root: i32): bool {
  const graph = search.graph;
  const offset = graph.rows.offset;
  const cell = search.list.cell;
  const work = search.work;
  let moved = false;
  for (let axis = 0; axis < graph.rows.axes; axis++) {
    if (axis === root) continue;
    const length = graph.lengthOf(axis);
    for (let row = offset[axis]; row < offset[axis + 1]; row++) work[row] = -search.list.price[row];
    for (let other = 0; other < graph.rows.axes; other++) {
      const link = graph.between(other, axis);
      if (link >= 0)
        addScaled(
          work,
          offset[axis],
          1,
          graph.matrices,
          graph.matrixStart[link] + (cell[other] - offset[other]) * length,
          length,
        );
    }
    for (let row = offset[axis]; row < offset[axis + 1]; row++) {
      if (work[row] >= work[cell[axis]]) continue;
      cell[axis] = row;
      moved = true;
    }
  }
  return moved;
}
