import type { Settings } from "../model/options.js";
import type { Plan, Progress, Stats } from "../model/types.js";
import type { Outcome } from "../solution/outcome.js";
import { Clock, LimitReached } from "./clock.js";
import type { DraftSchedule } from "./drafter.js";
import { Reporter } from "./reporter.js";
import { Tally } from "./tally.js";

const ROUGH_GAP = 0.04;

/** How the plans and values of a reduced model stand for those of the model before it. */
export interface Relay {
  /** value before = offset + factor·value. */
  offset: number;
  factor: number;
  /** The plan before, or nothing when it is not feasible there. */
  plan(plan: Plan): Plan | undefined;
  /** The value of such a plan, where that may be less. */
  priceOf?(plan: Plan): number;
  /** Is told when a search builds on such a plan, and may throw to end it. */
  refuse?(plan: Plan): void;
  /** Whether an outcome verifies there. */
  accepts(outcome: Outcome): boolean;
}

/** What one problem has reached so far: its best plan and bound, for minimising. It stops a solve at the caller's limits. */
export class Monitor {
  readonly clock: Clock;
  readonly tally: Tally;
  plan: Plan | undefined;
  value = Infinity;
  bound = -Infinity;
  /** For a part: with a bound of this or more it is of no use, and stops at a "gap". */
  ceiling = Infinity;
  /** The potentials that prove the best bound so far. */
  proof: { potentials: Float64Array; bound: number } | undefined;
  /** The linear programmes are those of nodes, whose bounds hold for no more than the node. */
  isBranching = false;
  /** The problem changes if it has no plan, so until there is one a bound means nothing to the caller. */
  mayGiveWay = false;
  /** Whether a plan and a bound are of use if the solve stops early. They are not, for most problems along the way. */
  wantsDrafts: boolean;
  schedule: DraftSchedule | undefined;
  /** A limit or a listener makes plans and bounds along the way worth their cost. */
  readonly isWatched: boolean;
  /** Turns a cost as the solvers see it into the caller's. */
  costFactor = 1;
  /** For a reduced model: where its plans and bounds go. */
  before: { monitor: Monitor; relay: Relay } | undefined;
  /** A plan to report, and to fall back on at a limit, that the search knows nothing of. */
  private stopgap: { plan: Plan; value: number } | undefined;
  private readonly settings: Settings;
  private isStopping = false;
  private reporter: Reporter | undefined;

  /** The monitor of a call that began at `start`. */
  static of(settings: Settings, sense: number, start: number): Monitor {
    const monitor = new Monitor(settings, new Clock(start, settings.timeLimit), new Tally());
    monitor.costFactor = sense;
    if (settings.onProgress) monitor.reporter = new Reporter(monitor, settings.onProgress);
    return monitor;
  }

  private constructor(settings: Settings, clock: Clock, tally: Tally) {
    const { timeLimit, maxIterations, within, onProgress } = settings;
    this.settings = settings;
    this.clock = clock;
    this.tally = tally;
    this.isWatched = timeLimit < Infinity || maxIterations < Infinity || within > 0 || onProgress !== undefined;
    this.wantsDrafts = this.isWatched;
  }

  /** A monitor for a problem solved along the way: the same limits, but its own plans and bounds, and no reports. */
  forPart(mostPivots = Infinity): Monitor {
    const maxIterations = Math.min(this.settings.maxIterations, this.tally.iterations + mostPivots);
    const part = this.spawn({ ...this.settings, maxIterations, within: 0, onProgress: undefined });
    part.wantsDrafts = false;
    return part;
  }

  /** Like `forPart`, for a piece of the answer. It is as good as done once it is `within`, and drafts at a limit. */
  forPiece(within: number): Monitor {
    return this.spawn({ ...this.settings, within, onProgress: undefined });
  }

  /** A monitor for work that a draft needs, which has its own pivots and leaves no trace in the solve's tally. */
  forDraft(maxIterations: number): Monitor {
    return new Monitor({ ...this.settings, maxIterations, within: 0, onProgress: undefined }, this.clock, new Tally());
  }

  /** A monitor for a model that stands in for this one's, and whose progress is passed on. */
  forReduced(relay: Relay): Monitor {
    const reduced = this.spawn(this.settings);
    reduced.before = { monitor: this, relay };
    return reduced;
  }

  private spawn(settings: Settings): Monitor {
    const own = new Monitor(settings, this.clock, this.tally);
    own.wantsDrafts = this.wantsDrafts;
    own.reporter = this.reporter;
    return own;
  }

  /** Whether plans and bounds along the way reach a listener or `within`. */
  get isFollowed(): boolean {
    return this.settings.within > 0 || this.settings.onProgress !== undefined;
  }

  /** Whether a draft that is some hundredths off may end the solve, or has a listener. If not, it would only delay the proof. */
  get valuesRoughDrafts(): boolean {
    return this.settings.within >= ROUGH_GAP || this.settings.onProgress !== undefined;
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
    [this.plan, this.stopgap, this.proof] = [undefined, undefined, undefined];
    [this.value, this.bound, this.isBranching] = [Infinity, -Infinity, false];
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
    return this.isStopping ? wanted : Math.min(wanted, this.settings.maxIterations - this.tally.iterations);
  }

  /** Call when more pivots are needed. */
  checkIterations(): void {
    if (!this.isStopping) this.heed("iterations");
  }

  /** Stops this solve if the limit that a part has met is its limit too. */
  heed(limit: Stats["limit"]): void {
    if (limit === "time" || (limit === "iterations" && this.tally.iterations >= this.settings.maxIterations))
      throw new LimitReached(limit);
  }

  /** Call between steps. A method that refines by stages gives their `coarseness`, such as a temperature. */
  report(phase: Progress["phase"], coarseness?: number): void {
    this.schedule?.draftIfDue(coarseness, this.tally.iterations, this.excess);
    this.tell(phase);
    if (this.isNear) throw new LimitReached("gap");
    this.clock.check();
  }

  /** Whether the plan and the bound are as close as `within` asks. */
  get isNear(): boolean {
    return this.excess <= 1;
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
    this.tell("pricing");
  }

  private tell(phase: Progress["phase"]): void {
    if (!this.reporter) return;
    this.reporter.phase = phase;
    if (this.settings.onProgress) this.reporter.tell();
  }

  offerPlan({ plan, value }: { plan: Plan; value: number }): void {
    if (!(value < this.value)) return;
    this.plan = plan;
    this.value = value;
    this.passOn(plan, value);
  }

  private passOn(plan: Plan, value: number): void {
    const restored = this.isWatched && this.before?.relay.plan(plan);
    if (!restored || !this.before) return;
    const { monitor, relay } = this.before;
    monitor.offerStopgap({ plan: restored, value: relay.priceOf?.(restored) ?? this.valueBefore(value) });
  }

  offerStopgap(priced: { plan: Plan; value: number }): void {
    if (!(priced.value < this.best.value)) return;
    this.stopgap = priced;
    this.passOn(priced.plan, priced.value);
  }

  get best(): { plan: Plan | undefined; value: number } {
    return this.stopgap && this.stopgap.value < this.value ? this.stopgap : this;
  }

  offerBound(bound: number, potentials?: Float64Array): void {
    if (potentials && bound > (this.proof?.bound ?? -Infinity)) this.proof = { potentials, bound };
    if (!(bound > this.bound)) return;
    this.bound = bound;
    this.before?.monitor.offerBound(this.valueBefore(Math.min(bound, this.value)));
  }
}
