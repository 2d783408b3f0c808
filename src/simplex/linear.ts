import type { Solution } from "../problem/types.js";
import { LimitReached } from "../solution/monitor.js";
import type { Outcome } from "../solution/outcome.js";
import { conclude, concludeAtLimit } from "./conclude.js";
import { solveForest } from "./forest.js";
import { Relaxation } from "./relaxation.js";
import type { WorkingSet } from "./working-set.js";

/** Runs `work` on a new relaxation, and makes the best of it when a limit ends it. */
export function withinLimits(set: WorkingSet, work: (relaxation: Relaxation) => Outcome): Outcome {
  const relaxation = new Relaxation(set);
  try {
    return work(relaxation);
  } catch (error) {
    if (error instanceof LimitReached) return concludeAtLimit(relaxation, error.limit);
    throw error;
  }
}

/** Solves the linear programme, with the evidence for its verdict. */
export function relax(relaxation: Relaxation, warmStart: Solution | undefined): Outcome {
  return conclude(relaxation, solveForest(relaxation) ?? relaxation.solve(warmStart));
}

export function solveLinear(set: WorkingSet, warmStart?: Solution): Outcome {
  return withinLimits(set, (relaxation) => relax(relaxation, warmStart));
}
