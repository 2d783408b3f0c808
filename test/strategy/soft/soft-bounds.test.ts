import { describe, expect, test } from "vitest";
import { solveText, TIGHT } from "../../../bench/peers/highs.js";
import { measures } from "../../../bench/problems/large.js";
import { evenLoads, shortage, softLanes } from "../../../bench/problems/planning.js";
import { rankPlans, sensitivity, solve, toLp, toMps, verify, wassersteinProblem } from "../../../src/index.js";
import { expectClose, expectInputError, ones, optimum } from "../../support/expectations.js";

const COST = [
  [2, 5, 9],
  [6, 3, 4],
];
const SUPPLY = { max: [30, 20] };
const DEMAND = [25, 20, 15];
const SHORT = { cost: COST, marginals: [SUPPLY, { exactly: DEMAND, under: [20, 8, Infinity] }] };
const withDemand = (prices) => ({ cost: COST, marginals: [SUPPLY, { exactly: DEMAND, ...prices }] });

describe("prices", () => {
  test("a row that pays has its price as its potential", () => {
    const { value, potentials, breaches } = optimum(SHORT);
    expect([value, potentials[1][1]]).toEqual([230, 8]);
    expect(breaches).toEqual([{ axis: 1, index: 1, side: "under", amount: 10, cost: 80 }]);
  });

  test("when maximising, the value is less by them", () => {
    const gains = COST.map((row) => row.map((cost) => -cost));
    expect(optimum({ ...SHORT, cost: gains, maximize: true })).toMatchObject({ value: -230, breaches: [{ cost: 80 }] });
  });

  test("a row is hard where its steps end", () => {
    expect(optimum(withDemand({ under: [{ amount: 4, price: 50 }] })).breaches).toHaveLength(3);
    const problem = withDemand({ under: [{ amount: 3, price: 50 }] });
    const solution = solve(problem);
    expect([solution.status, solution.breaches, verify(problem, solution).ok]).toEqual(["infeasible", [], true]);
  });

  test("a hard model has no breaches, and { exactly } is an array", () => {
    const solution = optimum({ cost: COST, marginals: [{ exactly: [35, 25] }, DEMAND] });
    expect([solution.value, "breaches" in solution]).toEqual([190, false]);
    expectInputError(() => solve({ cost: COST, marginals: [{ exactly: [30, 20] }, DEMAND] }), "unbalanced");
  });

  test.each([
    ["a number", 1, 10],
    ["an array", [1, 9, 9, 9, 9, 9], 10],
    [
      "a tensor",
      [
        [1, 9, 9],
        [9, 9, 9],
      ],
      10,
    ],
    ["a list", { cells: [[0, 0]], values: [1] }, 10],
    ["steps", [{ amount: 2, price: 1 }, { price: 2 }], 18],
  ])("a sum takes %s", (_, over, paid) => {
    const sums = [
      {
        axes: [0, 1],
        max: [
          [18, 99, 99],
          [99, 99, 99],
        ],
        over,
      },
    ];
    const { breaches } = optimum({ cost: COST, marginals: [{ size: 2 }, [28, 1, 1]], sums });
    expect(breaches).toEqual([{ axis: -1, sum: 0, index: 0, side: "over", amount: 10, cost: paid }]);
  });

  test("a price of 1e15 does not drown the costs", () => {
    expect(optimum(withDemand({ under: 1e15 })).breaches).toMatchObject([{ index: 2, amount: 10 }]);
  });

  test("an index that stays closed pays nothing", () => {
    const marginals = [{ exactly: [60, 60], under: 1 }, DEMAND];
    const { value, opened, breaches } = optimum({ cost: COST, marginals, opening: { axis: 0, costs: [50, 500] } });
    expect([value, opened, breaches]).toEqual([335, [0], []]);
  });

  test("plans are ranked with their prices", () => {
    const problem = { cost: [1, 2], marginals: [{ max: [0, 0], over: [5, 1] }], total: 1, integer: true };
    expect(Array.from(rankPlans(problem), ({ value }) => value)).toEqual([3, 6]);
  });

  test("sensitivity moves a bound with its steps", () => {
    const report = sensitivity(SHORT, solve(SHORT));
    expect(report.marginal(1, 1)).toEqual({ up: { price: 8, amount: Infinity }, down: { price: 8, amount: 10 } });
    expect(report.cell([0, 1])).toEqual({ reducedCost: 0, from: -1, to: 8 });
  });
});

