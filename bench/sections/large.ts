import { rmSync, writeFileSync } from "node:fs";
import { barycenterProblem, type Problem } from "axial-transport";
import { pointsAsPairs } from "../../src/problem/pairs.js";
import { readPoints } from "../../src/problem/points.js";
import { cellOfIndex } from "../../src/problem/tensor.js";
import { type Instance, seeded, shares } from "../problems/families.js";
import { expandPairs, pairsInstance } from "../problems/implicit.js";
import { timeHighs, timeOurs } from "../support/contest.js";
import type { Probed } from "../support/probe.js";
import { bundled, probe, runNode } from "../support/processes.js";
import { duration, megabytes, NO_DATA, paragraphs, type Section, table, times } from "../support/report.js";
import { timeOnce } from "../support/timing.js";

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

function smallBarycenter(measures: number, length: number): [Problem, Instance] {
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

/** The command on a long table with 100 × 100 × `depth` rows. */
function commandRow(depth: number): string[] {
  const random = seeded(1);
  const axes = [
    ["plant", 100],
    ["market", 100],
    ["vehicle", depth],
  ] as const;
  const lines = ["plant,market,vehicle,cost"];
  for (let k = 0; k < 1e4 * depth; k++)
    lines.push(
      `plant ${k % 100},market ${Math.floor(k / 100) % 100},vehicle ${Math.floor(k / 1e4)},${(100 * random()).toFixed(2)}`,
    );
  const files = new Map([["build/costs.csv", lines.join("\n")]]);
  for (const [name, length] of axes)
    files.set(`build/${name}.csv`, Array.from({ length }, (_, i) => `${name} ${i},${1000 / length}`).join("\n"));
  for (const [path, text] of files) writeFileSync(path, text);
  const flags = [...files.keys()].flatMap((path, k) => [k === 0 ? "--cost" : "--marginal", path]);
  const hook = bundled("memory-hook");
  const { result, milliseconds } = timeOnce(() =>
    runNode<[{ status: string }, number]>("--import", hook, "dist/cli.js", "solve", "--json", ...flags),
  );
  for (const path of files.keys()) rmSync(path);
  if (result[0].status !== "optimal") throw new Error(`The command ended as ${result[0].status}.`);
  return [(1e4 * depth).toLocaleString("en-US"), duration(milliseconds), megabytes(result[1])];
}

export const command: Section = () => ({
  markdown: table(["Rows of CSV", "Time", "Whole process"], [10, 100].map(commandRow)),
});
