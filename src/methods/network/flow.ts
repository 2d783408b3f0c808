import type { Monitor } from "../../core/limits/monitor.js";
import type { Bounds } from "../../core/model/bounds.js";
import type { Rows } from "../../core/model/marginals.js";
import { wantedMass } from "../../core/model/marginals.js";
import { piecesOf } from "../../core/model/penalties.js";
import { roundingOfFlow } from "../../core/model/tolerances.js";
import type { Kernels, Pointer } from "../../core/wasm/kernels.js";
import type { Tolerances } from "../../relaxation/cells/relaxation.js";

const LEAST_BATCH = 4096;
/** How the penalty on unrouted mass grows while some remains. */
const PENALTY_GROWTH = 8;
const MOST_RAISES = 7;
/** With more pivots than this for each node, the rounding of the potentials is driving them round in circles. */
const CIRCLING = 2000;

/**
 * The one driver of the network simplex. It pivots in batches, each to the tolerance that `refresh` gives with fresh
 * potentials, until one ends early. Returns the pivots of that one, or less than 0 at a cycle that gains without end.
 */
export function pivotToRest(
  kernels: Kernels,
  monitor: Monitor,
  flow: Pointer<"Flow">,
  nodes: number,
  refresh: () => number,
): number {
  while (true) {
    const tolerance = refresh();
    const limit = monitor.allowance(Math.max(LEAST_BATCH, nodes >> 2));
    if (limit === 0 && kernels.isOptimalFlow(flow, tolerance)) return 0;
    monitor.checkIterations();
    const pivots = kernels.flowPivots(flow, tolerance, limit);
    monitor.tally.iterations += Math.max(0, pivots);
    if (pivots < limit) return pivots;
    monitor.report("pivoting");
  }
}

/** Before the start: the arcs that carry a row's load, one for each piece of its penalty. */
export function addRow(
  kernels: Kernels,
  flow: Pointer<"Flow">,
  tail: number,
  head: number,
  rows: Bounds,
  row: number,
): void {
  const { lower, upper, penalties } = rows;
  kernels.addPassage(flow, tail, head, lower[row], penalties ? lower[row] : upper[row]);
  if (penalties)
    for (const { from, to, slope } of piecesOf(rows, row)) kernels.addArc(flow, tail, head, slope, to - from);
}

/** No larger arc starts full, since taking its mass back would leave its rounding behind. */
export function mostFilled(rows: Rows): number {
  return rows.mostMass < Infinity ? rows.mostMass : rows.penalties ? wantedMass(rows) : 0;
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
  let [tolerance, leastTolerance] = [0, 0];
  const rounding = roundingOfFlow(problem.nodes);
  for (let raises = 0; raises <= MOST_RAISES; ) {
    // A penalty in force enlarges the potentials, and so sets a floor on the tolerance.
    let working = tolerance || rounding * (penalty + problem.firstSize);
    const circlingFrom = monitor.tally.iterations + CIRCLING * problem.nodes;
    const pivots = pivotToRest(kernels, monitor, flow, problem.nodes, () => {
      kernels.setFlowPenalty(flow, penalty);
      if (monitor.tally.iterations > circlingFrom) working = leastTolerance = 8 * working;
      return working;
    });
    if (pivots >= 0) {
      const { unrouted, massTolerance, costTolerance } = problem.review();
      const isFeasible = unrouted <= massTolerance;
      tolerance = Math.max(costTolerance, leastTolerance);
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
