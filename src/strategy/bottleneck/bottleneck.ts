// The least ceiling on the costs under which a plan exists, by bisection. Each try is an ordinary problem, and both of its
// endings narrow the search by more than was asked: a plan has its own dearest cell, and a ray holds up to the cheapest
// cell that it favours.

import type { Job, Solver } from "../../core/job/job.js";
import { pieceOf, solveApart } from "../../core/job/parts.js";
import { atLimit, LimitReached } from "../../core/limits/clock.js";
import { dearestOf, underCeiling, withPlainCells } from "../../core/model/bottleneck.js";
import type { Model } from "../../core/model/model.js";
import type { Settings } from "../../core/model/options.js";
import { type Outcome, stoppedAt } from "../../core/solution/outcome.js";
import { firstCeiling, narrowed, openCeilings, type Refuted } from "./ceilings.js";

export function solveBottleneck(given: Job, solve: Solver): Outcome {
  const job = { ...given, model: withPlainCells(given.model) };
  const { model, monitor, settings } = job;
  // A search need only find some plan, until the ceiling is known.
  const hasty = { ...settings, gap: Number.MAX_VALUE, within: model.opening ? Number.MAX_VALUE : settings.within };
  let best = solveApart({ ...pieceOf(job, model, hasty), warmStart: job.warmStart }, solve);
  let dearest = Number.NaN;
  const take = (outcome: Outcome): Outcome => {
    const { plan, value = 0, bound, limit } = outcome;
    if (plan) {
      [best, dearest] = [outcome, dearestOf(model, plan)];
      monitor.startOver(1);
      monitor.reportOptimum({ plan, value, bound });
    }
    if (limit && !(plan && (limit === "gap" || limit === "precision"))) throw new LimitReached(limit);
    return outcome;
  };
  const attempt = (own: Model, rules: Settings): Outcome => {
    const { plan, potentials } = best;
    const warmStart = plan && potentials && { plan, potentials };
    return take(solveApart({ ...pieceOf(job, own, rules), warmStart }, solve));
  };
  if (!best.plan) return best;
  const bisect = (): Outcome => {
    take(best);
    let open = narrowed(job, dearest);
    const first = firstCeiling({ ...job, model: open });
    let refuted: Refuted | undefined = first.ray && { ceiling: -Infinity, ray: first.ray };
    for (let { ceiling } = first; dearest > -Infinity && !(refuted && ceiling >= dearest); ) {
      // At a lower bound that holds, only the proof is still to be had.
      const tried = ceiling < dearest ? narrowed({ ...job, model: open }, ceiling) : underCeiling(open, dearest, true);
      const { plan, ray } = attempt(tried, hasty);
      if (plan) open = tried;
      else refuted = { ceiling, ray };
      const ceilings = refuted ? openCeilings(open, refuted, dearest) : [];
      ceiling = ceilings[ceilings.length >> 1] ?? dearest;
    }
    const isProvisional = best.status === "unbounded" || (best.limit === "gap" && (model.integer || model.opening));
    if (isProvisional) attempt(narrowed({ ...job, model: open }, dearest), settings);
    return { ...best, dearest, cheaper: refuted };
  };
  return atLimit(bisect, (limit) => ({ ...stoppedAt(model, best, limit), dearest }));
}
