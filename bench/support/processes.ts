import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import type { JOBS, Probed } from "./probe.js";

/** Runs Node in the package's folder, and parses what it prints. */
export function runNode<Result>(...args: string[]): Result {
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", maxBuffer: 2 ** 28 }));
}

export function runModule<Result>(source: string, ...flags: string[]): Result {
  writeFileSync("build/snippet.mjs", source);
  return runNode(...flags, "build/snippet.mjs");
}

export function probe<Job extends keyof typeof JOBS>(job: Job, ...parameters: Parameters<(typeof JOBS)[Job]>): Probed {
  // Bundled first, so that a TypeScript loader's memory is not counted.
  buildSync({
    entryPoints: ["bench/support/probe.ts"],
    outfile: "build/probe.mjs",
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["axial-transport"],
  });
  return runNode("build/probe.mjs", job, JSON.stringify(parameters));
}
