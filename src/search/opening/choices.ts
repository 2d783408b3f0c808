import { ANSWER, type Job, type Solver } from "../../core/job/job.js";
import { partOf, pieceOf, solveApart } from "../../core/job/parts.js";
import type { CheckedOpening } from "../../core/model/gates.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import type { Model } from "../../core/model/model.js";
import { costAt, isSoft } from "../../core/model/model.js";
import {
  costOfOpening,
  heldModel,
  heldRows,
  isGateOf,
  isWithinLimits,
  lotEntries,
  openedBy,
} from "../../core/model/opening.js";
import { numberIn } from "../../core/model/order.js";
import { type Term, totalOf } from "../../core/model/penalties.js";
import { rowCount } from "../../core/model/rows.js";
import { penaltiesPaid } from "../../core/model/soft.js";
import { LARGE_COST, PROOF_TOLERANCE, SAME_CHOICE_COST, SAME_PLAN_COST, TIED } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { entries } from "../../core/solution/plan.js";
import type { Start } from "../../core/solution/start.js";
import { Incumbent } from "../incumbent.js";

/** A choice in whole units gets so many iterations at first, and this many times more whenever it comes up again. */
const FIRST_EFFORT = 3000;
const EFFORT_GROWTH = 4;

/** Values that differ by more than this share of the costs' grain never count as equal. */
const SAME_GRAIN = 0.01;
const MOST_SAMPLED = 100;
/** So many nodes are searched whose bounds are too rounded to tell them from the best plan. */
const MOST_TIES = 2000;

/** The least difference, beyond rounding, among 0 and an even sample of some costs. */
export function grainOf(costs: Float64Array): number {
  const step = Math.ceil(costs.length / MOST_SAMPLED) | 1;
  const sorted = Float64Array.of(0, ...costs.filter((_, k) => k % step === 0)).sort();
  const top = Math.min(LARGE_COST, largestMagnitude(sorted));
  const gaps = sorted.subarray(1).map((cost, k) => cost - sorted[k]);
  return gaps.reduce((least, gap) => (gap > TIED * top ? Math.min(least, gap) : least), Infinity);
}

/** What is known of the plans of one choice. */
export interface Tried {
  /** With the opening costs. */
  bound: number;
  /** Iterations that it got; Infinity when more would not help. */
  effort: number;
}

/** Solves the problem with a choice of gates held, by the ordinary routes, and keeps the best answer. */
export class Choices extends Incumbent {
  /** The answer behind the best plan. */
  answer: Outcome | undefined;
  /** The answer of a choice that is unbounded. */
  endless: Outcome | undefined;
  /** The least bound of a choice that doubles could not settle. */
  unsettled = Infinity;
  readonly opening: CheckedOpening;
  private readonly solve: Solver;
  private ties = 0;
  private readonly tried = new Map<string, Tried>();

  constructor(job: Job, opening: CheckedOpening, solve: Solver) {
    super(job);
    this.opening = opening;
    this.solve = solve;
  }

  /** The cutoff once there is a plan, for values that differ by about `grain` or, if it `isStepped`, by whole numbers. */
  cutoffAt(grain: number, isStepped: boolean, share = SAME_CHOICE_COST): number {
    const size = Math.abs(this.job.monitor.value);
    const same = Math.min(share * size, SAME_GRAIN * grain) + Number.MIN_VALUE;
    return this.cutoff - (isStepped ? Math.max(0.5, 0.999 - PROOF_TOLERANCE * size) : same);
  }

  /** Whether a node below the cutoff is worth a visit. Under walls, all may tie with the best plan, and most are then left unsettled. */
  mayDecide(bound: number, grain: number, isStepped: boolean): boolean {
    const { value } = this.job.monitor;
    const isBlurred = this.rounding > (isStepped ? 0.1 : SAME_GRAIN * grain);
    if (!isBlurred || bound < value - SAME_CHOICE_COST * Math.abs(value) || ++this.ties <= MOST_TIES) return true;
    this.unsettled = Math.min(this.unsettled, bound);
    return false;
  }

  isAllowed(opened: number[]): boolean {
    return isWithinLimits(this.opening, opened);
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
    const held = heldModel(model, opening, opened);
    const part = { ...partOf(job, held, ANSWER, effort), warmStart: held.sums === model.sums ? warmStart : undefined };
    part.monitor.wantsDrafts = monitor.wantsDrafts && !monitor.plan;
    if (model.integer) part.monitor.ceiling = cutoff - fees + SAME_PLAN_COST * Math.abs(cutoff);
    const outcome = withLotsApart(model, opening, opened, solveApart(part, this.solve));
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
    if (!opened || !this.isAllowed(opened)) return;
    // A site that is open but unused has paid for its soft minimum.
    const total = isSoft(this.job.model) ? this.costOf(plan).value : value + costOfOpening(this.opening, opened);
    if (total < Infinity && this.take({ plan, value: total })) this.answer = outcome;
  }

  protected termsOf(plan: Plan): Term[] {
    return termsOfChoice(this.job.model, this.opening, plan, openedBy(this.opening, plan));
  }
}

/** For an answer that a search has found on other models: solves its choice on the job's own, which gives the potentials. */
export function provenOnChoice(job: Job, answer: Outcome, solve: Solver): Outcome {
  const [{ model }, found] = [job, { ...answer, potentials: undefined, remainders: undefined, lotPrices: undefined }];
  if (found.status !== "optimal" || !found.plan) return found;
  const opening = model.opening as CheckedOpening;
  const opened = openedBy(opening, found.plan);
  const piece = pieceOf(job, heldModel(model, opening, opened), { ...job.settings, gap: 0, within: 0 });
  const held = withLotsApart(model, opening, opened, solveApart(piece, solve));
  if (held.status !== "optimal" || !held.plan) return { ...found, status: "limit", limit: held.limit ?? "precision" };
  const value = totalOf(termsOfChoice(model, opening, held.plan, openedBy(opening, held.plan)));
  return { ...held, value, bound: value };
}

/** Takes the prices of a held model's last sums, which are the lots of the open gates, out of its potentials. */
function withLotsApart(model: Model, opening: CheckedOpening, opened: number[], outcome: Outcome): Outcome {
  const { potentials, remainders } = outcome;
  const gates = lotEntries(opening).flatMap((entry) => opened.filter((gate) => isGateOf(entry, gate)));
  if (gates.length === 0 || !potentials) return outcome;
  const [first, lotPrices] = [rowCount(model), new Float64Array(opening.costs.length)];
  for (const [k, gate] of gates.entries())
    lotPrices[gate] = opening.lots[gate] > 0 ? Math.max(0, potentials[first + k]) : 0;
  return { ...outcome, potentials: potentials.slice(0, first), remainders: remainders?.slice(0, first), lotPrices };
}

/** All that a plan pays with these sites open. */
export function termsOfChoice(model: Model, opening: CheckedOpening, plan: Plan, opened: number[]): Term[] {
  return [
    ...opened.map((site): Term => [opening.costs[site], 1]),
    ...entries(plan).map(({ index, mass }): Term => [model.sense * costAt(model, numberIn(model, index)), mass]),
    ...(isSoft(model) ? penaltiesPaid({ ...model, rows: heldRows(model.rows, opening, opened) }, plan) : []),
  ];
}
