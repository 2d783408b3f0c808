import { type Problem, type Solution, solve, verify } from "axial-transport";
import { prepareHighs } from "../peers/highs.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { depots } from "../problems/depots.js";
import { DEPOT_OPTIMA, depotsInstance, jobsInstances } from "../problems/public-data.js";
import { timeOurs } from "../support/contest.js";
import { duration, figure, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, timeOnce } from "../support/timing.js";

function stopped(problem: Problem, timeLimit: number): { solution: Solution; first: number } {
  let first = Infinity;
  const solution = solve(problem, {
    timeLimit,
    onProgress({ value, milliseconds }) {
      if (!Number.isNaN(value)) first = Math.min(first, milliseconds);
    },
  });
  if (!verify(problem, solution).ok) throw new Error("A plan does not verify.");
  return { solution, first: Math.min(first, solution.stats.milliseconds) };
}

/** The time of HiGHS's WebAssembly build to prove the optimum, with its presolve, and its value then or at the limit. */
function timeSearch(problem: FlatProblem, seconds: number): { milliseconds: number | undefined; value: number } {
  const run = prepareHighs(problem);
  const { result, milliseconds } = timeOnce(() => run({ presolve: "on", mip_rel_gap: 0, time_limit: seconds }));
  return { milliseconds: result.status === "optimal" ? milliseconds : undefined, value: result.value };
}

export const jobs: Section = ({ data }) => {
  if (!data) return { markdown: NO_DATA };
  const ratios: number[] = [];
  const rows = jobsInstances(data).map(({ name, best, problem }) => {
    const above = (value: number): string => `${figure(100 * (value / best - 1) + 0).replace(/^-0$/, "0")}%`;
    const { solution, first } = stopped(problem, 5000);
    const ours = solution.status === "optimal" ? timeOurs(problem).milliseconds : undefined;
    const peer = timeSearch(problem, 10);
    if (peer.milliseconds) {
      insistOnAgreement("HiGHS", peer.value, solution.value);
      ratios.push(peer.milliseconds / (ours ?? timeOurs(problem).milliseconds));
    }
    const proofs = [ours, peer.milliseconds].map((time) => (time ? duration(time) : "–"));
    return [name, duration(first), above(solution.value), above(Math.round(peer.value)), ...proofs];
  });
  const headings = [
    "Instance",
    "First plan",
    "Above the best known, in 5 s",
    "HiGHS in 10 s",
    "Proof",
    "HiGHS's proof",
  ];
  return {
    markdown: paragraphs(
      table(headings, rows),
      `The ${ratios.length} that HiGHS proves are proven **${times(geometricMean(ratios))}** as fast, as a geometric mean.`,
    ),
  };
};

export const opening: Section = ({ data, seeds }) => {
  const lead = (problem: FlatProblem): string => {
    const [ours, peer] = [timeOurs(problem), timeSearch(problem, 60)];
    if (peer.milliseconds) insistOnAgreement("HiGHS", peer.value, ours.value);
    return `${duration(ours.milliseconds)}, ${peer.milliseconds ? "" : "over "}${times((peer.milliseconds ?? 6e4) / ours.milliseconds)}`;
  };
  const gap = (seed: number): string => {
    const { value, bound } = stopped(depots(200, 2000, 5, seed), 1e4).solution;
    return `${figure(100 * (1 - bound / value))}%`;
  };
  const sizes = [
    [25, 100, 3],
    [50, 100, 5],
    [50, 200, 5],
  ];
  const rows = [
    ...sizes.map(([sites, customers, ratio]) => [
      `depots ${sites}×${customers}, room for ${ratio} times the demand`,
      ...seeds.map((seed) => lead(depots(sites, customers, ratio, seed))),
    ]),
    ["depots 200×2,000, room for 5 times: gap in 10 s", ...seeds.map(gap)],
  ];
  const published = (root: string): string[] =>
    Object.entries(DEPOT_OPTIMA).map(([name, optimum]) => {
      const { value, milliseconds } = timeOurs(depotsInstance(root, name));
      insistOnAgreement(name, value, Number(optimum), 1e-12);
      return `${name} in ${duration(milliseconds)}`;
    });
  return {
    markdown: paragraphs(
      table(["Problem", ...seeds.map((seed) => `Seed ${seed}`)], rows),
      data ? `The published optima are proven for ${published(data).join(", ")}.` : NO_DATA,
    ),
  };
};
