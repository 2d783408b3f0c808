import type { Matrix, WassersteinMatrixOptions } from "../../api/measures/matrix/matrix.js";
import type { FlatTensor } from "../../api/measures/transfer.js";
import { PendingCall } from "./pending.js";
import type { Scheduler, Task } from "./scheduler.js";

export interface PoolMatrixOptions extends WassersteinMatrixOptions {
  /** Stops the call, which rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** One call of `wassersteinMatrix`. Each worker gets all measures and its share of the rows, since each share has a table of costs to make. */
export class MatrixCall extends PendingCall<FlatTensor> {
  private readonly matrix: Matrix;
  private readonly parts: number;
  private sent = 0;
  private received = 0;

  constructor(scheduler: Scheduler, matrix: Matrix) {
    super(scheduler);
    this.matrix = matrix;
    this.parts = Math.min(scheduler.size, matrix.result.shape[0]);
  }

  hasTasks(): boolean {
    return this.sent < this.parts;
  }

  hasManyTasks(): boolean {
    return false;
  }

  nextTask(): Task {
    const comparison = this.matrix.share(this.sent++, this.parts);
    return this.taskOf({ comparison }, [], (reply) => {
      if (reply.kind !== "counted" && reply.kind !== "compared") return;
      this.matrix.advance(reply.pairs);
      if (reply.kind === "counted") return;
      this.matrix.fill(comparison.lines, reply.distances);
      if (++this.received === this.parts) this.succeed(this.matrix.result);
    });
  }
}
