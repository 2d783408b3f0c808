// Branch and cut on a programme with sparse rows: the gates of a model, its whole cells, or both.

import type { Job } from "../../core/job/job.js";
import type { Programme } from "../../core/model/programme.js";
import { type Player, Scheduler } from "../scheduler.js";
import { Tree } from "../tree.js";
import { ChargeAnnealing } from "./annealing.js";
import { Ground, type Keeper } from "./ground.js";
import { Neighbourhoods } from "./neighbourhoods.js";
import { CutNodes, type Node } from "./nodes.js";
import { Pseudocosts } from "./pseudocosts.js";
import type { Root } from "./relaxed.js";
import { shareDecided, solveRoot, tightened } from "./root.js";

const MOST_ROUNDS = 100;
/** The search starts over on what is left once a better plan decides this share of the root's free whole columns. */
const RESTART_SHARE = 0.15;
/** The heuristics' work for each unit of the search's: while they find better plans, and at the least. */
const KEEN = 1;
const IDLE = 0.2;
/** Annealing pays for longer than the others do, so where it serves they get this many times as much. */
const WITH_ANNEALING = 3;
/** They count as finding better plans until they have done this many times the work that the last one took. */
const PATIENCE = 4;

class BranchAndCut {
  private readonly ground: Ground;
  private readonly pseudocosts: Pseudocosts;
  private readonly scheduler: Scheduler;
  private readonly favour: number;
  private root: Root;
  /** The work that has earned the heuristics their turns so far. */
  private counted = 0;

  constructor(ground: Ground) {
    const { rows, box } = ground.start();
    const annealing = ChargeAnnealing.of(ground);
    this.ground = ground;
    this.favour = annealing ? WITH_ANNEALING : 1;
    this.pseudocosts = new Pseudocosts(ground.programme.costs.length);
    const neighbourhoods = new Neighbourhoods(ground, this.pseudocosts);
    const anneal = (): void => {
      const start = ground.best ?? neighbourhoods.dive(this.root, false);
      if (start) annealing?.run(this.root, start);
    };
    const turns = [...(annealing ? [anneal] : []), () => neighbourhoods.search(this.root)];
    const players = turns.map((work): Player => ({ turn: () => this.measured(work) }));
    this.scheduler = new Scheduler(ground.job.monitor, () => players, 0);
    this.root = solveRoot(ground, rows, box);
  }

  search(): void {
    const { ground } = this;
    const { kernels } = ground.job.workspace;
    if (this.root.bound <= ground.cutoff) ground.offer(this.root.values);
    for (let isDone = !this.reach(this.root.bound); !isDone; ) {
      for (this.root of tightened(ground, this.root, MOST_ROUNDS)) if (!this.reach(this.root.bound)) return;
      const { rows, box, bound } = this.root;
      this.root = solveRoot(ground, rows, box);
      const mark = kernels.arenaMark();
      isDone = this.branch(bound);
      kernels.arenaRelease(mark);
      if (!isDone) this.root = solveRoot(ground, rows, box);
    }
  }

  /** Returns false if it is better to start over. */
  private branch(bound: number): boolean {
    const { ground, root } = this;
    const { monitor } = ground.job;
    const tree = new Tree<Node>(new CutNodes(ground, root, this.pseudocosts, true), [
      { changes: undefined, bound, depth: 0 },
    ]);
    for (let { value } = monitor; tree.step(monitor) && this.reach(tree.bound); value = monitor.value)
      if (monitor.value < value && shareDecided(ground, root) > RESTART_SHARE) return false;
    return true;
  }

  private measured(work: () => void): number {
    const before = this.ground.work;
    work();
    return this.ground.work - before + 1e4;
  }

  /** Tells of a bound, and gives the heuristics the turns that the work since the last has earned. Returns whether to go on. */
  private reach(bound: number): boolean {
    const { ground, scheduler } = this;
    const isOpen = (): boolean => bound <= ground.cutoff && !ground.keeper.isOver;
    if (!isOpen()) return false;
    ground.keeper.reach(bound);
    ground.job.monitor.report("branching");
    const isKeen = scheduler.spent <= PATIENCE * scheduler.spentAtSuccess;
    scheduler.earn((ground.work - this.counted) * (isKeen ? KEEN : IDLE) * this.favour);
    while (scheduler.hasCredit && isOpen()) scheduler.turn();
    this.counted = ground.work;
    return isOpen();
  }
}

/** Afterwards the monitor holds the optimum if there is a plan, unless the keeper has ended the search. */
export function branchAndCut(job: Job, programme: Programme, keeper: Keeper): void {
  job.monitor.tally.nodes++;
  job.monitor.clock.check();
  const ground = new Ground(job, programme, keeper);
  job.monitor.clock.check();
  new BranchAndCut(ground).search();
}
