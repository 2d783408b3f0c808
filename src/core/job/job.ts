import type { Monitor } from "../limits/monitor.js";
import type { Model } from "../model/model.js";
import type { Settings } from "../model/options.js";
import type { CellRange } from "../model/restrict.js";
import type { Outcome } from "../solution/outcome.js";
import type { Start } from "../solution/start.js";
import type { Workspace } from "../wasm/workspace.js";

/** What the exact search asks of a search in doubles. */
export interface Scope {
  /** Only plans that cost less than this much above the root's relaxation are sought. */
  room: number;
  /** Above 0: a node whose bound is this near the best plan's cost is not decided, but handed back as a tie. */
  slack: number;
  /** Set by a search that ran to its end: the cells that may carry mass in each tie. */
  ties?: CellRange[][];
}

/** What an outcome is for, which tells how much care and how many side tasks it is worth. */
export type Purpose =
  | { kind: "answer" }
  /** The costs have been refined already, so a search goes ahead whatever its doubts. */
  | { kind: "refinement"; scope?: Scope }
  /** A search within a search, which gets no heuristics of its own. */
  | { kind: "heuristic" }
  /** The rest of a draft, of which only a plan is wanted. It lies `depth` drafts deep. */
  | { kind: "draft"; depth: number };

export const ANSWER: Purpose = { kind: "answer" };

/** A model to solve, with all that a route needs for it. */
export interface Job {
  workspace: Workspace;
  model: Model;
  monitor: Monitor;
  settings: Settings;
  purpose: Purpose;
  warmStart?: Start;
}

export type Solver = (job: Job) => Outcome;

export function draftDepth({ purpose }: Job): number {
  return purpose.kind === "draft" ? purpose.depth : 0;
}

export function scopeOf({ purpose }: Job): Scope | undefined {
  return purpose.kind === "refinement" ? purpose.scope : undefined;
}
