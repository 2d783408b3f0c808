// A working set with two axes as a flow. Each row is the node, and each column the arc, of its own number. Mass runs from
// the root through the total's row, if there is one, to the axis of the sources, on to the other, and back to the root.
// The rows of further axes must have no bounds, and their nodes stay idle.

import { create } from "../../core/memory/arena";
import { greater, largestMagnitude, lesser } from "../../core/memory/vectors";
import { busiestAxis } from "../../relaxation/cells/rows";
import { WorkingSet } from "../../relaxation/cells/working-set";
import { excessOf, networkOf } from "../flow/network";
import { plantTree } from "../flow/planting";
import { addArc, addPassage, createFlow, Flow, readFlows } from "./flow";

// As a share of the largest mass at the start.
const ROUNDING: f64 = 8 * f64.EPSILON;

@unmanaged
export class TwoAxes {
  set: WorkingSet;
  flow: Flow;
  /** The axis with more rows that bind, since a tree hangs each source from a sink. */
  sources: i32;

  /** The node that feeds the sources. */
  get hub(): i32 {
    return this.set.rows.count - (this.set.rows.width - this.set.rows.axes);
  }

  @inline
  isSink(row: i32): bool {
    const offset = this.set.rows.offset;
    return row >= offset[1 - this.sources] && row < offset[2 - this.sources];
  }

  /** The ends of the arcs that carry a row's load. */
  tailOf(row: i32): i32 {
    return this.isSink(row) ? row : row === this.hub ? this.set.rows.count : this.hub;
  }

  headOf(row: i32): i32 {
    return this.isSink(row) ? this.set.rows.count : row;
  }
}

/** The set's potentials are its anchors. It has no tree yet. */
export function createTwoAxisFlow(set: WorkingSet): TwoAxes {
  const rows = set.rows;
  const root = rows.count;
  const axes = create<TwoAxes>();
  const flow = createFlow(root, set.table.count + root);
  axes.set = set;
  axes.flow = flow;
  axes.sources = busiestAxis(rows);
  for (let row = 0; row < root; row++) {
    const tail = axes.tailOf(row);
    addPassage(flow, tail, axes.headOf(row), rows.lower[row], rows.lower[row]);
    flow.anchor[row] =
      tail === row ? -rows.potential[row] : rows.potential[row] + (tail === root ? 0 : rows.potential[tail]);
  }
  for (let j = root; j < set.firstCell; j++) {
    const row = set.table.rows[j * set.table.width];
    addArc(flow, axes.tailOf(row), axes.headOf(row), 0 - set.table.cost[j], set.upper[j] - set.lower[j]);
  }
  addNewCells(axes);
  return axes;
}

/** Plants the tree from the anchors and, if it `isWarm`, the set's masses. The arcs of up to `mostFilled` that pay are filled. */
export function plantTwoAxes(axes: TwoAxes, mostFilled: f64, isWarm: bool, isTotalLoose: bool): void {
  const set = axes.set;
  const flow = axes.flow;
  const amount = set.value;
  amount.clear(isWarm ? set.firstCell : set.table.count);
  if (isTotalLoose) {
    // With the total on top of what is moved, the hub's artificial never runs empty.
    flow.supply[axes.hub] -= 2 * set.rows.lower[axes.hub];
    flow.unpenalized = 1;
  }
  const network = networkOf(flow, amount);
  network.dust = ROUNDING * largestMagnitude(amount, flow.arcs);
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const capacity = flow.capacity[arc];
    const pays = flow.cost[arc] - flow.anchor[flow.ends[2 * arc]] + flow.anchor[flow.ends[2 * arc + 1]] < 0;
    amount[arc] = pays && capacity <= mostFilled && amount[arc] === 0 ? capacity : lesser(amount[arc], capacity);
  }
  // A row at the price of one of its slacks takes up its own imbalance there.
  const excess = excessOf(network);
  for (let arc = flow.nodes; arc < set.firstCell; arc++) {
    const row = set.table.rows[arc * set.table.width];
    if (set.rows.potential[row] !== set.table.cost[arc]) continue;
    const before = amount[arc];
    amount[arc] = lesser(flow.capacity[arc], greater(0, before + (axes.isSink(row) ? excess[row] : -excess[row])));
    excess[flow.ends[2 * arc]] -= amount[arc] - before;
    excess[flow.ends[2 * arc + 1]] += amount[arc] - before;
  }
  plantTree(network, Infinity, mostFilled, <i32>isTotalLoose);
}

/** For a loose total: any mass is worth `price`, from the next setting of the penalty on. */
export function priceTotal(axes: TwoAxes, price: f64): void {
  const flow = axes.flow;
  const offset = axes.set.rows.offset;
  const rise = price - flow.anchor[axes.hub];
  for (let row = offset[axes.sources]; row < offset[axes.sources + 1]; row++) flow.anchor[row] += rise;
  flow.anchor[axes.hub] = axes.set.rows.potential[axes.hub] = price;
}

/** For a loose total: the mass that is moved beyond it. */
export function totalSurplus(axes: TwoAxes): f64 {
  return axes.flow.tree.flowOf(axes.hub, 0) - 2 * axes.set.rows.lower[axes.hub];
}

/** Makes a loose total a bound again, whose artificial carries the surplus. */
export function holdTotal(axes: TwoAxes): void {
  const surplus = totalSurplus(axes);
  const tree = axes.flow.tree;
  tree.hang(axes.hub, tree.root, axes.hub, surplus <= 0, abs(surplus), Infinity);
  axes.flow.unpenalized = 0;
}

export function addNewCells(axes: TwoAxes): void {
  const table = axes.set.table;
  const sources = axes.sources;
  for (let j = axes.flow.arcs, first = j * table.width; j < table.count; j++, first += table.width)
    addArc(axes.flow, table.rows[first + sources], table.rows[first + 1 - sources], table.cost[j], axes.set.upper[j]);
}

/** Copies flows and potentials into the working set. Returns the mass that is still on artificials. */
export function publishTwoAxisFlow(axes: TwoAxes): f64 {
  const set = axes.set;
  const rows = set.rows;
  const potential = axes.flow.tree.potential;
  const unrouted = readFlows(axes.flow, set.value);
  const total = potential[axes.hub];
  for (let row = 0; row < rows.count; row++) {
    const price = axes.isSink(row) ? -potential[row] : row < rows.offset[2] ? potential[row] - total : total;
    const isIdle = row < rows.offset[2] ? rows.isClosed(row) : row !== axes.hub;
    rows.potential[row] = isIdle ? 0 : price;
  }
  set.value.clear(set.firstCell);
  return unrouted;
}

export function twoAxisFlow(axes: TwoAxes): Flow {
  return axes.flow;
}
