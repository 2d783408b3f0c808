import type { Monitor } from "../../core/limits/monitor.js";
import type { Kernels, Pointer } from "../../core/wasm/kernels.js";
import type { Tolerances } from "../../relaxation/cells/relaxation.js";

const LEAST_BATCH = 4096;
/** How the penalty on unrouted mass grows while some remains. */
const PENALTY_GROWTH = 8;
const MOST_RAISES = 7;
/** What builds up in the potentials during a batch, as a share of their size. */
const ROUNDING_A_NODE = 2e-15;
const MOST_ROUNDING = 1e-12;

export function roundingOf(nodes: number): number {
  return Math.min(MOST_ROUNDING, ROUNDING_A_NODE * nodes);
}

export function batchOf(nodes: number): number {
  return Math.max(LEAST_BATCH, nodes >> 2);
}

/** A problem whose arcs join a flow as they turn out to help. */
export interface FlowProblem {
  flow: Pointer<"Flow">;
  nodes: number;
  firstPenalty: number;
  /** The size of the potentials at the start. */
  firstSize: number;
  /** Takes stock when the pivots rest. */
  review(): Tolerances & { unrouted: number };
  /** Adds arcs that price below −tolerance, and returns how many. */
  admit(tolerance: number): number;
  /** When no arc helps and mass stays unrouted: whether the potentials under this penalty prove that it must. */
  isRefuted?(penalty: number): boolean;
}

/** Pivots and admits arcs until none helps. Returns nothing when mass stays unrouted, or the cost has no bound. */
export function runFlow(kernels: Kernels, monitor: Monitor, problem: FlowProblem): Tolerances | undefined {
  const { flow } = problem;
  let penalty = problem.firstPenalty;
  let tolerance = 0;
  const rounding = roundingOf(problem.nodes);
  for (let raises = 0; raises <= MOST_RAISES; ) {
    kernels.setFlowPenalty(flow, penalty);
    // A penalty in force enlarges the potentials, and so sets a floor on the tolerance.
    const working = tolerance || rounding * (penalty + problem.firstSize);
    const limit = monitor.allowance(batchOf(problem.nodes));
    const pivots = kernels.flowPivots(flow, working, limit);
    monitor.tally.iterations += Math.max(0, pivots);
    if (pivots === limit) {
      monitor.checkIterations();
      monitor.report("pivoting");
      continue;
    }
    if (pivots >= 0) {
      const { unrouted, massTolerance, costTolerance } = problem.review();
      const isFeasible = unrouted <= massTolerance;
      tolerance = costTolerance;
      if (working > 2 * tolerance && tolerance > 0) continue;
      const found = problem.admit(Math.max(working, tolerance));
      if (found === 0 && isFeasible) return { massTolerance, costTolerance: Math.max(working, tolerance) };
      monitor.report("pricing");
      if (found > 0) continue;
      if (problem.isRefuted?.(penalty)) return undefined;
    }
    penalty *= PENALTY_GROWTH;
    tolerance = 0;
    raises++;
  }
  return undefined;
}
