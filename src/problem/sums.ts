import { describe, InputError, isArrayLike, isRecord, refuseUnknownKeys, toNumber } from "./errors.js";
import { cellCount, MOST_AXES, MOST_INDICES, refuseAbove } from "./limits.js";
import { readCells } from "./listed.js";
import { forEachPiece, indexOfCell, readTensor, type TensorReader } from "./tensor.js";

/** A checked sum, with one row for each place of its layout. */
export interface CheckedSum {
  axes: number[];
  lower: Float64Array;
  upper: Float64Array;
  /** Only some combinations have a row. */
  isListed: boolean;
  /** The row of a cell, or −1. */
  rowOf(index: ArrayLike<number>): number;
  /** The indices on `axes` that a row stands for. */
  combinationOf(row: number): number[];
  /** By a cell's index and number; absent when every cell counts once. */
  weightOf?: (index: ArrayLike<number>, cell: number) => number;
}

interface Context {
  shape: number[];
  /** The shape of a tensor with one entry for each numbered cell. */
  cellShape: number[];
  integer: boolean;
  rowsLeft: number;
}

/** One of a sum's three bounds. Without `combinations` it covers them all, row-major. */
interface Bound {
  field: string;
  values: Float64Array;
  combinations?: number[][];
}

const invalid = (message: string): InputError => new InputError("invalid-sum", message);

export function readSums(sums: unknown, shape: number[], cellShape: number[], integer: boolean): CheckedSum[] {
  if (!Array.isArray(sums)) throw invalid(`sums is ${describe(sums)}; pass an array of { axes, exactly, min, max }.`);
  refuseAbove(
    MOST_AXES - shape.length,
    sums.length,
    "sums",
    "entries",
    "list the bounds over the same axes in one sum",
  );
  const context = { shape, cellShape, integer, rowsLeft: MOST_INDICES - shape.reduce((a, b) => a + b) };
  return Array.from(sums, (sum, k) => readSum(sum, `sums[${k}]`, context));
}

function readAxes(given: unknown, name: string, { length }: number[]): number[] {
  if (!isArrayLike(given) || given.length > MOST_AXES)
    throw invalid(`${name}.axes is ${describe(given)}; pass an array of axis numbers, or [] for the whole plan.`);
  const axes = Array.from(given, toNumber);
  for (const [k, axis] of axes.entries()) {
    if (!(Number.isInteger(axis) && axis >= 0 && axis < length))
      throw invalid(`${name}.axes[${k}] is ${describe(given[k])}; name an axis from 0 to ${length - 1}.`);
    if (axes.indexOf(axis) < k) throw invalid(`${name}.axes has ${axis} twice; name each axis once.`);
  }
  return axes;
}

function placeOn(axes: number[], shape: number[], index: ArrayLike<number>): number {
  let place = 0;
  for (const axis of axes) place = place * shape[axis] + index[axis];
  return place;
}

/** Checks that every entry is 0 or more, and finite unless it `mayBeInfinite`. */
function checkedReader(tensor: unknown, shape: number[], name: string, mayBeInfinite: boolean): TensorReader {
  const reader = readTensor(tensor, shape.length > 0 ? shape : [1], name, "invalid-sum");
  forEachPiece(reader, cellCount(shape), (piece, start) => {
    const bad = piece.findIndex((value) => !(value >= 0 && (mayBeInfinite || value < Infinity)));
    if (bad >= 0)
      throw invalid(
        `${reader.place(start + bad)} is ${describe(reader.at(start + bad))}; pass a ${mayBeInfinite ? "" : "finite "}number that is 0 or more.`,
      );
  });
  return reader;
}

function readBound(given: unknown, field: string, name: string, axes: number[], context: Context): Bound {
  const shape = axes.map((axis) => context.shape[axis]);
  const isListed = isRecord(given) && !("data" in given);
  const indices = isListed
    ? readCells(given.cells, given.values, shape, { name, code: "invalid-sum" }, axes)
    : undefined;
  const count = isListed ? (given.values as ArrayLike<number>).length : cellCount(shape);
  refuseAbove(context.rowsLeft, count, name, "bounds", "list only those that matter, as { cells, values }");
  const values = new Float64Array(count);
  if (typeof given === "number") {
    if (!(given >= 0 && (field === "max" || given < Infinity)))
      throw invalid(`${name} is ${given}; pass a ${field === "max" ? "" : "finite "}number that is 0 or more.`);
    return { field, values: values.fill(given) };
  }
  checkedReader(
    isListed ? given.values : given,
    isListed ? [count] : shape,
    isListed ? `${name}.values` : name,
    field === "max",
  ).read(0, count, values, 0);
  const combinations =
    indices && Array.from(values, (_, k) => Array.from(indices.subarray(k * axes.length, (k + 1) * axes.length)));
  return { field, values, combinations };
}

