// The one way into a smaller problem.

import { atLimit } from "../limits/clock.js";
import { limitOutcome } from "../limits/stopping.js";
import type { Model } from "../model/model.js";
import type { Settings } from "../model/options.js";
import type { Outcome } from "../solution/outcome.js";
import { ANSWER, type Job, type Purpose, type Solver } from "./job.js";

/** The job of a problem to be solved exactly along the way, under the same limits and with at most so many pivots. */
export function partOf({ workspace, monitor, settings }: Job, model: Model, purpose = ANSWER, pivots = Infinity): Job {
  const exact: Settings = { ...settings, method: "simplex", gap: 0, within: 0 };
  return { workspace, model, monitor: monitor.forPart(pivots), settings: exact, purpose };
}

/** The job of a piece of the answer, or of another try at it, which is held to `settings` as the whole would be. */
export function pieceOf({ workspace, monitor, purpose }: Job, model: Model, settings: Settings): Job {
  const own = purpose.kind === "draft" ? purpose : ANSWER;
  return { workspace, model, monitor: monitor.forPiece(settings.within), settings, purpose: own };
}

/** Solves a job with a monitor of its own. A limit becomes its outcome, and nothing of it stays in the kernels' memory. */
export function solveApart(part: Job, solve: Solver): Outcome {
  const { kernels } = part.workspace;
  const mark = kernels.arenaMark();
  try {
    const outcome = atLimit(
      () => solve(part),
      (limit) => limitOutcome(part.monitor, limit),
    );
    outcome.potentials &&= outcome.potentials.slice();
    return outcome;
  } finally {
    kernels.arenaRelease(mark);
  }
}

/** Solves a part that the job cannot go on without: a limit of the job's own ends both. */
export function solvePart(job: Job, model: Model, solve: Solver, purpose?: Purpose, pivots?: number): Outcome {
  const outcome = solveApart(partOf(job, model, purpose, pivots), solve);
  job.monitor.heed(outcome.limit);
  return outcome;
}
