// Mid-size models that combine a shape, a cost, masses and constraints at random. docs/benchmarks.md describes them.

import { placeOn } from "../../src/core/model/family.js";
import { cellCount } from "../../src/core/model/sizes.js";
import { cellOfIndex, indexOfCell } from "../../src/core/model/tensor.js";
import type { FlatProblem } from "../peers/linear-program.js";
import { draws, type Random, seeded, sum, tensorOf } from "./families.js";
import { between } from "./large.js";

type CostOf = (index: number[]) => number;

export const MIXED_SHAPES = [
  [200, 200],
  [30, 1500],
  [8, 6000],
  [35, 35, 35],
  [10, 60, 70],
  [5, 300, 30],
  [120, 120, 3],
  [14, 14, 14, 14],
  [4, 6, 30, 60],
  [8, 8, 8, 8, 8],
  [4, 4, 4, 4, 4, 4, 4, 4],
];

/** Longer, flatter and deeper ones. */
export const OTHER_SHAPES = [
  [500, 100],
  [4, 10000],
  [3, 4, 3000],
  [20, 20, 150],
  [70, 70, 10],
  [6, 6, 6, 200],
  [25, 2, 25, 30],
  [3, 3, 3, 3, 3, 3, 3, 3, 3, 3],
];

/** Each index is a random point, and a cell costs the sum of `link` over its pairs of points. */
function amongPoints(dimension: number, link: (a: Float64Array, b: Float64Array) => number) {
  return (shape: number[], random: Random): CostOf => {
    const points = shape.map((length) => Array.from({ length }, () => draws(dimension, random)));
    return (index) => {
      let cost = 0;
      for (let a = 0; a < index.length; a++)
        for (let b = a + 1; b < index.length; b++) cost += link(points[a][index[a]], points[b][index[b]]);
      return cost;
    };
  };
}

const block = (coordinate: number): number => Math.floor(8 * coordinate);

export const COSTS: Record<string, (shape: number[], random: Random) => CostOf> = {
  uniform: (_, random) => random,
  binary: (_, random) => () => Number(random() < 0.9),
  grades: (_, random) => () => between(random, 1, 5),
  lognormal: (_, random) => () => Math.exp(3 * (sum(draws(4, random)) - 2)),
  product: () => (index) => index.reduce((cost, i) => cost * (i + 1), 1),
  prices(shape, random) {
    const tariffs = shape.map((length) => draws(length, () => 100 * random()));
    return (index) => Math.round(100 * (random() + sum(index.map((i, axis) => tariffs[axis][i])))) / 100;
  },
  road: amongPoints(2, (a, b) => Math.round(1000 * Math.hypot(a[0] - b[0], a[1] - b[1]))),
  blocks: amongPoints(2, (a, b) => Math.abs(block(a[0]) - block(b[0])) + Math.abs(block(a[1]) - block(b[1]))),
  taste: amongPoints(4, (a, b) => -sum(a.map((own, d) => own * b[d]))),
  waiting: (shape) => (index) => sum(index.map((i, axis) => Math.abs(i / shape[axis] - index[0] / shape[0]))),
};

export const MASSES: Record<string, (i: number, random: Random) => number> = {
  even: () => 1,
  uneven: (_, random) => 0.1 + random(),
  zipf: (i) => 1 / (i + 1),
};

/** A whole plan that the solver is not told of. Every bound is made to hold for it. */
export interface Hidden {
  shape: number[];
  plan: Float64Array;
  marginals: Float64Array[];
  random: Random;
  loads(axes: number[], weight?: Float64Array): Float64Array;
}

