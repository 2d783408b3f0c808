import { describe, expect, test } from "vitest";
import { instance, sum, tensorOf } from "../../../bench/problems/families.js";
import { mixed } from "../../../bench/problems/mixed.js";
import { indexOfCell } from "../../../src/core/model/tensor.js";
import { marginalsOf, solve, verify } from "../../../src/index.js";
import { expectClose, expectInputError, ones, optimum } from "../../support/expectations.js";
import { judge } from "../../support/judge.js";

const flat = (family, shape) => {
  const { cost, marginals } = instance(family, shape, 1);
  return { cost, marginals };
};
const filled = (length, value) => new Float64Array(length).fill(value);
const CUBE = flat("geometric", [14, 14, 14]);
const SQUARE = flat("uniform", [60, 60]);
const FREE = CUBE.marginals.map(({ length }) => ({ size: length }));
const lanes = (max) => ({ axes: [0, 1], max: filled(196, max) });
const UNITS = { cost: CUBE.cost, marginals: [filled(14, 9), filled(14, 9), filled(14, 9)] };
const inTwo = (masses) => tensorOf([masses.length, 2], ([i]) => masses[i]);

/** By the name in `stats.route`: a model that needs the reduction. */
const MODELS = {
  "idle bounds": { ...CUBE, capacity: 5, sums: [lanes(9), { axes: [], weight: CUBE.cost, max: filled(1, 99) }] },
  "axes of one index": { ...SQUARE, marginals: [SQUARE.marginals[0], filled(1, 1), SQUARE.marginals[1]] },
  "even weights": { ...CUBE, sums: [{ ...lanes(0.08), weight: CUBE.cost.map(() => 4) }] },
  "sums as marginals": { ...CUBE, marginals: FREE, sums: CUBE.marginals.map((exactly, k) => ({ axes: [k], exactly })) },
  "tensor as list": {
    cost: tensorOf([200, 200], ([i, j]) => ((i + 200 - j) % 200 < 3 ? (i * j) % 7 : Infinity)),
    marginals: [filled(200, 2.5), { max: filled(200, 3) }],
  },
  "sums as capacities": { ...SQUARE, sums: [{ axes: [1, 0], max: filled(3600, 0.002) }] },
  "minimums placed": { ...SQUARE, sums: [{ axes: [0, 1], min: SQUARE.cost.map((cost) => (cost > 0.9 ? 1e-4 : 0)) }] },
  slices: {
    cost: flat("uniform", [60, 60, 2]).cost,
    marginals: [{ size: 60 }, { size: 60 }, { size: 2 }],
    sums: SQUARE.marginals.map((masses, axis) => ({ axes: [axis, 2], exactly: inTwo(masses) })),
  },
  "sums on trial": { ...UNITS, sums: [lanes(6)] },
  "axes without bounds": { ...CUBE, marginals: CUBE.marginals.with(1, FREE[1]) },
  "empty indices": { ...UNITS, marginals: UNITS.marginals.map((masses, k) => masses.map((m, i) => m * ((i + k) % 2))) },
  "sums as axes": { ...UNITS, sums: [{ axes: [0, 1], exactly: filled(196, 9 / 14) }] },
  "whole for free": { ...SQUARE, marginals: [filled(60, 3), { max: filled(60, 4.5) }], integer: true },
  "equal shares": { ...SQUARE, marginals: [filled(60, 1 / 60), filled(60, 1 / 60)] },
};

function asList(model) {
  const shape = model.marginals.map((marginal) => marginal.length ?? marginal.size);
  return { ...model, cost: { cells: Array.from(model.cost, (_, k) => indexOfCell(k, shape)), values: model.cost } };
}

describe.each([
  ...Object.entries(MODELS).map(([name, model]) => [name, model, model]),
  ["list as tensor", asList(CUBE), CUBE],
])("%s", (name, problem, model) => {
  test("is named in the route, and gives the optimum of HiGHS with true prices", () => {
    for (const maximize of model.cost.includes(Infinity) ? [false] : [false, true]) {
      const { solution, fault } = judge({ problem: { ...problem, maximize }, flat: { ...model, maximize } });
      expect([solution.status, fault]).toEqual(["optimal", undefined]);
      expect(solution.stats.route).toContain(name);
    }
  });

  test("reports values and bounds of the model as it was written", () => {
    const { value } = optimum(problem);
    const reports = [];
    solve(problem, { onProgress: (progress) => reports.push(progress) });
    const stops = [0, 5, 40].map((maxIterations) => solve(problem, { maxIterations }));
    for (const report of [...reports, ...stops]) {
      expect(report.bound).toBeLessThanOrEqual(value * (1 + 1e-9));
      expect(report.value < value * (1 - 1e-9)).toBe(false);
    }
  });

  test("takes its own solution as a warm start", () => {
    const first = optimum(problem);
    expectClose(optimum(problem, { warmStart: first }).value, first.value);
  });

  test("proves that no plan exists once too many cells are forbidden", () => {
    const cost = model.cost.map((own, cell) => (cell < model.cost.length / 4 ? Infinity : own));
    const narrowed = problem === model ? { ...model, cost } : asList({ ...model, cost });
    const solution = solve(narrowed);
    expect([solution.status, verify(narrowed, solution).ok]).toEqual(["infeasible", true]);
  });
});

