import type { FloatsPointer, IntegersPointer, Kernels } from "./kernels.js";
import { instantiate, kernelModule } from "./module.js";

/** Memory never shrinks, so an instance that has grown past this is dropped after its solve. */
const LARGEST_KEPT_BYTES = 48 * 2 ** 20;

export class OutOfMemory extends Error {}

function carryOn(): void {}

interface FloatSource {
  read(start: number, count: number, target: Float64Array, at: number): void;
}

function copyOut<Copy extends Float64Array | Int32Array>(memory: Copy, start: number, copy: Copy): Copy {
  if (copy.length > 64) copy.set(memory.subarray(start, start + copy.length));
  else for (let k = 0; k < copy.length; k++) copy[k] = memory[start + k];
  return copy;
}

/** One instance of the kernels, with its arena. */
export class Workspace {
  readonly module: WebAssembly.Module;
  readonly kernels: Kernels;
  /** Called now and then from inside a long search; it may throw to end it. */
  checkpoint: () => void = carryOn;
  private floatView: Float64Array = new Float64Array(0);
  private integerView: Int32Array = new Int32Array(0);

  constructor(module: WebAssembly.Module) {
    this.module = module;
    this.kernels = instantiate(module, {
      outOfMemory: () => {
        throw new OutOfMemory();
      },
      checkpoint: () => this.checkpoint(),
    });
  }

  /** All of memory as f64, at `pointer >> 3`. Any kernel may grow memory and so empty the view: never keep it across one. */
  private get f64(): Float64Array {
    if (this.floatView.length === 0) this.floatView = new Float64Array(this.kernels.memory.buffer);
    return this.floatView;
  }

  /** All of memory as i32, at `pointer >> 2`. */
  private get i32(): Int32Array {
    if (this.integerView.length === 0) this.integerView = new Int32Array(this.kernels.memory.buffer);
    return this.integerView;
  }

  get bytes(): number {
    return this.f64.byteLength;
  }

  /** A view, good until the next kernel that allocates. */
  floats(pointer: FloatsPointer, length: number): Float64Array {
    return this.f64.subarray(pointer >> 3, (pointer >> 3) + length);
  }

  integers(pointer: IntegersPointer, length: number): Int32Array {
    return this.i32.subarray(pointer >> 2, (pointer >> 2) + length);
  }

  // Making a view costs as much as a dozen single accesses, which shows in a tiny solve.

  floatAt(pointer: FloatsPointer, at: number): number {
    return this.f64[(pointer >> 3) + at];
  }

  setFloat(pointer: FloatsPointer, at: number, value: number): void {
    this.f64[(pointer >> 3) + at] = value;
  }

  integerAt(pointer: IntegersPointer, at: number): number {
    return this.i32[(pointer >> 2) + at];
  }

  setInteger(pointer: IntegersPointer, at: number, value: number): void {
    this.i32[(pointer >> 2) + at] = value;
  }

  writeFloats(pointer: FloatsPointer, values: ArrayLike<number>): void {
    this.f64.set(values, pointer >> 3);
  }

  writeIntegers(pointer: IntegersPointer, values: ArrayLike<number>): void {
    this.i32.set(values, pointer >> 2);
  }

  /** Has `source` copy its entries [start, start + count) to pointer[at…]. */
  loadFloats(pointer: FloatsPointer, at: number, source: FloatSource, start: number, count: number): void {
    source.read(start, count, this.f64, (pointer >> 3) + at);
  }

  copyFloats(pointer: FloatsPointer, length: number): Float64Array {
    return copyOut(this.f64, pointer >> 3, new Float64Array(length));
  }

  copyIntegers(pointer: IntegersPointer, length: number): Int32Array {
    return copyOut(this.i32, pointer >> 2, new Int32Array(length));
  }

  storeFloats(values: ArrayLike<number>): FloatsPointer {
    const pointer = this.kernels.reserveFloats(values.length);
    this.writeFloats(pointer, values);
    return pointer;
  }

  storeIntegers(values: ArrayLike<number>): IntegersPointer {
    const pointer = this.kernels.reserveIntegers(values.length);
    this.writeIntegers(pointer, values);
    return pointer;
  }
}

let idle: Workspace | undefined;

/** Lends an empty workspace to `work`. A call from inside `work`, as from a callback, gets another. */
export function withWorkspace<Result>(work: (workspace: Workspace) => Result): Result {
  const module = kernelModule();
  const workspace = idle?.module === module ? idle : new Workspace(module);
  idle = undefined;
  try {
    return work(workspace);
  } finally {
    workspace.kernels.arenaRelease(0);
    workspace.checkpoint = carryOn;
    if (workspace.bytes <= LARGEST_KEPT_BYTES) idle = workspace;
  }
}
