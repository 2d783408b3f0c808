// A choice of gates to open, and the ordinary model that it leaves.

import { ifAnySoft, NO_PENALTY } from "./bounds.js";
import { isArrayLike, toNumber } from "./errors.js";
import { familyOn } from "./family.js";
import type { CheckedOpening, Gates } from "./gates.js";
import { type Rows, withBounds } from "./marginals.js";
import { indexWalker, type Model } from "./model.js";
import { stepsOf } from "./penalties.js";
import type { TensorReader } from "./tensor.js";
import type { AnyOpened, Plan } from "./types.js";

/** Facility location: the gates are the indices of one axis, with one limit and no lots. */
export interface SiteOpening {
  axis: number;
  costs: Float64Array;
  most: number;
}

export function asSites({ entries, costs, lots, limits, limitOf }: CheckedOpening): SiteOpening | undefined {
  const isPlain = entries.length === 1 && entries[0].axes.length === 1 && lots.every((lot) => lot === 0);
  return isPlain && limitOf.every((limit) => limit === limitOf[0])
    ? { axis: entries[0].axes[0], costs, most: limits[limitOf[0]] ?? Infinity }
    : undefined;
}

export function isGateOf({ first, lower }: Gates, gate: number): boolean {
  return gate >= first && gate < first + lower.length;
}

/** The entries whose gates are the indices of one axis. The minimums of that axis bind only those that are open. */
export function siteEntries(opening: CheckedOpening | undefined): Gates[] {
  return opening?.entries.filter(({ axes }) => axes.length === 1) ?? [];
}

/** The gates that a plan, and the direction in which it is unbounded, need open, ascending. */
export function openedBy(opening: CheckedOpening, { shape, indices, masses }: Plan, direction?: Plan): number[] {
  const opened = new Set(direction && openedBy(opening, direction));
  const index = shape.slice();
  for (let k = 0; k < masses.length; k++) {
    for (let axis = 0; axis < index.length; axis++) index[axis] = indices[k * index.length + axis];
    for (const { first, rowOf } of masses[k] > 0 ? opening.entries : [])
      if (rowOf(index) >= 0) opened.add(first + rowOf(index));
  }
  return [...opened].sort((a, b) => a - b);
}

export function costOfOpening({ costs }: Pick<CheckedOpening, "costs">, opened: readonly number[]): number {
  return opened.reduce((sum, gate) => sum + costs[gate], 0);
}

export function isWithinLimits({ limitOf, limits }: CheckedOpening, opened: readonly number[]): boolean {
  const counts = new Map<number, number>();
  for (const gate of opened) counts.set(limitOf[gate], (counts.get(limitOf[gate]) ?? 0) + 1);
  return [...counts].every(([limit, count]) => limit < 0 || count <= limits[limit]);
}

/** The gates as a solution names them. */
export function namedGates({ entries, isList }: CheckedOpening, opened: readonly number[]): AnyOpened {
  const lists = entries.map((entry) => {
    const rows = opened.filter((gate) => isGateOf(entry, gate)).map((gate) => gate - entry.first);
    return entry.isBare ? rows : rows.map(entry.combinationOf);
  });
  return isList ? lists : lists[0];
}

/** The way back, in the order given. Returns nothing unless each is a gate, and is named once. */
export function readGates(
  { entries, isList }: CheckedOpening,
  shape: readonly number[],
  named: unknown,
): number[] | undefined {
  const lists = isList ? named : [named];
  if (!isArrayLike(lists) || lists.length !== entries.length) return undefined;
  const index = shape.map(() => 0);
  const gates = entries.flatMap(({ axes, first, rowOf, isBare }, k) => {
    const list = lists[k];
    return Array.from(isArrayLike(list) ? list : [undefined], (name) => {
      const tuple = isBare ? [toNumber(name)] : isArrayLike(name) ? Array.from(name, toNumber) : [Number.NaN];
      const isTuple =
        tuple.length === axes.length && tuple.every((i, at) => Number.isInteger(i) && i >= 0 && i < shape[axes[at]]);
      for (const [at, axis] of axes.entries()) index[axis] = tuple[at];
      return isTuple && rowOf(index) >= 0 ? first + rowOf(index) : -1;
    });
  });
  return !gates.includes(-1) && new Set(gates).size === gates.length ? gates : undefined;
}

