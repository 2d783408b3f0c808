import { axesSharing, type Rows, sumOf } from "../../core/model/marginals.js";
import type { Plan } from "../../core/model/types.js";
import { cornerPlan } from "../../core/solution/constructions.js";
import { indexAt } from "../../core/solution/plan.js";
import { offerIfFeasible } from "../cells/conclude.js";
import type { Relaxation } from "../cells/relaxation.js";

/** By axis: masses within the bounds of its rows, as its even part of the least that must move. */
function evenParts(rows: Rows): Float64Array[] {
  const { shape, offsets, lower, upper, leastMass } = rows;
  return shape.map((length, axis) => {
    const sharing = axesSharing(rows, axis);
    const masses = lower.slice(offsets[axis], offsets[axis] + length).map((least) => least / sharing);
    for (let i = 0, missing = leastMass - sumOf(masses); i < length && missing > 0; i++) {
      const more = Math.min(missing, upper[offsets[axis] + i] / sharing - masses[i]);
      masses[i] += more;
      missing -= more;
    }
    return masses;
  });
}

/** The same masses dealt out in turn: the first of the axes that share them gets the first stretch of the rows, and so on. */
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
  const parts = evenParts(rows);
  const [together, apart] = [parts, stretches(rows, parts)].map((masses) => {
    const plan = cornerPlan(masses, rows.leastMass);
    return { plan, value: set.costOfPlan(plan) };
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
