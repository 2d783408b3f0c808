// The least ceiling on the costs that keeps a largest matching, by bisection. One matching serves all the tries, and the
// pairs that are still in question become a list as soon as they are few.
import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { createMatching, Matching } from "./state";

@unmanaged
class Seats {
  /** By row: its column or −1, the cost of that pair, and how far its two scans have come. */
  columnOf: I32s;
  cost: F64s;
  toFree: I32s;
  toUnreached: I32s;
  /** By column: its row or −1, and the row that this phase has reached it from or −1, at what cost. */
  rowOf: I32s;
  via: I32s;
  viaCost: F64s;
}

function firstEdge(pairs: Matching, row: i32): i32 {
  return pairs.stride > 0 ? row * pairs.stride : pairs.start[row];
}

/** The pairs up to a finite ceiling as a list, if they are at most a quarter; and else all of them as they are. */
function narrowed(pairs: Matching, ceiling: f64): Matching {
  const cost = pairs.cost;
  let count = 0;
  for (let edge = 0, end = pairs.edges; edge < end; edge++) count += <i32>(cost[edge] <= ceiling);
  if (count > pairs.edges >> 2) return pairs;
  const list = createMatching(pairs.rows, pairs.columns, count);
  count = 0;
  for (let row = 0; row < pairs.rows; row++) {
    for (let edge = firstEdge(pairs, row), end = firstEdge(pairs, row + 1); edge < end; edge++) {
      if (cost[edge] > ceiling) continue;
      list.column[count] = pairs.columnOfEdge(row, edge);
      list.cost[count++] = cost[edge];
    }
    list.start[row + 1] = count;
  }
  return list;
}

/** Moves each row along the path from a free column back to the free row. */
function augment(seats: Seats, free: i32): void {
  for (let column = free; column >= 0; ) {
    const row = seats.via[column];
    const left = seats.columnOf[row];
    seats.columnOf[row] = column;
    seats.cost[row] = seats.viaCost[column];
    seats.rowOf[column] = row;
    column = left;
  }
}

/** The next edge of a row under the ceiling whose column has no `mark`, from the row's `cursor` on; or −1. */
function advance(pairs: Matching, row: i32, ceiling: f64, cursor: I32s, mark: I32s): i32 {
  const cost = pairs.cost;
  const end = firstEdge(pairs, row + 1);
  let edge = cursor[row];
  while (edge < end && !(cost[edge] <= ceiling && mark[pairs.columnOfEdge(row, edge)] < 0)) edge++;
  spend(16 + edge - cursor[row]);
  cursor[row] = edge;
  return edge < end ? edge : -1;
}

/** Searches depth first from a free row, over the columns that this phase has not reached. Each row looks for a free one first. */
function seat(seats: Seats, pairs: Matching, ceiling: f64, root: i32): bool {
  for (let row = root; ; ) {
    let edge = advance(pairs, row, ceiling, seats.toFree, seats.rowOf);
    if (edge < 0) edge = advance(pairs, row, ceiling, seats.toUnreached, seats.via);
    if (edge < 0 && row === root) return false;
    if (edge < 0) {
      row = seats.via[seats.columnOf[row]];
      continue;
    }
    const column = pairs.columnOfEdge(row, edge);
    seats.via[column] = row;
    seats.viaCost[column] = pairs.cost[edge];
    row = seats.rowOf[column];
    if (row >= 0) continue;
    augment(seats, column);
    return true;
  }
}

/** Makes the matching a largest one under the ceiling, in the phases of Pothen and Fan. Returns how many rows stay free. */
function matchUnder(seats: Seats, pairs: Matching, ceiling: f64): i32 {
  let free = 0;
  for (let row = 0; row < pairs.rows; row++) {
    seats.toFree[row] = firstEdge(pairs, row);
    if (seats.columnOf[row] >= 0 && seats.cost[row] <= ceiling) continue;
    if (seats.columnOf[row] >= 0) seats.rowOf[seats.columnOf[row]] = -1;
    seats.columnOf[row] = -1;
    seats.cost[row] = -Infinity;
    free++;
  }
  for (let before = -1; free > 0 && free !== before; ) {
    before = free;
    seats.via.vacate(pairs.columns);
    for (let row = 0; row < pairs.rows; row++) seats.toUnreached[row] = firstEdge(pairs, row);
    for (let row = 0; row < pairs.rows; row++) if (seats.columnOf[row] < 0 && seat(seats, pairs, ceiling, row)) free--;
  }
  return free;
}

