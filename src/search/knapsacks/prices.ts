import type { Job } from "../../core/job/job.js";
import type { Pointer } from "../../core/wasm/kernels.js";
import type { CellList } from "./list.js";

/** How the prices are moved: see `ascend` in assembly/search/knapsacks/ascent.ts. */
export interface Effort {
  steps: number;
  pace: number;
  patience: number;
}

export const ONE_STEP: Effort = { steps: 1, pace: 1, patience: 1 };
const A_ROUND: Effort = { steps: 30, pace: 1, patience: 8 };
const MOST_ROUNDS = 80;

/**
 * Ascends in rounds, and yields the bound after each. A round aims a little above the last bound: further while it gets
 * there, and half as far when it does not, which may happen `patience` times.
 */
export function* climb(
  ascend: (target: number, effort: Effort) => number,
  first: number,
  firstAim: number,
  patience: number,
): Generator<number> {
  for (let [bound, aim, round, misses] = [first, firstAim, 0, 0]; round < MOST_ROUNDS && misses < patience; round++) {
    const next = ascend(bound + aim, A_ROUND);
    const isNear = next - bound > 0.3 * aim;
    [bound, aim, misses] = [next, aim * (isNear ? 1.5 : 0.5), misses + Number(!isNear)];
    yield bound;
  }
}

/** A node of a search on some bins, with the prices that part it into one knapsack for each. */
export class PricedBins {
  readonly node: Pointer<"Node">;
  readonly packing: Pointer<"Packing">;
  readonly ascent: Pointer<"Ascent">;
  private readonly job: Job;
  private readonly rows: number;

  constructor(job: Job, list: CellList, bins: Pointer<"Bins">) {
    const { kernels } = job.workspace;
    this.job = job;
    this.rows = list.crossings.lower.length;
    this.node = kernels.createNode(bins);
    this.packing = kernels.createPacking(this.node);
    this.ascent = kernels.createAscent(this.packing);
  }

  /** By row. A view, good until the next kernel that allocates. */
  prices(): Float64Array {
    const { workspace } = this.job;
    return workspace.floats(workspace.kernels.ascentPrices(this.ascent), this.rows);
  }

  /** Improves the prices, each step counting as an iteration, and returns their bound. It stops once that is above `cutoff`. */
  ascend(cutoff: number, target: number, { steps, pace, patience }: Effort): number {
    const { workspace, monitor } = this.job;
    const { kernels } = workspace;
    monitor.checkIterations();
    const bound = kernels.ascend(this.ascent, cutoff, target, monitor.allowance(steps), pace, patience);
    monitor.tally.iterations += kernels.ascentSteps(this.ascent);
    return Number.isNaN(bound) ? -Infinity : bound;
  }
}