function flagsOf({ costs }: CheckedOpening, opened: readonly number[]): Uint8Array {
  const isOpen = new Uint8Array(costs.length);
  for (const gate of opened) isOpen[gate] = 1;
  return isOpen;
}

/** The rows with a choice held: no mass on a site that is not `opened`. */
export function heldRows(rows: Rows, opening: CheckedOpening, opened: readonly number[]): Rows {
  const [lower, upper, penalties, isOpen] = [
    rows.lower.slice(),
    rows.upper.slice(),
    rows.penalties?.slice(),
    flagsOf(opening, opened),
  ];
  for (const {
    axes: [axis],
    first,
  } of siteEntries(opening)) {
    for (let i = 0, row = rows.offsets[axis]; i < rows.shape[axis]; i++, row++) {
      if (isOpen[first + i]) continue;
      lower[row] = upper[row] = 0;
      if (penalties) penalties[row] = NO_PENALTY;
    }
  }
  return withBounds(rows, { lower, upper, penalties: ifAnySoft(penalties) });
}

/** The rows that every choice keeps within: all sites are open, and none needs mass. */
export function loosestRows(rows: Rows, opening: CheckedOpening): Rows {
  const [lower, penalties] = [rows.lower.slice(), rows.penalties?.slice()];
  for (const {
    axes: [axis],
  } of siteEntries(opening)) {
    for (let row = rows.offsets[axis]; row < rows.offsets[axis + 1]; row++) {
      lower[row] = 0;
      if (penalties) penalties[row] = stepsOf(rows, row).filter(({ slope }) => slope > 0);
    }
  }
  return withBounds(rows, { lower, upper: rows.upper, penalties: ifAnySoft(penalties) });
}

/** The cost that forbids the cells behind these entries' closed gates. */
function costBehind(model: Model, entries: Gates[], isOpen: Uint8Array): Model["cost"] {
  const { cost, maximize } = model;
  const close = (start: number, count: number, target: Float64Array, at: number): void => {
    const nextIndex = indexWalker(model, start);
    for (let k = at; k < at + count; k++) {
      const index = nextIndex();
      for (const { first, rowOf } of entries)
        if (Number.isFinite(target[k]) && !isOpen[first + rowOf(index)]) target[k] = maximize ? -Infinity : Infinity;
    }
  };
  if (cost.form === "listed") {
    const values = cost.values.slice();
    close(0, values.length, values, 0);
    return { ...cost, values };
  }
  if (cost.form !== "dense") return cost;
  const one = new Float64Array(1);
  const reader: TensorReader = {
    read(start, count, target, at) {
      cost.reader.read(start, count, target, at);
      close(start, count, target, at);
    },
    at(cell) {
      reader.read(cell, 1, one, 0);
      return Number.isNaN(one[0]) ? cost.reader.at(cell) : one[0];
    },
    place: cost.reader.place,
  };
  return { form: "dense", reader, isComputed: cost.isComputed };
}

/** The entries that have least lots. A held model has a sum for each, after its own, with a row for each open gate. */
export function lotEntries({ entries }: CheckedOpening): Gates[] {
  return entries.filter(({ lower }) => lower.some((lot) => lot > 0));
}

/** The ordinary problem that is left when just these gates are open. */
export function heldModel(model: Model, opening: CheckedOpening, opened: readonly number[]): Model {
  const { rows, sums = [] } = model;
  const wider = opening.entries.filter(({ axes }) => axes.length !== 1);
  const lots = lotEntries(opening).flatMap((entry) => {
    const own = opened.filter((gate) => isGateOf(entry, gate)).map((gate) => gate - entry.first);
    const lower = Float64Array.from(own, (row) => (model.integer ? Math.ceil(entry.lower[row]) : entry.lower[row]));
    const combinations = entry.axes.length > 0 ? Int32Array.from(own.flatMap(entry.combinationOf)) : undefined;
    return own.length > 0
      ? familyOn(rows.shape, { axes: entry.axes, lower, upper: lower.map(() => Infinity), combinations })
      : [];
  });
  return {
    ...model,
    rows: heldRows(rows, opening, opened),
    cost: wider.length > 0 ? costBehind(model, wider, flagsOf(opening, opened)) : model.cost,
    sums: lots.length > 0 ? [...sums, ...lots] : model.sums,
    opening: undefined,
  };
}
