// The start for a long, thin network. Scaling would take about the square of its length, since prices travel arc by arc.

import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { I32s } from "../../core/memory/arrays";
import { lesser } from "../../core/memory/vectors";
import { excessOf, Network } from "./network";

// In roots of the number of nodes.
const WIDE: f64 = 2;

/** The nodes by their distance in arcs, either way, from the first of their component. */
@unmanaged
export class Levels {
  network: Network;
  count: i32;
  order: I32s;
  /** By node: its place in that order, from 1. The nodes from `count` on have 0. */
  place: I32s;
  depth: i32;
}

/** For the first `count` nodes, so that a hub does not make the network look short. A wide level ends it, with a depth of 0. */
export function createLevels(network: Network, count: i32): Levels {
  const levels = create<Levels>();
  const order = I32s.unset(count);
  const place = I32s.zeros(network.flow.nodes);
  let deepest = 0;
  for (let next = 0, listed = 0, spare = 0, depth = 0, levelEnd = 0; next < count; next++) {
    if (next === listed) {
      while (place[spare] > 0) spare++;
      order[listed++] = spare;
      place[spare] = listed;
      depth = 0;
    }
    if (next === levelEnd) {
      if (<f64>(listed - next) > WIDE * sqrt(<f64>count)) return levels;
      levelEnd = listed;
      deepest = max(deepest, ++depth);
    }
    const node = order[next];
    spend(4 * (network.firstWay[node + 1] - network.firstWay[node]));
    for (let k = network.firstWay[node], end = network.firstWay[node + 1]; k < end; k++) {
      const other = network.startOf(network.ways[k] ^ 1);
      if (other >= count || place[other] > 0) continue;
      order[listed++] = other;
      place[other] = listed;
    }
  }
  levels.depth = deepest;
  levels.network = network;
  levels.count = count;
  levels.order = order;
  levels.place = place;
  return levels;
}

export function levelCount(levels: Levels): i32 {
  return levels.depth;
}

/** The cheapest way with room that takes a node's excess to an earlier node, or brings what it lacks from one; or −1. */
function cheapestWay(levels: Levels, node: i32, isLack: bool): i32 {
  const network = levels.network;
  let cheapest = -1;
  for (let k = network.firstWay[node], end = network.firstWay[node + 1]; k < end; k++) {
    const way = network.ways[k] ^ <i32>isLack;
    const place = levels.place[network.startOf(network.ways[k] ^ 1)];
    if (place === 0 || place >= levels.place[node] || !(network.roomOf(way) > 0)) continue;
    if (cheapest < 0 || network.costOf(way) < network.costOf(cheapest)) cheapest = way;
  }
  spend(4 * (network.firstWay[node + 1] - network.firstWay[node]));
  return cheapest;
}

/** From the far end on, each node passes its imbalance to earlier ones. On a tree that is the only flow there is. */
export function passDown(levels: Levels): void {
  const network = levels.network;
  const excess = excessOf(network);
  for (let k = levels.count - 1; k > 0; k--) {
    const node = levels.order[k];
    while (abs(excess[node]) > network.dust) {
      const way = cheapestWay(levels, node, excess[node] < 0);
      if (way < 0) break;
      const room = network.roomOf(way);
      const sent = lesser(room, abs(excess[node]));
      const amount = network.amount[way >> 1];
      network.amount[way >> 1] =
        way & 1 ? amount - sent : sent < room ? amount + sent : network.flow.capacity[way >> 1];
      excess[network.startOf(way)] -= sent;
      excess[network.startOf(way ^ 1)] += sent;
    }
  }
}
