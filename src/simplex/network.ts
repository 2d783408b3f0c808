import type { WorkingSet } from "./working-set.js";

const PIVOTS_PER_BATCH = 4096;
const FOUND_PER_SWEEP = 4;
/** The first penalty on unrouted mass, in temperatures, and how it grows while some remains. */
const FIRST_PENALTY = 8;
const PENALTY_GROWTH = 8;
const MOST_RAISES = 5;

export interface Tolerances {
  massTolerance: number;
  costTolerance: number;
}

export function suitsNetwork({ model }: WorkingSet): boolean {
  return model.rows.shape.length === 2 && model.rows.exact && model.capacity === Infinity;
}

/**
 * Solves a plain two-index problem by the network simplex, from potentials that are off by about `temperature`.
 * Returns nothing when mass stays unrouted: the general simplex then finds the plan, or the proof that there is none.
 */
export function solveNetwork(set: WorkingSet, temperature: number): Tolerances | undefined {
  const { kernels, pointer, monitor } = set;
  const network = kernels.createNetwork(pointer);
  let penalty = FIRST_PENALTY * temperature;
  let costTolerance = 0;
  for (let raises = 0; raises <= MOST_RAISES; ) {
    kernels.setNetworkPenalty(network, penalty);
    // Rounding builds up in the potentials during a batch, so a penalty in force sets a floor on the tolerance.
    const working = costTolerance || 1e-12 * (penalty + kernels.largestPotential(pointer));
    const limit = monitor.allowance(PIVOTS_PER_BATCH);
    const pivots = kernels.networkPivots(network, working, limit);
    monitor.iterations += pivots;
    if (pivots === limit) {
      monitor.checkIterations();
      monitor.report("pivoting");
      continue;
    }
    const unrouted = kernels.publishNetwork(network);
    const massTolerance = kernels.massTolerance(pointer);
    const isFeasible = unrouted <= massTolerance;
    costTolerance = kernels.costTolerance(pointer, massTolerance, 4);
    if (working > 2 * costTolerance && costTolerance > 0) continue;
    if (isFeasible && monitor.isWatched) monitor.offerPlan(set.readPlan(massTolerance, 0));
    const found = set.admitBelow(-costTolerance, FOUND_PER_SWEEP);
    if (found === 0 && isFeasible) return { massTolerance, costTolerance: Math.max(working, costTolerance) };
    monitor.report("pricing");
    if (found > 0) continue;
    penalty *= PENALTY_GROWTH;
    raises++;
  }
  return undefined;
}
