import { F64s, I32s } from "../../core/memory/arrays";
import { largestMagnitude, leastLane } from "../../core/memory/vectors";
import { POTENTIAL_NOISE } from "../../core/tolerances";
import { pivotArc } from "../network/pivot";
import { computePotentials, createTree, Tree, threadTree } from "../network/tree";
import { SmallSimplex } from "./dual";
import { Grid, leastOfRows } from "./grid";

// The network simplex over a whole small matrix with exact marginals. Its nodes are the rows, sources first. An arc has
// its cell's number and runs from sink to source, which makes pricing a difference.

/** A pivot takes the best cell of so many lines, among those that have any that gains. */
const LINES_A_PIVOT = 3;

/** The least of values[start + k] − price[first + k], over a whole number of pairs. */
function leastOfLine(values: F64s, start: i32, price: F64s, first: i32, length: i32): f64 {
  let even = f64x2.splat(Infinity);
  let odd = even;
  let k = 0;
  for (; k + 4 <= length; k += 4) {
    even = f64x2.pmin(even, f64x2.sub(values.pair(start + k), price.pair(first + k)));
    odd = f64x2.pmin(odd, f64x2.sub(values.pair(start + k + 2), price.pair(first + k + 2)));
  }
  if (k < length) even = f64x2.pmin(even, f64x2.sub(values.pair(start + k), price.pair(first + k)));
  return leastLane(f64x2.pmin(even, odd));
}

/** The first k at which that least is met. */
function placeOfLeast(values: F64s, start: i32, price: F64s, first: i32, least: f64): i32 {
  const wanted = f64x2.splat(least);
  let marks = 0;
  let k = -2;
  while (marks === 0) {
    k += 2;
    marks = i64x2.bitmask(f64x2.eq(f64x2.sub(values.pair(start + k), price.pair(first + k)), wanted));
  }
  return k + ctz(marks);
}

/**
 * Fills the cheapest cell left, beyond the least of its line and its column, again and again. Each uses up a row, which
 * then hangs from the other. Returns nothing if only forbidden cells are left.
 */
function plantGreedily(grid: Grid, mass: F64s): Tree | null {
  const sources = grid.lines;
  const rows = sources + grid.places;
  const tree = createTree(rows + 1, rows);
  const left = mass.grown(rows, rows);
  const order = I32s.unset(rows);
  // A row that is used up has the price −∞. By source: its cheapest cell when it last looked, and that cell's sink.
  const price = F64s.zeros(rows + 1);
  const offer = F64s.filled(sources + 1, Infinity);
  const choice = I32s.unset(sources);
  leastOfRows(grid, 1, price);
  for (let i = 0; i < sources; i++) {
    offer[i] = -Infinity;
    choice[i] = -1;
  }
  let sourcesLeft = sources;
  for (let count = 0; count < rows - 1; ) {
    const best = leastOfLine(offer, 0, price, 0, (sources + 1) & ~1);
    if (best === Infinity) return null;
    const i = placeOfLeast(offer, 0, price, 0, best);
    const sink = sources + choice[i];
    if (choice[i] < 0 || price[sink] === -Infinity) {
      offer[i] = leastOfLine(grid.cost, i * grid.stride, price, sources, grid.stride);
      if (offer[i] < Infinity) choice[i] = placeOfLeast(grid.cost, i * grid.stride, price, sources, offer[i]);
      continue;
    }
    // On a tie the sink is left, so that its empty arc will point at the root. The last of each side absorbs rounding.
    const isSource = sourcesLeft > 1 && (left[i] <= left[sink] || count + sourcesLeft === rows - 1);
    const child = isSource ? i : sink;
    const parent = isSource ? sink : i;
    tree.hang(child, parent, i * grid.stride + choice[i], !isSource, max(0, left[child]), Infinity);
    left[parent] -= left[child];
    price[child] = -Infinity;
    if (isSource) offer[i] = Infinity;
    sourcesLeft -= <i32>isSource;
    order[count++] = child;
    tree.root = parent;
  }
  tree.parent[tree.root] = -1;
  tree.size[tree.root] = 1;
  threadTree(tree, order, rows - 1);
  return tree;
}

/** Pivots until no reduced cost is below −tolerance, or `limit` times. Returns how often. */
function pivotOverLines(tree: Tree, grid: Grid, tolerance: f64, limit: i32): i32 {
  const potential = tree.potential;
  const cost = grid.cost;
  const sources = grid.lines;
  const stride = grid.stride;
  let pivots = 0;
  for (let i = 0; pivots < limit; pivots++) {
    let line = -1;
    let lineLeast: f64 = 0;
    let reduced = -tolerance;
    for (let seen = 0, found = 0; seen < sources && found < LINES_A_PIVOT; seen++, i = i + 1 < sources ? i + 1 : 0) {
      const least = leastOfLine(cost, i * stride, potential, sources, stride);
      const own = least + potential[i];
      found += <i32>(line >= 0) | <i32>(own < reduced);
      line = select(i, line, own < reduced);
      lineLeast = select(least, lineLeast, own < reduced);
      reduced = select(own, reduced, own < reduced);
    }
    if (line < 0) break;
    const place = placeOfLeast(cost, line * stride, potential, sources, lineLeast);
    pivotArc(tree, null, line * stride + place, sources + place, line, Infinity, reduced);
  }
  return pivots;
}

/** Pivots to the optimum, or `limit` times, and leaves it as the dual simplex does. Returns how often, or −1 without a start. */
export function pivotOnTree(simplex: SmallSimplex, limit: i32): i32 {
  const grid = simplex.grid;
  const tree = plantGreedily(grid, simplex.lower);
  if (!tree) return -1;
  let pivots = 0;
  // The tolerance shrinks with the potentials, as dear cells leave the tree.
  for (let taken = 1; taken > 0; pivots += taken) {
    computePotentials(tree, grid.cost);
    taken = pivotOverLines(
      tree,
      grid,
      POTENTIAL_NOISE * largestMagnitude(tree.potential, simplex.size),
      limit - pivots,
    );
  }
  for (let node = 0; node < simplex.size; node++) {
    simplex.potential[node] = node < grid.lines ? -tree.potential[node] : tree.potential[node];
    simplex.head[node] = node === tree.root ? ~node : tree.arc[node];
    simplex.value[node] = node === tree.root ? 0 : tree.flowOf(node, tree.upward[node]);
  }
  return pivots;
}
