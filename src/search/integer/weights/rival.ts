import type { Entrant, Ground, Heuristic } from "../heuristics/heuristic.js";
import type { Incumbent } from "../incumbent.js";
import { takeCells, type Weighted } from "./cells.js";
import { Chains } from "./chains.js";
import { dives } from "./dives.js";
import { regroupings } from "./regroupings.js";
import { PackingTree, type Steps } from "./tree.js";

/** Listing the cells takes about this much work a cell, which the linear search gets first. */
const HEAD_START_A_CELL = 400;
/** Whichever search gave the best bound gets this many times the work of the other. */
const LEAD = 10;
/** A lead lapses when all the work is this many times what it was then, and so much more. */
const LAPSE = 8;
const LEAST_LAPSE = 5e7;
/** In nodes. */
const FIRST_DIVE = 100;

/** Ends the linear search when the other has run to its end. */
export class Settled {}

/** For whole units with weights: a second search, on knapsack bounds, that races the linear one. */
export class Rival {
  private readonly ground: Ground;
  private readonly incumbent: Incumbent;
  private taken: Weighted | undefined;
  private search: Steps<boolean> | undefined;
  private credit: number;
  /** The work of both searches. */
  private spent = 0;
  /** The best bound, the share of work that it won this search, and when. */
  private lead: { bound: number; share: number; spent: number };

  constructor(ground: Ground, incumbent: Incumbent) {
    this.ground = ground;
    this.incumbent = incumbent;
    this.credit = -HEAD_START_A_CELL * ground.set.pricer.size;
    this.lead = { bound: ground.set.monitor.bound, share: 1, spent: 0 };
  }

  private get cells(): Weighted {
    this.taken ??= takeCells(this.ground);
    return this.taken;
  }

  heuristics(): Entrant[] {
    const { ground, incumbent, cells } = this;
    const [diver, regrouper] = [0, 1].map(() => new PackingTree(ground, incumbent, cells));
    const chains = new Chains(ground, cells);
    const stepping = (steps: Steps<void>): Heuristic => {
      return () => steps.next().value ?? Infinity;
    };
    // Chains find a plan soonest, a dive a far better one, and regroupings make the most of that.
    return [
      { turn: stepping(chains.anneal()), share: () => (ground.set.monitor.plan ? 0.5 : 30) },
      { turn: stepping(dives(ground, diver, chains)), share: () => (diver.nodes < FIRST_DIVE ? 60 : 6) },
      { turn: stepping(regroupings(ground, cells, regrouper)), share: () => 10 },
    ];
  }

  /** Adds its share of the linear search's work to its credit. */
  earn(work: number): void {
    this.noteWork(work, this.taken?.root ? 1 / LEAD : this.lead.share);
    this.credit += work * (this.spent < LAPSE * this.lead.spent + LEAST_LAPSE ? this.lead.share : 1);
  }

  /** If the work has raised the bound, this search gets `share` from now on. */
  private noteWork(work: number, share: number): void {
    const { bound } = this.ground.set.monitor;
    this.spent += work;
    if (bound > this.lead.bound) this.lead = { bound, share, spent: this.spent };
  }

  /** Takes a short turn if it has credit, and returns its work. */
  turn(): number {
    const { ground, incumbent } = this;
    const { monitor } = ground.set;
    if (!(this.credit > 0) || monitor.bound > incumbent.cutoff) return 0;
    this.search ??= new PackingTree(ground, incumbent, this.cells).prove();
    const { done, value } = this.search.next();
    if (done && value) throw new Settled();
    const work = done ? 0 : value;
    this.credit = done ? -Infinity : this.credit - work;
    this.noteWork(work, LEAD);
    monitor.report("branching");
    return work;
  }
}
