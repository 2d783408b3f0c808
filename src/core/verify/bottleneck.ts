import { dearestOf, underCeiling, withPlainCells } from "../model/bottleneck.js";
import { toNumber } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Solution } from "../model/types.js";
import type { Verification } from "./verification.js";

/** Two proofs: that the plan is the best of those up to its dearest cell, and that the cheaper cells hold none. */
export function verifyBottleneck(
  given: Model,
  solution: Solution,
  hasPlan: boolean,
  verify: (model: Model, solution: Solution) => Verification,
): Verification {
  const model = withPlainCells(given);
  if (!hasPlan || solution.status === "infeasible" || Number.isNaN(toNumber(solution.value)))
    return verify(model, solution);
  const dearest = dearestOf(model, solution.plan);
  const within = verify(underCeiling(model, dearest), solution);
  // JSON has no infinity for an empty plan's.
  const isStated = toNumber(solution.dearest ?? -model.sense * Infinity) === model.sense * dearest;
  const refuted = { ...solution, status: "infeasible" as const, infeasibility: solution.belowDearest };
  const below = dearest > -Infinity ? verify(underCeiling(model, dearest, true), refuted) : { ok: true, proven: true };
  const ok = within.ok && isStated && below.ok;
  return { ...within, ok, proven: ok && within.proven && below.proven, feasible: within.feasible && isStated };
}
