import { isArrayLike, isRecord, toNumber } from "../model/errors.js";
import { sumOf } from "../model/marginals.js";
import type { CheckedNetwork } from "../model/network.js";
import { extended, type Way, waysOf, withWays } from "../model/network-repair.js";
import type { Flow } from "../model/network-types.js";
import { PROOF_TOLERANCE } from "../model/tolerances.js";
import { sentBy } from "./balance.js";
import { verifyFlow } from "./flow.js";
import { numbersOf, REJECTED, type Verification } from "./verification.js";

/** By way: the amount of the breach that names it. Returns nothing if a breach names none. */
function amountsOn(ways: Way[], { breaches = [], flows }: Flow, network: CheckedNetwork): number[] | undefined {
  const { sent, lost } = sentBy(network, flows);
  const stated = new Map(Array.from(breaches, (own) => [`${own?.index} ${own?.side}`, toNumber(own?.amount)]));
  // A range about 0 can be passed either way.
  const isTaken = ({ node, side, sign }: Way): boolean => side === "under" || sign * (sent[node] + lost[node]) < 0;
  const amounts = ways.map((way) => (isTaken(way) ? (stated.get(`${way.node} ${way.side}`) ?? 0) : 0));
  return amounts.filter((amount) => amount !== 0).length === breaches.length ? amounts : undefined;
}

/** Two proofs: that no flow gives way by less, and that this one is optimal when giving way has the stated price. */
export function verifyRepairedFlow(network: CheckedNetwork, solution: Flow): Verification {
  if (!isRecord(solution)) return { ...REJECTED };
  const ways = waysOf(network);
  if (solution.status === "infeasible") return verifyFlow(withWays(network, ways, 0, true), solution);
  const { repaired, breaches } = solution;
  if (repaired === undefined) return verifyFlow(network, solution);
  const given = numbersOf(solution.flows, network.from.length);
  const amounts = given && isArrayLike(breaches) && amountsOn(ways, solution, network);
  const [amount, price] = [repaired?.amount, repaired?.price].map(toNumber);
  if (!amounts || !(price >= 0 && price < Infinity)) return { ...REJECTED };
  const flows = extended(given, amounts);
  const claim = (prices: unknown, value: number, bound: number): Flow => {
    const potentials = extended(numbersOf(prices, network.lower.length) ?? [], [0]);
    return { ...solution, flows, potentials, value, bound };
  };
  const least = verifyFlow(withWays(network, ways, 1, false), {
    ...claim(repaired.certificate, amount, amount),
    status: "optimal",
  });
  const paid = price * sumOf(amounts);
  const cheapest = verifyFlow(
    withWays(network, ways, price, true),
    claim(solution.potentials, solution.value + paid, solution.bound + paid),
  );
  // The price must not hide a wrong value.
  const spent = Float64Array.from(given, (own, arc) => own && own * network.cost[arc]);
  const isStated = Math.abs(solution.value - sumOf(spent)) <= PROOF_TOLERANCE * sumOf(spent.map(Math.abs));
  const feasible = least.feasible && cheapest.feasible && isStated;
  const ok = feasible && least.ok && cheapest.ok;
  return { ...cheapest, ok, proven: ok, feasible, bound: cheapest.bound - paid };
}
