import { describe, InputError } from "./errors.js";
import { readTensor, type TensorReader } from "./tensor.js";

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

/** The result may be the caller's own array, and must not be changed. */
export function readWhole(
  tensor: unknown,
  shape: number[],
  cells: number,
  name: string,
  maximize: boolean,
): Float64Array {
  const reader = readTensor(tensor, shape, name, "invalid-cost");
  const values = tensor instanceof Float64Array ? tensor : new Float64Array(cells);
  if (values !== tensor) reader.read(0, cells, values, 0);
  checkCosts(values, reader, 0, maximize);
  return values;
}
