import { barycenterProblem, type Options, type Problem, type Solution, solve, verify } from "axial-transport";
import { instance } from "../problems/families.js";
import { charges, pairOptima, pairsInstance } from "../problems/implicit.js";
import { threes } from "../problems/public-data.js";
import { duration, figure, NO_DATA, paragraphs, type Section, table } from "../support/report.js";

/** As published by Friesecke, Schulz and Vögler. */
const KNOWN_CHARGES = [
  { count: 10, sites: 40, seconds: 2, best: 4.8216064786 },
  { count: 30, sites: 120, seconds: 20, best: 22.4597144687 },
];

function checked(problem: Problem, options?: Options): Solution {
  const solution = solve(problem, options);
  const verdict = verify(problem, solution.status === "optimal" ? solution : { ...solution, potentials: [] });
  if (solution.status === "optimal" ? !verdict.ok : !verdict.feasible) throw new Error("An answer does not verify.");
  return solution;
}

function row(label: string, { status, value, bound, stats }: Solution, against = ""): string[] {
  return [
    label,
    value.toPrecision(11),
    status === "optimal" ? "proven" : figure(bound),
    duration(stats.milliseconds),
    against,
  ];
}

export const axes: Section = ({ data, seeds: [seed] }) => {
  const proven = (label: string, problem: Problem, options?: Options): string[] =>
    row(label, checked(problem, options));
  const rows = KNOWN_CHARGES.map(({ count, sites, seconds, best }) => {
    const solution = checked(charges(count, sites), { timeLimit: 1000 * seconds });
    return row(`${count} charges on ${sites} sites`, solution, `${best} is published`);
  });
  rows.push(row("8 charges on 32 sites", checked(charges(8, 32))));
  rows.push(row("The same, with an uneven density", checked(charges(8, 32, (x) => 0.2 + Math.sin(Math.PI * x) ** 2))));
  const complete = pairsInstance("complete", 12, 30, seed);
  const pairs = `the pairs' optima add up to ${figure(pairOptima(complete, solve))}`;
  rows.push(row("Complete graph on 12 axes of 30", checked(complete, { timeLimit: 1000 }), pairs));
  if (data) {
    const images = threes(data);
    const lit = images.map(({ grid }) => {
      const pixels = grid
        .flatMap((line, y) => line.map((mass, x) => ({ place: [y, x], mass })))
        .filter(({ mass }) => mass > 0);
      return { points: pixels.map(({ place }) => place), masses: pixels.map(({ mass }) => mass) };
    });
    rows.push(proven("Barycenter of 10 digits, as images", barycenterProblem(images.slice(0, 10))));
    rows.push(proven("The same, as their lit pixels", barycenterProblem(lit.slice(0, 10))));
    rows.push(row("Of 20", checked(barycenterProblem(images.slice(0, 20)))));
    rows.push(row("Of 40, `within: 0.02`", checked(barycenterProblem(images), { within: 0.02 })));
  }
  for (const family of ["uniform", "geometric"] as const)
    rows.push(
      proven(`Decomposition, ${family} 100³`, instance(family, [100, 100, 100], seed), { method: "decomposition" }),
    );
  return { markdown: paragraphs(table(["Problem", "Value", "Bound", "Time", "Compare"], rows), !data && NO_DATA) };
};
