import type { FlatProblem, FlatSum } from "../../bench/peers/linear-program.js";
import {
  draws,
  FAMILIES,
  instance,
  type Random,
  seeded,
  shares,
  sum,
  tensorOf,
  wholeShares,
} from "../../bench/problems/families.js";
import { neighboursInstance } from "../../bench/problems/implicit.js";
import { association, type ListedProblem } from "../../bench/problems/large.js";
import { indexOfCell } from "../../src/core/model/tensor.js";
import type { Options, Problem, Sum } from "../../src/index.js";

export interface Case {
  problem: Problem;
  options?: Options;
  /** The same problem with a dense cost, for HiGHS. */
  flat: FlatProblem;
  /** Scales or walls put the value out of HiGHS's reach; `flat` then only has the same feasibility. */
  isExtreme?: boolean;
}

export class Dice {
  readonly random: Random;

  constructor(seed: number) {
    this.random = seeded(seed);
  }

  chance(probability: number): boolean {
    return this.random() < probability;
  }

  upTo(highest: number): number {
    return Math.floor(this.random() * (highest + 1));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.upTo(items.length - 1)];
  }

  shape(axes: number, cells: number, isCube = false): number[] {
    const side = Math.min(80, Math.max(2, Math.round(cells ** (1 / axes))));
    if (isCube) return new Array(axes).fill(1 + this.upTo(side - 1));
    return Array.from({ length: axes }, () => (this.chance(0.05) ? 1 : Math.ceil(side * (0.4 + this.random()))));
  }

  /** Scatters whole units over an axis, which leaves some indices empty and many sums tied. */
  units(length: number, total: number): Float64Array {
    const masses = new Float64Array(length);
    for (let unit = 0; unit < total; unit++) masses[this.upTo(length - 1)]++;
    return masses;
  }
}

function asListed(problem: FlatProblem, shape: number[]): Problem {
  const kept = [...problem.cost.keys()].filter((cell) => Number.isFinite(problem.cost[cell])).reverse();
  const { capacity } = problem;
  return {
    ...problem,
    cost: { cells: kept.map((cell) => indexOfCell(cell, shape)), values: kept.map((cell) => problem.cost[cell]) },
    capacity: typeof capacity === "object" ? kept.map((cell) => capacity[cell]) : capacity,
  };
}

/** Exact marginals on 1 to 7 axes: every family, with ties, zeros, forbidden cells, walls and extreme scales. */
export function plainCase(seed: number, mostCells = 20000): Case {
  const dice = new Dice(seed);
  const axes = dice.pick([1, 2, 2, 3, 3, 3, 3, 4, 4, 5, 6, 7]);
  const family = dice.pick(FAMILIES.filter((name) => axes > 1 || name !== "logistics"));
  const shape = dice.shape(
    axes,
    mostCells ** (0.3 + 0.7 * dice.random()),
    family === "assignment" || family === "coulomb",
  );
  let { cost, marginals } = instance(family, shape, seed);
  const levels = dice.pick([1, 3, 10]);
  if (dice.chance(0.25)) cost = cost.map((value) => Math.round(levels * value) % 7 || (value < Infinity ? 0 : value));
  if (dice.chance(0.15)) cost = cost.map((value) => value - 50);
  const units = 1 + dice.upTo(3 * shape[0]);
  if (dice.chance(0.25)) marginals = shape.map((length) => dice.units(length, units));
  const forbidden = dice.chance(0.3) ? dice.pick([0.1, 0.5, 0.9, 0.98]) : 0;
  const maximize = dice.chance(0.2);
  const sense = maximize ? -1 : 1;
  cost = cost.map((value) => (value === Infinity || dice.chance(forbidden) ? sense * Infinity : value));
  const flat = { cost, marginals, maximize };

  const [costScale, massScale] = [0, 0].map(() => (dice.chance(0.2) ? dice.pick([1e-12, 1e12]) : 1));
  const walls = dice.chance(0.15) ? dice.pick([0.05, 0.5, 0.9]) : 0;
  const tails = dice.chance(0.05) && cost.every(Number.isFinite);
  const spread = (masses: Float64Array): Float64Array => masses.map(() => Math.exp(-40 * dice.random()));
  const problem = {
    cost: cost.map((value) => (Number.isFinite(value) && dice.chance(walls) ? sense * 1e32 : costScale * value)),
    marginals: marginals.map((masses) => (tails ? spread(masses) : masses.map((mass) => massScale * mass))),
    maximize,
  };
  const decomposes = cost.every(Number.isFinite) && cost.length <= 1500 && axes <= 5 && dice.chance(0.3);
  return {
    problem: !decomposes && dice.chance(0.2) ? asListed(problem, shape) : problem,
    options: { method: decomposes ? "decomposition" : "simplex", normalize: tails },
    flat,
    isExtreme: costScale !== 1 || massScale !== 1 || walls > 0 || tails,
  };
}