/** After a try that failed: the cheapest pair that would let a search go further. */
function cheapestWayOut(seats: Seats, pairs: Matching): f64 {
  let least: f64 = Infinity;
  for (let row = 0; row < pairs.rows; row++) {
    if (seats.columnOf[row] >= 0 && seats.via[seats.columnOf[row]] < 0) continue;
    for (let edge = firstEdge(pairs, row), end = firstEdge(pairs, row + 1); edge < end; edge++)
      if (pairs.cost[edge] < least && seats.via[pairs.columnOfEdge(row, edge)] < 0) least = pairs.cost[edge];
  }
  return least;
}

/** If all rows can be matched, each needs its cheapest pair or a dearer one; and so does each column of a square. */
function dearestOfCheapest(pairs: Matching): f64 {
  const byColumn = F64s.filled(pairs.columns + 4, Infinity);
  let dearest: f64 = -Infinity;
  for (let row = 0; row < pairs.rows; row++) {
    let least: f64 = Infinity;
    for (let edge = firstEdge(pairs, row), end = firstEdge(pairs, row + 1); edge < end; edge++) {
      const column = pairs.columnOfEdge(row, edge);
      least = lesser(least, pairs.cost[edge]);
      byColumn[column] = lesser(byColumn[column], pairs.cost[edge]);
    }
    dearest = greater(dearest, least);
  }
  for (let j = 0; j < pairs.columns && pairs.rows === pairs.columns; j++) dearest = greater(dearest, byColumn[j]);
  return lesser(dearest, f64.MAX_VALUE);
}

/** The dearest pair of the best of the largest matchings, or −∞ if they are empty. The costs have been measured. */
export function leastCeiling(matching: Matching): f64 {
  const first = arenaMark();
  const seats = create<Seats>();
  const size = max(matching.rows, matching.columns);
  seats.columnOf = I32s.unset(size);
  seats.rowOf = I32s.unset(size);
  seats.toFree = I32s.unset(size);
  seats.via = I32s.unset(size);
  seats.toUnreached = I32s.unset(size);
  seats.cost = F64s.unset(size);
  seats.viaCost = F64s.unset(size);
  seats.columnOf.vacate(size);
  seats.rowOf.vacate(size);
  let pairs = matching;
  let low = dearestOfCheapest(matching);
  let high: f64 = Infinity;
  let fewestFree = 0;
  for (let ceiling = low; low < high; ) {
    const mark = arenaMark();
    const tried = narrowed(pairs, ceiling);
    const free = matchUnder(seats, tried, ceiling);
    if (free > fewestFree && ceiling === f64.MAX_VALUE) {
      fewestFree = free;
      low = -matching.largest;
    }
    if (free > fewestFree) {
      arenaRelease(mark);
      low = lesser(cheapestWayOut(seats, pairs), f64.MAX_VALUE);
    } else {
      pairs = tried;
      high = -Infinity;
      for (let row = 0; row < pairs.rows; row++) high = greater(high, seats.cost[row]);
    }
    // Until all pairs have been tried, it is not known how many rows can be matched.
    const middle = 0.5 * low + 0.5 * high;
    ceiling = high === Infinity ? f64.MAX_VALUE : middle < high ? greater(low, middle) : low;
  }
  arenaRelease(first);
  return high;
}

/** The same problem without the pairs above a ceiling. It is to be measured again. */
export function keepUpTo(matching: Matching, ceiling: f64): Matching {
  const kept = narrowed(matching, ceiling);
  for (let edge = 0; edge < kept.edges; edge++)
    kept.cost[edge] = select(Infinity, kept.cost[edge], kept.cost[edge] > ceiling);
  return kept;
}
