import { describe, InputError, type InputErrorCode, isArrayLike, isRecord, toNumber } from "./errors.js";
import { refuseStrays, VIEW } from "./fields.js";
import { cellCount, MOST_SWEPT_CELLS, refuseAbove } from "./sizes.js";
import type { CostFunction } from "./types.js";

/** Reads a tensor where the caller keeps it, by row-major cell number. What is not a number reads as NaN. */
export interface TensorReader {
  /** Copies cells [start, start + count) to target[at…]. */
  read(start: number, count: number, target: Float64Array, at: number): void;
  /** The cell as the caller stored it. */
  at(flat: number): unknown;
  /** The cell's place, as the caller would write it. */
  place(flat: number): string;
}

export function indexOfCell(flat: number, shape: readonly number[]): number[] {
  const index = shape.slice();
  let rest = flat;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    index[axis] = rest % shape[axis];
    rest = (rest - index[axis]) / shape[axis];
  }
  return index;
}

export function cellOfIndex(index: ArrayLike<number>, shape: readonly number[]): number {
  let flat = 0;
  for (let axis = 0; axis < shape.length; axis++) flat = flat * shape[axis] + index[axis];
  return flat;
}

/** Steps to the next index in row-major order. */
export function advanceIndex(index: number[], shape: readonly number[]): void {
  for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
}

function subscripts(index: readonly number[]): string {
  return index.map((i) => `[${i}]`).join("");
}

function copyValues(source: ArrayLike<unknown>, start: number, count: number, target: Float64Array, at: number): void {
  if (count > 16 && ArrayBuffer.isView(source) && typeof source[0] === "number") {
    const typed = source as Float64Array;
    target.set(count === typed.length ? typed : typed.subarray(start, start + count), at);
  } else {
    for (let k = 0; k < count; k++) target[at + k] = toNumber(source[start + k]);
  }
}

export function readTensor(
  tensor: unknown,
  shape: readonly number[],
  name: string,
  code: InputErrorCode,
): TensorReader {
  const cells = cellCount(shape);
  refuseAbove(MOST_SWEPT_CELLS, cells, name, "cells", "list the allowed cells, or give the cost as { pairs }");
  if (isRecord(tensor) && "data" in tensor) return stridedReader(tensor, shape, name, code);
  if (!isArrayLike(tensor)) {
    throw new InputError(code, `${name} is ${describe(tensor)}; pass nested arrays, a flat array or { data, shape }.`);
  }
  const isNested = isArrayLike(tensor[0]) || (tensor.length !== cells && isArrayLike(tensor[1]));
  if (isNested && shape.length > 1) return nestedReader(tensor, shape, name);
  if (tensor.length !== cells) {
    throw new InputError(
      "shape-mismatch",
      `${name} has ${tensor.length} entries but the shape ${shape.join("×")} has ${cells}; give one for each cell.`,
    );
  }
  return {
    read: (start, count, target, at) => copyValues(tensor, start, count, target, at),
    at: (flat) => tensor[flat],
    place: (flat) => `${name}[${flat}]${shape.length > 1 ? `, cell (${indexOfCell(flat, shape).join(", ")}),` : ""}`,
  };
}

function nestedReader(tensor: ArrayLike<unknown>, shape: readonly number[], name: string): TensorReader {
  const fibres: ArrayLike<unknown>[] = [];
  const path = shape.map(() => 0);
  const collect = (level: unknown, axis: number): void => {
    if (!isArrayLike(level) || level.length !== shape[axis]) {
      const place = name + subscripts(path.slice(0, axis));
      throw new InputError(
        "shape-mismatch",
        `${place} is ${describe(level)} but the shape ${shape.join("×")} needs an array of ${shape[axis]} there; nest the arrays in the order of the axes.`,
      );
    }
    if (axis === shape.length - 1) fibres.push(level);
    else for (path[axis] = 0; path[axis] < level.length; path[axis]++) collect(level[path[axis]], axis + 1);
  };
  collect(tensor, 0);
  const length = shape[shape.length - 1];
  return {
    read(start, count, target, at) {
      let fibre = Math.floor(start / length);
      for (let done = 0, from = start - fibre * length; done < count; fibre++, from = 0) {
        const piece = Math.min(length - from, count - done);
        copyValues(fibres[fibre], from, piece, target, at + done);
        done += piece;
      }
    },
    at: (flat) => fibres[Math.floor(flat / length)][flat % length],
    place: (flat) => name + subscripts(indexOfCell(flat, shape)),
  };
}

