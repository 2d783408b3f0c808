import { draftDepth, type Job, type Solver } from "../../core/job/job.js";
import { partOf, solveApart } from "../../core/job/parts.js";
import { boundsOfAxis, type Rows, sumOf, withBounds } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { withRooms } from "../../core/model/restrict.js";
import { cellCount } from "../../core/model/sizes.js";
import { AMOUNT_PLAY, DUST } from "../../core/model/tolerances.js";
import { cornerPlan, leastMasses } from "../../core/solution/constructions.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { indexAt } from "../../core/solution/plan.js";
import { costOfPlan, type PricedPlan } from "../cells/priced.js";
import type { WorkingSet } from "../cells/working-set.js";
import { setupTime } from "./time.js";

/** The rest may take as many pivots as the solve has, or this many; and this share of the time that is left. */
const LEAST_PIVOTS = 2000;
const TIME_SHARE = 0.9;
const TINY_CELLS = 1e5;
const TINY_ROWS = 600;

/** The hard bounds that are left under these loads. */
export function rowsLeft(rows: Rows, loads: Float64Array): Rows {
  const { shape, offsets, leastMass, exact } = rows;
  const left = (bound: number, row: number): number => {
    const more = bound - loads[row];
    return more > DUST * Math.max(leastMass, loads[row]) ? more : 0;
  };
  const own = withBounds(rows, { lower: rows.lower.map(left), upper: rows.upper.map(left) });
  if (own.whole) return own;
  const { lower, upper } = own;
  const eased = (most: number, row: number): number =>
    most && most + AMOUNT_PLAY * Math.min(leastMass, rows.upper[row]);
  if (!exact) return withBounds(rows, { lower, upper: upper.map(eased) });
  for (let axis = 0; axis < shape.length; axis++) {
    const scale = own.mostMass / sumOf(lower, offsets[axis], offsets[axis + 1]) || 0;
    for (let row = offsets[axis]; row < offsets[axis + 1]; row++) lower[row] = upper[row] *= scale;
  }
  return withBounds(rows, own);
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
  const value = costOfPlan(set, plan);
  return value < Infinity ? { plan, value } : undefined;
}

/** The job of a problem whose plan a draft needs. Its work does not count, and may take so many pivots. */
export function restJob(job: Job, rest: Model, pivots: number): Job {
  const purpose = { kind: "draft", depth: draftDepth(job) + 1 } as const;
  return { ...partOf(job, rest, purpose), monitor: job.monitor.forDraft(pivots) };
}

/** Whether presolve leaves so little of a stored tensor that it is solved in a few milliseconds. */
function isTiny({ rows, cost }: Model): boolean {
  const open = rows.shape.map((_, axis) => boundsOfAxis(rows, axis).upper.filter((most) => most > 0).length);
  return cost.form === "dense" && !cost.isComputed && cellCount(open) <= TINY_CELLS && sumOf(open) <= TINY_ROWS;
}

/** Solves a rest as a problem of its own, if there is time to begin. Returns "infeasible" when it has no plan at all. */
export function solveRest(
  job: Job,
  rest: Model,
  solve: Solver,
  pivots = Math.max(LEAST_PIVOTS, job.monitor.tally.iterations),
): (Outcome & PricedPlan) | "infeasible" | undefined {
  const { monitor } = job;
  const work = (): Outcome => solveApart(restJob(job, rest, pivots), solve);
  let outcome: Outcome | undefined;
  if (isTiny(rest)) outcome = monitor.clock.withoutLimit(work);
  else if (!monitor.clock.isOver(setupTime(rest))) outcome = monitor.clock.withinShare(TIME_SHARE, work);
  return outcome?.status === "infeasible" ? outcome.status : outcome?.plan && (outcome as Outcome & PricedPlan);
}
