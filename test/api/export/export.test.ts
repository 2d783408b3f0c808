import { expect, test } from "vitest";
import { solveText } from "../../../bench/peers/highs.js";
import { barycenterProblem, fromRecords, solve, toLp, toMps } from "../../../src/index.js";
import { exportCase, judgeExport } from "../../support/exports.js";

const valuesOf = (model) => [solveText("lp", toLp(model)).value, solveText("mps", toMps(model)).value];
const refusal = (code) => expect.objectContaining({ name: "InputError", code });

test("HiGHS reads both formats, and finds our verdict", () => {
  const cases = Array.from({ length: 500 }, (_, seed) => ({ seed, ...exportCase(seed) }));
  expect(cases.flatMap((own) => judgeExport(own)?.concat(` at seed ${own.seed}`) ?? [])).toEqual([]);
  const solved = new Set(cases.flatMap(({ ours, features }) => (ours.status === "optimal" ? features : [])));
  expect([...solved]).toEqual(
    expect.arrayContaining(["network", "opening", "integer", "maximize", "weights", "pairs", "total"]),
  );
});

test("labels become distinct names that cannot touch the syntax", () => {
  const shops = [
    "Köln",
    "koln",
    "a b",
    "a-b",
    "東京",
    "",
    "\nEnd\n",
    "x: <= 3 \\",
    "inf",
    "e1",
    7,
    "7.0",
    "y".repeat(300),
    `${"y".repeat(300)}z`,
  ];
  const cells = shops.flatMap((shop, k) =>
    ["Hull", "'MARKER'"].map((mill, i) => ({ mill, shop, cost: 1 + ((k + i) % 2) })),
  );
  const bounds = [
    { by: ["shop"], exactly: 1 },
    { by: ["mill"], max: 9 },
  ];
  const model = fromRecords({ axes: ["mill", "shop"], cells, cost: "cost", bounds, integer: true });
  expect(valuesOf(model)).toEqual([shops.length, shops.length]);
  const text = toLp(model);
  expect(new Set(text.match(/x\(\S*\)/g)).size).toBe(cells.length);
  expect(text).toMatch(/x\(Hull,Koln\.0\).*max_of_axis0\(MARKER\)/s);
  expect(text.split("\n").filter((line) => line.length > 110 || /[^ -~]/.test(line))).toEqual([]);
});

test("a cell on very many axes goes by its number", () => {
  const problem = { cost: { cells: new Array(120).fill(0), values: [3] }, marginals: new Array(120).fill([2]) };
  expect([toLp(problem), valuesOf(problem)]).toEqual([expect.stringContaining("3 x#0"), [6, 6]]);
});

test("an opening without limits gets its M from what is needed", () => {
  const problem = {
    cost: [
      [1, 4],
      [3, 1],
    ],
    marginals: [{ size: 2 }, { min: [5, 2] }],
    opening: { axis: 0, costs: [7, 7] },
  };
  expect(valuesOf(problem)).toEqual([20, 20]);
  expect(() => toLp({ ...problem, maximize: true })).toThrow(refusal("unsupported"));
});

test("the costs of a barycenter are listed", () => {
  const problem = barycenterProblem([{ points: [[0], [4]] }, { points: [[1]] }, { points: [[2], [9]] }]);
  for (const value of valuesOf(problem)) expect(value).toBeCloseTo(solve(problem).value, 9);
});

test("what cannot be stated is refused", () => {
  expect(() => toLp({ cost: [[1]], marginals: [[1], [1]], bottleneck: true })).toThrow(refusal("unsupported"));
  expect(() => toMps({ cost: () => 1, marginals: new Array(3).fill({ size: 1000 }) })).toThrow(refusal("too-large"));
  expect(() => toLp({ cost: [[Number.NaN]], marginals: [[1], [1]] })).toThrow(refusal("invalid-cost"));
  expect(() => toLp(null)).toThrow(refusal("invalid-problem"));
});
