// Families with many indices, many axes or extra sums. docs/benchmarks.md describes them.

import type { Measure, Problem } from "../../src/index.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { draws, instance, type Random, seeded, shares, sum, tensorOf } from "./families.js";

export interface ListedProblem extends Problem {
  cost: { cells: Int32Array; values: Float64Array };
}

export const units = (length: number): Float64Array => new Float64Array(length).fill(1);
export const between = (random: Random, low: number, high: number): number =>
  low + Math.floor((high - low + 1) * random());

/** The squared distance between point i of one cloud in the plane and point j of another. */
export function apart(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return (a[2 * i] - b[2 * j]) ** 2 + (a[2 * i + 1] - b[2 * j + 1]) ** 2;
}

/** For each point of `from`, the points of `to` that are nearer than `radius`. */
function gates(from: Float64Array, to: Float64Array, radius: number): (i: number) => number[] {
  const tile = (cloud: Float64Array, i: number): number =>
    2 ** 20 * Math.floor(cloud[2 * i] / radius) + Math.floor(cloud[2 * i + 1] / radius);
  const tiles = new Map<number, number[]>();
  for (let j = 0; 2 * j < to.length; j++) tiles.get(tile(to, j))?.push(j) ?? tiles.set(tile(to, j), [j]);
  const around = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => 2 ** 20 * x + y));
  return (i) =>
    around.flatMap((step) => tiles.get(tile(from, i) + step) ?? []).filter((j) => apart(from, i, to, j) < radius ** 2);
}

export const MATRIX_KINDS = ["uniform", "ties", "euclidean", "product"] as const;

export function rows(kind: (typeof MATRIX_KINDS)[number], side: number, seed: number, width = side): number[][] {
  const random = seeded(seed);
  const [a, b] = [side, width].map((count) => draws(kind === "euclidean" ? 2 * count : 0, random));
  const cell = {
    uniform: random,
    ties: () => between(random, 0, 100),
    euclidean: (i: number, j: number) => Math.sqrt(apart(a, i, b, j)),
    product: (i: number, j: number) => (i + 1) * (j + 1),
  }[kind];
  return Array.from({ length: side }, (_, i) => Array.from(Float64Array.from({ length: width }, (_, j) => cell(i, j))));
}

export function sparseAssignment(side: number, perRow: number, seed: number): ListedProblem {
  const random = seeded(seed);
  const hidden = new Int32Array(side).map((_, i) => i);
  for (let i = side - 1; i > 0; i--) {
    const j = between(random, 0, i);
    [hidden[i], hidden[j]] = [hidden[j], hidden[i]];
  }
  const cells = new Int32Array(2 * side * perRow);
  for (let i = 0; i < side; i++) {
    const columns = [hidden[i]];
    while (columns.length < perRow) {
      const j = between(random, 0, side - 1);
      if (!columns.includes(j)) columns.push(j);
    }
    cells.set(
      columns.flatMap((j) => [i, j]),
      2 * i * perRow,
    );
  }
  return {
    cost: { cells, values: draws(side * perRow, () => between(random, 1, 10000)) },
    marginals: [units(side), units(side)],
  };
}

export function gatedMatching(side: number, perRow: number, seed: number): ListedProblem {
  const random = seeded(seed);
  const [riders, drivers] = [0, 1].map(() => draws(2 * side, random));
  const radius = Math.sqrt(perRow / (Math.PI * side));
  const gate = gates(riders, drivers, radius);
  // Counted first, since growing lists would leave more garbage than a solve takes memory.
  let count = 0;
  for (let i = 0; i < side; i++) count += gate(i).length;
  const [cells, values] = [new Int32Array(2 * count), new Float64Array(count)];
  for (let i = 0, k = 0; i < side; i++) {
    for (const j of gate(i)) {
      cells[2 * k] = i;
      cells[2 * k + 1] = j;
      values[k++] = Math.round(10000 * (Math.sqrt(apart(riders, i, drivers, j)) / radius - 1)) - 1;
    }
  }
  return {
    cost: { cells, values },
    marginals: [{ max: units(side) }, { max: units(side) }],
  };
}

