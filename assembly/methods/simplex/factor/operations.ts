import { create } from "../../../core/memory/arena";
import { F64s, I32s } from "../../../core/memory/arrays";

/**
 * A triangular factor as a flat list of steps x[target] −= factor·x[source]. Most of its columns hold two or three
 * entries, and one loop over all of them avoids a mispredicted branch for each column.
 */
@unmanaged
export class Operations {
  count: i32;
  room: i32;
  target: I32s;
  source: I32s;
  factor: F64s;

  @inline
  push(target: i32, source: i32, factor: f64): void {
    const k = this.count++;
    this.target[k] = target;
    this.source[k] = source;
    this.factor[k] = factor;
  }
}

export function createOperations(): Operations {
  return create<Operations>();
}

export function reserveOperations(steps: Operations, extra: i32): void {
  if (steps.count + extra <= steps.room) return;
  steps.room = 2 * (steps.count + extra);
  steps.target = steps.target.grown(steps.count, steps.room);
  steps.source = steps.source.grown(steps.count, steps.room);
  steps.factor = steps.factor.grown(steps.count, steps.room);
}

export function applyOperations(steps: Operations, x: F64s): void {
  const target = steps.target;
  const source = steps.source;
  const factor = steps.factor;
  for (let k = 0, count = steps.count; k < count; k++) {
    const i = target[k];
    x[i] = x[i] - factor[k] * x[source[k]];
  }
}

export function applyTransposed(steps: Operations, x: F64s): void {
  const target = steps.target;
  const source = steps.source;
  const factor = steps.factor;
  for (let k = steps.count - 1; k >= 0; k--) {
    const i = source[k];
    x[i] = x[i] - factor[k] * x[target[k]];
  }
}
