import { isRecord, toNumber } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { isSoft } from "../model/model.js";
import { hasWholePenalties } from "../model/soft.js";
import { MOST_SCALE_OVER_MEAN, PENALTY_ROUNDING, PROOF_TOLERANCE } from "../model/tolerances.js";
import type { Solution } from "../model/types.js";
import { verifyBottleneck } from "./bottleneck.js";
import { type Cells, cellsOf } from "./cells.js";
import { verifyOpening } from "./opening.js";
import { checkPlan, isPlanOf } from "./plan.js";
import { checkPrices, type Dual } from "./prices.js";
import { verifyRepaired } from "./repair.js";
import { inRange } from "./units.js";
import { checkCertificate, directionOf, gainsWithoutEnd } from "./verdicts.js";
import { REJECTED, share, type Verification } from "./verification.js";

const STATUSES = ["optimal", "infeasible", "unbounded", "limit"];

/**
 * Unless it `sweeps`, an optimum's potentials are tried only on the rows and on the cells in use, and a certificate only on
 * the cells that could refute it.
 */
export function verifyModel(model: Model, solution: Solution, sweeps = true): Verification {
  const hasPlan = isRecord(solution) && isPlanOf(solution.plan, model.rows.shape);
  if (model.repair) return verifyRepaired(model, solution, hasPlan, (own, claim) => verifyModel(own, claim, sweeps));
  const verifyPlain = (plain: Model, claim: Solution, rounding = 0): Verification => {
    const cells = cellsOf(plain);
    if (!isRecord(claim) || !STATUSES.includes(claim.status)) return { ...REJECTED };
    const ranged = inRange(plain, claim, hasPlan);
    const own = ranged.model === plain ? cells : cellsOf(ranged.model);
    const verdict =
      claim.status === "infeasible"
        ? checkCertificate(ranged.model, own, claim, sweeps)
        : hasPlan
          ? checkAnswer(ranged.model, own, ranged.solution, rounding, sweeps)
          : REJECTED;
    return { ...verdict, bound: ranged.restore(plain.maximize ? -verdict.bound : verdict.bound) + 0 };
  };
  const verifyTotal = (own: Model, claim: Solution): Verification =>
    own.opening ? verifyOpening(own, own.opening, claim, verifyPlain) : verifyPlain(own, claim);
  return model.bottleneck ? verifyBottleneck(model, solution, hasPlan, verifyTotal) : verifyTotal(model, solution);
}

/** A solution with a plan, whose `value` may be off by `rounding` besides the tolerance. The bound is for minimising. */
function checkAnswer(model: Model, cells: Cells, solution: Solution, rounding: number, sweeps: boolean): Verification {
  const { primalResidual, value, penalty, moved, scale, weight, used } = checkPlan(model, cells, solution.plan);
  const relative = (difference: number): number => share(difference, scale * moved);
  const blur = PENALTY_ROUNDING * penalty;
  const excused = (difference: number): number => (Math.abs(difference) <= rounding + blur ? 0 : difference);
  const misstatement = relative(Math.abs(excused(weight * toNumber(solution.value) - value)));
  const feasible = primalResidual <= (model.integer ? 0 : PROOF_TOLERANCE) && misstatement <= PROOF_TOLERANCE;
  if (solution.status === "unbounded") {
    const ok = feasible && gainsWithoutEnd(model, cells, directionOf(model, solution));
    return { ok, proven: ok, feasible, bound: -Infinity, primalResidual, dualResidual: 0, gap: 0 };
  }
  const claimedGap = relative(excused(value - weight * (solution.bound ?? -model.sense * Infinity)));
  const dualWithin = (tolerance: number): Dual =>
    checkPrices(model, cells, solution, { weight, tolerance, moved, walk: sweeps ? undefined : used });
  const dual = dualWithin(PROOF_TOLERANCE * scale);
  // A plan on walls would leave the bound a tolerance larger than itself.
  const isOnWalls = value - dual.bound > MOST_SCALE_OVER_MEAN * Math.abs(dual.bound) && dual.bound !== 0;
  const tolerance = PROOF_TOLERANCE * (isOnWalls ? Math.abs(dual.bound) / moved : scale);
  const bound = confirmedBound(model, isOnWalls ? dualWithin(tolerance) : dual, tolerance) / Math.abs(weight);
  const dualResidual = share(dual.residual, scale);
  if (model.integer) {
    const isConsistent =
      solution.status === "optimal" ? Math.abs(claimedGap) <= PROOF_TOLERANCE : claimedGap >= -PROOF_TOLERANCE;
    const ok = feasible && isConsistent;
    const doubt = PROOF_TOLERANCE * scale * moved + blur;
    // No whole plan lies between two steps of the costs.
    const isClosed = (): boolean =>
      value - dual.bound <= doubt ||
      value - dual.bound + 2 * doubt <
        Math.abs(weight) * (isSoft(model) && !hasWholePenalties(model) ? 0 : cells.step());
    const proven = ok && sweeps && dualResidual <= PROOF_TOLERANCE && isClosed();
    return { ok, proven, feasible, bound, primalResidual, dualResidual: 0, gap: Math.abs(claimedGap) };
  }
  const gap = Math.max(relative(Math.max(0, Math.abs(value - dual.bound) - blur)), misstatement);
  const ok = feasible && dualResidual <= PROOF_TOLERANCE && gap <= PROOF_TOLERANCE && claimedGap >= -PROOF_TOLERANCE;
  return { ok, proven: ok, feasible, bound, primalResidual, dualResidual, gap };
}

/** Beyond the tolerance, a reduced cost below 0 counts against all the mass that a plan can move. */
function confirmedBound({ rows }: Model, { bound, residual, wrongSign, rounding }: Dual, tolerance: number): number {
  if (wrongSign > tolerance || !(residual < Infinity)) return -Infinity;
  return residual > tolerance ? bound - residual * rows.mostMass : bound - rounding;
}
