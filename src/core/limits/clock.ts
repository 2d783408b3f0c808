import type { Stats } from "../model/types.js";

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
const TICKS_PER_CHECK = 4096;

/** The time of one call, which all its smaller problems share. Times are milliseconds from its start. */
export class Clock {
  /** Is told the time at each check. */
  onCheck: ((now: number) => void) | undefined;
  private readonly start: number;
  /** When the present work must stop, and when the closing work after it must. */
  private deadline: number;
  private end: number;
  private ticks = 0;

  constructor(start: number, timeLimit: number) {
    this.start = start;
    this.deadline = timeLimit;
    this.end = timeLimit + Math.max(LEAST_GRACE, GRACE_SHARE * timeLimit);
  }

  now(): number {
    return performance.now() - this.start;
  }

  /** Call now and then within a long step. */
  check(): void {
    if (this.deadline === Infinity && !this.onCheck) return;
    const now = this.now();
    this.onCheck?.(now);
    if (now >= this.deadline) throw new LimitReached("time");
  }

  /** `check` for a loop of short steps. */
  tick(): void {
    if (++this.ticks % TICKS_PER_CHECK === 0) this.check();
  }

  /** Until the present work must stop. */
  get left(): number {
    return this.deadline - this.now();
  }

  /** Whether time is up, or will be within `ahead` milliseconds. */
  isOver(ahead = 0): boolean {
    return this.now() + ahead >= this.deadline;
  }

  /** Runs `work` with only a share of the time that is left. If it `closesInTime`, as in closing work, so does its closing. */
  withinShare<Result>(share: number, work: () => Result, closesInTime = false): Result {
    const { deadline, end } = this;
    const own = deadline < Infinity ? deadline - (1 - share) * Math.max(0, deadline - this.now()) : deadline;
    return this.until(own, closesInTime || deadline === end ? own : end, work);
  }

  /** Like `withinShare`, but returns nothing when that share runs out. */
  tryWithinShare<Result>(share: number, work: () => Result): Result | undefined {
    return unlessStopped(() => this.withinShare(share, work));
  }

  /** Runs short work that must not be cut off, such as the way back from a reduced model. */
  withoutLimit<Result>(work: () => Result): Result {
    return this.until(Infinity, Infinity, work);
  }

  /** Stops `work` in time for closing work of so many milliseconds. */
  keepingBack<Result>(milliseconds: number, work: () => Result): Result {
    const { deadline, end } = this;
    // Within closing work there is no time to spare for a method that cannot finish.
    const closing = Math.max(deadline === end ? -Infinity : LEAST_WORKING_SHARE * end, end - milliseconds);
    return this.until(Math.min(deadline, closing), end, work);
  }

  /** Runs work that any closing work would have to do as well, and so may use that time. */
  toTheEnd<Result>(work: () => Result): Result {
    return this.until(this.end, this.end, work);
  }

  /** Runs closing work, with a little more time, until that runs out too. */
  close(work: () => void): void {
    unlessStopped(() => this.toTheEnd(work));
  }

  private until<Result>(deadline: number, end: number, work: () => Result): Result {
    const before = [this.deadline, this.end];
    [this.deadline, this.end] = [deadline, end];
    try {
      return work();
    } finally {
      [this.deadline, this.end] = before;
    }
  }
}

/** The result of `work`, or else what `onLimit` makes of the limit that ends it. */
export function atLimit<Result, Other>(
  work: () => Result,
  onLimit: (limit: LimitReached["limit"]) => Other,
): Result | Other {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitReached) return onLimit(error.limit);
    throw error;
  }
}

function unlessStopped<Result>(work: () => Result): Result | undefined {
  return atLimit(work, () => undefined);
}
