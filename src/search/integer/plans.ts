import { type Solver, scopeOf } from "../../core/job/job.js";
import type { Term } from "../../core/model/penalties.js";
import { LEAST_RISE, SAME_PLAN_COST } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { entries, type PlanEntry } from "../../core/solution/plan.js";
import { measureOn, type PricedPlan, penaltiesOf, stepOfValues } from "../../relaxation/cells/priced.js";
import type { Relaxation } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { Incumbent } from "../incumbent.js";
import { MANY_CELLS } from "./heuristics/heuristic.js";
import { improveLocally, wholePlan } from "./local-search.js";

/** Most small searches end within so many pivots, which take about as long as polishing one plan. */
const PIVOTS_BEFORE_POLISH = 1000;

/** The incumbent of a search on the cells, which checks the plans that it is offered and polishes the best. */
export class WholePlans extends Incumbent {
  /** Above 0 when nodes this near the best plan are left to the exact search. */
  readonly slack: number;
  private readonly set: WorkingSet;
  /** The part of the noise by which a plan may be dearer than the best. */
  private readonly tie: number;
  private readonly solve: Solver;
  private readonly polishFrom: number;
  /** The best plan, while it waits to be polished. */
  private rough: PricedPlan | undefined;

  constructor({ set, job }: Relaxation, noise: number, tie: number, solve: Solver) {
    super(job);
    const { slack = 0 } = scopeOf(job) ?? {};
    const step = slack > 0 ? 0 : set.model.sense === 0 ? 1 : stepOfValues(set);
    this.slack = slack && Math.max(slack, 4 * noise);
    this.set = set;
    this.solve = solve;
    this.tie = tie;
    this.polishFrom = set.pricer.size > MANY_CELLS ? 0 : set.monitor.tally.iterations + PIVOTS_BEFORE_POLISH;
    this.step = noise < 0.1 * step ? step : 0;
    this.noise = Math.max(noise, LEAST_RISE * this.step);
  }

  protected termsOf(plan: Plan): Term[] {
    const { set } = this;
    return [
      ...entries(plan).map(({ index, mass }): Term => [set.pricer.costOf(index), mass]),
      ...penaltiesOf(set, plan),
    ];
  }

  /** A plan is better only if it saves more than this. */
  private get margin(): number {
    const { best, step, tie } = this;
    return best ? Math.max(SAME_PLAN_COST * best.spent, step > 0 ? 0 : 2 * tie, Number.MIN_VALUE) : 0;
  }

  override get cutoff(): number {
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

  /** Takes a whole plan if it meets the rows exactly, and returns whether it does. */
  offer(priced: PricedPlan): boolean {
    const { set } = this;
    if (measureOn(set, priced.plan).miss > 0) return false;
    if (!(priced.value < set.monitor.value && this.take(priced))) return true;
    this.rough = priced;
    this.polish();
    this.checkGap();
    return true;
  }

  /** Improves the best plan locally, once the search has run for long enough to make that worth its cost. */
  polish(): void {
    const { set, rough } = this;
    if (!rough || set.monitor.tally.iterations < this.polishFrom) return;
    this.rough = undefined;
    if (rough.value > this.goal && !set.model.rows.isSigned)
      improveLocally(this.job, set, rough, this.solve, (better) => this.take(better));
    this.checkGap();
  }

  /** Takes a plan as it is, for a search that has heuristics of its own. */
  keepCells(cells: PlanEntry[]): void {
    const priced = wholePlan(this.set, cells);
    if (priced && priced.value < this.set.monitor.value && measureOn(this.set, priced.plan).miss === 0)
      this.take(priced);
    this.checkGap();
  }

  offerCells(cells: PlanEntry[]): void {
    const priced = wholePlan(this.set, cells);
    if (priced) this.offer(priced);
  }
}
