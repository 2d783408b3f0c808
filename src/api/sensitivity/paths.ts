import { Heap } from "../../search/heap.js";
import type { Adjacency, Forest } from "./residual.js";

/** The halves with room. */
export interface Ways extends Adjacency {
  /** By place: what the half costs. */
  lengths: Float64Array;
  /** By tree, once they are needed: the place of its cheapest half to each other tree, the cheapest first. */
  exits: number[][];
}

/** Dijkstra's method from one tree of a forest to the others. It goes only as far as it is asked to. */
export class TreePaths {
  private readonly forest: Forest;
  private readonly ways: Ways;
  private readonly first: number;
  private readonly avoided: number;
  private readonly distances: Float64Array;
  private readonly waiting = new Heap<{ tree: number; distance: number }>((a, b) => a.distance < b.distance);

  /** No path takes the arc `avoided`, at which the tree of `start` has been cut in two. The goal is then its other half. */
  constructor(forest: Forest, ways: Ways, start: number, avoided = -1) {
    const tree = forest.trees[start];
    this.forest = forest;
    this.ways = ways;
    this.first = tree;
    this.avoided = avoided;
    this.distances = new Float64Array(forest.roots.length).fill(Infinity);
    this.distances[tree] = 0;
    this.waiting.push({ tree, distance: 0 });
  }

  distanceTo(node: number): number {
    const { distances, waiting } = this;
    const goal = this.forest.trees[node];
    for (let next = waiting.first; next && next.distance < distances[goal]; next = waiting.first) {
      waiting.pop();
      if (next.distance === distances[next.tree]) this.leave(next.tree, next.distance, goal);
    }
    return distances[goal];
  }

  private leave(tree: number, distance: number, goal: number): void {
    const { ways, first, avoided } = this;
    const isCut = avoided >= 0;
    if (!(isCut && tree === first)) {
      ways.exits[tree] ??= this.cheapestExits(tree).sort((a, b) => ways.lengths[a] - ways.lengths[b]);
      // An exit to the first half of a cut tree may hide one to its other half.
      if (this.relax(ways.exits[tree], distance, isCut ? goal : -1, isCut ? first : -1)) return;
    }
    this.relax(this.cheapestExits(tree), distance, -1, -1);
  }

  /** Takes exits in turn, until one cannot shorten the way to `goal`. Returns false instead at one into `hiding`. */
  private relax(places: number[], distance: number, goal: number, hiding: number): boolean {
    const { distances, ways, forest } = this;
    for (const k of places) {
      const other = forest.trees[ways.others[k]];
      const reach = distance + ways.lengths[k];
      if (goal >= 0 && reach >= distances[goal]) break;
      if (other === hiding) return false;
      if (reach >= distances[other]) continue;
      distances[other] = reach;
      this.waiting.push({ tree: other, distance: reach });
    }
    return true;
  }

  private cheapestExits(tree: number): number[] {
    const { order, places, sizes, trees, roots, cheapest } = this.forest;
    const { starts, halves, others, lengths } = this.ways;
    const reached: number[] = [];
    for (let place = places[roots[tree]], end = place + sizes[roots[tree]]; place < end; place++) {
      const node = order[place];
      for (let k = starts[node], last = trees[node] === tree ? starts[node + 1] : k; k < last; k++) {
        const other = trees[others[k]];
        const best = cheapest[other];
        if (other === tree || (best >= 0 && lengths[k] >= lengths[best]) || halves[k] >> 1 === this.avoided) continue;
        if (best < 0) reached.push(other);
        cheapest[other] = k;
      }
    }
    return reached.map((other) => {
      const k = cheapest[other];
      cheapest[other] = -1;
      return k;
    });
  }
}

/** Runs `work` with the subtree of a node as a tree of its own. */
export function withSubtree<Result>(forest: Forest, node: number, work: () => Result): Result {
  const { order, places, sizes, trees, roots } = forest;
  const label = (tree: number): void => {
    for (let place = places[node]; place < places[node] + sizes[node]; place++) trees[order[place]] = tree;
  };
  const whole = trees[node];
  label(roots.push(node) - 1);
  const result = work();
  label(whole);
  roots.pop();
  return result;
}
