import { expect, test } from "vitest";
import { judgeByOracle } from "../../support/oracle/judge.js";
import { FEATURES, nearlyEqualCase, oracleCase, PAIRS } from "../../support/oracle/models.js";
import { judgeNetworkByOracle, oracleNetwork } from "../../support/oracle/networks.js";

// A slice of `npm run soak`.
function judged(count, makeCase, judge) {
  const verdicts = Array.from({ length: count }, (_, k) => ({ seed: k + 1, ...judge(makeCase(k + 1)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  return [...new Set(verdicts.map(({ solution }) => solution.status))].sort();
}

test("every two features meet four times, and every answer is the exact one", () => {
  expect(new Set(PAIRS.flat())).toEqual(new Set(Object.keys(FEATURES)));
  expect(judged(4 * PAIRS.length, oracleCase, judgeByOracle)).toEqual(["infeasible", "limit", "optimal", "unbounded"]);
});

test("jobs with nearly equal weights are all solved to the exact optimum", () => {
  expect(judged(500, nearlyEqualCase, judgeByOracle)).toEqual(["optimal"]);
});

test("so are networks whose amounts lie far apart", () => {
  expect(judged(3000, oracleNetwork, judgeNetworkByOracle)).toEqual(["infeasible", "limit", "optimal", "unbounded"]);
});

test.each([1320, 3041, 3460, 8121, 8629])("nearly equal weights that defeat doubles (seed %d)", (seed) => {
  expect(judgeByOracle(nearlyEqualCase(seed))).toMatchObject({ solution: { status: "optimal" }, fault: undefined });
});
