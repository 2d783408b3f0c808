// Jobs with hours, and depots with opening costs. All figures are whole.
import type { FlatProblem } from "../peers/linear-program.js";
import { draws, type Random, seeded, sum, tensorOf } from "./families.js";

function wholeIn(random: Random, low: number, high: number): number {
  return low + Math.floor((high - low + 1) * random());
}

/** Each job goes to one machine, within its hours. Costs and hours are by machine, then by job. */
export function jobsProblem(cost: Float64Array, hours: Float64Array, limits: Float64Array): FlatProblem {
  const marginals = [{ size: limits.length }, draws(cost.length / limits.length, () => 1)];
  return { cost, marginals, sums: [{ axes: [0], weight: hours, max: limits }], integer: true };
}

/** After Chu and Beasley. In type c, costs and hours are independent; in type d, what is quick is dear. */
export function jobs(type: "c" | "d", machines: number, count: number, seed: number): FlatProblem {
  const random = seeded(seed);
  const hours = draws(machines * count, () => (type === "c" ? wholeIn(random, 5, 25) : wholeIn(random, 1, 100)));
  const cost = hours.map((own) => (type === "c" ? wholeIn(random, 10, 50) : 111 - own + wholeIn(random, -10, 10)));
  const limits = tensorOf([machines], ([i]) =>
    Math.floor((0.8 * sum(hours.slice(i * count, (i + 1) * count))) / machines),
  );
  return jobsProblem(cost, hours, limits);
}

/** After Cornuéjols, Sridharan and Thizy: points in a square, and sites that could serve `ratio` times the demand. */
export function depots(sites: number, customers: number, ratio: number, seed: number): FlatProblem {
  const random = seeded(seed);
  const [from, to] = [draws(2 * sites, random), draws(2 * customers, random)];
  const demand = draws(customers, () => wholeIn(random, 5, 35));
  const sizes = draws(sites, () => wholeIn(random, 10, 160));
  const max = sizes.map((size) => Math.ceil((size * ratio * sum(demand)) / sum(sizes)));
  const costs = max.map((most) => Math.round(100 * (90 * random() + (100 + 10 * random()) * Math.sqrt(most))));
  const cost = tensorOf([sites, customers], ([i, j]) =>
    Math.round(1000 * Math.hypot(from[2 * i] - to[2 * j], from[2 * i + 1] - to[2 * j + 1])),
  );
  return { cost, marginals: [{ max }, demand], opening: { axis: 0, costs } };
}
