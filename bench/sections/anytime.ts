import {
  barycenterProblem,
  type Options,
  type Problem,
  type Solution,
  solve,
  verify,
  wassersteinProblem,
} from "axial-transport";
import { association, image, measures, multicommodity, sparseAssignment, stages } from "../problems/large.js";
import { duration, figure, type Section, table, times } from "../support/report.js";
import { geometricMean, timeOnce } from "../support/timing.js";

const LIMIT_SHARE = 0.3;
const WITHIN = 0.01;

const images = (side: number, seed: number): ReturnType<typeof wassersteinProblem> =>
  wassersteinProblem({ grid: image("blobs", side, seed) }, { grid: image("blobs", side, seed + 100) });

const CASES: Record<string, (seed: number) => Problem> = {
  "blobs 256×256": (seed) => images(256, seed),
  "association 60,000": (seed) => association(60000, 5, seed),
  "multicommodity 40×1000×25": (seed) => multicommodity([40, 1000, 25], seed),
  "sparseAssignment 200,000": (seed) => sparseAssignment(2e5, 10, seed),
  "stages 10 × 1000": (seed) => stages(10, 1000, seed),
  "100,000 points in the plane": (seed) => {
    const [a, b] = measures(2, 1e5, 2, seed);
    return wassersteinProblem(a, b);
  },
  "Barycenter of 3 measures of 4,000": (seed) => barycenterProblem(measures(3, 4000, 2, seed)),
};

/** Solves, and has `verify` confirm the plan, if there is one, and the bound. */
function confirmed(problem: Problem, options: Options): Solution & { milliseconds: number } {
  const { result, milliseconds } = timeOnce(() => solve(problem, options));
  const { feasible, bound } = verify(problem, result);
  if (feasible === Number.isNaN(result.value) || bound < result.bound - 1e-7 * Math.abs(result.bound))
    throw new Error("A plan or a bound does not verify.");
  return { ...result, milliseconds };
}

const percent = (share: number): string => (share < Infinity ? `${figure(100 * share)}%` : "none");

export const anytime: Section = ({ seeds }) => {
  const rows = Object.entries(CASES).map(([label, make]) => {
    const runs = seeds.map((seed) => {
      const problem = make(seed);
      const { value: optimum, milliseconds: proof, status } = confirmed(problem, {});
      if (status !== "optimal") throw new Error(`${label} is not proven.`);
      const stopped = confirmed(problem, { timeLimit: LIMIT_SHARE * proof });
      const off = (found: number): number => (Number.isNaN(found) ? Infinity : Math.abs(found / optimum - 1));
      return {
        proof,
        plan: off(stopped.value),
        bound: off(stopped.bound),
        taken: stopped.milliseconds / (LIMIT_SHARE * proof),
        lead: proof / confirmed(problem, { within: WITHIN }).milliseconds,
      };
    });
    const [proof, lead] = (["proof", "lead"] as const).map((key) => geometricMean(runs.map((run) => run[key])));
    const [plan, bound, taken] = (["plan", "bound", "taken"] as const).map((key) =>
      Math.max(...runs.map((run) => run[key])),
    );
    return [label, duration(proof), percent(plan), percent(bound), figure(taken), times(lead)];
  });
  return {
    markdown: table(
      ["Problem", "Proof", "Plan off by", "Bound off by", "Time ÷ limit", "Proof ÷ `within: 0.01`"],
      rows,
    ),
  };
};
