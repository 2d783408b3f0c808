import type { DenseCost } from "../../core/model/cost.js";
import { cellOfIndex } from "../../core/model/tensor.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import { type Enumerator, type PricerContext, sweepInAll } from "./pricer.js";
import { CostStore, WINDOW_CELLS } from "./store.js";

/** Twice this when streaming, where each run of blocks costs a call. */
const BLOCK_CELLS = 64;
/** Blocks grow beyond that size to keep their remembered minima within 16 MB. */
const MOST_BLOCKS = 2 ** 21;

/** Prices a tensor or a function. */
export class DensePricer implements Enumerator {
  readonly size: number;
  readonly kind = "enumerator";
  private readonly context: PricerContext;
  private readonly store: CostStore;
  /** Made by the first sweep, which a small problem never needs. */
  private kernel: Pointer<"DenseSweep"> = 0;
  private parts: Float64Array | undefined;

  constructor(context: PricerContext, cost: DenseCost) {
    this.context = context;
    this.store = new CostStore(context, cost);
    this.size = this.store.size;
  }

  numberOf(index: readonly number[]): number {
    return cellOfIndex(index, this.context.model.rows.shape);
  }

  numberParts(): Float64Array {
    if (this.parts) return this.parts;
    const { shape, offsets, lower } = this.context.model.rows;
    this.parts = new Float64Array(lower.length);
    for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--])
      for (let i = 0; i < shape[axis]; i++) this.parts[offsets[axis] + i] = i * stride;
    return this.parts;
  }

  costOf(index: readonly number[]): number {
    return this.store.costAt(this.numberOf(index));
  }

  admitCell(cell: number): number {
    this.store.fill();
    const cost = this.store.costAt(cell);
    return cost < Infinity ? this.context.workspace.kernels.admitTensorCell(this.context.shortlist, cell, cost) : -1;
  }

  sweep(): void {
    this.skim(1);
    // A block is only ever passed over after it has been read.
    this.store.isChecked = true;
  }

  skim(share: number): void {
    const { store } = this;
    const { kernels } = this.context.workspace;
    this.kernel ||= this.createKernel();
    store.fill();
    kernels.beginDenseSweep(this.kernel, share);
    for (let windows = 1; kernels.queueBlocks(this.kernel) > 0; windows++) {
      if (!store.isResident) this.loadRuns(kernels.listRuns(this.kernel));
      kernels.priceBlocks(this.kernel, store.pointer, !store.isResident);
      store.checkTime(windows);
    }
  }

  admitAll(): void {
    const { workspace, model, shortlist } = this.context;
    if (!this.store.isResident) {
      sweepInAll(this.context, this);
      return;
    }
    this.store.fill();
    workspace.kernels.admitTensor(shortlist, this.store.pointer, this.size, model.sense);
  }

  check(): void {
    this.store.check();
  }

  granularity(): number {
    return this.store.granularity();
  }

  private createKernel(): Pointer<"DenseSweep"> {
    const { workspace, model, shortlist } = this.context;
    const blockCells = Math.max((this.store.isResident ? 1 : 2) * BLOCK_CELLS, Math.ceil(this.size / MOST_BLOCKS));
    return workspace.kernels.createDenseSweep(shortlist, model.sense, blockCells, WINDOW_CELLS);
  }

  private loadRuns(count: number): void {
    const { workspace } = this.context;
    const runs = workspace.kernels.queuedRuns(this.kernel);
    for (let run = 0, at = 0; run < count; run++) {
      const length = workspace.floatAt(runs, 2 * run + 1);
      this.store.load(workspace.floatAt(runs, 2 * run), length, at);
      at += length;
    }
  }
}
