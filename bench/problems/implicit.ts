import type { ListedCost, PairsCost, Problem } from "../../src/index.js";
import { draws, type Instance, seeded, shares, sum, tensorOf } from "./families.js";

export interface PairsInstance {
  cost: PairsCost & { pairs: { axes: [number, number]; cost: Float64Array }[] };
  marginals: Float64Array[];
}

/** Independent costs in (0, 1) between neighbouring axes, or between all. */
export function pairsInstance(graph: "chain" | "complete", axes: number, length: number, seed: number): PairsInstance {
  const random = seeded(seed);
  const pairs: PairsInstance["cost"]["pairs"] = [];
  for (let b = 1; b < axes; b++)
    for (let a = graph === "chain" ? b - 1 : 0; a < b; a++)
      pairs.push({ axes: [a, b], cost: draws(length * length, random) });
  return { cost: { pairs }, marginals: Array.from({ length: axes }, () => shares(length, random)) };
}

/** Charges that repel each other on a line of sites, all with one density over (0, 1). */
export function charges(count: number, sites: number, density: (place: number) => number = () => 1): PairsInstance {
  const cost = tensorOf([sites, sites], ([i, j]) => 1 / Math.sqrt(0.01 + (i - j) ** 2));
  const masses = new Float64Array(sites).map((_, i) => density((i + 0.5) / sites));
  const marginals = Array.from({ length: count }, () => masses.map((mass) => mass / sum(masses)));
  const pairs: PairsInstance["cost"]["pairs"] = [];
  for (let a = 0; a < count; a++) for (let b = a + 1; b < count; b++) pairs.push({ axes: [a, b], cost });
  return { cost: { pairs }, marginals };
}

/** The sum of each pair's own optimum, which is a bound. */
export function pairOptima({ cost, marginals }: PairsInstance, solve: (problem: Problem) => { value: number }): number {
  return sum(cost.pairs.map(({ axes, cost }) => solve({ cost, marginals: axes.map((axis) => marginals[axis]) }).value));
}

export function expandPairs({ cost, marginals }: PairsInstance): Instance {
  const shape = marginals.map(({ length }) => length);
  return {
    shape,
    marginals,
    cost: tensorOf(shape, (index) =>
      sum(cost.pairs.map(({ axes: [a, b], cost }) => cost[index[a] * shape[b] + index[b]])),
    ),
  };
}

/**
 * Three noisy sightings of `length` objects in the unit square. Each object's first sighting may join its own or its
 * nearest neighbours' second and third, in the `cellsPerObject` cheapest ways. Masses come from a random plan on those
 * cells, so they are uneven and feasible.
 */
export function neighboursInstance(
  length: number,
  cellsPerObject: number,
  seed: number,
): { cost: ListedCost; marginals: Float64Array[] } {
  const random = seeded(seed);
  const objects = draws(2 * length, random);
  const [a, b, c] = [0, 1, 2].map(() => objects.map((place) => place + (random() - 0.5) / Math.sqrt(length)));
  const square = (p: Float64Array, i: number, q: Float64Array, j: number): number =>
    (p[2 * i] - q[2 * j]) ** 2 + (p[2 * i + 1] - q[2 * j + 1]) ** 2;
  const reach = Math.ceil(1.3 * Math.sqrt(cellsPerObject));
  const nearest = (i: number, others: Float64Array): number[] => {
    const found = [i];
    for (let radius = reach / length / 2; found.length < reach; radius *= 2) {
      found.length = 1;
      for (let j = 0; j < length; j++) if (j !== i && square(a, i, others, j) < radius) found.push(j);
    }
    return [i, ...found.slice(1).sort((j, k) => square(a, i, others, j) - square(a, i, others, k))].slice(0, reach);
  };
  const cells = new Int32Array(3 * length * cellsPerObject);
  const values = new Float64Array(length * cellsPerObject);
  const marginals = [0, 1, 2].map(() => new Float64Array(length));
  for (let i = 0, count = 0; i < length; i++) {
    const thirds = nearest(i, c);
    const [own, ...others] = nearest(i, b).flatMap((j) =>
      thirds.map((k) => ({ index: [i, j, k], value: square(a, i, b, j) + square(a, i, c, k) + square(b, j, c, k) })),
    );
    for (const { index, value } of [own, ...others.sort((x, y) => x.value - y.value)].slice(0, cellsPerObject)) {
      const mass = index === own.index ? 0.5 + random() : (2 * random()) / cellsPerObject;
      for (const [axis, place] of index.entries()) marginals[axis][place] += mass;
      cells.set(index, 3 * count);
      values[count++] = value;
    }
  }
  return { cost: { cells, values }, marginals };
}

/** Three clouds in the plane, whose squared distances a function computes. */
export function functionInstance(side: number): Problem {
  const random = seeded(1);
  const [a, b, c] = [0, 1, 2].map(() => Float64Array.from({ length: 2 * side }, random));
  const square = (p: Float64Array, i: number, q: Float64Array, j: number): number =>
    (p[2 * i] - q[2 * j]) ** 2 + (p[2 * i + 1] - q[2 * j + 1]) ** 2;
  return {
    cost: (index) =>
      square(a, index[0], b, index[1]) + square(a, index[0], c, index[2]) + square(b, index[1], c, index[2]),
    marginals: [0, 1, 2].map(() => shares(side, random)),
  };
}
