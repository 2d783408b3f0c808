import type { News, Order } from "./job-worker.js";

/** One order at a time, in a worker that is kept between orders. */
export class Runner {
  private worker: Worker | undefined;
  private end: ((last: News | undefined) => void) | undefined;

  /** Cancels any earlier order. Resolves to the last news, or to nothing if this one is cancelled. */
  run(order: Order, onNews: (news: News) => void): Promise<News | undefined> {
    this.cancel();
    this.worker ??= new Worker(new URL("./job-worker.ts", import.meta.url), { type: "module" });
    const { worker } = this;
    return new Promise((resolve) => {
      const end = (last: News | undefined): void => {
        [this.end, worker.onmessage, worker.onerror] = [undefined, null, null];
        resolve(last);
      };
      this.end = end;
      worker.onmessage = ({ data }: MessageEvent<News>) =>
        data.solution || data.shown || data.exported || data.error ? end(data) : onNews(data);
      worker.onerror = ({ message = "the solver could not be started." }) => {
        this.worker = undefined;
        end({ error: { message } });
      };
      worker.postMessage(order);
    });
  }

  cancel(): void {
    if (!this.end) return;
    this.worker?.terminate();
    this.worker = undefined;
    this.end(undefined);
  }
}
