import { kernelModule } from "../wasm/module.js";
import type { Reply, Request, Spawn, Thread } from "./protocol.js";

/** One request's worth of a job. */
export interface Task {
  job: Job;
  request: Request;
  transfer: ArrayBuffer[];
  onReply(reply: Reply): void;
}

/** One call on the pool. */
export interface Job {
  hasTasks(): boolean;
  nextTask(): Task;
  /** Must cancel the job. */
  fail(error: unknown): void;
}

interface Lane {
  thread: Thread;
  task?: Task;
  hasModule: boolean;
}

/** Hands the jobs' tasks in order to up to `size` threads, which start when first needed. */
export class Scheduler {
  readonly size: number;
  private readonly spawn: Spawn;
  private readonly lanes = new Set<Lane>();
  private readonly queue = new Set<Job>();
  private readonly stopping = new Set<Promise<unknown>>();

  constructor(size: number, spawn: Spawn) {
    this.size = size;
    this.spawn = spawn;
  }

  add(job: Job): void {
    this.queue.add(job);
    this.dispatch();
  }

  /** A running solve never yields, so the job's threads are stopped. */
  cancel(job: Job): void {
    this.queue.delete(job);
    for (const lane of this.lanes) if (lane.task?.job === job) this.retire(lane);
    this.dispatch();
  }

  /** Fails every job with `reason`, and waits for the threads to stop. */
  async close(reason: Error): Promise<void> {
    const unfinished = [...this.queue, ...[...this.lanes].flatMap(({ task }) => task?.job ?? [])];
    this.queue.clear();
    for (const lane of this.lanes) this.retire(lane);
    for (const job of unfinished) job.fail(reason);
    await Promise.all(this.stopping);
  }

  private dispatch(): void {
    while (this.queue.size > 0) {
      const [job] = this.queue;
      let lane = [...this.lanes].find((each) => !each.task);
      if (!lane && this.lanes.size >= this.size) return;
      try {
        const task = job.nextTask();
        const module = lane?.hasModule ? undefined : kernelModule();
        lane ??= this.openLane();
        lane.thread.send({ ...task.request, module }, task.transfer);
        lane.thread.hold(true);
        lane.hasModule = true;
        lane.task = task;
        if (!job.hasTasks()) this.queue.delete(job);
      } catch (error) {
        job.fail(error);
      }
    }
  }

  private openLane(): Lane {
    const lane: Lane = {
      hasModule: false,
      thread: this.spawn(
        (reply) => this.receive(lane, reply),
        (error) => {
          if (!this.lanes.has(lane)) return;
          this.retire(lane)?.job.fail(error);
          this.dispatch();
        },
      ),
    };
    lane.thread.hold(false);
    this.lanes.add(lane);
    return lane;
  }

  private receive(lane: Lane, reply: Reply): void {
    const { task } = lane;
    if (!task) return;
    if (reply.kind !== "progress") {
      lane.task = undefined;
      lane.thread.hold(false);
    }
    task.onReply(reply);
    this.dispatch();
  }

  /** Stops a lane's thread, and returns the task that it was running. */
  private retire(lane: Lane): Task | undefined {
    const { task } = lane;
    lane.task = undefined;
    this.lanes.delete(lane);
    const stopped = lane.thread.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
    return task;
  }
}
