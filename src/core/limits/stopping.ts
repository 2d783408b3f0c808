// What a solve does when a limit ends it.

import type { Stats } from "../model/types.js";
import type { Outcome } from "../solution/outcome.js";
import { LimitReached } from "./clock.js";
import { type Drafter, DraftSchedule, ifRoom } from "./drafter.js";
import type { Monitor } from "./monitor.js";

/** The best that the monitor has seen, for a solve that stopped early. Without `potentials`, those of its bound. */
export function limitOutcome(monitor: Monitor, limit: Stats["limit"], potentials?: Float64Array): Outcome {
  const { plan, value } = monitor.best;
  return {
    potentials: potentials?.every(Number.isFinite) ? potentials : monitor.proof?.potentials,
    status: "limit",
    limit,
    plan,
    value,
    bound: Math.min(monitor.bound, value),
  };
}

/** Runs a method with the drafts that are wanted of it, and gives the best of them if a limit ends it. */
export function withDrafts<Result>(monitor: Monitor, drafter: () => Drafter, work: () => Result): Result | Outcome {
  try {
    return monitor.wantsDrafts ? drafting(monitor, drafter(), work) : work();
  } catch (error) {
    if (error instanceof LimitReached && error.limit !== "precision") return limitOutcome(monitor, error.limit);
    throw error;
  }
}

/**
 * Runs a method whose drafts reach a listener and `within`. It is stopped in time for a last draft, after which the
 * limit is thrown on.
 */
export function drafting<Result>(monitor: Monitor, drafter: Drafter, work: () => Result): Result {
  const { schedule, clock, tally } = monitor;
  if (monitor.isFollowed) monitor.schedule = new DraftSchedule(drafter, tally.iterations);
  try {
    return clock.keepingBack(drafter.milliseconds, work);
  } catch (error) {
    monitor.schedule = undefined;
    const limit = error instanceof LimitReached ? error.limit : undefined;
    if (limit === "time" || limit === "iterations") closing(monitor, () => drafter.draft(true));
    if (limit && limit !== "precision") closing(monitor, () => drafter.conclude?.());
    throw error;
  } finally {
    monitor.schedule = schedule;
  }
}

/** Runs the closing work after a limit. */
export function closing(monitor: Monitor, work: () => void): void {
  monitor.clock.close(() => monitor.withoutPivotLimit(() => ifRoom(work)));
}