function randomMarginals(dice: Dice, shape: number[], total: number, isWhole: boolean): FlatProblem["marginals"] {
  const ranged = dice.pick([0, 0.4, 1]);
  return shape.map((length) => {
    const masses = isWhole
      ? dice.chance(0.5)
        ? dice.units(length, total)
        : wholeShares(length, total, dice.random)
      : shares(length, dice.random).map((share) => share * total);
    if (!dice.chance(ranged)) return total === length && dice.chance(0.7) ? masses.fill(1) : masses;
    const round = dice.chance(0.8) && isWhole ? Math.round : Number;
    const min = masses.map((mass) => round(mass * dice.random()));
    const max = masses.map((mass, i) =>
      dice.chance(0.1) ? Infinity : Math.max(min[i], round(mass * (0.9 + dice.random()))),
    );
    return dice.pick([{ min }, { max }, { max }, { min, max }]);
  });
}

/** Ranges, capacities, totals, wholeness and every form of cost, mixed at random. */
export function featureCase(seed: number, mostCells = 3000): Case {
  const dice = new Dice(seed);
  const integer = dice.chance(0.5);
  const axes = dice.pick([1, 2, 2, 3, 3, 3, 3, 4, 4, 5]);
  const shape = dice.shape(
    axes,
    (integer ? mostCells / 3 : mostCells) ** (0.4 + 0.6 * dice.random()),
    dice.chance(0.3),
  );
  const maximize = dice.chance(0.3);
  const units = dice.pick([shape[0], 1 + dice.upTo(40)]);
  const marginals = randomMarginals(dice, shape, units, integer || dice.chance(0.3));
  const offset = dice.pick([0, 0, 0.05, 0.5]);
  const value = dice.pick([
    () => dice.random() - offset,
    () => dice.upTo(20) - 20 * offset,
    () => Math.round(500 * (dice.random() - offset)) / 100,
  ]);
  const form = dice.pick(["dense", "dense", "listed", "function", "pairs"]);
  const forbidden = dice.pick([0, 0, 0.2, 0.7]) / (form === "pairs" ? axes : 1);
  const entry = (): number => (dice.chance(forbidden) ? (maximize ? -Infinity : Infinity) : value());
  const linked = dice.pick([0.4, 1]);
  const pairs = shape
    .flatMap((_, a) =>
      shape.flatMap((_, b) =>
        a < b && dice.chance(linked)
          ? [
              dice.pick([
                [a, b],
                [b, a],
              ]),
            ]
          : [],
      ),
    )
    .map(([a, b]) => ({ axes: [a, b], cost: draws(shape[a] * shape[b], entry) }));
  const cost = tensorOf(
    shape,
    form === "pairs"
      ? (index) => sum(pairs.map(({ axes: [a, b], cost }) => cost[index[a] * shape[b] + index[b]]))
      : entry,
  );

  const flat: FlatProblem = { cost, marginals, maximize, integer };
  const room = integer ? 2.5 : (dice.pick([0.2, 1, 3]) * units) / Math.max(...shape);
  if (dice.chance(0.4))
    flat.capacity = dice.chance(0.5)
      ? room * (0.4 + dice.random())
      : cost.map(() => dice.pick([0, Infinity, room * dice.random(), room * dice.random()]));
  if (marginals.every((marginal) => !("length" in marginal)) && dice.chance(0.5))
    flat.total = Math.ceil(units * (0.5 + 0.6 * dice.random()));
  if (form === "listed") return { problem: asListed(flat, shape), flat };
  const byIndex = (index: readonly number[]): number =>
    cost[index.reduce((cell, i, axis) => cell * shape[axis] + i, 0)];
  return { problem: { ...flat, cost: form === "pairs" ? { pairs } : form === "function" ? byIndex : cost }, flat };
}

