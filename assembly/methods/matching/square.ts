import { I32s } from "../../core/memory/arrays";
import { createMatching, LEFT_OUT, Matching } from "./state";

/** Whether every row and every column has to be matched, as far as is known. */
export function isPerfect(matching: Matching): bool {
  return matching.rows === matching.columns && (matching.rows === 0 || matching.rowFee[0] === Infinity);
}

function addEdge(square: Matching, row: i32, column: i32, cost: f64, isCounting: bool): void {
  if (cost === Infinity) return;
  const next = row + 1 + <i32>isCounting;
  const edge = square.start[next];
  square.start[next] = edge + 1;
  if (isCounting) return;
  square.column[edge] = column;
  square.cost[edge] = cost;
}

/**
 * The same problem with listed edges, where everything is matched. Unless it is so already, each row gets a private
 * column and each column a private row, and the private partners of an allowed pair may take each other for free.
 */
export function squareOf(matching: Matching): Matching {
  const rows = matching.rows;
  const columns = matching.columns;
  const isPadded = !isPerfect(matching);
  const side = isPadded ? rows + columns : rows;
  const square = createMatching(side, side, isPadded ? 2 * matching.edges + side : matching.edges);
  for (let isCounting = true; ; isCounting = false) {
    for (let row = 0; row < rows; row++) {
      const first = matching.stride > 0 ? row * matching.stride : matching.start[row];
      const end = matching.stride > 0 ? first + columns : matching.start[row + 1];
      for (let edge = first; edge < end; edge++) {
        const column = matching.columnOfEdge(row, edge);
        addEdge(square, row, column, matching.cost[edge], isCounting);
        if (isPadded && matching.cost[edge] < Infinity) addEdge(square, rows + column, columns + row, 0, isCounting);
      }
      if (isPadded) addEdge(square, row, columns + row, matching.rowFee[row], isCounting);
    }
    for (let column = 0; column < columns && isPadded; column++)
      addEdge(square, rows + column, column, matching.columnFee[column], isCounting);
    if (!isCounting) break;
    for (let row = 0; row < side; row++) square.start[row + 2] += square.start[row + 1];
  }
  square.edges = square.start[side];
  square.largest = matching.largest;
  square.finest = matching.finest;
  return square;
}

/** Takes over the solution of a listed problem's padded square. */
export function adoptSquare(matching: Matching, square: Matching): void {
  matching.rowOf.vacate(matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    const column = square.column[square.edgeOf[row]];
    let edge = matching.start[row];
    while (column < matching.columns && matching.column[edge] !== column) edge++;
    matching.edgeOf[row] = column < matching.columns ? edge : LEFT_OUT;
    if (column < matching.columns) matching.rowOf[column] = row;
  }
  for (let column = 0; column < matching.columns; column++) {
    const price = min(square.price[column] + square.levelOf(matching.rows + column), matching.columnFee[column]);
    matching.price[column] = matching.rowOf[column] < 0 ? matching.columnFee[column] : price;
  }
}

export function squareSide(square: Matching): i32 {
  return square.rows;
}

export function edgeStarts(square: Matching): I32s {
  return square.start;
}

export function edgeColumns(square: Matching): I32s {
  return square.column;
}
