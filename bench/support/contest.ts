import { type Options, type Problem, type Solution, solve, verify } from "axial-transport";
import { type HighsOptions, prepareHighs } from "../peers/highs.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { findPython, timeNativeHighs } from "../peers/native.js";
import { duration, table, times } from "./report.js";
import { insistOnAgreement, race, timeOnce } from "./timing.js";

export const HIGHS_SETTINGS: Record<string, HighsOptions> = {
  "dual simplex": { solver: "simplex", simplex_strategy: 1 },
  "interior point": { solver: "ipm" },
  "primal simplex": { solver: "simplex", simplex_strategy: 4 },
};

function insistOnProof(problem: Problem, solution: Solution): void {
  if (solution.status !== "optimal" || !verify(problem, solution).ok)
    throw new Error(`A ${solution.status} answer does not verify.`);
}

/** The verified optimum. */
export function provenValue(problem: Problem, options?: Options): number {
  const solution = solve(problem, options);
  insistOnProof(problem, solution);
  return solution.value;
}

/** Checks our answer, and then times the solve. */
export function timeOurs(problem: Problem): { value: number; milliseconds: number } {
  const { result, milliseconds } = timeOnce(() => solve(problem));
  insistOnProof(problem, result);
  return {
    value: result.value,
    milliseconds: milliseconds > 3000 ? milliseconds : race({ ours: () => solve(problem) }, 3).ours,
  };
}

/** HiGHS's time under the fastest of the settings. A setting is cut off once it is slower than an earlier one. */
export function timeHighs(
  problem: FlatProblem,
  value: number,
  settings = HIGHS_SETTINGS,
): { setting: string; milliseconds: number } {
  const run = prepareHighs(problem);
  let best = { setting: "", milliseconds: Infinity };
  for (const [setting, options] of Object.entries(settings)) {
    const { result, milliseconds } = timeOnce(() =>
      run({ ...options, time_limit: Math.min(600, best.milliseconds / 1000) }),
    );
    if (result.status !== "optimal" || milliseconds >= best.milliseconds) continue;
    insistOnAgreement(`HiGHS's ${setting}`, result.value, value, 1e-5);
    best = { setting, milliseconds: milliseconds < 200 ? race({ highs: () => run(options) }, 3).highs : milliseconds };
  }
  if (!best.setting) throw new Error("HiGHS did not finish.");
  return best;
}

export const VERSUS_HEADINGS = ["Problem", "Ours", "Against", "Its time", "Ratio"];

export function versus(label: string, ours: number, name: string, peer: number): string[] {
  return [label, duration(ours), name, duration(peer), times(peer / ours)];
}

/** By model and seed: our time, and native HiGHS's over it. */
export function againstNativeHighs(models: Record<string, (seed: number) => Problem>, seeds: number[]): string {
  const python = findPython("highspy");
  if (!python) return "The Python package `highspy` was not found, so these figures are missing.";
  let build = "";
  const rows = Object.entries(models).map(([label, make]) => [
    label,
    ...seeds.map((seed) => {
      const problem = make(seed);
      const [ours, peer] = [timeOurs(problem), timeNativeHighs(python, problem)];
      insistOnAgreement(`HiGHS's ${peer.method}`, peer.value, ours.value);
      build = peer.version;
      return `${duration(ours.milliseconds)}, ${times(peer.milliseconds / ours.milliseconds)}`;
    }),
  ]);
  return table([`Against native HiGHS ${build}`, ...seeds.map((seed) => `Seed ${seed}`)], rows);
}
