import { ExactSum } from "../../core/model/exact-sum.js";

/** Some arcs of a network, by their places in these arrays. */
export interface CycleArcs {
  from: number[];
  to: number[];
  cost: number[];
  amount: number[];
}

/** Takes off what goes round a cycle for no gain, in one depth-first walk. */
export function cancelIdleCycles({ from, to, cost, amount }: CycleArcs, nodes: number): void {
  // By node: the next arc to try. By arc: the one after it.
  const [current, next] = [new Int32Array(nodes).fill(-1), new Int32Array(from.length)];
  for (let arc = 0; arc < from.length; arc++) [next[arc], current[from[arc]]] = [current[from[arc]], arc];
  const depthOf = new Int32Array(nodes).fill(-1);
  for (let start = 0; start < nodes; start++) {
    const path = [start];
    depthOf[start] = 0;
    while (path.length > 0) {
      const node = path[path.length - 1];
      const arc = current[node];
      if (arc < 0) depthOf[path.pop() as number] = -1;
      else if (amount[arc] === 0 || current[to[arc]] < 0) current[node] = next[arc];
      else if (depthOf[to[arc]] < 0) depthOf[to[arc]] = path.push(to[arc]) - 1;
      else {
        const cycle = path.slice(depthOf[to[arc]]).map((own) => current[own]);
        const least = cycle.reduce((own, each) => Math.min(own, amount[each]), Infinity);
        if (cycle.reduce((sum, each) => sum.add(cost[each]), new ExactSum()).value < 0) current[node] = next[arc];
        else {
          for (const each of cycle) amount[each] -= least;
          for (const left of path.splice(depthOf[to[arc]] + 1)) depthOf[left] = -1;
        }
      }
    }
  }
}
