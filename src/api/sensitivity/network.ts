// On two axes, a step on an arc closes a cycle with the shortest path back. Its price holds for as much as can flow over
// all the shortest paths together.

import { type Model, numberedCells } from "../../core/model/model.js";
import { numberIn } from "../../core/model/order.js";
import { ROUNDING, TIED_IN_RANGES } from "../../core/model/tolerances.js";
import { HubFlows } from "./max-flow.js";
import { type Column, type Optimum, type Prober, priceOf, type Step, type UsedCell } from "./optimum.js";
import { TreePaths, type Ways, withSubtree } from "./paths.js";
import { adjacencyOf, type Forest, forestOf, openHalves, type Residual, residualOf } from "./residual.js";
import type { Move } from "./sides.js";

/** Each cell takes about 70 bytes here, whereas the simplex holds only those that matter. */
const MOST_CELLS = 2 ** 22;
const MOST_KEPT_DISTANCES = 2 ** 23;

export function fitsNetwork(model: Model): boolean {
  const { rows, cost, sums } = model;
  const isEnumerated = cost.form === "dense" || cost.form === "listed";
  return rows.shape.length === 2 && !sums?.length && isEnumerated && numberedCells(model) <= MOST_CELLS;
}

export class NetworkProber implements Prober {
  private readonly optimum: Optimum;
  private readonly residual: Residual;
  private readonly forest: Forest;
  /** Along the halves, and against them. */
  private readonly ways: Ways[];
  /** By twice a tree or a hub, plus a direction. */
  private readonly paths = new Map<number, TreePaths>();
  private readonly flows = new Map<number, HubFlows>();

  constructor(optimum: Optimum) {
    const residual = residualOf(optimum);
    const { costs } = residual;
    const open = openHalves(residual, false);
    this.optimum = optimum;
    this.residual = residual;
    this.forest = forestOf(residual);
    this.ways = [false, true].map((isAgainst) => {
      const adjacency = adjacencyOf(residual, open, isAgainst);
      const lengths = new Float64Array(open.length);
      for (let k = 0; k < lengths.length; k++) lengths[k] = Math.max(0, costs[adjacency.halves[k]]);
      return { ...adjacency, lengths, exits: [] };
    });
  }

  breakEven(cell: Column | UsedCell, step: Step): number {
    const { model, potentials } = this.optimum;
    const first = cell.index[0];
    const second = model.rows.shape[0] + cell.index[1];
    if ("up" in cell && cell.up > 0) {
      const arc = this.residual.firstCell + numberIn(model, cell.index);
      return cell.cost - step * (step > 0 ? this.detour(arc, second, first) : this.detour(arc, first, second));
    }
    return priceOf(model, cell, potentials) - step * this.pathsOf(first, step > 0).distanceTo(second);
  }

  move(row: number, step: Step): Move {
    const { tails, costs, firstCell, arcsOfRow } = this.residual;
    const half = 2 * row + Number(step < 0);
    const isFromHub = tails[half ^ 1] >= firstCell - 1;
    const [hub, node] = isFromHub ? [tails[half ^ 1], tails[half]] : [tails[half], tails[half ^ 1]];
    const [{ slope }] = this.optimum.stretches[row];
    const cost = costs[half] - step * slope + this.pathsOf(hub, !isFromHub).distanceTo(node);
    return { cost, amount: cost < Infinity ? this.flowsOf(hub, isFromHub).maximum(node, arcsOfRow[row]) : 0 };
  }

  /** The shortest path between the ends of an arc that lies between its bounds, other than that arc. */
  private detour(arc: number, from: number, to: number): number {
    const { forest, ways } = this;
    const { arcs, sizes, roots, trees } = forest;
    if (arcs[from] !== arc && arcs[to] !== arc) return 0;
    const child = arcs[from] === arc ? from : to;
    // The search starts on the smaller side of the arc, which is mostly one node.
    const isAgainst = (child === to) === 2 * sizes[child] <= sizes[roots[trees[child]]];
    const [start, goal] = isAgainst ? [to, from] : [from, to];
    return withSubtree(forest, child, () => new TreePaths(forest, ways[+isAgainst], start, arc).distanceTo(goal));
  }

  private pathsOf(start: number, isAgainst: boolean): TreePaths {
    const { forest, paths } = this;
    const key = 2 * forest.trees[start] + +isAgainst;
    let found = paths.get(key);
    if (found) return found;
    if (paths.size * forest.roots.length > MOST_KEPT_DISTANCES) paths.clear();
    found = new TreePaths(forest, this.ways[+isAgainst], start);
    paths.set(key, found);
    return found;
  }

  /** Over the arcs on shortest paths from a hub, or to it. */
  private flowsOf(hub: number, isFromHub: boolean): HubFlows {
    const { residual, flows } = this;
    const { tails, costs, rooms, nodeCount } = residual;
    const { scale, moved } = this.optimum;
    const key = 2 * hub + +isFromHub;
    let found = flows.get(key);
    if (found) return found;
    const paths = this.pathsOf(hub, !isFromHub);
    const levels = new Float64Array(nodeCount).map((_, node) => (isFromHub ? 1 : -1) * paths.distanceTo(node));
    const tight: number[] = [];
    for (let half = 0; half < tails.length; half += 2) {
      const from = levels[tails[half]];
      const to = levels[tails[half + 1]];
      const excess = Math.abs(costs[half] + from - to);
      const isTight = excess < Infinity && excess <= TIED_IN_RANGES * (scale + Math.abs(from + to));
      if (isTight && rooms[half] + rooms[half + 1] > 0) tight.push(half, half + 1);
    }
    found = new HubFlows(residual, tight, hub, isFromHub, ROUNDING * moved);
    flows.set(key, found);
    return found;
  }
}
