import type { Job } from "../../core/job/job.js";
import { sumOf } from "../../core/model/marginals.js";
import type { SiteOpening } from "../../core/model/opening.js";
import { hasWholePenalties } from "../../core/model/soft.js";
import { LEAST_RISE, SLIVER } from "../../core/model/tolerances.js";
import { CLOSED, OPEN, UNDECIDED } from "../../core/wasm/kernels.js";
import { climb, type Effort, ONE_STEP } from "../knapsacks/prices.js";
import type { Choices } from "./choices.js";
import type { Sites } from "./sites.js";

const AT_NODE: Effort = { steps: 25, pace: 1, patience: 4 };
/** The root's ascent ends when its aim has been halved so often, or three rounds have closed less than this of the gap. */
const ROOT_MISSES = 12;
const LEAST_HEADWAY = 0.02;
/** Solving a choice takes about as long as so many steps of the prices, and a step for every so many pivots. */
const STEPS_A_CHOICE = 50;
const PIVOTS_A_STEP = 20;
/** Choices that the prices only suggest get this share of the work. */
const GUESSING_SHARE = 0.15;

export interface Node {
  /** By site. */
  states: Uint8Array;
  prices: Float64Array;
  bound: number;
  depth: number;
}

/** A node at its own prices, with what they say of each site. */
export interface Bounded extends Node {
  means: Float64Array;
  /** The bounds with an undecided site opened, and with it closed. */
  opened: Float64Array;
  closed: Float64Array;
}

export function sitesIn(states: Uint8Array, state: number): number[] {
  return [...states.keys()].filter((site) => states[site] === state);
}

/** Bounds and splits the nodes of a search on the sites, and tries the choices that come up on the way. */
export class Nodes {
  readonly job: Job;
  readonly opening: SiteOpening;
  readonly sites: Sites;
  readonly choices: Choices;
  /** How many nodes have been bounded. */
  entered = 0;
  /** Every choice's optimum is a whole number. */
  private readonly isStepped: boolean;
  /** In steps: what may yet be spent on guesses. */
  private credit = 0;

  constructor(job: Job, opening: SiteOpening, sites: Sites, choices: Choices) {
    const { integer, sense, rows, sums, capacity } = job.model;
    const isNetwork = rows.shape.length <= 2 && rows.whole && !sums?.length && capacity === Infinity;
    this.job = job;
    this.opening = opening;
    this.sites = sites;
    this.choices = choices;
    this.isStepped = sense === 0 || (sites.hasWholeCosts && hasWholePenalties(job.model) && (integer || isNetwork));
  }

  /** A node whose bound is above this holds no better plan. */
  get cutoff(): number {
    const { job, choices, sites } = this;
    return job.monitor.value < Infinity ? choices.cutoffAt(sites.grain, this.isStepped) : sites.dearest;
  }

  isWorthVisit({ bound }: Node): boolean {
    return bound <= this.cutoff && this.choices.mayDecide(bound, this.sites.grain, this.isStepped);
  }

  /** These three return nothing for a node without a better plan. */
  boundRoot(root: Node): Bounded | undefined {
    const { monitor } = this.job;
    const bounds: number[] = [];
    for (const bound of this.climb(root, ROOT_MISSES)) {
      bounds.unshift(bound);
      if (bound > this.cutoff) break;
      monitor.offerBound(Math.min(bound, monitor.value));
      this.credit += STEPS_A_CHOICE / 2;
      this.guess();
      monitor.report("branching");
      const gap = Math.min(monitor.value - bound, 0.01 * Math.abs(bound));
      if (bounds.length > 8 && bound - bounds[3] < LEAST_HEADWAY * gap) break;
    }
    return this.review(root, bounds[0]);
  }

  /** For a bound that is expected to rise by about `aim`, or by anything at all. */
  boundFar(node: Node, aim?: number): Bounded | undefined {
    let bound = node.bound;
    for (bound of this.climb(node, 2, aim)) if (bound > this.cutoff) break;
    return this.review(node, bound);
  }

