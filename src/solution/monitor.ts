import type { Settings } from "../problem/options.js";
import type { Plan, Progress, Stats } from "../problem/types.js";

/** Unwinds a solve that has to stop early. It never leaves the package. */
export class LimitReached {
  readonly limit: NonNullable<Stats["limit"]>;

  constructor(limit: NonNullable<Stats["limit"]>) {
    this.limit = limit;
  }
}

/** The closing work after a limit may take this share of the time limit, and at least this many milliseconds. */
const GRACE_SHARE = 0.05;
const LEAST_GRACE = 20;
/** A long step reports this often, in milliseconds. */
const HEARTBEAT = 100;
const TICKS_PER_CHECK = 4096;

/** How the plans and values of a reduced model stand for those of the model before it. */
export interface Relay {
  /** value before = offset + factor·value. */
  offset: number;
  factor: number;
  /** The plan before, or nothing when it is not feasible there. */
  plan(plan: Plan): Plan | undefined;
  /** Is told when a search builds on such a plan, and may throw to end it. */
  refuse?(plan: Plan): void;
}

/** Keeps a solve's counts, its best plan and bound (for minimising), and its limits. */
export class Monitor {
  sweeps = 0;
  innerSolves = 0;
  nodes = 0;
  plan: Plan | undefined;
  value = Infinity;
  bound = -Infinity;
  /** A plan to report, and to fall back on at a limit, that the search knows nothing of. */
  private stopgap: { plan: Plan; value: number } | undefined;
  /** A limit or a listener makes plans and bounds along the way worth their cost. */
  readonly isWatched: boolean;
  private readonly settings: Settings;
  /** Turns a cost as the solvers see it into the caller's. */
  private costFactor: number;
  private readonly start: number;
  private deadline: number;
  private isStopping = false;
  private phase: Progress["phase"] = "smoothing";
  private lastReport = 0;
  private ticks = 0;
  private whole: Monitor = this;
  /** Shared with the monitors of parts. */
  private pivots = { count: 0 };
  private names: string[] = [];
  /** For a reduced model: where its plans and bounds go. */
  private before: { monitor: Monitor; relay: Relay } | undefined;

  constructor(settings: Settings, sense: number, start: number) {
    this.settings = settings;
    this.costFactor = sense;
    this.start = start;
    this.deadline = settings.timeLimit;
    this.isWatched =
      settings.timeLimit < Infinity || settings.maxIterations < Infinity || settings.onProgress !== undefined;
  }

  /** A monitor for a problem solved along the way: the same limits, but its own plans and bounds, and no reports. */
  forPart(mostPivots = Infinity): Monitor {
    const maxIterations = Math.min(this.settings.maxIterations, this.iterations + mostPivots);
    const part = new Monitor({ ...this.settings, maxIterations, onProgress: undefined }, 1, this.start);
    part.pivots = this.pivots;
    part.names = this.names;
    part.whole = this.whole;
    return part;
  }

  /** A monitor for a model that stands in for this one's, and whose progress is passed on. */
  forReduced(relay: Relay): Monitor {
    const reduced = new Monitor(this.settings, 1, this.start);
    reduced.pivots = this.pivots;
    reduced.names = this.names;
    reduced.whole = this.whole;
    reduced.before = { monitor: this, relay };
    return reduced;
  }

  /** The reductions and methods used so far. */
  get route(): string[] {
    return this.names;
  }

  note(name: string): void {
    if (!this.names.includes(name)) this.names.push(name);
  }

  /** Whether a value and a bound are within a share of the value, as the caller will see them. */
  isWithin(share: number, value: number, bound: number): boolean {
    if (!this.before) return value - bound <= share * Math.abs(value);
    return this.before.monitor.isWithin(share, this.valueBefore(value), this.valueBefore(bound));
  }

  private valueBefore(value: number): number {
    const { offset = 0, factor = 1 } = this.before?.relay ?? {};
    return offset + factor * this.costFactor * value;
  }

