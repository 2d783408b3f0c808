import type { Kernels, Pointer } from "./kernels.js";
import { instantiate, kernelModule } from "./module.js";

/** Memory never shrinks, so an instance that has grown past this is dropped after its solve. */
const LARGEST_KEPT_BYTES = 48 * 2 ** 20;

export class OutOfMemory extends Error {}

function carryOn(): void {}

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
  get f64(): Float64Array {
    if (this.floatView.length === 0) this.floatView = new Float64Array(this.kernels.memory.buffer);
    return this.floatView;
  }

  /** All of memory as i32, at `pointer >> 2`. */
  get i32(): Int32Array {
    if (this.integerView.length === 0) this.integerView = new Int32Array(this.kernels.memory.buffer);
    return this.integerView;
  }

  floats(pointer: Pointer, length: number): Float64Array {
    return this.f64.subarray(pointer >> 3, (pointer >> 3) + length);
  }

  integers(pointer: Pointer, length: number): Int32Array {
    return this.i32.subarray(pointer >> 2, (pointer >> 2) + length);
  }

  storeFloats(values: ArrayLike<number>): Pointer {
    const pointer = this.kernels.reserveFloats(values.length);
    this.f64.set(values, pointer >> 3);
    return pointer;
  }

  storeIntegers(values: ArrayLike<number>): Pointer {
    const pointer = this.kernels.reserveIntegers(values.length);
    this.i32.set(values, pointer >> 2);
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
    if (workspace.f64.byteLength <= LARGEST_KEPT_BYTES) idle = workspace;
  }
}
