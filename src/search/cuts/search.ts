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

/** With so few whole columns a tree is mostly done sooner than a round of cuts. It gets so many times the work of the root. */
const FEW_WHOLES = 16;
const ROOTS_BEFORE_CUTS = 30;
/** After the first rounds of cuts, a search that has done less than this work tries a tree for as much again. */
const FIRST_ROUNDS = 4;
const SHORT_WORK = 2e7;
const MOST_ROUNDS = 100;
/** The search starts over on what is left once a better plan decides this share of the root's free whole columns. */
const RESTART_SHARE = 0.15;
/** The heuristics' work for each unit of the search's: while they find better plans, and at the least. */
const KEEN = 1;
const IDLE = 0.2;
/** A short search needs little of them, so their share grows with its work, from the first figure and by 1 for each of the second. */
const FIRST_FAVOUR = 0.1;
const WORK_A_FAVOUR = 2e8;
/** It ends at 1, or at this where annealing serves, which pays for longer than the others do. */
const WITH_ANNEALING = 3;
/** The other heuristics then wait for so many times the work of the first relaxation, and get this share of the annealing's. */
const ROOTS_OF_DELAY = 2;
const SHARE_BESIDE_ANNEALING = 0.3;
/** They count as finding better plans until they have done this many times the work that the last one took. */
const PATIENCE = 4;

class BranchAndCut {
  private readonly ground: Ground;
  private readonly pseudocosts: Pseudocosts;
  private readonly scheduler: Scheduler;
  private readonly mostFavour: number;
  private root: Root;
  /** The work that has earned the heuristics their turns so far. */
  private counted = 0;

  constructor(ground: Ground) {
    const { rows, box } = ground.start();
    const annealing = ChargeAnnealing.of(ground);
    this.ground = ground;
    this.mostFavour = annealing ? WITH_ANNEALING : 1;
    this.pseudocosts = new Pseudocosts(ground.programme.costs.length);
    const neighbourhoods = new Neighbourhoods(ground, this.pseudocosts, !annealing);
    const anneal = (): void => {
      const start = ground.best ?? neighbourhoods.dive(this.root, false);
      if (start) annealing?.run(this.root, start);
    };
    this.root = solveRoot(ground, rows, box);
    const near: Player = { turn: () => this.measured(() => neighbourhoods.search(this.root)) };
    const behind = { delay: ROOTS_OF_DELAY * ground.work, share: () => SHARE_BESIDE_ANNEALING };
    const players = annealing ? [{ turn: () => this.measured(anneal) }, { ...near, ...behind }] : [near];
    this.scheduler = new Scheduler(ground.job.monitor, () => players, 0);
  }

  search(): void {
    const { ground } = this;
    if (this.root.bound <= ground.cutoff) ground.offer(this.root.values);
    let isOpen = this.reach(this.root.bound);
    if (isOpen && ground.wholes.length <= FEW_WHOLES) isOpen = this.branch(ROOTS_BEFORE_CUTS * ground.work);
    isOpen &&= this.tighten(FIRST_ROUNDS);
    if (isOpen && ground.work < SHORT_WORK) isOpen = this.branch(ground.work + SHORT_WORK);
    while (isOpen) isOpen = this.tighten(MOST_ROUNDS) && this.branch(Infinity);
  }

  /** This and the next return whether there is more to search. */
  private tighten(rounds: number): boolean {
    for (this.root of tightened(this.ground, this.root, rounds)) if (!this.reach(this.root.bound)) return false;
    return true;
  }

  /** Gives up its tree at so much work in all, or when it is better to start over. */
  private branch(mostWork: number): boolean {
    const { ground } = this;
    const [{ monitor, workspace }, { rows, box, bound }] = [ground.job, this.root];
    const root = solveRoot(ground, rows, box);
    const mark = workspace.kernels.arenaMark();
    const first = { changes: undefined, bound, depth: 0 };
    const tree = new Tree<Node>(new CutNodes(ground, root, this.pseudocosts, true), [first]);
    let isOpen = true;
    this.root = root;
    for (let isStale = false; isOpen && !isStale && ground.work < mostWork; ) {
      const { value } = monitor;
      isOpen = tree.step(monitor) && this.reach(tree.bound);
      isStale = monitor.value < value && shareDecided(ground, root) > RESTART_SHARE;
    }
    workspace.kernels.arenaRelease(mark);
    if (isOpen) this.root = solveRoot(ground, rows, box);
    return isOpen && this.root.bound <= ground.cutoff;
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
    const favour = Math.min(this.mostFavour, FIRST_FAVOUR + ground.work / WORK_A_FAVOUR);
    scheduler.earn((ground.work - this.counted) * (isKeen ? KEEN : IDLE) * favour);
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
