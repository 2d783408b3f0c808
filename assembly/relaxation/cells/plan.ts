import { F64s, I32s } from "../../core/memory/arrays";
import { sortIntegers } from "../../core/memory/sort";
import { CellTable } from "./table";
import { WorkingSet } from "./working-set";

function isEarlier(table: CellTable, a: i32, b: i32): bool {
  const width = table.width;
  let k = 0;
  while (k < width - 1 && table.rows[a * width + k] === table.rows[b * width + k]) k++;
  return table.rows[a * width + k] < table.rows[b * width + k];
}

/**
 * Writes the cells with more mass than `dust` in row-major order, and the plan's cost after the last mass. Masses
 * within `snap` of a whole number become it. Returns the number of cells.
 */
export function collectPlan(set: WorkingSet, dust: f64, snap: f64, indices: I32s, masses: F64s): i32 {
  const table = set.table;
  const axes = set.rows.axes;
  const used = I32s.unset(table.count - set.firstCell);
  let count = 0;
  for (let j = set.firstCell; j < table.count; j++) if (set.value[j] > dust) used[count++] = j;
  sortIntegers<CellTable>(used, count, table, isEarlier);
  let value: f64 = 0;
  for (let cell = 0; cell < count; cell++) {
    const j = used[cell];
    const mass = min(set.value[j], set.upper[j]);
    const whole = Math.round(mass);
    masses[cell] = abs(mass - whole) <= snap ? whole : mass;
    value += masses[cell] * table.cost[j];
    for (let axis = 0; axis < axes; axis++)
      indices[cell * axes + axis] = table.rows[j * table.width + axis] - set.rows.offset[axis];
  }
  masses[count] = value;
  return count;
}

/** Writes the cells with some of `amount` in the order of their columns, and their cost after the last mass. Returns how many. */
export function gatherMasses(set: WorkingSet, amount: F64s, indices: I32s, masses: F64s): i32 {
  const table = set.table;
  const axes = set.rows.axes;
  let count = 0;
  let value: f64 = 0;
  for (let j = set.firstCell; j < table.count; j++) {
    if (amount[j] === 0) continue;
    for (let axis = 0; axis < axes; axis++)
      indices[count * axes + axis] = table.rows[j * table.width + axis] - set.rows.offset[axis];
    masses[count++] = amount[j];
    value += amount[j] * table.cost[j];
  }
  masses[count] = value;
  return count;
}
