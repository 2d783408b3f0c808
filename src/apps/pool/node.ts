import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { openPool, type Pool, type PoolOptions } from "./pool.js";
import type { Spawn } from "./protocol.js";
import { WORKER_SOURCE } from "./worker-source.generated.js";

export type { Pool, PoolFlowOptions, PoolMatrixOptions, PoolOptions, PoolSolveOptions } from "./pool.js";

/** Gives the worker's script the two globals that it has in a browser. */
const PRELUDE = `{
  const { parentPort } = require("node:worker_threads");
  globalThis.addEventListener = parentPort.addEventListener.bind(parentPort);
  globalThis.postMessage = parentPort.postMessage.bind(parentPort);
}`;

const spawn: Spawn = (onReply, onDeath) => {
  // The parent's flags, such as --input-type or a loader, do not suit this script, wherever they were given.
  const worker = new Worker(PRELUDE + WORKER_SOURCE, {
    eval: true,
    execArgv: [],
    env: { ...process.env, NODE_OPTIONS: "" },
  });
  worker.on("message", onReply);
  worker.on("error", (cause) => onDeath(new Error(`A solver worker died: ${cause.message}`, { cause })));
  worker.on("exit", (code) => onDeath(new Error(`A solver worker died with exit code ${code}.`)));
  return {
    send: (request, transfer) => worker.postMessage(request, transfer),
    hold: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    stop: () => worker.terminate(),
  };
};

/** Solves on worker threads. */
export function createPool(options?: PoolOptions): Pool {
  return openPool(options, availableParallelism(), spawn);
}
