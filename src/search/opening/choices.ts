import { type Job, partOf, type Solver } from "../../core/job/job.js";
import { LimitReached } from "../../core/limits/monitor.js";
import { ExactSum } from "../../core/model/exact-sum.js";
import { sumOf } from "../../core/model/marginals.js";
import { costAt } from "../../core/model/model.js";
import { type CheckedOpening, costOfOpening, heldRows, openedBy } from "../../core/model/opening.js";
import { numberIn } from "../../core/model/order.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import type { Start } from "../../core/solution/start.js";

/** A choice in whole units gets so many iterations at first, and this many times more whenever it comes up again. */
const FIRST_EFFORT = 3000;
const EFFORT_GROWTH = 4;

/** What is known of the plans of one choice. */
export interface Tried {
  /** With the opening costs. */
  bound: number;
  /** Iterations that it got; Infinity when more would not help. */
  effort: number;
}

/** Solves the problem with a choice of sites held, by the ordinary routes, and keeps the best answer. */
export class Choices {
  /** The answer behind the monitor's plan. */
  best: Outcome | undefined;
  /** The least bound of a choice that doubles could not settle. */
  unsettled = Infinity;
  /** What rounding may have done to the value of that plan. */
  rounding = 0;
  private bestCost = new ExactSum();
  private readonly job: Job;
  private readonly opening: CheckedOpening;
  private readonly solve: Solver;
  private readonly tried = new Map<string, Tried>();

  constructor(job: Job, opening: CheckedOpening, solve: Solver) {
    this.job = job;
    this.opening = opening;
    this.solve = solve;
  }

  has(opened: number[]): boolean {
    return this.tried.has(opened.join());
  }

  /** Gives a choice its next effort. A search in whole units stops once its bound is above `cutoff`. */
  attempt(opened: number[], cutoff: number, warmStart?: Start): Tried {
    const { job, opening } = this;
    const { model, monitor, workspace } = job;
    const before = this.tried.get(opened.join());
    if (before?.effort === Infinity) return before;
    const effort = !model.integer
      ? Infinity
      : before
        ? EFFORT_GROWTH * before.effort
        : FIRST_EFFORT + 10 * model.rows.lower.length;
    const fees = costOfOpening(opening, opened);
    const held = { ...model, rows: heldRows(model.rows, opening, opened), opening: undefined };
    const own = monitor.forPart(effort);
    own.wantsDrafts = monitor.wantsDrafts && !monitor.plan;
    if (model.integer) own.ceiling = cutoff - fees + 1e-12 * Math.abs(cutoff);
    const mark = workspace.kernels.arenaMark();
    const outcome = this.solve({ ...partOf(job, held), monitor: own, warmStart });
    this.offer(outcome);
    workspace.kernels.arenaRelease(mark);
    monitor.sweeps += own.sweeps;
    monitor.nodes += own.nodes;
    const { limit } = outcome;
    if (limit === "time") throw new LimitReached(limit);
    if (limit === "iterations") monitor.checkIterations();
    const tried = {
      bound: Math.max(outcome.bound + fees, before?.bound ?? -Infinity),
      effort: limit === "iterations" ? effort : Infinity,
    };
    if (limit === "precision") this.unsettled = Math.min(this.unsettled, tried.bound);
    this.tried.set(opened.join(), tried);
    return tried;
  }

  /** Takes an answer whose plan meets the bounds of the sites that it uses. Only those are paid for. Plans are compared without rounding. */
  offer(outcome: Outcome): void {
    const { plan, value = Infinity, potentials } = outcome;
    const { model, monitor } = this.job;
    const opened = plan && openedBy(this.opening, plan);
    if (!opened || opened.length > this.opening.most) return;
    const total = value + costOfOpening(this.opening, opened);
    if (!(total <= monitor.value + this.rounding)) return;
    const [cost, fees] = [new ExactSum(), opened.map((site) => this.opening.costs[site])];
    let spent = sumOf(fees);
    for (const fee of fees) cost.add(fee);
    for (const { index, mass } of entries(plan as Plan)) {
      const own = model.sense * costAt(model, numberIn(model, index));
      cost.addProduct(own, mass);
      spent += Math.abs(own) * mass;
    }
    const isTied = total >= monitor.value - this.rounding;
    if (isTied && !(new ExactSum().addMultiple(cost, 1).subtract(this.bestCost).value < 0)) return;
    this.best = { ...outcome, potentials: potentials && Float64Array.from(potentials) };
    [this.bestCost, this.rounding] = [cost, Math.min(4 * ROUNDING * spent, Number.MAX_VALUE)];
    // The monitor takes no plan that only exact sums show to be better.
    monitor.value = Infinity;
    monitor.offerPlan({ plan: plan as Plan, value: total });
  }
}
