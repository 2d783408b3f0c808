import { InputError } from "../model/errors.js";
import { OutOfMemory } from "../wasm/workspace.js";

/** A route's way to offer the monitor a feasible plan and a bound, from wherever its method has got to. */
export interface Drafter {
  /** About how long a draft takes. A time limit keeps that much back. */
  milliseconds: number;
  /** So many pivots make a new draft worth while. Without it, only a fall in coarseness does. */
  pivots?: number;
  /** Only the last draft, which follows a limit, may disturb the method. */
  draft(isLast: boolean): void;
  /** Short work that follows any limit, even when the last draft has run out of time. */
  conclude?(): void;
}

/** The coarseness must fall by a factor between these from one draft to the next, and by the last when no gap tells. */
const LEAST_FALL = 1.3;
const MOST_FALL = 32;
const USUAL_FALL = 3.5;
/** A draft is tried when the gap is expected within this many times the one asked for. */
const HOPEFUL = 1.5;
const PIVOT_GROWTH = 1.5;

/** Spaces the drafts along the way, so that they take a small share of the work. It counts work, so that results repeat. */
export class DraftSchedule {
  private readonly drafter: Drafter;
  private coarseness = Infinity;
  private hasDrafted = false;
  private nextPivot: number;

  constructor(drafter: Drafter, iterations: number) {
    this.drafter = drafter;
    this.nextPivot = iterations + (drafter.pivots ?? Infinity);
  }

  /**
   * The gap falls about as the coarseness does, and an infinite one only gives a listener a first idea. `excess` is the gap
   * over the one asked for, or NaN if none is.
   */
  draftIfDue(coarseness: number | undefined, iterations: number, excess: number): void {
    const fall = excess < Infinity ? Math.min(MOST_FALL, Math.max(LEAST_FALL, excess / HOPEFUL)) : USUAL_FALL;
    if (coarseness === Infinity && (this.hasDrafted || !Number.isNaN(excess))) return;
    if (coarseness === undefined ? iterations < this.nextPivot : coarseness * fall > this.coarseness) return;
    this.hasDrafted = true;
    this.coarseness = coarseness ?? this.coarseness;
    this.nextPivot = PIVOT_GROWTH * iterations + (this.drafter.pivots ?? Infinity);
    ifRoom(() => this.drafter.draft(false));
  }
}

/** Runs work that a solve can do without, so that it is no error if it is too large. */
export function ifRoom(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof OutOfMemory || (error instanceof InputError && error.code === "too-large"))) throw error;
  }
}
