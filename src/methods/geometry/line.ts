import { costBetween, type Distances } from "../../core/model/distances.js";
import type { Transport } from "./transport.js";

/**
 * Pairs off the masses of two clouds in the given orders. On a line and in ascending order that is optimal, since the
 * cost is convex, and the prices along the staircase prove it. Points and prices go by index.
 */
export function pairInOrder(
  distances: Distances,
  [sources, sinks]: Int32Array[],
  [supply, demand]: Float64Array[],
  total: number,
): Transport {
  const [u, v] = [new Float64Array(supply.length), new Float64Array(demand.length)];
  const transport: Transport & { cells: number[]; masses: number[] } = {
    cells: [],
    masses: [],
    prices: [u, v],
    totalPrice: 0,
    tolerance: 0,
  };
  const noise = 2 * Number.EPSILON * total;
  const cost = (i: number, j: number): number => costBetween(distances, i, j);
  let [a, b, i, j] = [0, 0, sources[0], sinks[0]];
  let [left, needed, largest] = [supply[i], demand[j], 0];
  v[j] = cost(i, j);
  for (;;) {
    const mass = Math.min(left, needed);
    if (mass > noise) {
      transport.cells.push(i, j);
      transport.masses.push(mass);
    }
    left -= mass;
    needed -= mass;
    largest = Math.max(largest, Math.abs(u[i]), Math.abs(v[j]));
    const [hasSource, hasSink] = [a + 1 < sources.length, b + 1 < sinks.length];
    if (!hasSource && !hasSink) return { ...transport, tolerance: 16 * Number.EPSILON * largest };
    const stepsDown = hasSource && (left <= noise || !hasSink);
    const stepsRight = hasSink && (needed <= noise || !hasSource);
    const [nextI, nextJ] = [stepsDown ? sources[++a] : i, stepsRight ? sinks[++b] : j];
    if (stepsDown) {
      u[nextI] = cost(nextI, j) - v[j];
      left = supply[nextI];
    }
    // Where both are used up, any price between the two ways round will do, and a small one keeps its digits.
    if (stepsDown && stepsRight) u[nextI] = Math.min(u[nextI], Math.max(0, cost(nextI, nextJ) - cost(i, nextJ) + u[i]));
    if (stepsRight) {
      v[nextJ] = cost(nextI, nextJ) - u[nextI];
      needed = demand[nextJ];
    }
    i = nextI;
    j = nextJ;
  }
}
