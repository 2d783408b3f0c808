import { spend } from "../../core/host";
import { I32s } from "../../core/memory/arrays";
import { Dice } from "../../core/memory/dice";
import { PairGraph } from "../../relaxation/pricing/pairs/graph";

/** What the costs change by when two units trade their indices on the axes of `traded`, one bit for each. */
function changeOf(graph: PairGraph, units: I32s, first: i32, second: i32, traded: u32): f64 {
  const axes = graph.rows.axes;
  const costs = graph.costs;
  let change: f64 = 0;
  for (let bits = traded; bits !== 0; bits &= bits - 1) {
    const axis = <i32>ctz(bits);
    for (let other = 0; other < axes; other++) {
      const link = graph.between(axis, other);
      if (link < 0 || (traded >> other) & 1) continue;
      const width = graph.lengthOf(other);
      const own = graph.matrixStart[link] + units[first + axis] * width;
      const taken = graph.matrixStart[link] + units[second + axis] * width;
      const a = units[first + other];
      const b = units[second + other];
      change += costs[taken + a] + costs[own + b] - costs[own + a] - costs[taken + b];
    }
  }
  return change;
}

/**
 * Annealing on a whole plan of pair costs with up to 32 axes, listed unit by unit: two units trade their indices on one
 * or two axes, which keeps every sum. It cools from `hot` to `cold`, and leaves the last plan in `units`.
 */
export function annealSwaps(
  graph: PairGraph,
  dice: Dice,
  units: I32s,
  count: i32,
  moves: i32,
  hot: f64,
  cold: f64,
): void {
  const axes = graph.rows.axes;
  let temperature = hot;
  const cooling = (cold / hot) ** (1024 / <f64>moves);
  for (let move = 0; move < moves; move++) {
    if ((move & 1023) === 0) {
      temperature *= cooling;
      spend(8192 * axes);
    }
    const first = axes * dice.below(count);
    const second = axes * dice.below(count);
    const traded = ((<u32>1) << dice.below(axes)) | ((move & 7) === 0 ? (<u32>1) << dice.below(axes) : 0);
    const change = changeOf(graph, units, first, second, traded);
    if (!(change <= 0 || (change < 16 * temperature && dice.next() < Math.exp(-change / temperature)))) continue;
    for (let bits = traded; bits !== 0; bits &= bits - 1) {
      const axis = <i32>ctz(bits);
      const held = units[first + axis];
      units[first + axis] = units[second + axis];
      units[second + axis] = held;
    }
  }
}

/** The mean size of the changes that trades would make to a plan. */
export function usualSwap(graph: PairGraph, dice: Dice, units: I32s, count: i32): f64 {
  const axes = graph.rows.axes;
  let mean: f64 = 0;
  for (let trial = 0, seen: f64 = 0; trial < 1000; trial++) {
    const size = abs(
      changeOf(graph, units, axes * dice.below(count), axes * dice.below(count), (<u32>1) << dice.below(axes)),
    );
    if (size < Infinity) mean += (size - mean) / ++seen;
  }
  return mean;
}