  bound(node: Node): Bounded | undefined {
    const { plan, value } = this.job.monitor;
    if (!plan) return this.boundFar(node);
    this.enter(node);
    return this.review(node, this.ascend(value + 0.1 * (value - node.bound) + LEAST_RISE * Math.abs(value), AT_NODE));
  }

  /** Returns what is left of the node, the likelier part last. */
  split({ states, prices, bound, depth, means, opened, closed }: Bounded): Node[] {
    const rest = { states: states.slice(), prices, bound, depth: depth + 1 };
    if (!states.includes(UNDECIDED)) return this.settle(rest);
    let [chosen, highest] = [-1, -1];
    for (const site of sitesIn(states, UNDECIDED)) {
      const score = (Math.min(means[site], 1 - means[site]) + 1e-3) * (this.opening.costs[site] + SLIVER);
      if (opened[site] > this.cutoff) rest.states[site] = CLOSED;
      else if (closed[site] > this.cutoff) rest.states[site] = OPEN;
      else if (chosen < 0 || score > highest) [chosen, highest] = [site, score];
    }
    if (chosen < 0) return [rest];
    const child = (state: number, own: number): Node => ({
      ...rest,
      states: rest.states.with(chosen, state),
      bound: own > bound ? own : bound,
    });
    const children = [child(CLOSED, closed[chosen]), child(OPEN, opened[chosen])];
    return means[chosen] > 0.5 ? children : children.reverse();
  }

  /** Solves a choice unless that has been tried. */
  attempt(opened: number[]): void {
    const { monitor } = this.job;
    const before = monitor.tally.iterations;
    if (this.choices.has(opened) || sitesIn(this.sites.firstStates, OPEN).some((site) => !opened.includes(site)))
      return;
    this.choices.attempt(opened, this.cutoff);
    this.credit -= STEPS_A_CHOICE + (monitor.tally.iterations - before) / PIVOTS_A_STEP;
  }

  private enter({ states, prices }: Node): void {
    this.entered++;
    this.sites.decide(states);
    this.sites.bins.prices().set(prices);
  }

  private ascend(target: number, effort: Effort): number {
    const { monitor } = this.job;
    const before = monitor.tally.iterations;
    const bound = this.sites.bins.ascend(this.cutoff, target, effort);
    this.credit += GUESSING_SHARE * (monitor.tally.iterations - before);
    return bound;
  }

  private climb(node: Node, patience: number, aim = 0): Generator<number> {
    this.enter(node);
    const first = this.ascend(Infinity, ONE_STEP);
    const firstAim = aim || Math.max(sumOf(this.opening.costs) / this.sites.count, 0.01 * Math.abs(first)) || 1;
    return climb((target, effort) => this.ascend(target, effort), first, firstAim, patience);
  }

  private review(node: Node, own: number): Bounded | undefined {
    const { sites } = this;
    if (own > this.cutoff) return undefined;
    const [prices, means] = [sites.bins.prices().slice(), sites.meanUse()];
    this.guess();
    const [opened, closed] = sites
      .rises(Math.max(0, this.cutoff - own))
      .map((rises) => rises.map((rise) => own + rise));
    return { ...node, prices, bound: Math.max(own, node.bound), means, opened, closed };
  }

  /** Tries the choices that the last ascent suggests, while there is credit. */
  private guess(): void {
    const { sites } = this;
    const means = sites.meanUse();
    for (const shares of [sites.used(), means]) if (this.credit >= 0) this.attempt(sites.rounded(shares, means));
  }

  /** A choice that needs a longer search waits its turn again, with the bound that it has reached. */
  private settle(node: Node): Node[] {
    const opened = sitesIn(node.states, OPEN);
    if (opened.length > this.opening.most) return [];
    const { bound, effort } = this.choices.attempt(opened, this.cutoff);
    return effort < Infinity ? [{ ...node, bound: Math.max(bound, node.bound) }] : [];
  }
}
