import { draftDepth } from "../../core/job/job.js";
import { atLimit, LimitReached } from "../../core/limits/clock.js";
import { closing, limitOutcome } from "../../core/limits/stopping.js";
import { lastSlope, leastLoad, nearestRest, stepsOf, totalOf } from "../../core/model/penalties.js";
import { MOST_SCALE_OVER_MEAN, PENALTY_ROUNDING, PROOF_TOLERANCE, SNAP } from "../../core/model/tolerances.js";
import type { Stats } from "../../core/model/types.js";
import { cornerPlan, massesByAxis } from "../../core/solution/constructions.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { alongCell } from "../../core/solution/outcome.js";
import { priceClosedRows } from "./closed-rows.js";
import { isInDoubt } from "./doubt.js";
import { simplestRay } from "./infeasibility.js";
import { costOfPlan, measureOn, type PricedPlan, penaltiesOf, planInColumns } from "./priced.js";
import { offerSweptBound } from "./proofs.js";
import type { Relaxation, Verdict } from "./relaxation.js";
import type { WorkingSet } from "./working-set.js";

/** Turns the relaxation's verdict into an outcome with its evidence. */
export function conclude(relaxation: Relaxation, verdict: Verdict): Outcome {
  const { set } = relaxation;
  if (verdict === "optimal") return optimalOutcome(relaxation);
  if (verdict === "infeasible") return { status: "infeasible", bound: Infinity, ray: simplestRay(set, relaxation.ray) };
  const priced = readPlan(relaxation);
  const { shape, isSigned } = set.model.rows;
  const direction = (isSigned && relaxation.basis?.direction()) || alongCell(shape, findUnboundedCell(set));
  return { status: "unbounded", ...priced, bound: -Infinity, direction };
}

function readPlan({ set, tolerances: { massTolerance } }: Relaxation): PricedPlan {
  return planInColumns(set, massTolerance, set.model.rows.whole ? Math.min(massTolerance, SNAP) : 0);
}

/** Checks the plan and the duality gap once more on the figures that are handed out. */
function optimalOutcome(relaxation: Relaxation): Outcome {
  const { set } = relaxation;
  const { kernels, pointer, model, monitor } = set;
  const { costTolerance } = relaxation.tolerances;
  const priced = readPlan(relaxation);
  const { miss, isFeasible, moved, sums } = measureOn(set, priced.plan);
  if (!(miss <= 0.5 * PROOF_TOLERANCE * moved)) throw new LimitReached("precision");
  if (!model.integer && isFeasible) monitor.offerPlan(priced);
  const isFree = priced.value === 0 && provesWithZeros(set);
  const potential = isFree ? set.trialPotentials() : set.potential;
  const scale = relaxation.costScale();
  const isDoubted = !isFree && !relaxation.isRefined && isInDoubt(set, scale);
  const { workspace } = set;
  const { rows } = model;
  for (let row = 0; row < set.rowCount; row++) {
    const price = workspace.floatAt(potential, row);
    if (price === 0 || rows.lower[row] === rows.upper[row]) continue;
    const rest = nearestRest(stepsOf(rows, row), price);
    const hasSlack = Math.abs(sums[row] - leastLoad(rows, row, price)) > 0.5 * PROOF_TOLERANCE * moved;
    if (Math.abs(price - rest) <= costTolerance * (hasSlack ? 1 : 1e-3)) workspace.setFloat(potential, row, rest);
  }
  const bound = kernels.dualBound(pointer, potential, 1, 0, model.rows.mostMass, 2 * costTolerance);
  const rounding = rows.penalties ? PENALTY_ROUNDING * totalOf(penaltiesOf(set, priced.plan, sums)) : 0;
  if (!(Math.abs(priced.value - bound) <= relaxation.precision * scale * moved + rounding))
    throw new LimitReached("precision");
  if (!draftDepth(relaxation.job)) priceClosedRows(set, potential, 1);
  const potentials = set.workspace.copyFloats(potential, set.rowCount);
  return {
    status: "optimal",
    plan: priced.plan,
    value: priced.value,
    bound: Math.min(bound, priced.value),
    potentials,
    provenOn: isFeasible ? model : undefined,
    isInDoubt: isDoubted,
    needsCheck: priced.value !== 0 && scale * moved > MOST_SCALE_OVER_MEAN * Math.abs(priced.value),
  };
}

