import type { Job, Solver } from "../cells/job.js";
import { rowsOf } from "../problem/marginals.js";
import type { Model } from "../problem/model.js";
import type { Plan } from "../problem/types.js";
import { leastMasses } from "../solution/constructions.js";
import { extend, glue } from "../solution/glue.js";
import { entries, planOf } from "../solution/plan.js";
import { solveRest } from "./rest.js";

/**
 * For a barycenter: moves the weightiest measure onto each of the others, and joins those plans at its points. The cost is
 * a sum over all pairs of measures, so the prices of these pairs add up to ones that prove a bound.
 */
export function starPlan(job: Job, model: Model, solve: Solver): { plan: Plan; potentials: Float64Array } | undefined {
  const { rows, cost, capacity, sense } = model;
  const { shape, offsets, leastMass } = rows;
  if (cost.form !== "points" || shape.length < 3 || capacity !== Infinity || sense !== 1) return undefined;
  const hub = cost.weights.indexOf(Math.max(...cost.weights));
  const masses = shape.map((_, axis) => leastMasses(rows, axis));
  const points = Array.from(masses[hub], (mass, i) => ({ i, mass }));
  let cells = extend([{ index: shape.map(() => -1), mass: leastMass }], points, hub, leastMass);
  const potentials = new Float64Array(rows.lower.length);
  for (const axis of shape.keys()) {
    if (axis === hub) continue;
    const ends = [hub, axis];
    const pair = {
      ...model,
      rows: rowsOf(ends.map((end) => ({ lower: masses[end], upper: masses[end] }))),
      cost: { ...cost, coordinates: ends.map((end) => cost.coordinates[end]), weights: [1, 1], totalWeight: 2 },
    };
    const solved = solveRest(job, pair, solve, Infinity);
    if (!solved || solved === "infeasible") return undefined;
    cells = glue(cells, entries(solved.plan), hub, axis, leastMass);
    const share = (2 * cost.weights[hub] * cost.weights[axis]) / cost.totalWeight;
    for (let k = 0; solved.potentials && k < solved.potentials.length; k++)
      potentials[k < shape[hub] ? offsets[hub] + k : offsets[axis] + k - shape[hub]] += share * solved.potentials[k];
  }
  return { plan: planOf(shape, cells), potentials };
}
