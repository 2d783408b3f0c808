import { describe, InputError, isRecord, refuseUnknownKeys } from "../problem/errors.js";
import { OPTION_NAMES, readOptions } from "../problem/options.js";
import type { Options, Problem, Progress, Solution } from "../problem/types.js";
import type { Reply, Request, Spawn } from "./protocol.js";
import { Scheduler, type Task } from "./scheduler.js";
import { type Snapshot, Snapshots } from "./snapshot.js";

export interface PoolOptions {
  /** Default: one for each core. */
  workers?: number;
  /** In a browser whose policy forbids `blob:` workers: where you serve `axial-transport/worker.js`. */
  workerUrl?: string | URL;
}

export interface PoolSolveOptions extends Omit<Options, "onProgress"> {
  /** Stops the call, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** `index` is the problem's place in `solveMany`. */
  onProgress?: (progress: Progress, index: number) => void;
}

export interface Pool {
  solve(problem: Problem, options?: PoolSolveOptions): Promise<Solution>;
  /** The solutions, in the order of the problems. The first error rejects the call and stops the rest. */
  solveMany(problems: readonly Problem[], options?: PoolSolveOptions): Promise<Solution[]>;
  /** Stops the workers at once. Unfinished and later calls reject. */
  close(): Promise<void>;
}

/** Problems share a message until they hold this many numbers, counting each as at least SMALLEST. */
const BATCH_SIZE = 200_000;
const SMALLEST = 2000;
/** Batches shrink to this share of what is left for each worker, so that all finish together. */
const BATCH_SHARE = 0.5;

export function openPool(options: PoolOptions | undefined, cores: number, spawn: Spawn): Pool {
  if (options !== undefined && !isRecord(options))
    throw new InputError("invalid-option", `the options are ${describe(options)}; pass { workers }.`);
  refuseUnknownKeys(options ?? {}, ["workers", "workerUrl"], "options", "invalid-option");
  const workers = options?.workers ?? cores;
  if (typeof workers !== "number" || !Number.isInteger(workers) || workers < 1) {
    throw new InputError(
      "invalid-option",
      `options.workers is ${describe(workers)}; pass a whole number that is 1 or more.`,
    );
  }
  const scheduler = new Scheduler(workers, spawn);
  let closed: Error | undefined;

  const run = async (
    problems: readonly Problem[],
    given: PoolSolveOptions | undefined,
    isMany: boolean,
  ): Promise<Solution[]> => {
    if (closed) throw closed;
    if (!Array.isArray(problems))
      throw new InputError("invalid-problem", `problems is ${describe(problems)}; pass an array of problems.`);
    readOptions(given, [...OPTION_NAMES, "signal"]);
    const signal = given?.signal;
    if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
      throw new InputError("invalid-option", `options.signal is ${describe(signal)}; pass an AbortSignal.`);
    }
    signal?.throwIfAborted();
    return problems.length === 0 ? [] : submit(scheduler, workers, problems, given ?? {}, isMany);
  };
  return {
    solve: async (problem, given) => (await run([problem], given, false))[0],
    solveMany: (problems, given) => run(problems, given, true),
    close() {
      closed ??= new Error("The pool is closed; create another one to solve more.");
      return scheduler.close(closed);
    },
  };
}

/** The end of each batch. */
function batchEnds(snapshots: Snapshot[], workers: number): number[] {
  const ends: number[] = [];
  for (let end = 0; end < snapshots.length; ends.push(end)) {
    const last = end + Math.ceil((BATCH_SHARE * (snapshots.length - end)) / workers);
    for (let size = 0; end < last && size < BATCH_SIZE; end++) size += Math.max(SMALLEST, snapshots[end].size);
  }
  return ends;
}

function submit(
  scheduler: Scheduler,
  workers: number,
  problems: readonly Problem[],
  given: PoolSolveOptions,
  isMany: boolean,
): Promise<Solution[]> {
  const { signal, onProgress, ...plain } = given;
  const copier = new Snapshots();
  const snapshots = Array.from(problems, (problem) => copier.take(problem));
  const options = copier.copy(plain, 0) as Request["options"];
  const owner = {};
  return new Promise((resolve, reject) => {
    const solutions = new Array<Solution>(snapshots.length);
    let missing = snapshots.length;
    const abort = (): void => fail(signal?.reason);
    const fail = (error: unknown): void => {
      signal?.removeEventListener("abort", abort);
      reject(error);
      scheduler.cancel(owner);
    };
    const receive = (first: number, reply: Reply): void => {
      if (reply.kind === "progress") onProgress?.(reply.progress, first + reply.at);
      else if (reply.kind === "failed") {
        const message = isMany ? `problems[${first + reply.at}]: ${reply.message}` : reply.message;
        throw reply.code ? new InputError(reply.code, message) : new Error(message);
      } else {
        for (const [at, solution] of reply.solutions.entries()) solutions[first + at] = solution;
        missing -= reply.solutions.length;
        if (missing > 0) return;
        signal?.removeEventListener("abort", abort);
        resolve(solutions);
      }
    };
    const tasks = batchEnds(snapshots, workers).map((end, batch, ends): Task => {
      const first = ends[batch - 1] ?? 0;
      const batched = snapshots.slice(first, end);
      return {
        owner,
        request: {
          problems: batched.map(({ problem }) => problem),
          options,
          reportsProgress: onProgress !== undefined,
        },
        transfer: copier.movable(batched.flatMap(({ buffers }) => buffers)),
        onLost: fail,
        onReply(reply) {
          try {
            receive(first, reply);
          } catch (error) {
            fail(error);
          }
        },
      };
    });
    signal?.addEventListener("abort", abort);
    scheduler.add(tasks);
  });
}
