import { partOf } from "../cells/job.js";
import { type Relax, Relaxation } from "../cells/relaxation.js";
import type { PricedPlan, WorkingSet } from "../cells/working-set.js";
import { readModel } from "../problem/model.js";
import type { Plan } from "../problem/types.js";
import { cornerPlan, massesByAxis } from "../solution/constructions.js";
import { entries, marginalsOf, mergeEntries, type PlanEntry } from "../solution/plan.js";

/** An axis is left alone when choosing it anew would take a larger table than this. */
const LARGEST_TABLE = 2 ** 21;

/** The cheapest way to choose `axis` anew for all of the plan's mass, with the other axes held: a two-index problem. */
function reassign({ set, job }: Relaxation, plan: Plan, axis: number, relax: Relax): PricedPlan | undefined {
  const { kernels, model, pricer } = set;
  const { shape, offsets, lower, upper } = model.rows;
  const held = mergeEntries(entries(plan).map(({ index, mass }) => ({ index: index.with(axis, 0), mass })));
  const length = shape[axis];
  if (held.length === 0 || held.length * length > LARGEST_TABLE) return undefined;
  const table = (entry: (index: number[]) => number): Float64Array => {
    const values = new Float64Array(held.length * length);
    for (const [k, { index }] of held.entries())
      for (index[axis] = 0; index[axis] < length; index[axis]++) values[k * length + index[axis]] = entry(index);
    return values;
  };
  const [min, max] = [lower, upper].map((bounds) => bounds.subarray(offsets[axis], offsets[axis + 1]));
  const problem = {
    cost: table((index) => pricer.costOf(index)),
    marginals: [held.map(({ mass }) => mass), model.rows.exact ? min : { min, max }],
    capacity: model.capacity === Infinity ? undefined : table((index) => set.capacityOf(index)),
  };
  const mark = kernels.arenaMark();
  const part = new Relaxation(partOf(job, readModel(problem, false)));
  const chosen = relax(part) === "optimal" ? entries(part.set.readPlan(0.5, 0.5).plan) : undefined;
  kernels.arenaRelease(mark);
  return (
    chosen && set.pricePlan(chosen.map(({ index: [k, i], mass }) => ({ index: held[k].index.with(axis, i), mass })))
  );
}

/** Chooses one axis after another anew until none helps, and reports each better plan. */
export function improveLocally(
  relaxation: Relaxation,
  start: PricedPlan,
  relax: Relax,
  onBetter: (priced: PricedPlan) => void,
): void {
  const { set } = relaxation;
  const axes = set.model.rows.shape.length;
  if (set.weigh) return;
  let best = start;
  for (let axis = 0, idle = 0; idle < axes; axis = (axis + 1) % axes) {
    const next = reassign(relaxation, best.plan, axis, relax);
    idle++;
    if (!next || !(next.value < best.value - 1e-12 * Math.abs(best.value)) || set.measure(next.plan).miss > 0) continue;
    best = next;
    idle = 1;
    onBetter(best);
  }
}

/** A first whole plan for exact marginals: the relaxation's plan rounded down, and the north-west corner of the rest. */
export function roundDown(set: WorkingSet, relaxed: Plan): PricedPlan | undefined {
  const { rows } = set.model;
  if (!rows.exact) return undefined;
  const floored = { ...relaxed, masses: relaxed.masses.map(Math.floor) };
  const placed = marginalsOf(floored);
  const rest = massesByAxis(rows).map((masses, axis) => masses.map((mass, i) => mass - placed[axis][i]));
  return wholePlan(set, [...entries(floored), ...entries(cornerPlan(rest, rows.leastMass))]);
}

/** The plan with these cells, if their masses are whole and fit the cells. Rows are not checked. */
export function wholePlan(set: WorkingSet, cells: PlanEntry[]): PricedPlan | undefined {
  const merged = mergeEntries(cells.filter(({ mass }) => mass !== 0));
  if (!merged.every(({ index, mass }) => Number.isInteger(mass) && mass > 0 && mass <= set.capacityOf(index)))
    return undefined;
  const priced = set.pricePlan(merged);
  return priced.value < Infinity ? priced : undefined;
}
