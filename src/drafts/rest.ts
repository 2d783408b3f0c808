import { type Job, partOf, type Solver } from "../cells/job.js";
import type { PricedPlan, WorkingSet } from "../cells/working-set.js";
import { type Rows, sumOf, withBounds } from "../problem/marginals.js";
import type { Model } from "../problem/model.js";
import { withRooms } from "../problem/restrict.js";
import { cornerPlan, leastMasses } from "../solution/constructions.js";
import { LimitReached } from "../solution/monitor.js";
import { indexAt } from "../solution/plan.js";

/** As shares of the mass: what counts as none, and the play that keeps rounding from making a rest infeasible. */
export const DUST = 1e-13;
const PLAY = 1e-11;
/** The rest may take as many pivots as the solve has, or this many; and this share of the time that is left. */
const LEAST_PIVOTS = 2000;
const TIME_SHARE = 0.9;

/** The bounds that are left under these loads. */
export function rowsLeft(rows: Rows, loads: Float64Array): Rows {
  const { shape, offsets, leastMass, exact } = rows;
  const left = (bound: number, row: number): number => {
    const more = bound - loads[row];
    return more > DUST * Math.max(leastMass, loads[row]) ? more : 0;
  };
  const own = withBounds(rows, rows.lower.map(left), rows.upper.map(left));
  if (own.whole) return own;
  const { lower, upper } = own;
  if (!exact)
    return withBounds(
      rows,
      lower,
      upper.map((most) => most && most + PLAY * leastMass),
    );
  for (let axis = 0; axis < shape.length; axis++) {
    const scale = own.mostMass / sumOf(lower, offsets[axis], offsets[axis + 1]) || 0;
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) lower[row] = upper[row] *= scale;
  }
  return withBounds(rows, lower, upper);
}

/** The model of what a partial plan has left to place. */
export function restOf(set: WorkingSet, partial: PricedPlan, rows: Rows): Model {
  const { model } = set;
  if (model.capacity === Infinity) return { ...model, rows };
  const rooms = new Map<number, number>();
  for (const [cell, mass] of partial.plan.masses.entries()) {
    const index = indexAt(partial.plan, cell);
    const room = set.capacityOf(index) - mass;
    rooms.set(set.numberOf(index), room > DUST * model.rows.leastMass ? room : 0);
  }
  return { ...model, rows, capacity: withRooms(model.capacity, rooms) };
}

/** The north-west corner of a rest, which is a plan where no cell is forbidden. */
export function cornerOf(set: WorkingSet, { rows, cost, capacity }: Model): PricedPlan | undefined {
  if (capacity !== Infinity || cost.form === "lifted" || rows.weightedAxes > 0) return undefined;
  const masses = rows.shape.map((_, axis) => leastMasses(rows, axis));
  const plan = cornerPlan(masses, rows.leastMass);
  const value = set.costOfPlan(plan);
  return value < Infinity ? { plan, value } : undefined;
}

/** Solves a rest as a problem of its own, whose work does not count. Returns "infeasible" when it has no plan at all. */
export function solveRest(
  job: Job,
  rest: Model,
  solve: Solver,
  pivots = Math.max(LEAST_PIVOTS, job.monitor.iterations),
): PricedPlan | "infeasible" | undefined {
  const { monitor } = job;
  const own = {
    ...partOf(job, rest),
    monitor: monitor.forDraft(pivots),
    wantsWhole: job.wantsWhole,
    restDepth: (job.restDepth ?? 0) + 1,
  };
  try {
    const { status, plan, value = 0 } = monitor.withinShare(TIME_SHARE, () => solve(own));
    return status === "infeasible" ? status : plan && { plan, value };
  } catch (error) {
    if (error instanceof LimitReached) return undefined;
    throw error;
  }
}
