import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { barycenter, solve, verify, wasserstein, wassersteinProblem } from "../../../src/index.js";
import { expectInputError, ones } from "../../support/expectations.js";
import { asView, METRICS, pointFor } from "../../support/metrics.js";

const cloudsFor = (metric, dimension, counts, random = seeded(1)) =>
  counts.map((length) => Array.from({ length }, () => pointFor(metric, dimension, random)));

test.each([
  ["cosine", 3, "geometry"],
  ["cosine", 20, "network"],
  ["haversine", 2, "geometry"],
  ["cityblock", 3, "network"],
  ["chebyshev", 9, "network"],
  ["euclidean", 30, "network"],
])("%s in %d dimensions gives the distance of its matrix, by the route %s", (metric, dimension, route) => {
  const [x, y] = cloudsFor(metric, dimension, [230, 251]);
  for (const power of [1, 2]) {
    const [a, b, options] = [{ points: asView(x) }, { points: y }, { metric, power }];
    const found = wasserstein(a, b, options);
    const cost = x.map((own) => y.map((other) => METRICS[metric](own, other) ** power));
    const { value } = solve({ cost, marginals: [ones(230), ones(251)] }, { normalize: true });
    expect(found.distance / value ** (1 / power)).toBeCloseTo(1, 9);
    expect([found.stats.route, verify(wassersteinProblem(a, b, options), found).proven]).toEqual([[route], true]);
  }
});

test("the globe has no seam and no far side that a search could miss", () => {
  const between = (a, b) => wasserstein({ points: [a] }, { points: [b] }, { metric: "haversine" }).distance;
  expect([between([10, 180], [10, -180]), between([90, 5], [90, 77])]).toEqual([0, 0]);
  expect(between([0, 0], [0, 180])).toBeCloseTo(Math.PI * 6371, 6);
  const random = seeded(2);
  const near = ([north, east]) => ({ points: Array.from({ length: 300 }, () => [north + random(), east + random()]) });
  const [a, b, options] = [near([40, 10]), near([-41, -170]), { metric: "haversine", power: 1 }];
  expect(verify(wassersteinProblem(a, b, options), wasserstein(a, b, options)).proven).toBe(true);
});

test("a cosine ignores lengths, however large or small, and its distance survives a high power", () => {
  const at = (scale, power) =>
    wasserstein({ points: [[scale, 0]] }, { points: [[1, 1e-3]] }, { metric: "cosine", power }).distance;
  for (const found of [at(1e-300, 1), at(1e300, 2), at(1, 90)])
    expect(found / METRICS.cosine([1, 0], [1, 1e-3])).toBeCloseTo(1, 8);
});

test("a bottleneck and whole units take any metric", () => {
  for (const metric of Object.keys(METRICS)) {
    const [from, to] = cloudsFor(metric, 12, [30, 30]);
    const rules = { marginals: [ones(30), ones(30)], integer: true, bottleneck: true };
    const problem = { cost: { from, to, metric, power: 1 }, ...rules };
    const found = solve(problem);
    const plain = solve({ cost: from.map((x) => to.map((y) => METRICS[metric](x, y))), ...rules });
    expect([found.value / plain.value, verify(problem, found).ok]).toEqual([expect.closeTo(1, 9), true]);
  }
});

test("a barycenter takes views, and a view of one axis holds samples", () => {
  const clouds = cloudsFor("euclidean", 2, [4, 5, 6]);
  const { value } = barycenter(clouds.map((points) => ({ points })));
  expect(barycenter(clouds.map((points) => ({ points: asView(points) }))).value).toBe(value);
  expect(wasserstein({ points: { data: [0, 1], shape: [2] } }, { points: [3, 4] }).distance).toBe(3);
});

const ONE = { points: [[1, 2]] };

test.each([
  [
    {
      points: [
        [1, 1],
        [0, 0],
      ],
    },
    "cosine",
    "invalid-cost",
    /^b\.points\[1\] is all zeros/,
  ],
  [
    {
      points: [
        [3, 4],
        [91, 0],
      ],
    },
    "haversine",
    "invalid-cost",
    /^b\.points\[1\]\[0\] is 91; a latitude/,
  ],
  [
    { points: { data: [1, 2, 3], shape: [1, 3] } },
    "cityblock",
    "shape-mismatch",
    /^b\.points has points of 3 coordinates/,
  ],
  [
    { points: { data: [1, 2, 3], shape: [2, 2] } },
    "euclidean",
    "shape-mismatch",
    /^b\.points reaches data\[0\] to data\[3\]/,
  ],
  [{ points: { data: [1, Number.NaN], shape: [1, 2] } }, "euclidean", "invalid-cost", /^b\.points\.data\[1\]/],
  [
    { points: { data: [1, 2], shape: [1, 2] }, masses: [1, 1] },
    "euclidean",
    "shape-mismatch",
    /^b\.points is a view of 1/,
  ],
  [{ ...ONE, metric: "cosine" }, undefined, "invalid-problem", /^b\.metric would be ignored/],
  [ONE, "manhattan", "invalid-option", /^options\.metric .* pass one of euclidean, cityblock/],
])("bad points are refused with their place (%#)", (b, metric, code, message) => {
  expectInputError(() => wasserstein(ONE, b, { metric }), code, message);
});

test("haversine needs two coordinates, and a `metric` of the caller's own stays harmless", () => {
  const line = { points: [1] };
  expectInputError(() => wasserstein(line, line, { metric: "haversine" }), "shape-mismatch", /latitude, longitude/);
  expect(wasserstein({ ...ONE, metric: "km" }, ONE).value).toBe(0);
  expect(solve({ cost: [[2]], marginals: [[1], [1]], metric: "haversine" }).value).toBe(2);
});
