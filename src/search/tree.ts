import type { Monitor } from "../core/limits/monitor.js";
import { Heap } from "./heap.js";

/** What a search brings to the tree: a bound, and a way to branch. */
export interface Brancher<Node> {
  /** Bounds a node and offers the plans that it finds. Returns what is left to search of it, the likelier last. */
  visit(node: Node): Node[];
  /** Whether a node that has waited may still hold a better plan. */
  isOpen?(node: Node): boolean;
  /** The order of a search that goes best first. Without one, or with more than `mostWaiting` nodes, it goes depth first. */
  precedes?(a: Node, b: Node): boolean;
  mostWaiting?: number;
  /** For nodes that are too quick to report on each. */
  nodesAReport?: number;
}

/** Branch and bound: the nodes that wait, their order and their count, under the limits of a monitor. */
export class Tree<Node extends { bound: number }> {
  visits = 0;
  private readonly brancher: Brancher<Node>;
  private readonly ranked: Heap<Node> | undefined;
  private readonly stacked: Node[] = [];
  private current: Node | undefined;

  constructor(brancher: Brancher<Node>, roots: Node[]) {
    this.brancher = brancher;
    this.ranked = brancher.precedes && new Heap(brancher.precedes);
    this.add(roots);
  }

  /** The least bound of the nodes that are not done with. */
  get bound(): number {
    const first = Math.min(this.current?.bound ?? Infinity, this.ranked?.first?.bound ?? Infinity);
    return this.stacked.reduce((least, { bound }) => Math.min(least, bound), first);
  }

  /** Visits one node. Returns false when none is left. */
  step(monitor: Monitor): boolean {
    const { brancher } = this;
    if (!this.advance()) return false;
    monitor.tally.nodes++;
    if (++this.visits % (brancher.nodesAReport ?? 1) === 0) monitor.report("branching");
    else monitor.clock.check();
    this.add(brancher.visit(this.current as Node));
    this.current = undefined;
    return true;
  }

  /** Searches until `mostVisits` have been made, and returns whether it got to the end. */
  run(monitor: Monitor, mostVisits = Infinity): boolean {
    while (this.visits < mostVisits) if (!this.step(monitor)) return true;
    return !this.advance();
  }

  private advance(): boolean {
    while (!this.current) {
      const node = this.stacked.pop() ?? this.ranked?.pop();
      if (!node) return false;
      if (this.brancher.isOpen?.(node) ?? true) this.current = node;
    }
    return true;
  }

  private add(nodes: Node[]): void {
    const { ranked, stacked, brancher } = this;
    for (const node of nodes)
      (ranked && ranked.size < (brancher.mostWaiting ?? Infinity) ? ranked : stacked).push(node);
  }
}
