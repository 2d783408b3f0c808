import { pickedBounds } from "../../core/model/bounds.js";
import { toNumber } from "../../core/model/errors.js";
import { boundsOfAxis, boundsOfTotal, type Rows, rowsOf } from "../../core/model/marginals.js";
import { cellCount } from "../../core/model/sizes.js";
import type { TensorReader } from "../../core/model/tensor.js";

/** Trailing axes merge into blocks of at least this many cells. */
const LEAST_BLOCK = 256;
/** A stretch is read whole when at least this share of it is wanted, and else cell by cell. */
const LEAST_WANTED = 0.2;

/** The row-major numbers of all combinations of the `kept` indices. */
function numbersOf(shape: readonly number[], kept: readonly Int32Array[]): Int32Array {
  return kept.reduce((outer, own, axis) => {
    const numbers = new Int32Array(outer.length * own.length);
    for (let k = 0, at = 0; k < outer.length; k++)
      for (let i = 0; i < own.length; i++) numbers[at++] = outer[k] * shape[axis] + own[i];
    return numbers;
  }, Int32Array.of(0));
}

/** The tensor of only the `kept` indices on each axis, which ascend. Cells keep their places in messages. */
export function selectedReader(
  reader: TensorReader,
  shape: readonly number[],
  kept: readonly Int32Array[],
  isComputed = false,
): TensorReader {
  let split = shape.length - 1;
  while (split > 0 && cellCount(kept.slice(split).map(({ length }) => length)) < LEAST_BLOCK) split--;
  const blocks = numbersOf(shape.slice(0, split), kept.slice(0, split));
  const places = numbersOf(shape.slice(split), kept.slice(split));
  const blockSize = cellCount(shape.slice(split));
  const numberOf = (cell: number): number =>
    blocks[Math.floor(cell / places.length)] * blockSize + places[cell % places.length];
  let buffer = new Float64Array(0);
  const readRun = (first: number, from: number, count: number, target: Float64Array, at: number): void => {
    const span = places[from + count - 1] - places[from] + 1;
    if (span === count) reader.read(first + places[from], count, target, at);
    else if (isComputed || count < LEAST_WANTED * span)
      for (let k = 0; k < count; k++) target[at + k] = toNumber(reader.at(first + places[from + k]));
    else {
      if (buffer.length < span) buffer = new Float64Array(2 * span);
      reader.read(first + places[from], span, buffer, 0);
      for (let k = 0; k < count; k++) target[at + k] = buffer[places[from + k] - places[from]];
    }
  };
  return {
    read(start, count, target, at) {
      let block = Math.floor(start / places.length);
      for (let done = 0, from = start - block * places.length; done < count; block++, from = 0) {
        const run = Math.min(count - done, places.length - from);
        readRun(blocks[block] * blockSize, from, run, target, at + done);
        done += run;
      }
    },
    at: (cell) => reader.at(numberOf(cell)),
    place: (cell) => reader.place(numberOf(cell)),
  };
}

export function allIndices(length: number): Int32Array {
  const indices = new Int32Array(length);
  for (let i = 0; i < length; i++) indices[i] = i;
  return indices;
}

/** Figures by cell number, for only these cells. */
export function pickedCells(reader: TensorReader, cells: ArrayLike<number>): Float64Array {
  const kept = new Float64Array(cells.length);
  for (let k = 0; k < kept.length; k++) kept[k] = Number(reader.at(cells[k]));
  return kept;
}

/** The rows of only the `kept` indices on each axis. */
export function selectedRows(rows: Rows, kept: readonly Int32Array[]): Rows {
  const axes = kept.map((own, axis) => pickedBounds(boundsOfAxis(rows, axis), own));
  return rowsOf(axes, boundsOfTotal(rows));
}
