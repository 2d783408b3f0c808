// Two ways from a plan of sorted tuples to an ordinary one, in which each axis of a class gets its even part of every row.

import { ROUNDING } from "../../core/model/tolerances.js";
import type { PlanEntry } from "../../core/solution/plan.js";

/** Each cell in equal parts, turned round within every class. Quick, but it has more cells than a vertex. */
export function rotated(cells: PlanEntry[], classes: number[][]): PlanEntry[] {
  const cuts = [...new Set(classes.flatMap((axes) => axes.map((_, turn) => turn / axes.length)))].sort((a, b) => a - b);
  return cells.flatMap(({ index, mass }) =>
    cuts.map((from, k) => {
      const to = cuts[k + 1] ?? 1;
      const turned = index.slice();
      for (const axes of classes) {
        const turn = Math.floor(((from + to) / 2) * axes.length);
        for (const [place, axis] of axes.entries()) turned[axis] = index[axes[(place + turn) % axes.length]];
      }
      return { index: turned, mass: mass * (to - from) };
    }),
  );
}

/** Amounts on edges between cells and indices. A cycle is cancelled as it closes, so that no node's sum changes. */
class Forest {
  /** By node: its parent or −1, and the amount on the edge to that. */
  readonly parent: Int32Array;
  readonly amount: Float64Array;

  constructor(nodes: number) {
    this.parent = new Int32Array(nodes).fill(-1);
    this.amount = new Float64Array(nodes);
  }

  add(from: number, to: number, added: number): void {
    const { parent, amount } = this;
    this.makeRoot(from);
    // Round a cycle, the new edge loses, and from `to` on the others gain and lose in turn.
    let [root, moved] = [to, added];
    for (let loses = false; parent[root] >= 0; root = parent[root], loses = !loses)
      if (loses && amount[root] < moved) moved = amount[root];
    if (root !== from) moved = 0;
    for (let node = to, sign = 1; moved > 0 && node !== from; sign = -sign) {
      const next = parent[node];
      amount[node] += sign * moved;
      if (amount[node] <= ROUNDING * moved) parent[node] = -1;
      node = next;
    }
    if (added - moved <= ROUNDING * added) return;
    parent[from] = to;
    amount[from] = added - moved;
  }

  private makeRoot(root: number): void {
    const { parent, amount } = this;
    for (let node = root, child = -1, carried = 0; node >= 0; ) {
      const [next, own] = [parent[node], amount[node]];
      parent[node] = child;
      amount[node] = carried;
      child = node;
      carried = own;
      node = next;
    }
  }
}

/** Gives the first of `axes` its part of what they all hold, and splits fewer cells for it than the axis has indices. */
function dealFirst(cells: PlanEntry[], axes: number[], length: number, dust: number): PlanEntry[] {
  const forest = new Forest(length + cells.length);
  for (const [cell, { index, mass }] of cells.entries())
    for (const axis of axes) forest.add(length + cell, index[axis], mass / axes.length);
  const dealt: PlanEntry[] = [];
  for (const [node, parent] of forest.parent.entries()) {
    if (parent < 0 || forest.amount[node] <= dust) continue;
    const index = cells[Math.max(node, parent) - length].index.slice();
    const i = Math.min(node, parent);
    index[axes.find((axis) => index[axis] === i) as number] = index[axes[0]];
    index[axes[0]] = i;
    dealt.push({ index, mass: forest.amount[node] });
  }
  return dealt;
}

/** Deals the indices out axis by axis, so that a vertex stays one. */
export function dealt(cells: PlanEntry[], classes: number[][], shape: number[]): PlanEntry[] {
  const dust = 0.1 * ROUNDING * cells.reduce((sum, { mass }) => sum + mass, 0);
  let plan = cells;
  for (const axes of classes)
    for (let done = 0; done + 1 < axes.length; done++) plan = dealFirst(plan, axes.slice(done), shape[axes[0]], dust);
  return plan;
}
