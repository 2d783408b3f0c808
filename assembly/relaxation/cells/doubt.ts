import { hasGap, orderBit } from "../../core/memory/orders";
import { MASS_TOLERANCE } from "../../core/tolerances";
import { freshLoads, freshReducedCosts, WorkingSet } from "./working-set";

// Signs that rounding may have decided an optimum. Each looks at the working set alone, so it costs next to nothing.

/** Whether the costs up to `scale` leave `gap` binary orders of magnitude free between them. */
export function hasTiers(set: WorkingSet, scale: f64, gap: i32): bool {
  let orders: u64 = 1;
  for (let j = set.rows.count; j < set.table.count; j++) orders |= orderBit(set.table.cost[j], scale);
  return hasGap(orders, gap);
}

/** How many cells and ranges that rest on a bound have a reduced cost or price above `noise` and below `fine` in size. */
export function countNearTies(set: WorkingSet, noise: f64, fine: f64): i32 {
  const reduced = freshReducedCosts(set);
  let count = 0;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const size = abs(reduced[j]);
    count +=
      <i32>(size > noise) & <i32>(size < fine) & (<i32>(set.value[j] === 0) | <i32>(set.value[j] === set.upper[j]));
  }
  return set.firstCell > set.rows.count ? count + countTiedRanges(set, noise, fine) : count;
}

function countTiedRanges(set: WorkingSet, noise: f64, fine: f64): i32 {
  const rows = set.rows;
  const sums = freshLoads(set);
  let count = 0;
  for (let row = 0; row < rows.count; row++) {
    const rest = rows.penalties.nearestRest(row, rows.potential[row]);
    const size = abs(rows.potential[row] - rest);
    const slack = min(rows.mostLoad(row, rest) - sums[row], sums[row] - rows.leastLoad(row, rest));
    if (
      rows.isRange(row) &&
      (sums[row] > 0 || rest > 0) &&
      slack <= MASS_TOLERANCE * sums[row] &&
      size > noise &&
      size < fine
    )
      count++;
  }
  return count;
}
