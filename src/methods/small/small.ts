import type { Job } from "../../core/job/job.js";
import type { DenseCost } from "../../core/model/cost.js";
import type { Rows } from "../../core/model/marginals.js";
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
import type { PricedPlan } from "../../relaxation/cells/priced.js";

/** Every pivot reads all cells and the whole inverse. Beyond these sizes, a working set is the shorter way. */
const MOST_CELLS = 2500;
const MOST_ROWS = 64;
/** With two axes the other way is a tree, which needs no inverse. */
const MOST_ROWS_OF_TWO_AXES = 32;
/** With exact marginals, that tree can price the whole matrix, up to so many rows. */
export const MOST_TREE_ROWS = 400;
/** A solve that needs more is stalling, which only the general simplex can cure. */
const MOST_PIVOTS_A_ROW = 5;
const MOST_TREE_PIVOTS_A_ROW = 50;
/** Up to this mass, dust is far less than a whole unit. */
const MOST_WHOLE_MASS = 1e7;
/** Up to this mass, all the dust of a plan is less than the audit would notice. */
const MOST_PLAIN_MASS = 1e10;

/** Whether the tensor is solved in less time than presolve would take. */
export function isTiny({ shape, lower }: Rows): boolean {
  return lower.length <= (shape.length > 2 ? MOST_ROWS : MOST_ROWS_OF_TWO_AXES) && cellCount(shape) <= MOST_CELLS;
}

function fitsTree({ shape, lower, exact, hasTotalRow }: Rows): boolean {
  return shape.length === 2 && exact && !hasTotalRow && lower.length <= MOST_TREE_ROWS;
}

export function isSmall({ rows, cost, capacity, sense, integer }: Model): boolean {
  return (
    (isTiny(rows) || fitsTree(rows)) &&
    cost.form === "dense" &&
    // A dear function must leave the time limit its turns.
    (!cost.isComputed || !!cost.distances) &&
    capacity === Infinity &&
    sense !== 0 &&
    !rows.penalties &&
    // With more axes the optimum is seldom whole, and a search needs the general basis.
    (!integer || rows.shape.length <= 2) &&
    rows.leastMass > 0 &&
    !(rows.whole && rows.leastMass > MOST_WHOLE_MASS)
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
  let pivots = fitsTree(model.rows)
    ? kernels.pivotOnTree(simplex, monitor.allowance(MOST_TREE_PIVOTS_A_ROW * rows))
    : -1;
  if (pivots < 0 && isTiny(model.rows))
    pivots = kernels.pivotToOptimum(simplex, dust, monitor.allowance(MOST_PIVOTS_A_ROW * rows));
  if (pivots < 0) return undefined;
  monitor.tally.iterations += pivots;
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
