import { expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import { withWorkspace } from "../../../src/core/wasm/workspace.js";
import { solve } from "../../../src/index.js";
import { refineStep } from "../../../src/relaxation/pricing/pricer.js";
import { optimum } from "../../support/expectations.js";

test.each([
  [[3, Infinity, -7], 1],
  [[3, 4, 0.5], 0.1],
  [[0.07, 1e6, -Infinity, 19.99], 0.01],
  [[1, 2, 3, 4, 0.0001], 0.0001],
  [[1, 2, 1 / 3], 0],
])("the costs %j are multiples of %f", (costs, step) =>
  expect(withWorkspace((workspace) => refineStep(workspace, 1, workspace.storeFloats(costs), costs.length))).toBe(step),
);

test.each([[[700]], [[40, 20]], [[3, 500]], [[5, 3, 2, 70]], [[2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2]]])(
  "a sweep reaches every block of %j",
  (shape) => void optimum(instance("uniform", shape, 5)),
);

test.each([Number.NaN, -Infinity])("%f is found wherever it stands in a tensor", (bad) => {
  for (const place of [0, 63, 64, 999]) {
    const problem = instance("uniform", [10, 10, 10], 1);
    problem.cost[place] = bad;
    expect(() => solve(problem)).toThrow(`cost[${place}]`);
  }
});

test("a list whose cells crowd on one first index still has its repeat found", () => {
  const cells = Array.from({ length: 900 }, (_, k) => [2, k % 30, Math.floor(k / 30)]);
  cells.push([0, 1, 1], [2, 7, 11]);
  const marginals = [4, 30, 30].map((size) => ({ size }));
  expect(() => solve({ cost: { cells, values: cells.map(() => 1) }, marginals })).toThrow(
    "as cell 337 and again as cell 901",
  );
});
