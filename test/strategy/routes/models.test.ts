import { describe, expect, test } from "vitest";
import { prepareHighs, TIGHT } from "../../../bench/peers/highs.js";
import { instance, seeded } from "../../../bench/problems/families.js";
import { solve, toDense, verify } from "../../../src/index.js";
import { expectClose, expectInputError, ones, optimum, PARITY } from "../../support/expectations.js";

function infeasibility(problem) {
  const solution = solve(problem);
  expect(solution).toMatchObject({ status: "infeasible", value: NaN, bound: Infinity });
  expect(verify(problem, solution).ok).toBe(true);
  return solution.infeasibility;
}

describe("ranges, capacities and totals", () => {
  const cost = [
    [1, 4],
    [3, 9],
  ];

  test("potentials are shadow prices", () => {
    const { value, potentials } = optimum({ cost, marginals: [{ max: [5, 20] }, { min: [6, 3] }] });
    expect([value, ...potentials[0], ...potentials[1]]).toEqual([26, -2, 0, 3, 6]);
    expect(optimum({ cost, marginals: [{ max: [6, 20] }, { min: [6, 3] }] }).value).toBe(26 - 2);
  });

  test("a full cell sends the rest another way", () => {
    expect([
      ...toDense(
        optimum({
          cost,
          marginals: [{ max: [5, 20] }, [6, 3]],
          capacity: [
            [9, 1],
            [9, 9],
          ],
        }).plan,
      ),
    ]).toEqual([4, 1, 2, 2]);
  });

  test("a total moves the cheapest part, and has a price", () => {
    const solution = optimum({ cost, marginals: [{ max: [2, 5] }, { max: [5, 5] }], total: 3 });
    expect(solution).toMatchObject({ value: 5, totalPotential: 3 });
    expect([...solution.potentials[0]]).toEqual([1, 3]);
  });

  test.each([false, true])("a gaining cell without a limit is unbounded (integer: %s)", (integer) => {
    const problem = {
      cost: [
        [1, -1],
        [3, 9],
      ],
      marginals: [{ min: [1, 1] }, { max: [4, Infinity] }],
      integer,
    };
    const solution = solve(problem);
    expect(solution).toMatchObject({ status: "unbounded", bound: -Infinity, unboundedCell: [0, 1] });
    expect(verify(problem, solution).ok).toBe(true);
  });

  test("huge stand-ins for no limit cost no precision", () => {
    const base = instance("uniform", [20, 20, 20], 1);
    const loose = (max) => ({
      ...base,
      marginals: [{ max: new Float64Array(20).fill(max) }, ...base.marginals.slice(1)],
      capacity: max,
    });
    expectClose(optimum(loose(1e30)).value, optimum(loose(Infinity)).value);
  });

  test.each(["uniform", "geometric", "assignment"])("tight capacities on %s 20³ agree with HiGHS", (family) => {
    const base = instance(family, [20, 20, 20], 1);
    const problem = { ...base, capacity: Math.max(...base.marginals[0]) / 40 };
    expectClose(optimum(problem).value, prepareHighs(problem)(TIGHT).value, 1e-7);
  });
});

describe("reasons for infeasibility", () => {
  test("totals that cannot meet", () => {
    expect(infeasibility({ cost: ones(4), marginals: [{ max: [1, 1] }, [2, 1]] }).conflicts).toEqual([
      { axis: 1, side: "min", indices: [0, 1], count: 2 },
      { axis: 0, side: "max", indices: [0, 1], count: 2 },
    ]);
  });

  test("an index with no allowed cell, in a large problem", () => {
    const { cost, marginals } = instance("uniform", [30, 30, 30], 1);
    const { conflicts, message } = infeasibility({
      cost: cost.map((value, cell) => (cell % 30 === 7 ? Infinity : value)),
      marginals,
    });
    expect(conflicts).toEqual([{ axis: 2, side: "min", indices: [7], count: 1 }]);
    expect(message).toContain("marginals[2] at 7");
  });

  test("two indices that depend on one", () => {
    const cost = instance("uniform", [40, 40], 1).cost.map((value, cell) =>
      [3, 9].includes(cell % 40) && Math.floor(cell / 40) !== 5 ? Infinity : value,
    );
    expect(infeasibility({ cost, marginals: [ones(40), ones(40)] }).conflicts).toEqual([
      { axis: 1, side: "min", indices: [3, 9], count: 2 },
      { axis: 0, side: "max", indices: [5], count: 1 },
    ]);
  });

  test.each([
    ["forbidden cells", { ...PARITY, cost: PARITY.cost.map((cost) => (cost ? Infinity : 0)) }],
    ["a capacity below 1", { ...PARITY, capacity: 0.9 }],
    ["a range with no whole number", { cost: [1], marginals: [{ min: [0.2], max: [0.8] }] }],
  ])("wholeness alone, through %s", (_, problem) => {
    optimum(problem);
    expect(infeasibility({ ...problem, integer: true }).reason).toBe("wholeness");
  });
});

