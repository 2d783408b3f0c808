import { describe, expect, test } from "vitest";
import { OutOfMemory, withWorkspace } from "../../../src/core/wasm/workspace.js";
import { assign, rankAssignments, rankPlans, solve, verify, wasserstein } from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";

const units = (length) => new Float64Array(length).fill(1);
const line = (count, dimension = 2) => new Array(count).fill(new Array(dimension).fill(0));
/** An array that is never read, since its length alone is refused. */
const unread = (length) => ({ length });

// 46,341² is just above 2³¹, and 5,793² just above 2²⁵.
const SWEPT = [units(46341), units(46341)];
const STORED = [units(5793), units(5793)];

const FEATURES = [
  ["nothing", {}],
  ["integer", { integer: true }],
  ["maximize", { maximize: true }],
  ["a capacity", { capacity: 0.5 }],
  ["a total", { total: 1 }],
  ["sums", { sums: [{ axes: [], max: 1e9 }] }],
];

const FORMS = [
  ["a tensor", { cost: unread(46341 ** 2), marginals: SWEPT }],
  ["a strided view", { cost: { data: [0], shape: [46341, 46341], stride: [0, 0] }, marginals: SWEPT }],
  ["a function", { cost: () => 0, marginals: SWEPT }],
  ["a list", { cost: { cells: unread(2 ** 25 + 2), values: unread(2 ** 24 + 1) }, marginals: SWEPT }],
  ["pairs", { cost: { pairs: [{ axes: [0, 1], cost: unread(5793 ** 2) }] }, marginals: STORED }],
  ["distances in seven dimensions", { cost: { from: line(46341, 7), to: line(46341, 7) }, marginals: SWEPT }],
  ["too many indices", { cost: () => 0, marginals: [unread(4e6), [1]] }],
];

function withFeature(problem, feature) {
  const marginals = feature.total ? problem.marginals.map((max) => ({ max })) : problem.marginals;
  return { ...problem, marginals, ...feature };
}

test("axes and sums together are limited to 256", () => {
  const withSums = (count) => ({ cost: [1], marginals: [[1]], sums: new Array(count).fill({ axes: [], max: 2 }) });
  expect(solve(withSums(255)).value).toBe(1);
  expectInputError(() => solve(withSums(256)), "too-large", "sums has 256 entries");
});

describe.each(FEATURES)("just past its limit, with %s,", (_, feature) => {
  test.each(FORMS)("%s is refused", (_, problem) => {
    expectInputError(() => solve(withFeature(problem, feature)), "too-large");
    expectInputError(() => verify(withFeature(problem, feature), {}), "too-large");
  });

  test("a barycenter's cost in four dimensions is refused", () => {
    const points = [line(5793, 4), line(5793, 4), line(1, 4)];
    const problem = withFeature({ cost: { points }, marginals: [...STORED, [5793]] }, feature);
    expectInputError(() => solve(problem), feature.sums ? "unsupported" : "too-large");
  });

  test("clouds in the plane are refused if they must be swept, and else solved", () => {
    const problem = withFeature({ cost: { from: line(46341), to: line(46341) }, marginals: SWEPT }, feature);
    if (Object.keys(feature).length === 0 || feature.total || feature.integer)
      expect(solve(problem, { timeLimit: 0 }).value).toBe(0);
    else expectInputError(() => solve(problem), "too-large", "2147488281 pairs");
  });
});

test("the other ways in have the same limits", () => {
  const cloud = { points: line(46341, 7) };
  const wide = { data: [0], shape: [11586, 11586], stride: [0, 0] };
  const whole = { cost: { from: line(46341), to: line(46341) }, marginals: SWEPT, integer: true };
  expectInputError(() => wasserstein(cloud, cloud), "too-large");
  expectInputError(() => rankPlans(whole), "too-large");
  expectInputError(
    () => solve({ cost: unread(5793 ** 2), marginals: STORED }, { method: "decomposition" }),
    "too-large",
  );
  expectInputError(() => assign(wide), "too-large");
  expectInputError(() => rankAssignments(wide), "too-large");
});

test("a tensor with few cells a row, but too many to copy, stays inside its window", () => {
  const length = 2 ** 21 + 1;
  const used = new Float64Array(length).fill(1, -2);
  const cost = { data: [1, 3], shape: [length, 2], stride: [0, 1] };
  expect(solve({ cost, marginals: [used, [1, 1]], capacity: 0.75 })).toMatchObject({ status: "optimal", value: 4 });
});

test("time that runs out while a route sets up is a limit", () => {
  const count = 2 ** 16;
  const cost = { cells: new Int32Array(3 * count).map((_, k) => k / 3), values: units(count) };
  const problem = { cost, marginals: [0, 1, 2].map(() => units(count)) };
  for (const rest of [{}, { integer: true }, { sums: [{ axes: [], max: count }] }])
    expect(solve({ ...problem, ...rest }, { timeLimit: 0 }).stats.limit).toBe("time");
});

test.each([
  ["a length of 2³¹", ({ reserveFloats }) => reserveFloats(2 ** 31)],
  ["a length just below 2³²", ({ reserveIntegers }) => reserveIntegers(2 ** 32 - 1)],
  ["a product that wraps to a small number", ({ createMatching }) => createMatching(2 ** 16, 2 ** 16, -1)],
])("%s is out of memory, and no trap", (_, allocate) =>
  expect(() => withWorkspace(({ kernels }) => allocate(kernels))).toThrow(OutOfMemory),
);
