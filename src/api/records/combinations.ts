import { cellCount, MOST_STORED_CELLS } from "../../core/model/sizes.js";
import type { Cost } from "../../core/model/types.js";

/** A list that fills this share of its tensor is laid out as one, which sweeps faster. */
const DENSE_SHARE = 0.25;

/** A list of records as combinations of indices: it lays their values out for a problem, and finds them again. */
export class Combinations {
  readonly shape: number[];
  readonly count: number;
  /** The first record with the indices of an earlier one, and that one. */
  readonly repeat: [later: number, earlier: number] | undefined;
  /** By axis: the index of each record. */
  readonly columns: ArrayLike<number>[];
  private readonly isDense: boolean;
  /** One more than the number of a record: by row-major place when dense, and else by hash. */
  private readonly slots: Int32Array;

  constructor(shape: number[], columns: ArrayLike<number>[], count: number) {
    const size = cellCount(shape);
    this.shape = shape;
    this.columns = columns;
    this.count = count;
    this.isDense = size * DENSE_SHARE <= count && size <= MOST_STORED_CELLS;
    this.slots = new Int32Array(this.isDense ? size : 2 ** Math.ceil(Math.log2(1.5 * count + 1)));
    for (let record = 0; record < count; record++) {
      const slot = this.slotOf(columns, record);
      if (this.slots[slot] === 0) this.slots[slot] = record + 1;
      else this.repeat ??= [record, this.slots[slot] - 1];
    }
  }

  /** The first record with the indices columns[axis][at], or −1. */
  find(columns: ArrayLike<number>[], at: number): number {
    return this.slots[this.slotOf(columns, at)] - 1;
  }

  /** The index tuples of the records, end to end. */
  tuples(): Int32Array {
    const { columns, count } = this;
    const tuples = new Int32Array(count * columns.length);
    for (const [axis, column] of columns.entries())
      for (let record = 0; record < count; record++) tuples[record * columns.length + axis] = column[record];
    return tuples;
  }

  /** One value for each record, laid out like the cost. A combination without a record gets `absent`. */
  spread(values: Float64Array, absent: number): Float64Array {
    if (!this.isDense) return values;
    const { slots } = this;
    const tensor = new Float64Array(slots.length);
    for (let cell = 0; cell < slots.length; cell++) tensor[cell] = slots[cell] > 0 ? values[slots[cell] - 1] : absent;
    return tensor;
  }

  /** The cost that forbids every combination without a record. Capacities that never bind are left out. */
  toCost(
    costs: Float64Array,
    capacities: Float64Array | undefined,
    maximize: boolean,
  ): { cost: Cost; capacity?: Float64Array } {
    const values = this.spread(costs, maximize ? -Infinity : Infinity);
    const cost = this.isDense ? values : { cells: this.tuples(), values };
    return capacities?.some((most) => most < Infinity) ? { cost, capacity: this.spread(capacities, 0) } : { cost };
  }

  private slotOf(given: ArrayLike<number>[], at: number): number {
    const { shape, columns, slots } = this;
    let place = 0;
    if (this.isDense) {
      for (let axis = 0; axis < shape.length; axis++) place = place * shape[axis] + given[axis][at];
      return place;
    }
    const mask = slots.length - 1;
    for (let axis = 0; axis < shape.length; axis++)
      place = Math.imul(place ^ (place >>> 15) ^ given[axis][at], 0x9e3779b1);
    for (let slot = (place ^ (place >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      let axis = 0;
      while (axis < shape.length && given[axis][at] === columns[axis][slots[slot] - 1]) axis++;
      if (axis === shape.length) return slot;
    }
  }
}
