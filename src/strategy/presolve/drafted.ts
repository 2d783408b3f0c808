import type { Job, Solver } from "../../core/job/job.js";
import { solveReduced } from "../../core/job/reduced.js";
import { closing, limitOutcome } from "../../core/limits/stopping.js";
import type { Start } from "../../core/solution/start.js";
import { draftFrom } from "../../relaxation/drafts/draft.js";
import { liftSums } from "./lift.js";

/** Like `draftFrom`, for a model that may still have sums. */
export function draftWithSums(job: Job, start: Start, solve: Solver): void {
  const { route } = job.monitor.tally;
  const { length } = route;
  const lifted = liftSums(job);
  if (!lifted) {
    draftFrom(job, start, solve);
    return;
  }
  solveReduced({ ...job, warmStart: start }, lifted, (own) => {
    route.length = length;
    closing(own.monitor, () => draftFrom(own, own.warmStart as Start, solve));
    return limitOutcome(own.monitor, "time");
  });
}
