import { expect, test } from "vitest";
import { solveText, TIGHT } from "../../../bench/peers/highs.js";
import { seeded } from "../../../bench/problems/families.js";
import { pixels, rings } from "../../../bench/problems/measures.js";
import { barycenter, barycenterProblem, toLp, verify, wasserstein } from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";
import { asView, METRICS, pointFor } from "../../support/metrics.js";

test.each(Object.keys(METRICS))("under %s, a barycenter on a support has the value of HiGHS", (metric) => {
  const random = seeded(5);
  const cloud = (length) => Array.from({ length }, () => pointFor(metric, 4, random));
  const measures = [5, 6, 4].map((length) => ({ points: cloud(length), masses: Array.from({ length }, random) }));
  const options = { support: asView(cloud(12)), weights: [1, 2, 0.5], metric, power: 1 };
  const { value } = solveText("lp", toLp(barycenterProblem(measures, options)), TIGHT);
  expect(barycenter(measures, options).value / value).toBeCloseTo(1, 7);
});

test("rings on their pixels are proven, and the value is that of the masses", () => {
  const [images, support] = [rings(5, 16, 1), pixels(16)];
  const found = barycenter(images, { support });
  expect([found.points, found.masses.length]).toEqual([support, 256]);
  expect(verify(barycenterProblem(images, { support }), found).proven).toBe(true);
  const values = images.map((image) => wasserstein(found, image).value);
  expect(values.reduce((a, b) => a + b) / 5).toBeCloseTo(found.value, 9);
  expect(found.value).toBeGreaterThan(barycenter(images).value);
});

test("one measure goes to its nearest points, samples need no arrays, and a limit leaves a true plan and bound", () => {
  expect(barycenter([{ points: [0, 9, 10] }], { support: [1, 5, 8] })).toMatchObject({
    value: expect.closeTo(2, 12),
    points: [[1], [5], [8]],
  });
  const [images, support] = [rings(4, 12, 2), pixels(12)];
  const [best, early] = [{}, { maxIterations: 2 }].map((limit) => barycenter(images, { support, ...limit }));
  expect([early.status, verify(barycenterProblem(images, { support }), early).feasible]).toEqual(["limit", true]);
  expect(early.bound).toBeLessThanOrEqual(best.value);
});

test("a support is checked like any points, and a metric needs one", () => {
  const measures = [{ points: [[1, 2]] }];
  expectInputError(
    () => barycenter(measures, { support: [] }),
    "invalid-problem",
    /^options\.support is an array of 0/,
  );
  expectInputError(() => barycenter(measures, { support: [[1, 2, 3]] }), "shape-mismatch", /^options\.support\[0\]/);
  expectInputError(() => barycenter(measures, { metric: "cosine" }), "invalid-option", /options\.metric/);
  expectInputError(() => barycenterProblem(measures, { metric: "cosine" }), "invalid-option", /without a support/);
});
