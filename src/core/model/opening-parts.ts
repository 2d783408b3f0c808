// The parts of a model with gates that share no row that can bind, and no gate that matters.

import { isFreeRow } from "./bounds.js";
import { addendsOf, type Family } from "./family.js";
import { type Cell, type GatedPart, gatedPart } from "./gated-part.js";
import type { CheckedOpening } from "./gates.js";
import { Groups } from "./groups.js";
import { capacityAt, forEachCell, type Model } from "./model.js";
import { neededByCell } from "./reach.js";
import { familiesOf, firstRows } from "./rows.js";

/** Calls `visit` with each row that a cell counts in, by the numbering of all rows, and its weight there. */
function rowWalker(
  model: Model,
): (index: number[], cell: number, visit: (row: number, weight: number) => void) => void {
  const firsts = firstRows(model);
  const addends = familiesOf(model).flatMap((family, k) =>
    family.lower.length > 0 ? addendsOf(family).map((own) => ({ ...own, first: firsts[k] })) : [],
  );
  return (index, cell, visit) => {
    for (const { first, rowOf, weightOf } of addends) {
      const row = rowOf(index);
      const weight = row < 0 ? 0 : (weightOf?.(index, cell) ?? 1);
      if (weight !== 0) visit(first + row, weight);
    }
  };
}

/** Tells `place` of each cell's item, and returns the groups of those. The items are the rows, the gates, the limits, and one for the rest. */
function connect(
  model: Model,
  opening: CheckedOpening,
  binds: Uint8Array,
  place: (item: number, index: number[], number: number, cost: number) => void,
): Groups {
  const { entries, costs, lots, limitOf, limits } = opening;
  const [groups, walk] = [new Groups(binds.length + costs.length + limits.length + 1), rowWalker(model)];
  const counts = new Int32Array(limits.length);
  for (const limit of limitOf) if (limit >= 0) counts[limit]++;
  const matters = costs.map((cost, gate) => {
    const isLimited = limitOf[gate] >= 0 && counts[limitOf[gate]] > limits[limitOf[gate]];
    if (isLimited) groups.join(binds.length + gate, binds.length + costs.length + limitOf[gate]);
    return Number(isLimited || cost > 0 || lots[gate] > 0);
  });
  let item = -1;
  const join = (other: number): void => {
    item = item < 0 ? other : groups.join(item, other);
  };
  const joinRow = (row: number): unknown => binds[row] && join(row);
  forEachCell(model, (index, number, cost) => {
    item = -1;
    walk(index, number, joinRow);
    for (const { first, rowOf } of entries)
      if (matters[first + rowOf(index)]) join(binds.length + first + rowOf(index));
    place(item < 0 ? binds.length + costs.length + limits.length : item, index, number, cost);
  });
  return groups;
}

function hangsTogether(model: Model, opening: CheckedOpening, binds: Uint8Array): boolean {
  const isPlaced = new Uint8Array(binds.length + opening.costs.length + opening.limits.length + 1);
  const groups = connect(model, opening, binds, (item) => {
    isPlaced[item] = 1;
  });
  const first = isPlaced.indexOf(1);
  return isPlaced.every((own, item) => !own || groups.rootOf(item) === groups.rootOf(first));
}

/** Returns nothing unless there are several parts. */
export function splitByGates(model: Model, opening: CheckedOpening): GatedPart[] | undefined {
  const families = familiesOf(model);
  const isCeiling = (family: Family, row: number): boolean =>
    !family.isSigned && family.lower[row] === 0 && !family.penalties?.[row].length;
  const binds = Uint8Array.from(
    families.flatMap((family) =>
      Array.from(family.lower, (_, row) => Number(!isCeiling(family, row) && !isFreeRow(family, row))),
    ),
  );
  // Most models hang together even without the rows that only have a maximum.
  if (hangsTogether(model, opening, binds)) return undefined;
  const [needed, loads, walk] = [neededByCell(model, opening), new Float64Array(binds.length), rowWalker(model)];
  const mostOf = (cell: number): number => Math.min(needed[cell], capacityAt(model, cell));
  const isCrossed = new Uint8Array(binds.length);
  forEachCell(model, (index, cell) =>
    walk(index, cell, (row, weight) => {
      loads[row] += weight * mostOf(cell);
      isCrossed[row] = 1;
    }),
  );
  // A row that asks something of no cell would be in no part.
  if (binds.some((own, row) => own && !isCrossed[row])) return undefined;
  const uppers = families.flatMap(({ upper }) => [...upper]);
  for (const [row, load] of loads.entries()) binds[row] ||= Number(load > uppers[row]);
  if (hangsTogether(model, opening, binds)) return undefined;
  const placed: [item: number, cell: Cell][] = [];
  const groups = connect(model, opening, binds, (item, index, number, cost) =>
    placed.push([item, { index: index.slice(), number, cost }]),
  );
  const parts = new Map<number, Cell[]>();
  for (const [item, cell] of placed) {
    if (!parts.has(groups.rootOf(item))) parts.set(groups.rootOf(item), []);
    parts.get(groups.rootOf(item))?.push(cell);
  }
  // A maximum that is shared holds only while no cell carries more than it need.
  const hasShared = loads.some((load, row) => !binds[row] && load > 0 && uppers[row] < Infinity);
  const capacityOf = hasShared ? mostOf : (cell: number): number => capacityAt(model, cell);
  return [...parts.values()]
    .sort((a, b) => a.length - b.length)
    .map((cells) => gatedPart(model, opening, cells, capacityOf));
}
