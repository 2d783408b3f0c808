import { barycenterProblem, type Problem } from "axial-transport";
import { pointsAsPairs } from "../../src/core/model/pairs.js";
import { readPoints } from "../../src/core/model/points.js";
import { cellOfIndex } from "../../src/core/model/tensor.js";
import { type Instance, seeded, shares } from "../problems/families.js";
import { expandPairs, pairsInstance } from "../problems/implicit.js";
import { timeHighs, timeOurs } from "../support/contest.js";
import type { Probed } from "../support/probe.js";
import { probe } from "../support/processes.js";
import { duration, megabytes, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";

export const scale: Section = () => {
  const row = (label: string, input: number, { milliseconds, before, peak }: Probed): string[] => [
    label,
    megabytes(input),
    duration(milliseconds),
    megabytes(peak - before),
    megabytes(peak),
  ];
  const rows = [
    ...(["uniform", "geometric"] as const).flatMap((family) =>
      [186, 400].map((side) =>
        row(`${family} ${side}³`, 8 * side ** 3, probe("tensor", family, [side, side, side], 1)),
      ),
    ),
    ...[
      [500, 40],
      [5000, 40],
      [5000, 400],
    ].map(([length, each]) =>
      row(
        `3 axes of ${length}, ${(length * each).toLocaleString("en-US")} listed cells`,
        20 * length * each,
        probe("neighbours", length, each, 1),
      ),
    ),
  ];
  return { markdown: table(["Problem", "Input", "Time", "Extra memory", "Whole process"], rows) };
};

export function smallBarycenter(measures: number, length: number): [Problem, Instance] {
  const random = seeded(1);
  const clouds = Array.from({ length: measures }, () => ({
    points: Array.from({ length }, () => [random(), random()]),
    masses: shares(length, random),
  }));
  const { matrices } = pointsAsPairs(
    readPoints(
      clouds.map(({ points }) => points),
      undefined,
      clouds.map(() => length),
    ),
  );
  const pairs = matrices.map(({ first, second, values }) => ({
    axes: [first, second] as [number, number],
    cost: values,
  }));
  return [barycenterProblem(clouds), expandPairs({ cost: { pairs }, marginals: clouds.map(({ masses }) => masses) })];
}

export const implicit: Section = ({ data }) => {
  const large: [string, Probed][] = [
    ["Chain of 10 axes of 200", probe("pairs", "chain", 10, 200, 1)],
    ["Complete graph on 8 axes of 12", probe("pairs", "complete", 8, 12, 1)],
    ["Function on 300³", probe("function", 300)],
  ];
  if (data)
    large.push(
      ["Sparse square, 10¹⁰ cells", probe("sparseSquare", data)],
      ["Ten ellipses, 10²² cells", probe("ellipses", data)],
    );
  const [chain, complete] = [pairsInstance("chain", 4, 20, 1), pairsInstance("complete", 5, 11, 1)];
  const dense = expandPairs(pairsInstance("complete", 3, 50, 1));
  const small: [string, Problem, Instance][] = [
    ["Chain of 4 axes of 20", chain, expandPairs(chain)],
    ["Complete graph on 5 axes of 11", complete, expandPairs(complete)],
    ["Function on 50³", { ...dense, cost: (index) => dense.cost[cellOfIndex(index, dense.shape)] }, dense],
    ["Barycenter of 5 measures of 11", ...smallBarycenter(5, 11)],
  ];
  const compared = small.map(([label, problem, tensor]) => {
    const ours = timeOurs(problem);
    const peer = timeHighs(tensor, ours.value).milliseconds;
    return [label, duration(ours.milliseconds), duration(peer), times(peer / ours.milliseconds)];
  });
  return {
    markdown: paragraphs(
      table(
        ["Problem", "Proven value", "Time", "Whole process"],
        large.map(([label, { value, milliseconds, peak }]) => [
          label,
          value.toPrecision(9),
          duration(milliseconds),
          megabytes(peak),
        ]),
      ),
      !data && NO_DATA,
      table(["Problem", "Ours", "HiGHS on the full tensor", "Ratio"], compared),
    ),
  };
};
