import { InputError, isArrayLike, isRecord } from "../problem/errors.js";
import { MOST_AXES, MOST_STORED_CELLS } from "../problem/limits.js";
import type { Problem } from "../problem/types.js";

const PROBLEM_FIELDS = ["cost", "marginals", "maximize", "integer", "capacity", "total"];
/** A library's view may inherit these, and carry much else. */
const VIEW_FIELDS = ["data", "shape", "stride", "offset"];
/** Moving a buffer has a fixed cost, which only a long array repays. */
const LEAST_MOVED = 1024;

export interface Snapshot {
  problem: Problem;
  /** The numbers it holds. */
  size: number;
  /** Its long arrays. */
  buffers: ArrayBuffer[];
}

/**
 * Copies problems at the moment of the call, so that callers may reuse their arrays at once. What is wrong with a
 * problem survives the copy, and the worker reports it as `solve` would.
 */
export class Snapshots {
  /** Problems that share a long array share its copy, which then cannot be moved. */
  private readonly copies = new Map<unknown, Float64Array>();
  private readonly shared = new Set<ArrayBufferLike>();
  private size = 0;
  private buffers: ArrayBuffer[] = [];

  take(problem: unknown): Snapshot {
    this.size = 0;
    this.buffers = [];
    if (isRecord(problem) && typeof problem.cost === "function") {
      throw new InputError(
        "unsupported",
        "cost is a function, which cannot be sent to a worker; pass a tensor or { pairs }, or call solve directly.",
      );
    }
    const copy = isRecord(problem)
      ? {
          ...Object.fromEntries(Object.keys(problem).map((key) => [key, true])),
          ...this.copyFields(problem, PROBLEM_FIELDS, 0),
        }
      : this.copy(problem, 0);
    return { problem: copy as Problem, size: this.size, buffers: this.buffers };
  }

  /** Those of `buffers` that may be moved to a worker. Ask once every problem is taken. */
  movable(buffers: ArrayBuffer[]): ArrayBuffer[] {
    return buffers.filter((buffer) => !this.shared.has(buffer));
  }

  copy(value: unknown, depth: number): unknown {
    if (typeof value === "function" || typeof value === "symbol" || depth > MOST_AXES + 4) return {};
    if (isRecord(value)) return this.copyFields(value, "data" in value ? VIEW_FIELDS : Object.keys(value), depth);
    if (!isArrayLike(value)) return value;
    this.size += value.length;
    if (ArrayBuffer.isView(value)) return this.copyTyped(value as Float64Array);
    if (!Array.isArray(value) && value.length > MOST_STORED_CELLS) return { length: value.length };
    const copy = Array.isArray(value) ? value.slice() : Array.from(value);
    for (let k = 0; k < copy.length; k++)
      if (typeof copy[k] !== "number" && k in copy) copy[k] = this.copy(copy[k], depth + 1);
    return copy;
  }

  private copyFields(record: Record<string, unknown>, keys: string[], depth: number): Record<string, unknown> {
    return Object.fromEntries(keys.map((key) => [key, this.copy(record[key], depth + 1)]));
  }

  private copyTyped(array: Float64Array): Float64Array {
    const earlier = this.copies.get(array);
    if (earlier) {
      this.shared.add(earlier.buffer);
      return earlier;
    }
    // A Node Buffer's own slice does not copy.
    const copy: Float64Array = array instanceof Uint8Array ? (new Uint8Array(array) as never) : array.slice();
    if (array.length < LEAST_MOVED) return copy;
    this.copies.set(array, copy);
    this.buffers.push(copy.buffer as ArrayBuffer);
    return copy;
  }
}
