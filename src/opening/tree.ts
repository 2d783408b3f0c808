import type { Job } from "../cells/job.js";
import { climb, type Effort, ONE_STEP } from "../knapsacks/prices.js";
import { sumOf } from "../problem/marginals.js";
import type { CheckedOpening } from "../problem/opening.js";
import { Heap } from "../solution/heap.js";
import { LimitReached } from "../solution/monitor.js";
import { CLOSED, OPEN, UNDECIDED } from "../wasm/kernels.js";
import type { Choices } from "./choices.js";
import type { Sites } from "./sites.js";

const AT_NODE: Effort = { steps: 25, pace: 1, patience: 4 };
const AT_STAGE: Effort = { steps: 50, pace: 1, patience: 7 };
/** The root's ascent ends when its aim has been halved so often, or three rounds have closed less than this of the gap. */
const ROOT_MISSES = 12;
const LEAST_HEADWAY = 0.02;
/** A stage of a dive opens this share of the sites that are still to come. */
const OPENED_SHARE = 0.15;
/** Solving a choice takes about as long as so many steps of the prices, and a step for every so many pivots. */
const STEPS_A_CHOICE = 50;
const PIVOTS_A_STEP = 20;
/** Choices that the prices only suggest get this share of the work, and so do dives. */
const GUESSING_SHARE = 0.15;
/** With more bytes than this in waiting nodes, the search goes depth first. */
const MOST_WAITING_BYTES = 2 ** 27;
/** Values that differ by this share count as equal. */
const SAME_VALUE = 1e-11;

interface Node {
  states: Uint8Array;
  prices: Float64Array;
  bound: number;
  depth: number;
}

function sitesWhere(values: ArrayLike<number>, holds: (value: number) => boolean): number[] {
  return Array.from(values, (_, site) => site).filter((site) => holds(values[site]));
}

