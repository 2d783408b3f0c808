import { solve } from "axial-transport";
import type { FlatProblem } from "../peers/linear-program.js";
import { findPython } from "../peers/native.js";
import { timePot } from "../peers/pot.js";
import { prepareGlpk, prepareYalps } from "../peers/small-solvers.js";
import { type Family, type Instance, instance } from "../problems/families.js";
import { imagePair } from "../problems/public-data.js";
import { HIGHS_SETTINGS, provenValue, timeHighs, timeOurs } from "../support/contest.js";
import { duration, figure, NO_DATA, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
import { geometricMean, insistOnAgreement, race, timeOnce } from "../support/timing.js";

export const DENSE_CASES: [Family, number[]][] = [
  ["uniform", [50, 50, 50]],
  ["geometric", [50, 50, 50]],
  ["assignment", [50, 50, 50]],
  ["coulomb", [50, 50, 50]],
  ["uniform", [100, 100, 100]],
  ["geometric", [100, 100, 100]],
  ["assignment", [100, 100, 100]],
  ["geometric", [20, 20, 20, 20]],
  ["geometric", [8, 8, 8, 8, 8, 8]],
  ["logistics", [20, 2000, 5]],
  ["logistics", [30, 100, 6, 12]],
];

/** One plain read of a tensor: the least that any solver must do. */
function leastOf(cost: Float64Array): number {
  let least = Infinity;
  for (let k = 0; k < cost.length; k++) if (cost[k] < least) least = cost[k];
  return least;
}

function inReads(milliseconds: number, cost: Float64Array): number {
  return milliseconds / race({ read: () => leastOf(cost) }, 1, 30).read;
}

/** One row over all seeds. The first seed picks HiGHS's best setting. */
export function againstHighs(
  label: string,
  problems: FlatProblem[],
): { label: string; ratio: number; cells: string[] } {
  let settings = HIGHS_SETTINGS;
  const runs = problems.map((problem) => {
    const ours = timeOurs(problem);
    const { setting, milliseconds } = timeHighs(problem, ours.value, settings);
    settings = { [setting]: HIGHS_SETTINGS[setting] };
    return { ours: ours.milliseconds, highs: milliseconds, reads: inReads(ours.milliseconds, problem.cost) };
  });
  const [ours, highs, reads] = (["ours", "highs", "reads"] as const).map((key) =>
    geometricMean(runs.map((run) => run[key])),
  );
  const worst = Math.min(...runs.map((run) => run.highs / run.ours));
  return {
    label,
    ratio: highs / ours,
    cells: [
      label,
      duration(ours),
      figure(reads),
      duration(highs),
      Object.keys(settings)[0],
      times(highs / ours),
      times(worst),
    ],
  };
}

export const HIGHS_HEADINGS = ["Problem", "Ours", "In reads", "HiGHS", "Its best setting", "Ratio", "Worst seed"];

export const highs: Section = ({ seeds }) => {
  const rows = DENSE_CASES.map(([family, shape]) =>
    againstHighs(
      `${family} ${shapeName(shape)}`,
      seeds.map((seed) => instance(family, shape, seed)),
    ),
  );
  const summary = `Geometric mean: **${times(geometricMean(rows.map(({ ratio }) => ratio)))}**.`;
  return {
    markdown: paragraphs(
      table(
        HIGHS_HEADINGS,
        rows.map(({ cells }) => cells),
      ),
      summary,
    ),
    bars: rows,
  };
};

/** Two pairs of each DOTmark class and size, as full matrices. They are large, so each is made when it is needed. */
export function imageCases(data: string): [string, () => Instance[]][] {
  return [32, 64].flatMap((side) =>
    ["CauchyDensity", "ClassicImages", "Shapes", "WhiteNoise"].map((kind): [string, () => Instance[]] => [
      `DOTmark ${kind} ${side}×${side}`,
      () =>
        [1002, 1003].map((id) => imagePair(data, [`${kind}/data${side}_1001.csv`, `${kind}/data${side}_${id}.csv`])),
    ]),
  );
}

export const pot: Section = ({ data, seeds }) => {
  const python = findPython("ot");
  if (!python) return { markdown: "POT was not found, so this comparison is missing; on Debian, install python3-pot." };
  const row = (label: string, problems: Instance[]): string[] => {
    const runs = problems.map((problem) => {
      const [ours, peer] = [timeOurs(problem), timePot(python, problem)];
      insistOnAgreement("POT", peer.value, ours.value);
      return [ours.milliseconds, inReads(ours.milliseconds, problem.cost), peer.milliseconds];
    });
    const [ours, reads, peer] = [0, 1, 2].map((k) => geometricMean(runs.map((run) => run[k])));
    return [label, duration(ours), figure(reads), duration(peer), times(peer / ours)];
  };
  const rows = (["uniform", "geometric"] as const).map((family) =>
    row(
      `${family} 1000×1000`,
      seeds.map((seed) => instance(family, [1000, 1000], seed)),
    ),
  );
  for (const [label, make] of data ? imageCases(data) : []) rows.push(row(label, make()));
  return { markdown: paragraphs(table(["Problem", "Ours", "In reads", "POT emd", "Ratio"], rows), !data && NO_DATA) };
};

export const SMALL_SHAPES = [[3, 3], ...[4, 10, 20, 30].map((side) => [side, side, side])];

export const others: Section = () => {
  const rows = SMALL_SHAPES.map((shape) => {
    const problem = instance("uniform", shape, 1);
    const value = provenValue(problem);
    const { ours } = race({ ours: () => solve(problem) });
    const peers = [prepareGlpk, prepareYalps].flatMap((prepare) => {
      const run = prepare(problem);
      const first = timeOnce(run);
      if (Number.isNaN(first.result)) return ["no answer", ""];
      insistOnAgreement(prepare.name, first.result, value, 1e-4);
      const milliseconds = first.milliseconds > 1000 ? first.milliseconds : race({ run }, 3).run;
      return [duration(milliseconds), times(milliseconds / ours)];
    });
    return [`uniform ${shapeName(shape)}`, duration(ours), ...peers];
  });
  return { markdown: table(["Problem", "Ours", "glpk.js", "Ratio", "YALPS", "Ratio"], rows) };
};
