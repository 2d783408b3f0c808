// SciPy, native HiGHS and LEMON run in processes of their own, which read the problem from a file and time only the solve.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { type Problem, toMps } from "axial-transport";
import type { PlainNetwork } from "../problems/networks.js";

export interface Timed {
  value: number;
  milliseconds: number;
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
    return JSON.parse(execFileSync(command[0], [...command.slice(1), file, ...rest.map(String)], { encoding: "utf8" }));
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

export function timeNativeHighs(
  python: string,
  problem: Problem,
  seconds = 600,
): Timed & { method: string; version: string } {
  const file = "build/peer-problem.mps";
  writeFileSync(file, toMps(problem));
  try {
    return JSON.parse(execFileSync(python, ["bench/peers/highs.py", file, String(seconds)], { encoding: "utf8" }));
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
