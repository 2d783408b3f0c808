// Planning models with soft bounds. All figures are whole.
import type { Problem } from "../../src/index.js";
import { draws, type Random, seeded, sum, tensorOf } from "./families.js";
import { between } from "./large.js";

/** Kilometres between two sets of places in a square of 1,000 km. */
export function kilometres(random: Random, origins: number, destinations: number): (i: number, j: number) => number {
  const [from, to] = [origins, destinations].map((count) => draws(2 * count, () => 1000 * random()));
  return (i, j) => Math.hypot(from[2 * i] - to[2 * j], from[2 * i + 1] - to[2 * j + 1]);
}

/** Plants make four fifths of what the shops want. They can work overtime in two steps, and each shop can go short. */
export function shortage(plants: number, shops: number, seed: number): Problem {
  const random = seeded(seed);
  const length = kilometres(random, plants, shops);
  const demand = draws(shops, () => between(random, 10, 100));
  const usual = (0.8 * sum(demand)) / plants;
  const max = draws(plants, () => Math.round(usual * (0.5 + random())));
  return {
    cost: tensorOf([plants, shops], ([i, j]) => 1 + Math.round(length(i, j) / 10)),
    marginals: [
      { max, over: [{ amount: max.map((own) => Math.round(own / 10)), price: 40 }, { price: 150 }] },
      { exactly: demand, under: draws(shops, () => between(random, 40, 200)) },
    ],
  };
}

/** Each paper gets three different reviewers, some of whom are in demand. A reviewer's load costs its square. */
export function evenLoads(papers: number, reviewers: number, seed: number): Problem {
  const random = seeded(seed);
  const handicap = draws(reviewers, () => 30 * random());
  const steps = Array.from({ length: Math.ceil((6 * papers) / reviewers) }, (_, k) => ({
    amount: 1,
    price: 2 * k + 1,
  }));
  return {
    cost: tensorOf([papers, reviewers], ([, j]) => Math.round(handicap[j] + 70 * random())),
    marginals: [draws(papers, () => 3), { max: new Float64Array(reviewers), over: steps }],
    capacity: 1,
  };
}

/** Several products share each lane, which can be overfilled. Each order can go short. */
export function softLanes(plants: number, shops: number, products: number, seed: number): Problem {
  const random = seeded(seed);
  const length = kilometres(random, plants, shops);
  const orders = draws(shops * products, () => between(random, 5, 60));
  const rates = draws(plants * products, () => 0.05 + 0.1 * random());
  const usual = sum(orders) / rates.length;
  const shape = [plants, shops, products];
  return {
    cost: tensorOf(shape, ([i, j, k]) => 1 + Math.round(length(i, j) * rates[i * products + k])),
    marginals: shape.map((size) => ({ size })),
    sums: [
      { axes: [0, 2], max: rates.map(() => Math.round(usual * (0.45 + random()))) },
      { axes: [1, 2], exactly: orders, under: orders.map(() => between(random, 60, 200)) },
      { axes: [0, 1], max: 15 * products, over: 12 },
    ],
  };
}
