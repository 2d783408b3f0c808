import type { Job, Solver } from "../cells/job.js";
import { draftFrom } from "../drafts/draft.js";
import { limitOutcome } from "../solution/outcome.js";
import type { Start } from "../solution/start.js";
import { liftSums } from "./lift.js";
import { solveReduced } from "./reduced.js";

/** Like `draftFrom`, for a model that may still have sums. */
export function draftWithSums(job: Job, start: Start, solve: Solver): void {
  const { route } = job.monitor;
  const { length } = route;
  const lifted = liftSums(job);
  if (!lifted) {
    draftFrom(job, start, solve);
    return;
  }
  solveReduced({ ...job, warmStart: start }, lifted, (own) => {
    route.length = length;
    own.monitor.close(() => draftFrom(own, own.warmStart as Start, solve));
    return limitOutcome(own.monitor, "time");
  });
}
