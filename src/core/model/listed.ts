import { readWhole } from "./cost-values.js";
import { describe, InputError, type InputErrorCode, isArrayLike, toNumber } from "./errors.js";
import { LIST, refuseStrays } from "./fields.js";
import { MOST_STORED_CELLS, refuseAbove } from "./sizes.js";

export interface ListedCells {
  form: "listed";
  indices: Int32Array;
  values: Float64Array;
  /** With weighted axes: what each cell counts on each axis, laid out like `indices`. */
  weights?: Float64Array;
}

function areInShape(indices: Int32Array, shape: readonly number[]): boolean {
  for (const [axis, length] of shape.entries())
    for (let k = axis; k < indices.length; k += shape.length) if (indices[k] >>> 0 >= length) return false;
  return true;
}

/** How the caller would write a list, and the code for what is wrong with it. */
export interface ListName {
  name: string;
  code: InputErrorCode;
}

/** The index tuples of a list with `values`, end to end. `axisNumbers` names its axes in messages. */
export function readCells(
  cells: unknown,
  values: unknown,
  shape: readonly number[],
  { name, code }: ListName,
  axisNumbers?: number[],
): Int32Array {
  if (!isArrayLike(cells))
    throw new InputError(code, `${name}.cells is ${describe(cells)}; pass an array of index tuples.`);
  if (!isArrayLike(values))
    throw new InputError(code, `${name}.values is ${describe(values)}; pass one number for each listed cell.`);
  const count = values.length;
  const axes = shape.length;
  refuseAbove(
    Math.floor(MOST_STORED_CELLS / Math.max(2, axes)),
    count,
    `${name}.values`,
    "entries",
    "list fewer cells, or pass a tensor",
  );
  const isNested = isArrayLike(cells[0]);
  if (cells.length !== (isNested ? count : count * axes)) {
    throw new InputError(
      "shape-mismatch",
      `${name}.cells has ${cells.length} entries but ${name}.values has ${count}; give ${axes} indices for each value.`,
    );
  }
  // Long lists come as typed arrays, and are then used where they are.
  if (cells instanceof Int32Array && areInShape(cells, shape)) return cells;
  const indices = new Int32Array(count * axes);
  for (let cell = 0; cell < count; cell++) {
    const tuple = isNested ? cells[cell] : cells;
    if (!isArrayLike(tuple) || (isNested && tuple.length !== axes)) {
      throw new InputError(
        "shape-mismatch",
        `${name}.cells[${cell}] is ${describe(tuple)}; give ${axes} indices, one for each axis.`,
      );
    }
    for (let axis = 0; axis < axes; axis++) {
      const given = tuple[isNested ? axis : cell * axes + axis];
      const index = toNumber(given);
      if (!(Number.isInteger(index) && index >= 0 && index < shape[axis])) {
        const place = isNested ? `${name}.cells[${cell}][${axis}]` : `${name}.cells[${cell * axes + axis}]`;
        throw new InputError(
          code,
          `${place} is ${describe(given)}; axis ${axisNumbers?.[axis] ?? axis} has the indices 0 to ${shape[axis] - 1}.`,
        );
      }
      indices[cell * axes + axis] = index;
    }
  }
  return indices;
}

export function readListed(cost: Record<string, unknown>, shape: readonly number[], maximize: boolean): ListedCells {
  const { cells, values } = cost;
  refuseStrays(cost, LIST, "cost");
  const indices = readCells(cells, values, shape, { name: "cost", code: "invalid-cost" });
  const count = indices.length / shape.length;
  return { form: "listed", indices, values: readWhole(values, [count], count, "cost.values", maximize) };
}

export function duplicateCell(cost: ListedCells, axes: number, earlier: number, later: number): InputError {
  const index = cost.indices.subarray(later * axes, (later + 1) * axes).join(", ");
  return new InputError(
    "duplicate-cell",
    `cost.cells lists (${index}) as cell ${earlier} and again as cell ${later}; list each cell once.`,
  );
}

/** The error for the first cell that a list repeats. */
export function firstDuplicate(cost: ListedCells, axes: number): InputError {
  const seen = new Map<string, number>();
  for (let cell = 0; ; cell++) {
    const key = cost.indices.subarray(cell * axes, (cell + 1) * axes).join();
    const earlier = seen.get(key);
    if (earlier !== undefined) return duplicateCell(cost, axes, earlier, cell);
    seen.set(key, cell);
  }
}

/** For each listed cell, the row-major number of its indices on some axes. */
export function placesOn(axes: number[], shape: number[], { indices, values }: ListedCells): Float64Array {
  const places = new Float64Array(values.length);
  for (const axis of axes)
    for (let cell = 0, at = axis; cell < places.length; cell++, at += shape.length)
      places[cell] = places[cell] * shape[axis] + indices[at];
  return places;
}
