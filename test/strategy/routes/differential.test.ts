import { expect, test } from "vitest";
import { barycenterCase, cloudsCase } from "../../support/cloud-cases.js";
import { judge } from "../../support/judge.js";
import { featureCase, longCase, partsCase, plainCase, sumsCase } from "../../support/random-cases.js";
import { judgeRestated, restatedCase } from "../../support/restated-cases.js";
import { seedsUpTo } from "../../support/seeds.js";
import { symmetricCase } from "../../support/symmetric-cases.js";

// A slice of `npm run soak`.
test.each([
  [250, "plain problems", plainCase, ["infeasible", "optimal"]],
  [300, "models with every feature", featureCase, ["infeasible", "optimal", "unbounded"]],
  [200, "models with sums", sumsCase, ["infeasible", "optimal"]],
  [80, "lists that fall into parts", partsCase, ["infeasible", "optimal"]],
  [5, "tensors with one long axis", longCase, ["optimal"]],
  [150, "pairs of clouds", cloudsCase, ["infeasible", "optimal"]],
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

test.each([1979, 2307])("cells that a search gathers keep their capacities (seed %d)", (seed) => {
  const { solution, fault } = judge(featureCase(seed));
  expect([solution.stats.route.at(-1), fault]).toEqual(["search", undefined]);
});
