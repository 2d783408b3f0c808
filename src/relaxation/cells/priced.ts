// Plans on a working set, and what they cost.

import { penaltyTerms, type Term, totalOf } from "../../core/model/penalties.js";
import { dustOf, hasWholePenalties } from "../../core/model/soft.js";
import type { Plan } from "../../core/model/types.js";
import { indexAt, type Measured, measurePlan, rowSums } from "../../core/solution/plan.js";
import type { FloatsPointer, IntegersPointer, Pointer } from "../../core/wasm/kernels.js";
import type { WorkingSet } from "./working-set.js";

export interface PricedPlan {
  plan: Plan;
  value: number;
}

/** The plan in the columns' values, without masses up to `dust`. Masses within `snap` of a whole number become it. */
export function planInColumns(set: WorkingSet, dust: number, snap: number): PricedPlan {
  const { kernels, pointer } = set;
  return withPenalty(
    set,
    readCells(set, (indices, masses) => kernels.collectPlan(pointer, dust, snap, indices, masses)),
  );
}

/** The plan with these masses by column of `cells`, which are some of the set's. It is in no order, and pays no penalty. */
export function planOfMasses(set: WorkingSet, cells: Pointer<"WorkingSet">, amounts: FloatsPointer): PricedPlan {
  return readCells(set, (indices, masses) => set.kernels.gatherMasses(cells, amounts, indices, masses));
}

function readCells(
  { kernels, workspace, cellCount, model }: WorkingSet,
  write: (indices: IntegersPointer, masses: FloatsPointer) => number,
): PricedPlan {
  const { shape } = model.rows;
  const mark = kernels.arenaMark();
  const indices = kernels.reserveIntegers(cellCount * shape.length);
  const masses = kernels.reserveFloats(cellCount + 1);
  const count = write(indices, masses);
  const plan = {
    shape,
    indices: workspace.copyIntegers(indices, count * shape.length),
    masses: workspace.copyFloats(masses, count),
  };
  const value = workspace.floatAt(masses, count);
  kernels.arenaRelease(mark);
  return { plan, value };
}

/** What a plan pays for passing soft bounds. Its `loads` may be known. */
export function penaltiesOf({ model: { rows }, weigh }: WorkingSet, plan: Plan, loads?: Float64Array): Term[] {
  return rows.penalties ? penaltyTerms(rows, loads ?? rowSums(rows, plan, weigh), dustOf(plan)) : [];
}

/** For a plan whose value is that of its cells. */
export function withPenalty(set: WorkingSet, priced: PricedPlan): PricedPlan {
  const { plan, value } = priced;
  return set.model.rows.penalties ? { plan, value: value + totalOf(penaltiesOf(set, plan)) } : priced;
}

/** Of its cells alone. */
export function costOfPlan({ pricer }: WorkingSet, plan: Plan): number {
  return plan.masses.reduce((sum, mass, cell) => sum + mass * pricer.costOf(indexAt(plan, cell)), 0);
}

export function pricePlan(set: WorkingSet, plan: Plan): PricedPlan {
  return withPenalty(set, { plan, value: costOfPlan(set, plan) });
}

/** The largest step of which the value of every whole plan is a multiple, or 0. */
export function stepOfValues({ model, pricer }: WorkingSet): number {
  return !model.rows.penalties || hasWholePenalties(model) ? pricer.granularity() : 0;
}

export function measureOn({ model, weigh }: WorkingSet, plan: Plan): Measured {
  return measurePlan(model.rows, plan, weigh);
}

export function offerIfFeasible(set: WorkingSet, priced: PricedPlan): void {
  if (set.model.integer && !priced.plan.masses.every(Number.isInteger)) return;
  if (measureOn(set, priced.plan).isFeasible) set.monitor.offerStopgap(priced);
}
