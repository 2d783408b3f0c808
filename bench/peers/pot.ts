import { execFileSync, spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import type { Instance } from "../problems/families.js";

/** A Python that has POT. Debian's package belongs to the system's, which need not be the first on PATH. */
export function findPot(): string | undefined {
  return ["python3", "/usr/bin/python3"].find((python) => spawnSync(python, ["-c", "import ot"]).status === 0);
}

export function timePot(python: string, { shape, cost, marginals }: Instance): { value: number; milliseconds: number } {
  const file = "build/pot-problem.f64";
  writeFileSync(file, Buffer.concat([...marginals, cost].map((values) => new Uint8Array(values.buffer))));
  try {
    return JSON.parse(execFileSync(python, ["bench/peers/pot.py", file, ...shape.map(String)], { encoding: "utf8" }));
  } finally {
    rmSync(file);
  }
}
