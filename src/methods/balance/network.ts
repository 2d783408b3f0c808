// A lifted balance whose cells each leave one row and enter another is a network.

import { floorOf, isFreeRow, pickedBounds } from "../../core/model/bounds.js";
import type { ListedCells } from "../../core/model/listed.js";
import { boundsOfAxis, sumOf } from "../../core/model/marginals.js";
import { type Model, relaxationOf } from "../../core/model/model.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { extended } from "../../core/model/network-repair.js";
import { cheapestLoads, piecesOf, worthOf } from "../../core/model/penalties.js";
import type { Plan } from "../../core/model/types.js";
import { sortedPlan } from "../../core/solution/plan.js";

type WeightedList = Required<ListedCells>;

function countsEverywhere(
  { weights }: WeightedList,
  axis: number,
  axes: number,
  test: (weight: number) => boolean,
): boolean {
  for (let at = axis; at < weights.length; at += axes) if (!test(weights[at])) return false;
  return true;
}

/** The first of the two axes of the largest balance that is a network, or −1. */
export function networkAxis({ rows: { shape, offsets, isSigned }, cost }: Model): number {
  const counts = (axis: number, wanted: number): boolean =>
    countsEverywhere(cost as WeightedList, axis, shape.length, (weight) => weight === wanted);
  const axes = [...shape.keys()].filter(
    (axis) => isSigned && offsets[axis] === offsets[axis + 1] && counts(axis, 1) && counts(axis + 1, -1),
  );
  return axes.sort((a, b) => shape[b] - shape[a])[0] ?? -1;
}

/**
 * The rows of a balance as nodes, with a last one for all that have no bound. The first arcs are the cells, within the bounds that the other
 * rows set on each alone. The rest are the steps of soft rows, to and from that last node.
 */
export class Balance {
  readonly network: CheckedNetwork;
  /** What the rows pay whatever their loads. */
  readonly offset: number;
  readonly cells: number;
  /** By node but the last. */
  readonly nodeRows: number[] = [];
  /** By row: 1 if it is in the balance. */
  readonly isNode: Uint8Array;
  /** The axes of the other rows on which no cell counts negatively. */
  readonly limiting: number[];
  readonly list: WeightedList;
  /** By arc, without what the other rows add. */
  readonly ownCapacity: Float64Array;
  private readonly model: Model;
  /** By cell: the place in the list's indices of the row that gives it its capacity, and its minimum; or −1. */
  private readonly cappedAt: Int32Array;
  private readonly raisedAt: Int32Array;

  constructor(model: Model, axis: number) {
    const { rows, sense } = model;
    const [list, axes] = [model.cost as WeightedList, rows.shape.length];
    const cells = list.values.length;
    this.model = model;
    this.list = list;
    this.cells = cells;
    this.limiting = [...rows.shape.keys()].filter(
      (own) =>
        rows.offsets[own] !== rows.offsets[own + 1] &&
        rows.offsets[own] !== rows.offsets[own - 1] &&
        countsEverywhere(list, own, axes, (weight) => weight > 0),
    );
    [this.cappedAt, this.raisedAt] = [0, 1].map(() => new Int32Array(cells).fill(-1));
    const [first, end] = [rows.offsets[axis], rows.offsets[axis + 2]];
    this.isNode = new Uint8Array(rows.lower.length).fill(1, first, end);
    for (let row = first; row < end; row++) if (!isFreeRow(rows, row)) this.nodeRows.push(row);
    const [nodes, hub] = [pickedBounds(rows, this.nodeRows), this.nodeRows.length];
    const nodeOf = new Int32Array(end - first).fill(hub);
    for (let node = 0; node < hub; node++) nodeOf[this.nodeRows[node] - first] = node;
    const steps = (nodes.penalties ?? []).flatMap((_, node) =>
      piecesOf(nodes, node).flatMap((piece) => (piece.slope === 0 ? [] : { ...piece, node })),
    );
    const [from, to] = [0, 1].map((side) => {
      const ends = new Int32Array(cells + steps.length);
      for (let cell = 0; cell < cells; cell++) ends[cell] = nodeOf[list.indices[cell * axes + axis + side]];
      ends.set(
        steps.map(({ node, slope }) => (slope < 0 === (side === 0) ? node : hub)),
        cells,
      );
      return ends;
    });
    const cost = extended(
      list.values,
      steps.map(({ slope }) => Math.abs(slope)),
    );
    for (let cell = 0; cell < cells; cell++)
      cost[cell] = Number.isFinite(cost[cell]) ? sense * cost[cell] + 0 : Infinity;
    const given = relaxationOf(model).capacity;
    this.ownCapacity = new Float64Array(cost.length);
    if (typeof given === "number") this.ownCapacity.fill(given);
    else given.read(0, cells, this.ownCapacity, 0);
    this.ownCapacity.set(
      steps.map((step) => step.to - step.from),
      cells,
    );
    const capacity = this.capacities();
    const [lower, upper] = [0, 1].map((side) =>
      extended(
        nodes.lower.map((_, node) => cheapestLoads(nodes, node)[side]),
        [side ? Infinity : -Infinity],
      ),
    );
    this.offset = nodes.penalties ? sumOf(nodes.lower.map((_, node) => worthOf(nodes, node, 0))) : 0;
    this.network = { lower, upper, rescaled: false, from, to, cost, capacity, min: this.minimums(capacity) };
  }

  /** The cells' part of some flows. */
  planOf(flows: ArrayLike<number>): Plan {
    const { shape } = this.model.rows;
    const used: number[] = [];
    for (let cell = 0; cell < this.cells; cell++) if (flows[cell] > 0) used.push(cell);
    const indices = new Int32Array(used.length * shape.length);
    for (let k = 0, at = 0; k < used.length; k++)
      for (let axis = 0; axis < shape.length; axis++) indices[at++] = this.list.indices[used[k] * shape.length + axis];
    return sortedPlan(
      shape,
      indices,
      used.map((cell) => flows[cell]),
    );
  }

  /** Prices by row from those by node, for costs times `costWeight`. A row that holds a cell gets that cell's reduced cost. */
  pricesOf(byNode: ArrayLike<number>, costWeight: number): Float64Array {
    const { from, to, cost } = this.network;
    const prices = new Float64Array(this.model.rows.lower.length);
    for (const [node, row] of this.nodeRows.entries()) prices[row] = byNode[node];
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
