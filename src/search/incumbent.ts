import type { Job } from "../core/job/job.js";
import { LimitReached } from "../core/limits/clock.js";
import { ExactSum } from "../core/model/exact-sum.js";
import type { Term } from "../core/model/penalties.js";
import { ROUNDING } from "../core/model/tolerances.js";
import type { Plan } from "../core/model/types.js";
import type { PricedPlan } from "../relaxation/cells/priced.js";

/** The best plan of a search, which lives in its monitor, and what a better one would have to cost. */
export abstract class Incumbent {
  /** Every plan costs a multiple of this, or it is 0. */
  step = 0;
  /** The doubt in a bound. */
  noise = 0;
  /** The best plan that this search has taken, its cost without rounding, and the sum of the sizes of its terms. */
  best: { plan: Plan; cost: ExactSum; spent: number } | undefined;
  protected readonly job: Job;

  constructor(job: Job) {
    this.job = job;
  }

  /** All that a plan pays for, as prices and amounts. */
  protected abstract termsOf(plan: Plan): Term[];

  /** What rounding may have done to the best plan's value. */
  get rounding(): number {
    return Math.min(4 * ROUNDING * (this.best?.spent ?? 0), Number.MAX_VALUE);
  }

  /** A node whose bound is above this holds no better plan. */
  get cutoff(): number {
    return this.job.monitor.value + this.rounding;
  }

  /** The least cost that a plan can have at or above `bound`. */
  roundUp(bound: number): number {
    if (this.step === 0) return bound;
    const steps = Math.round(1 / this.step);
    return Math.ceil((bound - this.noise) * steps) / steps;
  }

  costOf(plan: Plan): ExactSum {
    return exactSumOf(this.termsOf(plan));
  }

  /** Takes a feasible plan if it is the best so far, and returns whether it is. Plans are compared without rounding. */
  take({ plan, value }: PricedPlan): boolean {
    const { best, job } = this;
    const { monitor } = job;
    if (best && !(value <= monitor.value + this.rounding)) return false;
    const terms = this.termsOf(plan);
    const cost = exactSumOf(terms);
    const isTied = best && value >= monitor.value - this.rounding;
    if (isTied && !(new ExactSum().addMultiple(cost, 1).subtract(best.cost).value < 0)) return false;
    if (job.model.integer) monitor.propose(plan);
    this.best = { plan, cost, spent: terms.reduce((spent, [price, amount]) => spent + Math.abs(price) * amount, 0) };
    // The monitor takes no plan that only exact sums show to be better.
    if (isTied) monitor.value = Infinity;
    monitor.offerPlan({ plan, value });
    return true;
  }

  /** Ends a search in whole units that is within the caller's `gap`. */
  checkGap(): void {
    const { model, monitor, settings } = this.job;
    const { value, bound } = monitor;
    const isOpen = model.integer && settings.gap > 0 && value < Infinity && bound <= this.cutoff;
    if (isOpen && monitor.isWithin(settings.gap, value, bound)) throw new LimitReached("gap");
  }
}

export function exactSumOf(terms: Term[]): ExactSum {
  return terms.reduce((sum, [price, amount]) => sum.addProduct(price, amount), new ExactSum());
}
