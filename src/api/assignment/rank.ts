// Murty's method. The matchings that remain after one is taken fall into a child for each row: it keeps the rows
// before that one, and forbids that one its edge.

import { ExactSum } from "../../core/model/exact-sum.js";
import { type MatchingWorkspace, withMatchingWorkspace } from "../../core/wasm/workspace.js";
import type { MatchingPointer } from "../../methods/matching/load.js";
import { Heap } from "../../search/heap.js";
import { type Input, load, readInput, snapshot } from "./input.js";
import { toAssignment } from "./result.js";
import { copySeating, copySquare, loadSquare, type Seating, type Square, seatExactly } from "./square.js";
import type { Assignment, AssignmentCost, AssignOptions } from "./types.js";

/** A search looks this many times as far from the best matching as the ranking has come. */
const HORIZON = 1.5;

/** The best matching that keeps the rows before `first`, and gives that row none of the `forbidden` edges. */
interface Node extends Seating {
  first: number;
  forbidden: number[];
}

function forbiddenIn(parent: Node, row: number): number[] {
  return [...(row === parent.first ? parent.forbidden : []), parent.edges[row]];
}

/** A child is one search from its parent's prices, which stops at a horizon, so most are never searched to the end. */
function* inDoubles(square: Square, root: Seating, seats: number): Generator<Node> {
  interface Child {
    parent: Node & { rise: number };
    row: number;
    /** How much dearer than the best matching it is, or at least is. */
    rise: number;
    isExact: boolean;
  }
  const waiting = new Heap<Child>((a, b) => a.rise < b.rise || (a.rise === b.rise && a.isExact && !b.isExact));
  const resume = (workspace: MatchingWorkspace, pointer: MatchingPointer, node: Node, isForbidden: boolean): void => {
    const { kernels } = workspace;
    for (const edge of node.forbidden)
      workspace.setFloat(kernels.matchingCosts(pointer), edge, isForbidden ? Infinity : square.costs[edge]);
    if (!isForbidden) return;
    workspace.writeIntegers(kernels.matchedEdges(pointer), node.edges);
    workspace.writeFloats(kernels.matchingPrices(pointer), node.prices);
    kernels.resumeMatching(pointer);
  };
  const step = (workspace: MatchingWorkspace, taken: Child["parent"]): Child["parent"] | undefined => {
    const { kernels } = workspace;
    const pointer = loadSquare(workspace, square);
    const search = (parent: Child["parent"], first: number, end: number, reach: number): void => {
      const horizon = reach > parent.rise ? reach - parent.rise : Infinity;
      resume(workspace, pointer, parent, true);
      const rises = kernels.searchChildren(pointer, first, end, horizon);
      for (let row = first; row < end; row++) {
        const rise = workspace.floatAt(rises, row - first);
        if (rise < Infinity) waiting.push({ parent, row, rise: parent.rise + rise, isExact: rise < horizon });
      }
      resume(workspace, pointer, parent, false);
    };
    search(taken, taken.first, seats, HORIZON * taken.rise);
    for (let child = waiting.pop(); child; child = waiting.pop()) {
      const { parent, row, rise } = child;
      if (!child.isExact) {
        // The lead over the ranking is squared, so a wall, or the end of the matchings, is reached in a few searches.
        search(parent, row, row + 1, HORIZON * rise * (rise / taken.rise));
        continue;
      }
      resume(workspace, pointer, parent, true);
      kernels.searchChild(pointer, row, Infinity, true);
      return { ...copySeating(workspace, pointer, square.side), first: row, forbidden: forbiddenIn(parent, row), rise };
    }
    return undefined;
  };
  for (let node: Child["parent"] | undefined = { ...root, first: 0, forbidden: [], rise: 0 }; node; ) {
    const taken: Child["parent"] = node;
    yield taken;
    node = withMatchingWorkspace((workspace) => step(workspace, taken));
  }
}

/** Where rounding could decide the order, each child is solved and valued without it. */
function* exactly(square: Square, seats: number): Generator<Node> {
  const { starts, costs } = square;
  const difference = new ExactSum();
  const waiting = new Heap<Node & { value: ExactSum }>(
    (a, b) => difference.clear().subtract(a.value).addMultiple(b.value, 1).value > 0,
  );
  const offer = (kept: Int32Array, forbidden: number[]): void => {
    const allowed = costs.slice().fill(Infinity, 0, starts[kept.length]);
    for (const edge of kept) allowed[edge] = costs[edge];
    for (const edge of forbidden) allowed[edge] = Infinity;
    const seating = withMatchingWorkspace((workspace) => seatExactly(workspace, { ...square, costs: allowed }));
    const value = seating?.edges.reduce((sum, edge) => sum.add(costs[edge]), new ExactSum());
    if (seating && value) waiting.push({ ...seating, first: kept.length, forbidden, value });
  };
  offer(new Int32Array(0), []);
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    yield node;
    for (let row = node.first; row < seats; row++) offer(node.edges.subarray(0, row), forbiddenIn(node, row));
  }
}

function* assignmentsOf(input: Input, square: Square, nodes: Iterable<Node>): Generator<Assignment> {
  let [value, matches] = [input.maximize ? Infinity : -Infinity, 0];
  for (const { edges } of nodes) {
    const next = toAssignment(input, (seat) => square.columns[edges[seat]]);
    if (!input.fees && next.matches.length < matches) return;
    // Equal sums may differ in their last bit, and must not seem out of order.
    next.value = input.maximize ? Math.min(value, next.value) : Math.max(value, next.value);
    [value, matches] = [next.value, next.matches.length];
    yield next;
  }
}

/** Every set of matches that `assign` chooses among, once each, the best first. Each is found when it is asked for. */
export function rankAssignments(cost: AssignmentCost, options?: AssignOptions): IterableIterator<Assignment> {
  const input = readInput(cost, options);
  return withMatchingWorkspace((workspace) => {
    const { kernels } = workspace;
    const matching = load(workspace, input);
    const seats = Math.min(input.height, input.width);
    kernels.solveMatching(matching);
    const pointer = kernels.squareOf(matching);
    const isInDoubt = kernels.isMatchingInDoubt(matching, true);
    if (!isInDoubt) {
      kernels.matchPerfectly(pointer);
      kernels.sortEdges(pointer);
    }
    const square = copySquare(workspace, pointer);
    const nodes = isInDoubt
      ? exactly(square, seats)
      : inDoubles(square, copySeating(workspace, pointer, square.side), seats);
    return assignmentsOf(snapshot(input), square, nodes);
  });
}
