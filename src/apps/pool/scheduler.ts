import { kernelModule } from "../../core/wasm/module.js";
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
  /** So many are left that one may wait behind another without leaving a thread idle at the end. */
  hasManyTasks(): boolean;
  nextTask(): Task;
  /** Must cancel the job. */
  fail(error: unknown): void;
}

interface Lane {
  thread: Thread;
  /** The running task, and perhaps the next of the same job, so that the thread never waits for its pool. */
  tasks: Task[];
  hasModule: boolean;
}

/** Hands the jobs' tasks in order to up to `size` threads, which start when first needed. */
export class Scheduler {
  readonly size: number;
  /** Staging buffers that have come back, for any job to use again. */
  readonly spareBuffers: ArrayBuffer[] = [];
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
    for (const lane of this.lanes) if (lane.tasks[0]?.job === job) this.retire(lane);
    this.dispatch();
  }

  /** Fails every job with `reason`, and waits for the threads to stop. */
  async close(reason: Error): Promise<void> {
    const unfinished = [...this.queue, ...[...this.lanes].flatMap(({ tasks }) => tasks[0]?.job ?? [])];
    this.queue.clear();
    this.spareBuffers.length = 0;
    for (const lane of this.lanes) this.retire(lane);
    for (const job of unfinished) job.fail(reason);
    await Promise.all(this.stopping);
  }

  private dispatch(): void {
    while (this.queue.size > 0) {
      const [job] = this.queue;
      let lane = this.laneFor(job);
      if (!lane && this.lanes.size >= this.size) return;
      try {
        const task = job.nextTask();
        const module = lane?.hasModule ? undefined : kernelModule();
        lane ??= this.openLane();
        lane.thread.send({ ...task.request, module }, task.transfer);
        lane.thread.hold(true);
        lane.hasModule = true;
        lane.tasks.push(task);
        if (!job.hasTasks()) this.queue.delete(job);
      } catch (error) {
        job.fail(error);
      }
    }
  }

  /** An idle lane or, when no more may be opened, one where the job's next task can wait. */
  private laneFor(job: Job): Lane | undefined {
    const lanes = [...this.lanes];
    const idle = lanes.find(({ tasks }) => tasks.length === 0);
    if (idle || lanes.length < this.size || !job.hasManyTasks()) return idle;
    return lanes.find(({ tasks }) => tasks.length === 1 && tasks[0].job === job);
  }

  private openLane(): Lane {
    const lane: Lane = {
      tasks: [],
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
    const [task] = lane.tasks;
    if (!task) return;
    if (reply.kind !== "progress" && reply.kind !== "counted") {
      lane.tasks.shift();
      lane.thread.hold(lane.tasks.length > 0);
    }
    task.onReply(reply);
    this.dispatch();
  }

  /** Stops a lane's thread, and returns the task that it was running. */
  private retire(lane: Lane): Task | undefined {
    const [task] = lane.tasks.splice(0);
    this.lanes.delete(lane);
    const stopped = lane.thread.stop().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
    return task;
  }
}
