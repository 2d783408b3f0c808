import type { Job, Solver } from "../../core/job/job.js";
import { type Reduced, solveReduced } from "../../core/job/reduced.js";
import { HugeCost } from "../../core/model/errors.js";
import type { Model } from "../../core/model/model.js";
import { isSigned, isSoft } from "../../core/model/model.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { splitSoftCells } from "./cell-steps.js";
import { boundCells } from "./cell-sums.js";
import { dropEmptyIndices } from "./empty-indices.js";
import { countInShares } from "./equal-shares.js";
import { divideEvenWeights } from "./even-weights.js";
import { foldFreeAxis } from "./free-axes.js";
import { dropIdleBounds } from "./idle.js";
import { liftSums } from "./lift.js";
import { mergeMarginalSums } from "./marginal-sums.js";
import { dropSingleAxes } from "./single-axes.js";
import { solveSlices } from "./slices.js";
import { chooseStorage } from "./storage.js";
import { solveOnTrial } from "./trial.js";
import { dropUnusedRows } from "./unused-rows.js";
import { solveWholeForFree } from "./whole.js";
import { bendAtWholeLoads } from "./whole-bends.js";

/** Solves a job by way of simpler ones, or returns nothing when it sees no such way. */
type Step = (job: Job, solve: Solver) => Outcome | undefined;

function by(reduced: Reduced | undefined, job: Job, solve: Solver): Outcome | undefined {
  return reduced && solveReduced(job, reduced, solve);
}

function dropEmpty(job: Job, solve: Solver): Outcome | undefined {
  return by(dropEmptyIndices(job), job, solve);
}

function bendWhole(job: Job, solve: Solver): Outcome | undefined {
  return isSoft(job.model) ? by(bendAtWholeLoads(job.model), job, solve) : undefined;
}

function splitSoft(job: Job, solve: Solver): Outcome | undefined {
  return by(splitSoftCells(job.model), job, solve);
}

/**
 * For tensors, functions and lists. The first step that applies is taken, and what it leaves starts again at the top.
 * Nothing is called to make these lists, so that a bundle without `solve` can drop them.
 */
const ON_CELLS: Step[] = [
  (job, solve) => by(dropSingleAxes(job.model), job, solve),
  (job, solve) => by(divideEvenWeights(job.model), job, solve),
  (job, solve) => by(mergeMarginalSums(job.model), job, solve),
  (job, solve) => by(chooseStorage(job), job, solve),
  (job, solve) => by(boundCells(job.model), job, solve),
  bendWhole,
  splitSoft,
  solveSlices,
  solveOnTrial,
  (job, solve) => by(foldFreeAxis(job), job, solve),
  dropEmpty,
];

/** For the other forms of cost. */
const ON_OTHERS: Step[] = [bendWhole, dropEmpty];

/** The other steps count on loads that only grow. */
const ON_SIGNED: Step[] = [(job, solve) => by(boundCells(job.model), job, solve), bendWhole, splitSoft];

/** Once the sums that remain have become axes, each of these is tried once. */
const AT_LAST: Step[] = [
  (job, solve) => by(liftSums(job), job, solve),
  (job, solve) => by(dropUnusedRows(job.model), job, solve),
  solveWholeForFree,
  (job, solve) => by(countInShares(job), job, solve),
];

/** Whether the cost is a tensor, a function or a list, and every cell counts once on every axis. */
function hasPlainCells({ cost, rows }: Model): boolean {
  return (cost.form === "dense" || cost.form === "listed") && rows.weightedAxes === 0;
}

function firstOf(steps: Step[], job: Job, solve: Solver): Outcome | undefined {
  for (const step of steps) {
    const outcome = step(job, solve);
    if (outcome) return outcome;
  }
  return undefined;
}

/** Brings a job to the form that is fastest to solve, has `solve` solve that, and brings the answer back. */
export function presolve(job: Job, solve: Solver): Outcome {
  const finish = AT_LAST.reduceRight<Solver>((next, step) => (own) => step(own, next) ?? next(own), solve);
  const dropIdle: Step = (own, next) => by(dropIdleBounds(own.model), own, next);
  const reduce: Solver = (own) =>
    firstOf(
      isSigned(own.model) ? ON_SIGNED : [dropIdle, ...(hasPlainCells(own.model) ? ON_CELLS : ON_OTHERS)],
      own,
      reduce,
    ) ?? finish(own);
  try {
    return reduce(job);
  } catch (error) {
    if (!(error instanceof HugeCost)) throw error;
  }
  // A reduction has met costs that it cannot add up.
  job.monitor.startOver(1);
  return withSumsAsAxes(job, solve);
}

/** The one step that no model with sums can do without. If it `needsList`, the result is an ordinary list of cells. */
export function withSumsAsAxes(job: Job, solve: Solver, needsList = false): Outcome {
  const lifted = liftSums(job, { needsList });
  return lifted ? solveReduced(job, lifted, solve) : solve(job);
}
