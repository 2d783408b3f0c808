import type { InputErrorCode } from "../problem/errors.js";
import type { Options, Problem, Progress, Solution } from "../problem/types.js";

/** A worker answers its requests in order, so replies need no identifiers. */
export interface Request {
  /** The compiled kernels, in a worker's first request. */
  module?: WebAssembly.Module;
  problems: Problem[];
  options: Omit<Options, "onProgress">;
  reportsProgress: boolean;
  /** The buffer behind the problems' long arrays, which comes back with the solutions. */
  staging?: ArrayBuffer;
}

/** `at` is a place in the request's problems. */
export type Reply =
  | { kind: "progress"; at: number; progress: Progress }
  | { kind: "solved"; solutions: Solution[]; staging?: ArrayBuffer }
  | { kind: "failed"; at: number; message: string; code?: InputErrorCode };

/** What the pool needs of a thread, in Node or in a browser. */
export interface Thread {
  send(request: Request, transfer: ArrayBuffer[]): void;
  /** Whether the thread keeps the process alive. */
  hold(isBusy: boolean): void;
  stop(): Promise<unknown>;
}

export type Spawn = (onReply: (reply: Reply) => void, onDeath: (error: Error) => void) => Thread;
