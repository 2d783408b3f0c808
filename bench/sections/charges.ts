import { type AnyProblem, type Problem, solve, verify } from "axial-transport";
import { pythonWith, stopNativeHighs } from "../peers/native.js";
import { procurement, roster } from "../problems/charges.js";
import { LANE_OPTIMA, laneInstances } from "../problems/public-data.js";
import { contest, contestCells, contestHeadings, leadOf } from "../support/contest.js";
import { duration, figure, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";

const [OUR_SECONDS, PEER_SECONDS] = [5, 20];
const FIRST_PLANS = 20;

function percentOver(ours: number, peer: number): string {
  return `${(100 * (ours / peer - 1))
    .toFixed(2)
    .replace(/^-0.00$/, "0.00")
    .replace("-", "−")}%`;
}

function stoppedRow([name, problem]: [string, AnyProblem]): string[] {
  const ours = solve(problem, { timeLimit: 1000 * OUR_SECONDS });
  if (!verify(problem, ours).ok) throw new Error(`The plan of ${name} does not verify.`);
  const peer = stopNativeHighs(pythonWith("highspy"), problem, PEER_SECONDS);
  if (ours.bound > peer.value * (1 + 1e-6) || peer.bound > ours.value * (1 + 1e-6))
    throw new Error(`HiGHS contradicts us on ${name}.`);
  const gap = `${figure(100 * (1 - ours.bound / ours.value))}%`;
  return [
    name,
    ours.value.toLocaleString("en-US"),
    gap,
    percentOver(ours.value, peer.value),
    percentOver(ours.bound, peer.bound),
  ];
}

function timeToFirstPlan(problem: Problem): number {
  let first = Infinity;
  const solution = solve(problem, {
    timeLimit: 1000,
    onProgress({ value, milliseconds }) {
      if (!Number.isNaN(value)) first = Math.min(first, milliseconds);
    },
  });
  if (!verify(problem, solution).feasible) throw new Error("A roster has no plan after a second.");
  return first;
}

export const charges: Section = ({ data, seeds }) => {
  const lanes = data ? laneInstances(data) : [];
  const proven: [string, AnyProblem[]][] = [
    ...lanes
      .filter(([name]) => name in LANE_OPTIMA)
      .map(([name, problem]): [string, AnyProblem[]] => [name, [problem]]),
    ["procurement 8×25", seeds.map((seed) => procurement(8, 25, seed))],
    ["roster 40×28", seeds.map((seed) => roster(40, 28, seed))],
  ];
  const contests = proven.map(([, problems]) => problems.map((problem) => contest(problem as Problem)));
  const proofs = contests.map((runs, k) => [
    ...contestCells(proven[k][0], runs),
    times(Math.min(...runs.map((run) => leadOf([run])))),
  ]);
  const stopped: [string, AnyProblem][] = [
    ...lanes.filter(([name]) => !(name in LANE_OPTIMA)),
    ...seeds.map((seed): [string, AnyProblem] => [`procurement 20×200, seed ${seed}`, procurement(20, 200, seed)]),
  ];
  const headings = [
    "Problem",
    `Our plan in ${OUR_SECONDS} s`,
    "Its gap",
    `Over HiGHS's in ${PEER_SECONDS} s`,
    "Our bound over its bound",
  ];
  const firsts = Array.from({ length: FIRST_PLANS }, (_, k) => timeToFirstPlan(roster(40, 28, seeds[0] + k)));
  return {
    markdown: paragraphs(
      table([...contestHeadings(contests[0][0]), "Worst seed"], proofs),
      table(headings, stopped.map(stoppedRow)),
      `Each of ${FIRST_PLANS} such rosters has its first plan within ${duration(Math.max(...firsts))}.`,
      !data && NO_DATA,
    ),
  };
};