test.each([
  [
    {
      cost: [
        [1, 2],
        [3, 5],
      ],
      marginals: [
        [2, 3],
        [4, 1],
      ],
    },
    ["small"],
  ],
  [SQUARE, ["small"]],
  [{ ...SQUARE, marginals: [{ max: SQUARE.marginals[0] }, SQUARE.marginals[1]] }, ["network"]],
  [CUBE, ["simplex"]],
  [{ ...SQUARE, marginals: [ones(60), ones(60)] }, ["matching"]],
  [MODELS["sums as capacities"], ["sums as capacities", "network", "scaling"]],
])("the route names only what was used (%#)", (problem, route) => {
  expect(optimum(problem).stats.route).toEqual(route);
});

test("a repeated cell is refused, even where a reduction would hide it", () => {
  for (const model of [CUBE, MODELS["axes without bounds"], MODELS["empty indices"]]) {
    const { cells, values } = asList(model).cost;
    for (const step of [1, 7]) {
      const kept = [...cells.keys()].filter((cell) => cell % step === 0).concat(0);
      const cost = { cells: kept.map((cell) => cells[cell]), values: kept.map((cell) => values[cell]) };
      expectInputError(() => solve({ ...model, cost }), "duplicate-cell");
    }
  }
});

test("a total of 0 has prices that prove it, whatever the costs' signs", () => {
  const cost = CUBE.cost.map((own) => own - 1);
  expect(optimum({ cost, marginals: CUBE.marginals.map((max) => ({ max })), total: 0 }).value).toBe(0);
});

test("sums need no list of the cells, so a function may have more than a list could", () => {
  const side = 290;
  const problem = {
    cost: ([i, j, k]) => Math.abs(i - j) + Math.abs(j - k),
    marginals: [filled(side, 2), filled(side, 2), filled(side, 2)],
    sums: [{ axes: [0, 1], max: 1 }],
  };
  const { status, value, plan } = solve(problem);
  // Half of each index's mass must leave the diagonal, which costs least by swapping with a neighbour.
  expect([status, value]).toEqual(["optimal", expect.closeTo(side, 6)]);
  expectClose(sum(marginalsOf(plan)[2]), 2 * side);
});

test.each([
  ["sums as capacities", "max"],
  ["minimums placed", "min"],
  ["even weights", "max"],
  ["sums on trial", "max"],
])("after %s, a shadow price lies between its finite differences", (name, side) => {
  const problem = MODELS[name];
  const { value, sumPotentials } = optimum(problem);
  const [own] = problem.sums;
  const priced = [...own[side].keys()].filter((row) => sumPotentials[0][row] !== 0).slice(0, 5);
  expect(priced.length).toBeGreaterThan(0);
  for (const row of priced) {
    const slope = (step) => {
      const moved = { ...own, [side]: own[side].with(row, own[side][row] + step) };
      return (optimum({ ...problem, sums: [moved] }).value - value) / step;
    };
    const step = own[side][row] / 100;
    expect(sumPotentials[0][row]).toBeGreaterThanOrEqual(slope(-step) - 1e-5);
    expect(sumPotentials[0][row]).toBeLessThanOrEqual(slope(step) + 1e-5);
  }
});

test("tied costs take no more pivots than a few for each row", () => {
  const shape = [30, 30, 30];
  const tied = Array.from({ length: 200 }, (_, seed) => mixed(seed, [shape])).filter(
    ({ name, constraint }) => /binary|grades|blocks/.test(name) && /plain|slack|ranges|partial/.test(constraint),
  );
  expect(tied.length).toBeGreaterThan(10);
  for (const { problem } of tied) expect(optimum(problem).stats.iterations).toBeLessThan(10 * sum(shape));
});
