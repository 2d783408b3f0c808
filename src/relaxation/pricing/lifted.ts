import { type Family, placeOn, placeRow, type Weights } from "../../core/model/family.js";
import { countsAll, type LiftedAxis, type LiftedCost, liftedIndex, lowerIndex } from "../../core/model/lifted.js";
import { fixedRandom } from "../../core/model/random.js";
import { cellCount } from "../../core/model/sizes.js";
import { advanceIndex, cellOfIndex, indexOfCell, type TensorReader } from "../../core/model/tensor.js";
import type { FloatsPointer, IntegersPointer, Pointer } from "../../core/wasm/kernels.js";
import { type Enumerator, type PricerContext, sweepInAll } from "./pricer.js";
import { CostStore, WINDOW_CELLS } from "./store.js";

/** A skim reads this many cells in a row, and four times as many when streaming, where each stretch costs a call. */
const SKIMMED_STRETCH = 32;

/** Weights by cell number. */
function byCell({ reader, axes }: Weights, shape: number[]): Pick<TensorReader, "read"> {
  if (!axes) return reader;
  return {
    read(start, count, target, at) {
      const index = indexOfCell(start, shape);
      for (let k = 0; k < count; k++, advanceIndex(index, shape))
        target[at + k] = Number(reader.at(placeOn(axes, shape, index)));
    },
  };
}

/** Prices a tensor or a function with sums, whose prices a sweep adds as it goes. */
export class LiftedPricer implements Enumerator {
  readonly size: number;
  readonly kind = "enumerator";
  private readonly context: PricerContext;
  private readonly cost: LiftedCost;
  private readonly store: CostStore;
  private readonly kernel: Pointer<"LiftedSweep">;
  /** Stored as the costs are: whole, or a window. */
  private readonly weights: { reader: Pick<TensorReader, "read">; pointer: FloatsPointer }[] = [];
  private readonly random = fixedRandom();
  private readonly index: number[];
  private parts: Float64Array | undefined;

  constructor(context: PricerContext, cost: LiftedCost) {
    const { workspace, model, shortlist } = context;
    const { shape } = cost;
    this.context = context;
    this.cost = cost;
    this.index = shape.map(() => 0);
    this.store = new CostStore(context, cost);
    this.size = this.store.size;
    const lengths = workspace.storeIntegers(shape);
    this.kernel = workspace.kernels.createLiftedSweep(
      shortlist,
      model.sense,
      lengths,
      shape.length,
      this.store.pointer,
    );
    for (const [place, axis] of cost.axes.entries()) this.addCrossing(place, axis);
    if (this.store.isResident) this.loadWeights(0, this.size);
  }

  numberOf(lifted: readonly number[]): number {
    const { axes, shape } = this.cost;
    const index = lowerIndex(axes, shape, lifted, this.index);
    const cell = cellOfIndex(index, shape);
    for (let k = 0; k < axes.length; k++) if (liftedIndex(axes[k], index, cell) !== lifted[k]) return -1;
    return cell;
  }

  numberParts(): Float64Array {
    if (this.parts) return this.parts;
    const { axes, shape } = this.cost;
    const { offsets, lower } = this.context.model.rows;
    const told = new Set<number>();
    this.parts = new Float64Array(lower.length);
    for (const [k, { sum }] of axes.entries()) {
      if (!countsAll(sum) || sum.axes.every((axis) => told.has(axis))) continue;
      const index = shape.map(() => 0);
      for (let row = 0; row < sum.lower.length; row++) {
        placeRow(sum, shape, row, index);
        for (const axis of told) index[axis] = 0;
        this.parts[offsets[k] + row] = cellOfIndex(index, shape);
      }
      for (const axis of sum.axes) told.add(axis);
    }
    return this.parts;
  }

  costOf(index: readonly number[]): number {
    const cell = this.numberOf(index);
    return cell < 0 ? Infinity : this.store.costAt(cell);
  }

  admitCell(cell: number): number {
    return this.context.workspace.kernels.admitLifted(this.kernel, cell, this.fetch(cell, 1));
  }

  sweep(): void {
    this.skim(1);
    this.store.isChecked = true;
  }

  skim(share: number): void {
    const { kernels } = this.context.workspace;
    const { store, size } = this;
    const stretch = share < 1 ? (store.isResident ? 1 : 4) * SKIMMED_STRETCH : WINDOW_CELLS;
    const skip = (): number => Math.round(2 * (1 / share - 1) * stretch * this.random());
    kernels.beginLiftedSweep(this.kernel);
    for (let start = skip() >> 1, read = 0; start < size; start += stretch + skip()) {
      const count = Math.min(stretch, size - start);
      kernels.priceStretch(this.kernel, start, count, this.fetch(start, count));
      read += stretch;
      if (read % WINDOW_CELLS === 0) store.checkTime(read / WINDOW_CELLS);
    }
  }

  admitAll(): void {
    sweepInAll(this.context, this);
  }

  check(): void {
    this.store.check();
  }

  granularity(): number {
    return this.store.granularity();
  }

  /** Makes sure that these cells are in the kernels' memory, and returns where. */
  private fetch(start: number, count: number): number {
    const { store } = this;
    store.fill();
    if (store.isResident) return start;
    store.load(start, count, 0);
    this.loadWeights(start, count);
    return 0;
  }

  private loadWeights(start: number, count: number): void {
    for (const { reader, pointer } of this.weights) this.context.workspace.loadFloats(pointer, 0, reader, start, count);
  }

  private addCrossing(place: number, { sum, scales }: LiftedAxis): void {
    const { workspace } = this.context;
    const { kernels } = workspace;
    const { shape } = this.cost;
    const unit = (axis: number): number[] => shape.map((_, own) => Number(own === axis));
    const strides = workspace.storeIntegers(shape.map((_, axis) => placeOn(sum.axes, shape, unit(axis))));
    const rowOfPlace = sum.combinations ? this.storeRows(sum) : 0;
    const pointer = sum.weights ? kernels.reserveFloats(this.store.isResident ? this.size : WINDOW_CELLS) : 0;
    if (sum.weights) this.weights.push({ reader: byCell(sum.weights, shape), pointer });
    // A cell without a row has a scale of 0, and so goes where those without weight go.
    kernels.addCrossing(
      this.kernel,
      place,
      strides,
      rowOfPlace,
      pointer,
      workspace.storeFloats([...(scales ?? []), 0]),
    );
  }

  /** The row of each combination, in row-major order. */
  private storeRows(sum: Family): IntegersPointer {
    const { workspace } = this.context;
    const { shape } = this.cost;
    const places = cellCount(sum.axes.map((axis) => shape[axis]));
    const pointer = workspace.kernels.reserveIntegers(places);
    const rows = workspace.integers(pointer, places).fill(sum.lower.length);
    const index = shape.slice();
    for (let row = 0; row < sum.lower.length; row++)
      rows[placeOn(sum.axes, shape, placeRow(sum, shape, row, index))] = row;
    return pointer;
  }
}
