import { isRecord } from "../core/model/errors.js";
import type { Model } from "../core/model/model.js";
import { isNetwork, readNetwork } from "../core/model/network.js";
import type { Flow, Network } from "../core/model/network-types.js";
import { readModel } from "../core/model/read-model.js";
import { PROOF_TOLERANCE } from "../core/model/tolerances.js";
import type { AnyProblem, AnySolution, Breach, Problem, Solution } from "../core/model/types.js";
import { breachesIn } from "../core/solution/breaches.js";
import { verifyFlow } from "../core/verify/flow.js";
import { verifyRepairedFlow } from "../core/verify/flow-repair.js";
import { verifyModel } from "../core/verify/index.js";
import type { Verification } from "../core/verify/verification.js";

/**
 * Checks a solution against its problem in plain TypeScript, with none of the solvers' code. A bad problem throws an
 * `InputError`; a bad solution is just not `ok`.
 */
export function verify(network: Network, solution: Flow): Verification;
export function verify(problem: AnyProblem, solution: AnySolution): Verification;
// The last signature is the one that `Parameters` sees.
export function verify(problem: Problem, solution: Solution): Verification;
export function verify(problem: AnyProblem | Network, given: AnySolution | Flow): Verification {
  if (isNetwork(problem)) {
    const network = readNetwork(problem);
    return (network.repair ? verifyRepairedFlow : verifyFlow)(network, given as Flow);
  }
  const solution = given as Solution;
  const model = readModel(problem, isRecord(given) && given.stats?.normalized === true);
  const verification = verifyModel(model, solution);
  const isMisstated = verification.feasible && model.stated && !statesBreaches(model, solution);
  return isMisstated ? { ...verification, ok: false, proven: false } : verification;
}

/** A solution may leave its breaches out, but those that it lists are its plan's. */
function statesBreaches(model: Model, solution: Solution): boolean {
  const { breaches } = solution;
  if (breaches === undefined) return true;
  const found = breachesIn(model, solution);
  const isNear = (stated: number, own: number): boolean => Math.abs(stated - own) <= PROOF_TOLERANCE * own;
  const isListed = ({ axis, sum, index, side, amount, cost }: Breach, k: number): boolean => {
    const own = breaches[k];
    const isPlaced = own?.axis === axis && own.sum === sum && own.index === index && own.side === side;
    return isPlaced && isNear(own.amount, amount) && isNear(own.cost, cost);
  };
  return Array.isArray(breaches) && breaches.length === found.length && found.every(isListed);
}
