// The rows of a balance as the nodes of a network, and listed cells as its arcs.

import { type Bounds, isFreeRow, pickedBounds } from "../../core/model/bounds.js";
import type { ListedCells } from "../../core/model/listed.js";
import { sumOf } from "../../core/model/marginals.js";
import { type Model, relaxationOf } from "../../core/model/model.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { extended } from "../../core/model/network-repair.js";
import { cheapestLoads, piecesOf, worthOf } from "../../core/model/penalties.js";
import { rowCount } from "../../core/model/rows.js";
import type { Plan } from "../../core/model/types.js";
import { sortedPlan } from "../../core/solution/plan.js";

export interface Balanced extends NodeRows {
  network: CheckedNetwork;
  /** No other row has a bound. */
  isAlone: boolean;
}

/** A last node stands for all rows that have no bound. After the cells come the steps of soft rows, as arcs to and from that node. */
export class NodeRows {
  /** What the rows pay whatever their loads. */
  readonly offset: number;
  /** By node but the last: its row in the model. */
  readonly nodeRows: number[] = [];
  protected readonly model: Model;
  private readonly nodes: Bounds;
  /** By row of the balance, counted from 1. */
  private readonly nodeOf: Int32Array;

  /** The balance has these bounds, and begins at the model's row `first`. */
  constructor(model: Model, bounds: Bounds, first: number) {
    const bounded: number[] = [];
    for (let row = 0; row < bounds.lower.length; row++) if (!isFreeRow(bounds, row)) bounded.push(row);
    const nodes = pickedBounds(bounds, bounded);
    this.model = model;
    this.nodes = nodes;
    this.nodeRows = bounded.map((row) => first + row);
    this.nodeOf = new Int32Array(bounds.lower.length + 1).fill(bounded.length);
    for (let node = 0; node < bounded.length; node++) this.nodeOf[bounded[node] + 1] = node;
    this.offset = nodes.penalties ? sumOf(nodes.lower.map((_, node) => worthOf(nodes, node, 0))) : 0;
  }

  /** `ends` has the row that each cell leaves and the one that it enters, or −1 for none. */
  networkOf(ends: ArrayLike<number>[]): CheckedNetwork & { capacity: Float64Array } {
    const { nodes, nodeOf, model } = this;
    const { values } = model.cost as ListedCells;
    const [cells, hub] = [values.length, nodes.lower.length];
    const steps = (nodes.penalties ?? []).flatMap((_, node) =>
      piecesOf(nodes, node).flatMap((piece) => (piece.slope === 0 ? [] : { ...piece, node })),
    );
    const [from, to] = ends.map((rows, side) => {
      const own = new Int32Array(cells + steps.length);
      for (let cell = 0; cell < cells; cell++) own[cell] = nodeOf[rows[cell] + 1];
      for (const [k, { node, slope }] of steps.entries()) own[cells + k] = slope < 0 === (side === 0) ? node : hub;
      return own;
    });
    const [cost, capacity] = [0, 1].map(() => new Float64Array(from.length));
    for (let cell = 0; cell < cells; cell++)
      cost[cell] = Number.isFinite(values[cell]) ? model.sense * values[cell] + 0 : Infinity;
    const given = relaxationOf(model).capacity;
    if (typeof given === "number") capacity.fill(given);
    else given.read(0, cells, capacity, 0);
    for (const [k, step] of steps.entries())
      [cost[cells + k], capacity[cells + k]] = [Math.abs(step.slope), step.to - step.from];
    const [lower, upper] = [nodes.lower, nodes.upper].map((hard, side) =>
      extended(nodes.penalties ? hard.map((_, node) => cheapestLoads(nodes, node)[side]) : hard, [
        side ? Infinity : -Infinity,
      ]),
    );
    return { lower, upper, rescaled: false, from, to, cost, capacity, min: undefined };
  }

  /** The cells' part of some flows. */
  planOf(flows: ArrayLike<number>): Plan {
    const [{ shape }, list] = [this.model.rows, this.model.cost as ListedCells];
    const used: number[] = [];
    for (let cell = 0; cell < list.values.length; cell++) if (flows[cell] > 0) used.push(cell);
    const indices = new Int32Array(used.length * shape.length);
    for (let k = 0, at = 0; k < used.length; k++)
      for (let axis = 0; axis < shape.length; axis++) indices[at++] = list.indices[used[k] * shape.length + axis];
    const masses = used.map((cell) => flows[cell]);
    return sortedPlan(shape, indices, masses);
  }

  /** Prices by row from those by node, for costs times `_costWeight`. */
  pricesOf(byNode: ArrayLike<number>, _costWeight: number): Float64Array {
    const prices = new Float64Array(rowCount(this.model));
    for (let node = 0; node < this.nodeRows.length; node++) prices[this.nodeRows[node]] = byNode[node];
    return prices;
  }

  /** Whether flows are whole where they must be. */
  fits(flows: ArrayLike<number>): boolean {
    const { integer, cost } = this.model;
    for (let cell = 0; integer && cell < (cost as ListedCells).values.length; cell++)
      if (!Number.isInteger(flows[cell])) return false;
    return true;
  }
}
