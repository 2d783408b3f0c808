import { describe, expect, test } from "vitest";
import { asBalance, goods } from "../../../bench/problems/balances.js";
import { streets } from "../../../bench/problems/networks.js";
import { entries, flow, fromRecords, rankPlans, solve, toLp, verify } from "../../../src/index.js";
import { expectInputError, optimum } from "../../support/expectations.js";

const BALANCE = { axes: [0], less: { axes: [1] }, exactly: [2, 0, -2] };
const triangle = (values, more = {}) => ({
  cost: {
    cells: [
      [0, 1],
      [1, 2],
      [2, 0],
      [0, 2],
    ],
    values,
  },
  marginals: [{ size: 3 }, { size: 3 }],
  sums: [BALANCE],
  ...more,
});

test("a plain network goes straight to the method of flow, cold or warm", () => {
  const network = streets(12, 1);
  const solution = optimum(asBalance(network));
  expect([solution.value, solution.stats.route[0]]).toEqual([flow(network).value, "flow"]);
  expect(optimum(asBalance(network), { warmStart: solution }).value).toBe(solution.value);
});

test("goods that share roads come within a gap with a plan and a proven bound", () => {
  const problem = goods(150, 12, 1);
  const [best, early] = [optimum(problem), solve(problem, { within: 0.05 })];
  const { feasible, bound } = verify(problem, early);
  expect([early.stats.limit, feasible, bound <= best.value, early.value <= bound / 0.95]).toEqual([
    "gap",
    true,
    true,
    true,
  ]);
});

test("whole plans of a balance are ranked", () => {
  const ranked = [...rankPlans(triangle([1, 1, Infinity, 5], { integer: true }))];
  expect(ranked.map(({ value }) => value)).toEqual([4, 7, 10]);
});

describe("a cycle that gains", () => {
  const problems = [
    triangle([1, 1, -3, 5]),
    triangle([1, 1, -3, 5], { sums: [BALANCE, { axes: [], weight: [1, 1, -2, 0], max: 9 }] }),
  ];

  test.each(problems)("is the evidence of an unbounded model", (problem) => {
    const solution = solve(problem);
    expect([solution.status, verify(problem, solution).ok]).toEqual(["unbounded", true]);
    expect(entries(solution.unboundedCycle).map(({ index }) => index.join(""))).toEqual(["01", "12", "20"]);
  });

  test("must balance, gain and have room", () => {
    const solution = solve(problems[0]);
    const { unboundedCycle } = solution;
    const lopsided = { ...solution, unboundedCycle: { ...unboundedCycle, masses: unboundedCycle.masses.with(0, 0.5) } };
    expect([
      verify(problems[0], lopsided).ok,
      verify(problems[0], { ...solution, unboundedCycle: undefined }).ok,
      verify({ ...problems[0], capacity: [9, Infinity, Infinity, 9] }, solution).ok,
      verify(triangle([1, 1, -2, 5]), solution).ok,
    ]).toEqual([false, false, false, false]);
  });
});

test.each([
  [{ less: [1] }, "invalid-sum"],
  [{ less: { axes: [2] } }, "invalid-sum"],
  [{ less: { axes: [] } }, "shape-mismatch"],
  [{ less: { axes: [1], max: 3 } }, "invalid-sum"],
  [{ less: { axes: [1], weight: [1, Number.NaN, 1, 1] } }, "invalid-sum"],
  [{ less: undefined }, "invalid-sum"],
  [{ exactly: [-Infinity, 0, 0] }, "invalid-sum"],
])("%j is refused with its place", (change, code) =>
  expectInputError(() => solve(triangle([1, 1, 1, 1], { sums: [{ ...BALANCE, ...change }] })), code, "sums[0]"),
);

test("an arc that is listed twice is refused", () => {
  const cost = {
    cells: [
      [0, 2],
      [0, 1],
      [0, 2],
    ],
    values: [1, 2, 3],
  };
  expectInputError(() => solve(triangle([], { cost })), "duplicate-cell");
});

describe("in records", () => {
  const arcs = [
    { from: "Mill", to: "Yard", price: 1 },
    { from: "Yard", to: "Shop", price: 1 },
    { from: "Mill", to: "Shop", price: 5 },
  ];
  const nodes = [
    { node: "Shop", supply: -4 },
    { node: "Yard", supply: 0 },
    { node: "Mill", supply: 4 },
  ];
  const balance = { by: ["from"], less: { by: ["to"] }, records: nodes, fields: ["node"], exactly: "supply" };
  const modelOf = (bound, more = {}) =>
    fromRecords({ axes: ["from", "to"], cells: arcs, cost: "price", bounds: [bound], ...more });

  test("the two ends share their labels, and each node tells what it sends", () => {
    const model = modelOf(balance);
    const { shipments, bounds } = model.read(optimum(model.problem));
    expect(model.labels[0]).toEqual(model.labels[1]);
    expect(shipments.map(({ record }) => record)).toEqual(arcs.slice(0, 2));
    expect(bounds.map(({ record, used }) => [record, used])).toEqual(nodes.map((node) => [node, node.supply]));
    expect(toLp(model)).toContain("fix_sum0(Yard): - 1 x(Mill,Yard) + 1 x(Yard,Shop) = 0");
  });

  test.each([
    [11, 19, ["Yard"]],
    [13, 20, []],
  ])("a depot with the rent %d", (rent, value, open) => {
    const model = modelOf(balance, {
      opening: { by: ["from"], records: [{ node: "Yard", rent }], fields: ["node"], cost: "rent" },
    });
    const solution = optimum(model.problem);
    expect([solution.value, model.read(solution).opened.map(({ label }) => label)]).toEqual([value, open]);
  });

  test.each([
    [{ fields: ["node", "good"] }, "bounds[0].fields"],
    [{ fields: undefined }, "from"],
    [{ less: { by: ["into"] } }, "bounds[0].less.by"],
    [{ less: { by: [] } }, "bounds[0].less.by"],
    [{ less: ["to"] }, "bounds[0].less"],
  ])("%j is refused", (change, place) =>
    expectInputError(() => modelOf({ ...balance, ...change }), "invalid-sum", place),
  );
});
