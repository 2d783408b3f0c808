import { describe, InputError, isArrayLike, isRecord, toNumber } from "./errors.js";
import { MOST_STORED_CELLS, refuseAbove } from "./limits.js";
import type { PairMatrices, PairMatrix } from "./pairs.js";
import { type PointClouds, readPoints } from "./points.js";
import { functionReader, readTensor, type TensorReader } from "./tensor.js";
import type { CostFunction } from "./types.js";

/** A tensor's entries are checked as they are first read, so that a large one is read once less. */
export interface DenseCost {
  form: "dense";
  reader: TensorReader;
  /** The entries come from the caller's function, so each read is dear. */
  isComputed: boolean;
}

export interface ListedCells {
  form: "listed";
  indices: Int32Array;
  values: Float64Array;
}

/** A cost as read from the caller, with the caller's signs. */
export type CheckedCost = DenseCost | ListedCells | PairMatrices | PointClouds;

export function invalidCost(reader: TensorReader, flat: number, maximize: boolean): InputError {
  const forbidding = maximize ? "-Infinity when maximising" : "Infinity";
  return new InputError(
    "invalid-cost",
    `${reader.place(flat)} is ${describe(reader.at(flat))}; use a finite number, or ${forbidding} to forbid it.`,
  );
}

/** Throws at the first of `values`, cells `start`… of the reader, that is NaN or infinitely good. */
export function checkCosts(values: Float64Array, reader: TensorReader, start: number, maximize: boolean): void {
  const sense = maximize ? -1 : 1;
  for (let k = 0; k < values.length; k++)
    if (!(sense * values[k] > -Infinity)) throw invalidCost(reader, start + k, maximize);
}

export function readCost(cost: unknown, shape: readonly number[], maximize: boolean): CheckedCost {
  if (typeof cost === "function")
    return { form: "dense", reader: functionReader(cost as CostFunction, shape), isComputed: true };
  if (isRecord(cost) && ("cells" in cost || "values" in cost))
    return readListed(cost.cells, cost.values, shape, maximize);
  if (isRecord(cost) && "pairs" in cost) return readPairs(cost.pairs, shape, maximize);
  if (isRecord(cost) && "points" in cost) return readPoints(cost.points, cost.weights, shape);
  return { form: "dense", reader: readTensor(cost, shape, "cost", "invalid-cost"), isComputed: false };
}

function readWhole(tensor: unknown, shape: number[], cells: number, name: string, maximize: boolean): Float64Array {
  const reader = readTensor(tensor, shape, name, "invalid-cost");
  const values = new Float64Array(cells);
  reader.read(0, cells, values, 0);
  checkCosts(values, reader, 0, maximize);
  return values;
}

function readListed(cells: unknown, values: unknown, shape: readonly number[], maximize: boolean): ListedCells {
  if (!isArrayLike(cells))
    throw new InputError("invalid-cost", `cost.cells is ${describe(cells)}; pass an array of index tuples.`);
  if (!isArrayLike(values))
    throw new InputError("invalid-cost", `cost.values is ${describe(values)}; pass one cost for each listed cell.`);
  const count = values.length;
  const axes = shape.length;
  refuseAbove(
    Math.floor(MOST_STORED_CELLS / Math.max(2, axes)),
    count,
    "cost.values",
    "entries",
    "list fewer cells, or pass a tensor",
  );
  const isNested = isArrayLike(cells[0]);
  if (cells.length !== (isNested ? count : count * axes)) {
    throw new InputError(
      "shape-mismatch",
      `cost.cells has ${cells.length} entries but cost.values has ${count}; give ${axes} indices for each value.`,
    );
  }
  const indices = new Int32Array(count * axes);
  for (let cell = 0; cell < count; cell++) {
    const tuple = isNested ? cells[cell] : cells;
    if (!isArrayLike(tuple) || (isNested && tuple.length !== axes)) {
      throw new InputError(
        "shape-mismatch",
        `cost.cells[${cell}] is ${describe(tuple)}; give ${axes} indices, one for each axis.`,
      );
    }
    for (let axis = 0; axis < axes; axis++) {
      const given = tuple[isNested ? axis : cell * axes + axis];
      const index = toNumber(given);
      if (!(Number.isInteger(index) && index >= 0 && index < shape[axis])) {
        const place = isNested ? `cost.cells[${cell}][${axis}]` : `cost.cells[${cell * axes + axis}]`;
        throw new InputError(
          "invalid-cost",
          `${place} is ${describe(given)}; axis ${axis} has the indices 0 to ${shape[axis] - 1}.`,
        );
      }
      indices[cell * axes + axis] = index;
    }
  }
  return { form: "listed", indices, values: readWhole(values, [count], count, "cost.values", maximize) };
}

export function duplicateCell(cost: ListedCells, axes: number, earlier: number, later: number): InputError {
  const index = cost.indices.subarray(later * axes, (later + 1) * axes).join(", ");
  return new InputError(
    "duplicate-cell",
    `cost.cells lists (${index}) as cell ${earlier} and again as cell ${later}; list each cell once.`,
  );
}

function readPairs(pairs: unknown, shape: readonly number[], maximize: boolean): PairMatrices {
  if (!Array.isArray(pairs))
    throw new InputError("invalid-cost", `cost.pairs is ${describe(pairs)}; pass an array of { axes, cost }.`);
  const matrices = new Map<number, PairMatrix>();
  let entries = 0;
  for (let p = 0; p < pairs.length; p++) {
    const [a, b] = readAxisPair(pairs[p], p, shape.length);
    const [first, second] = a < b ? [a, b] : [b, a];
    const cells = shape[a] * shape[b];
    entries += cells;
    refuseAbove(MOST_STORED_CELLS, entries, "cost.pairs", "entries or more", "use shorter axes or fewer pairs");
    const values = readWhole(pairs[p].cost, [shape[a], shape[b]], cells, `cost.pairs[${p}].cost`, maximize);
    const key = first * shape.length + second;
    const matrix = matrices.get(key) ?? { first, second, values: new Float64Array(cells) };
    matrices.set(key, matrix);
    for (let i = 0; i < shape[a]; i++) {
      for (let j = 0; j < shape[b]; j++)
        matrix.values[a < b ? i * shape[b] + j : j * shape[a] + i] += values[i * shape[b] + j];
    }
  }
  return { form: "pairs", matrices: [...matrices.values()] };
}

function readAxisPair(pair: unknown, p: number, axisCount: number): [number, number] {
  if (!isRecord(pair))
    throw new InputError("invalid-cost", `cost.pairs[${p}] is ${describe(pair)}; pass { axes, cost }.`);
  const axes = isArrayLike(pair.axes) && pair.axes.length === 2 ? Array.from(pair.axes, toNumber) : undefined;
  if (axes?.every((axis) => Number.isInteger(axis) && axis >= 0 && axis < axisCount) && axes[0] !== axes[1])
    return [axes[0], axes[1]];
  const found = axes ? `[${axes.join(", ")}]` : describe(pair.axes);
  throw new InputError(
    "invalid-cost",
    `cost.pairs[${p}].axes is ${found}; name two different axes from 0 to ${axisCount - 1}.`,
  );
}