/** Branch and bound on the sites, the lowest bound first. Once all are decided, the ordinary routes take over. */
export class SiteTree {
  private readonly job: Job;
  private readonly opening: CheckedOpening;
  private readonly sites: Sites;
  private readonly choices: Choices;
  /** Every choice's optimum is a whole number. */
  private readonly isStepped: boolean;
  private readonly waiting = new Heap<Node>((a, b) => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth));
  private readonly deep: Node[] = [];
  /** In steps: what may yet be spent on guesses. */
  private credit = 0;
  private divingCredit = 0;

  constructor(job: Job, opening: CheckedOpening, sites: Sites, choices: Choices) {
    const { integer, sense, rows, sums, capacity } = job.model;
    const isNetwork = rows.shape.length <= 2 && rows.whole && !sums?.length && capacity === Infinity;
    this.job = job;
    this.opening = opening;
    this.sites = sites;
    this.choices = choices;
    this.isStepped = sense === 0 || (sites.hasWholeCosts && (integer || isNetwork));
  }

  /** A node whose bound is above this holds no better plan. */
  get cutoff(): number {
    const { value } = this.job.monitor;
    if (value === Infinity) return this.sites.dearest;
    const size = Math.abs(value);
    return value - (this.isStepped ? Math.max(0.5, 0.999 - 1e-9 * size) : SAME_VALUE * size + Number.MIN_VALUE);
  }

  /** Afterwards the monitor holds the optimum, or no plan when there is none. */
  search(states: Uint8Array, prices: Float64Array): void {
    const { monitor, model, settings } = this.job;
    const { waiting, deep } = this;
    const room = MOST_WAITING_BYTES / (200 + states.length + 4 * prices.length);
    for (let node: Node | undefined = { states, prices, bound: monitor.bound, depth: 0 }; node; node = deep.pop() ?? waiting.pop()) {
      if (node.bound > this.cutoff) continue;
      const least = deep.reduce((own, { bound }) => Math.min(own, bound), waiting.first?.bound ?? Infinity);
      monitor.offerBound(Math.min(least, node.bound, this.choices.unsettled, monitor.value));
      if (model.integer && monitor.plan && settings.gap > 0 && monitor.isWithin(settings.gap, monitor.value, monitor.bound))
        throw new LimitReached("gap");
      monitor.report("branching");
      monitor.nodes++;
      for (const child of this.visit(node)) (waiting.size < room ? waiting : deep).push(child);
    }
  }

  /** Returns what is left of the node, the likelier part last. */
  private visit(node: Node): Node[] {
    const { sites } = this;
    const { states, depth } = node;
    sites.decide(states);
    sites.bins.prices().set(node.prices);
    const own = depth === 0 ? this.boundRoot(node.bound) : this.boundNode(node.bound, AT_NODE);
    const bound = Math.max(own, node.bound);
    if (bound > this.cutoff) return [];
    const prices = sites.bins.prices().slice();
    if (!states.includes(UNDECIDED)) return this.settle({ states, prices, bound, depth });
    const [used, means] = [sites.used(), sites.meanUse()];
    const rises = sites.rises(this.cutoff - own);
    this.guess(used, means);
    if (this.divingCredit > 0) this.dive(states.slice(), bound, means);
    let [chosen, highest] = [-1, -1];
    for (const site of sitesWhere(states, (state) => state === UNDECIDED)) {
      if (own + rises.opened[site] > this.cutoff) states[site] = CLOSED;
      else if (own + rises.closed[site] > this.cutoff) states[site] = OPEN;
      else {
        const score = (Math.min(means[site], 1 - means[site]) + 1e-3) * (this.opening.costs[site] + 1e-9);
        if (score > highest) [chosen, highest] = [site, score];
      }
    }
    if (chosen < 0) return [{ states, prices, bound, depth: depth + 1 }];
    const child = (state: number, rise: number): Node => ({
      states: states.with(chosen, state),
      prices,
      bound: own + rise > bound ? own + rise : bound,
      depth: depth + 1,
    });
    const children = [child(CLOSED, rises.closed[chosen]), child(OPEN, rises.opened[chosen])];
    return means[chosen] > 0.5 ? children : children.reverse();
  }

  private ascend(target: number, effort: Effort): number {
    const { monitor } = this.job;
    const before = monitor.iterations;
    const bound = this.sites.bins.ascend(this.cutoff, target, effort);
    this.credit += GUESSING_SHARE * (monitor.iterations - before);
    this.divingCredit += GUESSING_SHARE * (monitor.iterations - before);
    return bound;
  }

  /** Without a plan to aim at. */
  private climb(patience: number): Generator<number> {
    const first = this.ascend(Infinity, ONE_STEP);
    const aim = Math.max(sumOf(this.opening.costs) / this.sites.count, 0.01 * Math.abs(first)) || 1;
    return climb((target, effort) => this.ascend(target, effort), first, aim, patience);
  }

  private boundRoot(linear: number): number {
    const { monitor } = this.job;
    const bounds = [linear];
    for (const bound of this.climb(ROOT_MISSES)) {
      bounds.push(bound);
      if (bound > this.cutoff) break;
      monitor.offerBound(Math.min(bound, monitor.value));
      this.credit += STEPS_A_CHOICE / 2;
      this.guess(this.sites.used(), this.sites.meanUse());
      monitor.report("branching");
      const gap = Math.min(monitor.value - bound, 0.01 * Math.abs(bound));
      if (bounds.length > 8 && bound - bounds[bounds.length - 4] < LEAST_HEADWAY * gap) break;
    }
    return bounds[bounds.length - 1];
  }

  private boundNode(parent: number, effort: Effort): number {
    const { plan, value } = this.job.monitor;
    if (plan) return this.ascend(value + 0.1 * (value - parent) + 1e-6 * Math.abs(value), effort);
    let bound = parent;
    for (bound of this.climb(2)) if (bound > this.cutoff) break;
    return bound;
  }

  /** Opens the likeliest sites a few at a time, and lets the prices settle in between. */
  private dive(states: Uint8Array, first: number, firstMeans: Float64Array): void {
    const { sites } = this;
    const { monitor } = this.job;
    const before = monitor.iterations;
    for (let [means, bound] = [firstMeans, first]; bound <= this.cutoff; means = sites.meanUse()) {
      const wanted = sitesWhere(states, (state) => state === UNDECIDED).filter((site) => means[site] > 0.05);
      if (wanted.length === 0) {
        this.attempt(sites.rounded(means, means));
        break;
      }
      wanted.sort((a, b) => means[b] - means[a]);
      const count = OPENED_SHARE * wanted.reduce((sum, site) => sum + means[site], 0);
      for (const site of wanted.slice(0, Math.ceil(count))) states[site] = OPEN;
      sites.decide(states);
      bound = this.boundNode(bound, AT_STAGE);
      this.guess(sites.used(), sites.meanUse());
      monitor.report("branching");
    }
    this.divingCredit -= monitor.iterations - before;
  }

  private attempt(opened: number[]): void {
    const { monitor } = this.job;
    const before = monitor.iterations;
    if (this.choices.has(opened)) return;
    this.choices.attempt(opened, this.cutoff);
    this.credit -= STEPS_A_CHOICE + (monitor.iterations - before) / PIVOTS_A_STEP;
  }

  /** Tries the choices that the prices suggest, while there is credit. */
  private guess(used: Float64Array, means: Float64Array): void {
    for (const shares of [used, means]) if (this.credit >= 0) this.attempt(this.sites.rounded(shares, means));
  }

  /** A choice that needs a longer search waits its turn again, with the bound that it has reached. */
  private settle(node: Node): Node[] {
    const opened = sitesWhere(node.states, (state) => state === OPEN);
    if (opened.length > this.opening.most) return [];
    const { bound, effort } = this.choices.attempt(opened, this.cutoff);
    return effort < Infinity ? [{ ...node, bound: Math.max(bound, node.bound) }] : [];
  }
}
