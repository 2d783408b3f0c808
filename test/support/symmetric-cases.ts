// Graphs of pairs whose axes can be swapped, or all but can.

import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { draws, shares, sum, tensorOf } from "../../bench/problems/families.js";
import { solve } from "../../src/index.js";
import { picker } from "./picker.js";
import { type Case, Dice } from "./random-cases.js";

type Marginal = FlatProblem["marginals"][number];
type Pair = { axes: [number, number]; cost: Float64Array };

/** The number of axes in each class, and the most indices that keep the tensor small. */
const LAYOUTS: [sizes: number[], length: number][] = [
  [[3], 12],
  [[4], 7],
  [[5], 5],
  [[6], 4],
  [[3, 1], 7],
  [[3, 2], 5],
  [[4, 1], 5],
  [[3, 3], 4],
  [[2, 2, 2], 3],
];

function matrixOf(dice: Dice, height: number, width: number, isMirrored: boolean, forbidden: number): Float64Array {
  const { random } = dice;
  const entry = picker(random)<(i: number, j: number) => number>(
    random,
    () => 20 * random() - 10,
    () => Math.floor(3 * random()),
    (i, j) => 1 / Math.sqrt(0.01 + (i - j) ** 2),
    (i, j) => (i - j) ** 2,
  );
  const share = dice.chance(0.2) ? 0.2 : 0;
  const matrix = tensorOf([height, width], ([i, j]) => (dice.chance(share) ? forbidden : entry(i, j)));
  return isMirrored
    ? matrix.map((cost, k) => (k % width < k / width ? matrix[(k % width) * width + Math.floor(k / width)] : cost))
    : matrix;
}

function marginalOf(dice: Dice, length: number, isExact: boolean): Marginal {
  const pick = picker(dice.random);
  const raw = pick(
    shares(length, dice.random),
    draws(length, () => 1),
    draws(length, () => pick(0, 1, 2)).fill(1, 0, 1),
  );
  const times = (factor: number): Float64Array => raw.map((mass) => (factor * mass) / sum(raw));
  if (isExact) return times(1);
  return pick<Marginal>(times(1), { max: times(1.6) }, { min: times(0.6) }, { min: times(0.5), max: times(1.4) });
}

/** Changes one cost, or moves a little mass on one axis, so that a swap no longer leaves the problem as it is. */
function spoil(dice: Dice, pairs: Pair[], marginals: Marginal[], size: number): void {
  const axis = dice.upTo(marginals.length - 1);
  const masses = marginals[axis];
  if (dice.chance(0.5) && "length" in masses) {
    marginals[axis] = masses.map((mass, i) => mass + [-size * masses[0], size * masses[0], 0][Math.min(i, 2)]);
    return;
  }
  const pair = dice.pick(pairs);
  pair.cost = pair.cost.slice();
  pair.cost[dice.upTo(pair.cost.length - 1)] -= 10 * size;
}

export function symmetricCase(seed: number): Case {
  const dice = new Dice(seed + 11e8);
  const [sizes, longest] = dice.pick(LAYOUTS);
  const [maximize, isExact] = [dice.chance(0.25), dice.chance(0.6)];
  const lengths = sizes.map(() => Math.max(2, longest - dice.upTo(2)));
  const classOf = sizes
    .flatMap((size, own) => Array.from({ length: size }, () => ({ own, place: dice.random() })))
    .sort((a, b) => a.place - b.place)
    .map(({ own }) => own);
  const bounds = lengths.map((length) => marginalOf(dice, length, isExact));
  const marginals = classOf.map((own) => bounds[own]);
  const pairs: Pair[] = [];
  for (const one of sizes.keys()) {
    for (let other = one; other < sizes.length; other++) {
      if (other > 0 && dice.chance(0.2)) continue;
      const cost = matrixOf(dice, lengths[one], lengths[other], one === other, maximize ? -Infinity : Infinity);
      for (const [a, first] of classOf.entries())
        for (const [b, second] of classOf.entries())
          if (first === one && second === other && (one < other || a < b))
            pairs.push({ axes: [a, b], cost: dice.chance(0.5) ? cost : cost.slice() });
    }
  }
  const total = !isExact && dice.chance(0.4) ? 1 : undefined;
  const shape = classOf.map((own) => lengths[own]);
  const before = { cost: { pairs: pairs.map((pair) => ({ ...pair })) }, marginals: marginals.slice(), maximize, total };
  // HiGHS would not see that a cost just below 0 makes an open-ended problem unbounded.
  if (dice.chance(0.3)) spoil(dice, pairs, marginals, dice.pick([isExact ? 1e-13 : 1e-3, 1e-6, 0.3]));
  const cost = tensorOf(shape, (index) =>
    sum(pairs.map(({ axes: [a, b], cost }) => cost[index[a] * shape[b] + index[b]])),
  );
  const rest = { marginals, maximize, total, ...(dice.chance(0.05) && { capacity: 0.05 }) };
  const warmStart = dice.chance(0.1) ? solve({ ...before, cost: { pairs: pairs.slice(1) } }) : undefined;
  return { problem: { cost: { pairs }, ...rest }, options: { warmStart }, flat: { cost, ...rest } };
}
