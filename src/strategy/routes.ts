import type { Job, Solver } from "../core/job/job.js";
import { withDrafts } from "../core/limits/stopping.js";
import { hasWeights } from "../core/model/family.js";
import { hasTwoSides } from "../core/model/marginals.js";
import { hasPoints, type Model } from "../core/model/model.js";
import { hasEmptyRange } from "../core/model/rows.js";
import { INFEASIBLE, type Outcome } from "../core/solution/outcome.js";
import { solveBalance, solveLoneBalance } from "../methods/balance/balance.js";
import { balanceDrafter } from "../methods/balance/draft.js";
import { networkAxis } from "../methods/balance/network.js";
import { decompose } from "../methods/decomposition/decompose.js";
import { isForest, solveForest } from "../methods/forest/forest.js";
import { isGeometric, solveGeometric } from "../methods/geometry/geometry.js";
import { isLopsided, solveLopsided } from "../methods/lopsided/lopsided.js";
import { isMatching } from "../methods/matching/duties.js";
import { solveUnitMasses } from "../methods/matching/unit-masses.js";
import { solveTwoAxes } from "../methods/network/two-axes.js";
import { solveBySimplex } from "../methods/simplex/simplex.js";
import { isSmall, isTiny, solveSmall } from "../methods/small/small.js";
import { conclude, withinLimits } from "../relaxation/cells/conclude.js";
import { Relaxation, type Verdict } from "../relaxation/cells/relaxation.js";
import { offerPairOptima } from "../relaxation/drafts/pairs.js";
import { drafterOf } from "../relaxation/drafts/relaxation.js";
import { solveInteger } from "../search/integer/integer.js";
import { solveOpening } from "../search/opening/opening.js";
import { audit } from "./audit.js";
import { solveBottleneck } from "./bottleneck/bottleneck.js";
import { mayFallApart, solveGroups } from "./presolve/parts.js";
import { presolve, withSumsAsAxes } from "./presolve/presolve.js";
import { solveSymmetric } from "./presolve/symmetry.js";
import { solveExactly } from "./refinement/exactly.js";
import { solveRepaired } from "./repair.js";
import { refuseOutOfRange, solveInRange } from "./units.js";

/**
 * The first row that takes a problem gets it. A row that returns nothing passes it on, and the last takes the rest.
 * Rows call their methods instead of naming them, so that Node loads a method only when a problem gets that far.
 */
interface Route<Work, Answer> {
  /** For `stats.route`. */
  name?: string;
  takes(model: Model, work: Work): boolean;
  solve(work: Work): Answer | undefined;
}

/** What the caller asks for. Each row ends in the audit, and solves its ordinary problems by the routes below. */
const GOALS: Route<Job, Outcome>[] = [
  // The least total that has to give way, and then the goals below with a price on it.
  { takes: ({ repair }) => !!repair, solve: (job) => solveRepaired(job, solveAudited) },
  // The least dearest cell: bisection over ceilings.
  { name: "bottleneck", takes: ({ bottleneck }) => bottleneck === true, solve: auditedBottleneck },
  // Which indices to open: branch and bound on Lagrangian bounds.
  { name: "opening", takes: ({ opening }) => !!opening, solve: (job) => audit(job, solveOpening(job, solveAudited)) },
  // A list with one balance and nothing else is the very network that `flow` takes.
  { name: "flow", takes: isOneBalance, solve: (job) => audited(job, solveLoneBalance(job)) },
  // Powers of lengths: in a unit that keeps them within doubles.
  { takes: (model) => hasPoints(model), solve: (job) => solveInRange(job, routeAudited) },
  { takes: () => true, solve: routeAudited },
];

/** Which way an ordinary problem goes, once it is presolved. */
const ROUTES: Route<Job, Outcome>[] = [
  // The paper's method, on request only.
  {
    name: "decomposition",
    takes: (_, { settings }) => settings.method === "decomposition",
    solve: (job) => decompose(job, route),
  },
  // A balance that is a network, or one for each good, goes to the method of `flow`. Other rows are added to its trees.
  { name: "flow", takes: hasNetwork, solve: (job) => solveBalance(job, solveSigned) },
  // The routes below count on loads that only grow.
  { takes: ({ rows }) => !!rows.isSigned, solve: solveSigned },
  // Two axes with one unit an index: shortest augmenting paths need no basis. Clouds have a better way.
  {
    name: "matching",
    takes: (model, job) => isMatching(model, job) && !isBetweenClouds(model),
    solve: (job) => solveUnitMasses(job, route),
  },
  // A tensor with few rows and cells: one simplex over all of them, without the set-up of a working set.
  { name: "small", takes: (model) => isSmall(model) && !isBetweenClouds(model), solve: solveSmall },
  // Listed cells that fall into groups without a common bound: each is solved alone.
  { name: "parts", takes: (model, job) => mayFallApart(model, job), solve: (job) => solveGroups(job, routeOnce) },
  // One very long axis: the prices of the others decide most of its indices, and only the rest are solved.
  { name: "lopsided", takes: (model) => isLopsided(model), solve: (job) => solveLopsided(job, routeOnce) },
  // Distances between two clouds: a sort on a line, coarse to fine in few dimensions, and a blocked sweep in many.
  { name: "geometry", takes: isBetweenClouds, solve: (job) => solveGeometric(job, routeOnce) },
  // Branch and bound on top of the methods below.
  { takes: ({ integer }) => integer, solve: (job) => solveInteger(job, relax, routeOnce) },
  // Pairs with axes that can be swapped: those share their rows, and their cells are sorted tuples.
  {
    takes: ({ cost, rows }) => (cost.form === "pairs" || cost.form === "points") && !rows.penalties,
    solve: (job) => solveSymmetric(job, solveLinear, route),
  },
  // Everything else, by the methods below.
  { takes: () => true, solve: solveLinear },
];

