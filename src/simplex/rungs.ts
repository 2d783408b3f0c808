import { offerIfFeasible } from "../cells/conclude.js";
import { FOUND_PER_SWEEP } from "../cells/relaxation.js";
import type { WorkingSet } from "../cells/working-set.js";
import type { Master } from "./master.js";

/** The first rung closes this share of the gap. Rungs move twice as far apart after one that was not so much harder than the last. */
const FIRST_STEP = 1 / 16;
const HARDER = 3;
const FEW_NODES = 1e4;

/**
 * At an optimum of the set: adds cells that improve it, and returns how many. On a wide graph of pairs the proof that
 * there are none may never end. So where a bound is of use, easier proofs come first, that no cell gains more than so much.
 */
export function admitImproving(set: WorkingSet, master: Master): number {
  const { pricer, monitor, model } = set;
  const ceiling = -master.costTolerance;
  if (pricer.kind === "searcher" && pricer.isWide && monitor.wantsDrafts && !model.integer && !set.isComplete) {
    const quota = set.widened(FOUND_PER_SWEEP);
    set.beginSweep(ceiling, quota);
    const proposed = set.collect(0);
    if (proposed > 0) return proposed;
    const priced = set.readPlan(master.massTolerance, 0);
    offerIfFeasible(set, priced);
    const floor = (monitor.bound - priced.value) / model.rows.mostMass;
    for (let step = -floor * FIRST_STEP, cap = floor + step, nodes = 0; cap + step < ceiling; cap += step) {
      monitor.report("pricing");
      set.beginSweep(ceiling, quota);
      monitor.sweeps++;
      if (pricer.seek(cap)) set.offerBound(Math.min(cap, set.leastReducedCost()));
      const found = set.admitFound();
      if (found > 0) return found;
      if (pricer.nodes < Math.max(FEW_NODES, HARDER * nodes)) step *= 2;
      nodes = pricer.nodes;
    }
  }
  return set.admitBelow(ceiling, FOUND_PER_SWEEP);
}
