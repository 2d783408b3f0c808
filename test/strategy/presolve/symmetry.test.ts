import { expect, test } from "vitest";
import { charges, expandPairs, pairOptima, pairsInstance } from "../../../bench/problems/implicit.js";
import { solve, verify } from "../../../src/index.js";
import { expectClose, optimum } from "../../support/expectations.js";

test("axes are found to be swappable by their values, in any order of the pairs", () => {
  const problem = charges(4, 9, (x) => 1 + x);
  const pairs = problem.cost.pairs.map(({ axes: [a, b], cost }, k) => ({
    axes: k % 2 ? [b, a] : [a, b],
    cost: [...cost],
  }));
  const solution = optimum({ cost: { pairs }, marginals: problem.marginals.map((masses) => [...masses]) });
  expect(solution.stats.route).toContain("symmetry");
  expectClose(solution.value, optimum(expandPairs(problem)).value);
});

test("one cost that differs in its last digit takes its two axes out of the class", () => {
  const problem = charges(4, 6);
  problem.cost.pairs[0] = {
    axes: [0, 1],
    cost: problem.cost.pairs[0].cost.map((cost, k) => cost * (k === 1 ? 1 + 2 ** -52 : 1)),
  };
  expect(optimum(problem).stats.route).not.toContain("symmetry");
});

test("seven charges with an uneven density are proven, and the plan is a vertex", () => {
  const { plan } = optimum(charges(7, 28, (x) => 0.2 + x));
  expect(plan.masses.length).toBeLessThanOrEqual(7 * 27 + 1);
});

test("verify sees one raised potential among swappable axes", () => {
  const problem = charges(6, 14, (x) => 0.2 + x);
  const solution = optimum(problem);
  for (const raised of [[3], [0, 1, 2, 3, 4, 5]]) {
    const potentials = solution.potentials.map((prices) => prices.slice());
    for (const axis of raised) {
      potentials[axis][2] += 1e-3;
      potentials[axis][9] -= (1e-3 * problem.marginals[axis][2]) / problem.marginals[axis][9];
    }
    expect(verify(problem, { ...solution, potentials }).ok).toBe(false);
  }
});

test("ten charges have the published value at once", () => {
  const problem = charges(10, 40);
  expectClose(solve(problem, { maxIterations: 0 }).value, 4.8216064786, 1e-10);
});

test("a wide graph that is stopped early has at least the bound of its pairs", () => {
  const problem = pairsInstance("complete", 9, 14, 1);
  const { status, bound, value } = solve(problem, { maxIterations: 30 });
  expect(status).toBe("limit");
  expect(bound).toBeGreaterThanOrEqual(pairOptima(problem, solve) - 1e-9);
  expect(value).toBeGreaterThan(bound);
});