describe("whole units", () => {
  test.each([
    ["assignment", [12, 12, 12]],
    ["assignment", [6, 6, 6, 6]],
    ["logistics", [6, 10, 4]],
  ])("%s %j agrees with HiGHS", (family, shape) => {
    for (const seed of [1, 2]) {
      const problem = { ...instance(family, shape, seed), integer: true };
      const { value, plan } = optimum(problem);
      expect(plan.masses.every(Number.isInteger)).toBe(true);
      expectClose(value, prepareHighs(problem)(TIGHT).value, 1e-8);
    }
  });

  test("the optimum may need a cell that the relaxation would never look at", () => {
    // The parity block forces one dear cell; every other index has a free diagonal cell and many near-free rivals.
    const side = 30;
    const cost = ([i, j, k]) => {
      const inside = [i, j, k].filter((index) => index < 2).length;
      if (inside === 3) return (i + j + k) % 2 ? 500 + i : 0;
      return inside > 0 ? Infinity : Number(i !== j || j !== k) * 1000;
    };
    expect(optimum({ cost, marginals: new Array(3).fill(ones(side)), integer: true }).value).toBe(500);
  });

  test("a gap stops early with an honest bound", () => {
    const problem = {
      cost: instance("uniform", [16, 16, 16], 3).cost,
      marginals: new Array(3).fill(ones(16)),
      integer: true,
    };
    const best = optimum(problem).value;
    const solution = solve(problem, { gap: 0.9 });
    expect(solution).toMatchObject({ status: "limit", stats: { limit: "gap" } });
    expect(verify(problem, solution).ok).toBe(true);
    expect(solution.bound).toBeLessThanOrEqual(best);
    expect(solution.value - solution.bound).toBeLessThanOrEqual(0.9 * solution.value);
  });
});

describe("warm starts", () => {
  const base = instance("geometric", [40, 40, 40], 1);
  const random = seeded(5);
  const nudge = (values) => values.map((value) => value * (0.99 + 0.02 * random()));

  test.each([
    ["costs", { ...base, cost: nudge(base.cost) }],
    ["marginals", { ...base, marginals: base.marginals.map(nudge) }],
  ])("new %s take few pivots", (_, problem) => {
    const cold = optimum(problem, { normalize: true });
    const warm = optimum(problem, { normalize: true, warmStart: solve(base) });
    expectClose(warm.value, cold.value);
    expect(warm.stats.iterations).toBeLessThan(cold.stats.iterations / 3);
  });

  test("an unrelated, empty or damaged solution only costs time", () => {
    const other = solve({ ...instance("uniform", [40, 40, 40], 2), maximize: true });
    const damaged = (price) => ({
      ...other,
      potentials: other.potentials.map((axis) => axis.map((_, i) => (i % 2 ? price : -price))),
    });
    for (const warmStart of [other, solve({ ...base, capacity: 0 }), damaged(NaN), damaged(1e300), damaged(0)]) {
      expectClose(optimum(base, { warmStart }).value, optimum(base).value);
    }
  });

  test("another shape is an error", () => {
    expectInputError(() => solve(base, { warmStart: solve(PARITY) }), "shape-mismatch", "2×2×2");
  });
});