/** Each patient takes one to four controls out of twenty, most of which nobody else could take. The number of pairs is fixed. */
export function controls(patients: number, seed: number): ListedProblem {
  const random = seeded(seed);
  const [pool, cells] = [25 * patients, new Int32Array(40 * patients)];
  for (let patient = 0; patient < patients; patient++) {
    const drawn = new Set<number>();
    while (drawn.size < 20) drawn.add(between(random, 0, pool - 1));
    cells.set(
      [...drawn].flatMap((control) => [patient, control]),
      40 * patient,
    );
  }
  return {
    cost: { cells, values: draws(20 * patients, random) },
    marginals: [{ min: units(patients), max: draws(patients, () => 4) }, { max: units(pool) }],
    total: Math.round((11 / 3) * patients),
  };
}

export function association(targets: number, perRow: number, seed: number): ListedProblem {
  const random = seeded(seed);
  const truth = draws(2 * targets, random);
  const radius = Math.sqrt(perRow / (Math.PI * targets));
  const [a, b, c] = [0, 1, 2].map(() => truth.map((place) => place + 1.4 * radius * (random() - 0.5)));
  const [gateB, gateC] = [gates(a, b, radius), gates(a, c, radius)];
  const [cells, values]: number[][] = [[], []];
  for (let i = 0; i < targets; i++) {
    const thirds = gateC(i);
    for (const j of gateB(i)) {
      for (const k of thirds) {
        const gain = 3 - (apart(a, i, b, j) + apart(a, i, c, k) + apart(b, j, c, k)) / radius ** 2;
        if (gain <= 0) continue;
        cells.push(i, j, k);
        values.push(-gain);
      }
    }
  }
  return {
    cost: { cells: new Int32Array(cells), values: new Float64Array(values) },
    marginals: [0, 1, 2].map(() => ({ max: units(targets) })),
  };
}

export interface PairsProblem extends Problem {
  cost: { pairs: { axes: number[]; cost: Float64Array }[] };
}

export function stages(count: number, side: number, seed: number): PairsProblem {
  const random = seeded(seed);
  const sites = Array.from({ length: count }, () => draws(2 * side, random));
  const pairs = Array.from({ length: count - 1 }, (_, leg) => ({
    axes: [leg, leg + 1],
    cost: tensorOf([side, side], ([i, j]) => apart(sites[leg], i, sites[leg + 1], j)),
  }));
  const marginals = sites.map((_, stage) => {
    const masses = shares(side, random);
    return stage % (count - 1) === 0 ? masses : { max: masses.map((mass) => 1.5 * mass) };
  });
  return { cost: { pairs }, marginals };
}

export function eulerFlow(points: number, times: number): PairsProblem {
  const pairs = Array.from({ length: times }, (_, time) => {
    const isClosing = time === times - 1;
    const shift = isClosing ? points >> 1 : 0;
    return {
      axes: isClosing ? [0, time] : [time, time + 1],
      cost: tensorOf([points, points], ([i, j]) => ((((i + shift) % points) - j) / points) ** 2),
    };
  });
  return { cost: { pairs }, marginals: pairs.map(() => draws(points, () => 1 / points)) };
}

export function measures(
  count: number,
  size: number,
  dimension: number,
  seed: number,
): (Measure & { points: number[][]; masses: Float64Array })[] {
  const random = seeded(seed);
  return Array.from({ length: count }, () => ({
    points: Array.from({ length: size }, () => Array.from(draws(dimension, random))),
    masses: shares(size, random),
  }));
}