/** A small model of any kind whose costs spread over six orders of magnitude, with zeros and gains among them. */
export function spreadCase(seed: number): Case {
  const dice = new Dice(seed);
  const shape = dice.shape(dice.pick([2, 3, 3, 4]), dice.pick([30, 100]));
  const integer = dice.chance(0.5);
  const [unit, gains, forbidden] = [dice.pick([1e-3, 1, 1, 1e3]), dice.pick([0, 0.2, 0.5]), dice.pick([0, 0.15])];
  const cost = tensorOf(shape, () => {
    if (dice.chance(forbidden)) return Infinity;
    return dice.chance(0.12) ? 0 : (dice.chance(gains) ? -unit : unit) * (1 + dice.random()) * 1e6 ** dice.random();
  });
  const marginals = randomMarginals(dice, shape, 1 + dice.upTo(dice.pick([1, 5])), integer || dice.chance(0.8));
  const flat = { cost, marginals, integer, capacity: dice.chance(0.3) ? 1 + dice.upTo(3) : undefined };
  return { problem: flat, flat, isExtreme: true };
}

/** Up to about 600 cells in any unit of cost, spread or tied, with enough whole units for a search to go astray. */
export function smallCase(seed: number): Case {
  const dice = new Dice(seed);
  const shape = dice.shape(dice.pick([2, 3, 3, 4, 4, 5]), dice.pick([60, 200, 600]));
  const integer = dice.chance(0.7);
  const unit = dice.pick([1e-9, 1e-3, 1, 1, 1e3, 1e6, 1e6, 1e9, 1e12, 1e20]);
  const [zeros, gains, forbidden] = [dice.pick([0, 0.15]), dice.pick([0, 0.2, 0.5]), dice.pick([0, 0.15])];
  const size = dice.pick([
    () => (1 + dice.random()) * 1e6 ** dice.random(),
    () => Math.round(1e6 ** dice.random()),
    () => dice.random(),
    () => 1 + dice.upTo(99),
    () => dice.upTo(9999) / 100,
    () => 1 + dice.upTo(4),
  ]);
  const cost = tensorOf(shape, () => {
    if (dice.chance(forbidden)) return Infinity;
    return dice.chance(zeros) ? 0 : (dice.chance(gains) ? -unit : unit) * size();
  });
  const total = dice.pick([shape[0], 1 + dice.upTo(40)]);
  const marginals = dice.chance(0.5)
    ? shape.map((length) => dice.units(length, total))
    : randomMarginals(dice, shape, total, integer);
  const flat = { cost, marginals, integer, capacity: dice.chance(0.2) ? 1 + dice.upTo(3) : undefined };
  return { problem: flat, flat, isExtreme: true };
}

/** A shape small enough to enumerate, with walls, tiers or offsets. Plans are whole: by request, or on two axes. */
export function tieredCase(seed: number): Case {
  const dice = new Dice(seed);
  const axes = dice.pick([2, 2, 3, 3, 4]);
  const side = [0, 0, 5, 3, 2][axes];
  const shape = Array.from({ length: axes }, () => side - (side > 2 ? dice.upTo(1) : 0));
  const maximize = dice.chance(0.3);
  const sense = maximize ? -1 : 1;
  const marginals = randomMarginals(dice, shape, shape[0], true).map((marginal, axis) =>
    "length" in marginal
      ? marginal
      : {
          min: marginal.min?.map(Math.floor),
          max: draws(shape[axis], () => 1).map((one, i) => Math.max(one, Math.ceil(marginal.min?.[i] ?? 0))),
        },
  );
  const kind = dice.pick(["walls", "walls", "tiers", "offsets"]);
  const low =
    kind === "offsets" || dice.chance(0.3) ? () => dice.upTo(99) : () => dice.random() - dice.pick([0, 0, 0.5]);
  const wall = dice.pick([1e6, 1e9, 1e12, Number.MAX_SAFE_INTEGER, 1e32, 1e300, Number.MAX_VALUE]);
  const [share, forbidden] = [dice.pick([0.5, 0.8, 0.95]), dice.pick([0, 0, 0.1])];
  const offset = dice.pick([1e6, 1e9, 1.7e12, 2e14]);
  const slices = shape.map((length, axis) => {
    const isShifted = "length" in marginals[axis] && dice.chance(0.5);
    return draws(length, () => (isShifted ? Math.round(offset * dice.pick([0, 1, dice.random()])) : 0));
  });
  const cost = tensorOf(shape, (index) => {
    if (dice.chance(forbidden)) return sense * Infinity;
    if (kind === "offsets") return offset + sum(index.map((i, axis) => slices[axis][i])) + low();
    if (kind === "tiers") return dice.pick([1, 1e7, -1e7, 1e16]) * (dice.chance(0.5) ? 1 : 1 + dice.random());
    return sense * (dice.chance(share) ? wall : low());
  });
  const flat = {
    cost,
    marginals,
    maximize,
    integer: axes > 2 || dice.chance(0.3),
    capacity: dice.chance(0.2) ? 1 : undefined,
  };
  const decomposes =
    !flat.integer && !flat.capacity && forbidden === 0 && marginals.every((marginal) => "length" in marginal);
  if (decomposes && dice.chance(0.3)) return { problem: flat, options: { method: "decomposition" }, flat };
  return { problem: dice.chance(0.2) ? asListed(flat, shape) : flat, flat };
}

