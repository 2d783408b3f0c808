import { freshReducedCosts, WorkingSet } from "./working-set";

// Signs that rounding may have decided an optimum. Each looks at the working set alone, so it costs next to nothing.

/** Whether the costs up to `scale` leave `gap` binary orders of magnitude free between them. */
export function hasTiers(set: WorkingSet, scale: f64, gap: i32): bool {
  const cost = set.table.cost;
  const top = exponentOf(scale);
  // Bit k stands for the costs k orders below the scale, and the last for all smaller ones.
  let present: u64 = 1;
  for (let j = set.firstCell; j < set.table.count; j++) {
    const below = top - exponentOf(cost[j]);
    if (cost[j] !== 0 && below >= 0) present |= (<u64>1) << min(below, 63);
  }
  for (; present > 1; present >>= ctz(present >> 1) + 1) if (<i32>ctz(present >> 1) >= gap) return true;
  return false;
}

function exponentOf(value: f64): i32 {
  return <i32>(reinterpret<u64>(value) >> 52) & 2047;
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
