import { expect, test } from "vitest";
import { draws, instance, seeded, tensorOf } from "../../../bench/problems/families.js";
import { between, gatedMatching, stages } from "../../../bench/problems/large.js";
import { mixed } from "../../../bench/problems/mixed.js";
import { rankPlans, solve } from "../../../src/index.js";
import { optimum } from "../../support/expectations.js";
import { judgePrices } from "../../support/judge.js";
import { picker } from "../../support/picker.js";
import { priceFault } from "../../support/prices.js";
import { featureCase, spreadCase, tieredCase } from "../../support/random-cases.js";

// The differential tests check the prices of their cases too. These add the routes that those seldom reach.

const IDLE_PLANT = { cost: [[1], [2]], marginals: [{ max: [10, 5] }, [7]] };
const lists = (potentials) => potentials.map((prices) => [...prices]);

test("an idle index has no price", () => {
  expect(lists(optimum(IDLE_PLANT).potentials)).toEqual([[0, 0], [1]]);
  expect(lists(optimum({ ...IDLE_PLANT, cost: [-1, -2], maximize: true }).potentials)).toEqual([[0, 0], [-1]]);
});

test("nor has an idle row of a sum", () => {
  const problem = { cost: [1, 2], marginals: [{ size: 2 }, [7]], sums: [{ axes: [0], max: [10, 5] }] };
  expect(lists(optimum(problem).sumPotentials)).toEqual([[0, 0]]);
});

test("under a total, an idle index has just the total's", () => {
  const { potentials, totalPotential } = optimum({
    ...IDLE_PLANT,
    marginals: [{ max: [10, 5] }, { size: 1 }],
    total: 7,
  });
  expect([totalPotential, ...lists(potentials)]).toEqual([1, [1, 1], [0]]);
});

function unitMasses(seed) {
  const random = seeded(seed);
  const pick = picker(random);
  const shape = [between(random, 1, 9), between(random, 1, 9)].sort(
    pick(
      (a, b) => a - b,
      (a, b) => b - a,
    ),
  );
  const ones = shape.map((length) => draws(length, () => 1));
  const matched = pick(-1, shape.indexOf(Math.min(...shape)));
  const flat = {
    cost: tensorOf(shape, () => between(random, -9, 9)),
    marginals: ones.map((max, axis) => (axis === matched ? max : { max })),
    maximize: pick(false, true),
  };
  return { problem: flat, flat };
}

function gated(seed) {
  const problem = gatedMatching(60, 4, seed);
  return { problem, flat: { ...problem, cost: problem.cost.values, cells: problem.cost.cells } };
}

function chain(seed) {
  const problem = stages(4, 5, seed);
  const costAt = (index) =>
    problem.cost.pairs.reduce((sum, { axes: [a, b], cost }) => sum + cost[5 * index[a] + index[b]], 0);
  return { problem, flat: { ...problem, cost: tensorOf([5, 5, 5, 5], costAt) } };
}

/** The last plant is too dear to use. */
function lopsided(seed) {
  const { cost, marginals } = instance("uniform", [4, 3000], seed);
  const flat = {
    cost: cost.map((each, cell) => (cell < 9000 ? each : each + 5)),
    marginals: [{ max: Float64Array.of(0.2, 0.3, 0.9, 0.5) }, marginals[1]],
  };
  return { problem: flat, flat };
}

function warmStarted(seed) {
  const given = featureCase(seed, 2000);
  const warmStart = solve({ ...given.flat, integer: false, cost: given.flat.cost.map((cost) => 1.1 * cost) });
  return { ...given, options: { warmStart } };
}

test.each([
  [300, "matchings", unitMasses],
  [20, "sparse matchings", gated],
  [30, "chains with ranges", chain],
  [3, "tensors with one long axis", lopsided],
  [1000, "small models", spreadCase],
  [60, "warm starts", warmStarted],
])("the prices of %d %s have the documented signs and slackness", (count, _, makeCase) => {
  const faults = Array.from({ length: count }, (_, k) => [k + 1, judgePrices(makeCase(k + 1)).fault]);
  expect(faults.filter(([, fault]) => fault)).toEqual([]);
});

test("the signs hold after refinement, at a limit and in a ranking", () => {
  for (let seed = 1; seed <= 150; seed++) {
    const { problem, flat } = seed % 2 ? tieredCase(seed) : spreadCase(seed);
    const [first, second = first] = problem.integer ? rankPlans(problem, { maxIterations: 500 }) : [];
    for (const solution of [solve(problem), solve(problem, { maxIterations: seed % 4 }), second].filter(Boolean))
      expect([seed, priceFault(problem, flat, solution, false)]).toEqual([seed, undefined]);
  }
});

test("the check itself sees a wrong sign, a price on slack and a wrong reduced cost", () => {
  const flat = { cost: Float64Array.of(1, 2), marginals: IDLE_PLANT.marginals };
  const faultOf = (...potentials) => priceFault(IDLE_PLANT, flat, { ...solve(IDLE_PLANT), potentials });
  expect(faultOf([0, 1], [1])).toMatch(/sign/);
  expect(faultOf([-1, 0], [2])).toMatch(/slack/);
  expect(faultOf([0, 0], [3])).toMatch(/reduced cost/);
});

test("beside a long axis, an index that only decided indices use has no price", () => {
  const { problem } = mixed(20068);
  const { solution, fault } = judgePrices({ problem, flat: problem });
  expect([solution.stats.route[0], fault]).toEqual(["lopsided", undefined]);
});
