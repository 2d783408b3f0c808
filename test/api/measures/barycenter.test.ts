import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { measures } from "../../../bench/problems/large.js";
import { barycenterProblem, solve } from "../../../src/index.js";
import { expectClose, optimum } from "../../support/expectations.js";

/** The same problem with a function for its cost, which takes another route. */
function asTensor(problem) {
  const { points, weights } = problem.cost;
  const total = weights.reduce((sum, weight) => sum + weight);
  const cost = (index) => {
    const places = index.map((i, axis) => points[axis][i][0]);
    const mean = places.reduce((sum, place, axis) => sum + weights[axis] * place, 0) / total;
    return places.reduce((sum, place, axis) => sum + weights[axis] * (place - mean) ** 2, 0);
  };
  return { cost, marginals: problem.marginals };
}

test("on a line the staircase is optimal, with ties, repeats and empty points too", () => {
  for (let seed = 1; seed <= 60; seed++) {
    const random = seeded(seed);
    const draw = (levels) => (seed % 2 ? random() : Math.floor(levels * random()));
    const lines = Array.from({ length: 3 + (seed % 3) }, () => {
      const points = Array.from({ length: 1 + Math.floor(6 * random()) }, () => [draw(4)]);
      return { points, masses: points.map((_, i) => draw(3) + Number(i === 0)) };
    });
    const problem = barycenterProblem(lines, { weights: lines.map(() => 0.1 + random()) });
    const { value, stats } = optimum(problem);
    expectClose(value + 1, optimum(asTensor(problem)).value + 1);
    expect(stats.iterations).toBe(0);
  }
});

test.each([1, 2, 3])("masses that fall off as a Gaussian are smoothed in %i dimensions", (dimension) => {
  const bells = measures(6, 24, dimension, 3).map(({ points }) => ({
    points,
    masses: points.map((point) => Math.exp(-30 * point.reduce((sum, place) => sum + (place - 0.5) ** 2, 0))),
  }));
  optimum(barycenterProblem(bells), { maxIterations: 1500 });
});

test.each([2, 3])("many measures in %i dimensions need few steps and pivots", (dimension) => {
  const { stats, plan } = optimum(barycenterProblem(measures(12, 25, dimension, 1)));
  expect(stats.iterations).toBeLessThan(plan.masses.length / 2);
});

test("a barycenter that is stopped before its first step is within 5% of the optimum", () => {
  const problem = barycenterProblem(measures(12, 25, 2, 2));
  expect(solve(problem, { maxIterations: 0 }).value).toBeLessThan(1.05 * optimum(problem).value);
});
