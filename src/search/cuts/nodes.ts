import { WHOLE_TOLERANCE } from "../../core/model/tolerances.js";
import type { Brancher } from "../tree.js";
import type { Ground } from "./ground.js";
import type { Linear } from "./linear.js";
import type { Pseudocosts } from "./pseudocosts.js";
import { type Box, type Root, withoutIdleCuts } from "./relaxed.js";
import { type Rises, risesIn } from "./rises.js";

/** Trials at a node end after so many in a row have found nothing better. Each takes up to so many pivots. */
const MOST_IDLE_TRIALS = 4;
const PIVOTS_A_TRIAL = 25;
/** A search plunges on while its bound is within this share of the gap above that of the node where it began. */
const PLUNGING = 0.75;
const MOST_WAITING_BYTES = 2 ** 28;
/** Cells that nothing caps can be split for ever. Below this depth, only gates are. */
const MOST_CELL_DEPTH = 2000;

/** Columns with their new bounds, three figures each, on top of those of a node before. */
interface Changes {
  before: Changes | undefined;
  figures: number[];
}

export interface Node {
  changes: Changes | undefined;
  bound: number;
  depth: number;
  basis?: Uint8Array;
  /** The split that made it: 2·column for the side below or one more for that above, and how far the column had to move. */
  side?: number;
  moved?: number;
}

/** A column to split on, by how far the bound would rise on each side. */
function candidateOf(
  column: number,
  below: number,
  above: number,
): { column: number; score: number; isAboveLikelier: boolean } {
  const least = 1e-6 * Math.max(below, above);
  return { column, score: Math.max(below, least) * Math.max(above, least), isAboveLikelier: above <= below };
}

/** Bounds nodes by the dual simplex under a root's cuts, and splits them on gates and on whole cells. */
export class CutNodes implements Brancher<Node> {
  readonly mostWaiting: number;
  /** The point of the last node. */
  readonly values: Float64Array;
  private readonly ground: Ground;
  private readonly pseudocosts: Pseudocosts;
  private readonly box: Box;
  private readonly linear: Linear;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** The whole columns that the root has left free, and the columns that the present node has narrowed. */
  private readonly wholes: number[];
  private narrowed: number[] = [];
  private readonly rises: Rises;
  /** A search that is only a heuristic tries no splits beforehand, and proves nothing. */
  private readonly isExact: boolean;

  constructor(ground: Ground, { rows, box }: Root, pseudocosts: Pseudocosts, isExact: boolean) {
    this.ground = ground;
    this.pseudocosts = pseudocosts;
    this.box = box;
    this.isExact = isExact;
    this.linear = ground.relaxation(withoutIdleCuts(rows), box);
    this.rises = risesIn(ground, this.linear);
    [this.lower, this.upper, this.values] = [box.lower.slice(), box.upper.slice(), box.lower.slice()];
    this.wholes = ground.wholes.filter((column) => box.lower[column] < box.upper[column]);
    this.mostWaiting = MOST_WAITING_BYTES / (300 + this.linear.snapshot().length);
  }

  isOpen = ({ bound }: Node): boolean => bound <= this.ground.cutoff && this.ground.keeper.isWorthVisit(bound);

