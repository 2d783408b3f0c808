import { InputError, isArrayLike, isRecord } from "../../core/model/errors.js";
import {
  fieldsOf,
  type Kind,
  mayCount,
  NETWORK_FIELDS,
  PROBLEM,
  PROBLEM_FIELDS,
  VIEW,
} from "../../core/model/fields.js";
import { isNetwork } from "../../core/model/network.js";
import { MOST_AXES, MOST_STORED_CELLS } from "../../core/model/sizes.js";
import type { Question } from "./protocol.js";

const ANY_PART: Kind = {
  ...VIEW,
  fields:
    "min max size axes exactly under over amount price weight less axis costs most cells values pairs cost points weights from to power metric capacity".split(
      " ",
    ),
};
/** Moving a buffer has a fixed cost, which only a long array repays. */
const LEAST_MOVED = 1024;

/**
 * Copies problems for one message. What is wrong with a problem survives the copy, and the worker reports it as
 * `solve` would.
 */
export class Snapshot {
  /** The numbers copied so far. */
  size = 0;
  /** What the message can move instead of cloning. */
  readonly buffers: ArrayBuffer[];
  private readonly staging: ArrayBuffer | undefined;
  private staged = 0;
  /** Problems that share a long array share its copy. */
  private readonly copies = new Map<unknown, Float64Array>();

  /** Long arrays go into `staging` while they fit. Reusing it spares the page faults and collections of new buffers. */
  constructor(staging?: ArrayBuffer) {
    this.staging = staging;
    this.buffers = staging ? [staging] : [];
  }

  take(problem: unknown): Question {
    if (isRecord(problem) && typeof problem.cost === "function") {
      throw new InputError(
        "unsupported",
        "cost is a function, which cannot be sent to a worker; pass a tensor or { pairs }, or call solve directly.",
      );
    }
    if (!isRecord(problem)) return this.copy(problem, 0) as Question;
    // The caller's own fields may be large, and only their names can be at fault.
    const fields = isNetwork(problem) ? NETWORK_FIELDS : PROBLEM_FIELDS;
    const others = fieldsOf(problem).filter(
      (key) => (Object.hasOwn(problem, key) || mayCount(key, PROBLEM)) && problem[key] !== undefined,
    );
    return {
      ...Object.fromEntries(others.map((key) => [key, true])),
      ...this.copyFields(problem, fields, 0),
    } as unknown as Question;
  }

  copy(value: unknown, depth: number): unknown {
    if (typeof value === "function" || typeof value === "symbol" || depth > MOST_AXES + 4) return {};
    if (isRecord(value)) {
      // A library's view may carry much else, and so may the getters of any class.
      const keys = fieldsOf(value).filter((key) =>
        "data" in value ? mayCount(key, VIEW) : Object.hasOwn(value, key) || mayCount(key, ANY_PART),
      );
      return this.copyFields(value, keys, depth);
    }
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
    // By tag, since a subclass such as Node's Buffer may construct and slice in its own way.
    const type = (globalThis as unknown as Record<string, Float64ArrayConstructor>)[array[Symbol.toStringTag]];
    if (array.length < LEAST_MOVED) return new type(array);
    let copy = this.copies.get(array);
    if (copy) return copy;
    if (this.staging && this.staged + array.byteLength <= this.staging.byteLength) {
      copy = new type(this.staging, this.staged, array.length);
      copy.set(array);
      this.staged += 8 * Math.ceil(array.byteLength / 8);
    } else {
      copy = new type(array);
      this.buffers.push(copy.buffer as ArrayBuffer);
    }
    this.copies.set(array, copy);
    return copy;
  }
}
