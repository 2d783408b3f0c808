import { spend } from "../../core/host";
import { arenaMark, arenaRelease, create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { createSmallSimplex } from "./dual";
import { createGrid } from "./grid";
import { BOUND, FIGURES, POTENTIAL, proveSmall, VALUE } from "./proof";
import { pivotOnTree } from "./tree";

// Many small transport problems whose costs are parts of one table.

/** Potentials this many times the value round by more than its proof may miss. */
const BLURRING: f64 = 1e5;
const MOST_PIVOTS_A_ROW = 50;

/** Measures of mass 1. Measure k has the entries [start[k], start[k + 1]), each a line or a column of the table and its mass. */
@unmanaged
export class Batch {
  start: I32s;
  slot: I32s;
  mass: F64s;
}

export function createBatch(start: I32s, slot: I32s, mass: F64s): Batch {
  const batch = create<Batch>();
  batch.start = start;
  batch.slot = slot;
  batch.mass = mass;
  return batch;
}

function provenValue(table: F64s, width: i32, down: Batch, one: i32, across: Batch, other: i32, dust: f64): f64 {
  const first = down.start[one];
  const second = across.start[other];
  const lines = down.start[one + 1] - first;
  const places = across.start[other + 1] - second;
  const rows = lines + places;
  const offset = I32s.zeros(3);
  const mass = F64s.unset(rows);
  const cost = F64s.unset(lines * places);
  offset[1] = lines;
  offset[2] = rows;
  for (let j = 0; j < places; j++) mass[lines + j] = across.mass[second + j];
  for (let i = 0; i < lines; i++) {
    const line = down.slot[first + i] * width;
    mass[i] = down.mass[first + i];
    for (let j = 0; j < places; j++) cost[i * places + j] = table[line + across.slot[second + j]];
  }
  spend(8 * lines * places);
  const simplex = createSmallSimplex(createGrid(offset, 2, cost, lines * places, 1), mass, mass, F64s.unset(rows));
  if (pivotOnTree(simplex, MOST_PIVOTS_A_ROW * rows) < 0) return NaN;
  const figures = F64s.unset(FIGURES);
  const isProven = proveSmall(simplex, 0, dust, 0, offset, F64s.unset(rows), figures) >= 0;
  const value = figures[VALUE];
  // No cost is negative, so a free plan needs no prices. It has a bound if it meets its marginals.
  const isFree = value === 0 && !Number.isNaN(figures[BOUND]);
  return isFree || (isProven && figures[POTENTIAL] <= BLURRING * value) ? value : NaN;
}

/** Writes the optimum from one measure to each of the first `count` others, or NaN where it is not proven. */
export function transportToEach(
  table: F64s,
  width: i32,
  down: Batch,
  one: i32,
  across: Batch,
  count: i32,
  dust: f64,
  values: F64s,
): void {
  const mark = arenaMark();
  for (let other = 0; other < count; other++) {
    values[other] = provenValue(table, width, down, one, across, other, dust);
    arenaRelease(mark);
  }
}
