import { spend } from "../../core/host";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater } from "../../core/memory/vectors";
import { CellTable, createTable, findCell, indexCells } from "../cells/table";
import { appendCell } from "../cells/working-set";
import { admitOffered, highestThreshold, isOfferOpen, offer, Shortlist } from "./shortlist";

/** The host fills the rows, any weights and the costs, signed for minimising, then calls `indexListedCells`. */
export function createListedCells(list: Shortlist, count: i32): CellTable {
  const table = createTable(list.set.rows.axes, count, list.set.table.isWeighted);
  table.count = count;
  return table;
}

export function listedRows(table: CellTable): I32s {
  return table.rows;
}

export function listedWeights(table: CellTable): F64s {
  return table.weight;
}

export function listedCosts(table: CellTable): F64s {
  return table.cost;
}

/** Returns the first cell that repeats an earlier one, or −1. */
export function indexListedCells(table: CellTable, firstLength: i32): i32 {
  return indexCells(table, firstLength);
}

/** The place in the list of the cell rows[start…], or −1. */
export function findListedCell(table: CellTable, rows: I32s, start: i32): i32 {
  return findCell(table, rows, start);
}

function placeOnOffer(table: CellTable, list: Shortlist, cell: i32): void {
  const width = table.width;
  for (let k = 0; k < width; k++) list.cell[k] = table.rows[cell * width + k];
  for (let k = 0; k < width && table.isWeighted; k++) list.set.nextWeights[k] = table.weight[cell * width + k];
}

/** Offers the wanted cells among about the `share` of the list. */
export function sweepListedCells(table: CellTable, list: Shortlist, share: f64): void {
  const longestSkip = 2 * (1 / share - 1);
  const width = table.width;
  const rows = table.rows;
  const price = list.price;
  const threshold = list.threshold;
  const highest = highestThreshold(list);
  for (let cell = 0; cell < table.count; cell += share < 1 ? 1 + <i32>(list.set.random() * longestSkip + 0.5) : 1) {
    if ((cell & 1023) === 0) spend(8192);
    const reduced = list.costWeight * table.cost[cell] - table.sumOver(cell, price);
    if (!(reduced < highest)) continue;
    let wanted: f64 = -Infinity;
    for (let k = cell * width, end = k + width; k < end; k++) wanted = greater(wanted, threshold[rows[k]]);
    if (!(reduced < wanted)) continue;
    placeOnOffer(table, list, cell);
    offer(list, table.cost[cell], reduced);
  }
}

/** Adds a listed cell to the working set, and returns its column; or −1 if it can carry no mass. */
export function admitListedCell(table: CellTable, list: Shortlist, cell: i32): i32 {
  placeOnOffer(table, list, cell);
  return admitOffered(list, table.cost[cell]);
}

/** Adds every listed cell that can carry mass to the empty working set. */
export function admitListedCells(table: CellTable, list: Shortlist): void {
  for (let cell = 0; cell < table.count; cell++) {
    placeOnOffer(table, list, cell);
    spend(16);
    if (table.cost[cell] < Infinity && isOfferOpen(list)) appendCell(list.set, list.cell, 0, table.cost[cell]);
  }
  list.set.table.isIndexed = false;
}
