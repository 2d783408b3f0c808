import type { Solver } from "../../core/job/job.js";
import { LimitReached } from "../../core/limits/monitor.js";
import { entries, type PlanEntry } from "../../core/solution/plan.js";
import type { Relaxation } from "../../relaxation/cells/relaxation.js";
import type { PricedPlan, WorkingSet } from "../../relaxation/cells/working-set.js";
import { MANY_CELLS } from "./heuristics/heuristic.js";
import { improveLocally, wholePlan } from "./local-search.js";

/** Plans whose costs differ by this share count as equally good. */
const SAME_VALUE = 1e-12;
/** Most small searches end within so many pivots, which take about as long as polishing one plan. */
const PIVOTS_BEFORE_POLISH = 1000;

/** The best whole plan so far, which lives in the monitor, and what a better one would have to cost. */
export class Incumbent {
  /** Every whole plan costs a multiple of this, or it is 0. */
  readonly step: number;
  /** The doubt in a bound. */
  readonly noise: number;
  /** Above 0 when nodes this near the best plan are left to the exact search. */
  readonly slack: number;
  private readonly set: WorkingSet;
  private readonly relaxation: Relaxation;
  private readonly gap: number;
  /** The part of the noise by which a plan may be dearer than the best. */
  private readonly tie: number;
  private readonly solve: Solver;
  private readonly polishFrom: number;
  /** The best plan, while it waits to be polished. */
  private rough: PricedPlan | undefined;
  private margin = 0;

  constructor(relaxation: Relaxation, noise: number, tie: number, solve: Solver) {
    const { set } = relaxation;
    const { slack = 0 } = relaxation.job.scope ?? {};
    const step = slack > 0 ? 0 : set.model.sense === 0 ? 1 : set.pricer.granularity();
    this.slack = slack && Math.max(slack, 4 * noise);
    this.set = set;
    this.relaxation = relaxation;
    this.gap = relaxation.job.settings.gap;
    this.solve = solve;
    this.tie = tie;
    this.polishFrom = set.pricer.size > MANY_CELLS ? 0 : set.monitor.iterations + PIVOTS_BEFORE_POLISH;
    this.step = noise < 0.1 * step ? step : 0;
    this.noise = Math.max(noise, 1e-6 * this.step);
  }

  /** A node whose bound is above this holds no better plan. */
  get cutoff(): number {
    const { value } = this.set.monitor;
    return this.slack > 0 ? value + this.slack : value - Math.max(this.step - this.noise, this.margin);
  }

  /** Whether doubles cannot tell if a node with this bound, not above the cutoff, holds a better plan. */
  isTiedWith(bound: number): boolean {
    return this.slack > 0 && bound >= this.set.monitor.value - this.slack;
  }

  /** Seeks only plans that cost less than `value`, as if one of that cost were known. */
  seekBelow(value: number): void {
    this.set.monitor.value = this.roundUp(value + 2 * this.noise);
  }

  /** A plan that costs no more than this is optimal. */
  get goal(): number {
    return this.set.monitor.bound + Math.max(this.noise, this.margin);
  }

  /** The least cost that a whole plan can have at or above `bound`. */
  roundUp(bound: number): number {
    if (this.step === 0) return bound;
    const steps = Math.round(1 / this.step);
    return Math.ceil((bound - this.noise) * steps) / steps;
  }

  /** Takes a whole plan if it meets the rows exactly, and returns whether it does. */
  offer(priced: PricedPlan): boolean {
    const { set } = this;
    if (set.measure(priced.plan).miss > 0) return false;
    if (!(priced.value < set.monitor.value)) return true;
    this.adopt(priced);
    this.rough = priced;
    this.polish();
    this.checkGap();
    return true;
  }

  /** Improves the best plan locally, once the search has run for long enough to make that worth its cost. */
  polish(): void {
    const { set, rough } = this;
    if (!rough || set.monitor.iterations < this.polishFrom) return;
    this.rough = undefined;
    if (rough.value > this.goal)
      improveLocally(this.relaxation.job, set, rough, this.solve, (better) => this.adopt(better));
    this.checkGap();
  }

  offerCells(cells: PlanEntry[]): void {
    const priced = wholePlan(this.set, cells);
    if (priced) this.offer(priced);
  }

  checkGap(): void {
    const { monitor } = this.set;
    const { value, bound } = monitor;
    if (this.gap > 0 && value < Infinity && bound <= this.cutoff && monitor.isWithin(this.gap, value, bound))
      throw new LimitReached("gap");
  }

  private adopt(priced: PricedPlan): void {
    const spent = entries(priced.plan).reduce(
      (sum, { index, mass }) => sum + mass * Math.abs(this.set.pricer.costOf(index)),
      0,
    );
    this.margin = Math.max(SAME_VALUE * spent, this.step > 0 ? 0 : 2 * this.tie, Number.MIN_VALUE);
    this.set.monitor.propose(priced.plan);
    this.set.monitor.offerPlan(priced);
  }
}
