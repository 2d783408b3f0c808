import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { draws, seeded, sum, tensorOf } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { asView, METRICS, pointFor } from "./metrics.js";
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
  const shape = [pick(1, 9, 70, 90), pick(12, 60, 120)];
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

/** A barycenter in the plane or in space, with ties, repeats, empty and very light points, and uneven weights. */
export function barycenterCase(seed: number): Case {
  const random = seeded(seed + 12e8);
  const pick = picker(random);
  const dimension = pick(2, 2, 3);
  const [count, longest] = pick([3, 20], [3, 20], [4, 9], [5, 6], [8, 3]);
  const place = pick<(axis: number) => number>(
    random,
    () => between(random, 0, 3),
    () => 5e6 + 100 * random(),
    () => 30 * between(random, 0, 1) + random(),
    (axis) => 50 * axis + random(),
  );
  const mass = pick(
    random,
    () => 1,
    () => between(random, 0, 2),
    () => Math.exp(-12 * random()),
  );
  const shape = Array.from({ length: count }, () => between(random, Math.ceil(longest / 2), longest));
  const points = shape.map((length, axis) =>
    Array.from({ length }, () => Array.from(draws(dimension, () => place(axis)))),
  );
  const marginals = shape
    .map((length) => draws(length, mass).fill(1, 0, 1))
    .map((masses) => masses.map((each) => each / sum(masses)));
  const weights = shape.map(
    pick(
      () => 1,
      random,
      () => 1000 ** -random(),
    ),
  );
  const cost = tensorOf(shape, (index) => {
    const own = index.map((i, axis) => points[axis][i]);
    const pull = (a: number, b: number): number =>
      weights[a] * weights[b] * sum(own[a].map((x, d) => (x - own[b][d]) ** 2));
    return sum(own.flatMap((_, a) => own.slice(0, a).map((_, b) => pull(a, b)))) / sum(weights);
  });
  return { problem: { cost: { points, weights }, marginals }, options: {}, flat: { cost, marginals } };
}

/** Two clouds under any metric, as arrays or views, on any route that their bounds lead to. */
export function metricCase(seed: number): Case {
  const random = seeded(seed + 13e8);
  const pick = picker(random);
  const [metric, drawn, power] = [pick(...Object.keys(METRICS)), pick(1, 2, 3, 5, 12), pick(1, 1, 1.5, 2)];
  const shape = [pick(1, 9, 70, 110), pick(12, 60, 120)];
  // Between parallel vectors, the textbook's cosine is only rounding.
  const dimension = metric === "cosine" ? Math.max(2, drawn) : drawn;
  const [shrink, isCoarse] = [pick(1, 1, 0.05), random() < 0.2 && metric !== "cosine"];
  const draw = () => shrink * (isCoarse ? between(random, 0, 4) / 4 + 0.01 : random()) * 0.98;
  const [from, to] = shape.map((length) => Array.from({ length }, () => pointFor(metric, dimension, draw)));
  const mass = pick(
    random,
    () => 1,
    () => between(random, 0, 2),
  );
  const [a, b] = shape
    .map((length) => draws(length, mass).fill(1, 0, 1))
    .map((masses) => masses.map((each) => each / sum(masses)));
  const rules = pick<Omit<FlatProblem, "cost">>(
    { marginals: [a, b] },
    { marginals: [a, b] },
    { marginals: [a, b], maximize: true },
    { marginals: [a, b], capacity: 0.01 },
    { marginals: [{ max: a }, { max: b }], total: 0.6 },
  );
  const cost = tensorOf(shape, ([i, j]) => METRICS[metric](from[i], to[j]) ** power);
  const problem = { cost: { from: pick(from, asView(from)), to: pick(to, asView(to)), power, metric }, ...rules };
  return { problem, options: {}, flat: { cost, ...rules } };
}

/** A star of pairs round an axis without bounds, as a barycenter on a support is, with ties, empty indices and forbidden pairs. */
export function starCase(seed: number): Case {
  const random = seeded(seed + 14e8);
  const pick = picker(random);
  const [leaves, longest] = pick([3, 9], [3, 9], [4, 5], [5, 3]);
  const hub = between(random, 0, leaves);
  const shape = Array.from({ length: leaves + 1 }, (_, axis) =>
    axis === hub ? pick(1, 6, 16) : between(random, 2, longest),
  );
  const place = pick(random, () => between(random, 0, 3));
  const points = shape.map((length) => Array.from({ length }, () => [place(), place()]));
  const [maximize, forbidden] = [random() < 0.15, pick(0, 0, 0, 0.3)];
  const costOf = pick(
    (x, y) => METRICS.euclidean(x, y) ** 2,
    METRICS.cityblock,
    () => between(random, -5, 20),
  );
  const pairs = [...shape.keys()]
    .filter((axis) => axis !== hub)
    .map((axis) => ({
      axes: [axis, hub],
      cost: points[axis].map((x) =>
        points[hub].map((y) => (random() < forbidden ? (maximize ? -Infinity : Infinity) : costOf(x, y))),
      ),
    }));
  const mass = pick(
    random,
    () => 1,
    () => between(random, 0, 2),
  );
  const marginals = shape.map((length, axis) => {
    const masses = draws(length, mass).fill(1, 0, 1);
    return axis === hub ? { size: length } : masses.map((each) => each / sum(masses));
  });
  const cost = tensorOf(shape, (index) =>
    sum(pairs.map(({ axes: [axis], cost: own }) => own[index[axis]][index[hub]])),
  );
  return { problem: { cost: { pairs }, marginals, maximize }, options: {}, flat: { cost, marginals, maximize } };
}
