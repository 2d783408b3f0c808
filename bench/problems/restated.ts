// One problem written twice: in the form that needs no presolve, and as a modeller might write it.

import type { Problem } from "axial-transport";
import { indexOfCell } from "../../src/core/model/tensor.js";
import { draws, type Family, instance, seeded, tensorOf } from "./families.js";
import { units } from "./large.js";

export interface Restatement {
  plain: Problem;
  restated: Problem;
  /** The restated problem holds this many copies of the plain one, each with that share of its mass. */
  copies?: number;
}

function tensor(family: Family, shape: number[], seed: number): { cost: Float64Array; marginals: Float64Array[] } {
  const { cost, marginals } = instance(family, shape, seed);
  return { cost, marginals };
}

function clouds(counts: [number, number], seed: number): { from: number[][]; to: number[][] } {
  const random = seeded(seed);
  const [from, to] = counts.map((length) => Array.from({ length }, () => [...draws(2, random)]));
  return { from, to };
}

function squaredDistances({ from, to }: ReturnType<typeof clouds>): Float64Array {
  return tensorOf([from.length, to.length], ([i, j]) => (from[i][0] - to[j][0]) ** 2 + (from[i][1] - to[j][1]) ** 2);
}

const unbounded = (shape: number[]): { size: number }[] => shape.map((size) => ({ size }));
const adding = (plain: Problem, more: Partial<Problem>): Restatement => ({ plain, restated: { ...plain, ...more } });

export const RESTATEMENTS: Record<string, (seed: number) => Restatement> = {
  "Marginals as sums, 80³"(seed) {
    const plain = tensor("geometric", [80, 80, 80], seed);
    const sums = plain.marginals.map((exactly, axis) => ({ axes: [axis], exactly }));
    return adding(plain, { marginals: unbounded([80, 80, 80]), sums });
  },
  "A capacity as a sum, 300×300"(seed) {
    const plain = { ...tensor("uniform", [300, 300], seed), capacity: 3e-4 };
    return adding(plain, { capacity: undefined, sums: [{ axes: [0, 1], max: plain.capacity }] });
  },
  "A budget that never binds, 100³"(seed) {
    const plain = tensor("geometric", [100, 100, 100], seed);
    return adding(plain, { sums: [{ axes: [], weight: plain.cost, max: 100 }] });
  },
  "Lanes that never bind, 20×2000×5": (seed) =>
    adding(tensor("logistics", [20, 2000, 5], seed), { sums: [{ axes: [0, 1], max: 1e9 }] }),
  "An axis without bounds, 400×400×4"(seed) {
    const { cost, marginals } = tensor("uniform", [400, 400, 4], seed);
    const least = tensorOf([400 * 400], ([pair]) => Math.min(...cost.subarray(4 * pair, 4 * (pair + 1))));
    const plain = { cost: least, marginals: marginals.slice(0, 2) };
    return adding(plain, { cost, marginals: [...plain.marginals, { size: 4 }] });
  },
  "An axis of one index, 1500×1500×1"(seed) {
    const plain = tensor("geometric", [1500, 1500], seed);
    return adding(plain, { marginals: [...plain.marginals, [1]] });
  },
  "Equal shares for units, 1500×1500"(seed) {
    const plain = { cost: tensor("uniform", [1500, 1500], seed).cost, marginals: [units(1500), units(1500)] };
    return adding(plain, {
      cost: plain.cost.map((cost) => 1500 * cost),
      marginals: plain.marginals.map((masses) => masses.map((mass) => mass / 1500)),
    });
  },
  "Whole units on two axes, 100000×50"(seed) {
    const depots = { min: units(50).fill(1000), max: units(50).fill(2500) };
    const plain = { cost: squaredDistances(clouds([1e5, 50], seed)), marginals: [units(1e5), depots] };
    return adding(plain, { integer: true });
  },
  "Whole units between clouds of 12,000": (seed) =>
    adding({ cost: clouds([12000, 12000], seed), marginals: [units(12000), units(12000)] }, { integer: true }),
  "Points for their matrix, 200000×50"(seed) {
    const cost = clouds([2e5, 50], seed);
    return adding({ cost: squaredDistances(cost), marginals: [units(2e5), units(50).fill(4000)] }, { cost });
  },
  "A full list, 10×20000×5"(seed) {
    const shape = [10, 20000, 5];
    const plain = tensor("logistics", shape, seed);
    const allowed = [...plain.cost.keys()].filter((cell) => plain.cost[cell] < Infinity);
    const cells = Int32Array.from(allowed.flatMap((cell) => indexOfCell(cell, shape)));
    return adding(plain, { cost: { cells, values: plain.cost.filter(Number.isFinite) } });
  },
  "Ten products that share nothing, 100×1000×10"(seed) {
    const copies = 10;
    const plain = tensor("geometric", [100, 1000], seed);
    const repeated = (values: Float64Array, share = 1): Float64Array =>
      tensorOf([values.length, copies], ([k]) => share * values[k]);
    const sums = plain.marginals.map((masses, axis) => ({ axes: [axis, 2], exactly: repeated(masses, 1 / copies) }));
    return { plain, copies, restated: { cost: repeated(plain.cost), marginals: unbounded([100, 1000, copies]), sums } };
  },
};
