// Runs one large job in a process of its own, for its time and peak memory. Usage: probe <job> <arguments as JSON>

import { barycenterProblem, type Options, type Problem, solve, verify, wassersteinProblem } from "axial-transport";
import { goods } from "../problems/balances.js";
import { instance } from "../problems/families.js";
import { functionInstance, neighboursInstance, pairsInstance } from "../problems/implicit.js";
import { association, image, sparseAssignment } from "../problems/large.js";
import { ellipses } from "../problems/public-data.js";
import { peakMemory } from "./memory.js";

export const JOBS = {
  tensor: instance,
  sparseAssignment,
  association,
  neighbours: neighboursInstance,
  pairs: pairsInstance,
  function: functionInstance,
  images: (side: number, within?: number) => ({
    ...wassersteinProblem({ grid: image("blobs", side, 1) }, { grid: image("blobs", side, 2) }),
    within,
  }),
  goods: (towns: number, kinds: number, seed: number, within: number) => ({ ...goods(towns, kinds, seed), within }),
  ellipses: (root: string) => barycenterProblem(ellipses(root)),
};

export interface Probed {
  value: number;
  milliseconds: number;
  /** Resident bytes with the problem built, and at the peak of solving. */
  before: number;
  peak: number;
}

const [job, parameters] = process.argv.slice(2);
const { within, ...problem } = (JOBS[job as keyof typeof JOBS] as (...given: unknown[]) => Problem & Options)(
  ...JSON.parse(parameters),
);
const before = process.memoryUsage.rss();
const solution = solve(problem, { within });
const peak = peakMemory();
const { ok, feasible, bound } = verify(problem, solution);
if (within ? !(feasible && solution.value - bound <= within * solution.value) : solution.status !== "optimal" || !ok)
  throw new Error(`A ${solution.status} answer does not verify.`);
const probed: Probed = {
  value: solution.value,
  milliseconds: solution.stats.milliseconds,
  before,
  peak,
};
console.log(JSON.stringify(probed));
