import { hasGap, orderBit } from "../memory/orders";
import { freshReducedCosts, WorkingSet } from "./working-set";

// Signs that rounding may have decided an optimum. Each looks at the working set alone, so it costs next to nothing.

/** Whether the costs up to `scale` leave `gap` binary orders of magnitude free between them. */
export function hasTiers(set: WorkingSet, scale: f64, gap: i32): bool {
  let orders: u64 = 1;
  for (let j = set.firstCell; j < set.table.count; j++) orders |= orderBit(set.table.cost[j], scale);
  return hasGap(orders, gap);
}

/** How many empty cells have a reduced cost above `noise` and below `fine` in size. */
export function countNearTies(set: WorkingSet, noise: f64, fine: f64): i32 {
  const reduced = freshReducedCosts(set);
  let count = 0;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const size = abs(reduced[j]);
    count += <i32>(size > noise) & <i32>(size < fine) & <i32>(set.value[j] === 0);
  }
  return count;
}
