import { appendCell } from "../cells/working-set";
import { F64s } from "../memory/arrays";
import { Shortlist } from "./shortlist";

/** Adds every cell of a row-major tensor that can carry mass to the empty working set, with no pricing. */
export function admitTensor(list: Shortlist, cost: F64s, count: i32, sense: f64): void {
  const set = list.set;
  const rows = set.rows;
  const offset = rows.offset;
  const cell = list.cell;
  set.table.isIndexed = false;
  const last = rows.axes - 1;
  for (let axis = 0; axis < last; axis++) cell[axis] = offset[axis];
  for (let k = 0; k < count; ) {
    let isOpen = true;
    for (let axis = 0; axis < last; axis++) if (rows.isClosed(cell[axis])) isOpen = false;
    for (let row = offset[last], end = offset[last + 1]; row < end; row++, k++) {
      cell[last] = row;
      if (isOpen && !rows.isClosed(row) && abs(cost[k]) < Infinity) appendCell(set, cell, 0, sense * cost[k]);
    }
    for (let axis = last - 1; axis >= 0; axis--) {
      cell[axis] += 1;
      if (cell[axis] < offset[axis + 1]) break;
      cell[axis] = offset[axis];
    }
  }
  set.table.tensorOffset = offset;
  if (set.table.count === set.firstCell + count) set.table.tensorEnd = set.table.count;
}
