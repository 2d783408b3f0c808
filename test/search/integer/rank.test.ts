import { expect, test } from "vitest";
import { association, randomAssignment } from "../../../bench/problems/large.js";
import { rankPlans, solve, verify } from "../../../src/index.js";
import { judgeRanking } from "../../support/enumeration.js";
import { expectInputError, PARITY } from "../../support/expectations.js";
import { rankedCase } from "../../support/ranked-cases.js";

test("1,000 small models with every feature are ranked as enumeration ranks them", () => {
  const verdicts = Array.from({ length: 1000 }, (_, k) => ({ seed: k + 1, ...judgeRanking(rankedCase(k + 1)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.filter(({ solution }) => solution.status === "optimal").length).toBeGreaterThan(400);
});

test("a suspended ranking survives other solves and other rankings", () => {
  const problem = randomAssignment(3, 4, 1);
  const alone = [...rankPlans(problem)].map(({ value }) => value);
  expect(alone).toHaveLength(24 * 24);
  const ranking = rankPlans(problem);
  for (const value of alone.slice(0, 20)) {
    solve(randomAssignment(3, 6, 2));
    rankPlans(randomAssignment(4, 3, 3)).next();
    expect(ranking.next().value.value).toBe(value);
  }
});

test("a step that hits a limit is the last", () =>
  expect([...rankPlans(randomAssignment(3, 12, 1), { maxIterations: 1 })].map(({ status }) => status).at(-1)).toBe(
    "limit",
  ));

test("fractions cannot be ranked", () => expectInputError(() => rankPlans(PARITY), "unsupported", "integer: true"));

test("verify says whether the potentials prove a whole plan", () => {
  const [tight, gapped] = [randomAssignment(4, 20, 1), { ...PARITY, integer: true }];
  expect(verify(tight, solve(tight))).toMatchObject({ ok: true, proven: true });
  expect(verify(gapped, solve(gapped))).toMatchObject({ ok: true, proven: false });
});

test("the heuristics repeat", () => {
  const problem = { ...association(150, 5, 1), integer: true };
  expect(solve(problem).plan).toEqual(solve(problem).plan);
});
