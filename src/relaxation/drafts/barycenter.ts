import type { Solver } from "../../core/job/job.js";
import type { Plan } from "../../core/model/types.js";
import { costOfPlan, offerIfFeasible } from "../cells/priced.js";
import { offerProof } from "../cells/proofs.js";
import type { Relaxation } from "../cells/relaxation.js";
import { offerBound } from "./draft.js";
import { recentredPlan, starPlan } from "./star.js";
import { STAR_AXES } from "./time.js";

/** Along the way, recentring waits until the bound has reached this share of the value. It ends at a gain below the second. */
const NEAR_BOUND = 0.9;
const LEAST_GAIN = 0.005;

/** Plans that recentring has little more to add to. */
const settled = /* @__PURE__ */ new WeakSet<Plan>();

/**
 * The cheapest cells of a barycenter crowd onto a few rows, so until pivots have placed its mass, a star is the better
 * plan. Returns false when there is no time for one.
 */
export function draftStar({ set, job, smoothing, publish }: Relaxation, solve: Solver, isLast: boolean): boolean {
  const { monitor, model } = set;
  const offer = (plan: Plan): void => offerIfFeasible(set, { plan, value: costOfPlan(set, plan) });
  // With few measures, the optimum comes sooner than recentring would end, so the plan stays a rough one.
  const isSlow = model.rows.shape.length >= STAR_AXES && !publish;
  if (!isLast && !isSlow && !monitor.valuesRoughDrafts) return true;
  if (!monitor.best.plan) {
    const star = starPlan(job, model, solve);
    if (!star) return false;
    offer(star.plan);
    offerProof(set, star.potentials);
  }
  if (smoothing?.potentials) offerBound(job, set, smoothing.potentials);
  const isWorthIt = isLast || (isSlow && monitor.bound > NEAR_BOUND * monitor.best.value);
  while (isWorthIt && monitor.best.plan && !settled.has(monitor.best.plan)) {
    const { plan: before, value } = monitor.best;
    const plan = recentredPlan(job, model, before, solve);
    if (plan) offer(plan);
    if (!(monitor.best.value < (1 - LEAST_GAIN) * value)) settled.add(monitor.best.plan);
  }
  offerBound(job, set, set.potentials().slice());
  return true;
}
