import { type Problem, rankPlans, type Solution, solve, verify } from "axial-transport";
import { prepareHighs } from "../peers/highs.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { instance } from "../problems/families.js";
import { association, cliqueAssignment, randomAssignment, units } from "../problems/large.js";
import { type Curve, drawCurves } from "../support/chart.js";
import { provenValue, timeHighs, timeOurs } from "../support/contest.js";
import { duration, figure, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
import { race, timeOnce } from "../support/timing.js";
import { flattened } from "./many.js";

const LIMIT = 5000;

function unitMasses(shape: number[], seed: number): FlatProblem {
  return { cost: instance("uniform", shape, seed).cost, marginals: shape.map(units), integer: true };
}

function withinLimit(problem: Problem, points: number[][] = []): Solution {
  const onProgress = ({ value, milliseconds }: { value: number; milliseconds: number }): void => {
    if (value < (points.at(-1)?.[1] ?? Infinity)) points.push([milliseconds, value]);
  };
  const solution = solve(problem, { timeLimit: LIMIT, onProgress });
  if (!verify(problem, solution).ok) throw new Error("A whole plan does not verify.");
  onProgress({ value: solution.value, milliseconds: solution.stats.milliseconds });
  return solution;
}

/** HiGHS starts afresh for each time limit, and counts at the time that it took. */
function curves(problem: FlatProblem): Curve[] {
  const [ours, peer]: number[][][] = [[], []];
  withinLimit(problem, ours);
  const run = prepareHighs(problem);
  for (const limit of [LIMIT / 16, LIMIT / 4, LIMIT]) {
    const { result, milliseconds } = timeOnce(() => run({ time_limit: limit / 1000 }));
    if (result.value > 0 && result.value < Infinity && milliseconds < 1.5 * LIMIT)
      peer.push([Math.min(LIMIT, milliseconds), result.value]);
  }
  return [
    { name: "axial-transport", points: ours },
    { name: "HiGHS", points: peer },
  ];
}

export const whole: Section = ({ seeds }) => {
  const row = (label: string, measure: string, of: (seed: number) => string): string[] => [
    label,
    measure,
    ...seeds.map(of),
  ];
  const gap = (problem: Problem): string => {
    const { value, bound } = withinLimit(problem);
    return `${figure((100 * (value - bound)) / Math.abs(bound))}%`;
  };
  const rows = [
    ...[
      [3, 150],
      [4, 40],
      [5, 20],
      [6, 12],
    ].map(([axes, side]) =>
      row(
        `randomAssignment ${shapeName(new Array(axes).fill(side))}`,
        "time to prove ÷ time with fractions",
        (seed) => {
          const problem = randomAssignment(axes, side, seed);
          provenValue(problem);
          const { exact, relaxed } = race(
            { exact: () => solve(problem), relaxed: () => solve({ ...problem, integer: false }) },
            3,
          );
          return times(exact / relaxed);
        },
      ),
    ),
    ...[
      [100, 100, 100],
      [20, 20, 20, 20],
    ].map((shape) =>
      row(`uniform ${shapeName(shape)}, masses 1`, "value in 5 s ÷ optimum with fractions", (seed) => {
        const problem = unitMasses(shape, seed);
        return times(withinLimit(problem).value / provenValue({ ...problem, integer: false }));
      }),
    ),
    ...[
      [3, 100],
      [6, 18],
    ].map(([axes, side]) =>
      row(`cliqueAssignment ${shapeName(new Array(axes).fill(side))}`, "gap in 5 s", (seed) =>
        gap(cliqueAssignment(axes, side, seed)),
      ),
    ),
    row("association 1,000", "HiGHS's time to prove ÷ ours", (seed) => {
      const problem = { ...association(1000, 5, seed), integer: true };
      const ours = timeOurs(problem);
      const settings = { on: { mip_rel_gap: 0, presolve: "on" }, off: { mip_rel_gap: 0 } };
      return times(timeHighs(flattened(problem), ours.value, settings).milliseconds / ours.milliseconds);
    }),
    row("association 10,000", "gap in 5 s", (seed) => gap({ ...association(1e4, 5, seed), integer: true })),
  ];
  const ranked = timeOnce(() => {
    const ranking = rankPlans(randomAssignment(3, 20, seeds[0]));
    return Array.from({ length: 100 }, () => ranking.next().value.value);
  });
  const panels = [
    { title: "randomAssignment 20⁴", curves: curves(randomAssignment(4, 20, seeds[0])) },
    { title: "uniform 20⁴, masses 1", curves: curves(unitMasses([20, 20, 20, 20], seeds[0])) },
  ];
  return {
    markdown: paragraphs(
      table(["Problem", "Measure", ...seeds.map((seed) => `Seed ${seed}`)], rows),
      `\`rankPlans\` gives the 100 best plans of randomAssignment 20³, with values from ${ranked.result[0]} to ${ranked.result[99]}, in ${duration(ranked.milliseconds)}.`,
      "![The value of the best whole plan against time](whole-plans.svg)",
    ),
    pictures: { "whole-plans.svg": drawCurves(panels, LIMIT) },
  };
};