/** Many small blocks of listed cells, of which some are chained together, with any bounds. */
export function partsCase(seed: number): Case {
  const dice = new Dice(seed);
  const [axes, side, blocks] = [dice.pick([2, 3, 3, 4]), dice.pick([2, 3, 4]), dice.pick([5, 20, 60])];
  const integer = dice.chance(0.5);
  const [density, linked, gain] = [
    dice.pick([0.3, 0.8]),
    integer ? 0.1 : dice.pick([0, 0.3, 1]),
    dice.pick([0, 0.5, 1]),
  ];
  const loads = Array.from({ length: axes }, () => new Float64Array(side * blocks));
  const listed = new Map<string, number[]>();
  for (let block = 0; block < blocks; block++) {
    const reach = block + 1 < blocks && dice.chance(linked) ? side + 1 : side;
    for (let k = 0; k < side + density * side ** Math.min(axes, 3); k++) {
      const index = loads.map(() => block * side + (k < side ? k : dice.upTo(reach - 1)));
      listed.set(index.join(), index);
      const mass = k < side ? 1 : dice.chance(0.1) ? (integer ? 1 : dice.random()) : 0;
      for (const [axis, i] of index.entries()) loads[axis][i] += mass;
    }
  }
  const marginals = loads.map((masses) =>
    dice.pick([masses, masses, { max: masses.map((mass) => mass + dice.upTo(1)) }]),
  );
  const [cells, cost] = [
    Int32Array.from([...listed.values()].flat()),
    draws(listed.size, () => dice.upTo(99) - 100 * gain),
  ];
  const flat = {
    cost,
    cells,
    marginals,
    integer,
    capacity: dice.pick([undefined, undefined, 1, cost.map(() => 1 + dice.upTo(2))]),
  };
  return { problem: { ...flat, cost: { cells, values: cost } }, flat };
}

/** Thousands of indices: on one axis beside short ones, or on all, with few cells each. */
export function longCase(seed: number): Case {
  const dice = new Dice(seed);
  if (dice.chance(0.4)) {
    const problem = dice.chance(0.5)
      ? association(300 + dice.upTo(300), 4, seed)
      : neighboursInstance(250 + dice.upTo(200), dice.pick([8, 60]), seed);
    const { cells, values } = problem.cost as ListedProblem["cost"];
    return { problem, flat: { cost: values, cells, marginals: problem.marginals as FlatProblem["marginals"] } };
  }
  const shape = dice.pick([
    [3000, 4],
    [3, 3000, 2],
    [2, 2, 3000],
  ]);
  const { cost, marginals } = instance(dice.pick(["uniform", "geometric", "logistics"] as const), shape, seed);
  const maximize = cost.every(Number.isFinite) && dice.chance(0.3);
  const loosen = (masses: Float64Array): FlatProblem["marginals"][0] =>
    dice.pick([masses, { max: masses.map((mass) => 1.2 * mass) }, { min: masses.map((mass) => 0.9 * mass) }]);
  const flat = {
    // Rounding leaves ties. Most forbidden cells become dear ones, so that most problems have a plan.
    cost: cost.map((value, cell) =>
      value === Infinity && cell % 7 !== 0 ? 500 : seed % 5 === 0 ? Math.round(20 * value) : value,
    ),
    marginals: marginals.map((masses) => (masses.length > 100 ? masses : loosen(masses))),
    maximize,
  };
  return { problem: flat, flat };
}

