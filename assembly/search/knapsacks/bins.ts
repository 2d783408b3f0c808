import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { noPenalties, Penalties } from "../../relaxation/cells/penalties";

/**
 * A model as a list of cells that each lie in one bin. A cell crosses `width` rows. On the first it weighs 1, and the last
 * is its bin's, so that with the others priced, each bin is a knapsack. Cells are in the order of their bins.
 */
@unmanaged
export class Bins {
  count: i32;
  cells: i32;
  rows: i32;
  width: i32;
  isWhole: bool;
  /** By bin: its first cell, and a unit that all its cells' sizes are multiples of, or 0. */
  start: I32s;
  grain: F64s;
  /** By cell. */
  cost: F64s;
  upper: F64s;
  /** Neighbours with the same figure here share their `upper`. */
  share: I32s;
  /** By cell and crossing. */
  row: I32s;
  weight: F64s;
  /** By row. Those of the bins come last. */
  rowLower: F64s;
  rowUpper: F64s;
  /** Soft bounds are only ever priced, even those of the bins. */
  penalties: Penalties;
  /** One over the square of what a choice usually changes a row's load by. */
  rowScale: F64s;

  @inline
  rowOfBin(bin: i32): i32 {
    return this.rows - this.count + bin;
  }
}

export function createBins(count: i32, cells: i32, rows: i32, width: i32, isWhole: bool): Bins {
  const bins = create<Bins>();
  checkedProduct(cells, width);
  bins.count = count;
  bins.cells = cells;
  bins.rows = rows;
  bins.width = width;
  bins.isWhole = isWhole;
  bins.penalties = noPenalties(rows);
  return bins;
}

export function describeCells(bins: Bins, cost: F64s, upper: F64s, share: I32s, row: I32s, weight: F64s): void {
  bins.cost = cost;
  bins.upper = upper;
  bins.share = share;
  bins.row = row;
  bins.weight = weight;
}

export function describeRows(bins: Bins, start: I32s, grain: F64s, lower: F64s, upper: F64s, scale: F64s): void {
  bins.start = start;
  bins.grain = grain;
  bins.rowLower = lower;
  bins.rowUpper = upper;
  bins.rowScale = scale;
}

export function binPenalties(bins: Bins): Penalties {
  return bins.penalties;
}
