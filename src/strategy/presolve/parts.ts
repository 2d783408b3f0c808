import { type Job, type Solver, scopeOf } from "../../core/job/job.js";
import { solveInTurn } from "../../core/job/pieces.js";
import { LimitReached } from "../../core/limits/clock.js";
import { withDrafts } from "../../core/limits/stopping.js";
import type { ListedCells } from "../../core/model/listed.js";
import { isSoft, type Model, numberedCells } from "../../core/model/model.js";
import { orderOfList } from "../../core/model/order.js";
import { gatherPlan, type Part, splitModel } from "../../core/model/parts.js";
import { penaltyAt, stepsOf } from "../../core/model/penalties.js";
import { rowCount } from "../../core/model/rows.js";
import { needsNothing, type Outcome } from "../../core/solution/outcome.js";
import { sortedPlan } from "../../core/solution/plan.js";
import { draftTime } from "../../relaxation/drafts/time.js";
import { draftWithSums } from "./drafted.js";

/** Small parts are put together up to this many cells. A search multiplies its parts' trees, so it wants them smaller. */
const LEAST_CELLS = 400;
const LEAST_CELLS_IN_SEARCH = 24;
/** With fractions, crumbs beside one large part are not worth a copy of it. */
const MOST_SHARE = 0.8;
/** With less than this share of the cells left, finishing is quicker than another draft of the whole. */
const LAST_DRAFTED_SHARE = 0.25;

export function mayFallApart(model: Model, job: Job): boolean {
  const { cost, rows, integer } = model;
  if (job.warmStart || job.purpose.kind === "heuristic" || scopeOf(job)?.slack) return false;
  return (
    cost.form === "listed" &&
    !rows.hasTotalRow &&
    cost.values.length >= 2 * (integer ? LEAST_CELLS_IN_SEARCH : LEAST_CELLS) &&
    // Parts take longer than one draft of the whole.
    (integer || !job.monitor.clock.isOver(draftTime(model)))
  );
}

/** Solves the groups of listed cells that share no bound. Returns nothing when there is only one. */
export function solveGroups(job: Job, solve: Solver): Outcome | undefined {
  const { model } = job;
  const { rows, integer } = model;
  const parts = splitModel(model, integer ? LEAST_CELLS_IN_SEARCH : LEAST_CELLS, integer ? 0.999 : MOST_SHARE);
  if (!parts || parts.length < 2) return undefined;
  const isCrossed = new Uint8Array(rows.lower.length);
  for (const part of parts) for (const row of part.rows) isCrossed[row] = 1;
  if (rows.lower.some((least, row) => !isCrossed[row] && (least > 0 || penaltyAt(stepsOf(rows, row), 0) > 0)))
    return undefined;
  // Parts would name a repeated cell by their own numbers, and miss a repeat that is forbidden.
  orderOfList(model.cost as ListedCells, rows.shape);
  const cells = parts.reduce((count, part) => count + numberedCells(part.model), 0);
  return solveParts(job, parts, cells, solve);
}

function gatherPrices({ rows }: Part, prices: Float64Array | undefined, whole: Float64Array): Float64Array {
  for (let k = 0; prices && k < rows.length; k++) whole[rows[k]] = prices[k];
  return whole;
}

/**
 * Solves parts with `cells` in all one by one. Their plans lie side by side, and so do their potentials, which makes one
 * proof. Returns nothing when one is unbounded, which means nothing until all others have a plan.
 */
export function solveParts(job: Job, parts: Iterable<Part>, cells: number, solve: Solver): Outcome | undefined {
  const { model, monitor } = job;
  const { rows, integer } = model;
  const [indices, masses]: number[][] = [[], []];
  const joined = { value: 0, bound: 0, potentials: new Float64Array(rowCount(model)), needsCheck: false };
  let [limit, isInDoubt, hasPlan]: [Outcome["limit"], boolean, boolean] = [undefined, false, true];
  let cellsLeft = cells;
  const solveAll = (): Outcome | undefined => {
    for (const [part, outcome] of solveInTurn(job, parts, cells, solve)) {
      cellsLeft -= numberedCells(part.model);
      if (outcome.status === "unbounded") return undefined;
      if (outcome.status === "infeasible")
        return { ...outcome, ray: outcome.ray && gatherPrices(part, outcome.ray, joined.potentials.fill(0)) };
      if (outcome.plan) gatherPlan(part, rows.offsets, outcome.plan, indices, masses);
      hasPlan &&= outcome.plan !== undefined || (needsNothing(part.model) && !isSoft(part.model));
      joined.value += outcome.plan ? (outcome.value as number) : 0;
      joined.bound += outcome.bound;
      gatherPrices(part, outcome.potentials, joined.potentials);
      isInDoubt ||= outcome.isInDoubt === true;
      joined.needsCheck ||= outcome.needsCheck === true;
      limit = limit === undefined || limit === "gap" ? (outcome.limit ?? limit) : limit;
      if (cellsLeft > 0 && !integer && !limit && !monitor.clock.isOver())
        monitor.report("pricing", Math.max(LAST_DRAFTED_SHARE, cellsLeft / cells));
    }
    if (cellsLeft > 0) throw new LimitReached("time");
    // Gaps of parts whose values differ in sign do not add up to that of the whole.
    if (limit === "gap" && !monitor.isWithin(job.settings.gap, joined.value, joined.bound)) return undefined;
    if (!integer && !hasPlan && (limit === "time" || limit === "iterations")) throw new LimitReached(limit);
    const plan = hasPlan ? sortedPlan(rows.shape, indices, masses) : undefined;
    return { ...joined, status: limit ? "limit" : "optimal", limit, plan, isInDoubt: isInDoubt && !limit };
  };
  const draft = (): void => {
    if (!integer) draftWithSums(job, { ...joined, plan: sortedPlan(rows.shape, indices, masses) }, solve);
  };
  return withDrafts(monitor, () => ({ milliseconds: integer ? 0 : draftTime(model), draft }), solveAll);
}
