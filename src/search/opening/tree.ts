import { LimitReached } from "../../core/limits/monitor.js";
import { Heap } from "../heap.js";
import { SiteHeuristics } from "./heuristics.js";
import type { Node, Nodes } from "./nodes.js";

/** With more bytes than this in waiting nodes, the search goes depth first. */
const MOST_WAITING_BYTES = 2 ** 27;

/** Branch and bound on the sites, the lowest bound first. Afterwards the monitor holds the optimum, if there is a plan. */
export function searchSites(nodes: Nodes, states: Uint8Array, prices: Float64Array): void {
  const { monitor, model, settings } = nodes.job;
  const root = monitor.bound <= nodes.cutoff && nodes.boundRoot({ states, prices, bound: monitor.bound, depth: 0 });
  if (!root) return;
  const heuristics = new SiteHeuristics(nodes, root);
  const waiting = new Heap<Node>((a, b) => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth));
  const deep: Node[] = [];
  const room = MOST_WAITING_BYTES / (200 + states.length + 4 * prices.length);
  const add = (children: Node[]): void => {
    for (const child of children) (waiting.size < room ? waiting : deep).push(child);
  };
  add(nodes.split(root));
  for (let node = waiting.pop(); node; node = deep.pop() ?? waiting.pop()) {
    if (!nodes.isWorthVisit(node)) continue;
    const least = deep.reduce((own, { bound }) => Math.min(own, bound), waiting.first?.bound ?? Infinity);
    monitor.offerBound(Math.min(least, node.bound, nodes.choices.unsettled, monitor.value));
    if (
      model.integer &&
      settings.gap > 0 &&
      monitor.plan &&
      monitor.isWithin(settings.gap, monitor.value, monitor.bound)
    )
      throw new LimitReached("gap");
    monitor.report("branching");
    const bounded = nodes.bound(node);
    if (bounded) add(nodes.split(bounded));
    heuristics.takeTurn();
  }
}
