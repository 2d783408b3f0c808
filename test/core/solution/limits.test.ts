import { expect, test } from "vitest";
import { instance, seeded } from "../../../bench/problems/families.js";
import { pairsInstance } from "../../../bench/problems/implicit.js";
import { withWorkspace } from "../../../src/core/wasm/workspace.js";
import { barycenterProblem, solve, verify } from "../../../src/index.js";
import { METHODS, optimum, withoutTiming } from "../../support/expectations.js";

const random = seeded(1);
const cube = instance("uniform", [20, 20, 20], 1);
const CASES = [
  ["simplex", cube],
  ["maximised", { ...cube, maximize: true }],
  ["decomposition", cube, { method: "decomposition" }],
  ["network", instance("geometric", [80, 90], 1)],
  ["forbidden cells", instance("logistics", [10, 30, 5], 1)],
  ["capacities", { ...cube, capacity: 0.004 }],
  ["whole units", { ...instance("assignment", [16, 16, 16], 2), integer: true }],
  ["a function", { ...cube, cost: ([i, j, k]) => cube.cost[(i * 20 + j) * 20 + k] }],
  ["a chain", pairsInstance("chain", 5, 30, 1)],
  ["pairs", pairsInstance("complete", 5, 8, 1)],
  [
    "a barycenter",
    barycenterProblem(
      [9, 12, 10, 11].map((length) => ({ points: Array.from({ length }, () => [random(), random()]) })),
    ),
  ],
];

test.each(CASES)("a limit leaves a valid bound, and a plan only if it is feasible: %s", (_, problem, options) => {
  const best = optimum(problem, options);
  const sense = problem.maximize ? -1 : 1;
  const steps = [0, 0.3, 0.6, 0.9].map((share) => ({ maxIterations: Math.floor(share * best.stats.iterations) }));
  for (const limit of [{ timeLimit: 0 }, ...steps]) {
    const solution = solve(problem, { ...options, ...limit });
    expect(solution.status).toBe("limit");
    expect(solution.stats.limit).toBe("timeLimit" in limit ? "time" : "iterations");
    expect(solution.stats.iterations).toBeLessThanOrEqual(limit.maxIterations ?? Infinity);
    expect(sense * solution.bound).toBeLessThanOrEqual(sense * best.value + 1e-9);
    if (solution.plan.masses.length === 0) expect(solution.value).toBeNaN();
    else {
      expect(verify(problem, solution).primalResidual).toBeLessThan(1e-9);
      expect(sense * solution.value).toBeGreaterThanOrEqual(sense * best.value - 1e-9);
    }
  }
});

test.each(CASES)("progress brackets the optimum and does not change the answer: %s", (_, problem, options) => {
  const reports = [];
  const solution = solve(problem, { ...options, onProgress: (progress) => reports.push(progress) });
  const sense = problem.maximize ? -1 : 1;
  expect(withoutTiming(solution)).toEqual(withoutTiming(solve(problem, options)));
  expect(reports.length).toBeGreaterThan(0);
  expect(
    reports.filter(
      ({ bound, value }) => sense * (bound - solution.value) > 1e-9 || sense * (value - solution.value) < -1e-9,
    ),
  ).toEqual([]);
});

test.each(METHODS)("a solve inside onProgress disturbs neither (%s)", (method) => {
  const other = instance("geometric", [12, 12, 12], 2);
  const inner = new Set();
  const outer = solve(cube, { method, onProgress: () => inner.add(solve(other).value) });
  expect([...inner]).toEqual([solve(other).value]);
  expect(withoutTiming(outer)).toEqual(withoutTiming(solve(cube, { method })));
});

test("an exception from a callback passes through and leaves the package usable", () => {
  const before = withoutTiming(solve(cube));
  const error = new RangeError("enough");
  const fail = () => {
    throw error;
  };
  expect(() => solve(cube, { onProgress: fail })).toThrow(error);
  expect(() => solve({ ...cube, cost: ([i]) => (i === 19 ? fail() : 1) })).toThrow(error);
  expect(withoutTiming(solve(cube))).toEqual(before);
});

test("tiny solves reuse one instance without growing it, and a large solve's instance is dropped", () => {
  const current = () => withWorkspace((workspace) => ({ workspace, bytes: workspace.bytes }));
  const tiny = instance("uniform", [4, 4, 4], 1);
  solve(tiny);
  const before = current();
  for (let k = 0; k < 5000; k++) solve(tiny);
  expect(current().workspace === before.workspace && current().bytes === before.bytes).toBe(true);
  withWorkspace(({ kernels }) => kernels.reserveFloats(2 ** 24));
  expect(current().bytes).toBe(2 ** 24);
});
