import { CUT_OFF, FINISHED, PRIMAL_INFEASIBLE, RAY, UNFINISHED } from "./kernels.generated.js";

export type { Kernels, MatchingKernels } from "./kernels.generated.js";
export { CLOSED, OPEN, UNDECIDED } from "./kernels.generated.js";
export type { FloatsPointer, IntegersPointer, Pointer } from "./pointer.js";

/** How a batch of pivots ends; assembly/core/status.ts explains each. */
export type Ending = "unfinished" | "finished" | "ray" | "repaired" | "cut off";

export function endingOf(code: number): Ending {
  if (code === FINISHED) return "finished";
  if (code === UNFINISHED) return "unfinished";
  return code === RAY ? "ray" : code === CUT_OFF ? "cut off" : "repaired";
}

/** What `synchronize` found missing. A basis that lacks both counts as lacking a feasible plan. */
export function lackOf(flags: number): "nothing" | "feasibility" | "optimality" {
  return flags === 0 ? "nothing" : flags & PRIMAL_INFEASIBLE ? "feasibility" : "optimality";
}
