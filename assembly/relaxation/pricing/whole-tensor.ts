import { F64s } from "../../core/memory/arrays";
import { makeRoom, openColumns } from "../cells/working-set";
import { admitOffered, Shortlist } from "./shortlist";

/** Adds the cell with this row-major number to the working set, and returns its column; or −1 if it crosses a closed row. */
export function admitTensorCell(list: Shortlist, cell: i32, cost: f64): i32 {
  const rows = list.set.rows;
  for (let axis = rows.axes - 1, rest = cell; axis >= 0; axis--) {
    const length = rows.offset[axis + 1] - rows.offset[axis];
    const quotient = axis > 0 ? rest / length : 0;
    list.cell[axis] = rows.offset[axis] + rest - quotient * length;
    rest = quotient;
  }
  return admitOffered(list, cost);
}

/** Adds every cell of a row-major tensor that can carry mass to the empty working set, with no pricing. */
export function admitTensor(list: Shortlist, cost: F64s, count: i32, sense: f64): void {
  const set = list.set;
  makeRoom(set, count);
  const rows = set.rows;
  const offset = rows.offset;
  const width = rows.width;
  const cell = list.cell;
  const cellRows = set.table.rows;
  const last = rows.axes - 1;
  let column = set.firstCell;
  for (let axis = 0; axis < last; axis++) cell[axis] = offset[axis];
  for (let k = 0; k < count; ) {
    let isOpen = true;
    for (let axis = 0; axis < last; axis++) if (rows.isClosed(cell[axis])) isOpen = false;
    const first = column;
    for (let row = offset[last], end = offset[last + 1]; row < end; row++, k++) {
      if (!isOpen || rows.isClosed(row) || !(abs(cost[k]) < Infinity)) continue;
      cellRows[column * width + last] = row;
      set.table.cost[column++] = sense * cost[k];
    }
    for (let axis = 0; axis < width; axis++) {
      if (axis === last) continue;
      for (let at = first * width + axis, row = cell[axis]; at < column * width; at += width) cellRows[at] = row;
    }
    for (let axis = last - 1; axis >= 0; axis--) {
      cell[axis] += 1;
      if (cell[axis] < offset[axis + 1]) break;
      cell[axis] = offset[axis];
    }
  }
  openColumns(set, column);
  set.table.tensorOffset = offset;
  if (column === set.firstCell + count) set.table.tensorEnd = column;
}
