import { spend } from "../../core/host";
import { greater, lesser } from "../../core/memory/vectors";
import { LEFT_OUT, Matching } from "./state";

/** Finds a row's two best columns. Among equals, a free one is best. */
export function rankSparseRow(matching: Matching, row: i32): void {
  const cost = matching.cost;
  const price = matching.price;
  const column = matching.column;
  const end = matching.start[row + 1];
  let least: f64 = Infinity;
  let second = least;
  let best = -1;
  for (let edge = matching.start[row]; edge < end; edge++) {
    const value = cost[edge] - price[column[edge]];
    best += (edge - best) & -(<i32>(value < least));
    second = lesser(second, greater(least, value));
    least = lesser(least, value);
  }
  for (let edge = best + 1; second === least && best >= 0 && edge < end && matching.rowOf[column[best]] >= 0; edge++)
    if (cost[edge] - price[column[edge]] === least) best = edge;
  matching.least = least;
  matching.second = second;
  matching.bestEdge = best;
}

/** Puts a column whose distance has fallen in its place in the heap. */
export function raise(matching: Matching, column: i32): void {
  const heap = matching.queue;
  const key = matching.distance[column];
  let at = matching.place[column] < 0 ? matching.queued++ : matching.place[column];
  for (; at > 0 && matching.distance[heap[(at - 1) >> 1]] > key; at = (at - 1) >> 1) {
    heap[at] = heap[(at - 1) >> 1];
    matching.place[heap[at]] = at;
  }
  heap[at] = column;
  matching.place[column] = at;
}

export function removeNearest(matching: Matching): void {
  const heap = matching.queue;
  const distance = matching.distance;
  const count = --matching.queued;
  const last = heap[count];
  let at = 0;
  for (let child = 1; child < count; child = 2 * at + 1) {
    child += <i32>(distance[heap[child + 1]] < distance[heap[child]]);
    if (distance[heap[child]] >= distance[last]) break;
    heap[at] = heap[child];
    matching.place[heap[at]] = at;
    at = child;
  }
  heap[at] = last;
  matching.place[last] = at;
}

/**
 * The length of the shortest alternating path from a waiting row (Dijkstra), counted from its potential `level`; or
 * `horizon` when none is shorter. With `moves`, the rows move along it, and the prices that it passes fall. Another
 * row's edge that looks better than its own counts as equal, so rows can be put right one at a time.
 */
export function augmentSparse(matching: Matching, source: i32, level: f64, horizon: f64, moves: bool): f64 {
  const cost = matching.cost;
  const price = matching.price;
  const distance = matching.distance;
  const columnOf = matching.column;
  const rowOf = matching.rowOf;
  const via = matching.via;
  const isSorted = matching.isSorted;
  let length = horizon;
  let lastRow = -1;
  let lastEdge = LEFT_OUT;
  let settled = 0;
  matching.queued = 0;
  for (let row = source, offset = -level, nearest: f64 = -Infinity; ; ) {
    if (matching.rowFee[row] + offset < length) {
      length = greater(nearest, matching.rowFee[row] + offset);
      lastRow = row;
      lastEdge = LEFT_OUT;
    }
    for (let edge = matching.start[row], end = matching.start[row + 1]; edge < end; edge++) {
      if (isSorted && cost[edge] + offset >= length && cost[edge] < Infinity) break;
      const column = columnOf[edge];
      const reach = greater(nearest, cost[edge] - price[column] + offset);
      if (!(reach < length && reach < distance[column])) continue;
      if (rowOf[column] < 0) {
        length = reach;
        lastRow = row;
        lastEdge = edge;
      } else if (rowOf[column] >= matching.firstMovable) {
        distance[column] = reach;
        via[2 * column] = row;
        via[2 * column + 1] = edge;
        raise(matching, column);
      }
    }
    if (matching.queued === 0 || distance[matching.queue[0]] >= length) break;
    const column = matching.queue[0];
    removeNearest(matching);
    matching.reached[settled++] = column;
    nearest = distance[column];
    row = rowOf[column];
    offset = nearest - (cost[matching.edgeOf[row]] - price[column]);
  }
  const isMoved = moves && lastRow >= 0;
  if (isMoved) shiftRows(matching, source, lastRow, lastEdge);
  for (let k = 0; k < settled + matching.queued; k++) {
    const column = k < settled ? matching.reached[k] : matching.queue[k - settled];
    if (isMoved && k < settled) price[column] -= length - distance[column];
    distance[column] = Infinity;
    matching.place[column] = -1;
  }
  matching.work += <f64>(settled + 1);
  spend(64 * min(settled + 1, 1 << 20));
  return length;
}

export function shiftRows(matching: Matching, source: i32, lastRow: i32, lastEdge: i32): void {
  for (let row = lastRow, edge = lastEdge; ; ) {
    const left = matching.edgeOf[row];
    matching.edgeOf[row] = edge;
    if (edge >= 0) matching.rowOf[matching.columnOfEdge(row, edge)] = row;
    if (row === source) return;
    const column = matching.columnOfEdge(row, left);
    row = matching.via[2 * column];
    edge = matching.via[2 * column + 1];
  }
}
