import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { draws, instance, seeded, sum, tensorOf } from "../../../bench/problems/families.js";
import { pairsInstance } from "../../../bench/problems/implicit.js";
import { ExactSum } from "../../../src/core/model/exact-sum.js";
import { cellOfIndex } from "../../../src/core/model/tensor.js";
import { entries, solve } from "../../../src/index.js";
import { exact, judgeExactly } from "../../support/enumeration.js";
import { expectClose, METHODS, ones, optimum } from "../../support/expectations.js";
import { judgeAlone } from "../../support/judge.js";
import { judgeLayers, layeredCase } from "../../support/layered-cases.js";
import { smallCase, spreadCase, tieredCase } from "../../support/random-cases.js";
import { judgeRemote, remoteCase } from "../../support/remote-cases.js";

const SEEDS = [1, 2, 3, 4, 5];
const costOf = (cost, { plan }) =>
  sum(entries(plan).map(({ index, mass }) => mass * cost[cellOfIndex(index, plan.shape)]));
const faultsOf = (judge, makeCase, seeds) =>
  seeds.map((seed) => [seed, judge(makeCase(seed)).fault]).filter(([, fault]) => fault);
const upTo = (count) => Array.from({ length: count }, (_, k) => k + 1);

test("exact sums agree with BigInt", () => {
  const random = seeded(1);
  const total = new ExactSum();
  let expected = 0n;
  for (let k = 0; k < 2000; k++) {
    const [term, times] = [(random() - 0.5) * 1e40 ** random(), Math.floor(1e6 * random())];
    total.addProduct(term, times);
    expected += exact(term) * BigInt(times);
  }
  expect(total.parts.slice(0, total.count).reduce((all, part) => all + exact(part), 0n)).toBe(expected);
});

describe("walls that must be used", () => {
  test.each(
    METHODS.flatMap((method) => [1e9, Number.MAX_SAFE_INTEGER, 1e32, Number.MAX_VALUE].map((wall) => [method, wall])),
  )("a tracker's frame (%s, %d)", (method, M) => {
    const cost = [0.4, 1, 0.5, M, 0, M, 0, 0, 0.3166, 0.3166, M, M, M, M, M, M];
    const small = cost.map((value) => (value === M ? 0 : value));
    expectClose(costOf(small, optimum({ cost, marginals: [ones(4), ones(4)] }, { method })), 0.7166);
  });

  test.each([
    [[60, 60], 0.05, 1, {}],
    [[60, 60], 0.05, 2, {}],
    [[40, 40], 0.05, 2, { maximize: true }],
    [[12, 12, 12], 0.01, 1, {}],
    [[10, 10, 10], 0.02, 1, { integer: true }],
  ])("%j with few open cells of mass %d·%d, %j", (shape, open, mass, flags) => {
    const sense = flags.maximize ? -1 : 1;
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const small = tensorOf(shape, () => (random() < open ? random() : 0));
      const marginals = shape.map((length) => ones(length).fill(mass));
      const smallPart = (wall) =>
        costOf(small, optimum({ cost: small.map((value) => sense * (value || wall)), marginals, ...flags }));
      for (const wall of [1e9, 1e12, 1e100]) expectClose(smallPart(wall), smallPart(5000));
    }
  });

  test("a value that overflows ends at the precision limit, with the best plan", () => {
    const M = Number.MAX_VALUE;
    const solution = solve({ cost: [2, 1, M, M, M, M, M, M, M], marginals: [ones(3), ones(3)] });
    expect(solution).toMatchObject({ status: "limit", value: Infinity, stats: { limit: "precision" } });
    expect(entries(solution.plan)[0].index).toEqual([0, 1]);
  });

  test("in a chain of pairs", () => {
    const { cost, marginals } = pairsInstance("chain", 8, 20, 1);
    const walled = (wall) =>
      cost.pairs.map(({ axes, cost }) => ({ axes, cost: cost.map((value) => (value < 0.08 ? value : wall)) }));
    const smallPart = (wall) => {
      const { plan } = optimum({ cost: { pairs: walled(wall) }, marginals });
      return sum(
        entries(plan).flatMap(({ index, mass }) =>
          walled(0).map(({ axes: [a, b], cost }) => mass * cost[index[a] * 20 + index[b]]),
        ),
      );
    };
    expectClose(smallPart(1e15), smallPart(100));
  });
});