/** Which method solves a linear programme, alone or at the root of a search. */
const METHODS: Route<Relaxation, Verdict>[] = [
  // Each pair is a two-index problem of its own or, between ranges, a leg of one flow.
  { name: "forest", takes: (model) => isForest(model), solve: (relaxation) => solveForest(relaxation, route) },
  // A basis is a tree, so a pivot needs no factors.
  {
    name: "network",
    takes: ({ rows }) => hasTwoSides(rows),
    solve: (relaxation) => solveTwoAxes(relaxation),
  },
  // The simplex takes a network with other rows too, but flows make its drafts.
  {
    name: "simplex",
    takes: hasNetwork,
    solve: (relaxation) => solveBySimplex(Object.assign(relaxation, { ownDraft: balanceDrafter(relaxation) })),
  },
  { name: "simplex", takes: () => true, solve: (relaxation) => solveBySimplex(relaxation) },
];

function isOneBalance({ cost, sums = [] }: Model): boolean {
  return cost.form === "listed" && sums.length === 1 && !!sums[0].less && !hasWeights(sums[0]);
}

function hasNetwork(model: Model): boolean {
  return model.rows.isSigned === true && networkAxis(model) >= 0;
}

function isBetweenClouds(model: Model): boolean {
  return hasPoints(model) && isGeometric(model);
}

function follow<Work, Answer>(rows: Route<Work, Answer>[], { model, monitor }: Job, work: Work): Answer {
  for (const { name, takes, solve } of rows) {
    if (!takes(model, work)) continue;
    const { length } = monitor.tally.route;
    if (name) monitor.tally.note(name);
    const answer = solve(work);
    if (answer) return answer;
    monitor.tally.route.length = length;
  }
  throw new Error("No route took the problem.");
}

/** The whole pipeline, from a checked model to an outcome that holds on it. */
export function solveAudited(job: Job): Outcome {
  return follow(GOALS, job, job);
}

function auditedBottleneck(job: Job): Outcome {
  refuseOutOfRange(job.model);
  const carefully: Solver = (own) => solveBottleneck(own, solveAudited);
  // With fractions, the last ray proves every step before it, so those are audited only if it fails.
  if (job.model.integer || job.model.opening) return audit(job, carefully(job));
  return audit(job, solveBottleneck(job, route), carefully);
}

export function routeAudited(job: Job): Outcome {
  return audited(job, route(job));
}

function audited<Found extends Outcome | undefined>(job: Job, outcome: Found): Found | Outcome {
  if (!outcome || (outcome.status === "optimal" && outcome.provenOn === job.model)) return outcome;
  return audit(job, outcome, routePlainly);
}

/** Presolves, solves by the table, and refines an optimum that rounding may have decided. */
export function route(job: Job): Outcome {
  const { model, settings } = job;
  if (model.integer && hasEmptyRange(model)) return INFEASIBLE;
  // A small tensor is solved in less time than it takes to look for a better form.
  const isFinal = settings.method === "decomposition" || (isTiny(model.rows) && isSmall(model) && !model.sums?.length);
  return isFinal ? routeExactly(job) : presolve(job, routeExactly);
}

/** With only the one reduction that sums cannot do without. */
export function routePlainly(job: Job): Outcome {
  return withSumsAsAxes(job, routeExactly);
}

function routeExactly(job: Job): Outcome {
  return solveExactly(job, routeOnce);
}

function routeOnce(job: Job): Outcome {
  return follow(ROUTES, job, job);
}

function relax(relaxation: Relaxation): Verdict {
  return follow(METHODS, relaxation.job, relaxation);
}

function solveSigned(job: Job): Outcome {
  return job.model.integer ? solveInteger(job, relax, routeOnce) : solveLinear(job);
}

function solveLinear(job: Job): Outcome {
  const relaxation = new Relaxation(job);
  const work = (): Outcome => {
    if (relaxation.set.pricer.kind === "searcher" && relaxation.set.pricer.isWide) offerPairOptima(job, route);
    return conclude(relaxation, relax(relaxation));
  };
  return withinLimits(relaxation, () => withDrafts(job.monitor, () => drafterOf(relaxation, route), work));
}
