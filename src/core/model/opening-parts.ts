// The parts of a model with gates that share no row that can bind, and no gate that matters.

import { floorOf, isFreeRow, NO_PENALTY, picked, pickedBounds } from "./bounds.js";
import { addendsOf, type Family, familyOn, type Weights } from "./family.js";
import type { CheckedOpening, Gates } from "./gates.js";
import { Groups } from "./groups.js";
import { boundsOfAxis, boundsOfTotal, rowsOf } from "./marginals.js";
import { capacityAt, forEachCell, isSigned, type Model } from "./model.js";
import { neededByCell } from "./reach.js";
import { familiesOf, firstRows, rowCount } from "./rows.js";
import { arrayReader } from "./tensor.js";

interface Cell {
  index: number[];
  number: number;
  cost: number;
}

export interface GatedPart {
  model: Model;
  /** By axis: the whole model's index for each of the part's. */
  kept: number[][];
}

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
  const matters = Uint8Array.from(costs, (cost, gate) => {
    const isLimited = counts[limitOf[gate]] > limits[limitOf[gate]];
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
  const isCrossed = new Uint8Array(rowCount(model) + opening.costs.length + opening.limits.length + 1);
  const loose = connect(model, opening, binds, (item) => {
    isCrossed[item] = 1;
  });
  const roots = new Set<number>();
  for (let item = 0; item < isCrossed.length && roots.size < 2; item++)
    if (isCrossed[item]) roots.add(loose.rootOf(item));
  if (roots.size < 2) return undefined;

  const [needed, loads, walk] = [neededByCell(model, opening), new Float64Array(binds.length), rowWalker(model)];
  const mostOf = (cell: number): number => Math.min(needed[cell], capacityAt(model, cell));
  isCrossed.fill(0);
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
  const placed: [item: number, cell: Cell][] = [];
  const groups = connect(model, opening, binds, (item, index, number, cost) =>
    placed.push([item, { index: index.slice(), number, cost }]),
  );
  const parts = new Map<number, Cell[]>();
  for (const [item, cell] of placed) {
    if (!parts.has(groups.rootOf(item))) parts.set(groups.rootOf(item), []);
    parts.get(groups.rootOf(item))?.push(cell);
  }
  if (parts.size < 2) return undefined;
  // A maximum that is shared holds only while no cell carries more than it need.
  const hasShared = loads.some((load, row) => !binds[row] && load > 0 && uppers[row] < Infinity);
  const capacityOf = hasShared ? mostOf : (cell: number): number => capacityAt(model, cell);
  return [...parts.values()]
    .sort((a, b) => a.length - b.length)
    .map((cells) => partOf(model, opening, cells, capacityOf));
}

function ascending(figures: number[]): number[] {
  return [...new Set(figures)].sort((a, b) => a - b);
}

function partOf(model: Model, opening: CheckedOpening, cells: Cell[], capacityOf: (cell: number) => number): GatedPart {
  const { rows, sums } = model;
  const used = rows.shape.map((_, axis) => ascending(cells.map(({ index }) => index[axis])));
  // The two sides of a balance must keep the same indices.
  const all = isSigned(model) ? ascending(used.flat()) : undefined;
  const kept = used.map((own, axis) => all?.filter((i) => i < rows.shape[axis]) ?? own);
  const places = kept.map((own) => new Map(own.map((i, place) => [i, place])));
  const placesOf = (axes: number[], indices: number[]): number[] =>
    indices.map((i, k) => places[axes[k]].get(i) as number);
  const shape = kept.map(({ length }) => length);
  const byCell = (read: (cell: Cell) => number): Float64Array => Float64Array.from(cells, read);
  const weightsOf = ({ weights }: Family, read: (cell: Cell) => number): Weights | undefined =>
    weights && { ...weights, axes: undefined, reader: arrayReader(byCell(read)) };
  const crossedBy = (family: Family): number[] =>
    ascending(
      addendsOf(family).flatMap(({ rowOf, weightOf }) =>
        cells.map(({ index, number }) => (weightOf?.(index, number) === 0 ? -1 : rowOf(index))),
      ),
    ).filter((row) => row >= 0);
  const restricted = (family: Family, own: number[], isListed = true): Family => {
    const { axes, less } = family;
    return familyOn(shape, {
      ...pickedBounds(family, own),
      axes,
      combinations:
        isListed && axes.length > 0
          ? Int32Array.from(own.flatMap((row) => placesOf(axes, family.combinationOf(row))))
          : undefined,
      weights: weightsOf(family, ({ index, number }) => family.weightOf?.(index, number) ?? 1),
      less: less && {
        axes: less.axes,
        weights: weightsOf(less, ({ index, number }) => -(less.weightOf?.(index, number) ?? -1)),
      },
    });
  };
  const marginals = kept.map((own, axis) => {
    const [bounds, isUsed] = [pickedBounds(boundsOfAxis(rows, axis), own), new Set(used[axis])];
    for (const place of [...own.keys()].filter((k) => !isUsed.has(own[k]))) {
      [bounds.lower[place], bounds.upper[place]] = [floorOf(bounds), Infinity];
      if (bounds.penalties) bounds.penalties[place] = NO_PENALTY;
    }
    return bounds;
  });
  const gates: number[] = [];
  const entries = opening.entries.map((entry): Gates => {
    const isSite = entry.axes.length === 1;
    const [own, first] = [isSite ? kept[entry.axes[0]] : crossedBy(entry), gates.length];
    for (const row of own) gates.push(entry.first + row);
    return { ...restricted(entry, own, !isSite), first, isBare: entry.isBare };
  });
  const axes = [...shape.keys()];
  return {
    kept,
    model: {
      ...model,
      rows: rowsOf(marginals, boundsOfTotal(rows)),
      cost: {
        form: "listed",
        indices: Int32Array.from(cells.flatMap(({ index }) => placesOf(axes, index))),
        values: byCell(({ cost }) => cost),
      },
      capacity: cells.some(({ number }) => capacityOf(number) < Infinity)
        ? arrayReader(byCell(({ number }) => capacityOf(number)))
        : Infinity,
      sums: sums?.flatMap((sum) => (crossedBy(sum).length > 0 ? restricted(sum, crossedBy(sum)) : [])),
      opening: {
        ...opening,
        entries,
        costs: picked(opening.costs, gates),
        lots: picked(opening.lots, gates),
        limitOf: Int32Array.from(gates, (gate) => opening.limitOf[gate]),
      },
      stated: undefined,
    },
  };
}
