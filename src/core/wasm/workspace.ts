import { InputError } from "../model/errors.js";
import type { FloatsPointer, IntegersPointer, Kernels, MatchingKernels } from "./kernels.js";
import { instantiate, kernelModule, matchingModule } from "./module.js";

/** Memory never shrinks, so an instance that has grown past this is left to the garbage collector after its solve. */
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
export class Workspace<Exports extends MatchingKernels = Kernels> {
  readonly module: WebAssembly.Module;
  readonly kernels: Exports;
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
    return 8 * this.f64.length;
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

  /** Copies pointer[start, start + count) to target[at…], which may be a view of this memory. */
  readFloats(pointer: FloatsPointer, start: number, count: number, target: Float64Array, at: number): void {
    const first = (pointer >> 3) + start;
    if (target === this.f64) target.copyWithin(at, first, first + count);
    else target.set(this.f64.subarray(first, first + count), at);
  }

  /** Copies `count` numbers of a row to pointer[at], pointer[at + step], …. Returns false at one that is no number. */
  writeRow(pointer: FloatsPointer, at: number, step: number, row: ArrayLike<unknown>, count: number): boolean {
    const { f64 } = this;
    for (let k = 0, place = (pointer >> 3) + at; k < count; k++, place += step) {
      const value = row[k];
      if (typeof value === "number") f64[place] = value;
      else if (typeof value === "bigint") f64[place] = Number(value);
      else return false;
    }
    return true;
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

/** Where an instance waits between solves. */
interface Shelf<Exports extends MatchingKernels> {
  idle?: Workspace<Exports>;
  /** Until it is collected, a large instance serves the next large solve, since fresh memory is slow to touch. */
  large?: WeakRef<Workspace<Exports>>;
}

/** The words for work that runs out of memory. */
type Blame = () => [subject: string, remedy: string];

/** Lends an empty workspace to `work`. A call from inside `work`, as from a callback, gets another. */
function lend<Exports extends MatchingKernels, Result>(
  shelf: Shelf<Exports>,
  module: WebAssembly.Module,
  work: (workspace: Workspace<Exports>) => Result,
  isLarge: boolean,
  tooLarge: Blame | undefined,
): Result {
  const kept = (isLarge && shelf.large?.deref()) || shelf.idle;
  const workspace = kept?.module === module ? kept : new Workspace<Exports>(module);
  if (kept === shelf.idle) shelf.idle = undefined;
  else shelf.large = undefined;
  try {
    return work(workspace);
  } catch (error) {
    if (!(error instanceof OutOfMemory && tooLarge)) throw error;
    const [subject, remedy] = tooLarge();
    throw new InputError(
      "too-large",
      `${subject} needs more working memory than the solver has (2 GiB at most); ${remedy}.`,
    );
  } finally {
    workspace.kernels.arenaRelease(0);
    workspace.checkpoint = carryOn;
    if (workspace.bytes <= LARGEST_KEPT_BYTES) shelf.idle = workspace;
    else if (typeof WeakRef === "function") shelf.large = new WeakRef(workspace);
  }
}

export type MatchingWorkspace = Workspace<MatchingKernels>;

const shelf: Shelf<Kernels> = {};
const matchingShelf: Shelf<MatchingKernels> = {};

export function withWorkspace<Result>(
  work: (workspace: Workspace) => Result,
  isLarge = false,
  tooLarge?: Blame,
): Result {
  return lend(shelf, kernelModule(), work, isLarge, tooLarge);
}

export function withMatchingWorkspace<Result>(work: (workspace: MatchingWorkspace) => Result, isLarge = false): Result {
  return lend(matchingShelf, matchingModule(), work, isLarge, () => ["cost", "allow fewer pairs"]);
}
