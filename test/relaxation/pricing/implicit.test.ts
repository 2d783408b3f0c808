import { describe, expect, test } from "vitest";
import { draws, instance, seeded, shares, sum, tensorOf } from "../../../bench/problems/families.js";
import { expandPairs, pairsInstance } from "../../../bench/problems/implicit.js";
import { cellOfIndex } from "../../../src/core/model/tensor.js";
import { barycenter, barycenterProblem, solve, verify } from "../../../src/index.js";
import { expectClose, optimum } from "../../support/expectations.js";

const SEEDS = Array.from({ length: 200 }, (_, k) => k + 1);

function randomShape(random, mostAxes, longest) {
  return Array.from({ length: 1 + Math.floor(mostAxes * random()) }, () => 1 + Math.floor(longest * random()));
}

/** Totals 1, with some zeros. */
function gappyMasses(length, random) {
  const masses = shares(length, random).map((mass, i) => (i > 0 && random() < 0.15 ? 0 : mass));
  return masses.map((mass) => mass / sum(masses));
}

describe("each pricer gives the dense tensor's value", () => {
  test("functions", () => {
    for (const seed of SEEDS) {
      const { shape, cost, marginals } = instance("geometric", randomShape(seeded(seed), 4, 12), seed);
      expectClose(
        optimum({ cost: (index) => cost[cellOfIndex(index, shape)], marginals }).value,
        optimum({ cost, marginals }).value,
      );
    }
  });

  test("a function too large to cache", () => {
    const { shape, cost, marginals } = instance("uniform", [165, 165, 165], 1);
    expectClose(
      solve({ cost: (index) => cost[cellOfIndex(index, shape)], marginals }).value,
      optimum({ cost, marginals }).value,
    );
  });

  test("pairs, on forests and cycles, with forbidden pairs and ties", () => {
    const statuses = SEEDS.map((seed) => {
      const random = seeded(seed);
      const shape = randomShape(random, 6, 8);
      const entry = () => (random() < 0.04 ? Infinity : seed % 2 ? random() - 0.3 : Math.floor(3 * random()));
      const ends = shape
        .flatMap((_, a) => shape.map((_, b) => [a, b]))
        .filter(([a, b]) => a !== b && random() < (seed % 3 ? 0.2 : 0.5));
      const pairs = ends.map(([a, b]) => ({ axes: [a, b], cost: draws(shape[a] * shape[b], entry) }));
      const problem = { cost: { pairs }, marginals: shape.map((length) => gappyMasses(length, random)) };
      const [implicit, dense] = [solve(problem), solve(expandPairs(problem))];
      expect([implicit.status, verify(problem, implicit).ok, verify(expandPairs(problem), implicit).ok]).toEqual([
        dense.status,
        true,
        true,
      ]);
      if (dense.status === "optimal") expect(implicit.value).toBeCloseTo(dense.value, 9);
      return dense.status;
    });
    expect(new Set(statuses)).toEqual(new Set(["optimal", "infeasible"]));
  });

  test("points in 1 to 5 dimensions, with repeats, zero masses and zero weights", () => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const shape = randomShape(random, 5, 9);
      const coordinate = () => (seed % 3 ? random() : Math.floor(3 * random())) + (seed % 7 ? 0 : 1e4);
      const measures = shape.map((length) => ({
        points: Array.from({ length }, () => Array.from({ length: 1 + (seed % 5) }, coordinate)),
        masses: gappyMasses(length, random),
      }));
      const weights = shape.map((_, axis) => (axis > 0 && random() < 0.15 ? 0 : 0.1 + random()));
      const square = (p, q) => sum(p.map((x, d) => (x - q[d]) ** 2));
      const cost = tensorOf(shape, (index) => {
        const points = index.map((i, axis) => measures[axis].points[i]);
        return (
          sum(points.flatMap((p, a) => points.map((q, b) => weights[a] * weights[b] * square(p, q)))) /
          (2 * sum(weights))
        );
      });
      const dense = { cost, marginals: measures.map(({ masses }) => masses) };
      const result = barycenter(measures, { weights });
      expect([
        result.status,
        verify(barycenterProblem(measures, { weights }), result).ok,
        verify(dense, result).ok,
      ]).toEqual(["optimal", true, true]);
      expect(result.value).toBeCloseTo(optimum(dense).value, 9);
    }
  });
});

test.each([
  ["chain", 10, 200],
  ["complete", 8, 12],
])("a %s of %i axes of %i is proven", (graph, axes, length) => {
  expect(optimum(pairsInstance(graph, axes, length, 1)).plan.masses.length).toBeLessThanOrEqual(
    axes * (length - 1) + 1,
  );
});

describe("barycenter", () => {
  const cloud = (random, length) => Array.from({ length }, () => [random(), random()]);

  test("of shifted copies is the copy at the mean shift", () => {
    const points = cloud(seeded(1), 12);
    const measures = [0, 1, 3, 4, 7, 9].map((shift) => ({ points: points.map(([x, y]) => [x + shift, y]) }));
    const result = barycenter(measures);
    expectClose(result.value, 10);
    expect(result.points).toEqual(points.map(([x, y]) => [expect.closeTo(x + 4, 12), expect.closeTo(y, 12)]));
    expect([...result.masses]).toEqual(new Array(12).fill(expect.closeTo(1 / 12, 12)));
  });

  test("of equal measures is that measure, at no cost", () => {
    const measure = { points: cloud(seeded(2), 15), masses: draws(15, seeded(3)) };
    const result = barycenter([measure, measure, measure, measure]);
    expect(result).toMatchObject({ status: "optimal", value: 0, points: measure.points });
    expect(verify(barycenterProblem([measure, measure, measure, measure]), result).ok).toBe(true);
  });

  test("has the value Σ weight·W₂² to its own points", () => {
    const random = seeded(4);
    const measures = [20, 31, 25, 18, 22, 27].map((length) => ({
      points: cloud(random, length),
      masses: shares(length, random),
    }));
    const weights = [1, 2, 3, 4, 0, 6];
    const { points, masses, value } = barycenter(measures, { weights });
    const distances = measures.map((measure) => {
      const cost = points.map(([x, y]) => measure.points.map(([u, v]) => (x - u) ** 2 + (y - v) ** 2));
      return optimum({ cost, marginals: [masses, measure.masses] }).value;
    });
    expectClose(value, sum(distances.map((distance, axis) => weights[axis] * distance)));
  });
});
