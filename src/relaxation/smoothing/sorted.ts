import { axesSharing, type Rows } from "../../core/model/marginals.js";
import type { Plan } from "../../core/model/types.js";
import { cornerPlan, leastMasses } from "../../core/solution/constructions.js";
import { indexAt } from "../../core/solution/plan.js";
import { costOfPlan, offerIfFeasible } from "../cells/priced.js";
import type { Relaxation } from "../cells/relaxation.js";

/** Even parts of the masses, dealt out in turn: the first of the axes that share them gets the first stretch of the rows, and so on. */
function stretches(rows: Rows, parts: Float64Array[]): Float64Array[] {
  return parts.map((masses, axis) => {
    const [sharing, turn] = [axesSharing(rows, axis), axis - rows.offsets.indexOf(rows.offsets[axis])];
    let before = -turn * rows.leastMass;
    return masses.map((mass) => {
      const from = before;
      before += sharing * mass;
      return Math.max(0, Math.min(before, rows.leastMass) - Math.max(from, 0));
    });
  });
}

/**
 * The start under symmetry, where smoothing cannot scale the axes one by one. Of two corner plans, one keeps a cell's
 * indices together and one keeps them far apart. The cheaper is the first basis, unless there is a warm start.
 */
export function startSorted(relaxation: Relaxation): void {
  const { set, job } = relaxation;
  const { rows } = set.model;
  const parts = rows.shape.map((_, axis) => leastMasses(rows, axis));
  const [together, apart] = [parts, stretches(rows, parts)].map((masses) => {
    const plan = cornerPlan(masses, rows.leastMass);
    return { plan, value: costOfPlan(set, plan) };
  });
  const [better, worse] = together.value < apart.value ? [together, apart] : [apart, together];
  if (set.monitor.wantsDrafts) offerIfFeasible(set, better);
  const admit = (plan: Plan): number[] =>
    [...new Set(Array.from(plan.masses, (_, cell) => set.admit(indexAt(plan, cell))))].filter((column) => column >= 0);
  const warm = job.warmStart ? admit(job.warmStart.plan) : [];
  const cold = admit(better.plan);
  set.admitEach(worse.plan);
  relaxation.warmColumns = warm.length > 0 ? warm : cold;
  relaxation.temperature = set.kernels.costScale(set.pointer, Infinity) || 1;
}
