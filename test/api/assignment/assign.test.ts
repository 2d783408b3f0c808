import { describe, expect, test } from "vitest";
import { seeded, sum } from "../../../bench/problems/families.js";
import { between, gatedMatching, MATRIX_KINDS, rows, sparseAssignment, units } from "../../../bench/problems/large.js";
import { assign, rankAssignments, solve } from "../../../src/index.js";
import { exact } from "../../support/enumeration.js";
import { expectClose, expectInputError, optimum } from "../../support/expectations.js";

/** Ties, walls, offsets, forbidden pairs and fees, in each form of cost. */
function smallCase(seed) {
  const random = seeded(seed);
  const pick = (items) => items[between(random, 0, items.length - 1)];
  const [height, width] = [between(random, 0, 5), between(random, 0, 4)];
  const maximize = random() < 0.3;
  const sense = maximize ? -1 : 1;
  const low = pick([random, () => random() - 0.5, () => between(random, 0, 2), () => between(random, -50, 50)]);
  const [wall, other] = [pick([1e6, 1e12, 1e32, Number.MAX_VALUE]), pick([1e7, -1e15, 1e100])];
  const value = pick([
    low,
    low,
    () => (random() < 0.6 ? sense * wall : low()),
    () => pick([low(), wall, other * random()]),
    () => 4e15 + low(),
  ]);
  const forbidden = pick([0, 0, 0.3, 0.7]);
  const matrix = Array.from({ length: height }, () =>
    Array.from({ length: width }, () => (random() < forbidden ? sense * Infinity : value())),
  );
  const each = (length) => pick([value(), Array.from({ length }, value)]);
  const unmatchedCost = pick([undefined, undefined, value(), [each(height), each(width)]]);
  const cells = matrix.flatMap((row, i) => row.flatMap((cost, j) => (Number.isFinite(cost) ? [[i, j]] : []))).reverse();
  const shape = [height, width];
  const listed = { shape, cells, values: cells.map(([i, j]) => matrix[i][j]) };
  const cost = pick([listed, { shape, data: Float64Array.from(matrix.flat()) }, height > 0 ? matrix : listed]);
  return { cost, options: { maximize, unmatchedCost }, matrix, height, width };
}

/** Every set of matches that `assign` chooses among, by its text, with its exact cost for minimising. */
function enumerate({ matrix, height, width, options: { maximize, unmatchedCost } }) {
  const fee = (side, k) => {
    const own = Array.isArray(unmatchedCost) ? unmatchedCost[side] : (unmatchedCost ?? 0);
    return exact(own[k] ?? own);
  };
  let all = [{ matches: [], value: 0n }];
  for (let i = 0; i < height; i++) {
    all = all.flatMap(({ matches, value }) => [
      { matches, value: value + fee(0, i) },
      ...matrix[i].flatMap((cost, j) =>
        Number.isFinite(cost) && matches.every(([, taken]) => taken !== j)
          ? [{ matches: [...matches, [i, j]], value: value + exact(cost) - fee(1, j) }]
          : [],
      ),
    ]);
  }
  const columnFees = Array.from({ length: width }, (_, j) => fee(1, j)).reduce((a, b) => a + b, 0n);
  const least = unmatchedCost === undefined ? Math.max(...all.map(({ matches }) => matches.length)) : 0;
  return new Map(
    all
      .filter(({ matches }) => matches.length >= least)
      .map(({ matches, value }) => [matches.join(" "), (value + columnFees) * (maximize ? -1n : 1n)]),
  );
}

function faultOf(given) {
  const values = enumerate(given);
  const sorted = [...values.values()].sort((a, b) => (a < b ? -1 : Number(a > b)));
  const ranked = [...rankAssignments(given.cost, given.options)];
  if (new Set(ranked.map(({ matches }) => matches.join(" "))).size !== values.size || ranked.length !== values.size)
    return "count";
  const rest = (length, side, matches) =>
    [...new Array(length).keys()].filter((k) => matches.every((match) => match[side] !== k)).join();
  for (const [k, { matches, value, unmatchedRows, unmatchedColumns }] of [
    assign(given.cost, given.options),
    ...ranked,
  ].entries()) {
    const found = values.get(matches.join(" "));
    const excess = found - sorted[Math.max(0, k - 1)];
    if (excess > exact(1e-9) || excess < exact(-1e-9)) return `order at ${k}`;
    const expected =
      (given.options.maximize ? -1 : 1) * (Number(found >> 200n) + Number(found & (2n ** 200n - 1n)) / 2 ** 200);
    if (value !== expected && !(Math.abs(value - expected) <= 1e-12 * (1 + Math.abs(expected)))) return `value at ${k}`;
    if (
      `${unmatchedRows}` !== rest(given.height, 0, matches) ||
      `${unmatchedColumns}` !== rest(given.width, 1, matches)
    )
      return "lists";
  }
  return undefined;
}

test("assign and rankAssignments agree with enumeration", () => {
  const faults = Array.from({ length: 4000 }, (_, seed) => [seed, faultOf(smallCase(seed))]);
  expect(faults.filter(([, fault]) => fault)).toEqual([]);
});

test.each([
  [[], [], []],
  [[[], []], [0, 1], []],
  [{ shape: [0, 3], data: [] }, [], [0, 1, 2]],
  [{ shape: [1, 1], cells: [], values: [] }, [0], [0]],
])("the empty frame %j", (cost, unmatchedRows, unmatchedColumns) => {
  expect(assign(cost)).toEqual({ value: 0, matches: [], unmatchedRows, unmatchedColumns });
});

