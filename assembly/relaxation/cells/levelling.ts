import { F64s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";
import { WorkingSet } from "./working-set";

/**
 * Moves the potentials of one axis so that each row's cheapest cell has no reduced cost, for the rows where that is
 * a move of more than `slack`. `least` is scratch, by row. Capped cells may stay negative, except in a first guess,
 * which makes the share `guessed` of each move.
 */
export function levelAxis(set: WorkingSet, axis: i32, slack: f64, least: F64s, guessed: f64 = 0): void {
  const rows = set.rows;
  if (rows.isWeighted(axis)) return;
  const table = set.table;
  const cellRows = table.rows;
  const reduced = set.reduced;
  const width = table.width;
  const first = rows.offset[axis];
  const end = rows.offset[axis + 1];
  for (let row = first; row < end; row++) least[row] = Infinity;
  for (let j = set.firstCell, count = table.count; j < count; j++) {
    const row = cellRows[j * width + axis];
    const staysNegative = guessed === 0 && set.upper[j] < rows.upper[row] && reduced[j] < 0;
    least[row] = lesser(least[row], staysNegative ? 0 : reduced[j]);
  }
  let moves = false;
  for (let row = first; row < end; row++) {
    const move = least[row] < Infinity && abs(least[row]) > slack ? (guessed > 0 ? guessed : 1) * least[row] : 0;
    const wanted = rows.potential[row] + move;
    const allowed = rows.admissible(row, wanted);
    least[row] = allowed === wanted ? move : allowed - rows.potential[row];
    rows.potential[row] = allowed;
    if (least[row] !== 0) moves = true;
  }
  if (!moves) return;
  for (let j = set.firstCell, count = table.count; j < count; j++) reduced[j] -= least[cellRows[j * width + axis]];
}
