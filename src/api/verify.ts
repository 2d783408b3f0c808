import { isRecord } from "../core/model/errors.js";
import { readModel } from "../core/model/model.js";
import { isNetwork, readNetwork } from "../core/model/network.js";
import type { Flow, Network } from "../core/model/network-types.js";
import type { Problem, Solution } from "../core/model/types.js";
import { verifyFlow } from "../core/verify/flow.js";
import { verifyModel } from "../core/verify/index.js";
import type { Verification } from "../core/verify/verification.js";

/**
 * Checks a solution against its problem in plain TypeScript, with none of the solvers' code. A bad problem throws an
 * `InputError`; a bad solution is just not `ok`.
 */
export function verify(network: Network, solution: Flow): Verification;
export function verify(problem: Problem, solution: Solution): Verification;
export function verify(problem: Problem | Network, given: Solution | Flow): Verification {
  if (isNetwork(problem)) return verifyFlow(readNetwork(problem), given as Flow);
  return verifyModel(readModel(problem, isRecord(given) && given.stats?.normalized === true), given as Solution);
}
