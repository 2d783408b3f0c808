import { expect, test } from "vitest";
import { judge } from "../support/judge.js";
import { featureCase, plainCase } from "../support/random-cases.js";

// A slice of `npm run soak`.
test.each([
  ["plain problems", plainCase, ["infeasible", "optimal"]],
  ["models with every feature", featureCase, ["infeasible", "optimal", "unbounded"]],
])("500 %s verify and agree with HiGHS", (_, makeCase, statuses) => {
  const verdicts = Array.from({ length: 500 }, (_, k) => ({ seed: k + 1, ...judge(makeCase(k + 1)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect([...new Set(verdicts.map(({ solution }) => solution.status))].sort()).toEqual(statuses);
});
