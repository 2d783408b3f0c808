import { F64s } from "../../core/memory/arrays";
import { WorkingSet } from "./working-set";

/**
 * The Lagrangian bound of any potentials on costWeight·cost, where no cell outside the working set has a reduced cost
 * below `outside` and no plan moves more than `mostMass`. Reduced costs down to −`forgiven` count as zero.
 */
export function dualBound(
  set: WorkingSet,
  potential: F64s,
  costWeight: f64,
  outside: f64,
  mostMass: f64,
  forgiven: f64,
): f64 {
  const rows = set.rows;
  let bound: f64 = 0;
  for (let row = 0; row < rows.count; row++) {
    const price = potential[row];
    if (costWeight !== 0 && rows.penalties.isSoft(row)) {
      const admissible = rows.admissible(row, price);
      bound += price < admissible - forgiven ? -Infinity : rows.worth(row, admissible);
    } else if (price !== 0) {
      const load = price > 0 ? rows.lower[row] : rows.upper[row];
      if (Number.isFinite(load) || abs(price) > forgiven) bound += price * load;
    }
  }
  let least = outside;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const reduced = costWeight * set.table.cost[j] - set.table.sumOver(j, potential);
    if (reduced < 0 && set.upper[j] < Infinity) bound += reduced * set.upper[j];
    else {
      if (set.lower[j] > 0) bound += reduced * set.lower[j];
      if (reduced < least) least = reduced;
    }
  }
  return least < -forgiven ? bound + least * mostMass : bound;
}

/** The least reduced cost among the set's cells that have no capacity. */
export function leastUncapped(set: WorkingSet, potential: F64s): f64 {
  let least: f64 = Infinity;
  for (let j = set.firstCell; j < set.table.count; j++)
    if (set.upper[j] === Infinity) least = min(least, set.table.cost[j] - set.table.sumOver(j, potential));
  return least;
}

/** What the set's cells with a capacity take off the bound of these potentials: 0 or less. */
export function cappedGain(set: WorkingSet, potential: F64s): f64 {
  let gain: f64 = 0;
  for (let j = set.firstCell; j < set.table.count; j++)
    if (set.upper[j] < Infinity) gain += min(0, set.table.cost[j] - set.table.sumOver(j, potential)) * set.upper[j];
  return gain;
}
