import type { IndexedMeasure } from "../../api/measures/matrix/collection.js";
import { MATRIX_NAMES, Matrix } from "../../api/measures/matrix/matrix.js";
import type { AnyMeasure } from "../../api/measures/measure.js";
import type { FlatTensor } from "../../api/measures/transfer.js";
import { describe, InputError, isRecord } from "../../core/model/errors.js";
import { OPTION_NAMES, refuseUnknown } from "../../core/model/fields.js";
import type { Flow, Network } from "../../core/model/network-types.js";
import { readOptions } from "../../core/model/options.js";
import type { AnyProblem, AnySolution, Problem, Solution } from "../../core/model/types.js";
import { Call, type CallOptions, type PoolFlowOptions, type PoolSolveOptions } from "./call.js";
import { MatrixCall, type PoolMatrixOptions } from "./matrix-call.js";
import type { Answer, Question, Spawn } from "./protocol.js";
import { Scheduler } from "./scheduler.js";

export interface PoolOptions {
  /** Default: one for each core. */
  workers?: number;
  /** In a browser whose policy forbids `blob:` workers: where you serve `axial-transport/worker.js`. */
  workerUrl?: string | URL;
}

export type { PoolFlowOptions, PoolMatrixOptions, PoolSolveOptions };

export interface Pool {
  /** Copies the problem at once. */
  solve(problem: Problem, options?: PoolSolveOptions): Promise<Solution>;
  solve(problem: AnyProblem, options?: PoolSolveOptions): Promise<AnySolution>;
  // The last signature is the one that `map` and `ReturnType` see.
  solve(problem: Problem, options?: PoolSolveOptions): Promise<Solution>;
  /** The same for a network, as `flow` solves it. */
  flow(network: Network, options?: PoolFlowOptions): Promise<Flow>;
  /**
   * The solutions, in the order of the problems. Each problem is copied when its turn comes, so leave them unchanged
   * until the call settles. The first error rejects the call and stops the rest.
   */
  solveMany(networks: readonly Network[], options?: PoolFlowOptions): Promise<Flow[]>;
  solveMany(problems: readonly Problem[], options?: PoolSolveOptions): Promise<Solution[]>;
  solveMany(problems: readonly AnyProblem[], options?: PoolSolveOptions): Promise<AnySolution[]>;
  solveMany(problems: readonly Problem[], options?: PoolSolveOptions): Promise<Solution[]>;
  /** Reads the measures at once, and shares the rows out among the workers. */
  wassersteinMatrix(
    measures: readonly (AnyMeasure | IndexedMeasure)[],
    options?: PoolMatrixOptions,
  ): Promise<FlatTensor>;
  /** Stops the workers at once. Unfinished and later calls reject. */
  close(): Promise<void>;
}

function readSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function")
    throw new InputError("invalid-option", `options.signal is ${describe(signal)}; pass an AbortSignal.`);
  signal?.throwIfAborted();
  return signal;
}

export function openPool(options: PoolOptions | undefined, cores: number, spawn: Spawn): Pool {
  if (options !== undefined && !isRecord(options))
    throw new InputError("invalid-option", `the options are ${describe(options)}; pass { workers }.`);
  refuseUnknown(options ?? {}, ["workers", "workerUrl"], "options", "invalid-option");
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
    problems: readonly Question[],
    given: CallOptions | undefined,
    isMany: boolean,
  ): Promise<Answer[]> => {
    if (closed) throw closed;
    if (!Array.isArray(problems))
      throw new InputError("invalid-problem", `problems is ${describe(problems)}; pass an array of problems.`);
    readOptions(given, [...OPTION_NAMES, "signal"]);
    const signal = readSignal(given?.signal);
    return problems.length === 0 ? [] : new Call(scheduler, problems, given ?? {}, isMany).start(signal);
  };
  return {
    solve: async (problem: AnyProblem, given?: CallOptions) =>
      (await run([problem as Problem], given, false))[0] as Solution,
    flow: async (network, given) => (await run([network], given, false))[0] as Flow,
    solveMany: ((problems: Question[], given?: CallOptions) => run(problems, given, true)) as Pool["solveMany"],
    async wassersteinMatrix(measures, given) {
      if (closed) throw closed;
      const matrix = new Matrix(measures, given, [...MATRIX_NAMES, "signal"]);
      const signal = readSignal(given?.signal);
      return measures.length === 0 ? matrix.result : new MatrixCall(scheduler, matrix).start(signal);
    },
    close() {
      closed ??= new Error("The pool is closed; create another one to solve more.");
      return scheduler.close(closed);
    },
  };
}
