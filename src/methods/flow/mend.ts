// Iterative refinement of the flows. A method's rounding goes by the largest amount, and may swallow a small supply
// elsewhere. So most of each flow is held, and what is left is solved as a network of its own, at its own scale.

import { type CheckedNetwork, mostOf } from "../../core/model/network.js";
import { MENDING_PLAYS } from "../../core/model/tolerances.js";
import { sentBy } from "../../core/verify/balance.js";
import { type Finding, infeasibleAt } from "./cut.js";

/** The finding with flows that meet every node's own supply, or the cut that shows there are none. */
export function mend(network: CheckedNetwork, found: Finding, solve: (rest: CheckedNetwork) => Finding): Finding {
  const { lower, upper, min } = network;
  const { sent, lost, passed } = sentBy(network, found.flows);
  const missed = lower.reduce(
    (sum, least, node) => sum + Math.max(0, least - sent[node] - lost[node], sent[node] - upper[node] + lost[node]),
    0,
  );
  // No arc has to change by more than all that is out of place.
  const held = found.flows.map((amount, arc) => Math.max(min?.[arc] ?? 0, amount - 2 * missed));
  const rooms = held.map((amount, arc) => mostOf(network, arc) - amount);
  const capacity = rooms.map((room, arc) => Math.min(room, found.flows[arc] - held[arc] + 2 * missed));
  const placed = sentBy(network, held);
  const isBounded = found.status === "optimal";
  let rest = found;
  for (const play of MENDING_PLAYS) {
    const left = (bounds: Float64Array, sign: number): Float64Array =>
      bounds.map(
        (bound, node) => bound - placed.sent[node] - placed.lost[node] + sign * Math.min(play * passed[node], missed),
      );
    const cost = isBounded ? network.cost : new Float64Array(held.length);
    rest = solve({ ...network, lower: left(lower, -1), upper: left(upper, 1), cost, capacity, min: undefined });
    if (rest.status !== "infeasible") break;
  }
  if (rest.cut && rest.infeasibility) return infeasibleAt(network, rest.cut, rest.infeasibility.side);
  const flows = rest.flows.map((more, arc) => (more >= rooms[arc] ? mostOf(network, arc) : held[arc] + more));
  const value = flows.reduce(
    (sum, amount, arc) => sum + (amount - found.flows[arc]) * (amount - found.flows[arc] && network.cost[arc]),
    found.value,
  );
  return { ...found, flows, value, ...(isBounded && { bound: value, potentials: rest.potentials }) };
}
