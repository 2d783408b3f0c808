// Models for branch and cut that are too large to count off: charges with every other rule, and whole cells under many rules.

import { solveText, TIGHT } from "../../bench/peers/highs.js";
import { procurement, roster } from "../../bench/problems/charges.js";
import { draws, sum, tensorOf } from "../../bench/problems/families.js";
import { toMps } from "../../src/index.js";
import { judgeAgainst } from "./opening-cases.js";
import { Dice } from "./random-cases.js";

function lanes(dice: Dice, figure: (most: number) => number) {
  const shape = [2 + dice.upTo(4), 3 + dice.upTo(5), ...(dice.chance(0.2) ? [2] : [])];
  const demand = draws(shape[1], () => 1 + figure(30));
  const blocks = dice.pick([1, 1, 1, 2, 3]);
  const room = (dice.pick([1.1, 1.5, 3, 20]) * blocks * sum(demand)) / shape[0];
  const wall = dice.pick([Infinity, Infinity, 1e6]);
  const fee = dice.pick([10, 100, 1000]);
  return {
    cost: tensorOf(shape, ([i, j]) => (i % blocks !== j % blocks || dice.chance(0.1) ? wall : figure(12))),
    marginals: [
      { max: draws(shape[0], () => Math.ceil(room * (0.7 + 0.6 * dice.random()))) },
      demand,
      { size: 2 },
    ].slice(0, shape.length),
    opening: [{ axes: [0, 1], costs: tensorOf(shape.slice(0, 2), () => figure(fee)) }],
    sums: [],
    shape,
  };
}

/** Each changes a model of `lanes`. */
const RULES = [
  (own, dice, figure) =>
    Object.assign(own.opening[0], { min: dice.pick([2, own.opening[0].costs.map(() => figure(8))]) }),
  (own, dice) =>
    Object.assign(own.opening[0], {
      most: dice.pick([own.shape[1] + 2, { axes: [1], values: 2 }, { axes: [0], values: 3 }, { axes: [1], values: 1 }]),
    }),
  (own, dice, figure) =>
    own.opening.push({
      axis: 0,
      costs: draws(own.shape[0], () => figure(200)),
      most: dice.pick([undefined, own.shape[0] - 1]),
    }) &&
    dice.chance(0.4) &&
    Object.assign(own.marginals[0], { min: own.marginals[0].max.map((most) => Math.floor(most / 4)) }),
  (own, _, figure) =>
    own.marginals.splice(1, 1, { exactly: own.marginals[1], under: draws(own.shape[1], () => figure(60)) }),
  (own, _, figure) => Object.assign(own.marginals[0], { over: [{ amount: 3, price: figure(9) }, { price: 20 }] }),
  (own, dice, figure) =>
    own.sums.push({
      axes: [0],
      weight: tensorOf(own.shape, () => figure(4)),
      max: own.marginals[0].max.map((most) => most * dice.pick([1.5, 2])),
    }),
  (own, _, figure) => own.sums.push({ axes: [], weight: tensorOf(own.shape, () => figure(6) - 3), max: 0 }),
  (own, dice) => Object.assign(own, { capacity: dice.pick([15, 25]) }),
  (own) => Object.assign(own, { integer: true }),
  (own) => Object.assign(own, { maximize: true, cost: own.cost.map((cost) => 15 - cost) }),
];

/** Sites that come in sizes, of which each may have one. */
function sizes(dice: Dice, figure: (most: number) => number) {
  const shape = [3 + dice.upTo(3), 2 + dice.upTo(1), 5 + dice.upTo(8)];
  const demand = draws(shape[2], () => 1 + figure(20));
  const haul = tensorOf([shape[0], shape[2]], () => figure(20));
  return {
    cost: tensorOf(shape, ([site, size, shop]) => haul[site * shape[2] + shop] + 2 - size),
    marginals: [{ size: shape[0] }, { size: shape[1] }, demand],
    sums: [{ axes: [0, 1], max: tensorOf(shape.slice(0, 2), ([, size]) => Math.ceil(((size + 1) * sum(demand)) / 4)) }],
    opening: {
      axes: [0, 1],
      costs: tensorOf(shape.slice(0, 2), ([, size]) => 60 * size + figure(100)),
      most: { axes: [0], values: 1 },
    },
  };
}

/** Arcs with charges between nodes with a balance, in one or two components. */
function network(dice: Dice, figure: (most: number) => number) {
  const [nodes, step] = [2 * (2 + dice.upTo(2)), dice.pick([1, 2])];
  const supply = draws(nodes, () => dice.upTo(12) - 6);
  for (let node = step; node < nodes; node++) supply[node % step] -= supply[node];
  for (let first = 0; first < step; first++) supply[first] -= sum(supply.filter((_, node) => node % step === first));
  return {
    cost: tensorOf([nodes, nodes], ([i, j]) =>
      i === j || (i - j) % step !== 0 || dice.chance(0.2) ? Infinity : figure(9),
    ),
    marginals: [{ size: nodes }, { size: nodes }],
    sums: [{ axes: [0], less: { axes: [1] }, exactly: supply }],
    opening: { axes: [0, 1], costs: draws(nodes * nodes, () => figure(40)), min: dice.pick([0, 0, 3]) },
    integer: dice.chance(0.2),
  };
}

export function chargesCase(seed: number) {
  const dice = new Dice(seed + 7e8);
  const figure = dice.pick([(most) => dice.upTo(most), (most) => dice.upTo(100 * most) / 100]);
  if (dice.chance(0.3))
    return {
      problem: dice.pick([sizes, network, () => procurement(3 + dice.upTo(2), 4 + dice.upTo(6), seed)])(dice, figure),
    };
  const own = lanes(dice, figure);
  for (const rule of RULES) if (dice.chance(0.22)) rule(own, dice, figure);
  if (own.integer) own.marginals[1] = own.marginals[1].map?.(Math.ceil) ?? own.marginals[1];
  const { shape: _, ...problem } = own;
  return { problem };
}

/** Short rosters, with soft needs or costs that are no whole numbers, and whole plans under weights of both signs. */
export function rulesCase(seed: number) {
  const dice = new Dice(seed + 8e8);
  if (dice.chance(0.5)) {
    const problem = roster(5 + dice.upTo(6), 5 + dice.upTo(5), seed);
    if (dice.chance(0.3)) problem.cost = problem.cost.map((cost) => cost + dice.random());
    if (dice.chance(0.3)) problem.sums[0].under = 3 + dice.upTo(9);
    return { problem };
  }
  const shape = [2 + dice.upTo(3), 3 + dice.upTo(6)];
  const size = dice.pick([() => dice.upTo(12) - 4, () => (dice.upTo(120) - 40) / 10]);
  const sums = Array.from({ length: 1 + dice.upTo(2) }, () => ({
    axes: dice.pick([[], [0]]),
    weight: tensorOf(shape, size),
    max: dice.upTo(8),
  }));
  const marginals = [{ size: shape[0] }, draws(shape[1], () => 1 + dice.upTo(dice.pick([0, 5])))];
  return { problem: { cost: tensorOf(shape, () => dice.upTo(30)), marginals, sums, integer: true } };
}

/** Against HiGHS on the export. */
export function judgeByExport(given) {
  const { problem } = given;
  const { status, value } = solveText("mps", toMps(problem), {
    ...TIGHT,
    mip_feasibility_tolerance: 1e-9,
    presolve: "on",
  });
  return judgeAgainst(given, status === "optimal" ? value : problem.maximize ? -Infinity : Infinity);
}
