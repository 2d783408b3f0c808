import { capacityAt, forEachCell, numberedCells } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import type { Optimum, Rooms } from "./optimum.js";

/**
 * An optimum on two axes as a circulation: from a source to the first axis, over the cells to the second, on to a sink,
 * and back. Row i is arc i, the way back comes next, then the cells by their numbers, and last the upper
 * stretches of rows at a bend. Arc a has two halves: 2a
 * along it, and 2a + 1 against it.
 */
export interface Residual {
  nodeCount: number;
  firstCell: number;
  /** By row. */
  arcsOfRow: number[][];
  /** By half: the node that it leaves, how much more it can carry, and its reduced cost. */
  tails: Int32Array;
  rooms: Float64Array;
  costs: Float64Array;
}

export function residualOf({ model, used, stretches, potentials }: Optimum): Residual {
  const { shape, offsets, hasTotalRow } = model.rows;
  const [height, source, sink] = [shape[0], offsets[2], offsets[2] + 1];
  const firstCell = source + 1;
  let arcs = firstCell + numberedCells(model);
  const arcsOfRow = stretches.map((own, row) => (own.length > 1 ? [row, arcs++] : [row]));
  const halves = 2 * arcs;
  const [tails, rooms, costs] = [new Int32Array(halves), new Float64Array(halves), new Float64Array(halves)];
  const setArc = (arc: number, from: number, to: number, cost: number): void => {
    tails[2 * arc] = from;
    tails[2 * arc + 1] = to;
    costs[2 * arc] = cost;
    costs[2 * arc + 1] = -cost;
  };
  const setRooms = (arc: number, { up, down }: Rooms): void => {
    rooms[2 * arc] = up;
    rooms[2 * arc + 1] = down;
    if (up > 0 && down > 0) costs.fill(0, 2 * arc, 2 * arc + 2);
  };
  const total = hasTotalRow ? potentials[source] : 0;
  for (let row = 0; row < source; row++) {
    for (const [k, arc] of arcsOfRow[row].entries()) {
      setArc(arc, row < height ? source : row, row < height ? row : sink, potentials[row] + stretches[row][k].slope);
      setRooms(arc, stretches[row][k]);
    }
  }
  setArc(source, sink, source, total);
  setRooms(source, stretches[source]?.[0] ?? { up: Infinity, down: Infinity });
  forEachCell(model, (index, cell, cost) => {
    const from = index[0];
    const to = height + index[1];
    setArc(firstCell + cell, from, to, model.sense * cost - potentials[from] - potentials[to] - total);
    rooms[2 * (firstCell + cell)] = capacityAt(model, cell);
  });
  for (const cell of used) setRooms(firstCell + numberIn(model, cell.index), cell);
  return { nodeCount: sink + 1, firstCell, arcsOfRow, tails, rooms, costs };
}

/** Some halves by the node that they leave or, for a search against them, that they enter. */
export interface Adjacency {
  starts: Int32Array;
  /** By place: the half, and the node at its other end. */
  halves: Int32Array;
  others: Int32Array;
}

export function adjacencyOf({ nodeCount, tails }: Residual, chosen: ArrayLike<number>, isAgainst: boolean): Adjacency {
  const turn = Number(isAgainst);
  const starts = new Int32Array(nodeCount + 2);
  const [halves, others] = [new Int32Array(chosen.length), new Int32Array(chosen.length)];
  for (let k = 0; k < chosen.length; k++) starts[tails[chosen[k] ^ turn] + 2]++;
  for (let node = 0; node < nodeCount; node++) starts[node + 2] += starts[node + 1];
  for (let k = 0; k < chosen.length; k++) {
    const place = starts[tails[chosen[k] ^ turn] + 1]++;
    halves[place] = chosen[k];
    others[place] = tails[chosen[k] ^ turn ^ 1];
  }
  return { starts, halves, others };
}

/** The halves with room or, for `bothWays`, those whose other half has room too. */
export function openHalves({ rooms }: Residual, bothWays: boolean): Int32Array {
  const halves = new Int32Array(rooms.length);
  let count = 0;
  for (let half = 0; half < rooms.length; half++)
    if (rooms[half] > 0 && (!bothWays || rooms[half ^ 1] > 0)) halves[count++] = half;
  return halves.subarray(0, count);
}

/** The arcs between their bounds, as a spanning forest. Mass moves for free within each of its trees. */
export interface Forest {
  /** The nodes in depth-first order, so that each subtree is a stretch. */
  order: Int32Array;
  /** By node: its place in that order, the size of its subtree, the arc to its parent (or −1), and its tree. */
  places: Int32Array;
  sizes: Int32Array;
  arcs: Int32Array;
  trees: Int32Array;
  /** By tree. */
  roots: number[];
  /** Scratch, all −1. */
  cheapest: Int32Array;
}

export function forestOf(residual: Residual): Forest {
  const { nodeCount } = residual;
  const between = openHalves(residual, true);
  const { starts, halves, others } = adjacencyOf(residual, between, false);
  const [order, places, sizes, arcs, trees, parents, cheapest] = [0, 0, 1, -1, -1, -1, -1].map((first) =>
    new Int32Array(nodeCount).fill(first),
  );
  const roots: number[] = [];
  for (let root = nodeCount - 1, count = 0; root >= 0; root--) {
    if (trees[root] >= 0) continue;
    trees[root] = roots.push(root) - 1;
    for (const waiting = [root]; waiting.length > 0; ) {
      const node = waiting.pop() as number;
      places[node] = count;
      order[count++] = node;
      for (let k = starts[node]; k < starts[node + 1]; k++) {
        const child = others[k];
        if (trees[child] >= 0) continue;
        trees[child] = trees[root];
        parents[child] = node;
        arcs[child] = halves[k] >> 1;
        waiting.push(child);
      }
    }
  }
  for (const node of order.slice().reverse()) if (parents[node] >= 0) sizes[parents[node]] += sizes[node];
  return { order, places, sizes, arcs, trees, roots, cheapest };
}
