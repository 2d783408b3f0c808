// Models whose sums take one amount from another, or have negative weights.
import type { Problem } from "../../src/index.js";
import { draws, seeded, sum, tensorOf } from "./families.js";
import { between } from "./large.js";
import type { PlainNetwork } from "./networks.js";
import { kilometres } from "./planning.js";

const ROADS_A_TOWN = 6;
const MAKERS = 3;

const free = (...shape: number[]): { size: number }[] => shape.map((size) => ({ size }));

/** A network of one good as a problem on (from, to, arc). */
export function asBalance({ supply, arcs: { from, to, cost, capacity } }: PlainNetwork): Problem {
  const cells = new Int32Array(3 * from.length).map((_, k) => [from[(k / 3) | 0], to[(k / 3) | 0], k / 3][k % 3]);
  return {
    cost: { cells, values: cost },
    capacity,
    marginals: free(supply.length, supply.length, from.length),
    sums: [{ axes: [0], less: { axes: [1] }, exactly: supply }],
  };
}

/** Goods share the roads from each town to its nearest, on (road, from, to, good). A dear ring can carry everything. */
export function goods(towns: number, kinds: number, seed: number): Problem {
  const random = seeded(seed);
  const place = draws(2 * towns, () => 1000 * random());
  const town = (): number => between(random, 0, towns - 1);
  const supply = new Float64Array(towns * kinds);
  for (let good = 0; good < kinds; good++) {
    const makers = draws(MAKERS, town);
    for (let order = 0; 5 * order < towns; order++) {
      const size = between(random, 5, 60);
      supply[town() * kinds + good] -= size;
      supply[makers[order % MAKERS] * kinds + good] += size;
    }
  }
  const count = towns * (ROADS_A_TOWN + 1) * kinds;
  const [cells, values, rooms] = [new Int32Array(4 * count), new Float64Array(count), [] as number[]];
  let listed = 0;
  const build = (from: number, to: number, length: number, room: number): void => {
    for (let good = 0; good < kinds; good++) {
      cells.set([rooms.length, from, to, good], 4 * listed);
      values[listed++] = 1 + Math.round(length * (1 + 0.3 * random()));
    }
    rooms.push(room);
  };
  for (let from = 0; from < towns; from++) {
    const lengths = tensorOf([towns], ([to]) =>
      Math.hypot(place[2 * from] - place[2 * to], place[2 * from + 1] - place[2 * to + 1]),
    );
    const nearest = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]).slice(1, ROADS_A_TOWN + 1);
    for (const to of nearest) build(from, to, lengths[to], Math.round(kinds * Math.sqrt(towns) * (3 + 9 * random())));
    build(from, (from + 1) % towns, 2000, Infinity);
  }
  return {
    cost: { cells: cells.subarray(0, 4 * listed), values: values.subarray(0, listed) },
    marginals: [{ max: rooms }, ...free(towns, towns, kinds)],
    sums: [{ axes: [1, 3], less: { axes: [2, 3] }, exactly: supply }],
  };
}

/**
 * Seasonal orders are made, kept in one store, sent late or lost, on (from, to, product). The nodes are the weeks,
 * each factory's weeks, and one for what is lost.
 */