/** A free plan gives no scale to measure rounding by, but where no cost is negative, zeros are an exact proof. */
function provesWithZeros(set: WorkingSet): boolean {
  const zeros = set.trialPotentials();
  if (set.kernels.dualBound(set.pointer, zeros, 1, 0, Infinity, 0) < 0) return false;
  if (set.isComplete) return true;
  set.beginSweep(0, 1, zeros);
  set.pricer.sweep();
  return set.leastReducedCost() === Infinity;
}

/** Where masses only add up, a ray of descent always holds one cell that gains at the last prices, and that nothing caps. */
function findUnboundedCell(set: WorkingSet): number[] {
  const { columns, columnCount } = set;
  const { rows } = set.model;
  const { offsets, upper, hasTotalRow } = rows;
  const [costs, capacities] = [columns.costs().slice(), columns.uppers().slice()];
  for (
    let column = set.firstCell;
    column < columnCount && !(hasTotalRow && upper[upper.length - 1] < Infinity);
    column++
  ) {
    if (costs[column] >= 0 || capacities[column] < Infinity) continue;
    const index = set.indexOf(column);
    const weights = set.weigh?.(index);
    const charge = (sum: number, i: number, axis: number): number =>
      sum + (weights?.[axis] ?? 1) * lastSlope(rows, offsets[axis] + i);
    if (index.every((i, axis) => upper[offsets[axis] + i] === Infinity) && index.reduce(charge, costs[column]) < 0)
      return index;
  }
  throw new LimitReached("precision");
}

/** Runs `work`, and makes the best of the relaxation when a limit ends it. */
export function withinLimits(relaxation: Relaxation, work: () => Outcome): Outcome {
  return atLimit(work, (limit) => concludeAtLimit(relaxation, limit));
}

/** For a search, and for a limit of precision, whose potentials are refined: what the set holds as it stands. */
function concludeAtLimit(relaxation: Relaxation, limit: Stats["limit"]): Outcome {
  const { set } = relaxation;
  const { monitor } = set;
  const potentials = set.potentials().slice();
  closing(monitor, () => {
    offerCornerPlan(set);
    if (!set.model.integer && relaxation.basis?.isFeasible()) {
      const priced = readPlan(relaxation);
      if (measureOn(set, priced.plan).isFeasible) monitor.offerPlan(priced);
    }
    potentials.set(set.potentials());
    if (potentials.every(Number.isFinite)) offerQuickBound(set);
  });
  return limitOutcome(monitor, limit, limit === "precision" ? potentials : undefined);
}

/** The north-west corner is a plan of last resort, where it is feasible. */
export function offerCornerPlan(set: WorkingSet): void {
  const { rows, capacity } = set.model;
  if (!rows.exact || capacity !== Infinity) return;
  const plan = cornerPlan(massesByAxis(rows), rows.leastMass);
  set.monitor.offerPlan({ plan, value: costOfPlan(set, plan) });
}

/** The bound of the set's potentials, without any long search. */
export function offerQuickBound(set: WorkingSet): void {
  const { pricer, model, kernels, workspace } = set;
  if (!set.isComplete && "isComputed" in model.cost && model.cost.isComputed) return;
  set.beginSweep(0, 1);
  if (set.isComplete || pricer.kind !== "searcher") {
    pricer.sweep();
    offerSweptBound(set, set.leastReducedCost());
    return;
  }
  pricer.lowerThresholds(0);
  const floors = workspace.floats(kernels.sweepThresholds(set.shortlist), model.rows.shape[0]);
  offerSweptBound(
    set,
    floors.reduce((least, floor) => (floor > -Infinity ? Math.min(least, floor) : least), 0),
  );
}
