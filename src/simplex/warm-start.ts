import { toNumber } from "../problem/errors.js";
import type { Solution } from "../problem/types.js";
import { indexAt } from "../solution/plan.js";
import type { WorkingSet } from "./working-set.js";

/**
 * Puts an earlier solution's potentials and cells into the working set, as far as they still apply. Returns the columns
 * that were strictly between their bounds, or nothing when the solution has nothing to offer.
 */
export function adoptSolution(set: WorkingSet, { plan, potentials, totalPotential }: Solution): number[] | undefined {
  const { rows, sense } = set.model;
  const total = sense * (toNumber(totalPotential) || 0);
  const prices = new Float64Array(set.rowCount).fill(total);
  for (const [axis, length] of rows.shape.entries()) {
    for (let i = 0; i < length; i++) {
      const row = rows.offsets[axis] + i;
      const price = sense * toNumber(potentials[axis][i]) - (axis === 0 && rows.hasTotalRow ? total : 0);
      const isJustified = price > 0 ? rows.lower[row] > 0 : rows.upper[row] > 0 && rows.upper[row] < Infinity;
      prices[row] = isJustified ? price : 0;
    }
  }
  if (plan.masses.length === 0 || !prices.every(Number.isFinite)) return undefined;
  set.potentials().set(prices);
  const inside: number[] = [];
  for (let cell = 0; cell < plan.masses.length; cell++) {
    const column = set.admit(indexAt(plan, cell));
    if (column >= 0 && plan.masses[cell] !== set.workspace.f64[(set.kernels.columnUpperBounds(set.pointer) >> 3) + column]) inside.push(column);
  }
  return inside;
}
