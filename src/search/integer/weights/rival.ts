import type { Player } from "../../scheduler.js";
import { Scheduler } from "../../scheduler.js";
import type { Ground, Heuristic } from "../heuristics/heuristic.js";
import type { WholePlans } from "../plans.js";
import { takeCells, type Weighted } from "./cells.js";
import { Chains } from "./chains.js";
import { dives } from "./dives.js";
import { PackingNodes, type Steps } from "./nodes.js";
import { regroupings } from "./regroupings.js";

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
  private readonly incumbent: WholePlans;
  private taken: Weighted | undefined;
  private readonly scheduler: Scheduler;
  /** The work of both searches. */
  private spent = 0;
  /** The best bound, the share of work that it won this search, and when. */
  private lead: { bound: number; share: number; spent: number };

  constructor(ground: Ground, incumbent: WholePlans) {
    this.ground = ground;
    this.incumbent = incumbent;
    this.scheduler = new Scheduler(
      ground.set.monitor,
      () => [this.prover()],
      -HEAD_START_A_CELL * ground.set.pricer.size,
    );
    this.lead = { bound: ground.set.monitor.bound, share: 1, spent: 0 };
  }

  private get cells(): Weighted {
    this.taken ??= takeCells(this.ground);
    return this.taken;
  }

  heuristics(): Player[] {
    const { ground, incumbent, cells } = this;
    const [diver, regrouper] = [0, 1].map(() => new PackingNodes(ground, incumbent, cells));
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
    this.scheduler.earn(work * (this.spent < LAPSE * this.lead.spent + LEAST_LAPSE ? this.lead.share : 1));
  }

  /** If the work has raised the bound, this search gets `share` from now on. */
  private noteWork(work: number, share: number): void {
    const { bound } = this.ground.set.monitor;
    this.spent += work;
    if (bound > this.lead.bound) this.lead = { bound, share, spent: this.spent };
  }

  /** Takes a short turn if it has credit, and returns its work. */
  turn(): number {
    const { ground, incumbent, scheduler } = this;
    if (!scheduler.hasCredit || ground.set.monitor.bound > incumbent.cutoff) return 0;
    const work = scheduler.turn();
    // A search that has ended without a proof is in debt for good.
    if (work === Infinity) return 0;
    this.noteWork(work, LEAD);
    return work;
  }

  private prover(): Player {
    const search = new PackingNodes(this.ground, this.incumbent, this.cells).prove();
    const turn = (): number => {
      const { done, value } = search.next();
      if (done && value) throw new Settled();
      return done ? Infinity : value;
    };
    return { turn };
  }
}
