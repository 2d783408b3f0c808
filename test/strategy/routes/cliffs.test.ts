import { expect, test } from "vitest";
import { problemOf, recipeNamed } from "../../../bench/hunter/recipes.js";
import { production } from "../../../bench/problems/balances.js";
import { controls, freight, multicommodity } from "../../../bench/problems/large.js";
import { pipeline } from "../../../bench/problems/networks.js";
import { flow, solve } from "../../../src/index.js";
import { CLIFF_JUDGES } from "../../support/cliff-cases.js";
import { optimum } from "../../support/expectations.js";
import { seedsUpTo } from "../../support/seeds.js";

// A slice of `npm run soak`.
test.each([
  [60, "recipe", ["unused rows", "scaling", "simplex"]],
  [12, "total", ["unused rows", "network"]],
  [30, "chain", ["forest"]],
  [60, "thin", ["thin"]],
  [40, "wide", ["matching"]],
])("%d models of the kind %s are proven", (count, kind, steps) => {
  const verdicts = seedsUpTo(count).map((seed) => ({ seed, ...CLIFF_JUDGES[kind](seed) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.flatMap(({ solution }) => solution.stats.route)).toEqual(expect.arrayContaining(steps));
});

test("a path needs neither scaling nor pivots", () =>
  expect(flow(pipeline(5000, 1))).toMatchObject({
    status: "optimal",
    stats: { iterations: 0, route: ["thin", "network"] },
  }));

test("a total on a long list takes a few pivots for each unit", () => {
  const problem = controls(1000, 1);
  expect(optimum(problem).stats.iterations).toBeLessThan(2.5 * problem.total);
});

test.each([
  ["two axes", freight([20, 400], 1)],
  ["sums", multicommodity([8, 60, 5], 1)],
  ["a balance", production(3, 10, 12, 1)],
])("a warm start at the optimum needs next to no pivots, and two sweeps, on %s", (_, problem) => {
  const { stats } = optimum(problem, { warmStart: solve(problem) });
  expect([stats.iterations < 10, stats.sweeps <= 2]).toEqual([true, true]);
});

test("a row that goes wholly short beside negative weights is proven without refinement", () => {
  const problem = problemOf(recipeNamed("2000,four,blocks,uneven,1,0.9,shortage,blend,none,least,tensor,573685"));
  // Each solve of so short a list sweeps it once.
  expect(optimum(problem).stats.sweeps).toBe(1);
});

test.each([
  ["feasible masses are still dear", "20000,rod,prices,even,30,0.9,slack,twoPairs,blend,least,list,550146"],
  ["a few rows are a balance", "20000,brick,prices,uneven,4,0,ranges,balance,none,least,list,28689"],
  ["some indices are empty", "60000,slab,prices,zipf,1,0,slack,blend,none,least,longer,392985"],
])("the start of a signed model leaves under 1,000 pivots where %s", (_, name) => {
  expect(optimum(problemOf(recipeNamed(name))).stats.iterations).toBeLessThan(1000);
});

test("gains under capacities are smoothed in a few sweeps", () => {
  const problem = problemOf(recipeNamed("20000,cube,lognormal,even,4,0,slack,capacity,none,most,tensor,823351"));
  expect(optimum(problem).stats.sweeps).toBeLessThan(20);
});
