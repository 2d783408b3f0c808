import { toNumber } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Plan, Solution } from "../model/types.js";
import type { Prices } from "./prices.js";

/** A plan and prices to start from, which need not be feasible. */
export interface Start extends Prices {
  plan: Plan;
}

/** An earlier solution of the same shape, in the terms of the solvers. */
export function startOf({ rows, sense, sums }: Model, solution: Solution): Start {
  const total = rows.hasTotalRow ? sense * (toNumber(solution.totalPotential) || 0) : 0;
  const potentials = new Float64Array(rows.lower.length).fill(total);
  for (const [axis, length] of rows.shape.entries()) {
    for (let i = 0; i < length; i++)
      potentials[rows.offsets[axis] + i] = sense * toNumber(solution.potentials[axis][i]) - (axis === 0 ? total : 0);
  }
  const sumPotentials = sums?.map(({ lower }, k) =>
    lower.map((_, row) => sense * (toNumber(solution.sumPotentials?.[k]?.[row]) || 0)),
  );
  const { indices, masses } = solution.plan;
  const plan = { shape: rows.shape, indices: Int32Array.from(indices), masses: Float64Array.from(masses, toNumber) };
  return { plan, potentials, sumPotentials };
}
