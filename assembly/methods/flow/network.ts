import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { addArc, createFlow, Flow, readFlows } from "../network/flow";

/**
 * A network whose arcs are all known at the start. They are numbered as in its flow, after the artificials, and their
 * minimums have been shipped beforehand.
 */
@unmanaged
export class Network {
  flow: Flow;
  /** By node: what it must send, out less in. */
  balance: F64s;
  /** By arc: the cost as it was given or, without room, Infinity; and the flow that a tree is planted from or read into. */
  cost: F64s;
  amount: F64s;
  /** By node, and for the root: where its ways start. A way is twice an arc that leaves the node, or that plus 1 for one that enters. */
  firstWay: I32s;
  ways: I32s;
  /** Amounts up to this are rounding. */
  dust: f64;

  /** Where a way starts, however its arc is stored. */
  @inline
  startOf(way: i32): i32 {
    return this.flow.ends[way ^ this.flow.isTurned[way >> 1]];
  }

  @inline
  costOf(way: i32): f64 {
    return <f64>(1 - 2 * (way & 1)) * this.cost[way >> 1];
  }

  /** How much more can go along a way. */
  @inline
  roomOf(way: i32): f64 {
    const amount = this.amount[way >> 1];
    return way & 1 ? amount : this.flow.capacity[way >> 1] - amount;
  }
}

export function createNetwork(nodes: i32, arcs: i32): Network {
  const network = create<Network>();
  network.flow = createFlow(nodes, arcs);
  network.balance = F64s.zeros(nodes + 1);
  // The flow gets costs of its own with its first tree, in memory that the scaling has done with.
  network.cost = network.flow.cost;
  network.cost.clear(nodes);
  network.amount = F64s.zeros(nodes + arcs);
  return network;
}

/** The arcs that a flow has so far, before it has a tree. */
export function networkOf(flow: Flow, amount: F64s): Network {
  const network = create<Network>();
  network.flow = flow;
  network.balance = flow.supply;
  network.cost = flow.cost;
  network.amount = amount;
  listWays(network);
  return network;
}

/** Costs count `unit` times. An infinite one closes its arc. */
export function addArcs(
  network: Network,
  count: i32,
  from: I32s,
  to: I32s,
  cost: F64s,
  unit: f64,
  least: F64s,
  most: F64s,
): void {
  for (let k = 0; k < count; k++) {
    addArc(network.flow, from[k], to[k], unit * cost[k], cost[k] < Infinity ? most[k] - least[k] : 0);
    if (least[k] === 0 || from[k] === to[k]) continue;
    network.balance[from[k]] -= least[k];
    network.balance[to[k]] += least[k];
  }
}

export function isPassable(flow: Flow, arc: i32): bool {
  return flow.capacity[arc] > 0 && flow.ends[2 * arc] !== flow.ends[2 * arc + 1];
}

/** Call when all arcs are in. Loops and arcs without room get no ways. */
export function listWays(network: Network): void {
  const flow = network.flow;
  const ends = flow.ends;
  const first = I32s.zeros(flow.nodes + 3);
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    if (!isPassable(flow, arc)) continue;
    first[ends[2 * arc] + 2] += 1;
    first[ends[2 * arc + 1] + 2] += 1;
  }
  for (let node = 0; node <= flow.nodes; node++) first[node + 2] += first[node + 1];
  const ways = I32s.unset(first[flow.nodes + 2]);
  for (let way = 2 * flow.nodes; way < 2 * flow.arcs; way++) {
    if ((way & 1023) === 0) spend(4096);
    if (!isPassable(flow, way >> 1)) continue;
    const place = first[ends[way] + 1];
    first[ends[way] + 1] = place + 1;
    ways[place] = way;
  }
  network.firstWay = first;
  network.ways = ways;
}

/** By node: what it has left to send under the amounts. */
export function excessOf(network: Network): F64s {
  const flow = network.flow;
  const excess = network.balance.grown(flow.nodes + 1, flow.nodes + 1);
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const amount = network.amount[arc];
    if (amount === 0 || !isPassable(flow, arc)) continue;
    excess[network.startOf(2 * arc)] -= amount;
    excess[network.startOf(2 * arc + 1)] += amount;
  }
  return excess;
}

/** Marks with 1 the nodes around an excess (`sign` +1) or a lack (−1) that no way with room joins to its opposite. */
export function markStranded(network: Network, sign: f64): I32s {
  const excess = excessOf(network);
  const isServed = markJoined(network, excess, -sign);
  for (let node = 0; node < network.flow.nodes; node++) if (isServed[node]) excess[node] = 0;
  return markJoined(network, excess, sign);
}

/** Marks the nodes that an excess can reach (`sign` +1), or that can reach a lack (−1). */
function markJoined(network: Network, excess: F64s, sign: f64): I32s {
  const nodes = network.flow.nodes;
  const isMarked = I32s.zeros(nodes);
  const queue = I32s.unset(nodes);
  let count = 0;
  for (let node = 0; node < nodes; node++) {
    isMarked[node] = <i32>(sign * excess[node] > network.dust);
    if (isMarked[node]) queue[count++] = node;
  }
  for (let next = 0; next < count; next++) {
    for (let k = network.firstWay[queue[next]]; k < network.firstWay[queue[next] + 1]; k++) {
      const way = network.ways[k];
      const other = network.startOf(way ^ 1);
      if (isMarked[other] || !(network.roomOf(way ^ <i32>(sign < 0)) > network.dust)) continue;
      isMarked[other] = 1;
      queue[count++] = other;
    }
  }
  return isMarked;
}

export function snapped(amount: f64, capacity: f64, dust: f64): f64 {
  return amount >= capacity - dust && 2 * amount > capacity ? capacity : amount > dust ? amount : 0;
}

/** Reads the amounts from the tree, without their rounding at either bound. */
export function readAmounts(network: Network): void {
  const flow = network.flow;
  readFlows(flow, network.amount);
  for (let node = 0; node < flow.nodes; node++) {
    const arc = flow.tree.arc[node];
    if (arc >= flow.nodes) network.amount[arc] = snapped(network.amount[arc], flow.capacity[arc], network.dust);
  }
}

/** The mean size of the costs that are not 0, weighed by the amounts; or NaN. */
export function meanCostInUse(network: Network): f64 {
  let spent: f64 = 0;
  let carried: f64 = 0;
  for (let arc = network.flow.nodes; arc < network.flow.arcs; arc++) {
    if (network.amount[arc] === 0 || network.cost[arc] === 0) continue;
    spent += abs(network.cost[arc]) * network.amount[arc];
    carried += network.amount[arc];
  }
  return spent / carried;
}

export function networkFlow(network: Network): Flow {
  return network.flow;
}

export function networkBalances(network: Network): F64s {
  return network.balance;
}

export function networkAmounts(network: Network): F64s {
  return network.amount;
}

export function setDust(network: Network, dust: f64): void {
  network.dust = dust;
}
