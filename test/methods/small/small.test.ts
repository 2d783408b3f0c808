import { expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import { solveWith } from "../../../src/api/solve.js";
import { readOptions } from "../../../src/core/model/options.js";
import { solve } from "../../../src/index.js";
import { isSmall, solveSmall } from "../../../src/methods/small/small.js";
import { route } from "../../../src/strategy/routes.js";
import { expectClose, optimum, withoutTiming } from "../../support/expectations.js";
import { featureCase, smallCase } from "../../support/random-cases.js";

/** The value that this route finds, or nothing when it passes the problem on. */
function valueBySmall(problem) {
  let outcome: unknown;
  const { value } = solveWith(problem, readOptions(), (job) => {
    outcome = isSmall(job.model) ? solveSmall(job) : undefined;
    return outcome ?? route(job);
  });
  return outcome && value;
}

const asFunction = ({ cost, ...rest }, shape) => ({
  ...rest,
  cost: (index) => cost[index.reduce((cell, i, axis) => cell * shape[axis] + i, 0)],
});

test.each([
  [[1]],
  [[7]],
  [[3, 3]],
  [[1, 5, 1]],
  [[28, 3]],
  [[4, 4, 4]],
  [[13, 13, 13]],
  [[3, 2, 5, 3]],
  [Array(11).fill(2)],
])("the shape %j is solved here, as the general method solves it", (shape) => {
  for (const family of ["uniform", "geometric"]) {
    const { cost, marginals } = instance(family, shape, 1);
    const ranged = marginals.map((masses) => ({ min: masses.map((m) => m / 2), max: masses.map((m) => 1.3 * m) }));
    for (const rest of [{ marginals }, { marginals, maximize: true }, { marginals: ranged, total: 1 }]) {
      const problem = { cost: cost.map((each) => 1 + each), ...rest };
      expectClose(valueBySmall(problem), optimum(asFunction(problem, shape)).value);
    }
  }
});

test("the seeded families reach it often", () => {
  for (const makeCase of [featureCase, smallCase]) {
    const values = Array.from({ length: 300 }, (_, k) => valueBySmall({ ...makeCase(k + 1).problem, integer: false }));
    expect(values.filter((value) => value !== undefined).length).toBeGreaterThan(20);
  }
});

test.each([
  ["a wall in use", [1e8, 1e8, 1e-3, 2e-3]],
  ["an offset", [1e8 + 1, 1e8, 1e8, 1e8 + 3]],
  ["no plan", [1, Infinity, Infinity, 1]],
])("%s is passed on", (_, cost) =>
  expect(
    valueBySmall({
      cost,
      marginals: [
        [2, 1],
        [1, 2],
      ],
    }),
  ).toBeUndefined(),
);

test("watching changes nothing, and limits hold", () => {
  const problem = instance("uniform", [5, 5, 5], 1);
  const reports = [];
  const watched = solve(problem, { timeLimit: 1e6, onProgress: (progress) => reports.push(progress) });
  expect(withoutTiming(watched)).toEqual(withoutTiming(solve(problem)));
  expect(reports.at(-1)).toMatchObject({ value: watched.value, bound: watched.bound });
  expect(solve(problem, { maxIterations: 2 }).stats).toMatchObject({ limit: "iterations", iterations: 2 });
});
