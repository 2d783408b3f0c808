import { expect, test } from "vitest";
import { balanceCase, judgeBalance } from "../../support/balance-cases.js";
import { barycenterCase, cloudsCase, metricCase, starCase } from "../../support/cloud-cases.js";
import { judge } from "../../support/judge.js";
import { featureCase, longCase, partsCase, plainCase, sumsCase } from "../../support/random-cases.js";
import { judgeRestated, restatedCase } from "../../support/restated-cases.js";
import { seedsUpTo } from "../../support/seeds.js";
import { judgeSoft, softCase, softCellsCase } from "../../support/soft-cases.js";
import { symmetricCase } from "../../support/symmetric-cases.js";

// A slice of `npm run soak`.
test.each([
  [250, "plain problems", plainCase, ["infeasible", "optimal"]],
  [300, "models with every feature", featureCase, ["infeasible", "optimal", "unbounded"]],
  [200, "models with sums", sumsCase, ["infeasible", "optimal"]],
  [80, "lists that fall into parts", partsCase, ["infeasible", "optimal"]],
  [5, "tensors with one long axis", longCase, ["optimal"]],
  [150, "pairs of clouds", cloudsCase, ["infeasible", "optimal"]],
  [80, "clouds under any metric", metricCase, ["infeasible", "optimal"]],
  [60, "stars of pairs", starCase, ["infeasible", "optimal"]],
  [40, "barycenters", barycenterCase, ["optimal"]],
  [150, "symmetric and nearly symmetric graphs", symmetricCase, ["infeasible", "optimal"]],
])("%d %s verify and agree with HiGHS", (count, _, makeCase, statuses) => {
  const verdicts = seedsUpTo(count).map((seed) => ({ seed, ...judge(makeCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect([...new Set(verdicts.map(({ solution }) => solution.status))]).toEqual(expect.arrayContaining(statuses));
});

test("250 restated models verify and agree with their originals", () => {
  const verdicts = seedsUpTo(250).map((seed) => ({ seed, ...judgeRestated(restatedCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
});

test("150 models with soft bounds or a repair verify, agree with HiGHS, and take every method", () => {
  const verdicts = seedsUpTo(150).map((seed) => ({ seed, ...judgeSoft(softCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.flatMap(({ solution }) => solution.stats.route)).toEqual(
    expect.arrayContaining(["network", "geometry", "forest", "simplex", "search", "opening", "repair"]),
  );
});

test("60 models with a soft bound on every cell verify, agree with HiGHS, and stop early with true figures", () => {
  const verdicts = seedsUpTo(60).map((seed) => ({ seed, ...judgeSoft(softCellsCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  const routes = verdicts.map(({ solution }) => solution.stats.route).filter((own) => own.includes("steps as cells"));
  expect(routes.flat()).toEqual(expect.arrayContaining(["network", "simplex", "whole for free"]));
  expect(routes.flat()).not.toContain("audit");
});

test("100 models with balances or negative weights verify, agree with HiGHS, and stop early with true figures", () => {
  const verdicts = seedsUpTo(100).map((seed) => ({ seed, ...judgeBalance(balanceCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.flatMap(({ solution }) => [solution.status, ...solution.stats.route])).toEqual(
    expect.arrayContaining(["infeasible", "unbounded", "flow", "simplex", "opening", "repair"]),
  );
});

test.each([2580, 3556])("an early plan between clouds of many dimensions has its true value (seed %d)", (seed) => {
  expect(judgeSoft(softCase(seed)).fault).toBeUndefined();
});

test.each([1979, 2307])("cells that a search gathers keep their capacities (seed %d)", (seed) => {
  const { solution, fault } = judge(featureCase(seed));
  expect([solution.stats.route.at(-1), fault]).toEqual(["search", undefined]);
});
