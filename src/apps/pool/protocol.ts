import type { Comparison } from "../../api/measures/matrix/compare.js";
import type { InputErrorCode, Wording } from "../../core/model/errors.js";
import type { Flow, FlowOptions, Network } from "../../core/model/network-types.js";
import type { Options, Problem, Progress, Solution } from "../../core/model/types.js";

export type Question = Problem | Network;
export type Answer = Solution | Flow;

/** A worker answers its requests in order, so replies need no identifiers. The first brings the compiled kernels. */
export type Request = (Solving | { comparison: Comparison }) & { module?: WebAssembly.Module };

export interface Solving {
  problems: Question[];
  options: Omit<Options | FlowOptions, "onProgress">;
  reportsProgress: boolean;
  /** The buffer behind the problems' long arrays, which comes back with the solutions. */
  staging?: ArrayBuffer;
}

/** `at` is a place in the request's problems, and `pairs` have been compared since the last reply. */
export type Reply =
  | { kind: "progress"; at: number; progress: Progress }
  | { kind: "solved"; solutions: Answer[]; staging?: ArrayBuffer }
  | { kind: "counted"; pairs: number }
  | { kind: "compared"; pairs: number; distances: Float64Array[] }
  | { kind: "failed"; at: number; parts: Wording; code?: InputErrorCode };

/** What the pool needs of a thread, in Node or in a browser. */
export interface Thread {
  send(request: Request, transfer: ArrayBuffer[]): void;
  /** Whether the thread keeps the process alive. */
  hold(isBusy: boolean): void;
  stop(): Promise<unknown>;
}

export type Spawn = (onReply: (reply: Reply) => void, onDeath: (error: Error) => void) => Thread;
