import {
  barycenterProblem,
  type Options,
  type Problem,
  type Solution,
  solve,
  verify,
  wassersteinProblem,
} from "axial-transport";
import { findPython, runOnFile } from "../peers/native.js";
import { instance } from "../problems/families.js";
import { association, image, measures, multicommodity, sparseAssignment, stages } from "../problems/large.js";
import { provenValue } from "../support/contest.js";
import { probe } from "../support/processes.js";
import { duration, figure, megabytes, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, race, timeOnce } from "../support/timing.js";
import { DENSE_CASES } from "./linear.js";

const LIMIT_SHARE = 0.3;
const WITHIN = 0.01;

const images = (side: number, seed: number): ReturnType<typeof wassersteinProblem> =>
  wassersteinProblem({ grid: image("blobs", side, seed) }, { grid: image("blobs", side, seed + 100) });

const CASES: Record<string, (seed: number) => Problem> = {
  "blobs 256×256": (seed) => images(256, seed),
  "association 60,000": (seed) => association(60000, 5, seed),
  "multicommodity 40×1000×25": (seed) => multicommodity([40, 1000, 25], seed),
  "logistics 100×5000×12×4": (seed) => instance("logistics", [100, 5000, 12, 4], seed),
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

function againstSinkhorn(seed: number): string {
  const python = findPython("ot");
  if (!python) return "POT was not found, so its Sinkhorn is missing; on Debian, install python3-pot.";
  const problem = images(64, seed);
  const { from, to } = problem.cost;
  const optimum = provenValue(problem);
  const { value } = confirmed(problem, { within: WITHIN });
  const { ours } = race({ ours: () => solve(problem, { within: WITHIN }) });
  const clouds = [from, to].map((points) => Float64Array.from(points.flatMap((point) => Array.from(point))));
  const peer = runOnFile(
    [python, "bench/peers/python.py", "sinkhorn"],
    [Float64Array.of(optimum, WITHIN), ...(problem.marginals as Float64Array[]), ...clouds],
    from.length,
    to.length,
  );
  return `- On blobs 64×64, \`within: 0.01\` takes ${duration(ours)}, and is ${percent(value / optimum - 1)} off. POT's Sinkhorn takes ${duration(peer.milliseconds)} to be ${percent(Math.abs(peer.value / optimum - 1))} off: **${times(peer.milliseconds / ours)}**.`;
}

/** Time under a limit that is never reached ÷ time without one. */
function costOfLimit(seed: number): string {
  const problems = [
    ...DENSE_CASES.map(([family, shape]) => instance(family, shape, seed)),
    images(64, seed),
    association(3000, 5, seed),
    multicommodity([20, 200, 10], seed),
    sparseAssignment(1e4, 10, seed),
    stages(10, 200, seed),
    instance("logistics", [10, 20000, 5], seed),
  ];
  const ratios = problems.map((problem) => {
    const { limited, free } = race(
      { limited: () => solve(problem, { timeLimit: 1e6 }), free: () => solve(problem) },
      9,
    );
    return limited / free;
  });
  return `- On ${problems.length} problems of several routes, a limit that is never reached takes **${times(geometricMean(ratios))}** the time, and at most ${times(Math.max(...ratios))}.`;
}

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
  const large = probe("images", 1024, 0.001);
  return {
    markdown: paragraphs(
      table(["Problem", "Proof", "Plan off by", "Bound off by", "Time ÷ limit", "Proof ÷ `within: 0.01`"], rows),
      `${costOfLimit(seeds[0])}\n${againstSinkhorn(seeds[0])}\n- Blobs 1024×1024 are solved to \`within: 0.001\` in ${duration(large.milliseconds)}, with ${megabytes(large.peak)} for the whole process.`,
    ),
  };
};
