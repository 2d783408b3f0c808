import type { Job, Solver } from "../../core/job/job.js";
import { solveReduced } from "../../core/job/reduced.js";
import { hasTwoSides } from "../../core/model/marginals.js";
import { relaxationOf } from "../../core/model/model.js";
import type { Plan } from "../../core/model/types.js";
import type { Outcome } from "../../core/solution/outcome.js";

function isWhole({ masses }: Plan): boolean {
  for (let cell = 0; cell < masses.length; cell++) if (!Number.isInteger(masses[cell])) return false;
  return true;
}

/** Between two sides every vertex is whole, so any route may solve the problem as one with fractions. */
export function solveWholeForFree(job: Job, solve: Solver): Outcome | undefined {
  const { integer, rows, sums } = job.model;
  if (!integer || sums?.length || !(hasTwoSides(rows) || (rows.shape.length < 2 && rows.weightedAxes === 0)))
    return undefined;
  const model = { ...relaxationOf(job.model), wantsWhole: true };
  const outcome = solveReduced(job, { name: "whole for free", model, admits: isWhole }, solve);
  if (outcome.plan && !isWhole(outcome.plan)) return undefined;
  return outcome.status === "optimal" ? { ...outcome, bound: outcome.value as number } : outcome;
}
