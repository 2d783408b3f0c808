import { type Options, type Problem, type Solution, solve, verify } from "axial-transport";
import { type HighsOptions, prepareHighs } from "../peers/highs.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { pythonWith, timeNativeHighs } from "../peers/native.js";
import { duration, times } from "./report.js";
import { geometricMean, insistOnAgreement, race, timeOnce } from "./timing.js";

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

export interface Contest {
  /** In milliseconds. */
  ours: number;
  native: number;
  /** The WebAssembly build's, at the native one's setting. */
  wasm?: number;
  setting: string;
  build: string;
}

/** Times us and native HiGHS, at `setting` or else at its fastest. With `flat`, its WebAssembly build takes part too. */
export function contest(problem: Problem, setting?: string, flat?: FlatProblem): Contest {
  const ours = timeOurs(problem);
  const native = timeNativeHighs(pythonWith("highspy"), problem, { setting });
  if (!native) throw new Error("HiGHS did not finish.");
  insistOnAgreement(`${native.build}, ${native.setting},`, native.value, ours.value, 1e-5);
  const wasm = flat && timeWasmHighs(flat, ours.value, native.setting);
  return { ...native, ours: ours.milliseconds, native: native.milliseconds, wasm };
}

function timeWasmHighs(problem: FlatProblem, value: number, setting: string): number {
  const [method, presolve] = setting.split(", presolve ");
  const prepared = prepareHighs(problem);
  const run = (): { value: number } => prepared({ ...HIGHS_SETTINGS[method], presolve });
  const { result, milliseconds } = timeOnce(run);
  insistOnAgreement("HiGHS in WebAssembly", result.value, value, 1e-5);
  return milliseconds < 200 ? Math.min(milliseconds, timeOnce(run).milliseconds) : milliseconds;
}

export function leadOf(runs: Contest[]): number {
  return geometricMean(runs.map(({ ours, native }) => native / ours));
}

export function contestHeadings({ build }: Contest): string[] {
  return ["Problem", "Ours", build[0].toUpperCase() + build.slice(1), "Ratio"];
}

export function contestCells(label: string, runs: Contest[]): string[] {
  const [ours, native] = (["ours", "native"] as const).map((side) => geometricMean(runs.map((run) => run[side])));
  return [label, duration(ours), duration(native), times(leadOf(runs))];
}