/** Sums over any axes, around those of a hidden plan, with every other feature mixed in. */
export function sumsCase(seed: number, mostCells = 150): Case {
  const dice = new Dice(seed);
  const integer = dice.chance(0.4);
  const shape = dice.shape(
    dice.pick([1, 2, 2, 3, 3, 3, 4]),
    (integer ? mostCells / 4 : mostCells) ** (0.5 + 0.5 * dice.random()),
  );
  const maximize = dice.chance(0.25);
  const [filled, forbidden, offset] = [dice.pick([0.2, 0.6]), dice.pick([0, 0, 0.3]), dice.pick([0, 0, 0.3])];
  const hidden = tensorOf(shape, () => (dice.chance(filled) ? 1 + (integer ? dice.upTo(1) : dice.random()) : 0));
  const price = dice.pick([() => dice.random() - offset, () => dice.upTo(20) - 20 * offset]);
  const cost = hidden.map((mass) =>
    mass === 0 && dice.chance(forbidden) ? (maximize ? -Infinity : Infinity) : price(),
  );
  const placeOn = (axes: number[], index: readonly number[]): number =>
    axes.reduce((place, axis) => place * shape[axis] + index[axis], 0);
  const lengthsOf = (axes: number[]): number[] => axes.map((axis) => shape[axis]);
  const over = (axes: number[], draw: () => number): Float64Array =>
    draws(
      lengthsOf(axes).reduce((a, b) => a * b, 1),
      draw,
    );
  const someAxes = (): number[] => [...shape.keys()].filter(() => dice.chance(0.5)).sort(() => dice.random() - 0.5);
  const boundsOn = (axes: number[], weight?: Float64Array): Omit<FlatSum, "axes"> => {
    const loads = over(axes, () => 0);
    for (const [cell, mass] of hidden.entries())
      loads[placeOn(axes, indexOfCell(cell, shape))] += mass * (weight?.[cell] ?? 1);
    const min = loads.map((load) => load * dice.random());
    const max = loads.map((load, k) =>
      dice.chance(0.1) ? Infinity : Math.max(min[k], load * (dice.chance(0.03) ? 0.5 : 1 + dice.random())),
    );
    return dice.pick([{ min }, { max }, { max }, { min, max }, integer && weight ? { max } : { exactly: loads }]);
  };
  const marginals = shape.map((size, axis) => {
    const { exactly, ...range } = boundsOn([axis]);
    return dice.chance(0.4) ? { size } : (exactly ?? range);
  });
  const isListed = dice.chance(0.25);
  const pairs = Array.from({ length: 1 + dice.upTo(2) }, (): [FlatSum, Sum] => {
    const [axes, weightAxes, unit] = [someAxes(), someAxes(), dice.pick([1, 1, 100, 0.01])];
    const values = over(weightAxes, dice.pick([() => unit * dice.upTo(4), () => unit * (0.1 + dice.random())]));
    const weight = dice.chance(0.4) ? tensorOf(shape, (index) => values[placeOn(weightAxes, index)]) : undefined;
    const flat: FlatSum = { axes, weight, ...boundsOn(axes, weight) };
    const given: Sum = {
      ...flat,
      weight: weight && (isListed || dice.chance(0.5) ? { axes: weightAxes, values } : weight),
    };
    for (const field of ["min", "max"] as const) {
      const amounts = flat[field];
      if (!amounts || axes.length === 0 || !dice.chance(0.3)) continue;
      const kept = [...amounts.keys()].filter(() => dice.chance(0.6)).reverse();
      given[field] = {
        cells: kept.map((place) => indexOfCell(place, lengthsOf(axes))),
        values: kept.map((place) => amounts[place]),
      };
      flat[field] = amounts.map((amount, place) => (kept.includes(place) ? amount : field === "min" ? 0 : Infinity));
    }
    return [flat, given];
  });
  const flat: FlatProblem = { cost, marginals, maximize, integer, sums: pairs.map(([own]) => own) };
  if (dice.chance(0.3)) flat.capacity = dice.pick([2, hidden.map((mass) => mass + dice.upTo(1))]);
  if (dice.chance(0.25) && marginals.every((marginal) => !("length" in marginal))) flat.total = sum(hidden);
  const byIndex = (index: readonly number[]): number => cost[placeOn([...shape.keys()], index)];
  const problem = isListed ? asListed(flat, shape) : { ...flat, cost: dice.pick([cost, cost, byIndex]) };
  return { problem: { ...problem, sums: pairs.map(([, given]) => given) }, flat };
}
