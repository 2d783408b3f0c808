import type { FlatProblem } from "../../bench/peers/linear-program.js";
import { draws, seeded, tensorOf } from "../../bench/problems/families.js";
import { between } from "../../bench/problems/large.js";
import { indexOfCell } from "../../src/core/model/tensor.js";
import type { Case } from "./random-cases.js";

/** A whole model with few enough plans to count them all. */
export function rankedCase(seed: number): Case {
  const random = seeded(seed);
  const shape = [[3], [2, 3], [3, 3], [2, 2, 2], [3, 2, 2], [2, 2, 2, 2]][between(random, 0, 5)];
  const maximize = random() < 0.25;
  const cost = tensorOf(shape, () =>
    random() < 0.15 ? (maximize ? -Infinity : Infinity) : between(random, -6, 12) / 2,
  );
  const moved = between(random, 1, 3);
  const marginals = shape.map((length, axis) => {
    const masses = new Float64Array(length);
    for (let unit = 0; unit < moved; unit++) masses[between(random, 0, length - 1)]++;
    const kind = random();
    if (kind < 0.5) return masses;
    if (kind < 0.6 && axis > 0) return { size: length };
    return {
      min: masses.map((mass) => between(random, 0, mass)),
      max: masses.map((mass) => mass + (random() < 0.3 ? 1 : 0)),
    };
  });
  const flat: FlatProblem = { cost, marginals, maximize, integer: true };
  if (random() < 0.3) flat.capacity = draws(cost.length, () => between(random, 1, 2));
  if (random() < 0.3) flat.total = moved;
  const extra = random();
  if (extra < 0.2)
    flat.sums = [
      { axes: [], weight: draws(cost.length, () => between(random, 0, 4)), max: Float64Array.of(2 * moved + 1) },
    ];
  else if (extra < 0.4 && shape.length > 2)
    flat.sums = [{ axes: [0, 2], max: draws(shape[0] * shape[2], () => between(random, 0, 2)) }];
  const listed = { cells: Array.from(cost, (_, cell) => indexOfCell(cell, shape)), values: cost };
  return { problem: { ...flat, cost: random() < 0.4 ? listed : cost }, options: {}, flat };
}
