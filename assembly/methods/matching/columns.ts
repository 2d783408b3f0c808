// An auction needs a square. So a matrix with more columns than rows, or with fees, is turned over: as many of its columns as
// it has rows make a square, and the others then join one at a time, each with the choice of paying its fee.

import { spend } from "../../core/host";
import { I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { augmentDense, listFreeColumns } from "./dense";
import { keepFew } from "./few";
import { createMatching, LEFT_OUT, Matching } from "./state";

/** First the matched columns and, for each row without one, its cheapest of the rest. */
function likelyFirst(matching: Matching): I32s {
  const order = I32s.unset(matching.columns);
  listFreeColumns(matching);
  const free = matching.queue;
  for (let row = 0; row < matching.rows; row++) {
    const first = row * matching.stride;
    order[row] = matching.edgeOf[row] - first;
    if (matching.edgeOf[row] >= 0) continue;
    let cheapest = 0;
    for (let k = 0, least: f64 = Infinity; k < matching.queued; k++) {
      const net = matching.cost[first + free[k]] - matching.columnFee[free[k]];
      if (net < least) cheapest = k;
      least = lesser(least, net);
    }
    order[row] = free[cheapest];
    free[cheapest] = free[--matching.queued];
    spend(matching.queued);
  }
  for (let k = 0; k < matching.queued; k++) order[matching.rows + k] = free[k];
  return order;
}

/** A row that would rather pay its fee holds a column all the same, which pays too. */
function copyColumn(matching: Matching, column: i32, turned: Matching, place: i32): void {
  for (let row = 0; row < turned.stride; row++)
    turned.cost[place * turned.stride + row] =
      row < matching.rows
        ? lesser(matching.cost[row * matching.stride + column], matching.rowFee[row] + matching.columnFee[column])
        : Infinity;
  spend(4 * turned.stride);
}

/** Goes on from a partial matching. Returns false, with nothing changed, when `matchSquare` finds no matching. */
export function matchByColumns(matching: Matching, matchSquare: (square: Matching) => bool): bool {
  const side = matching.rows;
  const order = likelyFirst(matching);
  const turned = createMatching(matching.columns, side, -1);
  turned.rows = side;
  turned.edges = side * turned.stride;
  turned.largest = matching.largest;
  turned.finest = matching.finest;
  for (let place = 0; place < side; place++) copyColumn(matching, order[place], turned, place);
  keepFew(turned);
  if (!matchSquare(turned)) return false;
  let excess: f64 = -Infinity;
  for (let place = 0; place < side; place++) {
    turned.rowFee[place] = matching.columnFee[order[place]];
    excess = greater(excess, turned.levelOf(place) - turned.rowFee[place]);
  }
  for (let row = 0; row < side; row++) turned.price[row] += excess;
  turned.queued = 0;
  for (let place = side; place < matching.columns; place++) {
    copyColumn(matching, order[place], turned, place);
    turned.rowFee[place] = matching.columnFee[order[place]];
    augmentDense(turned, place);
  }
  adoptTurned(matching, turned, order);
  return true;
}

function adoptTurned(matching: Matching, turned: Matching, order: I32s): void {
  matching.searches += turned.searches;
  matching.rowOf.vacate(matching.columns);
  matching.price.copyFrom(matching.columnFee, matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    const place = turned.rowOf[row];
    const column = order[place];
    const edge = row * matching.stride + column;
    const isMatched = matching.cost[edge] === turned.cost[turned.edgeOf[place]];
    matching.edgeOf[row] = isMatched ? edge : LEFT_OUT;
    if (!isMatched) continue;
    matching.rowOf[column] = row;
    matching.price[column] = lesser(turned.levelOf(place), matching.columnFee[column]);
  }
}