function readWeight(weight: unknown, name: string, { shape, cellShape }: Context): CheckedSum["weightOf"] {
  if (weight === undefined) return undefined;
  if (!isRecord(weight) || "data" in weight) {
    const reader = checkedReader(weight, cellShape, name, false);
    return (_, cell) => Number(reader.at(cell));
  }
  refuseUnknownKeys(weight, ["axes", "values"], name, "invalid-sum");
  const axes = readAxes(weight.axes, name, shape);
  const reader = checkedReader(
    weight.values,
    axes.map((axis) => shape[axis]),
    `${name}.values`,
    false,
  );
  return (index) => Number(reader.at(placeOn(axes, shape, index)));
}

/** Row-major, unless every bound is listed: then in the order of the lists, min before max. */
function layOut(
  axes: number[],
  shape: number[],
  bounds: Bound[],
): Pick<CheckedSum, "isListed" | "rowOf" | "combinationOf"> & { count: number } {
  const own = axes.map((axis) => shape[axis]);
  if (bounds.some(({ combinations }) => !combinations))
    return {
      isListed: false,
      count: cellCount(own),
      rowOf: (index) => placeOn(axes, shape, index),
      combinationOf: (row) => indexOfCell(row, own),
    };
  const keyOf = (index: ArrayLike<number>): number | string =>
    cellCount(own) <= Number.MAX_SAFE_INTEGER ? placeOn(axes, shape, index) : axes.map((axis) => index[axis]).join();
  const rows = new Map<number | string, number>();
  const listed: number[][] = [];
  for (const combination of bounds.flatMap(({ combinations }) => combinations ?? [])) {
    const key = keyOf(spread(combination, axes));
    if (!rows.has(key)) rows.set(key, listed.push(combination) - 1);
  }
  return {
    isListed: true,
    count: listed.length,
    rowOf: (index) => rows.get(keyOf(index)) ?? -1,
    combinationOf: (row) => listed[row],
  };
}

function spread(combination: number[], axes: number[]): number[] {
  const index: number[] = [];
  for (const [k, axis] of axes.entries()) index[axis] = combination[k];
  return index;
}

function readSum(sum: unknown, name: string, context: Context): CheckedSum {
  if (!isRecord(sum)) throw invalid(`${name} is ${describe(sum)}; pass { axes, exactly, min, max }.`);
  refuseUnknownKeys(sum, ["axes", "exactly", "min", "max", "weight"], name, "invalid-sum");
  const axes = readAxes(sum.axes, name, context.shape);
  const fields = ["exactly", "min", "max"].filter((field) => sum[field] !== undefined);
  if (fields.length === 0) throw invalid(`${name} has no bound; give it exactly, min or max.`);
  if (fields[0] === "exactly" && fields.length > 1)
    throw invalid(`${name} has both exactly and ${fields[1]}; keep one, or write two sums.`);
  const bounds = fields.map((field) => readBound(sum[field], field, `${name}.${field}`, axes, context));
  const { count, ...layout } = layOut(axes, context.shape, bounds);
  const weightOf = readWeight(sum.weight, `${name}.weight`, context);
  const [lower, upper] = [new Float64Array(count), new Float64Array(count).fill(Infinity)];
  const at = (row: number): string => (axes.length > 0 ? ` at (${layout.combinationOf(row).join(", ")})` : "");
  context.rowsLeft -= count;
  for (const { field, values, combinations } of bounds) {
    const isGiven = new Uint8Array(count);
    for (const [k, value] of values.entries()) {
      const row = combinations ? layout.rowOf(spread(combinations[k], axes)) : k;
      if (isGiven[row]++)
        throw new InputError(
          "duplicate-cell",
          `${name}.${field} is listed twice${at(row)}; list each combination once.`,
        );
      if (field !== "max") lower[row] = value;
      if (field !== "min") upper[row] = value;
      if (lower[row] > upper[row])
        throw invalid(`${name}.min is ${lower[row]}${at(row)} but its max is ${value}; keep min at or below max.`);
      if (field === "exactly" && context.integer && !weightOf && !Number.isInteger(value))
        throw new InputError(
          "fractional",
          `${name}.exactly is ${value}${at(row)}; whole masses cannot add up to that, so round it or drop integer.`,
        );
    }
  }
  const isRounded = context.integer && !weightOf;
  return {
    axes,
    lower: isRounded ? lower.map(Math.ceil) : lower,
    upper: isRounded ? upper.map(Math.floor) : upper,
    weightOf,
    ...layout,
  };
}
