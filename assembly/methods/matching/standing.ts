// Where a matching stands, for drafts. `assign` has no use for this.
import { spend } from "../../core/host";
import { F64s, I32s } from "../../core/memory/arrays";
import { leastDifference, lesser } from "../../core/memory/vectors";
import { completed } from "./completion";
import { isPerfect } from "./square";
import { Matching } from "./state";

/** Makes each phase of the auction leave its matching and its prices behind. */
export function keepPhases(matching: Matching): void {
  matching.phaseEdge = I32s.unset(matching.rows);
  matching.phasePrice = F64s.unset(matching.columns + 4);
}

export function phaseCount(matching: Matching): i32 {
  return matching.phases;
}

/** The highest price of a row that the columns' prices allow. */
function leastOfRow(matching: Matching, row: i32, price: F64s): f64 {
  spend(32 + matching.stride);
  if (matching.stride > 0) return leastDifference(1, matching.cost, row * matching.stride, price, 0, matching.columns);
  let least: f64 = Infinity;
  for (let edge = matching.start[row]; edge < matching.start[row + 1]; edge++)
    least = lesser(least, matching.cost[edge] - price[matching.column[edge]]);
  return least;
}

/**
 * A bid overshoots, so that a row's match may be dearer than its best by up to a step. Pricing the rows between the two,
 * and the columns as high as that allows, takes most of this back.
 */
function priceColumnsAfresh(matching: Matching, edgeOf: I32s, price: F64s, fresh: F64s): void {
  fresh.fill(Infinity, matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    const least = leastOfRow(matching, row, price);
    const own = edgeOf[row] < 0 ? least : matching.cost[edgeOf[row]] - price[matching.column[edgeOf[row]]];
    const level = least < Infinity ? 0.5 * (own + least) : 0;
    for (let edge = matching.start[row]; edge < matching.start[row + 1]; edge++)
      fresh[matching.column[edge]] = lesser(fresh[matching.column[edge]], matching.cost[edge] - level);
  }
  for (let column = 0; column < matching.columns; column++) if (fresh[column] === Infinity) fresh[column] = 0;
}

/**
 * Writes each row's column (or a negative number), and as `figures` the columns' prices, the highest prices that those
 * allow the rows, and the cost of the matches. All are as of the last phase, if there was one.
 */
export function readStanding(matching: Matching, columns: I32s, figures: F64s): void {
  const phaseEdge = matching.phaseEdge;
  const seated: I32s = phaseEdge && matching.phases > 0 ? phaseEdge : matching.edgeOf;
  const price = matching.phases > 0 ? matching.phasePrice : matching.price;
  const isListedSquare = matching.stride === 0 && isPerfect(matching);
  const edgeOf = isListedSquare ? completed(matching, seated) : seated;
  let value: f64 = 0;
  if (isListedSquare) priceColumnsAfresh(matching, seated, price, figures);
  else figures.copyFrom(price, matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    const edge = edgeOf[row];
    figures[matching.columns + row] = leastOfRow(matching, row, figures);
    columns[row] = edge < 0 ? edge : matching.columnOfEdge(row, edge);
    if (edge >= 0) value += matching.cost[edge];
  }
  figures[matching.columns + matching.rows] = value;
}
