import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";

/** In `edgeOf`: a row that waits for a column, and one that has paid its fee instead. */
export const WAITING = -1;
export const LEFT_OUT = -2;

/**
 * Gives each row a column of its own, or charges the row's fee; a column that stays free is charged too. Leaving a row
 * out is like taking a column that no other row can reach. Each column has a price, at most its fee and equal to it
 * while free, and each row sits where cost − price is least.
 */
@unmanaged
export class Matching {
  rows: i32;
  columns: i32;
  /** Dense: the length of a stored row, padded to whole fours with forbidden pairs. 0 when edges are listed. */
  stride: i32;
  /** By edge. A dense edge is row·stride + column. */
  edges: i32;
  cost: F64s;
  /** Listed: where each row's edges start, and the column of each edge. */
  start: I32s;
  column: I32s;
  /** A large matrix keeps the cheapest few of each row, in `column` and `fewCost`. No other has less cost − price than `rest`. */
  hasFew: bool;
  fewCount: I32s;
  fewCost: F64s;
  rest: F64s;
  minima: F64s;
  scans: i32;
  /** Rises when the few hold a row's best column, and falls when they do not. */
  credit: i32;
  /** Without fees, as many rows as possible are matched. */
  hasFees: bool;
  rowFee: F64s;
  columnFee: F64s;
  /** The largest finite |cost| or |fee|, and the least that is not 0. */
  largest: f64;
  finest: f64;
  price: F64s;
  edgeOf: I32s;
  rowOf: I32s;
  /** A search's distance to each column, the columns in the order reached, and what it keeps about each. */
  distance: F64s;
  reached: I32s;
  kept: F64s;
  via: I32s;
  /** Dense: the free columns. Listed: a heap of columns, and the place of each in it. */
  queue: I32s;
  queued: i32;
  place: I32s;
  /** No price is above 0, and each row's edges run from the cheapest, so a search can stop early in a row. */
  isSorted: bool;
  /** Rows before this one keep their columns. */
  firstMovable: i32;
  /** The two least values of cost − price in the row last looked at, and the edge of the least. */
  least: f64;
  second: f64;
  bestEdge: i32;
  /** With `bestEdge`: where the best path of a search among the few ends. */
  lastRow: i32;
  /** If they are kept: the phases of the auction so far, and `edgeOf` and `price` at the end of the last. */
  phases: i32;
  phaseEdge: I32s | null;
  phasePrice: F64s;
  searches: i32;
  /** Rows scanned by searches. */
  work: f64;

  @inline
  columnOfEdge(row: i32, edge: i32): i32 {
    return this.stride > 0 ? edge - row * this.stride : this.column[edge];
  }

  /** The row's potential. */
  @inline
  levelOf(row: i32): f64 {
    const edge = this.edgeOf[row];
    return edge < 0 ? this.rowFee[row] : this.cost[edge] - this.price[this.columnOfEdge(row, edge)];
  }
}

/** The host fills `cost`: with `edges` below 0, row by row at `stride`. It may then set fees. */
export function createMatching(rows: i32, columns: i32, edges: i32): Matching {
  const matching = create<Matching>();
  const padded = (columns + 4) & ~3;
  matching.rows = rows;
  matching.columns = columns;
  matching.stride = edges < 0 ? max(4, (columns + 3) & ~3) : 0;
  matching.edges = edges < 0 ? checkedProduct(rows, matching.stride) : edges;
  matching.cost = F64s.unset(matching.edges + 1);
  matching.rowFee = F64s.filled(rows, Infinity);
  matching.columnFee = F64s.zeros(padded);
  matching.price = F64s.unset(padded);
  matching.edgeOf = I32s.unset(rows);
  matching.rowOf = I32s.unset(padded);
  matching.distance = F64s.filled(padded, Infinity);
  matching.reached = I32s.unset(max(padded, rows));
  matching.kept = F64s.unset(edges < 0 ? 3 * padded : 0);
  matching.via = I32s.unset(2 * padded);
  matching.queue = I32s.unset(padded);
  if (edges < 0) return matching;
  matching.start = I32s.zeros(rows + 2);
  matching.column = I32s.unset(edges);
  matching.place = I32s.unset(columns);
  matching.place.vacate(columns);
  return matching;
}

/** Frees every row and column. */
export function clearMatching(matching: Matching): void {
  const padded = (matching.columns + 4) & ~3;
  matching.edgeOf.vacate(matching.rows);
  matching.rowOf.vacate(padded);
  matching.price.copyFrom(matching.columnFee, padded);
  if (matching.hasFew) matching.rest.fill(-Infinity, matching.rows);
}

/** Frees a row and its column. */
export function release(matching: Matching, row: i32): void {
  matching.rowOf[matching.columnOfEdge(row, matching.edgeOf[row])] = -1;
  matching.edgeOf[row] = WAITING;
}

export function matchingCosts(matching: Matching): F64s {
  return matching.cost;
}

export function matchingStride(matching: Matching): i32 {
  return matching.stride;
}

export function matchingPrices(matching: Matching): F64s {
  return matching.price;
}

export function matchedEdges(matching: Matching): I32s {
  return matching.edgeOf;
}

export function searchCount(matching: Matching): i32 {
  return matching.searches;
}

export function setFees(matching: Matching, rowFee: F64s, columnFee: F64s): void {
  matching.hasFees = true;
  matching.rowFee = rowFee;
  matching.columnFee.copyFrom(columnFee, matching.columns);
}

/** By row: its column, or a negative number. */
export function matchedColumns(matching: Matching): I32s {
  for (let row = 0; row < matching.rows; row++) {
    const edge = matching.edgeOf[row];
    matching.reached[row] = edge < 0 ? edge : matching.columnOfEdge(row, edge);
  }
  return matching.reached;
}

/** The potential of each row, and after those the cost of each row's edge. */
export function rowFigures(matching: Matching): F64s {
  const figures = F64s.zeros(2 * matching.rows);
  for (let row = 0; row < matching.rows; row++) {
    figures[row] = matching.levelOf(row);
    if (matching.edgeOf[row] >= 0) figures[matching.rows + row] = matching.cost[matching.edgeOf[row]];
  }
  return figures;
}
