import type { Job, Solver } from "../../core/job/job.js";
import { isAccepted } from "../../core/job/reduced.js";
import { HugeCost } from "../../core/model/errors.js";
import { needsRefining, type Outcome } from "../../core/solution/outcome.js";
import { refine, solveShrunk } from "./refine.js";

/** Solves in doubles, and refines the answer when rounding may have decided it. */
export function solveExactly(job: Job, solve: Solver): Outcome {
  try {
    const first = solve(job);
    return needsRefining(first) || failsCheck(job, first) ? refine(job, job, first, solve) : first;
  } catch (error) {
    if (!(error instanceof HugeCost)) throw error;
    return solveShrunk(job, solve);
  }
}

function failsCheck(job: Job, outcome: Outcome): boolean {
  return outcome.needsCheck === true && outcome.status === "optimal" && !isAccepted(job, outcome);
}
