import { openPool, type Pool, type PoolOptions } from "./pool.js";
import { WORKER_SOURCE } from "./worker-source.generated.js";

export type { Pool, PoolFlowOptions, PoolMatrixOptions, PoolOptions, PoolSolveOptions } from "./pool.js";

const NOT_STARTED =
  "it could not start; allow blob: in worker-src, or serve axial-transport/worker.js from the same origin and pass workerUrl.";

// The script travels as a string, so that no bundler has to find a worker file.
let embeddedUrl: string | undefined;

function scriptUrl(): string {
  embeddedUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
  return embeddedUrl;
}

/** Solves in Web Workers. */
export function createPool(options?: PoolOptions): Pool {
  return openPool(options, globalThis.navigator?.hardwareConcurrency || 1, (onReply, onDeath) => {
    const worker = new Worker(options?.workerUrl ?? scriptUrl());
    worker.addEventListener("message", ({ data }) => onReply(data));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      onDeath(new Error(`A solver worker died: ${event.message || NOT_STARTED}`));
    });
    return {
      send: (request, transfer) => worker.postMessage(request, transfer),
      hold: () => {},
      stop: async () => worker.terminate(),
    };
  });
}
