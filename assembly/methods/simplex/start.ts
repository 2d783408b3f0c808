import { I32s } from "../../core/memory/arrays";
import { levelAxis } from "../../relaxation/cells/levelling";
import { busiestAxis } from "../../relaxation/cells/rows";
import { priceColumns } from "../../relaxation/cells/working-set";
import { computePrices, correctValues, loadBounds, measureTolerances, refactor, restAll, Simplex } from "./state";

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
    if (rows.potential[row] === table.cost[j]) head[row] = j;
  }
  for (let j = set.firstCell; j < table.count; j++) {
    const row = table.rows[j * table.width + busiest];
    if (set.reduced[j] !== 0 || head[row] !== row) continue;
    head[row] = j;
    for (let at = j * table.width; at < (j + 1) * table.width; at++)
      simplex.edge[table.rows[at]] += table.isWeighted ? abs(table.weight[at]) : 1;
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
  for (let j = simplex.size; j < set.firstCell && basic < simplex.size; j++) {
    const isFree = set.lower[j] < set.upper[j];
    if (isFree && set.rows.potential[set.table.rows[j * set.table.width]] === set.table.cost[j])
      simplex.head[basic++] = j;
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
