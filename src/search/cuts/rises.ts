import { SLIVER } from "../../core/model/tolerances.js";
import type { Ground } from "./ground.js";
import type { Linear } from "./linear.js";

export type Rises = (lower: Float64Array, upper: Float64Array) => Float64Array;

/**
 * Returns the function that tells, by whole column, how far the last bound rises if it leaves its lower bound or, where that is
 * negative, its upper. The room of a gate that opens must go to its cells, beyond what they carry anyway, or stay
 * unused, and each way has a reduced cost.
 */
export function risesIn({ programme, wholes }: Ground, linear: Linear): Rises {
  const { cellsOf, firstGate, rooms, costs } = programme;
  const links = new Int32Array(cellsOf.length).fill(-1);
  for (const [place, { gate }] of linear.rows.entries()) if (gate >= 0) links[gate] = place;
  const free = wholes.filter((column) => linear.has(column));
  const rises = new Float64Array(costs.length);
  return (lower, upper) => {
    for (const column of free) {
      const gate = column - firstGate;
      rises[column] = linear.reducedCost(column);
      if (gate < 0 || links[gate] < 0 || rises[column] < -SLIVER * costs[column] || upper[column] === 0) continue;
      let least = -linear.reducedAt(links[gate]);
      let room = rooms[gate];
      for (let k = 0; k < cellsOf[gate].length && least > 0; k++) {
        const cell = cellsOf[gate][k];
        if (upper[cell] > 0) least = Math.min(least, linear.reducedCost(cell));
        room -= lower[cell];
      }
      if (least > 0) rises[column] = Math.max(0, rises[column]) + least * Math.max(0, room);
    }
    return rises;
  };
}
