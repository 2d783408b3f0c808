import type { Job, Solver } from "../cells/job.js";
import { relaxationOf } from "../problem/model.js";
import type { Plan } from "../problem/types.js";
import type { Outcome } from "../solution/outcome.js";
import { solveReduced } from "./reduced.js";

function isWhole({ masses }: Plan): boolean {
  for (let cell = 0; cell < masses.length; cell++) if (!Number.isInteger(masses[cell])) return false;
  return true;
}

/** On two axes without weights every vertex is whole, so any route may solve the problem as one with fractions. */
export function solveWholeForFree(job: Job, solve: Solver): Outcome | undefined {
  const { integer, rows, sums } = job.model;
  if (!integer || rows.shape.length > 2 || rows.weightedAxes > 0 || sums?.length) return undefined;
  const outcome = solveReduced(
    { ...job, wantsWhole: true },
    { name: "whole for free", model: relaxationOf(job.model), admits: isWhole },
    solve,
  );
  if (outcome.plan && !isWhole(outcome.plan)) return undefined;
  return outcome.status === "optimal" ? { ...outcome, bound: outcome.value as number } : outcome;
}
