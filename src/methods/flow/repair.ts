// The first problem's potentials are whole numbers. So they tell exactly which arcs and nodes every least repair keeps on a
// bound, and the second problem just holds those there.

import type { Monitor } from "../../core/limits/monitor.js";
import { sumOf } from "../../core/model/marginals.js";
import { type CheckedNetwork, mostOf } from "../../core/model/network.js";
import { type Way, waysOf, withWays } from "../../core/model/network-repair.js";
import type { Flow } from "../../core/model/network-types.js";
import type { Breach } from "../../core/model/types.js";

/** Solves a network under a monitor, and turns a limit into its answer. */
type Solver = (network: CheckedNetwork, monitor: Monitor) => Flow;

function reducedCost({ from, to, cost }: CheckedNetwork, potentials: Float64Array, arc: number): number {
  return cost[arc] - potentials[from[arc]] + potentials[to[arc]];
}

/** `network` with only the flows that are optimal in `first`. */
function heldAt(network: CheckedNetwork, first: CheckedNetwork, levels: Float64Array): CheckedNetwork {
  const { lower, upper, cost } = network;
  const least = (arc: number): number => network.min?.[arc] ?? 0;
  const each = (figure: (reduced: number, arc: number) => number): Float64Array =>
    Float64Array.from(cost, (_, arc) => figure(reducedCost(first, levels, arc), arc));
  return {
    ...network,
    lower: lower.map((own, node) => (levels[node] < 0 ? upper[node] : own)),
    upper: upper.map((own, node) => (levels[node] > 0 ? lower[node] : own)),
    min: each((reduced, arc) => (reduced < 0 ? mostOf(network, arc) : least(arc))),
    capacity: each((reduced, arc) => (reduced > 0 ? least(arc) : mostOf(network, arc))),
  };
}

/** A price of giving way under which nothing that is held would gain by moving. */
function holdingPrice(
  network: CheckedNetwork,
  first: CheckedNetwork,
  levels: Float64Array,
  potentials: Float64Array,
): number {
  let price = 1;
  for (let arc = 0; arc < network.from.length; arc++) {
    const level = reducedCost(first, levels, arc);
    const canMove = mostOf(network, arc) > (network.min?.[arc] ?? 0);
    if (level !== 0 && canMove) price = Math.max(price, -reducedCost(network, potentials, arc) / level);
  }
  for (const [node, level] of levels.entries())
    if (level !== 0 && network.lower[node] < network.upper[node]) price = Math.max(price, -potentials[node] / level);
  return 2 ** Math.ceil(Math.log2(price));
}

function breachesOn(ways: Way[], amounts: Float64Array): Breach[] {
  return ways.flatMap(({ node, side }, k) =>
    amounts[k] > 0 ? { axis: 0, index: node, side, amount: amounts[k], cost: 0 } : [],
  );
}

/** A network that has a flow as it stands keeps its answer, which `plain` finds. */
export function repairFlow(given: CheckedNetwork, monitor: Monitor, plain: () => Flow, solve: Solver): Flow {
  monitor.mayGiveWay = true;
  const asGiven = plain();
  monitor.mayGiveWay = false;
  if (!Number.isNaN(asGiven.value)) return { ...asGiven, breaches: [] };
  if (asGiven.status === "limit" && asGiven.stats.limit !== "precision")
    return { ...asGiven, bound: -Infinity, breaches: [] };
  monitor.startOver(1);
  monitor.tally.note("repair");
  const [ways, nodes, arcs] = [waysOf(given), given.lower.length, given.from.length];
  const [first, free] = [withWays(given, ways, 1, false), withWays(given, ways, 0, true)];
  const least = solve(first, monitor.forPiece(0));
  const none = new Float64Array(nodes);
  if (Number.isNaN(least.value))
    return { ...least, bound: least.status === "limit" ? -Infinity : Infinity, potentials: none, breaches: [] };
  const levels = least.potentials.map(Math.round);
  const second = least.status === "optimal" ? solve(heldAt(free, first, levels), monitor) : undefined;
  const isFound = second !== undefined && !Number.isNaN(second.value);
  const answer: Flow = isFound
    ? second
    : {
        ...least,
        status: "limit",
        value: sumOf(least.flows.map((amount, arc) => amount && amount * free.cost[arc])),
        bound: -Infinity,
        stats: { ...(second ?? least).stats, limit: (second ?? least).stats.limit ?? "precision" },
      };
  const price = isFound ? holdingPrice(free, first, levels, second.potentials) : 0;
  const amounts = answer.flows.subarray(arcs);
  return {
    ...answer,
    flows: answer.flows.slice(0, arcs),
    potentials: isFound ? none.map((_, node) => second.potentials[node] + price * levels[node]) : none,
    breaches: breachesOn(ways, amounts),
    repaired: { amount: sumOf(amounts), price, certificate: levels.slice(0, nodes) },
  };
}
