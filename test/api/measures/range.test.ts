import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { between, measures } from "../../../bench/problems/large.js";
import { barycenter, rankPlans, solve, verify, wasserstein, wassersteinProblem } from "../../../src/index.js";
import { expectClose, expectInputError, optimum } from "../../support/expectations.js";
import { picker } from "../../support/picker.js";

const scaled = ({ points, ...rest }, factor) => ({
  ...rest,
  points: points.map((point) => point.map((x) => x * factor)),
});

function provenDistance(a, b, power) {
  const found = wasserstein(a, b, { power });
  expect(found.status).toBe("optimal");
  expect(verify(wassersteinProblem(a, b, { power }), found)).toMatchObject({ ok: true });
  return found.distance;
}

const expectRatio = (found, expected) => expectClose(found === expected ? 1 : found / expected, 1);

/** By trying every permutation, each measured against its own longest way. */
function distanceByEnumeration(from, to, power) {
  const extend = (lengths, left) => {
    if (left.length > 0) {
      const x = from[lengths.length];
      const via = (y, k) => extend([...lengths, Math.hypot(...x.map((own, d) => own - y[d]))], left.toSpliced(k, 1));
      return Math.min(...left.map(via));
    }
    const longest = Math.max(...lengths);
    const mean = lengths.reduce((sum, length) => sum + (length / longest) ** power / lengths.length, 0);
    return longest && longest * mean ** (1 / power);
  };
  return extend([], to);
}

test.each([
  [[[0, 0]], [[3e-200, 4e-200]], 2, 5e-200],
  [[[0, 0]], [[3e-200, 4e-200]], 1, 5e-200],
  [[[0, 0]], [[3e250, 4e250]], 2, 5e250],
  [[[0]], [[5e-324]], 2, 5e-324],
  [[[1e-3], [5e-3]], [[2e-3], [6e-3]], 150, 1e-3],
  [[[0], [50]], [[4], [54]], 540, 4],
  [[[0], [1]], [[1e-250], [1]], 2, 1e-250 * Math.SQRT1_2],
  [[[0], [1e200]], [[0], [1e200]], 3, 0],
])("%j to %j at power %d is %d", (from, to, power, distance) =>
  expectRatio(provenDistance({ points: from }, { points: to }, power), distance),
);

test("seeded clouds of any size, at any power, agree with enumeration", () => {
  for (let seed = 1; seed <= 300; seed++) {
    const random = seeded(seed);
    const pick = picker(random);
    const [count, dimension, size] = [
      between(random, 1, 5),
      pick(1, 2, 8),
      pick(1e-3, 50, 10 ** (560 * random() - 280)),
    ];
    const power = pick(1, 2, 3.5, 150, 540, 1 + 300 * random(), 2e4);
    const cloud = () => Array.from({ length: count }, () => Array.from({ length: dimension }, () => size * random()));
    const from = cloud();
    const shake = pick(1, 1, 1e-9);
    const to = cloud().map((point, k) => point.map((x, d) => (shake < 1 ? from[count - 1 - k][d] + shake * x : x)));
    expectRatio(provenDistance({ points: from }, { points: to }, power), distanceByEnumeration(from, to, power));
  }
});

test.each([1, 2, 150])("larger clouds scale exactly at power %d", (power) => {
  const [a, b] = measures(2, power > 2 ? 40 : 400, 2, 1);
  const plain = provenDistance(a, b, power);
  for (const factor of [2 ** -700, 2 ** -10, 2 ** 700])
    expectRatio(provenDistance(scaled(a, factor), scaled(b, factor), power), plain * factor);
});

test("a power too high for a proof still gives the distance", () => {
  const found = wasserstein({ points: [0, 1, 7] }, { points: [9, 2, 0.5] }, { power: 1e12 });
  expect(found).toMatchObject({ status: "limit", stats: { limit: "precision" } });
  expectClose(found.distance, 2);
});

test("verify refuses a wrong distance, a wrong plan and wrong potentials where the value is out of range", () => {
  const [a, b] = [{ points: [0, 4e-200] }, { points: [1e-200, 6e-200] }];
  const [problem, found] = [wassersteinProblem(a, b), wasserstein(a, b)];
  const crossed = { plan: { ...found.plan, indices: [0, 1, 1, 0] }, distance: Math.sqrt(22.5) * 1e-200 };
  expect(found.value).toBe(0);
  for (const change of [
    {},
    { distance: 0 },
    crossed,
    {
      potentials: [
        [0, 0],
        [0, 0],
      ],
    },
  ])
    expect(verify(problem, { ...found, ...change }).ok).toBe(Object.keys(change).length === 0);
});

test("solve is right where a double holds the value, and else keeps the plan and says so", () => {
  const [from, to] = [
    [[0], [4e-200]],
    [[6e-200], [1e-200]],
  ];
  const marginals = [
    [1, 1],
    [1, 1],
  ];
  for (const rest of [{}, { integer: true }, { capacity: 1 }, { sums: [{ axes: [], max: 5 }] }])
    expectRatio(optimum({ cost: { from, to, power: 1 }, marginals, ...rest }).value, 3e-200);
  expectRatio(optimum({ cost: { from, to, power: 1 }, marginals, maximize: true }).value, 9e-200);
  const lost = solve({ cost: { from, to }, marginals });
  expect(lost).toMatchObject({ status: "limit", value: 0, stats: { limit: "precision" } });
  expect([...lost.plan.indices]).toEqual([0, 1, 1, 0]);
  expect(optimum({ cost: { from: [[0], [1e200]], to: [[3], [1e200]] }, marginals }).value).toBe(9);
  const crowded = { cost: { from, to }, marginals: [{ max: [1, 0] }, [1, 1]] };
  expect(verify(crowded, solve(crowded)).ok).toBe(true);
  expectInputError(() => rankPlans({ cost: { from, to }, marginals, integer: true }), "invalid-cost", "vanish");
});

test("a barycenter of tiny measures has the right points", () => {
  const given = measures(3, 6, 2, 1);
  const tiny = barycenter(given.map((measure) => scaled(measure, 2 ** -700)));
  const expected = barycenter(given).points.flat();
  for (const [k, x] of tiny.points.flat().entries()) expectClose(x * 2 ** 700, expected[k]);
});

test("plain numbers are samples on a line", () => {
  expectClose(provenDistance({ points: [0, 1, 3] }, { points: Float32Array.of(5, 6, 8) }, 1), 5);
  expectClose(provenDistance({ points: [0, 1], masses: [3, 1] }, { points: [[2]] }, 1), 1.75);
  expect(barycenter([{ points: [0, 2] }, { points: [4, 8] }]).points).toEqual([[2], [5]]);
  expectInputError(() => wasserstein({ points: [0, "1"] }, { points: [0] }), "invalid-cost", "a.points[1]");
  expectInputError(() => wasserstein({ points: [0] }, { points: [[0, 1]] }), "shape-mismatch", "b.points[0]");
});
