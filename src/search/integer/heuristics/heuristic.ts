import type { Job, Solver } from "../../../core/job/job.js";
import { solvePart } from "../../../core/job/parts.js";
import type { Part } from "../../../core/model/parts.js";
import type { Plan } from "../../../core/model/types.js";
import type { Outcome } from "../../../core/solution/outcome.js";
import { entries, type PlanEntry } from "../../../core/solution/plan.js";
import type { WorkingSet } from "../../../relaxation/cells/working-set.js";

/** With more cells than this, a search is slow to find plans by itself. */
export const MANY_CELLS = 1e5;

/** What the heuristics work from. */
export interface Ground {
  job: Job;
  set: WorkingSet;
  /** The root's potentials, plan and bound. */
  potentials: Float64Array;
  relaxed: Plan;
  bound: number;
  solve: Solver;
  /** Takes the plan of these cells if it is feasible and better. */
  offer(cells: PlanEntry[]): void;
  /** A plan that costs no more than this ends the search. */
  goal(): number;
}

/** Takes one turn, and returns its work in units of about a nanosecond. Work is counted, so that results repeat. */
export type Heuristic = () => number;

/** Searches some of the cells, without heuristics and for at most so many pivots. The plan comes in the whole's indices. */
export function searchPart(
  { job, solve }: Ground,
  { model, rows }: Part,
  pivots: number,
): Outcome & { cells?: PlanEntry[] } {
  const outcome = solvePart(job, model, solve, { kind: "heuristic" }, pivots);
  const inWhole = (i: number, axis: number): number =>
    rows[model.rows.offsets[axis] + i] - job.model.rows.offsets[axis];
  const cells = outcome.plan && entries(outcome.plan).map(({ index, mass }) => ({ index: index.map(inWhole), mass }));
  return { ...outcome, cells };
}
