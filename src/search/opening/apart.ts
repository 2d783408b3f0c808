import type { Job, Solver } from "../../core/job/job.js";
import { solveInTurn } from "../../core/job/pieces.js";
import type { CheckedOpening } from "../../core/model/gates.js";
import { numberedCells } from "../../core/model/model.js";
import { splitByGates } from "../../core/model/opening-parts.js";
import { INFEASIBLE, type Outcome } from "../../core/solution/outcome.js";
import { sortedPlan } from "../../core/solution/plan.js";
import { provenOnChoice } from "./choices.js";

/**
 * Searches the parts that share nothing one by one, since together their trees would multiply. Returns nothing if there is
 * only one, or if their answers do not make one of the whole.
 */
export function searchApart(job: Job, opening: CheckedOpening, search: Solver, solve: Solver): Outcome | undefined {
  const { model, monitor, settings } = job;
  const parts = job.warmStart ? undefined : splitByGates(model, opening);
  if (!parts) return undefined;
  const [indices, masses, axes]: [number[], number[], number] = [[], [], model.rows.shape.length];
  const cells = parts.reduce((count, part) => count + numberedCells(part.model), 0);
  let [value, bound, solved] = [0, 0, 0];
  let limit: Outcome["limit"];
  monitor.tally.note("parts");
  for (const [{ kept }, outcome] of solveInTurn(job, parts, cells, search)) {
    const { plan } = outcome;
    if (outcome.status === "unbounded" || outcome.ray) return undefined;
    if (outcome.status === "infeasible") return INFEASIBLE;
    for (const [at, i] of plan?.indices.entries() ?? []) indices.push(kept[at % axes][i]);
    for (const mass of plan?.masses ?? []) masses.push(mass);
    [value, bound, solved] = [value + (plan ? (outcome.value as number) : Infinity), bound + outcome.bound, solved + 1];
    limit = limit === undefined || limit === "gap" ? (outcome.limit ?? limit) : limit;
    if (!limit && !monitor.clock.isOver()) monitor.report("branching");
  }
  if (solved < parts.length) return { status: "limit", limit: "time", bound: monitor.bound };
  // Gaps of parts whose values differ in sign do not add up to that of the whole.
  if (limit === "gap" && !monitor.isWithin(Math.max(settings.gap, settings.within), value, bound)) return undefined;
  const found = { plan: value < Infinity ? sortedPlan(model.rows.shape, indices, masses) : undefined, value, limit };
  return provenOnChoice(
    job,
    { ...found, status: limit ? "limit" : "optimal", bound: Math.max(bound, monitor.bound) },
    solve,
  );
}
