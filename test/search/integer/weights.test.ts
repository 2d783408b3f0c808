import { expect, test } from "vitest";
import { jobs } from "../../../bench/problems/depots.js";
import { solve, verify } from "../../../src/index.js";
import { jobsCase, judgeMixed } from "../../support/opening-cases.js";

test("jobs with hours of every kind agree with HiGHS", () => {
  // The slow seeds are left to the soak.
  const seeds = Array.from({ length: 18 }, (_, k) => k + 1);
  expect(seeds.map((seed) => judgeMixed(jobsCase(seed)).fault)).toEqual(seeds.map(() => undefined));
});

test("knapsack bounds prove jobs in few nodes, however they are written", () => {
  const problem = jobs("c", 10, 60, 1);
  const [{ weight, max }] = problem.sums;
  const turned = (values) => values.map((_, cell) => values[(cell % 10) * 60 + Math.floor(cell / 10)]);
  const cells = Array.from(problem.cost, (_, cell) => [Math.floor(cell / 60), cell % 60]);
  const inTenths = (values) => values.map((hours) => hours / 10);
  const forms = [
    problem,
    { ...problem, cost: { cells, values: problem.cost } },
    { ...problem, sums: [{ axes: [0], weight: inTenths(weight), max: inTenths(max) }] },
    { ...problem, marginals: [{ size: 10 }, { size: 60 }], sums: [{ axes: [1], exactly: 1 }, ...problem.sums] },
    {
      ...problem,
      cost: turned(problem.cost),
      marginals: problem.marginals.toReversed(),
      sums: [{ axes: [1], weight: turned(weight), max }],
    },
  ];
  const solutions = forms.map((form) => solve(form));
  for (const [k, solution] of solutions.entries()) {
    expect(solution).toMatchObject({ status: "optimal", value: solutions[0].value });
    expect(verify(forms[k], solution).ok).toBe(true);
    expect(solution.stats.route).toContain("knapsacks");
  }
});

test("tight jobs get a plan near the bound after few steps", () => {
  const problem = jobs("d", 20, 200, 1);
  const solution = solve(problem, { maxIterations: 12000 });
  expect(verify(problem, solution).feasible).toBe(true);
  expect(solution.value).toBeLessThan(1.005 * solution.bound);
  expect(solution.stats.iterations).toBeLessThanOrEqual(12000);
});

test("a range of hours that no whole load falls into is infeasible at once", () => {
  const problem = jobs("c", 5, 40, 1);
  const weight = problem.sums[0].weight.map((hours) => 2 * hours);
  const { status, stats } = solve(
    { ...problem, sums: [{ axes: [0], weight, min: 240.5, max: 241.5 }] },
    { maxIterations: 1e5 },
  );
  expect([status, stats.limit]).toEqual(["infeasible", undefined]);
});
