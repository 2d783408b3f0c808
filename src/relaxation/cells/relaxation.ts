import type { Job } from "../../core/job/job.js";
import { GUIDING_TOLERANCE, PROOF_TOLERANCE } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import type { FloatsPointer } from "../../core/wasm/kernels.js";
import { openSet, type WorkingSet } from "./working-set.js";

export type Verdict = "optimal" | "infeasible" | "unbounded";

export interface Tolerances {
  readonly massTolerance: number;
  readonly costTolerance: number;
}

/** Sinkhorn's scaling, as of its last stage. */
export interface Smoothing {
  temperature: number;
  /** Those that it ended with. */
  potentials?: Float64Array;
}

/** How many cells a row a proving sweep keeps. */
export const FOUND_PER_SWEEP = 4;

/** The linear programme of a working set, as one method hands it to the next and the last to `conclude`. */
export class Relaxation {
  readonly set: WorkingSet;
  readonly job: Job;
  /** The set holds cells and potentials to pivot from. */
  isPrepared = false;
  /** Or it holds all cells and no potentials, for cost scaling. */
  isLeftToScaling = false;
  /** About how far off those potentials are. */
  temperature = 0;
  /** The columns of a basis to start from, when one is known. */
  warmColumns: number[] | undefined;
  /** The plan was put together from refined parts. */
  isRefined = false;
  /** Absent until the general simplex is needed. */
  basis: { isFeasible(): boolean; direction(): Plan } | undefined;
  /** For drafts: what smoothing has reached. */
  smoothing: Smoothing | undefined;
  /** Puts the pivots' masses and potentials into the set, and returns how much mass is out of place. */
  publish: (() => number) | undefined;
  /** In place of those two, for a method that puts no cells into the set until it ends, or has a better way. */
  ownDraft: ((isLast: boolean) => void) | undefined;
  tolerances: Tolerances = { massTolerance: 0, costTolerance: 0 };
  /** After "infeasible": a Farkas ray, by row. */
  ray: FloatsPointer = 0;

  constructor(job: Job) {
    this.job = job;
    this.set = openSet(job);
  }

  /** The size of the costs that the plan uses, which the proof is measured against. */
  costScale(): number {
    return this.set.kernels.costScale(this.set.pointer, this.tolerances.massTolerance);
  }

  /**
   * The share of the costs that its proof may miss. Nearly equal weights make potentials huge, but a search on them takes
   * the rounding off each bound, and needs them only as a guide.
   */
  get precision(): number {
    const { integer, rows } = this.set.model;
    return integer && rows.weightedAxes > 0 ? GUIDING_TOLERANCE : PROOF_TOLERANCE;
  }

  /** Whether the potentials are small enough for their rounding to leave that precision. */
  isSharp(): boolean {
    const scale = this.costScale();
    return scale === 0 || this.tolerances.costTolerance <= 0.5 * this.precision * scale;
  }
}

/** Solves a relaxation by the first method that takes it. Methods that solve problems along the way are given one. */
export type Relax = (relaxation: Relaxation) => Verdict;
