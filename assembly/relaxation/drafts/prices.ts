import { F64s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { Shortlist } from "../pricing/shortlist";

/**
 * Makes a sweep that has just begun seek the cheapest cell through each row of one axis. Each threshold starts from the
 * working set's cells, where one with a capacity may have any reduced cost below 0. `reduced` goes by column.
 */
export function seekAlongAxis(list: Shortlist, axis: i32, reduced: F64s): void {
  const set = list.set;
  const table = set.table;
  const threshold = list.threshold;
  for (let row = set.rows.offset[axis]; row < set.rows.offset[axis + 1]; row++)
    if (!set.rows.isClosed(row)) threshold[row] = Infinity;
  for (let j = set.firstCell; j < table.count; j++) {
    const row = table.rows[j * table.width + axis];
    threshold[row] = lesser(threshold[row], set.upper[j] < Infinity ? greater(0, reduced[j]) : reduced[j]);
  }
}
