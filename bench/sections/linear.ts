import { solve } from "axial-transport";
import { prepareGlpk, prepareYalps } from "../peers/small-solvers.js";
import { type Family, instance } from "../problems/families.js";
import { versionOf, WASM_BUILD } from "../support/builds.js";
import { contest, contestCells, contestHeadings, leadOf, provenValue } from "../support/contest.js";
import { duration, paragraphs, type Section, shapeName, table, times } from "../support/report.js";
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

export const highs: Section = ({ seeds: [seed] }) => {
  const rows = DENSE_CASES.map(([family, shape]) => {
    const problem = instance(family, shape, seed);
    const run = contest(problem, undefined, problem);
    return {
      label: `${family} ${shapeName(shape)}`,
      run,
      ratio: leadOf([run]),
      overWasm: (run.wasm as number) / run.ours,
    };
  });
  const [native, wasm] = (["ratio", "overWasm"] as const).map((key) => geometricMean(rows.map((row) => row[key])));
  return {
    markdown: paragraphs(
      table(
        [...contestHeadings(rows[0].run), `Over ${WASM_BUILD}`],
        rows.map(({ label, run, overWasm }) => [...contestCells(label, [run]), times(overWasm)]),
      ),
      `The geometric means are **${times(native)}** and ${times(wasm)}.`,
    ),
    bars: rows,
  };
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
  return {
    markdown: table(
      ["Problem", "Ours", `glpk.js ${versionOf("glpk.js")}`, "Ratio", `YALPS ${versionOf("yalps")}`, "Ratio"],
      rows,
    ),
  };
};