export function image(kind: "blobs" | "noise", side: number, seed: number): number[][] {
  const random = seeded(seed);
  const blobs = Array.from({ length: 12 }, () => ({
    row: side * random(),
    column: side * random(),
    width: side * (0.03 + 0.15 * random()),
  }));
  const shade = (r: number, c: number): number =>
    0.01 + sum(blobs.map(({ row, column, width }) => Math.exp(-((r - row) ** 2 + (c - column) ** 2) / width ** 2)));
  return Array.from({ length: side }, (_, r) =>
    Array.from({ length: side }, (_, c) => (kind === "noise" ? random() : shade(r, c))),
  );
}

export function randomAssignment(
  axes: number,
  side: number,
  seed: number,
): Problem & { cost: Float64Array; marginals: Float64Array[] } {
  const random = seeded(seed);
  return {
    cost: draws(side ** axes, () => between(random, 1, 100)),
    marginals: Array.from({ length: axes }, () => units(side)),
    integer: true,
  };
}

export function cliqueAssignment(axes: number, side: number, seed: number): PairsProblem {
  const random = seeded(seed);
  const pairs: PairsProblem["cost"]["pairs"] = [];
  for (let a = 0; a < axes; a++)
    for (let b = a + 1; b < axes; b++)
      pairs.push({ axes: [a, b], cost: draws(side * side, () => between(random, 1, 100)) });
  return { cost: { pairs }, marginals: Array.from({ length: axes }, () => units(side)), integer: true };
}

/** `logistics` with a fifth to spare on every axis but the markets. */
export function freight(shape: number[], seed: number): FlatProblem {
  const { cost, marginals } = instance("logistics", shape, seed);
  return {
    cost,
    marginals: marginals.map((masses, axis) =>
      axis === 1 ? masses : { max: masses.map((mass) => Math.ceil(1.2 * mass)) },
    ),
  };
}

export function multicommodity([plants, markets, products]: number[], seed: number): FlatProblem {
  const random = seeded(seed);
  const [from, to] = [plants, markets].map((count) => draws(2 * count, random));
  const rates = draws(products, () => 0.5 + random());
  const cost = tensorOf(
    [plants, markets, products],
    ([i, j, p]) => Math.round(10000 * Math.sqrt(apart(from, i, to, j)) * rates[p] * (0.9 + 0.2 * random())) / 100,
  );
  const demand = draws(markets * products, () => between(random, 10, 100));
  const byProduct = rates.map((_, p) => sum(demand.filter((_, k) => k % products === p)));
  const supply = tensorOf([plants, products], ([, p]) => Math.ceil(((1.05 + 0.5 * random()) * byProduct[p]) / plants));
  const lanes = tensorOf([plants, markets], ([, j]) =>
    Math.ceil(0.4 * sum(demand.subarray(j * products, (j + 1) * products))),
  );
  return {
    cost,
    marginals: [plants, markets, products].map((size) => ({ size })),
    sums: [
      { axes: [0, 2], max: supply },
      { axes: [1, 2], exactly: demand },
      { axes: [0, 1], max: lanes },
    ],
  };
}

export function planar(side: number, seed: number): FlatProblem {
  const random = seeded(seed);
  const sums = [
    [0, 1],
    [0, 2],
    [1, 2],
  ].map((axes) => ({ axes, exactly: new Float64Array(side * side) }));
  tensorOf([side, side, side], (index) => {
    const mass = between(random, 0, 9);
    for (const { axes, exactly } of sums) exactly[index[axes[0]] * side + index[axes[1]]] += mass;
    return mass;
  });
  return { cost: draws(side ** 3, () => between(random, 1, 1000)), marginals: sums.map(() => ({ size: side })), sums };
}

/** `freight` under one budget for emissions, 15% below those of an even spread. */
export function budgeted(shape: number[], seed: number): FlatProblem {
  const problem = freight(shape, seed);
  const random = seeded(seed + 1);
  const max = Float64Array.of(0.85 * 5.5 * sum(problem.marginals[1] as Float64Array));
  return { ...problem, sums: [{ axes: [], weight: problem.cost.map(() => 1 + 9 * random()), max }] };
}
