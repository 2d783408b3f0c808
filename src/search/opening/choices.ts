import { ANSWER, type Job, type Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import type { Model } from "../../core/model/model.js";
import { costAt, isSoft } from "../../core/model/model.js";
import { type CheckedOpening, costOfOpening, heldRows, openedBy } from "../../core/model/opening.js";
import { numberIn } from "../../core/model/order.js";
import type { Term } from "../../core/model/penalties.js";
import { penaltiesPaid } from "../../core/model/soft.js";
import { PROOF_TOLERANCE, SAME_CHOICE_COST, SAME_PLAN_COST } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import type { Start } from "../../core/solution/start.js";
import { Incumbent } from "../incumbent.js";

/** A choice in whole units gets so many iterations at first, and this many times more whenever it comes up again. */
const FIRST_EFFORT = 3000;
const EFFORT_GROWTH = 4;

/** Values that differ by more than this share of the costs' grain never count as equal. */
export const SAME_GRAIN = 0.01;

/** What is known of the plans of one choice. */
export interface Tried {
  /** With the opening costs. */
  bound: number;
  /** Iterations that it got; Infinity when more would not help. */
  effort: number;
}

/** Solves the problem with a choice of sites held, by the ordinary routes, and keeps the best answer. */
export class Choices extends Incumbent {
  /** The answer behind the best plan. */
  answer: Outcome | undefined;
  /** The answer of a choice that is unbounded. */
  endless: Outcome | undefined;
  /** The least bound of a choice that doubles could not settle. */
  unsettled = Infinity;
  private readonly opening: CheckedOpening;
  private readonly solve: Solver;
  private readonly tried = new Map<string, Tried>();

  constructor(job: Job, opening: CheckedOpening, solve: Solver) {
    super(job);
    this.opening = opening;
    this.solve = solve;
  }

  /** The cutoff once there is a plan, for values that differ by about `grain` or, if it `isStepped`, by whole numbers. */
  cutoffAt(grain: number, isStepped: boolean): number {
    const size = Math.abs(this.job.monitor.value);
    const same = Math.min(SAME_CHOICE_COST * size, SAME_GRAIN * grain) + Number.MIN_VALUE;
    return this.cutoff - (isStepped ? Math.max(0.5, 0.999 - PROOF_TOLERANCE * size) : same);
  }

  has(opened: number[]): boolean {
    return this.tried.has(opened.join());
  }

  /** Gives a choice its next effort. A search in whole units stops once its bound is above `cutoff`. */
  attempt(opened: number[], cutoff: number, warmStart?: Start): Tried {
    const { job, opening } = this;
    const { model, monitor } = job;
    const before = this.tried.get(opened.join());
    if (before?.effort === Infinity) return before;
    const effort = !model.integer
      ? Infinity
      : before
        ? EFFORT_GROWTH * before.effort
        : FIRST_EFFORT + 10 * model.rows.lower.length;
    const fees = costOfOpening(opening, opened);
    const held = { ...model, rows: heldRows(model.rows, opening, opened), opening: undefined };
    const part = { ...partOf(job, held, ANSWER, effort), warmStart };
    part.monitor.wantsDrafts = monitor.wantsDrafts && !monitor.plan;
    if (model.integer) part.monitor.ceiling = cutoff - fees + SAME_PLAN_COST * Math.abs(cutoff);
    const outcome = solveApart(part, this.solve);
    const { limit } = outcome;
    if (outcome.direction) this.endless = outcome;
    this.offer(outcome);
    monitor.heed(limit);
    const tried = {
      bound: Math.max(outcome.bound + fees, before?.bound ?? -Infinity),
      effort: limit === "iterations" ? effort : Infinity,
    };
    if (limit === "precision") this.unsettled = Math.min(this.unsettled, tried.bound);
    this.tried.set(opened.join(), tried);
    return tried;
  }

  /** Takes an answer whose plan meets the bounds of the sites that it uses. Only those are paid for. */
  offer(outcome: Outcome): void {
    const { plan, value = Infinity } = outcome;
    const opened = plan && openedBy(this.opening, plan);
    if (!opened || opened.length > this.opening.most) return;
    // A site that is open but unused has paid for its soft minimum.
    const total = isSoft(this.job.model) ? this.costOf(plan).value : value + costOfOpening(this.opening, opened);
    if (total < Infinity && this.take({ plan, value: total })) this.answer = outcome;
  }

  protected termsOf(plan: Plan): Term[] {
    return termsOfChoice(this.job.model, this.opening, plan, openedBy(this.opening, plan));
  }
}

/** All that a plan pays with these sites open. */
export function termsOfChoice(model: Model, opening: CheckedOpening, plan: Plan, opened: number[]): Term[] {
  return [
    ...opened.map((site): Term => [opening.costs[site], 1]),
    ...entries(plan).map(({ index, mass }): Term => [model.sense * costAt(model, numberIn(model, index)), mass]),
    ...(isSoft(model) ? penaltiesPaid({ ...model, rows: heldRows(model.rows, opening, opened) }, plan) : []),
  ];
}