  precedes = (a: Node, b: Node): boolean => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth);

  /** Goes on into one child after another, since those need no new factors, and returns the siblings that it has passed. */
  visit(first: Node): Node[] {
    const { ground, linear } = this;
    const { monitor } = ground.job;
    const [left, before]: [Node[], number] = [[], linear.work];
    this.enter(first);
    for (let children = this.expand(first); children.length > 0; ) {
      const [next, ...others] = children;
      const isLast =
        next.bound > first.bound + PLUNGING * (ground.cutoff - first.bound) ||
        next.changes === first.changes ||
        next.side === undefined;
      const basis = isLast || others.length > 0 ? linear.snapshot() : undefined;
      for (const child of isLast ? children : others) left.push(Object.assign(child, { basis }));
      if (isLast) break;
      monitor.tally.nodes++;
      monitor.clock.check();
      this.apply(next.changes?.figures ?? []);
      children = this.expand(next);
    }
    ground.work += linear.work - before;
    return left;
  }

  private enter({ changes, basis }: Node): void {
    const { box, linear, lower, upper } = this;
    for (const column of this.narrowed) {
      lower[column] = box.lower[column];
      upper[column] = box.upper[column];
      linear.bound(column, lower[column], upper[column]);
    }
    this.narrowed = [];
    for (let own = changes; own; own = own.before) this.apply(own.figures);
    if (basis) linear.restore(basis);
  }

  private apply(figures: number[]): void {
    for (let k = 0; k < figures.length; k += 3) {
      this.narrow(figures[k], figures[k + 1], figures[k + 2]);
      if (figures[k + 2] === 0) for (const cell of this.ground.cellsBehind(figures[k])) this.narrow(cell, 0, 0);
    }
  }

  /** A cell that must carry mass keeps that bound behind a closed gate, whose link then refutes the node. */
  private narrow(column: number, least: number, most: number): void {
    const { lower, upper } = this;
    lower[column] = Math.max(lower[column], least);
    upper[column] = Math.max(lower[column], Math.min(upper[column], most));
    this.narrowed.push(column);
    this.linear.bound(column, lower[column], upper[column]);
  }

  /** Bounds the node that has been entered, and returns what is left of it, the likelier part first. */
  private expand(node: Node): Node[] {
    const { ground, linear, values } = this;
    const bound = Math.max(node.bound, linear.solve(ground.cutoff));
    if (node.side !== undefined && node.moved)
      this.pseudocosts.learn(node.side, (Math.min(bound, ground.cutoff) - node.bound) / node.moved);
    if (bound > ground.cutoff) return [];
    linear.values(values);
    const isFractional = (column: number): boolean =>
      Math.abs(values[column] - Math.round(values[column])) > WHOLE_TOLERANCE;
    const splittable = (column: number): boolean =>
      values[column] > this.lower[column] &&
      values[column] < this.upper[column] &&
      (column >= ground.programme.firstGate || node.depth < MOST_CELL_DEPTH);
    const fractions = linear.isSolved ? this.wholes.filter((column) => isFractional(column) && splittable(column)) : [];
    const here = { changes: this.fixed(node.changes, linear.solvedBound), bound, depth: node.depth + 1 };
    if (fractions.length > 0) return this.split(here, fractions);
    const { cutoff } = ground;
    ground.offer(values);
    // Near its own plan, a bound must do without the noise.
    if (ground.cutoff < cutoff && bound <= ground.cutoff) return this.expand(here);
    return bound > ground.cutoff || !this.isExact ? [] : this.splitAnyway(here);
  }

  /** Adds the changes that the reduced costs force. */
  private fixed(before: Changes | undefined, bound: number): Changes | undefined {
    const { ground, lower, upper } = this;
    const room = ground.cutoff - bound;
    if (!(room < Number.MAX_VALUE / 2)) return before;
    const [figures, rises]: [number[], Float64Array] = [[], this.rises(lower, upper)];
    for (const column of this.wholes) {
      if (lower[column] === upper[column]) continue;
      if (rises[column] > room) figures.push(column, lower[column], lower[column]);
      else if (-rises[column] > room) figures.push(column, upper[column], upper[column]);
    }
    this.apply(figures);
    return figures.length > 0 ? { before, figures } : before;
  }

  private childOf(node: Node, column: number, isAbove: boolean, at = this.values[column]): Node {
    const whole = isAbove ? Math.floor(at) + 1 : Math.floor(at);
    const figures = isAbove ? [column, whole, Infinity] : [column, 0, whole];
    const [{ changes: before, bound, depth }, side] = [node, 2 * column + Number(isAbove)];
    return { changes: { before, figures }, bound, depth, side, moved: Math.abs(whole - at), basis: undefined };
  }

  /** By pseudocosts, which are tried out until they are reliable. */
  private split(node: Node, fractions: number[]): Node[] {
    const { ground, pseudocosts, values } = this;
    const candidates = fractions.map((column) => {
      const fraction = values[column] - Math.floor(values[column]);
      return candidateOf(
        column,
        pseudocosts.of(2 * column) * fraction,
        pseudocosts.of(2 * column + 1) * (1 - fraction),
      );
    });
    const childrenOf = (column: number): Node[] => [
      this.childOf(node, column, false),
      this.childOf(node, column, true),
    ];
    let best = candidateOf(-1, -1, 1);
    let basis: Uint8Array | undefined;
    let idle = 0;
    for (let candidate of candidates.sort((a, b) => b.score - a.score)) {
      if (this.isExact && !pseudocosts.isReliable(candidate.column)) {
        basis ??= this.linear.snapshot();
        const children = childrenOf(candidate.column);
        const bounds = children.map((child) => this.trial(child, basis as Uint8Array));
        const open = children.filter((_, k) => bounds[k] <= ground.cutoff);
        if (open.length < 2) return open;
        candidate = candidateOf(candidate.column, bounds[0] - node.bound, bounds[1] - node.bound);
      }
      if (best.column < 0 || candidate.score > best.score) [best, idle] = [candidate, 0];
      else if (++idle >= MOST_IDLE_TRIALS) break;
    }
    return best.isAboveLikelier || ground.job.monitor.value === Infinity
      ? childrenOf(best.column).reverse()
      : childrenOf(best.column);
  }

  /** The bound of a child after a few pivots. */
  private trial({ changes, side = 0, moved = 1, bound: before }: Node, basis: Uint8Array): number {
    const { linear, lower, upper, ground } = this;
    const [column, least, most] = changes?.figures ?? [];
    linear.bound(column, Math.max(lower[column], least), Math.min(upper[column], most));
    const bound = Math.max(before, linear.solve(ground.cutoff, PIVOTS_A_TRIAL));
    linear.bound(column, lower[column], upper[column]);
    linear.restore(basis);
    this.pseudocosts.learn(side, (Math.min(bound, ground.cutoff) - before) / moved);
    return bound;
  }

  /** Where no fraction explains a bound below the cutoff, the gates are decided one by one, and the last choice is solved exactly. */
  private splitAnyway(node: Node): Node[] {
    const { ground, lower, upper, values } = this;
    const { firstGate, cellsOf, costs } = ground.programme;
    const undecided = this.wholes.filter((column) => column >= firstGate && lower[column] < upper[column]);
    if (undecided.length > 0) {
      const used = new Set(ground.usedAt(values));
      const unpaid = (column: number): number =>
        used.has(column - firstGate) ? 1 + (1 - values[column]) * (1 + costs[column]) : 0;
      const column = undecided.reduce((a, b) => (unpaid(b) > unpaid(a) ? b : a));
      return [true, false].map((isAbove) => ({ ...this.childOf(node, column, isAbove, 0.5), moved: 0 }));
    }
    const bound = ground.keeper.settle([...cellsOf.keys()].filter((gate) => lower[firstGate + gate] === 1));
    return bound < Infinity ? [{ ...node, bound: Math.max(bound, node.bound) }] : [];
  }
}
