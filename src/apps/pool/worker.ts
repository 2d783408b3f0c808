import { flow } from "../../api/flow.js";
import { type Comparison, compare } from "../../api/measures/matrix/compare.js";
import { solve, useWasmModule } from "../../api/solve.js";
import { InputError } from "../../core/model/errors.js";
import { isNetwork } from "../../core/model/network.js";
import type { FlowOptions } from "../../core/model/network-types.js";
import type { Options, Progress } from "../../core/model/types.js";
import type { Answer, Reply, Request, Solving } from "./protocol.js";

/** Milliseconds between reports, so that a long solve does not flood its pool. */
const REPORT_INTERVAL = 25;

function reply(message: Reply, transfer: ArrayBuffer[] = []): void {
  postMessage(message, { transfer });
}

function reporter(at: number): (progress: Progress) => void {
  let due = 0;
  return (progress) => {
    if (progress.milliseconds < due) return;
    due = progress.milliseconds + REPORT_INTERVAL;
    reply({ kind: "progress", at, progress });
  };
}

function solveEach({ problems, options, reportsProgress, staging }: Solving, solutions: Answer[]): void {
  for (const [at, problem] of problems.entries()) {
    const own = { ...options, onProgress: reportsProgress ? reporter(at) : undefined };
    solutions.push(isNetwork(problem) ? flow(problem, own as FlowOptions) : solve(problem, own as Options));
  }
  reply({ kind: "solved", solutions, staging }, staging ? [staging] : []);
}

function compareLines(comparison: Comparison): void {
  let [pairs, due] = [0, 0];
  const distances = compare(comparison, (more) => {
    pairs += more;
    if (performance.now() < due) return;
    reply({ kind: "counted", pairs });
    [pairs, due] = [0, performance.now() + REPORT_INTERVAL];
  });
  reply({ kind: "compared", pairs, distances });
}

addEventListener("message", ({ data: request }: MessageEvent<Request>) => {
  const solutions: Answer[] = [];
  try {
    if (request.module) useWasmModule(request.module);
    if ("comparison" in request) compareLines(request.comparison);
    else solveEach(request, solutions);
  } catch (error) {
    const { parts, code } =
      error instanceof InputError
        ? error
        : { parts: [error instanceof Error ? error.message : String(error)], code: undefined };
    reply({ kind: "failed", at: solutions.length, parts, code });
  }
});
