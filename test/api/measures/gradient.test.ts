import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { gradient, solve, transfer, wasserstein } from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";
import { METRICS, pointFor } from "../../support/metrics.js";

const CASES = Object.keys(METRICS).flatMap((metric) => [1, 2, 3].map((power) => [metric, power, power === 2 ? 8 : 3]));

test.each(CASES)(
  "under %s to the power %d, it agrees with finite differences, for empty points too",
  (metric, power, dimension) => {
    const [random, options] = [seeded(power), { metric, power }];
    const measures = [5, 7].map((length) => {
      const points = Array.from({ length }, () => pointFor(metric, dimension, random));
      return {
        points: { data: points.flat(), shape: [length, points[0].length] },
        masses: points.map((_, k) => (k === 1 ? 0 : 1 + random())),
      };
    });
    const result = wasserstein(...measures, options);
    const slopeIn = (figures, k) => {
      const [before, step] = [figures[k], 1e-7 * (1 + Math.abs(figures[k]))];
      figures[k] += step;
      const { value } = wasserstein(...measures, options);
      figures[k] = before;
      return (value - result.value) / step;
    };
    for (const [side, found] of gradient(...measures, result, options).entries()) {
      const { points, masses } = measures[side];
      for (const [own, figures] of [
        [found.points, points.data],
        [found.masses, masses],
      ])
        expect([...own].map((slope) => slope / result.value)).toEqual(
          figures.map((_, k) => expect.closeTo(slopeIn(figures, k) / result.value, 4)),
        );
    }
  },
);

test("points that coincide have no slope, and a grid has one for each pixel", () => {
  const a = {
    points: [
      [1, 2],
      [3, 4],
    ],
  };
  expect([...gradient(a, a, wasserstein(a, a, { power: 1 }), { power: 1 })[0].points]).toEqual([0, 0, 0, 0]);
  const [left, right] = [{ grid: [[2, 0]] }, { grid: [[0, 1]] }];
  expect([...gradient(left, right, wasserstein(left, right))[0].masses]).toEqual([0, -0.5]);
});

test("a result that belongs to other measures is refused", () => {
  const [a, b] = [{ points: [0, 1] }, { points: [3, 5] }];
  const result = wasserstein(a, b);
  expectInputError(
    () => gradient(a, { points: [3, 5, 7] }, result),
    "shape-mismatch",
    /^result\.plan has the shape 2×2/,
  );
  expectInputError(() => gradient(a, { ...b, masses: [1, 3] }, result), "invalid-plan", /at point 0 of b/);
  expectInputError(() => gradient(a, { points: [3, 6] }, result), "invalid-plan", /^result\.value/);
  expectInputError(() => gradient(a, b, result, { power: 1 }), "invalid-plan", /same power and metric/);
  expectInputError(() => gradient(a, b, undefined), "invalid-plan", /^result is missing/);
  const far = { points: [1e200] };
  expectInputError(() => gradient(a, far, wasserstein(a, far)), "invalid-cost", /another unit/);
});

test("transfer gives each index the mean of its partners' values, in either direction", () => {
  const { plan } = solve({
    cost: [
      [0, 1],
      [9, 9],
      [5, 0],
    ],
    marginals: [
      [3, 0, 1],
      [1, 3],
    ],
  });
  const view = { data: Uint8Array.of(30, 0, 60, 90), shape: [2, 2] };
  const { data, shape } = transfer(plan, view, { from: 1, to: 0 });
  expect([[...data], shape]).toEqual([
    [50, 60, Number.NaN, Number.NaN, 60, 90],
    [3, 2],
  ]);
  expect(
    transfer(plan, [
      [30, 0],
      [60, 90],
    ]).data,
  ).toEqual(data);
  expect(transfer(plan, [3, 100, 9], { to: 1 })).toEqual({ data: Float64Array.of(3, 5), shape: [2] });
  expectInputError(() => transfer(plan, [1, 2, 3]), "shape-mismatch", /^values has 3 entries but axis 1/);
  expectInputError(() => transfer(plan, [1, 2], { from: 2 }), "invalid-option", /^options\.from is 2/);
});
