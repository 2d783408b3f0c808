import { InputError, type Wording, worded } from "../../core/model/errors.js";
import type { Reply, Request } from "./protocol.js";
import type { Job, Scheduler, Task } from "./scheduler.js";
import { onAbort } from "./signals.js";

/** A call on the pool, from its start until its promise settles. */
export abstract class PendingCall<Result> implements Job {
  protected readonly scheduler: Scheduler;
  private settle!: { resolve(result: Result): void; reject(error: unknown): void };
  private stopWatching: (() => void) | undefined;

  constructor(scheduler: Scheduler) {
    this.scheduler = scheduler;
  }

  abstract hasTasks(): boolean;
  abstract hasManyTasks(): boolean;
  abstract nextTask(): Task;

  start(signal: AbortSignal | undefined): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
      this.stopWatching = signal && onAbort(signal, () => this.fail(signal.reason));
      this.scheduler.add(this);
    });
  }

  fail(error: unknown): void {
    this.stopWatching?.();
    this.settle.reject(error);
    this.scheduler.cancel(this);
  }

  protected succeed(result: Result): void {
    this.stopWatching?.();
    this.settle.resolve(result);
  }

  /** An error in the worker, worded after `placeOf` its problem, or one from `receive`, fails the call. */
  protected taskOf(
    request: Request,
    transfer: ArrayBuffer[],
    receive: (reply: Reply) => void,
    placeOf: (at: number) => Wording = () => [],
  ): Task {
    const onReply = (reply: Reply): void => {
      try {
        if (reply.kind !== "failed") receive(reply);
        else {
          const parts = [...placeOf(reply.at), ...reply.parts];
          throw reply.code ? new InputError(reply.code, parts) : new Error(worded(parts));
        }
      } catch (error) {
        this.fail(error);
      }
    };
    return { job: this, request, transfer, onReply };
  }
}
