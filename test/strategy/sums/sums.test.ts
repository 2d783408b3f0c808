import { expect, test } from "vitest";
import { budgeted, multicommodity, planar } from "../../../bench/problems/large.js";
import { solve, verify } from "../../../src/index.js";
import { expectClose, expectInputError, optimum } from "../../support/expectations.js";

const SMALL = {
  cost: [
    [1, 4],
    [3, 2],
  ],
  marginals: [
    [5, 5],
    [5, 5],
  ],
};

test("a sum over all axes gives minimum shipments, and a weighted one a budget", () => {
  expect(optimum({ ...SMALL, sums: [{ axes: [0, 1], min: { cells: [[0, 1]], values: [2] } }] }).value).toBe(15 + 2 * 4);
  const { value, sumPotentials } = optimum({
    ...SMALL,
    sums: [
      {
        axes: [],
        weight: [
          [2, 0],
          [0, 0],
        ],
        max: 7,
      },
    ],
  });
  expect([value, sumPotentials[0][0]]).toEqual([15 + 1.5 * 4, -2]);
});

test.each([
  ["lanes", multicommodity([4, 9, 3], 1), 2],
  ["a budget", budgeted([4, 12, 2], 1), 0],
])("the shadow price of %s lies between its finite differences", (_, problem, k) => {
  const { value, sumPotentials } = optimum(problem);
  expect(sumPotentials[k].some((price) => price < 0)).toBe(true);
  for (const [row, price] of sumPotentials[k].entries()) {
    const [below, above] = [-0.01, 0.01].map((step) => {
      const sums = problem.sums.with(k, {
        ...problem.sums[k],
        max: problem.sums[k].max.map((most, at) => most + (at === row ? step : 0)),
      });
      return (optimum({ ...problem, sums }).value - value) / step;
    });
    expect(price).toBeGreaterThanOrEqual(below - 1e-5);
    expect(price).toBeLessThanOrEqual(above + 1e-5);
  }
});

test("a warm start gives the same optimum", () => {
  const problem = planar(6, 1);
  const changed = { ...problem, cost: problem.cost.map((cost, k) => cost + (k % 3)) };
  expectClose(optimum(changed, { warmStart: solve(problem) }).value, optimum(changed).value);
});

test("a conflict names its sum, and its certificate verifies", () => {
  const problem = {
    ...SMALL,
    sums: [
      {
        axes: [0, 1],
        max: [
          [1, 2],
          [9, 9],
        ],
      },
    ],
  };
  const solution = solve(problem);
  expect(solution.infeasibility.conflicts).toContainEqual(expect.objectContaining({ axis: -1, sum: 0, side: "max" }));
  expect(verify(problem, solution).ok).toBe(true);
});

test.each([
  [{ axes: [0, 0], max: 1 }, "invalid-sum"],
  [{ axes: [2], max: 1 }, "invalid-sum"],
  [{ axes: [0] }, "invalid-sum"],
  [{ axes: [0], max: -1 }, "invalid-sum"],
  [{ axes: [0], exactly: 1, max: 2 }, "invalid-sum"],
  [{ axes: [0], max: [1, 2, 3] }, "shape-mismatch"],
  [
    {
      axes: [],
      max: 1,
      weight: [
        [1, -Infinity],
        [0, 0],
      ],
    },
    "invalid-sum",
  ],
])("%j is refused", (sum, code) => expectInputError(() => solve({ ...SMALL, sums: [sum] }), code, "sums[0]"));
