// Variations on the plain families.

import { barycenterProblem, type Problem } from "axial-transport";
import type { FlatProblem } from "../peers/linear-program.js";
import { type Instance, seeded, shares, sum } from "./families.js";
import { imagePair } from "./public-data.js";

const scaled = (masses: Float64Array, factor: number): Float64Array => masses.map((mass) => mass * factor);

export const VARIANTS: Record<string, (problem: Instance) => FlatProblem> = {
  ranges: ({ cost, marginals: [a, b, c] }) => ({
    cost,
    marginals: [{ max: scaled(a, 1.25) }, b, { min: scaled(c, 0.8), max: scaled(c, 1.2) }],
  }),
  capacities: (problem) => ({ ...problem, capacity: 0.2 / problem.shape[0] }),
  both: (problem) => ({ ...VARIANTS.ranges(problem), capacity: 0.2 / problem.shape[0] }),
};

/** Ways to move every cost, or every mass, by up to 1%. */
export function smallChanges(): Record<string, (problem: Instance) => Instance> {
  const random = seeded(99);
  const nudged = (values: Float64Array): Float64Array => values.map((value) => value * (0.99 + 0.02 * random()));
  return {
    costs: (problem) => ({ ...problem, cost: nudged(problem.cost) }),
    marginals: (problem) => ({
      ...problem,
      marginals: problem.marginals.map(nudged).map((masses) => scaled(masses, 1 / sum(masses))),
    }),
  };
}

/** Two pairs of each DOTmark class and size, as full matrices. They are large, so each is made when it is needed. */
export function imageCases(data: string): [string, () => Instance[]][] {
  return [32, 64].flatMap((side) =>
    ["CauchyDensity", "ClassicImages", "Shapes", "WhiteNoise"].map((kind): [string, () => Instance[]] => [
      `DOTmark ${kind} ${side}×${side}`,
      () =>
        [1002, 1003].map((id) => imagePair(data, [`${kind}/data${side}_1001.csv`, `${kind}/data${side}_${id}.csv`])),
    ]),
  );
}

export function smallBarycenter(measures: number, length: number): Problem {
  const random = seeded(1);
  return barycenterProblem(
    Array.from({ length: measures }, () => ({
      points: Array.from({ length }, () => [random(), random()]),
      masses: shares(length, random),
    })),
  );
}
