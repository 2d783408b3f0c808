import { kernelModule } from "../wasm/module.js";
import type { Reply, Request, Spawn, Thread } from "./protocol.js";

/** One request's worth of work. Tasks of one call have the same `owner`. */
export interface Task {
  owner: object;
  request: Request;
  transfer: ArrayBuffer[];
  onReply(reply: Reply): void;
  onLost(error: unknown): void;
}

interface Lane {
  thread: Thread;
  task?: Task;
  hasModule: boolean;
}

/** Hands tasks in order to up to `size` threads, which start when first needed. */
export class Scheduler {
  private readonly size: number;
  private readonly spawn: Spawn;
  private readonly lanes = new Set<Lane>();
  private readonly queue = new Set<Task>();
  private readonly stopping = new Set<Promise<unknown>>();

  constructor(size: number, spawn: Spawn) {
    this.size = size;
    this.spawn = spawn;
  }

  add(tasks: Task[]): void {
    for (const task of tasks) this.queue.add(task);
    this.dispatch();
  }

  /** Drops an owner's tasks. A running solve never yields, so its thread is stopped. */
  cancel(owner: object): void {
    for (const task of this.queue) if (task.owner === owner) this.queue.delete(task);
    for (const lane of this.lanes) if (lane.task?.owner === owner) this.retire(lane);
    this.dispatch();
  }

  /** Fails every task with `reason`, and waits for the threads to stop. */
  async close(reason: Error): Promise<void> {
    const unfinished = [...this.queue, ...[...this.lanes].flatMap(({ task }) => task ?? [])];
    this.queue.clear();
    for (const lane of this.lanes) this.retire(lane);
    for (const task of unfinished) task.onLost(reason);
    await Promise.all(this.stopping);
  }

  private dispatch(): void {
    for (const task of this.queue) {
      let lane = [...this.lanes].find((each) => !each.task);
      if (!lane && this.lanes.size >= this.size) return;
      this.queue.delete(task);
      try {
        const module = lane?.hasModule ? undefined : kernelModule();
        lane ??= this.openLane();
        lane.thread.send({ ...task.request, module }, task.transfer);
        lane.thread.hold(true);
        lane.hasModule = true;
        lane.task = task;
      } catch (error) {
        task.onLost(error);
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
          this.retire(lane)?.onLost(error);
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
