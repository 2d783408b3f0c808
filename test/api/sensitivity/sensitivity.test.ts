import { describe, expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import { indexOfCell } from "../../../src/core/model/tensor.js";
import { barycenterProblem, sensitivity, solve } from "../../../src/index.js";
import { expectInputError, ones, PARITY } from "../../support/expectations.js";
import { judgeSensitivity, sensitivityCase } from "../../support/sensitivity-cases.js";

const FREIGHT = {
  cost: [
    [1, 4],
    [3, 9],
  ],
  marginals: [{ max: [5, 20] }, { min: [6, 3] }],
};
const reportOf = (problem, options?) => sensitivity(problem, solve(problem, options));
/** A sum that bounds nothing sends two axes to the simplex. */
const withIdleSum = (problem) => ({ ...problem, sums: [{ axes: [], min: 0 }] });
const rounded = (value) =>
  JSON.stringify(value, (_, own) => (typeof own === "number" ? (own + 1).toPrecision(8) : own));

function everything(report, shape) {
  const cells = Array.from({ length: shape.reduce((a, b) => a * b) }, (_, cell) =>
    report.cell(indexOfCell(cell, shape)),
  );
  return [cells, shape.map((length, axis) => Array.from({ length }, (_, i) => report.marginal(axis, i)))];
}

test("on 60 small models, the ranges agree with solving again just inside and just outside them", () => {
  const faults = Array.from({ length: 60 }, (_, k) => [k + 1, judgeSensitivity(sensitivityCase(k + 1), 12).fault]);
  expect(faults.filter(([, fault]) => fault)).toEqual([]);
});

describe.each([
  ["paths", (problem) => problem],
  ["the simplex", withIdleSum],
])("by %s", (_, restate) => {
  test("a cell has its range, whether it is in use, empty, full or forbidden", () => {
    const report = reportOf(restate(FREIGHT));
    expect(report.cell([0, 0])).toEqual({ reducedCost: 0, from: -2, to: 3 });
    expect(report.cell([1, 1])).toEqual({ reducedCost: 3, from: 6, to: Infinity });
    expect(reportOf(restate({ ...FREIGHT, capacity: [9, 2, 9, 9] })).cell([0, 1])).toEqual({
      reducedCost: -3,
      from: -Infinity,
      to: 7,
    });
    for (const cost of [[1, 4, 3, Infinity], { cells: [0, 0, 0, 1, 1, 0], values: [1, 4, 3] }])
      expect(reportOf(restate({ ...FREIGHT, cost })).cell([1, 1])).toEqual({
        reducedCost: Infinity,
        from: 6,
        to: Infinity,
      });
  });

  test("a bound has a price on each side, and the signs turn over when maximising", () => {
    const report = reportOf(restate(FREIGHT));
    expect(report.marginal(0, 0)).toEqual({ up: { price: -2, amount: 4 }, down: { price: -2, amount: 2 } });
    expect(report.marginal(0, 1)).toEqual({ up: { price: 0, amount: Infinity }, down: { price: 0, amount: 16 } });
    expect(report.marginal(1, 1)).toEqual(report.marginal(1, 1, "min"));
    const gains = reportOf(restate({ ...FREIGHT, cost: [-1, -4, -3, -9], maximize: true }));
    expect(gains.marginal(0, 0).up).toEqual({ price: 2, amount: 4 });
    expect(gains.cell([1, 1])).toEqual({ reducedCost: -3, from: -Infinity, to: -6 });
  });

  test("at a degenerate optimum the two sides differ, and any potentials give the same answers", () => {
    const problem = restate({ ...FREIGHT, marginals: [{ max: [3, 20] }, { min: [6, 3] }] });
    const solution = solve(problem);
    const reports = [-2, -3.5, -5].map((price) => {
      const potentials = [Float64Array.of(price, 0), Float64Array.of(3, 4 - price)];
      return everything(sensitivity(problem, { ...solution, potentials }), [2, 2]);
    });
    expect(reports[0][1][0][0]).toEqual({ up: { price: -2, amount: 6 }, down: { price: -5, amount: 3 } });
    expect(reports.slice(1)).toEqual([reports[0], reports[0]]);
  });

  test("no plan lies beyond one exact marginal among others", () =>
    expect(reportOf(restate({ ...FREIGHT, marginals: [ones(2), ones(2)] })).marginal(0, 0, "max")).toEqual({
      up: { price: Infinity, amount: 0 },
      down: { price: -Infinity, amount: 0 },
    }));

  test("a plan that is no vertex has its ranges too", () => {
    const problem = restate({ cost: [1, 2, 9, 2, 3, 9, 9, 9, 1], marginals: [ones(3), ones(3)] });
    const plan = { shape: [3, 3], indices: [0, 0, 0, 1, 1, 0, 1, 1, 2, 2], masses: [0.5, 0.5, 0.5, 0.5, 1] };
    const report = sensitivity(problem, { ...solve(problem), plan });
    for (const [k, cost] of [1, 2, 2, 3].entries())
      expect(report.cell([k >> 1, k & 1])).toEqual({ reducedCost: 0, from: cost, to: cost });
    expect(report.cell([2, 2]).to).toBe(15);
  });

  test("walls and units lose nothing", () => {
    const walled = restate({ cost: [1, 4, 3, 9, 1e32, 1e32], marginals: [{ max: [5, 20, 9] }, { min: [6, 3] }] });
    const report = reportOf(walled);
    expect(report.marginal(0, 1, "max").down).toEqual({ price: 0, amount: 16 });
    expect(report.cell([2, 0]).from).toBe(3);
    expect(report.cell([0, 0])).toEqual({ reducedCost: 0, from: -2, to: 3 });
    const forced = reportOf(restate({ ...FREIGHT, cost: [1, 1e9, 3, 1e9] }));
    expect(forced.cell([0, 0]).to).toBe(3);
    for (const unit of [2 ** -60, 2 ** 60]) {
      const marginals = [{ max: [5 / unit, 20 / unit] }, { min: [6 / unit, 3 / unit] }];
      const { up } = reportOf(restate({ cost: [1, 4, 3, 9].map((cost) => cost * unit), marginals })).marginal(0, 0);
      expect(rounded([up.price / unit, up.amount * unit])).toBe(rounded([-2, 4]));
    }
  });
});

test.each(["logistics", "assignment", "geometric"])("on a larger %s problem, both ways agree", (family) => {
  const { cost, marginals, shape } = instance(family, family === "assignment" ? [30, 30] : [9, 70], 1);
  const problem = { cost, marginals: [{ max: marginals[0].map((mass, i) => mass * (1 + (i % 2))) }, marginals[1]] };
  const solution = solve(withIdleSum(problem));
  const [bySimplex, byPaths] = [withIdleSum(problem), problem].map((own) => sensitivity(own, solution));
  expect(rounded(everything(byPaths, shape))).toBe(rounded(everything(bySimplex, shape)));
});

test("points are priced as their tensor is", () => {
  const clouds = [0, 1, 2].map((k) => ({
    points: [0, 1, 2, 3].map((i) => [Math.sin(i + 5 * k), Math.cos(3 * i * k)]),
  }));
  const problem = barycenterProblem(clouds);
  const cost = (index) => {
    const points = index.map((i, axis) => clouds[axis].points[i]);
    return (
      points.reduce((sum, [x, y], k) => sum + (x - points.at(k - 1)[0]) ** 2 + (y - points.at(k - 1)[1]) ** 2, 0) / 9
    );
  };
  const solution = solve(problem);
  const [own, plain] = [problem, { ...problem, cost }].map((each) =>
    everything(sensitivity(each, solution), [4, 4, 4]),
  );
  expect(rounded(own)).toBe(rounded(plain));
});

test("sums and the total have their prices, in the units of their weights", () => {
  const freight = { cost: [1, 4, 3, 2], marginals: [ones(2).fill(5), ones(2).fill(5)] };
  const budget = reportOf({ ...freight, sums: [{ axes: [], weight: [4000, 1000, 1000, 2000], max: 26000 }] });
  expect(rounded(budget.sum(0, 0))).toBe(
    rounded({ up: { price: -0.001, amount: 4000 }, down: { price: -0.001, amount: 16000 } }),
  );
  const partial = reportOf({ cost: freight.cost, marginals: [{ max: [5, 5] }, { max: [5, 5] }], total: 5 });
  expect(partial.total()).toEqual({ up: { price: 2, amount: 5 }, down: { price: 1, amount: 5 } });
});

test("it takes whole units where they come free, normalised masses, and a solution from JSON", () => {
  const expected = reportOf(FREIGHT).cell([1, 1]);
  expect(reportOf({ ...FREIGHT, integer: true }).cell([1, 1])).toEqual(expected);
  const stored = JSON.stringify(solve(FREIGHT), (_, own) => (ArrayBuffer.isView(own) ? [...own] : own));
  expect(sensitivity(FREIGHT, JSON.parse(stored)).cell([1, 1])).toEqual(expected);
  const scaled = reportOf(
    {
      ...FREIGHT,
      marginals: [
        [1, 2],
        [6, 3],
      ],
    },
    { normalize: true },
  );
  expect(scaled.cell([1, 1]).from).toBe(6);
});

test("anything else is unsupported, with the reason", () => {
  const refused = [
    [{ ...PARITY, integer: true }, "drop integer"],
    [{ ...FREIGHT, integer: true, sums: [{ axes: [], weight: [1, 2, 3, 4], max: 99 }] }, "weights"],
    [{ ...FREIGHT, opening: { axis: 0, costs: [1, 1] } }, "opening"],
    [{ ...FREIGHT, bottleneck: true }, "bottleneck"],
    [{ ...FREIGHT, capacity: 1 }, "infeasible"],
    [{ ...FREIGHT, cost: [1, 1e15, 3, 1e15] }, "too far apart"],
    [{ ...FREIGHT, cost: [1, 4, 3, 9].map((cost) => cost + 1e13) }, "too far apart"],
  ];
  for (const [problem, reason] of refused) expectInputError(() => reportOf(problem), "unsupported", reason);
  expectInputError(() => reportOf(instance("uniform", [20, 20, 20], 1), { maxIterations: 1 }), "unsupported", "limit");
});

test("another problem's solution, and a question about nothing, are refused", () => {
  expectInputError(() => sensitivity({ ...FREIGHT, cost: [9, 4, 3, 1] }, solve(FREIGHT)), "invalid-plan");
  expectInputError(() => sensitivity(FREIGHT, undefined), "invalid-plan");
  const report = reportOf(FREIGHT);
  const questions = [
    () => report.cell([0]),
    () => report.cell([0, 2]),
    () => report.cell([0, "1"]),
    () => report.marginal(2, 0),
    () => report.marginal(0, 0.5),
    () => report.sum(0, 0),
    () => report.total(),
  ];
  for (const ask of questions) expectInputError(ask, "shape-mismatch");
  expectInputError(() => report.marginal(0, 0, "upper"), "invalid-option");
});
