import { F64s, I32s } from "../../core/memory/arrays";
import { createSmallSimplex, SmallSimplex } from "./dual";
import { createGrid } from "./grid";

export { createBatch, transportToEach } from "./batch";
export { pivotToOptimum } from "./dual";
export { isSmallInDoubt, proveSmall } from "./proof";
export { pivotOnTree } from "./tree";

/** Sets up either simplex on a row-major tensor of usable costs. It keeps its potentials in `potential`. */
export function startSmall(
  offset: I32s,
  width: i32,
  lower: F64s,
  upper: F64s,
  cost: F64s,
  cells: i32,
  sense: f64,
  potential: F64s,
): SmallSimplex {
  return createSmallSimplex(createGrid(offset, width, cost, cells, sense), lower, upper, potential);
}
