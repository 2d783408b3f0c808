import { describe, expect, test } from "vitest";
import { flow, solve, verify } from "../../../src/index.js";
import { expectInputError, optimum } from "../../support/expectations.js";

const COST = [
  [2, 5, 9],
  [6, 3, 4],
];
const SCARCE = { cost: COST, marginals: [{ max: [30, 20] }, [25, 20, 15]] };

describe("a problem", () => {
  test.each([
    ["under", 140, { axis: 1, index: 2, side: "under" }],
    ["over", 180, { axis: 0, index: 1, side: "over" }],
    ["both", 140, { axis: 1, index: 2, side: "under" }],
  ])("gives way %s by the least total, and then costs least", (repair, value, breach) => {
    expect(optimum({ ...SCARCE, repair })).toMatchObject({
      value,
      repaired: { amount: 10 },
      breaches: [{ ...breach, amount: 10, cost: 0 }],
    });
  });

  test("with a plan keeps its answer", () => {
    const solution = optimum({ cost: COST, marginals: [{ max: [99, 99] }, [25, 20, 15]], repair: "both" });
    expect([solution.value, solution.breaches, solution.repaired]).toEqual([170, [], undefined]);
  });

  test("may have exact totals that differ", () => {
    expect(
      optimum({
        cost: COST,
        marginals: [
          [30, 20],
          [25, 20, 15],
        ],
        repair: "under",
      }).value,
    ).toBe(140);
  });

  test("serves a row through a cost of 1e12 before it leaves it short", () => {
    const problem = { cost: [1, 1e12, Infinity], marginals: [[1, 1, 1]], repair: "under" };
    expect(optimum(problem)).toMatchObject({ value: 1e12 + 1, repaired: { amount: 1 } });
  });

  test("uses up its steps before it gives way", () => {
    const marginals = [{ max: [30, 20], over: [{ amount: 2, price: 100 }] }, [25, 20, 15]];
    const { repaired, breaches } = optimum({ cost: COST, marginals, repair: "under" });
    expect([repaired.amount, breaches.map(({ cost }) => cost)]).toEqual([6, [200, 200, 0]]);
  });

  test.each([
    ["capacities", { capacity: 5, repair: "over" }],
    ["forbidden cells", { cost: [1, 1, Infinity, 1, 1, Infinity], repair: "over" }],
    ["its total", { marginals: [{ max: [1, 1] }, { size: 3 }], total: 9, repair: "under" }],
  ])("stays infeasible by %s", (_, change) => {
    const problem = { ...SCARCE, ...change };
    const solution = solve(problem);
    expect([solution.status, verify(problem, solution).ok]).toEqual(["infeasible", true]);
  });

  test("does not verify if it gives way by more, or is not the cheapest", () => {
    const problem = { ...SCARCE, repair: "under" };
    const solution = solve(problem);
    const asIf = (demand) => {
      const { plan, value } = solve({ cost: COST, marginals: [{ max: [30, 20] }, demand] });
      const amounts = demand.map((own, j) => [25, 20, 15][j] - own);
      const breaches = amounts.flatMap((amount, index) =>
        amount > 0 ? { axis: 1, index, side: "under", amount, cost: 0 } : [],
      );
      const repaired = { ...solution.repaired, amount: amounts.reduce((a, b) => a + b) };
      return verify(problem, { ...solution, plan, value, bound: value, breaches, repaired }).ok;
    };
    expect(
      [
        [25, 20, 5],
        [25, 20, 4],
        [15, 20, 15],
      ].map(asIf),
    ).toEqual([true, false, false]);
    expect(verify(SCARCE, solution).ok).toBe(false);
    expect(verify(problem, { ...solution, repaired: undefined }).ok).toBe(false);
  });

  test("refuses any other word", () => {
    expectInputError(() => solve({ ...SCARCE, repair: true }), "invalid-problem", '"under", "over" or "both"');
  });
});

describe("a network", () => {
  const arcs = [
    { from: 0, to: 1, cost: 1, capacity: 4 },
    { from: 1, to: 2, cost: 1, capacity: 3 },
    { from: 0, to: 2, cost: 5, capacity: 2 },
  ];
  const repaired = (supply, repair) => {
    const result = flow({ supply, arcs, repair });
    expect(verify({ supply, arcs, repair }, result).ok).toBe(true);
    return result;
  };

  test("sends the most that it can, and counts the rest at both ends", () => {
    expect(repaired([9, 0, -9], "under")).toMatchObject({
      value: 16,
      repaired: { amount: 8 },
      breaches: [0, 2].map((index) => ({ axis: 0, index, side: "under", amount: 4, cost: 0 })),
    });
  });

  test("may have supplies that do not add up", () => {
    expect([repaired([2, 0, -4], "under").value, repaired([2, 0, -4], "over").value]).toEqual([4, 11]);
  });

  test("keeps its capacities, and a flow that exists", () => {
    expect(repaired([9, 0, -9], "over").status).toBe("infeasible");
    expect(repaired([2, 0, -2], "both")).toMatchObject({ value: 4, breaches: [] });
  });

  test("does not verify with less flow", () => {
    const result = repaired([9, 0, -9], "under");
    const breaches = result.breaches.map((breach) => ({ ...breach, amount: 6 }));
    const less = {
      ...result,
      flows: [3, 3, 0],
      value: 6,
      bound: 6,
      breaches,
      repaired: { ...result.repaired, amount: 12 },
    };
    expect(verify({ supply: [9, 0, -9], arcs, repair: "under" }, less)).toMatchObject({ ok: false, feasible: true });
  });
});
