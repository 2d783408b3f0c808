import { describe, expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import { barycenter, entries, solve, toDense, useWasmModule } from "../../../src/index.js";
import { expectInputError, METHODS, ones, optimum, withoutTiming } from "../../support/expectations.js";

const marginals = [
  [2, 4],
  [1, 2, 3],
];
const nested = [
  [4, 1, 7],
  [2, 6, 3],
];
const flat = nested.flat();

describe.each(METHODS)("forms of a tensor (%s)", (method) => {
  test.each([
    ["nested", nested],
    ["nested typed rows", nested.map((row) => Int16Array.from(row))],
    ["flat", flat],
    ["Float32Array", Float32Array.from(flat)],
    ["Uint8Array", Uint8Array.from(flat)],
    ["BigInt64Array", BigInt64Array.from(flat, BigInt)],
    ["an array-like", { ...flat, length: 6 }],
    ["{ data, shape }", { data: flat, shape: [2, 3] }],
    ["column-major", { data: [4, 2, 1, 6, 7, 3], shape: [2, 3], stride: [1, 2] }],
    [
      "reversed with an offset",
      { data: Float64Array.of(NaN, ...flat.toReversed()), shape: [2, 3], stride: [-3, -1], offset: 6 },
    ],
  ])("%s", (_, cost) => {
    const { value, plan } = optimum({ cost, marginals }, { method });
    expect([value, ...toDense(plan)]).toEqual([13, 0, 2, 0, 1, 0, 3]);
  });

  test.each([
    [{ cost: [[4, NaN, 7], nested[1]] }, "invalid-cost", "cost[0][1] is NaN"],
    [{ cost: [nested[0], Object.assign(new Array(3), { 0: 1, 2: 1 })] }, "invalid-cost", "cost[1][1] is missing"],
    [{ cost: [4, 1, "7", 2, 6, 3] }, "invalid-cost", 'cost[2], cell (0, 2), is the string "7"'],
    [{ cost: [4, null, 7, 2, 6, 3] }, "invalid-cost", "is null"],
    [{ cost: Float64Array.of(4, 1, 7, 2, 6, -Infinity) }, "invalid-cost", "cost[5]"],
    [{ cost: [4, 1, 7, 2, 6, Infinity], maximize: true }, "invalid-cost", "-Infinity when maximising"],
    [{ cost: [nested[0], [2, 6]] }, "shape-mismatch", "cost[1] is an array of 2"],
    [
      {
        cost: [
          [4, 2],
          [1, 6],
          [7, 3],
        ],
      },
      "shape-mismatch",
      "order of the axes",
    ],
    [{ cost: flat.slice(1) }, "shape-mismatch", "5 entries"],
    [{ cost: { data: flat, shape: [3, 2] } }, "shape-mismatch", "cost.shape is 3×2"],
    [{ cost: { data: flat, shape: [2, 3], offset: 1 } }, "shape-mismatch", "data[6]"],
    [{ cost: "cheap" }, "invalid-cost", "cost is the string"],
    [
      {
        marginals: [
          [2, 4],
          [1, -2, 7],
        ],
      },
      "invalid-marginal",
      "marginals[1][1] is -2",
    ],
    [
      {
        marginals: [
          [Infinity, 4],
          [1, 2, 3],
        ],
      },
      "invalid-marginal",
      "marginals[0][0] is Infinity",
    ],
    [
      {
        marginals: [
          [2, NaN],
          [1, 2, 3],
        ],
      },
      "invalid-marginal",
      "marginals[0][1] is NaN",
    ],
    [
      {
        marginals: [
          [1e308, 1e308],
          [1, 2, 3],
        ],
      },
      "invalid-marginal",
      "overflows",
    ],
    [{ marginals: [[2, 4], []] }, "invalid-marginal", "marginals[1] is empty"],
    [{ marginals: [] }, "invalid-marginal", "one marginal for each axis"],
    [
      {
        marginals: [
          [2, 5],
          [1, 2, 3],
        ],
      },
      "unbalanced",
      "marginals[0] totals 7, marginals[1] totals 6; write { max: … }",
    ],
    [
      {
        marginals: [
          [2, 1e9],
          [1, 2, 1e9],
        ],
      },
      "unbalanced",
      "normalize",
    ],
    [{ maximise: true }, "invalid-problem", "write maximize"],
    [{ integer: "yes" }, "invalid-problem", "true or false"],
    [{ marginals: [{ length: 1e12 }] }, "too-large", "indices"],
    [{ marginals: new Array(4).fill(ones(1000)) }, "too-large", "1000000000000 cells"],
  ])("%o is refused", (change, code, text) => {
    expectInputError(() => solve({ cost: nested, marginals, ...change }, { method }), code, text);
  });
});

test.each([
  [
    { marginals: [{ min: [3, 0], max: [2, 9] }, marginals[1]] },
    "invalid-marginal",
    "marginals[0].min[0] is 3 but its max is 2",
  ],
  [{ marginals: [{ min: [0, 0], max: [9] }, marginals[1]] }, "invalid-marginal", "marginals[0].max is an array of 1"],
  [{ marginals: [{ most: [9, 9] }, marginals[1]] }, "invalid-marginal", "marginals[0].most is unknown"],
  [{ marginals: [[2.5, 3.5], marginals[1]], integer: true }, "fractional", "marginals[0][0] is 2.5"],
  [{ capacity: -1 }, "invalid-capacity", "capacity is -1"],
  [
    {
      capacity: [
        [1, 1, 1],
        [1, NaN, 1],
      ],
    },
    "invalid-capacity",
    "capacity[1][1] is NaN",
  ],
  [{ total: 5 }, "unbalanced", "total is 5"],
  [
    {
      cost: {
        cells: [
          [0, 1],
          [1, 1],
          [0, 1],
        ],
        values: [1, 2, 3],
      },
    },
    "duplicate-cell",
    "(0, 1) as cell 0 and again as cell 2",
  ],
  [{ cost: { cells: [[0, 3]], values: [1] } }, "invalid-cost", "cost.cells[0][1] is 3"],
  [{ cost: { cells: [0, 1, 1], values: [1, 2] } }, "shape-mismatch", "cost.cells has 3 entries"],
  [{ cost: { pairs: [{ axes: [1, 1], cost: nested }] } }, "invalid-cost", "cost.pairs[0].axes is [1, 1]"],
  [{ cost: { pairs: [{ axes: [1, 0], cost: nested }] } }, "shape-mismatch", "cost.pairs[0].cost"],
  [{ cost: ([i, j]) => (i === 1 && j === 2 ? NaN : 1) }, "invalid-cost", "cost([1, 2]) is NaN"],
  [{ cost: () => 1, marginals: new Array(10).fill(ones(10)) }, "too-large", "{ pairs }"],
])("%o is refused", (change, code, text) => {
  expectInputError(() => solve({ cost: nested, marginals, ...change }), code, text);
});

test.each([
  { timelimit: 5 },
  { method: "fast" },
  { timeLimit: -1 },
  { maxIterations: NaN },
  { onProgress: 1 },
  { warmStart: 3 },
  { weights: [1] },
])("the options %o are refused", (options) =>
  expectInputError(
    () => solve({ cost: nested, marginals }, options),
    "invalid-option",
    `options.${Object.keys(options)[0]}`,
  ),
);

test.each([
  [[], undefined, "invalid-problem", "measures"],
  [[{ points: [] }], undefined, "invalid-problem", "measures[0].points"],
  [[{ points: [[0, 1]] }, { points: [[0]] }], undefined, "shape-mismatch", "measures[1].points[0]"],
  [[{ points: [[NaN]] }], undefined, "invalid-cost", "measures[0].points[0][0] is NaN"],
  [[{ points: [[0]], masses: [0] }], undefined, "invalid-marginal", "measures[0].masses totals 0"],
  [[{ points: [[0]], masses: [1, 1] }], undefined, "shape-mismatch", "measures[0].points"],
  [[{ points: [[0]] }], [-1], "invalid-cost", "options.weights[0] is -1"],
  [[{ points: [[0]] }], [0], "invalid-cost", "all 0"],
])("the measures %j with weights %j are refused", (measures, weights, code, text) => {
  expectInputError(() => barycenter(measures, { weights }), code, text);
});

test("a NaN deep in a streamed tensor is found, even when time is up", () => {
  const cost = new Float64Array(170 ** 3).fill(1);
  cost[4_000_001] = NaN;
  for (const options of [{}, { timeLimit: 0 }]) {
    expectInputError(
      () => solve({ cost, marginals: new Array(3).fill(ones(170)) }, options),
      "invalid-cost",
      "cost[4000001]",
    );
  }
});

test("helpers refuse what is not theirs", () => {
  expectInputError(() => entries({ shape: [2], indices: [2], masses: [1] }), "invalid-plan", "plan.indices[0] is 2");
  expectInputError(() => toDense({ shape: [1e6, 1e6], indices: [], masses: [] }), "too-large");
  expectInputError(() => useWasmModule({}), "invalid-option");
});

test.each(METHODS)("inputs are left alone, and results are plain, repeatable data (%s)", (method) => {
  const problem = instance("geometric", [14, 15, 16], 1);
  const before = structuredClone(problem);
  const first = solve(problem, { method });
  const copy = structuredClone(first);
  solve(instance("uniform", [30, 30, 9], 2), { method });
  expect(problem).toEqual(before);
  expect(first).toEqual(copy);
  expect(first.potentials[0].buffer.byteLength).toBe(14 * 8);
  expect(withoutTiming(solve(problem, { method }))).toEqual(withoutTiming(copy));
});
