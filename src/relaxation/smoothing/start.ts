import { sharesRows } from "../../core/model/marginals.js";
import { cornerPlan, massesByAxis } from "../../core/solution/constructions.js";
import type { Relaxation } from "../cells/relaxation.js";
import { FEW_CELLS } from "../cells/working-set.js";
import { isSmoothable, type Pivoting } from "./effort.js";
import { startSigned } from "./gradient.js";
import { smooth } from "./smoothing.js";
import { startSorted } from "./sorted.js";
import { admitStaircase } from "./staircase.js";
import { resume } from "./warm-start.js";

/** Fills the working set and its potentials for `method`, unless that is done: by sorting, with all cells, warm, or by smoothing. */
export function prepareStart(relaxation: Relaxation, method: Pivoting): void {
  if (relaxation.isPrepared) return;
  relaxation.isPrepared = true;
  const { set } = relaxation;
  const { warmStart } = relaxation.job;
  const { pricer, model } = set;
  if (pricer.kind === "locator" && method === "simplex" && model.cost.form === "points" && model.cost.dimension === 1) {
    relaxation.warmColumns = admitStaircase(set, model.cost.coordinates);
    return;
  }
  if (model.rows.isSigned && !isSmoothable(model)) {
    startSigned(relaxation);
    return;
  }
  if (sharesRows(model.rows) && !model.rows.isSigned) {
    startSorted(relaxation);
    return;
  }
  // A general pivot beside a long axis is dear, however few choices each of its rows has.
  const few = method === "network" ? 2 * set.openRows : set.openRows + 2 * set.freeRows;
  // The geometric pricer finds the cheapest cells, but cannot list them all.
  if (pricer.kind !== "locator" && pricer.size <= Math.max(FEW_CELLS, few)) {
    set.admitAll();
    if (method === "network") relaxation.temperature = set.kernels.levelAndSize(set.pointer);
  } else {
    const warm = warmStart && resume(set, warmStart);
    relaxation.warmColumns = warm?.basis;
    relaxation.temperature = warm ? warm.temperature : smooth(relaxation, method);
  }
  if (pricer.kind !== "enumerator" && model.rows.exact) {
    // Searching pricers give few cells for each ray, so it pays to start feasible.
    set.admitEach(cornerPlan(massesByAxis(model.rows), model.rows.leastMass));
  }
}