test("verify refuses a value without the prices, wrong breaches, and potentials beyond a price", () => {
  const solution = solve(SHORT);
  const [breach] = solution.breaches;
  const changes = [
    { value: 150, bound: 150 },
    { breaches: [] },
    { breaches: [{ ...breach, amount: 9 }] },
    { breaches: [{ ...breach, cost: 0 }] },
    {
      potentials: [
        [-5, -7],
        [7, 10, 11],
      ],
    },
  ];
  expect(changes.map((change) => verify(SHORT, { ...solution, ...change }).ok)).toEqual(changes.map(() => false));
});

describe("routes", () => {
  test.each([
    ["shortage", shortage(8, 120, 1), "network"],
    ["even loads", evenLoads(60, 20, 1), "network"],
    ["soft lanes", softLanes(5, 30, 4, 1), "simplex"],
  ])("%s agrees with HiGHS", (_, problem, method) => {
    const { value, stats } = optimum(problem);
    expect(stats.route).toContain(method);
    expectClose(value, solveText("mps", toMps(problem), TIGHT).value);
  });

  test("clouds keep their route, beyond any matrix", () => {
    const { cost, marginals } = wassersteinProblem(...measures(2, 3000, 2, 1));
    const { stats, breaches } = optimum({ cost, marginals: marginals.map((exactly) => ({ exactly, under: 2e-4 })) });
    expect([stats.route, breaches.length > 100]).toEqual([["geometry"], true]);
  });

  test("soft rows beside a very long axis keep its route", () => {
    const { cost, marginals } = shortage(4, 30000, 1);
    expect(optimum({ cost, marginals: [marginals[0], marginals[1].exactly] }).stats.route).toContain("lopsided");
  });
});

test.each([
  [{ exactly: DEMAND, under: -1 }, "marginals[1].under is -1; a price must be"],
  [{ exactly: DEMAND, over: [1, Number.NaN, 1] }, "marginals[1].over[1] is no number"],
  [{ exactly: DEMAND, under: 1e300 }, "pass Infinity"],
  [{ exactly: DEMAND, under: "5" }, 'marginals[1].under is the string "5"'],
  [{ exactly: DEMAND, under: { price: 5 } }, "pass steps in an array"],
  [
    { exactly: DEMAND, under: [{ amount: 1, price: 5 }, { price: [6, 4, 6] }] },
    "under[1].price[1] is 4 after a step of 5",
  ],
  [{ exactly: DEMAND, under: [{ price: 5 }, { price: 6 }] }, "marginals[1].under[0].amount is missing"],
  [{ exactly: DEMAND, under: [{ amount: -1, price: 5 }] }, "marginals[1].under[0].amount is -1"],
  [{ exactly: DEMAND, under: [{ amount: 1, cost: 5 }] }, "cost"],
  [{ max: DEMAND, under: 5 }, "marginals[1].under has no bound to fall under; add min or exactly"],
  [{ min: DEMAND, over: 5 }, "marginals[1].over has no bound"],
  [{ exactly: DEMAND, max: DEMAND }, "exactly"],
])("the marginal %j is refused", (marginal, text) => {
  expectInputError(() => solve({ cost: COST, marginals: [SUPPLY, marginal] }), "invalid-marginal", text);
});

test("bad prices of a sum, and prices of another length, are refused with their place", () => {
  const withSum = (sum) => () => solve({ ...SHORT, sums: [{ axes: [0], ...sum }] });
  expectInputError(withSum({ max: 9, over: [1, -2] }), "invalid-sum", "sums[0].over[1] is -2");
  expectInputError(withSum({ max: 9, under: 1 }), "invalid-sum", "sums[0].under has no bound");
  expectInputError(() => solve(withDemand({ under: [1, 2] })), "shape-mismatch", "marginals[1].under");
  expectInputError(() => solve({ ...SHORT, under: 5 }), "invalid-problem", "under");
});

test("what does not combine is unsupported", () => {
  const square = { cost: [1, 2, 3, 4], marginals: [ones(2), ones(2)] };
  const soft = { ...square, marginals: [ones(2), { exactly: ones(2), under: 1 }] };
  const broken = { cost: COST, marginals: [SUPPLY, DEMAND], repair: "under" };
  for (const work of [
    () => solve(soft, { method: "decomposition" }),
    () => solve({ ...square, repair: "both" }, { method: "decomposition" }),
    () => rankPlans({ ...broken, integer: true }),
    () => sensitivity(broken, solve(broken)),
    () => toLp(broken),
    () => toMps({ supply: [1, -1], arcs: [], repair: "under" }),
  ])
    expectInputError(work, "unsupported");
  expectInputError(() => solve(soft, { normalize: true }), "invalid-option", "normalize");
});
