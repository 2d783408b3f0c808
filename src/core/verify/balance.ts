import { type CheckedNetwork, mostOf } from "../model/network.js";
import { belowUnits, MOST_BLURRED, NEGLIGIBLE_IMBALANCE, PROOF_TOLERANCE, ROUNDING } from "../model/tolerances.js";
import { share } from "./verification.js";

/** By node: out less in, as a double and what that has lost, and out plus in. */
export interface Sent {
  sent: Float64Array;
  lost: Float64Array;
  passed: Float64Array;
}

/** The arcs that carry something, or must. Most do not, and which is too irregular to branch on. */
function arcsInUse({ min }: CheckedNetwork, flows: ArrayLike<number>): Int32Array {
  const used = new Int32Array(flows.length + 1);
  let count = 0;
  for (let arc = 0; arc < flows.length; arc++) {
    used[count] = arc;
    count += Number(Math.abs(flows[arc]) + (min ? min[arc] : 0) > 0);
  }
  return used.subarray(0, count);
}

export function sentBy(network: CheckedNetwork, flows: ArrayLike<number>, used = arcsInUse(network, flows)): Sent {
  const { from, to, lower } = network;
  const [sent, lost, passed] = [0, 1, 2].map(() => new Float64Array(lower.length));
  const add = (node: number, amount: number): void => {
    const sum = sent[node] + amount;
    const taken = sum - sent[node];
    lost[node] += sent[node] - (sum - taken) + (amount - taken);
    sent[node] = sum;
    passed[node] += Math.abs(amount);
  };
  for (let k = 0; k < used.length; k++) {
    const arc = used[k];
    if (from[arc] === to[arc]) continue;
    add(from[arc], flows[arc]);
    add(to[arc], -flows[arc]);
  }
  return { sent, lost, passed };
}

export interface Balance {
  used: Int32Array;
  /** By node: out less in. */
  sent: Float64Array;
  /** What the nodes send in all. */
  moved: number;
  /** The worst miss of a node or an arc, as a share of its own amounts. */
  primalResidual: number;
}

/**
 * A node's own amounts are its supply and what passes through it on the way from one supply to another. What only
 * circulates excuses just its rounding, and so does the total.
 */
export function balanceOf(network: CheckedNetwork, flows: ArrayLike<number>): Balance {
  const { lower, upper, min } = network;
  const used = arcsInUse(network, flows);
  const { sent, lost, passed } = sentBy(network, flows, used);
  let [moved, forced, primalResidual] = [0, 0, 0];
  for (let k = 0; k < used.length; k++) {
    const arc = used[k];
    const least = min ? min[arc] : 0;
    const miss = Math.max(least - flows[arc], flows[arc] - mostOf(network, arc));
    if (miss > 0)
      primalResidual = Math.max(primalResidual, flows[arc] < 0 ? Infinity : miss / Math.max(least, flows[arc]));
    forced += least;
  }
  for (let node = 0; node < sent.length; node++) moved += Math.max(0, Math.min(sent[node] + lost[node], upper[node]));
  const floor = belowUnits(2 * NEGLIGIBLE_IMBALANCE * moved, moved);
  for (let node = 0; node < sent.length; node++) {
    const short = lower[node] - sent[node] - lost[node];
    const over = sent[node] - upper[node] + lost[node];
    sent[node] += lost[node];
    if (short <= 0 && over <= 0) continue;
    const supply = Math.abs(short > 0 ? lower[node] : upper[node]);
    const rounding = Math.max(floor, Math.min(ROUNDING * passed[node], MOST_BLURRED * supply || Infinity));
    const amount = Math.max(supply, Math.min(passed[node], moved + forced), rounding / PROOF_TOLERANCE);
    primalResidual = Math.max(primalResidual, share(Math.max(short, over), amount));
  }
  return { used, sent, moved, primalResidual };
}
