import type { Plan, Progress } from "../model/types.js";
import type { Clock } from "./clock.js";
import type { Tally } from "./tally.js";

/** A long step reports this often, in milliseconds. */
const HEARTBEAT = 100;

interface Standing {
  clock: Clock;
  tally: Tally;
  best: { plan: Plan | undefined; value: number };
  bound: number;
  mayGiveWay: boolean;
  costFactor: number;
}

/** The best plan at each report, for the playground, which has to end a worker to stop it and would lose that. */
export const PLANS_REPORTED = new WeakMap<Progress, Plan>();

/** Tells the caller's `onProgress` how the whole problem stands. */
export class Reporter {
  phase: Progress["phase"] = "smoothing";
  private lastReport = 0;
  private readonly standing: Standing;
  private readonly listener: (progress: Progress) => void;

  constructor(standing: Standing, listener: (progress: Progress) => void) {
    this.standing = standing;
    this.listener = listener;
    standing.clock.onCheck = (now) => {
      if (now >= this.lastReport + HEARTBEAT) this.tell();
    };
  }

  tell(): void {
    const { clock, tally, best, bound, mayGiveWay, costFactor } = this.standing;
    this.lastReport = clock.now();
    const progress = {
      phase: this.phase,
      iterations: tally.iterations,
      value: best.plan ? costFactor * best.value + 0 : Number.NaN,
      bound: costFactor * Math.min(mayGiveWay && !best.plan ? -Infinity : bound, best.value) + 0,
      milliseconds: this.lastReport,
    };
    if (best.plan) PLANS_REPORTED.set(progress, best.plan);
    this.listener.call(undefined, progress);
  }
}
