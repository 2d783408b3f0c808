import { spend } from "../../../core/host";
import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";
import { leastLane, lesser } from "../../../core/memory/vectors";
import { highestThreshold, Shortlist, searchNoise } from "../shortlist";
import { createPairGraph, offerIndices, orderAxes, PairGraph, passMessages, weighCosts } from "./graph";
import { createNarrow, eliminateAxes, Narrow, suitsNarrow, sumTerms } from "./narrow";
import { beginWalks, createWalk, Walk, wander } from "./walk";

// For this many nodes a row, the search gathers cells for every row. After that it only seeks the cheapest of all.
const GATHERING_NODES: f64 = 400;
// After each stint of so many nodes, walks get so many steps: a long search is often only slow to meet a cell.
const STINT = 1 << 14;
const STEPS_A_STINT = 1 << 11;

/** Depth-first branch and bound over the axes, bounded by the graph's messages and by looking one link ahead. */
@unmanaged
export class PairSearch {
  list: Shortlist;
  graph: PairGraph;
  /** On a narrow graph the bounds are exact, so the search never meets a dead end. */
  isNarrow: bool;
  narrow: Narrow;
  /** Nor does it on a forest. Any other graph is wide, and has walks. */
  isWide: bool;
  walk: Walk;
  /** By axis: the index chosen. */
  index: I32s;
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
  stintLeft: i32;
  ceiling: f64;
  /** No cell at or above this is sought, whatever the shortlist wants. */
  cap: f64;
  /** Once it has gathered any cell, the search need not go on to the cheapest. */
  mayStop: bool;
  hasStopped: bool;
  noise: f64;
  work: F64s;
}

export function createPairSearch(list: Shortlist, matrices: i32, entries: i32, ends: i32): PairSearch {
  const search = create<PairSearch>();
  const rows = list.set.rows;
  search.list = list;
  search.graph = createPairGraph(rows, matrices, entries, ends);
  search.index = I32s.unset(rows.axes);
  search.terms = F64s.unset(ends + search.graph.slots());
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
export function completePairs(search: PairSearch, hasCycle: bool): bool {
  search.narrow = createNarrow(search.graph);
  search.isNarrow = suitsNarrow(search.narrow);
  search.isWide = hasCycle && !search.isNarrow;
  if (search.isWide) search.walk = createWalk(search.graph, search.list);
  return search.isNarrow;
}

/** On a narrow graph: writes the terms of the axis at `place`, given the indices before it. */
function prepareNarrowly(search: PairSearch, place: i32): void {
  const graph = search.graph;
  const axis = graph.order[place];
  const a = search.narrow.neighbours[2 * axis];
  const b = search.narrow.neighbours[2 * axis + 1];
  search.lastLink[axis] = -1;
  search.leastTerm[leastOf(search, axis)] = sumTerms(
    search.narrow,
    axis,
    a < 0 ? -1 : search.index[a],
    b < 0 ? -1 : search.index[b],
    search.terms,
    termsOf(search, axis),
  );
}

/** Prepares a search that starts at axis `root`, and returns a lower bound on every reduced cost. */
export function preparePairs(search: PairSearch, root: i32): f64 {
  const graph = search.graph;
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
    for (let slot = graph.start[axis]; slot < graph.start[axis + 1]; slot++) {
      search.terms[graph.targets + slot] = graph.earlier[axis] > 0 ? 0 : -graph.share[slot];
      least = lesser(least, search.terms[graph.targets + slot]);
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

export function termsOf(search: PairSearch, axis: i32): i32 {
  const link = search.lastLink[axis];
  return link >= 0 ? search.graph.targetStart[link] : search.graph.targets + search.graph.start[axis];
}

export function leastOf(search: PairSearch, axis: i32): i32 {
  return search.lastLink[axis] >= 0 ? search.lastLink[axis] : search.graph.links + axis;
}

/** Chooses index i at `place`, and returns `bound` raised by what that adds to the later axes, or enough to prune. */
export function choose(search: PairSearch, place: i32, i: i32, bound: f64, limit: f64): f64 {
  const graph = search.graph;
  const terms = search.terms;
  const matrices = graph.matrices;
  const share = graph.share;
  const source = graph.order[place];
  let raised = bound;
  spend(graph.slots() >> 1);
  search.index[source] = i;
  if (search.isNarrow && place + 1 < graph.rows.axes) prepareNarrowly(search, place + 1);
  for (let later = place + 1; !search.isNarrow && later < graph.rows.axes && raised < limit; later++) {
    const target = graph.order[later];
    const link = graph.between(source, target);
    if (link < 0) continue;
    const width = graph.lengthOf(target);
    const entries = graph.matrixStart[link] + i * width;
    const shares = graph.start[target];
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
export function nextIndex(search: PairSearch, start: i32, length: i32, term: f64, previous: i32): i32 {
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

function isGathering(search: PairSearch): bool {
  return search.list.quota === 0 || search.nodes < GATHERING_NODES * search.graph.rows.count;
}

function limitOf(search: PairSearch): f64 {
  const list = search.list;
  if (list.allowance <= 0 || search.hasStopped) return -Infinity;
  return (isGathering(search) ? search.ceiling : min(search.ceiling, list.least)) - search.noise;
}

function endStint(search: PairSearch): void {
  const list = search.list;
  if (search.isWide && list.quota > 0) {
    if (search.nodes <= STINT) beginWalks(search.walk);
    wander(search.walk, STEPS_A_STINT);
  }
  search.stintLeft = STINT;
  search.ceiling = min(search.cap, highestThreshold(list));
  search.hasStopped = search.mayStop && list.least < Infinity && !isGathering(search);
}

function branch(search: PairSearch, place: i32, bound: f64): void {
  const graph = search.graph;
  if (place === graph.rows.axes) {
    offerIndices(graph, search.list, search.index);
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
    if (--search.stintLeft <= 0) endStint(search);
    const raised = choose(search, place, i, own, limit);
    if (raised < limit) branch(search, place + 1, raised);
  }
}

/** Offers the cells below `cap`. Returns false when it has stopped early, which it does only if it may and has found some. */
export function sweepPairs(search: PairSearch, cap: f64, mayStop: bool): bool {
  const bound = preparePairs(search, 0);
  search.nodes = 0;
  search.stintLeft = STINT;
  search.cap = cap;
  search.mayStop = mayStop;
  search.hasStopped = false;
  search.ceiling = min(cap, highestThreshold(search.list));
  search.noise = searchNoise(search.list);
  branch(search, 0, bound);
  return !search.hasStopped;
}

export function searchedNodes(search: PairSearch): f64 {
  return search.nodes;
}
