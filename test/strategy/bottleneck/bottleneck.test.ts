import { describe, expect, test } from "vitest";
import { instance, seeded } from "../../../bench/problems/families.js";
import { assign, fromRecords, rankAssignments, rankPlans, solve, verify } from "../../../src/index.js";
import { bottleneckCase, judgeBottleneck } from "../../support/bottleneck-cases.js";
import { expectInputError, ones, optimum } from "../../support/expectations.js";

const COST = [
  [1, 5, 9],
  [5, 8, 9],
  [9, 9, 2],
];
const FAIR = { cost: COST, marginals: [ones(3), ones(3)], bottleneck: true };
const negated = (rows) => rows.map((row) => row.map((cost) => -cost));

test("140 small models with every feature agree with a search over thresholds", () => {
  const faults = Array.from({ length: 140 }, (_, k) => [k + 1, judgeBottleneck(bottleneckCase(k + 1)).fault]);
  expect(faults.filter(([, fault]) => fault)).toEqual([]);
});

test.each([
  ["uniform", [16, 16, 16]],
  ["geometric", [60, 70]],
  ["logistics", [6, 80, 5]],
  ["assignment", [60, 60]],
])("so does %s %j", (family, shape) => {
  const { cost, marginals } = instance(family, shape, 1);
  const flat = { cost, marginals };
  expect(judgeBottleneck({ problem: { ...flat, bottleneck: true }, flat }).fault).toBeUndefined();
});

test("the dearest cell counts first, and the least value when maximising", () => {
  expect(solve({ ...FAIR, bottleneck: false })).not.toHaveProperty("dearest");
  expect(optimum(FAIR)).toMatchObject({ value: 12, dearest: 5, belowDearest: { reason: "marginals" } });
  expect(optimum({ ...FAIR, cost: negated(COST), maximize: true })).toMatchObject({ value: -12, dearest: -5 });
  expect(optimum({ ...FAIR, marginals: [{ size: 3 }, { size: 3 }] })).toMatchObject({ value: 0, dearest: -Infinity });
  expect(solve({ ...FAIR, capacity: 0.1 })).toMatchObject({ status: "infeasible", dearest: Number.NaN });
});

test("distances and records take it", () => {
  const cost = { from: [[0], [3]], to: [[2], [6]], power: 1 };
  expect(optimum({ cost, marginals: [ones(2), ones(2)], bottleneck: true })).toMatchObject({ dearest: 3, value: 5 });
  const cells = COST.flatMap((row, who) => row.map((price, job) => ({ who, job, price })));
  const bounds = ["who", "job"].map((field) => ({ by: [field], exactly: 1 }));
  expect(
    solve(fromRecords({ axes: ["who", "job"], cells, cost: "price", bounds, bottleneck: true }).problem).dearest,
  ).toBe(5);
});

test("verify wants both proofs", () => {
  const solution = solve(FAIR);
  const cheapest = solve({ ...FAIR, bottleneck: false });
  const wrong = [
    { ...solution, dearest: 2 },
    { ...solution, belowDearest: undefined },
    { ...solution, potentials: solution.potentials.map((axis) => axis.map(() => 0)) },
    { ...cheapest, dearest: 8, belowDearest: solution.belowDearest },
    { ...cheapest, dearest: 8, belowDearest: { reason: "wholeness" } },
    { ...solution, plan: { shape: [3, 3] } },
  ];
  expect(wrong.map((own) => verify(FAIR, own).ok)).toEqual(wrong.map(() => false));
  expectInputError(() => verify({ ...FAIR, cost: COST.with(0, [1, 5, Number.NaN]) }, solution), "invalid-cost");
});

test("a limit gives the fairest plan so far, and within leaves the dearest cell exact", () => {
  const problem = { ...instance("uniform", [20, 20, 20], 2), bottleneck: true };
  const reports = [];
  const best = optimum(problem, { onProgress: (progress) => reports.push(progress) });
  expect(reports.at(-1).value).toBe(best.value);
  const stopped = solve(problem, { maxIterations: best.stats.iterations >> 1 });
  expect(stopped).toMatchObject({ status: "limit", stats: { limit: "iterations" } });
  expect(stopped.dearest).toBeGreaterThanOrEqual(best.dearest);
  expect(verify(problem, stopped)).toMatchObject({ feasible: true, ok: false });
  const near = solve(problem, { within: 0.05 });
  expect(near.dearest).toBe(best.dearest);
  expect(near.value - near.bound).toBeLessThanOrEqual(0.05 * near.value);
});

test("what cannot take it says so", () => {
  expectInputError(() => solve({ ...FAIR, bottleneck: 1 }), "invalid-problem", "bottleneck");
  expectInputError(() => solve(FAIR, { method: "decomposition" }), "unsupported", "bottleneck");
  expectInputError(() => rankPlans({ ...FAIR, integer: true }), "unsupported", "bottleneck");
  expectInputError(
    () => solve({ cost: { pairs: [] }, marginals: ones(9).fill(ones(9)), bottleneck: true }),
    "too-large",
  );
  expectInputError(() => assign(COST, { bottleneck: true, unmatchedCost: 9 }), "unsupported", "unmatchedCost");
});

describe("assign", () => {
  test("makes the dearest match as cheap as it can be", () => {
    expect(assign(COST)).not.toHaveProperty("dearest");
    expect(assign(COST, { bottleneck: true })).toMatchObject({ value: 12, dearest: 5 });
    expect(assign(negated(COST), { bottleneck: true, maximize: true })).toMatchObject({ value: -12, dearest: -5 });
    expect(assign([], { bottleneck: true })).toMatchObject({ value: 0, dearest: -Infinity });
    expect(assign([[Infinity]], { bottleneck: true })).toMatchObject({ matches: [], dearest: -Infinity });
    const ranked = rankAssignments(
      [
        [1, 2, 7],
        [2, 1, 7],
      ],
      { bottleneck: true },
    );
    expect(Array.from(ranked, ({ value }) => value)).toEqual([2]);
  });

  test("agrees with a search over thresholds, on any shape and with as many matches", () => {
    const random = seeded(1);
    const pick = (...items) => items[Math.floor(random() * items.length)];
    for (let round = 0; round < 600; round++) {
      const [height, width] = [0, 0].map(() => Math.ceil(random() * pick(4, 9, 30)));
      const shape = [height, pick(height, width)];
      const draw = pick(
        random,
        () => Math.floor(5 * random()) - 2,
        () => 1e30 ** random(),
        () => pick(random(), 1.7e308),
      );
      const forbidden = pick(0, 0.5, 0.9);
      const rows = ones(shape[0]).map(() => ones(shape[1]).map(() => (random() < forbidden ? Infinity : draw())));
      const cells = rows.flatMap((row, i) => row.flatMap((cost, j) => (cost < Infinity ? [[i, j]] : [])));
      const list = { shape, cells, values: cells.map(([i, j]) => rows[i][j]) };
      const under = (most) => assign(rows.map((row) => row.map((cost) => (cost <= most ? cost : Infinity))));
      const { dearest, value, matches } = assign(pick(rows, list), { bottleneck: true });
      expect(matches.length).toBe(assign(rows).matches.length);
      expect(under(dearest).value).toBe(value);
      if (matches.length > 0)
        expect(under(Math.max(...list.values.filter((cost) => cost < dearest))).matches.length).toBeLessThan(
          matches.length,
        );
    }
  });
});
