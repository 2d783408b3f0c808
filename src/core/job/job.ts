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

/** A model to solve, with all that a route needs for it. */
export interface Job {
  workspace: Workspace;
  model: Model;
  monitor: Monitor;
  settings: Settings;
  warmStart?: Start;
  /** The costs have been refined already, so a search goes ahead whatever its doubts. */
  isTrusted?: boolean;
  /** A search within a search, which gets no heuristics of its own. */
  isNested?: boolean;
  scope?: Scope;
  /** The model has fractions, but stands in for one in whole units. */
  wantsWhole?: boolean;
  /** For the rest of a draft, of which only a plan is wanted: how many drafts deep it lies. */
  restDepth?: number;
  /** Whether an outcome verifies, for a model that stands in for the caller's. */
  accepts?: (outcome: Outcome) => boolean;
}

export type Solver = (job: Job) => Outcome;

/** The job of a problem solved along the way, under the same limits. */
export function partOf({ workspace, monitor, settings }: Job, model: Model): Job {
  return {
    workspace,
    model,
    monitor: monitor.forPart(),
    settings: { ...settings, method: "simplex", gap: 0, within: 0 },
  };
}

/** Solves a piece of an answer, which is done once it is `within`. It leaves nothing in the kernels' memory. */
export function solveApart(job: Job, solve: Solver, within: number): Outcome {
  const { monitor, workspace } = job;
  const [own, mark] = [monitor.forPiece(within), workspace.kernels.arenaMark()];
  const outcome = solve({ ...job, monitor: own });
  const { potentials, ray } = outcome;
  workspace.kernels.arenaRelease(mark);
  monitor.sweeps += own.sweeps;
  monitor.nodes += own.nodes;
  return {
    ...outcome,
    potentials: potentials && Float64Array.from(potentials),
    ray: ray && { ...ray, potentials: ray.potentials.slice() },
  };
}
