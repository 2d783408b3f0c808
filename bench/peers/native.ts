// Native peers run in processes of their own, which read the problem from a file and time only the solve.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { type AnyProblem, type Problem, toMps } from "axial-transport";
import type { PlainNetwork } from "../problems/networks.js";

export interface Timed {
  value: number;
  milliseconds: number;
  /** The peer's name and version. */
  build: string;
}

const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };

/** HiGHS can overrun its own limit by minutes. Its process gets so many times that, for all settings, and so many seconds to read. */
const LIMITS_A_RUN = 10;
const READING_SECONDS = 30;

function runPeer<Answer>([program, ...rest]: string[], timeout?: number): Answer {
  const env = { ...process.env, ...ONE_THREAD };
  return JSON.parse(execFileSync(program, rest, { encoding: "utf8", env, timeout }));
}

const pythons = new Map<string, string>();

/** A Python that has the module. Debian's packages belong to the system's, which need not be the first on PATH. */
export function pythonWith(module: string): string {
  const hasModule = (python: string): boolean => spawnSync(python, ["-c", `import ${module}`]).status === 0;
  const python = pythons.get(module) ?? ["python3", "/usr/bin/python3"].find(hasModule);
  if (python) pythons.set(module, python);
  else
    throw new Error(`This needs a python3 on PATH with the module ${module}; docs/benchmarks.md says how to get it.`);
  return python;
}

/** Runs a program on a file of f64 values, whose path comes before its other arguments. */
export function runOnFile(command: string[], arrays: Float64Array[], ...rest: (number | string)[]): Timed {
  const file = "build/peer-problem.f64";
  writeFileSync(
    file,
    Buffer.concat(arrays.map((values) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength))),
  );
  try {
    return runPeer([...command, file, ...rest.map(String)]);
  } finally {
    rmSync(file);
  }
}

export function timeAssigner(python: string, peer: "scipy" | "lap", rows: number[][]): Timed {
  return runOnFile(
    [python, "bench/peers/python.py", peer],
    rows.map((row) => Float64Array.from(row)),
    rows.length,
    rows[0].length,
  );
}

export interface HighsTask {
  /** Default: ten minutes. */
  seconds?: number;
  /** Default: the fastest. */
  setting?: string;
  /** The problem with other bounds. Only the way there from the first optimum is timed. */
  changed?: Problem;
}

/** Returns nothing if HiGHS runs out of time. */
export function timeNativeHighs(
  python: string,
  problem: Problem,
  { seconds = 600, setting, changed }: HighsTask = {},
): (Timed & { setting: string }) | undefined {
  const [file, other] = ["", "-changed"].map((suffix) => `build/peer-problem-${process.pid}${suffix}.mps`);
  writeFileSync(file, toMps(problem));
  if (changed) writeFileSync(other, toMps(changed));
  const flags = [...(setting ? ["--setting", setting] : []), ...(changed ? ["--changed", other] : [])];
  try {
    const timeout = Math.ceil(1000 * (LIMITS_A_RUN * seconds + READING_SECONDS));
    return runPeer([python, "bench/peers/highs.py", file, String(seconds), ...flags], timeout) ?? undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ETIMEDOUT") return undefined;
    throw error;
  } finally {
    for (const own of [file, other]) rmSync(own, { force: true });
  }
}

/** The best value and the bound of its search after so many seconds. */
export function stopNativeHighs(
  python: string,
  problem: AnyProblem,
  seconds: number,
): { value: number; bound: number } {
  const file = `build/peer-problem-${process.pid}.mps`;
  writeFileSync(file, toMps(problem));
  try {
    return runPeer([python, "bench/peers/highs.py", file, String(seconds), "--stop"]);
  } finally {
    rmSync(file);
  }
}

/** Returns false when LEMON or a compiler is missing. */
export function buildLemon(): boolean {
  return spawnSync("g++", ["-O3", "-DNDEBUG", "-w", "bench/peers/lemon.cpp", "-o", "build/lemon"]).status === 0;
}

export function timeLemon(method: "simplex" | "scaling", { supply, arcs }: PlainNetwork): Timed {
  const columns = [supply, arcs.from, arcs.to, arcs.cost, arcs.capacity].map((column) => Float64Array.from(column));
  return runOnFile(["build/lemon"], columns, method, supply.length, arcs.from.length);
}
