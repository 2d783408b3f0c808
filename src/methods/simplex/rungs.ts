import { offerIfFeasible, planInColumns } from "../../relaxation/cells/priced.js";
import { offerSweptBound } from "../../relaxation/cells/proofs.js";
import { FOUND_PER_SWEEP } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import type { Searcher } from "../../relaxation/pricing/pricer.js";
import type { Master } from "./master.js";

/** The first rung closes this share of the gap. Rungs move twice as far apart after one that was not so much harder than the last. */
const FIRST_STEP = 1 / 16;
const HARDER = 3;
const FEW_NODES = 1e4;

/** At an optimum of the set: adds cells that improve it, and returns how many. */
export function admitImproving(set: WorkingSet, master: Master): number {
  const { pricer, monitor, model } = set;
  const climbs = pricer.kind === "searcher" && pricer.isWide && monitor.wantsDrafts && !model.integer;
  const climb = climbs ? (): void => climbRungs(set, pricer, master) : undefined;
  return set.admitBelow(-master.costTolerance, FOUND_PER_SWEEP, set.potential, 1, climb);
}

/**
 * On a wide graph of pairs, the proof that no cell gains may never end. So easier proofs come first, that none gains more
 * than so much, and each gives a bound. They leave the set as it is, so that watching a solve does not change its answer.
 */
function climbRungs(set: WorkingSet, pricer: Searcher, master: Master): void {
  const { monitor, model } = set;
  const ceiling = -master.costTolerance;
  const priced = planInColumns(set, master.massTolerance, 0);
  offerIfFeasible(set, priced);
  const floor = (monitor.bound - priced.value) / model.rows.mostMass;
  for (let step = -floor * FIRST_STEP, cap = floor + step, nodes = 0; cap + step < ceiling; cap += step) {
    monitor.report("pricing");
    set.beginSweep(ceiling, 1);
    if (pricer.seek(cap)) offerSweptBound(set, Math.min(cap, set.leastReducedCost()));
    if (set.leastReducedCost() < ceiling) return;
    if (pricer.nodes < Math.max(FEW_NODES, HARDER * nodes)) step *= 2;
    nodes = pricer.nodes;
  }
}