function stridedReader(
  view: Record<string, unknown>,
  shape: readonly number[],
  name: string,
  code: InputErrorCode,
): TensorReader {
  const { data, offset = 0 } = view;
  if (!isArrayLike(data)) throw new InputError(code, `${name}.data is ${describe(data)}; pass a flat array.`);
  const given =
    isArrayLike(view.shape) && view.shape.length <= 1000 ? Array.from(view.shape).join("×") : describe(view.shape);
  if (given !== shape.join("×")) {
    throw new InputError(
      "shape-mismatch",
      `${name}.shape is ${given} but must be ${shape.join("×")}; order the axes as the marginals are.`,
    );
  }
  const rowMajor = shape.map((_, axis) => cellCount(shape.slice(axis + 1)));
  // Other libraries list the row-major strides under that name, in bytes or without the last.
  const isRowMajor = ({ strides }: Record<string, unknown>): boolean =>
    isArrayLike(strides) &&
    [1, (data as Float64Array).BYTES_PER_ELEMENT].some((size) =>
      Array.from(strides, toNumber).every((step, axis) => step === size * rowMajor[axis]),
    );
  refuseStrays(
    view,
    code === VIEW.code ? VIEW : { ...VIEW, code },
    name,
    (field) => field === "strides" && isRowMajor(view),
  );
  const steps = view.stride ?? rowMajor;
  const stride = isArrayLike(steps) && steps.length === shape.length ? Array.from(steps, toNumber) : [Number.NaN];
  if (!stride.every(Number.isInteger) || typeof offset !== "number" || !Number.isInteger(offset)) {
    throw new InputError(
      code,
      `${name} has a stride or an offset that is not whole; pass ${shape.length} whole strides and a whole offset.`,
    );
  }
  const reach = (side: (a: number, b: number) => number): number =>
    stride.reduce((sum, step, axis) => sum + side(0, step * (shape[axis] - 1)), offset);
  if (reach(Math.min) < 0 || reach(Math.max) >= data.length) {
    throw new InputError(
      "shape-mismatch",
      `${name} reaches data[${reach(Math.min)}] to data[${reach(Math.max)}] but data has ${data.length} entries; correct the shape, stride or offset.`,
    );
  }
  const address = (flat: number): number =>
    indexOfCell(flat, shape).reduce((sum, i, axis) => sum + i * stride[axis], offset);
  const isContiguous = stride.every((step, axis) => step === rowMajor[axis] || shape[axis] === 1);
  const length = shape[shape.length - 1];
  const step = stride[shape.length - 1];
  return {
    read(start, count, target, at) {
      if (isContiguous) return copyValues(data, offset + start, count, target, at);
      for (let done = 0; done < count; ) {
        const end = Math.min(count, done + length - ((start + done) % length));
        for (let k = address(start + done); done < end; k += step) target[at + done++] = toNumber(data[k]);
      }
    },
    at: (flat) => data[address(flat)],
    place: (flat) => `${name}.data[${address(flat)}], cell (${indexOfCell(flat, shape).join(", ")}),`,
  };
}

export function functionReader(cost: CostFunction, shape: readonly number[]): TensorReader {
  refuseAbove(
    MOST_SWEPT_CELLS,
    cellCount(shape),
    "the cost function's shape",
    "cells",
    "give the cost as { pairs }, which needs no sweep",
  );
  return {
    read(start, count, target, at) {
      const index = indexOfCell(start, shape);
      // The function gets a copy, so one that sorts or edits its argument cannot derail the sweep.
      const argument = index.slice();
      for (let k = 0; k < count; k++) {
        for (let axis = 0; axis < index.length; axis++) argument[axis] = index[axis];
        target[at + k] = toNumber(cost(argument));
        advanceIndex(index, shape);
      }
    },
    at: (flat) => cost(indexOfCell(flat, shape)),
    place: (flat) => `cost([${indexOfCell(flat, shape).join(", ")}])`,
  };
}

/** Calls `visit` on the tensor piece by piece, until it returns false. The piece is reused. */
export function forEachPiece(
  reader: TensorReader,
  cells: number,
  visit: (piece: Float64Array, start: number) => unknown,
): void {
  const buffer = new Float64Array(Math.min(cells, 16384));
  for (let start = 0; start < cells; start += buffer.length) {
    const count = Math.min(buffer.length, cells - start);
    reader.read(start, count, buffer, 0);
    if (visit(count === buffer.length ? buffer : buffer.subarray(0, count), start) === false) return;
  }
}

/** The tensor with `change` applied to each entry as it is read. */
export function mapReader(reader: TensorReader, change: (value: number) => number): TensorReader {
  return {
    read(start, count, target, at) {
      reader.read(start, count, target, at);
      for (let k = at; k < at + count; k++) target[k] = change(target[k]);
    },
    at(flat) {
      const stored = reader.at(flat);
      return Number.isNaN(toNumber(stored)) ? stored : change(toNumber(stored));
    },
    place: reader.place,
  };
}

/** Figures of the solver's own, one for each cell. */
export function arrayReader(values: Float64Array): TensorReader {
  return readTensor(values, [values.length], "cost", "invalid-cost");
}
