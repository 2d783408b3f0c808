/** Uniform in (0, 1). */
export type Random = () => number;

export interface Instance {
  shape: number[];
  /** Row-major. */
  cost: Float64Array;
  marginals: Float64Array[];
}

export const FAMILIES = ["uniform", "geometric", "assignment", "coulomb", "logistics"] as const;
export type Family = (typeof FAMILIES)[number];

const MODULUS = 2 ** 31 - 1;

/** Park and Miller's generator, so that a seed names the same problem on every machine. */
export function seeded(seed: number): Random {
  let state = (2654435761 * seed + 12345) % MODULUS || 1;
  const random = (): number => {
    state = (48271 * state) % MODULUS;
    return state / MODULUS;
  };
  // The first draws of neighbouring seeds are alike.
  draws(8, random);
  return random;
}

export function draws(count: number, draw: () => number): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) values[k] = draw();
  return values;
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

export function tensorOf(shape: readonly number[], costAt: (index: number[]) => number): Float64Array {
  const tensor = new Float64Array(shape.reduce((cells, length) => cells * length, 1));
  const index = shape.map(() => 0);
  let filled = 0;
  const fill = (axis: number): void => {
    for (index[axis] = 0; index[axis] < shape[axis]; index[axis]++) {
      if (axis + 1 < shape.length) fill(axis + 1);
      else tensor[filled++] = costAt(index);
    }
  };
  fill(0);
  return tensor;
}

/** Random masses that total 1, none less than `floor` / (1 + `floor`) of the largest. */
export function shares(length: number, random: Random, floor = 0.1): Float64Array {
  const masses = draws(length, () => floor + random());
  const total = sum(masses);
  return masses.map((mass) => mass / total);
}

export function wholeShares(length: number, total: number, random: Random): Float64Array {
  const masses = shares(length, random).map((share) => Math.floor(share * total));
  masses[0] += total - sum(masses);
  return masses;
}

function overPairs(
  shape: readonly number[],
  term: (a: number, i: number, b: number, j: number) => number,
): Float64Array {
  return tensorOf(shape, (index) => {
    let cost = 0;
    for (let a = 0; a < index.length; a++)
      for (let b = a + 1; b < index.length; b++) cost += term(a, index[a], b, index[b]);
    return cost;
  });
}

/** Scatters each axis's indices over the unit square, and returns the squared distance between two of them. */
function scatter(lengths: readonly number[], random: Random): (a: number, i: number, b: number, j: number) => number {
  const places = lengths.map((length) => draws(2 * length, random));
  return (a, i, b, j) => {
    const across = places[a][2 * i] - places[b][2 * j];
    const along = places[a][2 * i + 1] - places[b][2 * j + 1];
    return across * across + along * along;
  };
}

function freightCosts(shape: readonly number[], random: Random): Float64Array {
  const squaredDistance = scatter(shape.slice(0, 2), random);
  const tariffs = shape.map((length, axis) =>
    axis < 2 ? [] : Array.from({ length }, () => ({ rate: 0.5 + random(), fee: 20 * random() })),
  );
  return tensorOf(shape, (index) => {
    let price = 100 * Math.sqrt(squaredDistance(0, index[0], 1, index[1]));
    for (let axis = 2; axis < shape.length; axis++)
      price = price * tariffs[axis][index[axis]].rate + tariffs[axis][index[axis]].fee;
    return random() < 0.2 ? Infinity : Math.round(100 * price) / 100;
  });
}

/** docs/benchmarks.md describes the families. `assignment` and `coulomb` need equal sides, `logistics` two axes or more. */
export function instance(family: Family, shape: number[], seed: number): Instance {
  const random = seeded(seed);
  const withMasses = (cost: Float64Array, masses: (length: number) => Float64Array): Instance => ({
    shape,
    cost,
    marginals: shape.map((length) => masses(length)),
  });
  switch (family) {
    case "uniform":
      return withMasses(tensorOf(shape, random), (length) => shares(length, random));
    case "geometric":
      return withMasses(overPairs(shape, scatter(shape, random)), (length) => shares(length, random));
    case "assignment":
      return withMasses(
        tensorOf(shape, () => Math.floor(101 * random())),
        (length) => draws(length, () => 1),
      );
    case "coulomb": {
      const density = shares(shape[0], random, 0.5);
      return withMasses(
        overPairs(shape, (_a, i, _b, j) => 1 / Math.sqrt(0.01 + ((i - j) / shape[0]) ** 2)),
        () => density.slice(),
      );
    }
    case "logistics":
      return withMasses(freightCosts(shape, random), (length) => wholeShares(length, 100 * Math.max(...shape), random));
  }
}
