// From any amounts and anchors to a basis that keeps as much of them as it can.

import { spend } from "../../core/host";
import { arenaMark, arenaRelease } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { Flow, turn } from "../network/flow";
import { pivotArc } from "../network/pivot";
import { Tree } from "../network/tree";
import { excessOf, Network } from "./network";
import { createNodeQueue, lowerKey, takeLeast } from "./queue";

/**
 * Grows a forest from the root and the nodes that lack mass: along the arcs in use, and by the ways that are nearest at the anchors, as
 * far as `reach`. Writes each node's way to its parent or −1, and returns the nodes with every parent before its children.
 */
function growForest(network: Network, excess: F64s, reach: f64, pinned: i32, wayUp: I32s): I32s {
  const nodes = network.flow.nodes;
  const anchor = network.flow.anchor;
  const order = I32s.unset(nodes);
  const distance = F64s.zeros(nodes + 1);
  const queue = createNodeQueue(nodes + 1);
  wayUp.vacate(nodes);
  for (let node = nodes - pinned; node <= nodes; node++) lowerKey(queue, node, -2 - <f64>(node === nodes));
  for (let node = 0; node < nodes; node++) if (excess[node] < -network.dust) lowerKey(queue, node, 0);
  for (let count = -1, spare = 0; count < nodes; count++) {
    for (; queue.count === 0; spare++) if (!queue.isTaken(spare)) lowerKey(queue, spare, 0);
    const node = takeLeast(queue);
    if (count >= 0) order[count] = node;
    spend(8 * (network.firstWay[node + 1] - network.firstWay[node]));
    for (let k = network.firstWay[node], end = network.firstWay[node + 1]; k < end; k++) {
      const way = network.ways[k] ^ 1;
      const child = network.startOf(way);
      if (queue.isTaken(child) || !(network.roomOf(way) > 0)) continue;
      const length = network.costOf(way) - anchor[child] + anchor[node];
      const isInUse = network.roomOf(way ^ 1) > 0;
      const own = distance[node] + (isInUse ? 0 : greater(0, length));
      if (!(isInUse || length < reach) || !lowerKey(queue, child, isInUse ? -1 : own)) continue;
      distance[child] = own;
      wayUp[child] = way;
    }
  }
  return order;
}

/** Sends each node's excess up its way. Where that runs into a bound, the node hangs from its artificial instead. */
function hangNodes(network: Network, order: I32s, excess: F64s, wayUp: I32s): void {
  const flow = network.flow;
  const tree = flow.tree;
  for (let k = flow.nodes - 1; k >= 0; k--) {
    const node = order[k];
    const way = wayUp[node];
    const arc = way >> 1;
    let left = excess[node];
    if (way >= 0) {
      const before = network.amount[arc];
      const wanted = way & 1 ? before - left : before + left;
      const amount = wanted > network.dust ? lesser(wanted, flow.capacity[arc]) : 0;
      const sent = way & 1 ? before - amount : amount - before;
      network.amount[arc] = amount;
      excess[network.startOf(way ^ 1)] += sent;
      left -= sent;
      if (abs(left) <= network.dust && network.roomOf(way) > 0) {
        tree.hang(node, network.startOf(way ^ 1), arc, (way & 1) === 0, amount, flow.capacity[arc] - amount);
        continue;
      }
    }
    if (abs(left) <= network.dust) left = 0;
    tree.hang(node, tree.root, node, left >= 0, abs(left), Infinity);
  }
}

/** Sets the sizes and the preorder from the parents. */
function thread(tree: Tree, order: I32s): void {
  const root = tree.root;
  const size = tree.size;
  for (let node = 0; node <= root; node++) size[node] = 1;
  for (let k = root - 1; k >= 0; k--) size[tree.parent[order[k]]] += size[order[k]];
  const nextPlace = I32s.unset(root + 1);
  const nodeAt = I32s.unset(root + 2);
  nodeAt[0] = nodeAt[root + 1] = root;
  nextPlace[root] = 1;
  for (let k = 0; k < root; k++) {
    const node = order[k];
    const place = nextPlace[tree.parent[node]];
    nextPlace[tree.parent[node]] = place + size[node];
    nextPlace[node] = place + 1;
    nodeAt[place] = node;
  }
  for (let place = 0; place <= root; place++) {
    tree.link(nodeAt[place], nodeAt[place + 1]);
    tree.last[nodeAt[place]] = nodeAt[place + size[nodeAt[place]] - 1];
  }
}

/** Pivots on an arc outside the tree that is neither empty nor full. */
function settleArc(flow: Flow, arc: i32, amount: f64, rises: bool): void {
  const tree = flow.tree;
  const spare = flow.capacity[arc] - amount;
  if (!rises) turn(flow, arc);
  const tail = flow.ends[2 * arc];
  const head = flow.ends[2 * arc + 1];
  if (!pivotArc(tree, null, arc, tail, head, rises ? spare : amount, 0)) {
    settleArc(flow, arc, amount, false);
    return;
  }
  if (tree.arc[tail] === arc) tree.room[2 * tail] += rises ? amount : spare;
  if (tree.arc[head] === arc) tree.room[2 * head + 1] += rises ? amount : spare;
  if (tree.filled >= 0) turn(flow, tree.filled);
}

/**
 * Makes a strongly feasible tree of the amounts. Ways that cost `reach` or more at the anchors stay out of it unless in use.
 * No arc is filled beyond `widest` on the anchors' word alone, since its cycle may gain nothing. The last
 * `pinned` nodes hang from their artificials in any case.
 */
export function plantTree(network: Network, reach: f64, widest: f64, pinned: i32): void {
  const flow = network.flow;
  const tree = flow.tree;
  flow.cost = F64s.unset(flow.room);
  for (let arc = flow.nodes; arc < flow.arcs; arc++) if (flow.isTurned[arc]) turn(flow, arc);
  flow.cost.copyFrom(network.cost, flow.arcs);
  const mark = arenaMark();
  const excess = excessOf(network);
  const wayUp = I32s.unset(flow.nodes);
  const order = growForest(network, excess, reach, pinned, wayUp);
  hangNodes(network, order, excess, wayUp);
  thread(tree, order);
  const isPlanted = I32s.zeros((flow.arcs >> 5) + 1);
  for (let node = 0; node < flow.nodes; node++) isPlanted[tree.arc[node] >> 5] |= 1 << tree.arc[node];
  for (let arc = flow.nodes; arc < flow.arcs; arc++) {
    const amount = network.amount[arc];
    if (amount === 0 || isPlanted[arc >> 5] & (1 << arc)) continue;
    const reduced = network.cost[arc] - flow.anchor[flow.ends[2 * arc]] + flow.anchor[flow.ends[2 * arc + 1]];
    if (amount < flow.capacity[arc]) settleArc(flow, arc, amount, reduced < 0 && flow.capacity[arc] <= widest);
    else turn(flow, arc);
  }
  arenaRelease(mark);
}
