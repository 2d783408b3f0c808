import type { Job, Solver } from "../../core/job/job.js";
import { atLimit } from "../../core/limits/clock.js";
import { limitOutcome, withDrafts } from "../../core/limits/stopping.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { ROUNDING } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { planOf } from "../../core/solution/plan.js";
import { conclude, offerCornerPlan } from "../../relaxation/cells/conclude.js";
import { pricePlan } from "../../relaxation/cells/priced.js";
import { Relaxation } from "../../relaxation/cells/relaxation.js";
import type { WorkingSet } from "../../relaxation/cells/working-set.js";
import { draftFrom } from "../../relaxation/drafts/draft.js";
import { draftTime } from "../../relaxation/drafts/time.js";
import { Master } from "../simplex/master.js";
import { prove } from "../simplex/simplex.js";
import { Arrangement } from "./arrange.js";
import type { Floats, TensorKernels } from "./kernels.js";
import type { Level, LevelContext } from "./level.js";
import { createLevel, Reduction } from "./recursion.js";
import { wasmKernels } from "./wasm-kernels.js";

/** Costs are first capped at this multiple of a cost that the plan is bound to match, and the cap grows by it. */
const CAP_FACTOR = 1e3;

const RIVAL_SHARE = 1e-6;

/** Solves by the paper's method. The working set only serves to move the answer to a vertex. */
export function decompose(job: Job, solve: Solver, kernels: TensorKernels = wasmKernels(job.workspace)): Outcome {
  const relaxation = new Relaxation(job);
  const { set } = relaxation;
  const { model, monitor } = set;
  const arrangement = new Arrangement(model);
  const costs = arrangement.readCosts();
  if (costs.length === 0) return toVertex(relaxation, [], new Float64Array(set.rowCount));
  const context: LevelContext = {
    kernels,
    monitor,
    noise: 0,
    onIteration(bound) {
      monitor.offerBound(bound * model.rows.leastMass);
      monitor.report("pricing");
    },
  };
  const tensor = kernels.floats(costs.length);
  let level: Level | undefined;
  const potentials = (): Float64Array | undefined =>
    level && level.bound > -Infinity ? arrangement.potentialsByRow(level.potentials.data) : undefined;
  const draft = (isLast: boolean): void => {
    if (isLast && level instanceof Reduction && level.mixColumns()) offerMix(set, arrangement, level);
    if (isLast) offerCornerPlan(set);
    draftFrom(job, { potentials: potentials() }, solve);
  };
  const work = (): Outcome => {
    // The interior columns average every cost, so a wall of 1e32 would leave the prices no digits. Lowering costs keeps
    // potentials feasible, so a plan that is optimal under a cap and uses no capped cell is optimal.
    for (let cap = CAP_FACTOR * inevitableCost(costs, arrangement.shape); ; cap *= CAP_FACTOR) {
      context.noise = 4 * ROUNDING * capInto(tensor, costs, cap);
      level = createLevel(context, arrangement.marginals, true);
      level.solve(tensor, 0);
      const { cells, masses, count } = level;
      const used = Array.from(cells.data.subarray(0, count));
      if (used.some((cell, k) => costs[cell] > cap && masses.data[k] > 100 * ROUNDING)) continue;
      return toVertex(
        relaxation,
        used.map((cell) => arrangement.indexOf(cell)),
        arrangement.potentialsByRow(level.potentials.data),
      );
    }
  };
  return atLimit(
    () => withDrafts(monitor, () => ({ milliseconds: draftTime(model), pivots: set.rowCount, draft }), work),
    (limit) => {
      // Refinement starts from any plan.
      offerCornerPlan(set);
      return limitOutcome(monitor, limit, potentials());
    },
  );
}

/** Lowers each of `least` to its cost in the fibre at `start`, and returns the least cost of that fibre. */
function lowerTo(least: Float64Array, tensor: Float64Array, start: number): number {
  let own = Infinity;
  for (let i = 0; i < least.length; i++) {
    const cost = tensor[start + i];
    if (cost < least[i]) least[i] = cost;
    if (cost < own) own = cost;
  }
  return own;
}

/** The largest |least cost of a slice|, or failing that the least |cost| that is not 0. */
function inevitableCost(costs: Float64Array, shape: number[]): number {
  let inevitable = 0;
  // Axis by axis from the last, on the least cost of each fibre of the axis after.
  for (let axis = shape.length - 1, tensor = costs; axis >= 0; axis--) {
    const bySlice = new Float64Array(shape[axis]).fill(Infinity);
    const byFibre = new Float64Array(tensor.length / bySlice.length);
    for (let fibre = 0; fibre < byFibre.length; fibre++)
      byFibre[fibre] = lowerTo(bySlice, tensor, fibre * bySlice.length);
    inevitable = Math.max(inevitable, largestMagnitude(bySlice));
    tensor = byFibre;
  }
  return inevitable || costs.reduce((least, cost) => (cost > 0 ? Math.min(least, cost) : least), Infinity);
}

/** Returns the largest |cost| after capping. */
function capInto(tensor: Floats, costs: Float64Array, cap: number): number {
  const { data } = tensor;
  let largest = 0;
  for (let k = 0; k < costs.length; k++) {
    const cost = Math.min(costs[k], cap);
    data[k] = cost;
    if (Math.abs(cost) > largest) largest = Math.abs(cost);
  }
  return largest;
}

/**
 * The master's optimum mixes columns and need not be a vertex. The simplex finds one among the cells of the mix alone,
 * with no pricing, and the decomposition's potentials prove it optimal.
 */
function toVertex(relaxation: Relaxation, support: number[][], potentials: Float64Array): Outcome {
  const { set } = relaxation;
  const { monitor } = set;
  const { iterations } = monitor.tally;
  for (const index of support) set.admit(index);
  set.potentials().set(potentials);
  monitor.withoutPivotLimit(() => {
    const master = new Master(set);
    master.start();
    // The mix is made of shares, in which a unit among 10¹⁴ is lost. The simplex then finds the cells that are missing.
    const isComplete = master.optimize() === "optimal";
    relaxation.tolerances = master;
    relaxation.ray = master.ray;
    if (isComplete) set.potentials().set(potentials);
    else prove(relaxation, master);
  });
  monitor.tally.iterations = iterations;
  // Rivals of the plan's cells show whether rounding may have decided it.
  set.admitBelow(RIVAL_SHARE * relaxation.costScale(), 1);
  return conclude(relaxation, "optimal");
}

function offerMix(set: WorkingSet, arrangement: Arrangement, { cells, masses, count }: Level): void {
  const { leastMass } = set.model.rows;
  const mix = Array.from({ length: count }, (_, k) => ({
    index: arrangement.indexOf(cells.data[k]),
    mass: masses.data[k] * leastMass,
  }));
  set.monitor.offerPlan(pricePlan(set, planOf(set.model.rows.shape, mix)));
}
