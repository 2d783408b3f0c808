import { expect, test } from "vitest";
import { image, measures } from "../../../bench/problems/large.js";
import { barycenter, barycenterProblem, solve, verify, wasserstein, wassersteinProblem } from "../../../src/index.js";
import { expectClose, expectInputError, optimum } from "../../support/expectations.js";

const onMatrix = ({ cost: { from, to, power }, marginals }, rest = {}) =>
  optimum({
    cost: from.map((x) => to.map((y) => Math.hypot(...x.map((own, d) => own - y[d])) ** power)),
    marginals,
    ...rest,
  });

test.each([1, 1.5, 2, 3].flatMap((power) => [1, 2, 3, 20].map((dimension) => [power, dimension])))(
  "power %d in %d dimensions agrees with the full matrix",
  (power, dimension) => {
    const [a, b] = measures(2, 130, dimension, 3);
    const found = wasserstein(a, b, { power });
    const problem = wassersteinProblem(a, b, { power });
    expect(verify(problem, found)).toMatchObject({ ok: true, proven: true });
    expectClose(found.value, onMatrix(problem).value);
    expectClose(found.distance ** power, found.value);
  },
);

test("grids may differ in size and have empty pixels, which keep their numbers", () => {
  const picture = image("noise", 12, 1).map((row) => row.map((mass) => (mass < 0.4 ? 0 : mass)));
  const moved = [...new Array(3).fill(new Array(16).fill(0)), ...picture.map((row) => [0, 0, 0, 0, ...row])];
  const found = wasserstein({ grid: picture }, { grid: { data: moved.flat(), shape: [15, 16] } });
  expectClose(found.distance, 5);
  expect(found.plan.shape).toEqual([144, 240]);
  expect(verify(wassersteinProblem({ grid: picture }, { grid: moved }), found).ok).toBe(true);
  expectClose(barycenter([{ grid: picture }, { grid: moved }]).value, 25 / 4);
  expect(wasserstein({ grid: picture }, { grid: picture })).toMatchObject({ status: "optimal", distance: 0 });
});

test("verify finds the one potential that is too high", () => {
  const [a, b] = measures(2, 600, 2, 1);
  const problem = wassersteinProblem(a, b);
  const found = solve(problem);
  for (const j of [0, 311, 599]) {
    const potentials = [found.potentials[0], found.potentials[1].map((price, k) => price + (k === j ? 1e-7 : 0))];
    expect(verify(problem, { ...found, potentials }).dualResidual).toBeGreaterThan(1e-7);
  }
});

test.each([{ maximize: true }, { capacity: 0.01 }])("the cost form also goes with %o", (rest) => {
  const problem = wassersteinProblem(...measures(2, 30, 2, 1), { power: 1 });
  expectClose(optimum({ ...problem, ...rest }).value, onMatrix(problem, rest).value);
});

test("a limit leaves a feasible plan", () => {
  const [a, b] = measures(2, 500, 2, 1);
  const stopped = wasserstein(a, b, { maxIterations: 50 });
  expect(stopped.status).toBe("limit");
  expect(verify(wassersteinProblem(a, b), stopped).primalResidual).toBeLessThan(1e-12);
});

test.each([
  [{ points: [[0, 0, 0]] }, {}, "shape-mismatch", "b.points[0]"],
  [{ points: [[0, Number.NaN]] }, {}, "invalid-cost", "b.points[0][1]"],
  [{ grid: [[1, -1]] }, {}, "invalid-marginal", "b.grid[0][1]"],
  [{ grid: [[0, 0]] }, {}, "invalid-marginal", "b.grid"],
  [{ grid: [] }, {}, "invalid-problem", "b.grid"],
  [{ points: [[0, 0]] }, { power: 0.5 }, "invalid-option", "options.power"],
])("%j with %j is refused", (b, options, code, text) =>
  expectInputError(() => wasserstein({ points: [[1, 1]] }, b, options), code, text),
);

test("a large cloud and a slightly shaken copy are proven", () => {
  const [{ points }, { points: shakes }] = measures(2, 6000, 2, 1);
  const [a, b] = [{ points }, { points: points.map((point, k) => point.map((x, d) => x + 1e-7 * shakes[k][d])) }];
  const found = wasserstein(a, b);
  expect(found.status).toBe("optimal");
  expect(verify(wassersteinProblem(a, b), found).ok).toBe(true);
  expectClose(found.value, shakes.reduce((sum, [x, y]) => sum + 1e-14 * (x * x + y * y), 0) / 6000, 1e-6);
});

test.each([1, 7, 8, 9, 32, 33, 129, 513])(
  "%d points, which may leave boxes part empty, are searched whole",
  (count) => {
    for (const power of [1, 2, 2.5]) {
      const [[few], [many]] = [measures(1, count, 3, 1), measures(1, 411, 3, 2)];
      for (const problem of [wassersteinProblem(few, many, { power }), wassersteinProblem(many, few, { power })])
        expectClose(optimum(problem).value, onMatrix(problem).value);
    }
  },
);

test.each([1, 2, 3])("far points without mass keep the proof whole in %d dimensions", (dimension) => {
  const [a, b] = measures(2, 60, dimension, 1).map(({ points }) => ({
    points: points.map((point, k) => point.map((x) => (k % 3 ? x : 1e5 * x))),
    masses: points.map((_, k) => (k % 3 ? 1 : 0)),
  }));
  for (const power of [2, 2.3, 3]) {
    const problem = wassersteinProblem(a, b, { power });
    optimum(problem);
    optimum({ ...problem, marginals: problem.marginals.map((max) => ({ max })), total: 0.7 });
  }
  optimum(barycenterProblem([a, b]));
});

test("the prices between images are of the size of the costs in use, so that their rounding spares the proof", () => {
  for (const seed of [1, 3, 5, 7]) {
    const { potentials } = wasserstein({ grid: image("noise", 64, seed) }, { grid: image("noise", 64, seed + 1) });
    // The longest way costs 7,938.
    expect(Math.max(...potentials.flatMap((prices) => [...prices].map(Math.abs)))).toBeLessThan(1000);
  }
});
