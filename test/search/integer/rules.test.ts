import { expect, test } from "vitest";
import { roster } from "../../../bench/problems/charges.js";
import { solve, verify } from "../../../src/index.js";
import { judgeByExport, rulesCase } from "../../support/charge-cases.js";
import { seedsUpTo } from "../../support/seeds.js";

test("100 rosters and models with weights of both signs agree with HiGHS", () => {
  const verdicts = seedsUpTo(100).map((seed) => ({ seed, ...judgeByExport(rulesCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.flatMap(({ solution }) => solution.stats.route)).toContain("cuts");
});

test.each(seedsUpTo(4))("a roster with rules of rest has a plan before its first pivot (seed %d)", (seed) => {
  const problem = roster(40, 28, seed);
  expect(verify(problem, solve(problem, { maxIterations: 1 })).feasible).toBe(true);
});

test("a roster with rules of rest is proven", () => {
  const problem = roster(20, 14, 1);
  const solution = solve(problem);
  expect([solution.status, verify(problem, solution).ok]).toEqual(["optimal", true]);
});
