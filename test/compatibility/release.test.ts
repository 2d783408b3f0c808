import { expect, test } from "vitest";
import * as pool from "../../src/apps/pool/node.js";
import * as library from "../../src/index.js";
import { folderWith } from "../support/cli.js";
import { expectInputError, ones } from "../support/expectations.js";

// What release 0.1.0 promised. Lines may be added here, but never changed or removed.
const { barycenter, entries, productPlan, solve, verify } = library;
const SQUARE = {
  cost: [
    [1, 2],
    [3, 9],
  ],
  marginals: [
    [3, 1],
    [2, 2],
  ],
};
const INFEASIBLE = {
  cost: [
    [1, null],
    [2, 3],
  ],
  marginals: [{ max: [9, 1] }, [4, 2]],
};
const UNBOUNDED = { cost: [[-1]], marginals: [{ min: [1] }, { min: [1] }] };
const hasKeys = (object, keys) => expect(Object.keys(object)).toEqual(expect.arrayContaining(keys.split(" ")));

test("exports", () => {
  hasKeys(
    library,
    "InputError barycenter barycenterProblem entries marginalsOf northwestCorner perturb productPlan solve toDense useWasmModule verify",
  );
  hasKeys(pool, "createPool");
});

test("options and result fields", () => {
  const reports = [];
  const options = {
    method: "simplex",
    normalize: false,
    timeLimit: 1e6,
    maxIterations: 1e6,
    gap: 0,
    warmStart: solve(SQUARE),
  };
  const solution = solve(SQUARE, options);
  solve(SQUARE, { method: "decomposition", onProgress: (progress) => reports.push(progress) });
  expect(solution).toMatchObject({ status: "optimal", value: 8, bound: 8 });
  expect(solution.plan).toEqual({
    shape: [2, 2],
    indices: Int32Array.of(0, 0, 0, 1, 1, 0),
    masses: Float64Array.of(1, 2, 1),
  });
  expect(solution.potentials).toEqual([expect.any(Float64Array), expect.any(Float64Array)]);
  expect(entries(solution.plan)[0]).toEqual({ index: [0, 0], mass: 1 });
  hasKeys(solution.stats, "method iterations milliseconds sweeps innerSolves nodes rescaled normalized");
  hasKeys(reports[0], "phase iterations value bound milliseconds");
  hasKeys(verify(SQUARE, solution), "ok primalResidual dualResidual gap");
  hasKeys(barycenter([{ points: [[0]], masses: [1] }], { weights: [1] }), "status value plan points masses");
  expect(solve(SQUARE, { maxIterations: 0 })).toMatchObject({ status: "limit", stats: { limit: "iterations" } });
  expect(solve(UNBOUNDED)).toMatchObject({ status: "unbounded", unboundedCell: [0, 0] });
  expect(solve({ cost: [[2]], marginals: [{ max: [5] }, { max: [5] }], total: 1 }).totalPotential).toBe(2);
  const { infeasibility } = solve({ ...INFEASIBLE, cost: [1, Infinity, 2, 3] });
  hasKeys(infeasibility, "reason message conflicts certificate");
  hasKeys(infeasibility.conflicts[0], "axis side indices count");
});

test.each([
  ["invalid-problem", () => solve(null)],
  ["invalid-cost", () => solve({ ...SQUARE, cost: [1, 2, 3, Number.NaN] })],
  [
    "invalid-marginal",
    () =>
      solve({
        ...SQUARE,
        marginals: [
          [-1, 1],
          [0, 0],
        ],
      }),
  ],
  ["invalid-capacity", () => solve({ ...SQUARE, capacity: -1 })],
  ["invalid-option", () => solve(SQUARE, { speed: 1 })],
  ["invalid-plan", () => entries({})],
  ["shape-mismatch", () => solve({ ...SQUARE, cost: [1] })],
  ["duplicate-cell", () => solve({ cost: { cells: [0, 0, 0, 0], values: [1, 1] }, marginals: [[1], [1]] })],
  ["unbalanced", () => solve({ cost: [1], marginals: [[1], [2]] })],
  ["fractional", () => solve({ cost: [1], marginals: [[0.5], [0.5]], integer: true })],
  ["unsupported", () => productPlan([{ max: [1] }])],
  ["too-large", () => solve({ cost: () => 0, marginals: new Array(257).fill(ones(1)) })],
])("error code %s", (code, work) => expectInputError(work, code));

test.each([
  ["solve", "cost marginal at-most at-least maximize integer normalize method gap time-limit decimal json out"],
  ["barycenter", "weights time-limit decimal json out"],
  ["verify", "maximize integer json"],
])("the flags of axial %s", (command, flags) => {
  const listed = folderWith({})
    .axial(`${command} --help`)
    .stdout.match(/(?<=^ +--)[a-z-]+/gm);
  expect(listed).toEqual(expect.arrayContaining(flags.split(" ")));
});

test("exit codes", () => {
  const files = { a: SQUARE, b: INFEASIBLE, c: UNBOUNDED, wrong: { status: "optimal" } };
  const { axial } = folderWith(
    Object.fromEntries(Object.entries(files).map(([name, each]) => [`${name}.json`, JSON.stringify(each)])),
  );
  const lines = [
    "solve a.json",
    "verify a.json wrong.json",
    "solve none.json",
    "solve b.json",
    "solve a.json --method decomposition --time-limit 0",
    "solve c.json",
  ];
  expect(lines.map((line) => axial(line).status)).toEqual([0, 1, 2, 3, 4, 5]);
});
