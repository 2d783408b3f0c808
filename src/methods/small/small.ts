import type { Job } from "../../core/job/job.js";
import type { DenseCost } from "../../core/model/cost.js";
import type { Model } from "../../core/model/model.js";
import { cellCount } from "../../core/model/sizes.js";
import {
  BLURRING,
  DUST,
  FINE,
  HUGE_COST,
  LARGE_COST,
  MOST_SCALE_OVER_MEAN,
  TIED,
  TIER_GAP,
} from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import type { PricedPlan } from "../../relaxation/cells/working-set.js";

/** Every pivot reads all cells and the whole inverse. Beyond these sizes, a working set is the shorter way. */
const MOST_CELLS = 2500;
const MOST_ROWS = 64;
/** With two axes the other way is a tree, which needs no inverse. */
const MOST_ROWS_OF_TWO_AXES = 32;
/** A solve that needs more is stalling, which only the general simplex can cure. */
const MOST_PIVOTS_A_ROW = 5;
/** Up to this mass, dust is far less than a whole unit. */
const MOST_WHOLE_MASS = 1e7;
/** Up to this mass, all the dust of a plan is less than the audit would notice. */
const MOST_PLAIN_MASS = 1e10;

export function isSmall({ rows, cost, capacity, sense, integer }: Model): boolean {
  return (
    rows.lower.length <= (rows.shape.length > 2 ? MOST_ROWS : MOST_ROWS_OF_TWO_AXES) &&
    cost.form === "dense" &&
    // The caller's function would be asked again if the problem were passed on.
    (!cost.isComputed || !!cost.distances) &&
    capacity === Infinity &&
    sense !== 0 &&
    !rows.penalties &&
    // With more axes the optimum is seldom whole, and a search needs the general basis.
    (!integer || rows.shape.length <= 2) &&
    rows.leastMass > 0 &&
    !(rows.whole && rows.leastMass > MOST_WHOLE_MASS) &&
    cellCount(rows.shape) <= MOST_CELLS
  );
}

/**
 * Solves a small tensor in a few calls, with no working set. It only hands out a plain optimum: a bad cost, a limit,
 * a missing plan or any doubt is left to the routes that can explain it.
 */
export function solveSmall(job: Job): Outcome | undefined {
  const { workspace, monitor } = job;
  if (monitor.isWatched && monitor.clock.isOver()) return undefined;
  const mark = workspace.kernels.arenaMark();
  const outcome = findOptimum(job);
  if (!outcome) workspace.kernels.arenaRelease(mark);
  else if (monitor.isWatched) monitor.reportOptimum(outcome);
  return outcome;
}

function findOptimum({ workspace, model, monitor }: Job): (Outcome & PricedPlan) | undefined {
  const { kernels } = workspace;
  const { shape, offsets, lower, upper, hasTotalRow, leastMass, whole } = model.rows;
  const cells = cellCount(shape);
  const rows = lower.length;
  const costs = kernels.reserveFloats(cells);
  workspace.loadFloats(costs, 0, (model.cost as DenseCost).reader, 0, cells);
  if (kernels.findUnusableCost(costs, 0, cells, model.sense * Infinity, HUGE_COST) >= 0) return undefined;
  const potentials = kernels.reserveFloats(rows);
  const simplex = kernels.startSmall(
    workspace.storeIntegers(hasTotalRow ? [...offsets, rows] : offsets),
    shape.length + Number(hasTotalRow),
    workspace.storeFloats(lower),
    workspace.storeFloats(upper),
    costs,
    cells,
    model.sense,
    potentials,
  );
  const dust = DUST * leastMass;
  monitor.tally.iterations += kernels.pivotToOptimum(simplex, dust, monitor.allowance(MOST_PIVOTS_A_ROW * rows));
  const indices = kernels.reserveIntegers(rows * shape.length);
  const masses = kernels.reserveFloats(rows);
  const figures = kernels.reserveFloats(5);
  const count = kernels.proveSmall(simplex, shape.length, dust, whole ? dust : 0, indices, masses, figures);
  const dearest = workspace.floatAt(figures, 2);
  const size = Math.max(dearest, workspace.floatAt(figures, 4));
  const isPlain =
    size <= Math.min(LARGE_COST, BLURRING * dearest) && dearest <= MOST_SCALE_OVER_MEAN * workspace.floatAt(figures, 3);
  if (count < 0 || !isPlain || kernels.isSmallInDoubt(simplex, dearest, TIER_GAP, TIED * size, FINE * size))
    return undefined;
  const plan = {
    shape,
    indices: workspace.copyIntegers(indices, count * shape.length),
    masses: workspace.copyFloats(masses, count),
  };
  if (model.integer && !plan.masses.every(Number.isInteger)) return undefined;
  const value = workspace.floatAt(figures, 0);
  monitor.tally.sweeps++;
  return {
    status: "optimal",
    plan,
    value,
    bound: model.integer ? value : workspace.floatAt(figures, 1),
    potentials: workspace.floats(potentials, rows),
    provenOn: leastMass <= MOST_PLAIN_MASS ? model : undefined,
  };
}
