// No verdict leaves before `verify` has passed it on the model as the caller wrote it.

import type { Job, Solver } from "../core/job/job.js";
import { pieceOf, solveApart } from "../core/job/parts.js";
import { hasWeights } from "../core/model/family.js";
import { type Model, numberedCells } from "../core/model/model.js";
import { DUST, MET_EXACTLY, RATIONAL_PLAYS } from "../core/model/tolerances.js";
import type { Plan } from "../core/model/types.js";
import { type Outcome, stoppedAt } from "../core/solution/outcome.js";
import { toSolution } from "../core/solution/solution.js";
import { cellsOf } from "../core/verify/cells.js";
import { verifyModel } from "../core/verify/index.js";
import { checkPlan } from "../core/verify/plan.js";
import { fitsRationals, solveRationally } from "../search/rational.js";

/**
 * An optimum's potentials are tried on every cell up to this many. Beyond it that would take as long as the solve, so they
 * are tried on the rows and the cells in use, and the other cells are left to the method's own last sweep.
 */
const MOST_SWEPT = 500;
/** With so few rows, fractions are quick enough to be tried on the least doubt. */
const FEW_ROWS = 60;

/** Returns `first` if it holds, and else the first answer by another way that does. `solveAgain` is the first other way. */
export function audit(job: Job, first: Outcome, solveAgain?: Solver): Outcome {
  if (isStopped(first)) return first;
  const isSound = holds(job, first, numberedCells(job.model) <= MOST_SWEPT);
  if (isSound && !leansOnTolerance(job.model, first)) return first;
  job.monitor.tally.note("audit");
  // The next way may write over the kernels' memory.
  let best: Outcome = { ...first, potentials: first.potentials?.slice() };
  if (!isSound) best = unproven(job, best);
  for (const outcome of otherAnswers(job, first, solveAgain)) {
    const rounded = { ...outcome, remainders: undefined };
    const candidates = outcome.remainders && isWeighted(job.model) ? [rounded, outcome] : [rounded];
    const sound = candidates.find((own) => holds(job, own, fitsRationals(job.model)));
    if (sound) return sound;
    const next = unproven(job, rounded);
    if (!best.plan && next.plan) best = next;
    if (isStopped(outcome)) return isSound ? best : { ...best, limit: outcome.limit };
  }
  return best;
}

/** By a limit of the caller's. */
function isStopped({ status, limit }: Outcome): boolean {
  return status === "limit" && limit !== "precision";
}

function holds({ model, settings, monitor }: Job, outcome: Outcome, sweeps: boolean): boolean {
  if (outcome.status === "limit") return false;
  const { ok, feasible } = verifyModel(model, toSolution(outcome, model, settings, monitor), sweeps && !model.integer);
  return model.sense === 0 && outcome.status === "optimal" ? feasible : ok;
}

function isWeighted({ sums = [] }: Model): boolean {
  return sums.some(hasWeights);
}

function isSearched({ opening, bottleneck }: Model): boolean {
  return opening !== undefined || bottleneck === true;
}

/** Under nearly equal weights, a plan that misses a row by a trace may cost far less than any that meets it. */
function leansOnTolerance(model: Model, { status, plan }: Outcome): boolean {
  if (status !== "optimal" || model.integer || isSearched(model) || !isWeighted(model) || !fitsRationals(model))
    return false;
  const { miss, moved } = checkPlan(model, cellsOf(model), plan as Plan);
  return miss > (fitsRationals(model, FEW_ROWS) ? MET_EXACTLY : 2 * DUST) * moved;
}

/** What is left of an answer that does not hold: its plan if that is feasible, and a bound if it claimed no more. */
function unproven(job: Job, outcome: Outcome): Outcome {
  const stopped = stoppedAt(job.model, outcome, "precision");
  if (outcome.status === "limit") return stopped;
  const { feasible, bound } = verifyModel(job.model, toSolution(stopped, job.model, job.settings, job.monitor));
  return feasible
    ? { ...stopped, bound: Math.min(job.model.sense * bound, stopped.value as number) }
    : { status: "limit", limit: "precision", bound: -Infinity };
}

function* otherAnswers(job: Job, first: Outcome, solveAgain: Solver | undefined): Generator<Outcome> {
  const { model, settings } = job;
  const attempt = (way: Solver): Outcome => solveApart(pieceOf(job, model, { ...settings, method: "simplex" }), way);
  // Without weights, a limit of precision mostly comes from costs that have been refined exactly already.
  const isRational =
    !isSearched(model) && fitsRationals(model, isWeighted(model) || first.status !== "limit" ? undefined : FEW_ROWS);
  const differs =
    isSearched(model) || first.isRestored || model.sums?.length || job.warmStart || settings.method !== "simplex";
  if (solveAgain && differs && (model.integer || !isRational || !isWeighted(model))) yield attempt(solveAgain);
  for (const play of isRational ? RATIONAL_PLAYS.slice(0, model.integer ? 1 : undefined) : []) {
    const outcome = attempt((own) => solveRationally(own, play));
    yield outcome;
    if (outcome.status === "limit") return;
  }
}
