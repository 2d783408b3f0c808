import { conclude, withinLimits } from "../cells/conclude.js";
import type { Job } from "../cells/job.js";
import { Relaxation, type Verdict } from "../cells/relaxation.js";
import { decompose } from "../decomposition/decompose.js";
import { isGeometric, solveGeometric } from "../geometry/geometry.js";
import { solveInteger } from "../integer/integer.js";
import { isMatching, solveUnitMasses } from "../matching/unit-masses.js";
import { solveTwoAxes } from "../network/two-axes.js";
import type { Model } from "../problem/model.js";
import { solveExactly } from "../refinement/exactly.js";
import { solveBySimplex } from "../simplex/simplex.js";
import type { Outcome } from "../solution/outcome.js";
import { solveWithSums } from "../sums/sums.js";
import { isForest, solveForest } from "./forest.js";
import { isLopsided, solveLopsided } from "./lopsided.js";
import { mayFallApart, solveParts } from "./parts.js";

/** The first row that takes a problem gets it. A row that returns nothing passes it on, and the last takes the rest. */
interface Route<Work, Answer> {
  takes(model: Model, work: Work): boolean;
  solve(work: Work): Answer | undefined;
}

/** Which way a whole problem goes. */
const ROUTES: Record<string, Route<Job, Outcome>> = {
  // The paper's method, on request only.
  decomposition: { takes: (_, { settings }) => settings.method === "decomposition", solve: (job) => decompose(job) },
  // Distances between two clouds: a sort on a line, coarse to fine in few dimensions, and a blocked sweep in many.
  geometry: { takes: isGeometric, solve: (job) => solveGeometric(job, routeOnce) },
  // Two axes with one unit an index: shortest augmenting paths need no basis, and give whole plans.
  matching: { takes: isMatching, solve: solveUnitMasses },
  // Listed cells that fall into groups without a common index: each is solved alone.
  parts: { takes: mayFallApart, solve: (job) => solveParts(job, routeOnce) },
  // One very long axis: the prices of the others decide most of its indices, and only the rest are solved.
  lopsided: { takes: isLopsided, solve: (job) => solveLopsided(job, routeOnce) },
  // Branch and bound on top of the methods below.
  integer: { takes: ({ integer }) => integer, solve: (job) => solveInteger(job, relax, routeOnce) },
  linear: { takes: () => true, solve: solveLinear },
};

/** Which method solves a linear programme, alone or at the root of a search. */
const METHODS: Record<string, Route<Relaxation, Verdict>> = {
  // Each pair is a two-index problem of its own or, between ranges, a leg of one flow.
  forest: { takes: isForest, solve: (relaxation) => solveForest(relaxation, route) },
  // A basis is a tree, so a pivot needs no factors.
  network: { takes: ({ rows }) => rows.shape.length === 2 && rows.weightedAxes === 0, solve: solveTwoAxes },
  simplex: { takes: () => true, solve: solveBySimplex },
};

const [ROUTE_ROWS, METHOD_ROWS] = [Object.values(ROUTES), Object.values(METHODS)];

function follow<Work, Answer>(rows: Route<Work, Answer>[], model: Model, work: Work): Answer {
  for (const row of rows) {
    const answer = row.takes(model, work) ? row.solve(work) : undefined;
    if (answer) return answer;
  }
  throw new Error("No route took the problem.");
}

/** Turns sums into axes, solves by the table, and refines an optimum that rounding may have decided. */
export function route(job: Job): Outcome {
  return job.model.sums?.length ? solveWithSums(job, route) : solveExactly(job, routeOnce);
}

function routeOnce(job: Job): Outcome {
  return follow(ROUTE_ROWS, job.model, job);
}

function relax(relaxation: Relaxation): Verdict {
  return follow(METHOD_ROWS, relaxation.set.model, relaxation);
}

function solveLinear(job: Job): Outcome {
  const relaxation = new Relaxation(job);
  return withinLimits(relaxation, () => conclude(relaxation, relax(relaxation)));
}
