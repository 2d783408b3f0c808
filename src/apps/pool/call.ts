import { OPTION_NAMES } from "../../core/model/fields.js";
import type { FlowOptions } from "../../core/model/network-types.js";
import type { Options, Progress } from "../../core/model/types.js";
import { PendingCall } from "./pending.js";
import type { Answer, Question, Reply, Solving } from "./protocol.js";
import type { Scheduler, Task } from "./scheduler.js";
import { Snapshot } from "./snapshot.js";

export interface PoolSolveOptions extends Omit<Options, "onProgress"> {
  /** Stops the call, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** `index` is the problem's place in `solveMany`. */
  onProgress?: (progress: Progress, index: number) => void;
}

export type PoolFlowOptions = Omit<PoolSolveOptions, "warmStart"> & Pick<FlowOptions, "warmStart">;

export type CallOptions = PoolSolveOptions | PoolFlowOptions;

/** Problems share a message until it holds this many numbers, or this many problems. */
const BATCH_NUMBERS = 250_000;
const BATCH_PROBLEMS = 500;
/** Batches shrink to this share of what is left for each worker, so that all finish together. */
const BATCH_SHARE = 0.5;
/** A batch may wait behind another while this many problems are left for each worker. */
const MANY_PROBLEMS = 4;
const STAGING_BYTES = 10 * BATCH_NUMBERS;

/** One call of `solve` or `solveMany`: cuts its problems into batches, and gathers their solutions. */
export class Call extends PendingCall<Answer[]> {
  private readonly problems: readonly Question[];
  private readonly onProgress: CallOptions["onProgress"];
  private readonly options: Solving["options"];
  private readonly isMany: boolean;
  private readonly solutions: Answer[];
  /** The only task of a single solve, made at once so that its caller can reuse the arrays. */
  private prepared: Task | undefined;
  private batched = 0;
  private solved = 0;

  constructor(scheduler: Scheduler, problems: readonly Question[], given: CallOptions, isMany: boolean) {
    super(scheduler);
    const plain = Object.fromEntries(OPTION_NAMES.map((name) => [name, given[name as keyof CallOptions]]));
    this.problems = problems.slice();
    this.onProgress = given.onProgress;
    this.options = new Snapshot().copy({ ...plain, onProgress: undefined }, 0) as Solving["options"];
    this.isMany = isMany;
    this.solutions = new Array(problems.length);
    if (problems.length === 1) this.prepared = this.nextTask();
  }

  hasTasks(): boolean {
    return this.batched < this.problems.length;
  }

  hasManyTasks(): boolean {
    return this.problems.length - this.batched >= MANY_PROBLEMS * this.scheduler.size;
  }

  nextTask(): Task {
    if (this.prepared) return this.prepared;
    const first = this.batched;
    const count = Math.min(
      BATCH_PROBLEMS,
      Math.ceil((BATCH_SHARE * (this.problems.length - first)) / this.scheduler.size),
    );
    const staging = count > 1 ? (this.scheduler.spareBuffers.pop() ?? new ArrayBuffer(STAGING_BYTES)) : undefined;
    const snapshot = new Snapshot(staging);
    const problems: Question[] = [];
    while (problems.length < count && snapshot.size < BATCH_NUMBERS)
      problems.push(snapshot.take(this.problems[this.batched++]));
    return this.taskOf(
      { problems, options: this.options, reportsProgress: this.onProgress !== undefined, staging },
      snapshot.buffers,
      (reply) => this.receive(first, reply),
      (at) => (this.isMany ? [`problems[${first + at}]: `] : []),
    );
  }

  private receive(first: number, reply: Reply): void {
    if (reply.kind === "progress") this.onProgress?.(reply.progress, first + reply.at);
    if (reply.kind !== "solved") return;
    if (reply.staging) this.scheduler.spareBuffers.push(reply.staging);
    for (const [at, solution] of reply.solutions.entries()) this.solutions[first + at] = solution;
    this.solved += reply.solutions.length;
    if (this.solved === this.problems.length) this.succeed(this.solutions);
  }
}
