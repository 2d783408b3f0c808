import { Rows } from "../cells/rows";
import { priceColumns, WorkingSet } from "../cells/working-set";
import { F64s, I32s } from "../memory/arrays";
import { lesser } from "../memory/vectors";
import { computePrices, correctValues, loadBounds, measureTolerances, refactor, restAll, Simplex } from "./state";

/**
 * Moves the potentials of one axis so that each row's cheapest cell has no reduced cost, for the rows where that is
 * a move of more than `slack`. Capped cells may stay negative. `least` is scratch, by row. Only the `share` of each move is made.
 */
export function levelAxis(set: WorkingSet, axis: i32, slack: f64, least: F64s, share: f64 = 1): void {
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
    const staysNegative = set.upper[j] < rows.upper[row] && reduced[j] < 0;
    least[row] = lesser(least[row], staysNegative ? 0 : reduced[j]);
  }
  let moves = false;
  for (let row = first; row < end; row++) {
    const move = least[row] < Infinity && abs(least[row]) > slack ? share * least[row] : 0;
    const wanted = rows.potential[row] + move;
    const allowed = rows.admissible(row, wanted);
    least[row] = allowed === wanted ? move : allowed - rows.potential[row];
    rows.potential[row] = allowed;
    if (least[row] !== 0) moves = true;
  }
  if (!moves) return;
  for (let j = set.firstCell, count = table.count; j < count; j++) reduced[j] -= least[cellRows[j * width + axis]];
}

/** Each artificial costs its row's potential, so a basis of artificials starts from those potentials. */
function anchorArtificials(simplex: Simplex): void {
  const set = simplex.set;
  set.position.vacate(set.table.count);
  for (let row = 0; row < simplex.size; row++) {
    set.table.cost[row] = set.rows.potential[row];
    set.shift[row] = 0;
    simplex.edge[row] = 1;
  }
}

/** The axis with the most rows that bind: whose sum is fixed, or has a price. */
function busiestAxis(rows: Rows): i32 {
  let busiest = 0;
  for (let axis = 0, most = -1; axis < rows.firstWeighted; axis++) {
    let count = 0;
    for (let row = rows.offset[axis]; row < rows.offset[axis + 1]; row++)
      count += <i32>(!rows.isRange(row) || rows.potential[row] !== 0);
    if (count > most) busiest = axis;
    most = max(most, count);
  }
  return busiest;
}

/** Starts from the current potentials, with a triangular basis: on the busiest axis, each row's cheapest cell. */
export function startFromPotentials(simplex: Simplex): void {
  const set = simplex.set;
  const rows = set.rows;
  const table = set.table;
  const head = simplex.head;
  const busiest = busiestAxis(rows);
  priceColumns(set);
  for (let k = 0; k < rows.width; k++) levelAxis(set, (busiest + k) % rows.width, 0, simplex.work);
  anchorArtificials(simplex);
  for (let row = 0; row < simplex.size; row++) head[row] = row;
  for (let j = simplex.size; j < set.firstCell; j++) {
    const row = table.rows[j * table.width];
    if (rows.potential[row] === 0) head[row] = j;
  }
  for (let j = set.firstCell; j < table.count; j++) {
    const row = table.rows[j * table.width + busiest];
    if (set.reduced[j] !== 0 || head[row] !== row) continue;
    head[row] = j;
    table.addTo(j, simplex.edge, 1);
    simplex.edge[row] = 1;
  }
  install(simplex);
}

/** Starts from the given columns, as far as they are independent, and from the current potentials on other rows. */
export function startFromColumns(simplex: Simplex, columns: I32s, count: i32): void {
  const set = simplex.set;
  anchorArtificials(simplex);
  simplex.head.vacate(simplex.size);
  let basic = 0;
  for (let j = simplex.size; j < set.firstCell; j++) {
    if (set.rows.potential[set.table.rows[j * set.table.width]] === 0) simplex.head[basic++] = j;
  }
  for (let k = 0; k < count && basic < simplex.size; k++) simplex.head[basic++] = columns[k];
  install(simplex);
}

function install(simplex: Simplex): void {
  const set = simplex.set;
  refactor(simplex);
  computePrices(simplex);
  restAll(simplex, set.reduced);
  loadBounds(simplex);
  correctValues(simplex);
  measureTolerances(simplex);
}
