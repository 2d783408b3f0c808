import { floorOf, penaltiesAfter } from "./bounds.js";
import { isWeighted, rowsCrossed, withBounds } from "./marginals.js";
import { capacityAt, type Model, weightAt } from "./model.js";
import type { TensorReader } from "./tensor.js";
import { WEIGHTED_ROUNDING } from "./tolerances.js";

/** Bounds on the mass of one cell. */
export interface CellRange {
  index: number[];
  /** Under which its capacity is kept. */
  number: number;
  least: number;
  most: number;
}

/** One range for each cell, the narrowest that all of its ranges allow. */
export function mergeRanges(ranges: readonly CellRange[]): CellRange[] {
  const merged = new Map<number, CellRange>();
  for (const range of ranges) {
    const { least, most } = merged.get(range.number) ?? range;
    merged.set(range.number, { ...range, least: Math.max(least, range.least), most: Math.min(most, range.most) });
  }
  return [...merged.values()];
}

/**
 * The model of what is left to place once each cell has its least mass, or nothing when that is too much already.
 * No two ranges may share a cell. If it `isClosed`, cells without a range carry nothing.
 */
export function restrict(model: Model, ranges: readonly CellRange[], isClosed = false): Model | undefined {
  if (ranges.length === 0 && !isClosed) return model;
  const { rows } = model;
  const capacity = isClosed ? 0 : model.capacity;
  const [lower, upper] = [rows.lower.slice(), rows.upper.slice()];
  const loads = new Float64Array(rows.penalties?.length ?? 0);
  const [rooms, floor] = [new Map<number, number>(), floorOf(rows)];
  for (const { index, number, least, most } of ranges) {
    const room = Math.min(most, capacityAt(model, number)) - least;
    if (room < 0) return undefined;
    if (room < Infinity || isClosed) rooms.set(number, room);
    for (const [axis, row] of rowsCrossed(rows, index).entries()) {
      const counted = least * weightAt(model, number, axis);
      const rounding = isWeighted(rows, axis) ? WEIGHTED_ROUNDING * Math.abs(counted) : 0;
      if (upper[row] - counted < floor - rounding) return undefined;
      if (rows.penalties) loads[row] += counted;
      for (const bounds of [lower, upper]) {
        const left = Math.max(floor, bounds[row] - counted);
        bounds[row] = Math.abs(left) > rounding ? left : 0;
      }
    }
  }
  return {
    ...model,
    rows: withBounds(rows, { lower, upper, penalties: penaltiesAfter(rows, loads) }),
    capacity: rooms.size > 0 || isClosed ? withRooms(capacity, rooms) : capacity,
  };
}

/** These capacities, but for the cells whose numbers are in `rooms`. */
export function withRooms(capacity: Model["capacity"], rooms: Map<number, number>): TensorReader {
  const cells = Float64Array.from(rooms.keys()).sort();
  return {
    read(start, count, target, at) {
      if (typeof capacity === "number") target.fill(capacity, at, at + count);
      else capacity.read(start, count, target, at);
      let first = 0;
      for (let step = 2 ** 25; step >= 1; step /= 2)
        if (first + step <= cells.length && cells[first + step - 1] < start) first += step;
      for (let k = first; k < cells.length && cells[k] < start + count; k++)
        target[at + cells[k] - start] = rooms.get(cells[k]) as number;
    },
    at: (cell) => rooms.get(cell) ?? (typeof capacity === "number" ? capacity : capacity.at(cell)),
    place: () => "capacity",
  };
}

/** The ranges of a closed part of a restricted model, with the least masses of the `outer` ranges put back. */
export function withLeastRanges(inner: readonly CellRange[], outer: readonly CellRange[]): CellRange[] {
  const placed = outer.filter(({ least }) => least > 0);
  const joined = new Map(placed.map((range) => [range.number, { ...range, most: range.least }]));
  for (const range of inner) {
    const base = joined.get(range.number)?.least ?? 0;
    joined.set(range.number, { ...range, least: base + range.least, most: base + range.most });
  }
  return [...joined.values()];
}
