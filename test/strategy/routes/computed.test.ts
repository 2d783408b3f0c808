import { expect, test } from "vitest";
import { draws, seeded } from "../../../bench/problems/families.js";
import { solve } from "../../../src/index.js";

test.each([
  [2100, {}],
  [150, { bottleneck: true }],
])("a function of %d² cells is asked for each about once (%#)", (side, rules) => {
  const random = seeded(side);
  const [x, y, a, b] = [0, 1, 2, 3].map(() => draws(side, () => 1 + random()));
  let calls = 0;
  const cost = ([i, j]) => {
    calls++;
    return Math.abs(Math.sin(40 * x[i] * y[j]));
  };
  expect(solve({ cost, marginals: [a, b], ...rules }, { normalize: true }).status).toBe("optimal");
  expect(calls / side ** 2).toBeLessThan(1.1);
});

test.each([20, 60, 250])("zeros of 1e-16 in a matrix of %d rows take the way of true zeros", (side) => {
  const random = seeded(side);
  const costs = draws(side * side, () => 0.5 + random());
  const marginals = [0, 1].map(() => draws(side, () => 1 + random()));
  const [exact, noisy] = [0, 1e-16].map((zero) =>
    solve(
      { cost: costs.map((cost, cell) => (cell % (side + 1) ? cost : zero * (1 + random()))), marginals },
      { normalize: true },
    ),
  );
  expect([noisy.stats.route, noisy.value]).toEqual([exact.stats.route, expect.closeTo(exact.value, 12)]);
  expect(noisy.stats.sweeps).toBeLessThanOrEqual(exact.stats.sweeps + 1);
});
