import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { draws, seeded, sum, tensorOf } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { picker } from "./picker.js";
import type { Case } from "./random-cases.js";

/** Two clouds of any kind that geometry can trip over, with exact masses, ranges or a total. */
export function cloudsCase(seed: number): Case {
  const random = seeded(seed);
  const pick = picker(random);
  const [dimension, power] = [pick(1, 2, 2, 2, 3, 5, 9), pick(1, 1.5, 2, 2, 3)];
  const place = pick<() => number[]>(
    () => Array.from(draws(dimension, random)),
    () => Array.from(draws(dimension, () => between(random, 0, 4))),
    () => Array.from(draws(dimension, () => 5e6 + 100 * random())),
    () => Array.from(draws(dimension, () => 30 * between(random, 0, 1) + random())),
    () => new Array(dimension).fill(random()),
  );
  const shape = [pick(1, 9, 40, 90), pick(12, 50, 120)];
  const [from, to] = shape.map((length) => Array.from({ length }, place));
  const mass = pick(
    random,
    () => 1,
    () => between(random, 0, 2),
  );
  const [a, b] = shape
    .map((length) => draws(length, mass).fill(1, 0, 1))
    .map((masses) => masses.map((each) => each / sum(masses)));
  const times = (masses: Float64Array, factor: number): Float64Array => masses.map((each) => each * factor);
  const bounds = pick<Pick<FlatProblem, "marginals" | "total">>(
    { marginals: [a, b] },
    { marginals: [a, b] },
    { marginals: [{ max: times(a, pick(0.9, 1.5)) }, b] },
    { marginals: [{ max: a }, { max: b }], total: 0.6 },
    { marginals: [{ min: times(a, 0.5) }, { min: times(b, 0.7), max: times(b, 2) }] },
  );
  const cost = tensorOf(shape, ([i, j]) => Math.hypot(...from[i].map((x, d) => x - to[j][d])) ** power);
  return { problem: { cost: { from, to, power }, ...bounds }, options: {}, flat: { cost, ...bounds } };
}
