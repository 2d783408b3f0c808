import { CellTable, createTable, findCell, indexCells } from "../cells/table";
import { F64s, I32s } from "../memory/arrays";
import { greater } from "../memory/vectors";
import { beginSweep, offer, Shortlist } from "./shortlist";

/** The host fills the rows and the costs, signed for minimising, then calls `indexListedCells`. */
export function createListedCells(axes: i32, count: i32): CellTable {
  const table = createTable(axes, count);
  table.count = count;
  return table;
}

export function listedRows(table: CellTable): I32s {
  return table.rows;
}

export function listedCosts(table: CellTable): F64s {
  return table.cost;
}

/** Returns the first cell that repeats an earlier one, or −1. */
export function indexListedCells(table: CellTable): i32 {
  return indexCells(table, 0);
}

/** The place in the list of the cell rows[start…], or −1. */
export function findListedCell(table: CellTable, rows: I32s, start: i32): i32 {
  return findCell(table, rows, start);
}

/** Offers the wanted cells among about the `share` of the list. */
export function sweepListedCells(table: CellTable, list: Shortlist, share: f64): void {
  const longestSkip = 2 * (1 / share - 1);
  const width = table.width;
  const rows = table.rows;
  const price = list.price;
  const threshold = list.threshold;
  for (let cell = 0; cell < table.count; cell += share < 1 ? 1 + <i32>(list.set.random() * longestSkip + 0.5) : 1) {
    let reduced = list.costWeight * table.cost[cell];
    let wanted: f64 = -Infinity;
    for (let k = cell * width, end = k + width; k < end; k++) {
      reduced -= price[rows[k]];
      wanted = greater(wanted, threshold[rows[k]]);
    }
    if (!(reduced < wanted)) continue;
    for (let k = 0; k < width; k++) list.cell[k] = rows[cell * width + k];
    offer(list, table.cost[cell], reduced);
  }
}

/** Adds every listed cell that can carry mass to the working set. */
export function admitListedCells(table: CellTable, list: Shortlist): void {
  beginSweep(list, list.set.rows.potential, 1, Infinity, 0);
  sweepListedCells(table, list, 1);
}