export function production(factories: number, products: number, weeks: number, seed: number): Problem {
  const random = seeded(seed);
  const lost = (factories + 1) * weeks;
  const [usual, season] = [draws(products, () => between(random, 20, 100)), draws(products, () => 1.5 * random())];
  const orders = tensorOf([weeks, products], ([week, product]) =>
    Math.round(usual[product] * (1 + 0.6 * Math.sin(week / 4 + season[product])) * (0.7 + 0.6 * random())),
  );
  const moves = [...usual.keys()].flatMap((product) => {
    const move = (from: number, to: number, cost: number, hours = 0, room = 0) => ({
      index: [from, to, product],
      cost,
      hours,
      room,
    });
    const [keeping, waiting] = [between(random, 1, 3), between(random, 5, 12)];
    const made = Array.from({ length: factories }, (_, factory) => {
      const [cost, hours] = [between(random, 10, 30), between(random, 5, 20) / 10];
      return Array.from({ length: weeks }, (_, week) => move((factory + 1) * weeks + week, week, cost, hours));
    });
    const carried = Array.from({ length: weeks - 1 }, (_, week) => [
      move(week, week + 1, keeping, 0, 1),
      move(week + 1, week, waiting),
    ]);
    return [...made.flat(), ...carried.flat(), move(lost, weeks - 1, 300)];
  });
  const padded = (rest: number): Float64Array => {
    const amounts = new Float64Array((lost + 1) * products).fill(rest);
    amounts.set(orders);
    return amounts;
  };
  const weekly = sum(orders) / weeks;
  return {
    cost: { cells: moves.map(({ index }) => index), values: moves.map(({ cost }) => cost) },
    marginals: free(lost + 1, lost + 1, products),
    sums: [
      { axes: [1, 2], less: { axes: [0, 2] }, min: padded(-Infinity), max: padded(Infinity) },
      { axes: [0], weight: moves.map(({ hours }) => hours), max: Math.round((1.1 * weekly) / factories) },
      { axes: [0], weight: moves.map(({ room }) => room), max: Math.round(0.8 * weekly) },
    ],
  };
}

/** Each furnace's mix of ores keeps three impurities under its limits. The first mine is pure, dear and endless. */
export function blending(mines: number, furnaces: number, seed: number): Problem {
  const random = seeded(seed);
  const [shape, length] = [[mines, furnaces], kilometres(random, mines, furnaces)];
  const demand = draws(furnaces, () => between(random, 10, 100));
  const impurities = [0, 1, 2].map(() => draws(mines, random).fill(0, 0, 1));
  const priceOf = (mine: number): number => (mine === 0 ? 600 : 200 - 50 * sum(impurities.map((own) => own[mine])));
  const output = draws(mines, () => Math.round(((2 * sum(demand)) / mines) * (0.5 + random())));
  return {
    cost: tensorOf(shape, ([mine, furnace]) => Math.round(priceOf(mine) + length(mine, furnace) / 10)),
    marginals: [{ max: output.fill(Infinity, 0, 1) }, demand],
    sums: impurities.map((impurity) => {
      const allowed = draws(furnaces, () => 0.35 + 0.3 * random());
      return { axes: [1], weight: tensorOf(shape, ([mine, furnace]) => impurity[mine] - allowed[furnace]), max: 0 };
    }),
  };
}

/** A lazy random walk's next masses. It stays at either end, which keeps its mean. */
function walked(masses: Float64Array): Float64Array {
  const next = masses.slice();
  for (let i = 1; i < masses.length - 1; i++) {
    next[i] -= masses[i] / 2;
    next[i - 1] += masses[i] / 4;
    next[i + 1] += masses[i] / 4;
  }
  return next;
}

/** The most that an option on three dates can be worth, over the martingales with given prices on each. */
export function martingale(levels: number, seed: number): Problem {
  const random = seeded(seed);
  let masses = tensorOf([levels], ([i]) => (0.5 + random()) * Math.exp(-(((6 * i) / (levels - 1) - 3) ** 2)));
  const marginals = [0, 1, 2].map((date) => {
    for (let step = 0; date > 0 && 80 * step < levels ** 2; step++) masses = walked(masses);
    return masses;
  });
  const values = tensorOf([levels, levels], ([before, after]) => after - before);
  const payoff = ([i, j, k]: number[]): number =>
    Math.max(0, (i + j + k) / 3 - levels / 2) + (j > i ? Math.abs(k - i) : 0);
  return {
    cost: tensorOf([levels, levels, levels], payoff),
    marginals,
    sums: [
      { axes: [0], weight: { axes: [0, 1], values }, exactly: 0 },
      { axes: [0, 1], weight: { axes: [1, 2], values }, exactly: 0 },
    ],
    maximize: true,
  };
}
