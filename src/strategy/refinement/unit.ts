import type { Job, Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { forEachCell, type Model } from "../../core/model/model.js";
import { slopesOf } from "../../core/model/soft.js";
import { LARGE_COST } from "../../core/model/tolerances.js";
import { needsRefining, type Outcome, scaledBy } from "../../core/solution/outcome.js";
import { withScaledCosts } from "./shift.js";

/** The greatest common divisor of the costs, if it is above 1 and they are modest multiples of it. Remainders are exact. */
function commonUnit(model: Model): number | undefined {
  let [unit, largest] = [0, 0];
  const take = (cost: number): void => {
    largest = Math.max(largest, Math.abs(cost));
    for (let rest = Math.abs(cost); rest > 0 && !(unit > 0 && unit <= 1); ) [unit, rest] = [rest, unit % rest];
  };
  forEachCell(model, (_index, _cell, cost) => take(cost));
  slopesOf(model).forEach(take);
  return unit > 1 && largest / unit < LARGE_COST ? unit : undefined;
}

/** Costs that are large only through their unit hide nothing, and in that unit the search can round its bounds. */
export function solveInCommonUnit(job: Job, solve: Solver): Outcome | undefined {
  const { model, settings } = job;
  const unit = commonUnit(model);
  if (!unit) return undefined;
  const part = partOf(
    job,
    withScaledCosts(model, (cost) => cost / unit),
  );
  const found = solveApart({ ...part, settings }, solve);
  if (needsRefining(found)) return undefined;
  return scaledBy(found, unit);
}
