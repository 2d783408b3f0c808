import type { Penalty } from "../../core/model/bounds.js";
import { joined, joinedBounds, slicedBounds } from "../../core/model/bounds.js";
import { invalidCost } from "../../core/model/cost-values.js";
import { toNumber } from "../../core/model/errors.js";
import { cellCount } from "../../core/model/sizes.js";
import { indexOfCell, type TensorReader } from "../../core/model/tensor.js";
import { boundOf } from "../../core/solution/prices.js";
import type { FloatsPointer, IntegersPointer, Pointer } from "../../core/wasm/kernels.js";
import { findInvalidCost, type PricerContext, signedCost } from "./pricer.js";
import { WINDOW_CELLS } from "./store.js";

/** For each slice: its least reduced cost, the margin to its second, and its cheapest cell. */
export interface Ranking {
  least: Float64Array;
  margins: Float64Array;
  best: Int32Array;
}

/**
 * A tensor seen as one slice for each index of its long axis. A slice's cells are numbered row-major, and the rows of
 * the other axes, the short rows, as if the long axis were not there.
 */
export class Slices {
  readonly context: Omit<PricerContext, "shortlist">;
  readonly pointer: Pointer<"Slices">;
  readonly axis: number;
  readonly count: number;
  readonly masses: Float64Array;
  /** By short row. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly penalties?: Penalty[];
  /** For each cell of a slice: its index, with 0 on the long axis, and its short rows. */
  readonly indices: number[][];
  readonly crossed: number[][];
  /** The latest. */
  ranking: Ranking | undefined;
  private readonly reader: TensorReader;
  private readonly inner: number;
  private readonly prices: FloatsPointer;
  private readonly window: FloatsPointer;
  private readonly results: [FloatsPointer, FloatsPointer, IntegersPointer];

  constructor(context: Omit<PricerContext, "shortlist">, reader: TensorReader, axis: number) {
    const { workspace, model } = context;
    const { kernels } = workspace;
    const { shape, offsets, lower, hasTotalRow } = model.rows;
    const [first, end, count] = [offsets[axis], offsets[axis + 1], shape[axis]];
    const slice = shape.with(axis, 1);
    this.context = context;
    this.reader = reader;
    this.axis = axis;
    this.count = count;
    this.masses = lower.subarray(first, end);
    const short = joinedBounds([slicedBounds(model.rows, 0, first), slicedBounds(model.rows, end, lower.length)]);
    [this.lower, this.upper, this.penalties] = [short.lower, short.upper, short.penalties];
    this.inner = cellCount(shape.slice(axis + 1));
    this.indices = Array.from({ length: cellCount(slice) }, (_, cell) => indexOfCell(cell, slice));
    this.crossed = this.indices.map((index) => [
      ...index.flatMap((i, own) => (own === axis ? [] : offsets[own] + i - (own > axis ? count : 0))),
      ...(hasTotalRow ? [this.lower.length - 1] : []),
    ]);
    this.prices = kernels.reserveFloats(this.indices.length);
    this.window = kernels.reserveFloats(WINDOW_CELLS + this.inner);
    this.results = [kernels.reserveFloats(count), kernels.reserveFloats(count), kernels.reserveIntegers(count)];
    const crossed = workspace.storeIntegers(this.crossed.flat());
    this.pointer = kernels.createSlices(
      count,
      workspace.storeFloats(this.masses),
      this.crossed[0].length,
      crossed,
      this.prices,
    );
  }

  /** By cell of a slice. */
  pricesOf(potentials: ArrayLike<number>): number[] {
    return this.crossed.map((rows) => rows.reduce((sum, row) => sum + potentials[row], 0));
  }

  /** For minimising. */
  costOf(slice: number, cell: number): number {
    const number = (Math.floor(cell / this.inner) * this.count + slice) * this.inner + (cell % this.inner);
    return signedCost(this.context.model.sense, toNumber(this.reader.at(number)));
  }

  /** The tensor of these slices alone. */
  gather(slices: readonly number[]): Float64Array {
    const { inner, count } = this;
    const costs = new Float64Array(this.indices.length * slices.length);
    for (let outer = 0, at = 0; at < costs.length; outer++) {
      for (let k = 0; k < slices.length; k++, at += inner)
        this.reader.read((outer * count + slices[k]) * inner, inner, costs, at);
      this.context.monitor.clock.check();
    }
    return costs;
  }

  /** The potentials of all rows, from those of the short rows and each slice's least reduced cost. */
  byRow(short: ArrayLike<number>, least: Float64Array): Float64Array {
    const first = this.context.model.rows.offsets[this.axis];
    const own = Float64Array.from(short);
    // An index without cells has no mass either, and any price will do.
    return joined([own.subarray(0, first), least.map((price) => (price < Infinity ? price : 0)), own.subarray(first)]);
  }

  /** Reads and checks the whole tensor. That gives a bound. Unless it `isBrief`, the kernels keep enough cells to smooth on. */
  rank(potentials: ArrayLike<number>, isBrief: boolean): Ranking {
    const { workspace, model, monitor } = this.context;
    const { inner, count, window, results } = this;
    const step = Math.ceil(WINDOW_CELLS / inner);
    workspace.writeFloats(this.prices, this.pricesOf(potentials));
    for (let cell = 0; cell < this.indices.length; cell += inner) {
      for (let first = 0; first < count; first += step) {
        const [start, slices] = [cell * count + first * inner, Math.min(step, count - first)];
        workspace.loadFloats(window, 0, this.reader, start, slices * inner);
        const invalid = findInvalidCost(this.context, window, 0, slices * inner);
        if (invalid >= 0) throw invalidCost(this.reader, start + invalid, model.maximize);
        workspace.kernels.rankSlices(this.pointer, window, model.sense, cell, inner, first, slices, isBrief);
        monitor.clock.check();
      }
    }
    monitor.tally.sweeps++;
    workspace.kernels.readSlices(this.pointer, ...results);
    const least = workspace.copyFloats(results[0], count);
    if (monitor.wantsDrafts) {
      const proof = this.byRow(potentials, least);
      monitor.offerBound(boundOf(model.rows, proof), proof);
    }
    this.ranking = {
      least,
      margins: workspace.copyFloats(results[1], count),
      best: workspace.copyIntegers(results[2], count),
    };
    return this.ranking;
  }
}

/** About the margin that the `share` of the slices lie below. */
export function marginAt({ margins }: Ranking, share: number): number {
  const step = Math.ceil((share * margins.length) / 100);
  const count = Math.floor(margins.length / step);
  // Only the least few of the sample need an order.
  const least = new Float64Array(Math.floor(share * count) + 1).fill(Infinity);
  for (let k = 0, last = least.length - 1; k < count; k++) {
    const margin = margins[k * step];
    if (!(margin < least[last])) continue;
    let at = last;
    for (; at > 0 && least[at - 1] > margin; at--) least[at] = least[at - 1];
    least[at] = margin;
  }
  return least[least.length - 1];
}
