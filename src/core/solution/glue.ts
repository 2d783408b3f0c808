import { cornerPlan } from "./constructions.js";
import type { PlanEntry } from "./plan.js";

/** Extends partial cells by `axis`: those in `cells` share out the indices in `targets` by the north-west corner rule. */
export function extend(
  cells: PlanEntry[],
  targets: { i: number; mass: number }[],
  axis: number,
  total: number,
): PlanEntry[] {
  if (cells.length === 0 || targets.length === 0) return [];
  const { indices, masses } = cornerPlan([cells.map(({ mass }) => mass), targets.map(({ mass }) => mass)], total);
  const extended: PlanEntry[] = [];
  for (let k = 0; k < masses.length; k++) {
    const index = cells[indices[2 * k]].index.slice();
    index[axis] = targets[indices[2 * k + 1]].i;
    extended.push({ index, mass: masses[k] });
  }
  return extended;
}

/** Joins the plan of one pair to partial cells that already hold one of its two axes. */
export function glue(
  cells: PlanEntry[],
  pairPlan: PlanEntry[],
  first: number,
  second: number,
  total: number,
): PlanEntry[] {
  const side = cells.length > 0 && cells[0].index[first] >= 0 ? 0 : 1;
  const [known, added] = side === 0 ? [first, second] : [second, first];
  const groups = new Map<number, { cells: PlanEntry[]; targets: { i: number; mass: number }[] }>();
  for (const cell of cells) {
    if (!groups.has(cell.index[known])) groups.set(cell.index[known], { cells: [], targets: [] });
    groups.get(cell.index[known])?.cells.push(cell);
  }
  for (const { index, mass } of pairPlan) groups.get(index[side])?.targets.push({ i: index[1 - side], mass });
  return [...groups.values()].flatMap((group) => extend(group.cells, group.targets, added, total));
}