test("rows of any array type, and strided views", () => {
  const expected = {
    value: 7,
    matches: [
      [0, 0],
      [1, 1],
    ],
    unmatchedRows: [],
    unmatchedColumns: [2],
  };
  expect(assign([Uint8Array.of(4, 6, 8), BigInt64Array.of(5n, 3n, 7n)])).toEqual(expected);
  expect(assign({ data: [4, 5, 6, 3, 8, 7], shape: [2, 3], stride: [1, 2] })).toEqual(expected);
});

test.each([
  [
    [
      [1, 2],
      [3, Number.NaN],
    ],
    {},
    "invalid-cost",
    "cost[1][1] is NaN",
  ],
  [
    [
      [1, null],
      [3, 4],
    ],
    {},
    "invalid-cost",
    "cost[0][1] is null",
  ],
  [[[1], ["2"]], {}, "invalid-cost", 'cost[1][0] is the string "2"'],
  [[[1, 2], new Array(2)], {}, "invalid-cost", "cost[1][0] is missing"],
  [[[1, Infinity]], { maximize: true }, "invalid-cost", "cost[0][1] is Infinity"],
  [[[1, 2], [3]], {}, "shape-mismatch", "cost[1] is an array of 1"],
  [[[1], null], {}, "shape-mismatch", "cost[1] is null"],
  [[1, 2], {}, "shape-mismatch", "cost[0] is 1"],
  [{ cells: [], values: [] }, {}, "shape-mismatch", "cost.shape is missing"],
  [{ shape: [1, 2], cells: [0, 1, 0, 1], values: [1, 2] }, {}, "duplicate-cell", "(0, 1)"],
  [{ shape: [1, 1], cells: Int32Array.of(0, -1), values: [1] }, {}, "invalid-cost", "cost.cells[1] is -1"],
  [{ shape: [1e5, 1e5], data: [] }, {}, "too-large", "pairs"],
  [[[1]], { unmatchedCost: Infinity }, "invalid-option", "unmatchedCost is Infinity"],
  [[[1]], { unmatchedCost: [0, [1, 2]] }, "invalid-option", "each of the 1 columns"],
  [[[1]], { maximise: true }, "invalid-option", "maximise"],
])("%j with %j is refused", (cost, options, code, text) => {
  for (const entry of [assign, rankAssignments]) expectInputError(() => entry(cost, options), code, text);
});

describe("larger problems agree with the network simplex", () => {
  const byNetwork = (problem) => optimum(problem, { maxIterations: 1e9 }).value;

  test.each(
    MATRIX_KINDS.flatMap((kind) => [
      [kind, 150],
      [kind, 131],
    ]),
  )("%s, 150 by %d", (kind, width) => {
    const cost = rows(kind, 150, 1).map((row) => row.slice(0, width));
    const problem = { cost, marginals: [width < 150 ? { max: units(150) } : units(150), units(width)] };
    for (const value of [assign(cost).value, optimum(problem).value]) expectClose(value, byNetwork(problem));
  });

  test.each(["uniform", "ties", "euclidean"])("%s, wide enough to be matched on each row's cheapest few", (kind) => {
    const cost = rows(kind, 1410, 1);
    expectClose(assign(cost).value, byNetwork({ cost, marginals: [units(1410), units(1410)] }));
  });

  test.each([sparseAssignment, gatedMatching])("%o", (make) => {
    const problem = make(2000, 6, 1);
    const { value } = assign(
      { shape: [2000, 2000], ...problem.cost },
      make === gatedMatching ? { unmatchedCost: 0 } : {},
    );
    expect([value, optimum(problem).value]).toEqual([byNetwork(problem), value]);
  });

  test.each([undefined, 1e5])("long searches in a list that is not square, with the fee %s", (unmatchedCost) => {
    const cost = rows("product", 300, 1).map((row) => row.map((value, j) => (j < 2 ? Infinity : value)));
    const listed = {
      shape: [300, 300],
      cells: cost.flatMap((row, i) => row.flatMap((_, j) => [i, j])),
      values: cost.flat(),
    };
    expect(assign(listed, { unmatchedCost }).value).toBe(assign(cost, { unmatchedCost }).value);
  });

  test("with walls in use", () => {
    const small = rows("uniform", 60, 1).map((row) => row.map((value) => (value < 0.03 ? value : 0)));
    const smallPart = (wallAt) =>
      sum(assign(small.map((row, i) => row.map((value) => value || wallAt(i)))).matches.map(([i, j]) => small[i][j]));
    expectClose(
      smallPart(() => Number.MAX_VALUE),
      smallPart(() => 1000),
    );
    expectClose(
      smallPart((i) => 1e200 * 2 ** (i % 2)),
      smallPart((i) => 1000 * 2 ** (i % 2)),
    );
  });
});

test("a ranking is lazy, and outlives other solves and changes to its input", () => {
  const cost = rows("uniform", 40, 1);
  const take = (ranked, between) => Array.from({ length: 50 }, () => between() && ranked.next().value);
  const expected = take(rankAssignments(cost), () => true);
  const disturb = () => cost[0].fill(9) && assign(rows("ties", 9, 1)) && solve({ cost: [1], marginals: [[1], [1]] });
  expect(take(rankAssignments(cost), disturb)).toEqual(expected);
});
