// For drafts: seats the waiting rows of a listed matching along any paths, whatever they cost. A search from each row would
// jump all over the list, so trees grow from the free columns instead, by passes over it in order.

import { spend } from "../../core/host";
import { I32s } from "../../core/memory/arrays";
import { Matching } from "./state";

const MOST_PASSES = 60;

/** The seats of a copy, in which some rows may still wait. */
export function completed(matching: Matching, given: I32s): I32s {
  const columnOf = matching.column;
  const edgeOf = given.grown(matching.rows, matching.rows);
  const rowOf = I32s.unset(matching.columns);
  // By column: the free one that its row can make way to, or −1. By row: the first edge of that way.
  const root = I32s.unset(matching.columns);
  const way = I32s.unset(matching.rows);
  let waiting = 0;
  rowOf.vacate(matching.columns);
  for (let row = 0; row < matching.rows; row++) {
    if (edgeOf[row] >= 0) rowOf[columnOf[edgeOf[row]]] = row;
    else waiting++;
  }
  for (let pass = 0, hasGrown = false; waiting > 0 && pass < MOST_PASSES; pass++) {
    for (let column = 0; column < matching.columns && !hasGrown; column++)
      root[column] = rowOf[column] < 0 ? column : -1;
    hasGrown = false;
    for (let row = 0; row < matching.rows && waiting > 0; row++) {
      const own = edgeOf[row];
      if ((row & 255) === 0) spend(4096);
      if (own >= 0 && root[columnOf[own]] >= 0) continue;
      way[row] = firstEdgeToFree(matching, row, root, rowOf);
      if (way[row] < 0) continue;
      hasGrown = true;
      if (own >= 0) root[columnOf[own]] = root[columnOf[way[row]]];
      else waiting--;
      for (let mover = own < 0 ? row : -1; mover >= 0; ) {
        const displaced = rowOf[columnOf[way[mover]]];
        rowOf[columnOf[way[mover]]] = mover;
        edgeOf[mover] = way[mover];
        mover = displaced;
      }
    }
  }
  return edgeOf;
}

function firstEdgeToFree(matching: Matching, row: i32, root: I32s, rowOf: I32s): i32 {
  for (let edge = matching.start[row], end = matching.start[row + 1]; edge < end; edge++) {
    const free = root[matching.column[edge]];
    if (free >= 0 && rowOf[free] < 0 && matching.cost[edge] < Infinity) return edge;
  }
  return -1;
}
