import { spend } from "../../core/host";
import { arenaMark, arenaRelease } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Network } from "./network";

// Lowering gives up after scanning each way so many times, since a cycle may gain.
const MOST_SCANS: f64 = 12;

/** Lowers prices until no arc with a capacity of `wide` or more pays, which would take that much off a bound. */
export function lowerPrices(network: Network, price: F64s, wide: f64): void {
  const nodes = network.flow.nodes;
  const mark = arenaMark();
  const ring = I32s.unset(nodes);
  const isDone = I32s.zeros(nodes);
  for (let node = 0; node < nodes; node++) ring[node] = node;
  let budget = MOST_SCANS * (network.firstWay[nodes] + nodes);
  for (let next = 0, waiting = nodes; waiting > 0 && budget > 0; next = (next + 1) % nodes, waiting--) {
    const head = ring[next];
    const end = network.firstWay[head + 1];
    budget -= end - network.firstWay[head] + 1;
    spend(4 * (end - network.firstWay[head]));
    for (let k = network.firstWay[head]; k < end; k++) {
      const way = network.ways[k];
      if (!(way & 1) || network.flow.capacity[way >> 1] < wide) continue;
      const tail = network.startOf(way ^ 1);
      const highest = network.cost[way >> 1] + price[head];
      if (!(price[tail] > highest)) continue;
      price[tail] = highest;
      if (isDone[tail]) ring[(next + waiting++) % nodes] = tail;
      isDone[tail] = 0;
    }
    isDone[head] = 1;
  }
  arenaRelease(mark);
}

/** What any prices prove of the cost above the minimums. */
export function boundOfPrices(network: Network, price: F64s): f64 {
  const flow = network.flow;
  let bound: f64 = 0;
  let size: f64 = 0;
  for (let node = 0; node < flow.nodes; node++) {
    bound += price[node] * network.balance[node];
    size += abs(price[node] * network.balance[node]);
  }
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const tail = price[network.startOf(2 * arc)];
    const reduced = network.cost[arc] + price[network.startOf(2 * arc + 1)] - tail;
    if (reduced < 0) bound += reduced * flow.capacity[arc];
    if (reduced <= 0 && flow.capacity[arc] < Infinity) size += abs(tail) * network.amount[arc];
  }
  return bound - 1e-14 * size;
}
