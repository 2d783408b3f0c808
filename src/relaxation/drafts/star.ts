import type { Job, Solver } from "../../core/job/job.js";
import { rowsOf } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import { meanOfCell, type PointClouds } from "../../core/model/points.js";
import type { Plan } from "../../core/model/types.js";
import { leastMasses } from "../../core/solution/constructions.js";
import { extend, glue, unplaced } from "../../core/solution/glue.js";
import { indexAt, planOf } from "../../core/solution/plan.js";
import { solveRest } from "./rest.js";

/** A plan's barycenter is redrawn with so many points for each of the largest measure's. */
const HUB_POINTS = 3;

/** A measure with its coordinates in one array. */
interface Hub {
  coordinates: Float64Array;
  masses: Float64Array;
}

interface Star {
  plan: Plan;
  /** By axis but the hub's own: the potentials of its pair, the hub's first. */
  prices: (ArrayLike<number> | undefined)[];
}

/** Moves the hub onto each measure, and joins those plans at its points. `own` is its axis, or the next after the last. */
function joinAt(job: Job, model: Model, cost: PointClouds, hub: Hub, own: number, solve: Solver): Star | undefined {
  const { rows } = model;
  const { shape, leastMass } = rows;
  let cells = extend(unplaced([...shape, hub.masses.length], leastMass), hub.masses, own, leastMass);
  const prices: Star["prices"] = [];
  for (const axis of shape.keys()) {
    if (axis === own) continue;
    const pair = {
      ...model,
      rows: rowsOf([hub.masses, leastMasses(rows, axis)].map((masses) => ({ lower: masses, upper: masses }))),
      cost: { ...cost, coordinates: [hub.coordinates, cost.coordinates[axis]], weights: [1, 1], totalWeight: 2 },
    };
    const solved = solveRest(job, pair, solve, Infinity);
    if (!solved || solved === "infeasible") return undefined;
    cells = glue(cells, solved.plan, [own, axis], leastMass);
    prices[axis] = solved.potentials;
  }
  const withoutHub = Array.from(cells.masses, (mass, cell) => ({ index: indexAt(cells, cell).slice(0, -1), mass }));
  return { plan: planOf(shape, withoutHub), prices };
}

/**
 * For a barycenter: a star about the weightiest measure. The cost is a sum over all pairs of measures, so the prices of
 * its pairs add up to ones that prove a bound.
 */
export function starPlan(job: Job, model: Model, solve: Solver): { plan: Plan; potentials: Float64Array } | undefined {
  const { rows, cost, capacity, sense } = model;
  const { shape, offsets } = rows;
  if (cost.form !== "points" || shape.length < 3 || capacity !== Infinity || sense !== 1) return undefined;
  const hub = cost.weights.indexOf(Math.max(...cost.weights));
  const star = joinAt(
    job,
    model,
    cost,
    { coordinates: cost.coordinates[hub], masses: leastMasses(rows, hub) },
    hub,
    solve,
  );
  if (!star) return undefined;
  const potentials = new Float64Array(rows.lower.length);
  for (const [axis, prices] of star.prices.entries()) {
    const share = (2 * cost.weights[hub] * cost.weights[axis]) / cost.totalWeight;
    for (let k = 0; prices && k < prices.length; k++)
      potentials[k < shape[hub] ? offsets[hub] + k : offsets[axis] + k - shape[hub]] += share * prices[k];
  }
  return { plan: star.plan, potentials };
}

/** A star about a sample of a plan's own barycenter: a step of the fixed-point iteration of Álvarez-Esteban and others. */
export function recentredPlan(job: Job, model: Model, plan: Plan, solve: Solver): Plan | undefined {
  const { rows, cost } = model;
  if (cost.form !== "points") return undefined;
  const count = HUB_POINTS * Math.max(...rows.shape);
  const each = rows.leastMass / count;
  const coordinates = new Float64Array(count * cost.dimension);
  for (let k = 0, cell = 0, passed = plan.masses[0]; k < count; k++) {
    while (passed < (k + 0.5) * each && cell + 1 < plan.masses.length) passed += plan.masses[++cell];
    coordinates.set(meanOfCell(cost, indexAt(plan, cell)), k * cost.dimension);
  }
  const hub = { coordinates, masses: new Float64Array(count).fill(each) };
  return joinAt(job, model, cost, hub, rows.shape.length, solve)?.plan;
}
