// The networks of several goods meet only at the node without bounds. One by one they take a small share of their time together.

import type { Monitor } from "../../core/limits/monitor.js";
import { picked } from "../../core/model/bounds.js";
import { Groups } from "../../core/model/groups.js";
import type { CheckedNetwork } from "../../core/model/network.js";
import { sortedOrder } from "../../core/model/order.js";
import type { Workspace } from "../../core/wasm/workspace.js";
import type { Finding } from "../flow/cut.js";
import { findFlow } from "../flow/solve.js";

/** Smaller networks are solved together. */
const LEAST_NODES = 300;

/** By node but the last: the number of its part. The last entry is the number of parts. */
function partsOf({ lower, from, to }: CheckedNetwork): Int32Array {
  const hub = lower.length - 1;
  const groups = new Groups(hub);
  for (let arc = 0; arc < from.length; arc++) if (from[arc] < hub && to[arc] < hub) groups.join(from[arc], to[arc]);
  const [sizes, parts] = [new Int32Array(hub), new Int32Array(hub + 1)];
  for (let node = 0; node < hub; node++) sizes[groups.rootOf(node)]++;
  let [count, filled] = [0, LEAST_NODES];
  for (let node = 0; node < hub; node++) {
    if (sizes[node] === 0) continue;
    if (filled >= LEAST_NODES) [count, filled] = [count + 1, 0];
    parts[node] = count - 1;
    filled += sizes[node];
  }
  for (let node = 0; node < hub; node++) parts[node] = parts[groups.rootOf(node)];
  parts[hub] = count;
  return parts;
}

/** The items with each key, in ascending order. */
function grouped(keys: Int32Array, count: number): Int32Array[] {
  const [order, ends] = [sortedOrder([count], keys), new Int32Array(count + 1)];
  for (let k = 0; k < keys.length; k++) ends[keys[k] + 1]++;
  for (let key = 0; key < count; key++) ends[key + 1] += ends[key];
  return Array.from({ length: count }, (_, key) => order.subarray(ends[key], ends[key + 1]));
}

/** Like `findFlow`, for a network whose last node has no bounds. If it falls into parts, a limit leaves no draft. */
export function findFlows(
  workspace: Workspace,
  network: CheckedNetwork,
  monitor: Monitor,
  earlier?: Pick<Finding, "flows" | "potentials">,
): Finding {
  const { lower, upper, from, to, cost, capacity, min } = network;
  const [hub, parts] = [lower.length - 1, partsOf(network)];
  if (parts[hub] <= 1) return findFlow(workspace, network, monitor, earlier);
  const ofArc = new Int32Array(from.length);
  for (let arc = 0; arc < from.length; arc++) ofArc[arc] = parts[Math.min(from[arc], to[arc])] % parts[hub];
  const [nodesBy, arcsBy] = [parts.subarray(0, hub), ofArc].map((keys) => grouped(keys, parts[hub]));
  const [flows, potentials, place] = [
    new Float64Array(from.length),
    new Float64Array(hub + 1),
    new Int32Array(hub + 1),
  ];
  let [value, cycle]: [number, number[] | undefined] = [0, undefined];
  for (const [part, arcs] of arcsBy.entries()) {
    const nodes = [...nodesBy[part], hub];
    for (const [own, node] of nodes.entries()) place[node] = own;
    const own = {
      lower: picked(lower, nodes),
      upper: picked(upper, nodes),
      rescaled: false,
      from: arcs.map((arc) => place[from[arc]]),
      to: arcs.map((arc) => place[to[arc]]),
      cost: picked(cost, arcs),
      capacity: capacity && picked(capacity, arcs),
      min: min && picked(min, arcs),
    };
    const start = earlier && { flows: picked(earlier.flows, arcs), potentials: picked(earlier.potentials, nodes) };
    const mark = workspace.kernels.arenaMark();
    const found = findFlow(workspace, own, monitor.forPart(), start);
    workspace.kernels.arenaRelease(mark);
    if (found.cut) return { ...found, cut: found.cut.map((node) => nodes[node]) };
    for (let k = 0; k < arcs.length; k++) flows[arcs[k]] = found.flows[k];
    for (let k = 0; k + 1 < nodes.length; k++) potentials[nodes[k]] = found.potentials[k];
    value += found.value;
    cycle ??= found.cycle?.map((arc) => arcs[arc]);
  }
  return { status: cycle ? "unbounded" : "optimal", value, bound: cycle ? -Infinity : value, flows, potentials, cycle };
}