  /** Call before a search builds on a plan, which may break rows that were left out on trial. */
  propose(plan: Plan): void {
    if (!this.before) return;
    const { monitor, relay } = this.before;
    const restored = relay.plan(plan);
    if (restored) monitor.propose(restored);
    else relay.refuse?.(plan);
  }

  /** Forgets plans and bounds, for a new attempt whose costs are the old ones divided by `factor`. */
  startOver(factor: number): void {
    this.costFactor *= factor;
    [this.plan, this.stopgap, this.value, this.bound, this.nodes] = [undefined, undefined, Infinity, -Infinity, 0];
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

  /** Call now and then within a long step. It keeps the time limit, and a listener informed. */
  checkTime(): void {
    const { whole } = this;
    if (whole.deadline === Infinity && !whole.settings.onProgress) return;
    const now = this.milliseconds();
    if (now >= whole.lastReport + HEARTBEAT) whole.tell();
    if (now >= whole.deadline) throw new LimitReached("time");
  }

  /** `checkTime` for a loop of short steps. */
  tick(): void {
    if (++this.ticks % TICKS_PER_CHECK === 0) this.checkTime();
  }

  isOver(): boolean {
    return this.milliseconds() >= this.whole.deadline;
  }

  /** Runs `work` with only a share of the time that is left. */
  withinShare<Result>(share: number, work: () => Result): Result {
    const { whole } = this;
    const { deadline } = whole;
    if (deadline < Infinity) whole.deadline -= (1 - share) * Math.max(0, deadline - this.milliseconds());
    try {
      return work();
    } finally {
      whole.deadline = deadline;
    }
  }

  /** Gives the closing work after a limit a little more time, and any number of pivots, until the result is called. */
  beginGrace(limit?: Stats["limit"]): () => void {
    const { whole } = this;
    const { timeLimit } = this.settings;
    this.isStopping = true;
    if (limit === "time")
      whole.deadline = Math.min(timeLimit, whole.deadline) + Math.max(LEAST_GRACE, GRACE_SHARE * timeLimit);
    return () => {
      this.isStopping = false;
    };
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
    this.whole.phase = phase;
    this.tell();
    this.checkTime();
  }

  /** Tells a listener of an optimum that is at hand, and so needs no more time. */
  reportOptimum(optimum: { plan: Plan; value: number; bound: number }): void {
    this.offerPlan(optimum);
    this.offerBound(optimum.bound);
    this.whole.phase = "pricing";
    this.tell();
  }

  private tell(): void {
    if (this.before) this.before.monitor.tell();
    if (this.before || !this.settings.onProgress) return;
    this.lastReport = this.milliseconds();
    this.settings.onProgress({
      phase: this.phase,
      iterations: this.iterations,
      value: this.best.plan ? this.costFactor * this.best.value + 0 : Number.NaN,
      bound: this.costFactor * Math.min(this.bound, this.best.value) + 0,
      milliseconds: this.lastReport,
    });
  }

  offerPlan({ plan, value }: { plan: Plan; value: number }): void {
    if (!(value < this.value)) return;
    this.plan = plan;
    this.value = value;
    this.passOn(plan, value);
  }

  private passOn(plan: Plan, value: number): void {
    const restored = this.isWatched && this.before?.relay.plan(plan);
    if (restored) this.before?.monitor.offerStopgap({ plan: restored, value: this.valueBefore(value) });
  }

  offerStopgap(priced: { plan: Plan; value: number }): void {
    if (!(priced.value < this.best.value)) return;
    this.stopgap = priced;
    this.passOn(priced.plan, priced.value);
  }

  get best(): { plan: Plan | undefined; value: number } {
    return this.stopgap && this.stopgap.value < this.value ? this.stopgap : this;
  }

  offerBound(bound: number): void {
    if (!(bound > this.bound)) return;
    this.bound = bound;
    this.before?.monitor.offerBound(this.valueBefore(Math.min(bound, this.value)));
  }
}
