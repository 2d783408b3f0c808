import { F64s, I32s } from "../../core/memory/arrays";
import { sortIntegers } from "../../core/memory/sort";
import { augmentSparse } from "./sparse";
import { Matching, release } from "./state";

// Murty's children of a perfect matching: child r keeps the rows before r, and forbids row r its edge.

function isCheaper(cost: F64s, a: i32, b: i32): bool {
  return cost[a] < cost[b];
}

/** Takes the prices of a solved square out of its costs, and sorts each row. Searches only ever lower prices. */
export function sortEdges(square: Matching): void {
  const order = I32s.unset(square.columns);
  const cost = F64s.unset(square.columns);
  const column = I32s.unset(square.columns);
  for (let row = 0; row < square.rows; row++) {
    const first = square.start[row];
    const count = square.start[row + 1] - first;
    const own = square.edgeOf[row] - first;
    for (let k = 0; k < count; k++) {
      order[k] = k;
      column[k] = square.column[first + k];
      cost[k] = square.cost[first + k] - square.price[column[k]];
    }
    sortIntegers<F64s>(order, count, cost, isCheaper);
    for (let k = 0; k < count; k++) {
      square.column[first + k] = column[order[k]];
      square.cost[first + k] = cost[order[k]];
      if (order[k] === own) square.edgeOf[row] = first + k;
    }
  }
  square.price.clear(square.columns);
}

/** Takes over the edges and prices that the host has written to a sorted square. */
export function resumeMatching(square: Matching): void {
  square.isSorted = true;
  for (let row = 0; row < square.rows; row++) square.rowOf[square.column[square.edgeOf[row]]] = row;
}

/** How much dearer a child is, or `horizon` when it is at least that. With `moves`, the matching becomes the child. */
export function searchChild(square: Matching, row: i32, horizon: f64, moves: bool): f64 {
  const edge = square.edgeOf[row];
  const cost = square.cost[edge];
  const level = square.levelOf(row);
  release(square, row);
  square.cost[edge] = Infinity;
  square.firstMovable = row;
  const rise = augmentSparse(square, row, level, horizon, moves);
  square.cost[edge] = cost;
  if (square.edgeOf[row] < 0) {
    square.edgeOf[row] = edge;
    square.rowOf[square.column[edge]] = row;
  }
  return rise;
}

/** `searchChild` for the rows [first, end). */
export function searchChildren(square: Matching, first: i32, end: i32, horizon: f64): F64s {
  const rises = F64s.unset(end - first);
  for (let row = first; row < end; row++) rises[row - first] = searchChild(square, row, horizon, false);
  return rises;
}
