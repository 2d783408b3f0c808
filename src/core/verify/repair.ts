import { isRecord, toNumber } from "../model/errors.js";
import { largestMagnitude } from "../model/magnitude.js";
import { sumOf } from "../model/marginals.js";
import type { Model } from "../model/model.js";
import { costOfOpening, openedBy } from "../model/opening.js";
import { givingWay, leastTotalModel, penaltyOfPlan, playOfTotal } from "../model/repair.js";
import { slopesOf } from "../model/soft.js";
import { PROOF_TOLERANCE } from "../model/tolerances.js";
import type { Plan, Solution } from "../model/types.js";
import { breachesOf } from "../solution/breaches.js";
import { indexAt } from "../solution/plan.js";
import { verifyBottleneck } from "./bottleneck.js";
import { cellsOf } from "./cells.js";
import { readLayer } from "./prices.js";
import { directionOf } from "./verdicts.js";
import { REJECTED, type Verification } from "./verification.js";

type Verifier = (model: Model, solution: Solution) => Verification;

/** By cell in use, with the caller's sign. */
export function costsOfPlan(model: Model, plan: Plan): Float64Array {
  const cells = cellsOf(model);
  return plan.masses.map((_, k) => cells.costAt(indexAt(plan, k), cells.numberOf(indexAt(plan, k))));
}

/** For minimising. What lies beyond a hard bound is free. */
export function valueOfRepaired(model: Model, plan: Plan, direction?: Plan): number {
  const { opening, sense } = model;
  const opened = opening && openedBy(opening, plan, direction);
  const spent = costsOfPlan(model, plan).map((cost, k) => sense * cost * plan.masses[k]);
  const paid = breachesOf(model, plan, model.repair, opened).map(({ cost }) => cost);
  return sumOf(spent) + sumOf(paid) + (opening && opened ? costOfOpening(opening, opened) : 0);
}

/** A claim about the first problem, whose potentials are for minimising. */
function claimOf(first: Model, solution: Solution, amount: number, certificate: unknown): Solution {
  const prices = readLayer(first, certificate, first.sense);
  const value = first.sense * amount;
  return {
    ...solution,
    status: prices || first.integer ? "optimal" : "limit",
    value,
    bound: value,
    potentials: prices?.byAxis as Float64Array[],
    totalPotential: prices?.total,
    sumPotentials: prices?.bySum,
    remainders: undefined,
  };
}

/**
 * Two proofs: that no plan gives way by less, and that the plan is optimal when giving way has the stated price. In a
 * search, the first rests on the search as the second does.
 */
export function verifyRepaired(model: Model, solution: Solution, hasPlan: boolean, verify: Verifier): Verification {
  if (!isRecord(solution)) return { ...REJECTED };
  if (solution.status === "infeasible") return verify(givingWay(model, 0, false), solution);
  const { repaired, plan, status } = solution;
  if (repaired === undefined) return verify({ ...model, repair: undefined }, solution);
  const [amount, price] = [repaired?.amount, repaired?.price].map(toNumber);
  if (!hasPlan || !(amount >= 0 && price >= 0 && price < Infinity)) return { ...REJECTED };
  const first = leastTotalModel(model);
  const least = verify(first, claimOf(first, solution, amount, repaired.certificate));
  if (!least.feasible) return { ...REJECTED, primalResidual: least.primalResidual };
  const [sense, play] = [model.sense, playOfTotal(first, plan)];
  const value = valueOfRepaired(model, plan, directionOf(model, solution));
  const size = sumOf(costsOfPlan(model, plan).map((cost, k) => Math.abs(cost) * plan.masses[k])) + Math.abs(value);
  const isStated = Math.abs(sense * toNumber(solution.value) - value) <= PROOF_TOLERANCE * size;
  // A price below the model's own would make a penalty that is not convex.
  if (price < largestMagnitude(slopesOf(givingWay(model, 0))))
    return { ...REJECTED, feasible: isStated, primalResidual: least.primalResidual, bound: -sense * Infinity };
  const paid = price * penaltyOfPlan(first, plan);
  const verifyTotal = (own: Model, claim: Solution): Verification => {
    const priced = { ...givingWay(own, price), bottleneck: false };
    if (claim.status !== "infeasible")
      return verify(priced, {
        ...claim,
        value: sense * (value + paid),
        bound: toNumber(claim.bound ?? -sense * Infinity) + sense * paid,
      });
    const refuted = verify(priced, claim);
    if (refuted.ok || model.integer || model.opening) return refuted;
    // The cheaper cells of a bottleneck may also hold only plans that give way by more.
    const below = leastTotalModel(own);
    const { bound } = verify(below, claimOf(below, solution, amount, claim.infeasibility?.certificate));
    return { ...refuted, ok: sense * bound > amount + play / 2, proven: sense * bound > amount + play / 2 };
  };
  const cheapest = model.bottleneck
    ? verifyBottleneck(model, solution, hasPlan, verifyTotal)
    : verifyTotal(model, solution);
  const ok = cheapest.ok && isStated && (least.ok || (model.opening !== undefined && status !== "limit"));
  const proven = ok && cheapest.proven && least.proven;
  return { ...cheapest, ok, proven, feasible: cheapest.feasible && isStated, bound: cheapest.bound - sense * paid };
}
