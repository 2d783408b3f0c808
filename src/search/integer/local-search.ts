import type { Job, Solver } from "../../core/job/job.js";
import { solvePart } from "../../core/job/parts.js";
import { boundsOfAxis, rowsOf } from "../../core/model/marginals.js";
import { readModel } from "../../core/model/read-model.js";
import { cellCount } from "../../core/model/sizes.js";
import { SAME_PLAN_COST } from "../../core/model/tolerances.js";
import type { Plan } from "../../core/model/types.js";
import { entries, mergeEntries, type PlanEntry, planOf } from "../../core/solution/plan.js";
import { measureOn, type PricedPlan, pricePlan } from "../../relaxation/cells/priced.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";

/** Axes are left alone when choosing them anew would take a larger table than this. */
const LARGEST_TABLE = 2 ** 18;
/** Up to this many axes, pairs of them are chosen anew too. */
const MOST_AXES_FOR_PAIRS = 8;

/**
 * The cheapest way to join the plan's indices on the `moved` axes to those on the others: a two-index problem. A single
 * axis may also change its masses within its ranges.
 */
function reassign(job: Job, set: WorkingSet, plan: Plan, moved: number[], solve: Solver): PricedPlan | undefined {
  const { model, pricer } = set;
  const { shape, exact } = model.rows;
  const cells = entries(plan);
  const partsOn = (isMoved: boolean): PlanEntry[] =>
    mergeEntries(
      cells.map(({ index, mass }) => ({
        index: index.map((i, axis) => (moved.includes(axis) === isMoved ? i : 0)),
        mass,
      })),
    );
  const [axis] = moved;
  const isRanged = !exact && moved.length === 1;
  if (cells.length === 0 || cells.length * (isRanged ? shape[axis] : cells.length) > LARGEST_TABLE) return undefined;
  const held = partsOn(false);
  const free = isRanged
    ? Array.from({ length: shape[axis] }, (_, i) => ({ index: shape.map(() => i), mass: 0 }))
    : partsOn(true);
  const index = shape.slice();
  const joined = (k: number, l: number): number[] => {
    for (let own = 0; own < index.length; own++) index[own] = held[k].index[own];
    for (let m = 0; m < moved.length; m++) index[moved[m]] = free[l].index[moved[m]];
    return index;
  };
  const table = (entry: (own: number[]) => number): Float64Array => {
    const values = new Float64Array(held.length * free.length);
    for (let k = 0, at = 0; k < held.length; k++)
      for (let l = 0; l < free.length; l++) values[at++] = entry(joined(k, l));
    return values;
  };
  const problem = {
    cost: table((own) => pricer.costOf(own)),
    marginals: [held.map(({ mass }) => mass), isRanged ? { size: shape[axis] } : free.map(({ mass }) => mass)],
    capacity: model.capacity === Infinity ? undefined : table((own) => set.capacityOf(own)),
  };
  const pair = readModel(problem, false);
  if (isRanged) pair.rows = rowsOf([boundsOfAxis(pair.rows, 0), boundsOfAxis(model.rows, axis)]);
  const { plan: chosen } = solvePart(job, pair, solve);
  return (
    chosen &&
    wholePlan(
      set,
      entries(chosen).map(({ index: [k, l], mass }) => ({ index: joined(k, l).slice(), mass: Math.round(mass) })),
    )
  );
}

/** Chooses one subset of the axes after another anew until none helps, and reports each better plan. */
export function improveLocally(
  job: Job,
  set: WorkingSet,
  start: PricedPlan,
  solve: Solver,
  onBetter: (priced: PricedPlan) => void,
): void {
  const axes = [...set.model.rows.shape.keys()];
  // The table would be nearly all forbidden, or blind to weights.
  if (set.weigh || job.purpose.kind === "heuristic" || set.pricer.size < 1e-3 * cellCount(set.model.rows.shape)) return;
  const hasPairs = axes.length > 3 && axes.length <= MOST_AXES_FOR_PAIRS;
  const subsets = [
    ...axes.map((axis) => [axis]),
    ...axes.flatMap((a) => (hasPairs ? axes.slice(a + 1).map((b) => [a, b]) : [])),
  ];
  let best = start;
  for (let turn = 0, idle = 0; idle < subsets.length; turn++) {
    const next = reassign(job, set, best.plan, subsets[turn % subsets.length], solve);
    idle++;
    if (
      !next ||
      !(next.value < best.value - SAME_PLAN_COST * Math.abs(best.value)) ||
      measureOn(set, next.plan).miss > 0
    )
      continue;
    best = next;
    idle = 1;
    onBetter(best);
  }
}

/** The plan with these cells, if their masses are whole and fit the cells. Rows are not checked. */
export function wholePlan(set: WorkingSet, cells: PlanEntry[]): PricedPlan | undefined {
  const merged = mergeEntries(cells.filter(({ mass }) => mass !== 0));
  if (!merged.every(({ index, mass }) => Number.isInteger(mass) && mass > 0 && mass <= set.capacityOf(index)))
    return undefined;
  const priced = pricePlan(set, planOf(set.model.rows.shape, merged));
  return priced.value < Infinity ? priced : undefined;
}
