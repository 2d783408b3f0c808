// A network whose supplies give way is one with a further node, which takes up whatever they do not meet.

import type { CheckedNetwork, Column } from "./network.js";
import type { Side } from "./types.js";

/** An arc between a node and the further one. */
export interface Way {
  node: number;
  side: Side;
  /** 1 if it leaves the node, which then sends that much less or receives that much more; else −1. */
  sign: number;
  capacity: number;
}

/** A node that asks for nothing only passes flow on, and does not give way. */
export function waysOf({ lower, upper, repair = [] }: CheckedNetwork): Way[] {
  const ways: Way[] = [];
  for (let node = 0; node < lower.length; node++) {
    const [least, most] = [lower[node], upper[node]];
    const add = (side: Side, sign: number, capacity: number): unknown =>
      repair.includes(side) && ways.push({ node, side, sign, capacity });
    if (least > 0) add("under", 1, least);
    if (most < 0) add("under", -1, -most);
    if (most > 0 && most < Infinity) add("over", -1, Infinity);
    if (least < 0 && least > -Infinity) add("over", 1, Infinity);
  }
  return ways;
}

export function extended(column: ArrayLike<number>, more: number[]): Float64Array {
  const whole = new Float64Array(column.length + more.length);
  whole.set(column);
  whole.set(more, column.length);
  return whole;
}

/** The network with these ways after its arcs, at a price. Unless it `keepsCosts`, its own open arcs are free. */
export function withWays(network: CheckedNetwork, ways: Way[], price: number, keepsCosts: boolean): CheckedNetwork {
  const { lower, upper, from, cost } = network;
  const each = (column: Column | undefined, otherwise: number, figure: (way: Way) => number): Float64Array =>
    extended(column ?? new Float64Array(from.length).fill(otherwise), ways.map(figure));
  return {
    lower: extended(lower, [-Infinity]),
    upper: extended(upper, [Infinity]),
    rescaled: network.rescaled,
    from: each(from, 0, ({ node, sign }) => (sign > 0 ? node : lower.length)),
    to: each(network.to, 0, ({ node, sign }) => (sign > 0 ? lower.length : node)),
    cost: each(keepsCosts ? cost : Float64Array.from(cost, (own) => (own < Infinity ? 0 : own)), 0, () => price),
    capacity: each(network.capacity, Infinity, ({ capacity }) => capacity),
    min: network.min && each(network.min, 0, () => 0),
  };
}
