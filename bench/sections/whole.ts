import { type Problem, solve, verify } from "axial-transport";
import { pythonWith, timeNativeHighs } from "../peers/native.js";
import { depots } from "../problems/depots.js";
import { instance } from "../problems/families.js";
import { association } from "../problems/large.js";
import { mixed } from "../problems/mixed.js";
import { jobsInstances, threeIndexAssignments } from "../problems/public-data.js";
import { contest, contestCells, contestHeadings } from "../support/contest.js";
import { duration, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, timeOnce } from "../support/timing.js";
import { firstModel } from "./mixed.js";

/** In milliseconds, for either side, on the mixed models. */
const PATIENCE = 2000;
const MIXED_MODELS = 30;

/** The milliseconds that each side needs for a proof, or Infinity. */
function proofTimes(problem: Problem): { ours: number; highs: number } {
  const { result, milliseconds } = timeOnce(() => solve(problem, { timeLimit: PATIENCE }));
  const isProven = result.status === "optimal";
  if (isProven && !verify(problem, result).ok) throw new Error("A whole plan does not verify.");
  const peer = timeNativeHighs(pythonWith("highspy"), problem, { seconds: PATIENCE / 1000 });
  if (peer && isProven) insistOnAgreement(peer.build, peer.value, result.value, 1e-5);
  return { ours: isProven ? milliseconds : Infinity, highs: peer?.milliseconds ?? Infinity };
}

function mixedInWholeUnits(seed: number): string {
  const runs = Array.from({ length: MIXED_MODELS }, (_, k) =>
    proofTimes({ ...mixed(firstModel(seed) + 1000 + k).problem, integer: true }),
  );
  const [ours, theirs] = (["ours", "highs"] as const).map((side) => runs.filter((run) => run[side] < Infinity));
  const mean = geometricMean(theirs.filter((run) => run.ours < Infinity).map((run) => run.highs / run.ours));
  const lost = theirs.filter((run) => run.ours >= run.highs);
  return `Of ${runs.length} mixed models in whole units, it proves ${theirs.length} in ${duration(PATIENCE)} and we prove ${ours.length}. Where both do, our lead has a geometric mean of **${times(mean)}**. It is first on ${lost.length}.`;
}

export const whole: Section = ({ data, seeds: [seed] }) => {
  const problems: [string, Problem][] = [
    ["logistics 30×100×6", instance("logistics", [30, 100, 6], seed)],
    ["association 1,000", association(1000, 5, seed)],
    ["depots 25×100", depots(25, 100, 3, seed)],
  ];
  const cube = data && threeIndexAssignments(data, "balas-saltzman").find(({ shape }) => shape[0] === 22);
  if (cube) problems.push(["Balas and Saltzman's first 22³", { cost: cube.cost, marginals: cube.marginals }]);
  for (const { name, problem } of data ? jobsInstances(data) : [])
    if (["b20200", "c10100"].includes(name)) problems.push([`Jobs with hours, ${name}`, problem]);
  const rows = problems.map(([label, problem]) => ({ label, run: contest({ ...problem, integer: !problem.opening }) }));
  const cells = rows.map(({ label, run }) => contestCells(label, [run]));
  return {
    markdown: paragraphs(table(contestHeadings(rows[0].run), cells), !data && NO_DATA, mixedInWholeUnits(seed)),
  };
};
