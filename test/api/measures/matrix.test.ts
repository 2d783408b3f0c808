import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { documents, rings } from "../../../bench/problems/measures.js";
import { wasserstein, wassersteinMatrix } from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";
import { METRICS, pointFor } from "../../support/metrics.js";

function expectEachPair({ data, shape }, rows, columns, options) {
  expect(shape).toEqual([rows.length, columns.length]);
  const expected = rows.flatMap((a) => columns.map((b) => wasserstein(a, b, options).distance));
  expect(expected.filter((own, k) => !(Math.abs(data[k] - own) <= 1e-9 * own))).toEqual([]);
}

test.each(Object.keys(METRICS))("under %s, measures of all sizes have the distances of wasserstein", (metric) => {
  const random = seeded(3);
  const measures = [1, 7, 40, 150, 3, 230, 120, 2].map((length) => ({
    points: Array.from({ length }, () => pointFor(metric, 9, random)),
    masses: Array.from({ length }, (_, k) => (k % 5 === 4 ? 0 : random())),
  }));
  expectEachPair(wassersteinMatrix(measures, { metric }), measures, measures, { metric });
  const [rows, against] = [measures.slice(0, 3), measures.slice(2)];
  expectEachPair(wassersteinMatrix(rows, { metric, power: 1, against }), rows, against, { metric, power: 1 });
});

test("documents on shared words, with repeats and twins, have the distances of their own points", () => {
  const { points, measures } = documents(12, 1, 400, 16);
  const all = [...measures, measures[0], { indices: [5, 9, 5] }, { masses: points.data.slice(0, 400).map(Math.abs) }];
  const alone = all.map(({ indices = [...new Array(400).keys()], masses }) => ({
    points: indices.map((word) => points.data.subarray(16 * word, 16 * word + 16)),
    masses,
  }));
  const found = wassersteinMatrix(all, { points, power: 1 });
  expectEachPair(found, alone, alone, { power: 1 });
  expect(found.data[12]).toBe(0);
});

test("images of two sizes, and more points than one table holds", () => {
  const images = [...rings(3, 12, 1), ...rings(2, 9, 2)];
  expectEachPair(wassersteinMatrix(images), images, images);
  const random = seeded(4);
  const points = Array.from({ length: 6000 }, () => [random(), random()]);
  const measures = Array.from({ length: 130 }, () => ({
    indices: [0, ...Array.from({ length: 89 }, () => Math.floor(6000 * random()))],
  }));
  const alone = measures.map(({ indices }) => ({ points: indices.map((k) => points[k]) }));
  expectEachPair(wassersteinMatrix(measures, { points, against: measures.slice(0, 2) }), alone, alone.slice(0, 2));
});

test("distances whose powers vanish or overflow are still right", () => {
  const measures = [
    [0, 1],
    [1e-30, 1],
    [0, 1e40],
  ].map((points) => ({ points }));
  expectEachPair(wassersteinMatrix(measures, { power: 20 }), measures, measures, { power: 20 });
});

test("progress counts every pair, an exception passes through, and what a limit leaves is NaN", () => {
  const { points, measures } = documents(6, 2, 100, 4);
  const reports = [];
  wassersteinMatrix(measures, { points, onProgress: (progress) => reports.push(progress) });
  expect(reports.at(-1)).toMatchObject({ done: 15, total: 15 });
  const onProgress = () => {
    throw new RangeError("enough");
  };
  expect(() => wassersteinMatrix(measures, { points, onProgress })).toThrow("enough");
  expect([...wassersteinMatrix(measures.slice(0, 2), { points, timeLimit: 0 }).data]).toEqual([
    0,
    Number.NaN,
    Number.NaN,
    0,
  ]);
  expect(wassersteinMatrix([]).shape).toEqual([0, 0]);
});

test.each([
  [[{ indices: [2] }], "invalid-problem", /^measures\[0\]\.indices\[0\] is 2; options\.points has the indices 0 to 1/],
  [[{ indices: [0], masses: [1, 1] }], "shape-mismatch", /^measures\[0\]\.masses has 2 entries/],
  [[{ indices: [0] }, { indices: [0], masses: [-1] }], "invalid-marginal", /^measures\[1\]\.masses\[0\]/],
  [[{ indices: [0], mass: [1] }], "invalid-problem", /write masses/],
  [[{ indices: [0], points: [[1, 1]] }], "invalid-problem", /indices would be ignored/],
  [[{ points: [[1, 2, 3]] }], "shape-mismatch", /^measures\[0\]\.points\[0\]/],
  [{}, "invalid-problem", /^measures is an object/],
])("bad measures are refused with their place (%#)", (measures, code, message) => {
  expectInputError(
    () =>
      wassersteinMatrix(measures, {
        points: [
          [0, 1],
          [1, 0],
        ],
      }),
    code,
    message,
  );
});

test("indices need shared points", () => {
  expectInputError(() => wassersteinMatrix([{ indices: [0] }]), "invalid-problem", /options\.points/);
});
