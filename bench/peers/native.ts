// SciPy, native HiGHS and LEMON run in processes of their own, which read the problem from a file and time only the solve.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { type Problem, toMps } from "axial-transport";
import type { PlainNetwork } from "../problems/networks.js";

export interface Timed {
  value: number;
  milliseconds: number;
  /** The peer's name and version. */
  build: string;
}

const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" };

function runPeer<Answer>([program, ...rest]: string[]): Answer {
  return JSON.parse(execFileSync(program, rest, { encoding: "utf8", env: { ...process.env, ...ONE_THREAD } }));
}

/** A Python that has the module. Debian's packages belong to the system's, which need not be the first on PATH. */
export function findPython(module: string): string | undefined {
  return ["python3", "/usr/bin/python3"].find((python) => spawnSync(python, ["-c", `import ${module}`]).status === 0);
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

export function timeScipy(python: string, rows: number[][]): Timed {
  return runOnFile(
    [python, "bench/peers/python.py", "scipy"],
    rows.map((row) => Float64Array.from(row)),
    rows.length,
  );
}

/** Nothing, if HiGHS needs more than `seconds`. With a `changed` problem, it times the way there from this one's optimum. */
export function timeNativeHighs(
  python: string,
  problem: Problem,
  seconds = 600,
  changed?: Problem,
): (Timed & { setting: string }) | undefined {
  const files = [problem, ...(changed ? [changed] : [])].map((own, k) => {
    const file = `build/peer-problem-${process.pid}-${k}.mps`;
    writeFileSync(file, toMps(own));
    return file;
  });
  try {
    return runPeer([python, "bench/peers/highs.py", files[0], String(seconds), ...files.slice(1)]) ?? undefined;
  } finally {
    for (const file of files) rmSync(file);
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
