import type { Job, Solver } from "../../../core/job/job.js";
import type { Plan } from "../../../core/model/types.js";
import type { PlanEntry } from "../../../core/solution/plan.js";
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
  /** Solves a smaller problem, without heuristics. */
  solve: Solver;
  /** Takes the plan of these cells if it is feasible and better. */
  offer(cells: PlanEntry[]): void;
  /** A plan that costs no more than this ends the search. */
  goal(): number;
}

/** Takes one turn, and returns its work in units of about a nanosecond. Work is counted, so that results repeat. */
export type Heuristic = () => number;

/** A heuristic, if it serves the model, and its share of the work against others that do as well. */
export interface Entrant {
  turn: Heuristic | undefined;
  share(): number;
}
