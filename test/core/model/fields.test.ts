import { afterAll, describe, expect, test } from "vitest";
import { createPool } from "../../../src/apps/pool/node.js";
import {
  assign,
  barycenter,
  barycenterProblem,
  flow,
  solve,
  wasserstein,
  wassersteinProblem,
} from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";
import { behindGetters } from "../../support/oracle/models.js";

const marginals = [
  [1, 2],
  [2, 1],
];
const cost = [1, 2, 3, 1];
const points = [[0], [1]];
const line = { points: [0, 1, 2, 3] };

/** Each takes further fields for one object of its input. */
const CALLS = {
  problem: (more) => solve({ cost, marginals, ...more }),
  marginal: (more) => solve({ cost, marginals: [{ max: [5, 5], ...more }, marginals[1]] }),
  sum: (more) => solve({ cost, marginals, sums: [{ axes: [], min: 1, ...more }] }),
  amounts: (more) => solve({ cost, marginals, sums: [{ axes: [0], max: { cells: [[0]], values: [9], ...more } }] }),
  opening: (more) =>
    solve({ cost, marginals: [{ size: 2 }, marginals[1]], opening: { axis: 0, costs: [1, 1], ...more } }),
  view: (more) => solve({ cost: { data: cost, shape: [2, 2], ...more }, marginals }),
  list: (more) => solve({ cost: { cells: [0, 0, 0, 1, 1, 0, 1, 1], values: cost, ...more }, marginals }),
  pairs: (more) => solve({ cost: { pairs: [{ axes: [0, 1], cost }], ...more }, marginals }),
  pair: (more) => solve({ cost: { pairs: [{ axes: [0, 1], cost, ...more }] }, marginals }),
  points: (more) => solve({ cost: { points: [points, points], ...more }, marginals }),
  matrix: (more) => assign({ data: cost, shape: [2, 2], ...more }),
  network: (more) => flow({ supply: [1, -1], arcs: [{ from: 0, to: 1, cost: 1 }], ...more }),
  arc: (more) => flow({ supply: [1, -1], arcs: [{ from: 0, to: 1, cost: 1, ...more }] }),
  measure: (more) => wasserstein({ ...line, ...more }, line),
  grid: (more) => wasserstein({ grid: [1, 2], ...more }, line),
};

describe("a field that was meant to count is refused", () => {
  test.each([
    ["arc", "max cap lower Capacity upper_bound capacty mni minimum exactly"],
    ["problem", "sum openings bottleNeck Total most power maximise Integer intger constraints time_limit"],
    ["marginal", "most Max lower atLeast"],
    ["sum", "weights equals"],
    ["amounts", "weight"],
    ["opening", "Most fees"],
    ["view", "capacity strides weight Offset maximize"],
    ["list", "capacity weight pairs"],
    ["pairs", "capacity integer"],
    ["pair", "weight capacity"],
    ["points", "weight power"],
    ["matrix", "maximize strides"],
    ["network", "integer"],
    ["measure", "mass weights Masses shape power"],
    ["grid", "masses weights"],
  ])("on the %s: %s", (kind, names) => {
    for (const name of names.split(" "))
      expect(() => CALLS[kind]({ [name]: [2, 2] }), name).toThrow(new RegExp(`\\b${name} `));
  });

  test("as a getter too", () => {
    expectInputError(() => solve(behindGetters({ cost, marginals, Total: 3 })), "invalid-problem", "write total");
  });

  test("among the options of a distance", () => {
    const heavy = { points: [0, 1], masses: [2, 2] };
    expectInputError(() => wasserstein(heavy, heavy, { normalize: false }), "invalid-option", "a.masses totals 4");
    expectInputError(() => barycenter([heavy], { normalize: false }), "invalid-option", "scaled to 1");
    expectInputError(() => wassersteinProblem(line, line, { p: 1 }), "invalid-option", "write power");
    expectInputError(() => barycenterProblem([line], { weight: [1] }), "invalid-option", "write weights");
  });
});

describe("the caller's own fields pass", () => {
  test.each(Object.keys(CALLS))("a name and an id on the %s", (kind) => {
    expect(CALLS[kind]({ name: "north", id: 7 }).value).toBe(CALLS[kind]({}).value);
  });

  test.each([
    ["arc", { main: true, bin: 3, km: 12, price: 4, weight: 4, costs: [], flow: 1, max: undefined }],
    ["problem", { shape: [2, 2], axes: ["a", "b"], labels: [], seed: 1, weights: [1], supply: [1] }],
    ["view", { date: "today", dtype: "float64", size: 4, strides: [2, 1] }],
    ["list", { shape: [2, 2] }],
    ["points", { power: 2 }],
    ["measure", { shape: [4], colour: "red" }],
  ])("words that change nothing on the %s", (kind, more) => {
    expect(CALLS[kind](more).value).toBe(CALLS[kind]({}).value);
  });

  test("normalize: false, where the masses total 1", () => {
    const even = { points: [0, 2], masses: [0.5, 0.5] };
    expect(wasserstein(even, { points: [1] }, { normalize: false }).distance).toBe(1);
  });
});

describe("a pool reads as solve does", () => {
  const pool = createPool({ workers: 1 });
  afterAll(() => pool.close());

  test("getters at any depth", async () => {
    const problem = behindGetters({
      cost,
      marginals: [behindGetters({ max: [3, 0], other: 1 }), marginals[1]],
      most: undefined,
    });
    expect(await pool.solve(problem)).toMatchObject({ value: 4 });
    expect((await pool.solve({ cost, marginals }, behindGetters({ normalize: true }))).stats.normalized).toBe(true);
  });

  test("stray fields", async () => {
    await expect(pool.solve({ cost, marginals, sum: [] })).rejects.toThrow("write sums");
    await expect(pool.solve({ cost: { data: cost, shape: [2, 2], strides: [1, 2] }, marginals })).rejects.toThrow(
      "write stride",
    );
  });
});
