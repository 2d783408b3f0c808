// A lifted balance whose cells each leave one row and enter another is a network.

import { floorOf, isFreeRow } from "../../core/model/bounds.js";
import type { ListedCells } from "../../core/model/listed.js";
import { placesOn } from "../../core/model/listed.js";
import { boundsOfAxis } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { softBounds } from "../../core/model/penalties.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import { type Balanced, NodeRows } from "./nodes.js";

type WeightedList = Required<ListedCells>;

/** Whether every cell counts from `least` to `most` on an axis. */
function countsEverywhere({ weights }: WeightedList, axis: number, axes: number, least: number, most = least): boolean {
  for (let at = axis; at < weights.length; at += axes) if (weights[at] < least || weights[at] > most) return false;
  return true;
}

/** The first of the two axes of the largest balance that is a network, or −1. */
export function networkAxis({ rows: { shape, offsets, isSigned }, cost }: Model): number {
  const counts = (axis: number, wanted: number): boolean =>
    countsEverywhere(cost as WeightedList, axis, shape.length, wanted);
  const axes = [...shape.keys()].filter(
    (axis) => isSigned && offsets[axis] === offsets[axis + 1] && counts(axis, 1) && counts(axis + 1, -1),
  );
  return axes.sort((a, b) => shape[b] - shape[a])[0] ?? -1;
}

/** The network of a lifted balance. Its cells keep within the bounds that the other rows set on each alone. */
export class Balance extends NodeRows implements Balanced {
  readonly network: CheckedNetwork;
  readonly cells: number;
  /** By row: 1 if it is in the balance. */
  readonly isNode: Uint8Array;
  readonly isAlone: boolean;
  /** The axes of the other rows on which no cell counts negatively. */
  readonly limiting: number[];
  readonly list: WeightedList;
  /** By arc, without what the other rows add. */
  readonly ownCapacity: Float64Array;
  /** By cell: the place in the list's indices of the row that gives it its capacity, and its minimum; or −1. */
  private readonly cappedAt: Int32Array;
  private readonly raisedAt: Int32Array;

  constructor(model: Model, axis: number) {
    const { rows } = model;
    super(model, boundsOfAxis(rows, axis + 1), rows.offsets[axis]);
    const [list, axes] = [model.cost as WeightedList, rows.shape.length];
    this.list = list;
    this.cells = list.values.length;
    this.limiting = [...rows.shape.keys()].filter(
      (own) =>
        rows.offsets[own] !== rows.offsets[own + 1] &&
        rows.offsets[own] !== rows.offsets[own - 1] &&
        countsEverywhere(list, own, axes, Number.MIN_VALUE, Infinity),
    );
    [this.cappedAt, this.raisedAt] = [0, 1].map(() => new Int32Array(this.cells).fill(-1));
    this.isNode = new Uint8Array(rows.lower.length).fill(1, rows.offsets[axis], rows.offsets[axis + 2]);
    this.isAlone = rows.lower.every((_, row) => this.isNode[row] || isFreeRow(rows, row));
    const own = this.networkOf([axis, axis + 1].map((end) => placesOn([end], rows.shape, list)));
    this.ownCapacity = own.capacity;
    const capacity = this.capacities();
    this.network = { ...own, capacity, min: this.minimums(capacity) };
  }

  /** Whether flows are whole where they must be, and meet the other rows without paying for any. */
  override fits(flows: ArrayLike<number>): boolean {
    const { rows } = this.model;
    const axes = rows.shape.length;
    const [loads, sizes] = [0, 1].map(() => new Float64Array(rows.lower.length));
    const { weights } = this.list;
    for (let cell = 0; cell < this.cells; cell++) {
      if (flows[cell] === 0) continue;
      for (let at = cell * axes; at < (cell + 1) * axes; at++) {
        loads[this.rowAt(at)] += weights[at] * flows[cell];
        sizes[this.rowAt(at)] += Math.abs(weights[at]) * flows[cell];
      }
      if (rows.hasTotalRow) loads[loads.length - 1] += flows[cell];
    }
    const { lower, upper } = softBounds(rows);
    const isMet = (load: number, row: number): boolean =>
      this.isNode[row] > 0 || Math.max(lower[row] - load, load - upper[row]) <= ROUNDING * sizes[row];
    return super.fits(flows) && loads.every(isMet);
  }

  /** A row that holds a cell gets that cell's reduced cost. */
  override pricesOf(byNode: ArrayLike<number>, costWeight: number): Float64Array {
    const { from, to, cost } = this.network;
    const prices = super.pricesOf(byNode, costWeight);
    for (let cell = 0; cell < this.cells && this.limiting.length > 0; cell++) {
      const reduced = costWeight * cost[cell] - byNode[from[cell]] + byNode[to[cell]];
      const at = reduced < 0 ? this.cappedAt[cell] : this.raisedAt[cell];
      if (at < 0 || !Number.isFinite(reduced)) continue;
      const [row, price] = [this.rowAt(at), reduced / this.list.weights[at]];
      if (Math.abs(price) > Math.abs(prices[row])) prices[row] = price;
    }
    return prices;
  }

  /** The row of a place in the list's indices. */
  rowAt(at: number): number {
    const { offsets, shape } = this.model.rows;
    return offsets[at % shape.length] + this.list.indices[at];
  }

  private capacities(): Float64Array {
    const { rows } = this.model;
    const { cells, list, cappedAt, ownCapacity } = this;
    const most = this.limiting.length > 0 ? ownCapacity.slice() : ownCapacity;
    for (const axis of this.limiting) {
      for (let cell = 0, at = axis; cell < cells; cell++, at += rows.shape.length) {
        const room = rows.upper[rows.offsets[axis] + list.indices[at]] / list.weights[at];
        if (!(room < most[cell] && room >= 0)) continue;
        most[cell] = room;
        cappedAt[cell] = at;
      }
    }
    return most;
  }

  /** A row that has only one cell gives it its minimum. */
  private minimums(capacity: Float64Array): Float64Array | undefined {
    const { rows } = this.model;
    const { cells, list, raisedAt } = this;
    let least: Float64Array | undefined;
    for (const axis of this.limiting) {
      if (!boundsOfAxis(rows, axis).lower.some((wanted) => wanted > 0)) continue;
      const counts = new Int32Array(rows.shape[axis]);
      for (let at = axis; at < list.indices.length; at += rows.shape.length) counts[list.indices[at]]++;
      for (let cell = 0, at = axis; cell < cells; cell++, at += rows.shape.length) {
        const wanted = counts[list.indices[at]] > 1 ? floorOf(rows) : rows.lower[this.rowAt(at)] / list.weights[at];
        if (!(wanted > (least?.[cell] ?? 0) && wanted <= capacity[cell] && Number.isFinite(list.values[cell])))
          continue;
        least ??= new Float64Array(capacity.length);
        least[cell] = wanted;
        raisedAt[cell] = at;
      }
    }
    return least;
  }
}
