import { spend } from "../../../core/host";
import { lesser } from "../../../core/memory/vectors";
import { BoxFrames } from "../box-frames";
import { PairGraph } from "./graph";

/**
 * What `narrow` does for a place, for one index of the hub of a star. It writes the rows that contend there after the frame of
 * all open rows, which stays the last, and puts the cheapest cell on offer.
 */
export function narrowToHub(frames: BoxFrames, graph: PairGraph, hub: i32, index: i32): void {
  const list = frames.clouds.list;
  const offset = graph.rows.offset;
  const stack = frames.stack;
  const term = frames.term;
  spend(2 * frames.end);
  frames.bound = 0;
  for (let axis = 0, read = 0, write = frames.end; axis < graph.rows.axes; axis++) {
    const stop = read + 1 + stack[read];
    const header = write++;
    if (axis === hub) {
      list.cell[axis] = stack[write++] = offset[hub] + index;
      term[offset[hub] + index] = 0;
    } else {
      const line = graph.matrixStart[graph.between(hub, axis)] + index * graph.lengthOf(axis) - offset[axis];
      let least: f64 = Infinity;
      for (let k = read + 1; k < stop; k++) {
        const row = stack[k];
        term[row] = graph.costs[line + row] - list.price[row];
        list.cell[axis] = select(row, list.cell[axis], term[row] < least);
        least = lesser(least, term[row]);
      }
      for (let k = read + 1; k < stop; k++) {
        stack[write] = stack[k];
        write += <i32>(term[stack[k]] - least <= frames.margin);
      }
      frames.bound += least;
    }
    stack[header] = write - header - 1;
    read = stop;
  }
}