describe("offsets", () => {
  test.each([
    [[40, 40], 1e12, 1, false],
    [[40, 40], 1e12, 3, false],
    [[12, 12, 12], 1.7e12, 1, true],
    [[12, 12, 12], 1e9, 1, false],
  ])("%j on %d", (shape, offset, mass, integer) => {
    for (const seed of SEEDS) {
      const random = seeded(seed);
      const small = tensorOf(shape, () => Math.floor(100 * random()));
      const marginals = shape.map((length) => ones(length).fill(mass));
      const slices = shape.map((length) => draws(length, () => Math.round(offset * random())));
      const least = optimum({ cost: small, marginals, integer }).value;
      for (const added of [() => offset, (index) => sum(index.map((i, axis) => slices[axis][i]))]) {
        const cost = tensorOf(shape, (index) => added(index) + small[cellOfIndex(index, shape)]);
        expectClose(costOf(small, optimum({ cost, marginals, integer })), least);
      }
    }
  });

  test("on pairs with more cells than can be read", () => {
    const { cost, marginals } = pairsInstance("complete", 7, 11, 1);
    const [small, large] = [0, 1e13].map((offset) =>
      cost.pairs.map(({ axes, cost }) => ({ axes, cost: cost.map((value) => offset + Math.round(100 * value)) })),
    );
    const { plan } = optimum({ cost: { pairs: large }, marginals });
    const value = sum(
      entries(plan).flatMap(({ index, mass }) =>
        small.map(({ axes: [a, b], cost }) => mass * cost[index[a] * 11 + index[b]]),
      ),
    );
    expectClose(value, optimum({ cost: { pairs: small }, marginals }).value);
  });
});

test.each([{ method: "simplex" }, { method: "decomposition" }])("a whole mass is never dust (%j)", (options) => {
  const masses = [1e14, 1];
  expect([...optimum({ cost: [1, 5, 7, 2], marginals: [masses, masses] }, options).plan.masses]).toEqual(masses);
  expect([
    ...optimum({ cost: [1, 5, 7, 9, 9, 9, 9, 2], marginals: [masses, masses, masses] }, options).plan.masses,
  ]).toEqual(masses);
});

test("nor is it with ranges or whole units", () => {
  const masses = [1e14, 1];
  expect([...optimum({ cost: [1, 5, 7, 2], marginals: [{ max: masses }, masses], integer: true }).plan.masses]).toEqual(
    masses,
  );
});

test("single-precision masses from another realm are balanced like any others", () => {
  const marginals = runInNewContext("[Float32Array.of(3e7, 4e7), Float32Array.of(3e7, 40000004)]");
  expect(optimum({ ...instance("uniform", [2, 2], 1), marginals }).stats.rescaled).toBe(true);
});

test("walls, tiers and offsets agree with exact enumeration", () => {
  expect(faultsOf(judgeExactly, tieredCase, [...upTo(1200), 6536, 10186])).toEqual([]);
});

test("costs spread over six orders of magnitude simply solve", () => {
  expect(faultsOf(judgeAlone, spreadCase, [...upTo(5000), 30110])).toEqual([]);
});

test("far points with next to no mass never give an optimum that fails to verify", () => {
  expect(faultsOf(judgeRemote, remoteCase, [...upTo(150), 452, 745, 892, 1999, 3737])).toEqual([]);
});

test.each([151, 240, 1021, 3377])("nor is a sound one lost to refinement, on seed %d", (seed) => {
  optimum(remoteCase(seed).problem);
});

describe("whole units with large costs", () => {
  test("take no more nodes than in a smaller unit, but for their ties", () => {
    for (const seed of [4254, 7439, 8902, 27382, 35795, 57729, 62440, 96539, 98468]) {
      const { problem } = smallCase(seed);
      const [large, small] = [1, 2 ** -40].map((unit) =>
        optimum({ ...problem, cost: problem.cost.map((cost) => unit * cost) }),
      );
      expectClose(large.value, 2 ** 40 * small.value);
      expect(large.stats.nodes).toBeLessThan(100 + 5 * small.stats.nodes);
    }
  });

  test("still tell single units apart", () => {
    expect(faultsOf(judgeLayers, layeredCase, [...upTo(300), 1252, 1643, 5487, 7364, 16155, 81387])).toEqual([]);
  });
});
