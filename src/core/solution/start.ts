import { toNumber } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { byFamily, rowCount } from "../model/rows.js";
import type { Plan, Solution } from "../model/types.js";

/** A plan and prices to start from, which need not be feasible. */
export interface Start {
  plan: Plan;
  potentials: Float64Array;
}

/** An earlier solution of the same shape, in the terms of the solvers. */
export function startOf(model: Model, solution: Solution): Start {
  const { rows, sense } = model;
  const total = rows.hasTotalRow ? sense * (toNumber(solution.totalPotential) || 0) : 0;
  const given = [...solution.potentials, [solution.totalPotential], ...(solution.sumPotentials ?? [])];
  const potentials = new Float64Array(rowCount(model));
  for (const [k, own] of byFamily(model, potentials).entries())
    for (let row = 0; row < own.length; row++)
      own[row] = sense * (toNumber(given[k]?.[row]) || 0) - (k === 0 ? total : 0);
  const { indices, masses } = solution.plan;
  const amounts = masses instanceof Float64Array ? masses.slice() : Float64Array.from(masses, toNumber);
  const plan = { shape: rows.shape, indices: new Int32Array(indices), masses: amounts };
  return { plan, potentials };
}
