// Some cells of a model with gates, with the rows and the gates that they cross, as a model of its own.

import { floorOf, NO_PENALTY, picked, pickedBounds } from "./bounds.js";
import { addendsOf, type Family, familyOn, type Weights } from "./family.js";
import type { CheckedOpening, Gates } from "./gates.js";
import { boundsOfAxis, boundsOfTotal, rowsOf } from "./marginals.js";
import { isSigned, type Model } from "./model.js";
import { arrayReader } from "./tensor.js";

export interface Cell {
  index: number[];
  number: number;
  cost: number;
}

export interface GatedPart {
  model: Model;
  /** By axis: the whole model's index for each of the part's. */
  kept: number[][];
}

function ascending(figures: number[]): number[] {
  return [...new Set(figures)].sort((a, b) => a - b);
}

export function gatedPart(
  model: Model,
  opening: CheckedOpening,
  cells: Cell[],
  capacityOf: (cell: number) => number,
): GatedPart {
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
