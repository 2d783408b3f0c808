import { FOUND_PER_SWEEP, type Relaxation, type Verdict } from "../cells/relaxation.js";
import { prepareStart } from "../smoothing/start.js";

const PIVOTS_PER_BATCH = 4096;
/** The first penalty on unrouted mass, in temperatures, and how it grows while some remains. */
const FIRST_PENALTY = 8;
const PENALTY_GROWTH = 8;
const MOST_RAISES = 5;

/**
 * Solves a plain two-index problem by the network simplex.
 * Returns nothing when mass stays unrouted: the general simplex then finds the plan, or the proof that there is none.
 */
export function solveByNetwork(relaxation: Relaxation): Verdict | undefined {
  prepareStart(relaxation, "network");
  const { set, temperature } = relaxation;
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
    const massTolerance = kernels.massTolerance(pointer, 1);
    const isFeasible = unrouted <= massTolerance;
    costTolerance = kernels.costTolerance(pointer, massTolerance, 4);
    if (working > 2 * costTolerance && costTolerance > 0) continue;
    if (isFeasible && monitor.isWatched) monitor.offerPlan(set.readPlan(massTolerance, 0));
    const found = set.admitBelow(-costTolerance, FOUND_PER_SWEEP);
    if (found === 0 && isFeasible) {
      relaxation.tolerances = { massTolerance, costTolerance: Math.max(working, costTolerance) };
      return relaxation.isSharp() ? "optimal" : undefined;
    }
    monitor.report("pricing");
    if (found > 0) continue;
    penalty *= PENALTY_GROWTH;
    raises++;
  }
  return undefined;
}
