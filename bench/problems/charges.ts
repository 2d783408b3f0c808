// Models with fixed charges on lanes, and rosters with rules of rest. All figures are whole.
import type { AnyProblem, Problem, Sum } from "../../src/index.js";
import { draws, seeded, sum, tensorOf } from "./families.js";
import { between } from "./large.js";

/**
 * Each carrier bids for two in five lanes, with a rate, a charge, a least lot and a most. Only three in five carriers may be
 * hired. The last index is the spot market, which takes anything at a high rate.
 */
export function procurement(carriers: number, lanes: number, seed: number): AnyProblem {
  const random = seeded(seed);
  const demand = draws(lanes, () => between(random, 20, 200));
  const bids = Array.from(demand).flatMap((load, lane) => {
    const rate = between(random, 300, 1500);
    const bidders = [...new Array(carriers).keys()].filter(() => random() < 0.4);
    const offers = bidders.map((carrier) => ({
      cell: [carrier, lane],
      rate: Math.round(rate * (0.85 + 0.3 * random())),
      most: Math.ceil((load * (1 + random())) / 2),
      charge: between(random, 1000, 6000),
      lot: Math.ceil(load / 4),
    }));
    return [...offers, { cell: [carriers, lane], rate: 3000, most: load, charge: 0, lot: 0 }];
  });
  const cells = bids.map(({ cell }) => cell);
  const [rates, capacity, charges, lots] = (["rate", "most", "charge", "lot"] as const).map((field) =>
    bids.map((bid) => bid[field]),
  );
  const fleets = draws(carriers, () => Math.round(((1.5 + 2 * random()) * sum(demand)) / carriers));
  return {
    cost: { cells, values: rates },
    capacity,
    marginals: [{ max: [...fleets, sum(demand)] }, demand],
    opening: [
      { axes: [0, 1], costs: { cells, values: charges }, min: { cells, values: lots } },
      { axis: 0, costs: new Array(carriers + 1).fill(0), most: 1 + Math.round(0.6 * carriers) },
    ],
  };
}

/**
 * People × days × (early, late, night), with even loads. Nobody works twice a day, by day after a night, more than five nights,
 * or six days running. Each is away on one day in ten.
 */
export function roster(people: number, days: number, seed: number): Problem {
  const random = seeded(seed);
  const needed = tensorOf([days, 3], ([, shift]) => Math.round(people * [0.28, 0.22, 0.14][shift]));
  const isAway = draws(people * days, () => Number(random() < 0.1));
  const usual = Math.floor(sum(needed) / people);
  const eachAtMost = (max: number, counts: (day: number, shift: number) => boolean): Sum => ({
    axes: [0],
    weight: { axes: [1, 2], values: tensorOf([days, 3], ([day, shift]) => Number(counts(day, shift))) },
    max,
  });
  const daysUpTo = (count: number): number[] => [...new Array(Math.max(0, count)).keys()];
  return {
    cost: tensorOf([people, days, 3], ([person, day]) =>
      isAway[person * days + day] ? Infinity : between(random, 1, 9),
    ),
    marginals: [{ min: draws(people, () => usual), max: draws(people, () => usual + 1) }, { size: days }, { size: 3 }],
    sums: [
      { axes: [1, 2], exactly: needed },
      { axes: [0, 1], max: 1 },
      eachAtMost(5, (_, shift) => shift === 2),
      ...daysUpTo(days - 1).map((night) => eachAtMost(1, (day, shift) => day === (shift === 2 ? night : night + 1))),
      ...daysUpTo(days - 5).map((first) => eachAtMost(5, (day) => day >= first && day < first + 6)),
    ],
    integer: true,
  };
}