export const CONSTRAINTS: Record<string, (hidden: Hidden) => Partial<FlatProblem>> = {
  plain: () => ({}),
  slack: ({ shape, marginals }) => ({
    marginals: marginals.map((masses, axis) =>
      axis === shape.indexOf(Math.max(...shape)) ? masses : { max: masses.map((mass) => Math.ceil(1.15 * mass)) },
    ),
  }),
  ranges: ({ marginals }) => ({
    marginals: marginals.map((masses) => ({
      min: masses.map((mass) => Math.floor(0.9 * mass)),
      max: masses.map((mass) => Math.ceil(1.1 * mass)),
    })),
  }),
  partial: ({ marginals }) => ({
    marginals: marginals.map((max) => ({ max })),
    total: Math.floor(0.7 * sum(marginals[0])),
  }),
  capacity: ({ plan, random }) => ({ capacity: plan.map((mass) => mass + between(random, 0, 1)) }),
  lanes: ({ loads }) => ({ sums: [{ axes: [0, 1], max: loads([0, 1]).map((load) => load + 1) }] }),
  twoPairs: ({ shape: { length }, loads }) => ({
    sums: (length > 2 ? [0, 1] : [0]).map((axis) => ({
      axes: [axis, length - 1],
      max: loads([axis, length - 1]).map((load) => Math.ceil(1.1 * load) + 1),
    })),
  }),
  budgets: ({ plan, random, loads }) => ({
    sums: Array.from({ length: 3 }, () => {
      const weight = draws(plan.length, () => between(random, 1, 9));
      return { axes: [], weight, max: loads([], weight) };
    }),
  }),
  hours({ shape, plan, marginals, random, loads }) {
    const machines = shape.indexOf(Math.min(...shape));
    const weight = draws(plan.length, () => between(random, 5, 25));
    return {
      marginals: marginals.map((masses, axis) => (axis === machines ? { size: masses.length } : masses)),
      sums: [{ axes: [machines], weight, max: loads([machines], weight).map((load) => load + 10) }],
    };
  },
};

/** The index of each unit on one axis, in proportion to the weights and in random order. */
function dealt(weights: Float64Array, units: number, random: Random): Int32Array {
  const hand = new Int32Array(units);
  const step = sum(weights) / units;
  for (let unit = 0, i = 0, passed = weights[0]; unit < units; unit++) {
    while (passed < (unit + 0.5) * step) passed += weights[++i];
    const place = between(random, 0, unit);
    hand[unit] = hand[place];
    hand[place] = i;
  }
  return hand;
}

function hide(shape: number[], units: number, massOf: (typeof MASSES)[string], random: Random): Hidden {
  const hands = shape.map((length) =>
    dealt(
      Float64Array.from({ length }, (_, i) => massOf(i, random)),
      units,
      random,
    ),
  );
  const plan = new Float64Array(cellCount(shape));
  for (let unit = 0; unit < units; unit++)
    plan[
      cellOfIndex(
        hands.map((hand) => hand[unit]),
        shape,
      )
    ]++;
  const loads = (axes: number[], weight?: Float64Array): Float64Array => {
    const sums = new Float64Array(cellCount(axes.map((axis) => shape[axis])));
    for (const [cell, mass] of plan.entries())
      if (mass > 0) sums[placeOn(axes, shape, indexOfCell(cell, shape))] += mass * (weight?.[cell] ?? 1);
    return sums;
  };
  return { shape, plan, random, loads, marginals: shape.map((_, axis) => loads([axis])) };
}

export interface MixedModel {
  name: string;
  constraint: string;
  problem: FlatProblem;
}

export interface Ground {
  shape: number[];
  cost: string;
  masses: string;
  /** The share of the cells. */
  forbidden: number;
  unitsAnIndex: number;
}

/** A hidden plan, and costs that allow it. */
export function layGround(ground: Ground, random: Random): Hidden & { cost: Float64Array } {
  const { shape, cost, masses, forbidden, unitsAnIndex } = ground;
  const hidden = hide(shape, unitsAnIndex * Math.max(...shape), MASSES[masses], random);
  const costs = tensorOf(shape, COSTS[cost](shape, random));
  return {
    ...hidden,
    cost: costs.map((own, cell) => (hidden.plan[cell] === 0 && random() < forbidden ? Infinity : own)),
  };
}

/** A feasible model with fractions. */
export function mixed(seed: number, shapes = MIXED_SHAPES): MixedModel {
  const random = seeded(seed);
  const oneOf = <Item>(items: Item[]): Item => items[between(random, 0, items.length - 1)];
  const shape = oneOf(shapes);
  const [cost, masses, constraint] = [COSTS, MASSES, CONSTRAINTS].map((kinds) => oneOf(Object.keys(kinds)));
  const [forbidden, unitsAnIndex] = [oneOf([0, 0, 0.5, 0.9]), oneOf([1, 4, 30])];
  const hidden = layGround({ shape, cost, masses, forbidden, unitsAnIndex }, random);
  return {
    name: `${shape.join("×")}, ${cost} costs, ${masses} masses of ${unitsAnIndex}, ${constraint}${forbidden ? `, ${100 * forbidden}% forbidden` : ""}`,
    constraint,
    problem: {
      cost: hidden.cost,
      marginals: hidden.marginals,
      ...CONSTRAINTS[constraint](hidden),
    },
  };
}
