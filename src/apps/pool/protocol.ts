import type { InputErrorCode, Wording } from "../../core/model/errors.js";
import type { Flow, FlowOptions, Network } from "../../core/model/network-types.js";
import type { Options, Problem, Progress, Solution } from "../../core/model/types.js";

export type Question = Problem | Network;
export type Answer = Solution | Flow;

/** A worker answers its requests in order, so replies need no identifiers. */
export interface Request {
  /** The compiled kernels, in a worker's first request. */
  module?: WebAssembly.Module;
  problems: Question[];
  options: Omit<Options | FlowOptions, "onProgress">;
  reportsProgress: boolean;
  /** The buffer behind the problems' long arrays, which comes back with the solutions. */
  staging?: ArrayBuffer;
}

/** `at` is a place in the request's problems. */
export type Reply =
  | { kind: "progress"; at: number; progress: Progress }
  | { kind: "solved"; solutions: Answer[]; staging?: ArrayBuffer }
  | { kind: "failed"; at: number; parts: Wording; code?: InputErrorCode };

/** What the pool needs of a thread, in Node or in a browser. */
export interface Thread {
  send(request: Request, transfer: ArrayBuffer[]): void;
  /** Whether the thread keeps the process alive. */
  hold(isBusy: boolean): void;
  stop(): Promise<unknown>;
}

export type Spawn = (onReply: (reply: Reply) => void, onDeath: (error: Error) => void) => Thread;
