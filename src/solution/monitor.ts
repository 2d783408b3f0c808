import type { Settings } from "../problem/options.js";
import type { Plan, Progress, Stats } from "../problem/types.js";

/** Unwinds a solve that has to stop early. It never leaves the package. */
export class LimitReached {
  readonly limit: NonNullable<Stats["limit"]>;

  constructor(limit: NonNullable<Stats["limit"]>) {
    this.limit = limit;
  }
}

/** Keeps a solve's counts, its best plan and bound (for minimising), and its limits. */
export class Monitor {
  sweeps = 0;
  innerSolves = 0;
  nodes = 0;
  plan: Plan | undefined;
  value = Infinity;
  bound = -Infinity;
  /** A limit or a listener makes plans and bounds along the way worth their cost. */
  readonly isWatched: boolean;
  private readonly settings: Settings;
  private readonly sense: number;
  private readonly start: number;
  private isStopping = false;
  /** Shared with the monitors of parts. */
  private pivots = { count: 0 };

  constructor(settings: Settings, sense: number, start: number) {
    this.settings = settings;
    this.sense = sense;
    this.start = start;
    this.isWatched =
      settings.timeLimit < Infinity || settings.maxIterations < Infinity || settings.onProgress !== undefined;
  }

  /** A monitor for a problem solved along the way: the same limits, but its own plans and bounds, and no reports. */
  forPart(): Monitor {
    const part = new Monitor({ ...this.settings, onProgress: undefined }, 1, this.start);
    part.pivots = this.pivots;
    return part;
  }

  get iterations(): number {
    return this.pivots.count;
  }

  set iterations(count: number) {
    this.pivots.count = count;
  }

  milliseconds(): number {
    return performance.now() - this.start;
  }

  checkTime(): void {
    const { timeLimit } = this.settings;
    if (timeLimit < Infinity && !this.isStopping && this.milliseconds() >= timeLimit) throw new LimitReached("time");
  }

  /** Lets the closing work after a limit run to its end. */
  stop(): void {
    this.isStopping = true;
  }

  /** How many of `wanted` pivots may still be made. */
  allowance(wanted: number): number {
    return this.isStopping ? wanted : Math.min(wanted, this.settings.maxIterations - this.iterations);
  }

  /** Call when more pivots are needed. */
  checkIterations(): void {
    if (this.iterations >= this.settings.maxIterations && !this.isStopping) throw new LimitReached("iterations");
  }

  report(phase: Progress["phase"]): void {
    this.settings.onProgress?.({
      phase,
      iterations: this.iterations,
      value: this.plan ? this.sense * this.value + 0 : Number.NaN,
      bound: this.sense * Math.min(this.bound, this.value) + 0,
      milliseconds: this.milliseconds(),
    });
    this.checkTime();
  }

  offerPlan({ plan, value }: { plan: Plan; value: number }): void {
    if (!(value < this.value)) return;
    this.plan = plan;
    this.value = value;
  }

  offerBound(bound: number): void {
    if (bound > this.bound) this.bound = bound;
  }
}
