import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { excessOf, isPassable, Network, snapped } from "./network";

export const LONGEST_PATH = 4;

/** A way as its node sees it. They lie in one array, in the order of the network's. */
@unmanaged
export class Link {
  head: i32;
  cost: f32;
  room: f64;
}

/** What cost scaling works on. It only has to come near the optimum, so its costs are rounded and its capacities cut. */
@unmanaged
export class Scaling {
  network: Network;
  nodes: i32;
  first: I32s;
  links: usize;
  /** By link: twice the one that runs back, plus 1 while that has room. A global update then reads only in order. */
  back: I32s;
  /** −1 when every arc is turned round. Many small excesses find their way much faster than a few large ones spread. */
  sign: f64;
  /** What a cost of 1 stands for. */
  unit: f64;
  /** No link with room has a reduced cost below −step. */
  step: f64;
  /** By node. No link before its `current` one pays. */
  price: F64s;
  excess: F64s;
  current: I32s;
  /** A ring of the nodes with an excess, and by node whether it is in that. */
  waiting: I32s;
  isWaiting: I32s;
  next: i32;
  waitingCount: i32;
  relabels: i32;
  /** For global updates: each node's distance in steps, and a list of the nodes at each. */
  rank: I32s;
  bucket: I32s;
  before: I32s;
  after: I32s;
  queued: i32;
  path: I32s;
  /** Links that may still be scanned. */
  budget: f64;

  @inline
  link(k: i32): Link {
    return changetype<Link>(this.links + ((<usize>k) << 4));
  }

  @inline
  backOf(k: i32): Link {
    return this.link(this.back[k] >> 1);
  }

  @inline
  push(k: i32, amount: f64): void {
    const link = this.link(k);
    const back = this.back[k] >> 1;
    link.room -= amount;
    this.link(back).room += amount;
    this.back[k] |= <i32>(amount > 0);
    this.back[back] = 2 * k + <i32>(link.room > 0);
  }
}

/** Starts from the network's amounts and anchors. Costs are cut to ±`dearest`, and the room of an arc to `widest`. */
export function createScaling(network: Network, unit: f64, dearest: f64, widest: f64): Scaling {
  const scaling = create<Scaling>();
  const flow = network.flow;
  // The root takes part if any arc meets it.
  const nodes = flow.nodes + <i32>(network.firstWay[flow.nodes + 1] > network.firstWay[flow.nodes]);
  const count = network.firstWay[nodes];
  scaling.network = network;
  scaling.nodes = nodes;
  scaling.unit = unit;
  scaling.first = network.firstWay;
  scaling.links = changetype<usize>(F64s.unset(2 * count));
  scaling.back = I32s.unset(count);
  scaling.price = F64s.unset(nodes);
  scaling.excess = excessOf(network);
  let senders = 0;
  for (let node = 0; node < nodes; node++) senders += <i32>(scaling.excess[node] > 0) - <i32>(scaling.excess[node] < 0);
  scaling.sign = senders < 0 ? -1 : 1;
  for (let node = 0; node < nodes; node++) {
    scaling.price[node] = (scaling.sign * flow.anchor[node]) / unit;
    scaling.excess[node] *= scaling.sign;
  }
  scaling.current = network.firstWay.grown(nodes, nodes);
  scaling.waiting = I32s.unset(nodes);
  scaling.isWaiting = I32s.unset(nodes);
  scaling.rank = I32s.unset(nodes);
  scaling.bucket = I32s.unset(bucketMask(scaling) + 1);
  scaling.before = I32s.unset(nodes);
  scaling.after = I32s.unset(nodes);
  scaling.path = I32s.unset(LONGEST_PATH);
  const place = scaling.current;
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const tail = flow.ends[2 * arc + <i32>(senders < 0)];
    const head = flow.ends[2 * arc + <i32>(senders >= 0)];
    if ((arc & 1023) === 0) spend(8192);
    if (!isPassable(flow, arc)) continue;
    const cost = <f32>(greater(-dearest, lesser(network.cost[arc], dearest)) / unit);
    const forward = place[tail];
    const backward = place[head];
    place[tail] = forward + 1;
    place[head] = backward + 1;
    setLink(scaling, forward, head, cost, lesser(network.roomOf(2 * arc), widest), backward);
    setLink(scaling, backward, tail, -cost, network.amount[arc], forward);
  }
  return scaling;
}

function setLink(scaling: Scaling, k: i32, head: i32, cost: f32, room: f64, back: i32): void {
  const link = scaling.link(k);
  link.head = head;
  link.cost = cost;
  link.room = room;
  scaling.back[back] = 2 * k + <i32>(room > 0);
}

export function bucketMask(scaling: Scaling): i32 {
  return <i32>(u32.MAX_VALUE >> clz(scaling.nodes + 64));
}

/** Copies the flow into the network's amounts, and the prices into its anchors. */
export function publishScaling(scaling: Scaling): void {
  const network = scaling.network;
  const capacity = network.flow.capacity;
  const origin = scaling.nodes > network.flow.nodes ? scaling.price[network.flow.nodes] : 0;
  for (let node = 0; node < scaling.nodes; node++)
    network.flow.anchor[node] = scaling.sign * scaling.unit * (scaling.price[node] - origin);
  for (let k = 0, count = scaling.first[scaling.nodes]; k < count; k++) {
    const way = network.ways[k];
    if ((way & 1) === <i32>(scaling.sign > 0))
      network.amount[way >> 1] = snapped(scaling.link(k).room, capacity[way >> 1], network.dust);
  }
}
