import { InputError } from "../model/errors.js";
import type { Settings } from "../model/options.js";
import type { Plan, Progress, Stats } from "../model/types.js";
import type { Prices } from "../solution/prices.js";
import { OutOfMemory } from "../wasm/workspace.js";
import { type Drafter, DraftSchedule } from "./drafter.js";

/** Unwinds a solve that has to stop early. It never leaves the package. */
export class LimitReached {
  readonly limit: NonNullable<Stats["limit"]>;

  constructor(limit: NonNullable<Stats["limit"]>) {
    this.limit = limit;
  }
}

/** Closing work ends this share of the time limit after it, or so many milliseconds. It starts early if it needs more. */
const GRACE_SHARE = 0.1;
const LEAST_GRACE = 20;
/** The method gets at least this share of the time. */
const LEAST_WORKING_SHARE = 0.45;
/** A long step reports this often, in milliseconds. */
const HEARTBEAT = 100;
const TICKS_PER_CHECK = 4096;

/** Runs work that a solve can do without, so that it is no error if it is too large. */
function ifRoom(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof OutOfMemory || (error instanceof InputError && error.code === "too-large"))) throw error;
  }
}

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
  /** For a part: with a bound of this or more it is of no use, and stops at a "gap". */
  ceiling = Infinity;
  /** The potentials that prove the best bound so far. */
  proof: (Prices & { bound: number }) | undefined;
  /** Whether a plan and a bound are of use if the solve stops early. They are not, for most problems along the way. */
  wantsDrafts: boolean;
  private schedule: DraftSchedule | undefined;
  /** A plan to report, and to fall back on at a limit, that the search knows nothing of. */
  private stopgap: { plan: Plan; value: number } | undefined;
  /** A limit or a listener makes plans and bounds along the way worth their cost. */
  readonly isWatched: boolean;
  private readonly settings: Settings;
  /** Turns a cost as the solvers see it into the caller's. */
  private costFactor: number;
  private readonly start: number;
  /** When the present work must stop, and when the closing work after it must. */
  private deadline: number;
  private end: number;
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
    this.end = settings.timeLimit + Math.max(LEAST_GRACE, GRACE_SHARE * settings.timeLimit);
    this.isWatched =
      settings.timeLimit < Infinity ||
      settings.maxIterations < Infinity ||
      settings.within > 0 ||
      settings.onProgress !== undefined;
    this.wantsDrafts = this.isWatched;
  }

  /** A monitor for a problem solved along the way: the same limits, but its own plans and bounds, and no reports. */
  forPart(mostPivots = Infinity): Monitor {
    const maxIterations = Math.min(this.settings.maxIterations, this.iterations + mostPivots);
    const part = this.spawn({ ...this.settings, maxIterations, within: 0, onProgress: undefined });
    part.wantsDrafts = false;
    return part;
  }

  /** Like `forPart`, for a piece of the answer. It is as good as done once it is `within`, and drafts at a limit. */
  forPiece(within: number): Monitor {
    return this.spawn({ ...this.settings, within, onProgress: undefined });
  }

  /** A monitor for work that a draft needs, which has its own pivots and leaves no trace in the solve's counts. */
  forDraft(maxIterations: number): Monitor {
    const own = new Monitor({ ...this.settings, maxIterations, within: 0, onProgress: undefined }, 1, this.start);
    own.whole = this.whole;
    return own;
  }

  /** A monitor for a model that stands in for this one's, and whose progress is passed on. */
  forReduced(relay: Relay): Monitor {
    const reduced = this.spawn(this.settings);
    reduced.before = { monitor: this, relay };
    return reduced;
  }

  private spawn(settings: Settings): Monitor {
    const own = new Monitor(settings, 1, this.start);
    own.pivots = this.pivots;
    own.names = this.names;
    own.whole = this.whole;
    own.wantsDrafts = this.wantsDrafts;
    return own;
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
    this.proof = undefined;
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

  /** Whether time is up, or will be within `ahead` milliseconds. */
  isOver(ahead = 0): boolean {
    return this.milliseconds() + ahead >= this.whole.deadline;
  }

  /** Runs `work` with only a share of the time that is left. If it `closesInTime`, as in closing work, so does its closing. */
  withinShare<Result>(share: number, work: () => Result, closesInTime = false): Result {
    const { deadline, end } = this.whole;
    const own = deadline < Infinity ? deadline - (1 - share) * Math.max(0, deadline - this.milliseconds()) : deadline;
    return this.until(own, work, closesInTime || deadline === end ? own : end);
  }

  /** Like `withinShare`, but returns nothing when that share runs out. */
  tryWithinShare<Result>(share: number, work: () => Result): Result | undefined {
    try {
      return this.withinShare(share, work);
    } catch (error) {
      if (error instanceof LimitReached) return undefined;
      throw error;
    }
  }

  /** Runs short work that must not be cut off, such as the way back from a reduced model. */
  withoutLimit<Result>(work: () => Result): Result {
    return this.until(Infinity, work, Infinity);
  }

  private until<Result>(deadline: number, work: () => Result, end = this.whole.end): Result {
    const { whole } = this;
    const before = [whole.deadline, whole.end];
    [whole.deadline, whole.end] = [deadline, end];
    try {
      return work();
    } finally {
      [whole.deadline, whole.end] = before;
    }
  }

  /**
   * Runs a method whose drafts reach a listener and `within`. It is stopped in time for a last draft, after which the
   * limit is thrown on.
   */
  drafting<Result>(drafter: Drafter, work: () => Result): Result {
    const { within, onProgress } = this.settings;
    const { deadline, end } = this.whole;
    const latest = end - drafter.milliseconds;
    // Within closing work there is no time to spare for a method that cannot finish.
    const closing = deadline === end ? latest : Math.max(LEAST_WORKING_SHARE * end, latest);
    const { schedule } = this;
    if (within > 0 || onProgress) this.schedule = new DraftSchedule(drafter, this.iterations);
    try {
      return this.until(Math.min(deadline, closing), work);
    } catch (error) {
      this.schedule = undefined;
      const limit = error instanceof LimitReached ? error.limit : undefined;
      if (limit === "time" || limit === "iterations") this.close(() => drafter.draft(true));
      if (limit && limit !== "precision") this.close(() => drafter.conclude?.());
      throw error;
    } finally {
      this.schedule = schedule;
    }
  }

  /** Runs the closing work after a limit, with a little more time, until that runs out too. */
  close(work: () => void): void {
    try {
      this.until(this.whole.end, () => this.withoutPivotLimit(() => ifRoom(work)));
    } catch (error) {
      if (!(error instanceof LimitReached)) throw error;
    }
  }

  withoutPivotLimit<Result>(work: () => Result): Result {
    const { isStopping } = this;
    this.isStopping = true;
    try {
      return work();
    } finally {
      this.isStopping = isStopping;
    }
  }

  /** How many of `wanted` pivots may still be made. */
  allowance(wanted: number): number {
    return this.isStopping ? wanted : Math.min(wanted, this.settings.maxIterations - this.iterations);
  }

  /** Call when more pivots are needed. */
  checkIterations(): void {
    if (this.iterations >= this.settings.maxIterations && !this.isStopping) throw new LimitReached("iterations");
  }

  /** Call between steps. A method that refines by stages gives their `coarseness`, such as a temperature. */
  report(phase: Progress["phase"], coarseness?: number): void {
    const { schedule } = this;
    if (schedule?.isDue(coarseness, this.iterations, this.excess)) ifRoom(() => schedule.drafter.draft(false));
    this.whole.phase = phase;
    this.tell();
    if (this.excess <= 1) throw new LimitReached("gap");
    this.checkTime();
  }

  /** The gap as the caller sees it, over the one that `within` allows; or NaN when there is no `within`. */
  private get excess(): number {
    if (this.before) return this.before.monitor.excess;
    if (this.ceiling < Infinity && this.bound >= this.ceiling) return 0;
    if (this.settings.within === 0) return Number.NaN;
    const { plan, value } = this.best;
    if (!plan) return Infinity;
    return value <= this.bound ? 0 : (value - this.bound) / (this.settings.within * Math.abs(value));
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

  offerBound(bound: number, prices?: Prices): void {
    if (prices && bound > (this.proof?.bound ?? -Infinity)) this.proof = { ...prices, bound };
    if (!(bound > this.bound)) return;
    this.bound = bound;
    this.before?.monitor.offerBound(this.valueBefore(Math.min(bound, this.value)));
  }
}
