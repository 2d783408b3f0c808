import { describe, expect, test } from "vitest";
import { instance, seeded } from "../../../bench/problems/families.js";
import { pairsInstance } from "../../../bench/problems/implicit.js";
import {
  association,
  image,
  measures,
  multicommodity,
  planar,
  sparseAssignment,
  stages,
} from "../../../bench/problems/large.js";
import {
  barycenter,
  barycenterProblem,
  rankPlans,
  solve,
  verify,
  wasserstein,
  wassersteinProblem,
} from "../../../src/index.js";
import { expectClose, expectInputError, ones, optimum, PARITY, withoutTiming } from "../../support/expectations.js";
import { seedsUpTo } from "../../support/seeds.js";
import { judgeStopped, stoppedCase, timedCase } from "../../support/stopped-cases.js";

const IMAGES = [1, 2].map((seed) => ({ grid: image("blobs", 48, seed) }));

/** Few allowed cells, and exact masses that a hidden plan on them has. */
function sparseTransport(side) {
  const { cost } = sparseAssignment(side, 6, 1);
  const random = seeded(2);
  const marginals = [new Float64Array(side), new Float64Array(side)];
  for (const cell of cost.values.keys()) {
    const mass = cell % 6 === 0 || random() < 0.3 ? random() : 0;
    for (const axis of [0, 1]) marginals[axis][cost.cells[2 * cell + axis]] += mass;
  }
  return { cost, marginals };
}

/** With the route that each takes, and how far off a draft may be at half of the pivots. */
const CASES = [
  ["images", wassersteinProblem(...IMAGES), "geometry", 0.05],
  ["association", association(1500, 5, 1), "simplex", 0.02],
  ["multicommodity", multicommodity([10, 100, 5], 1), "sums as axes", 0.02],
  ["logistics", instance("logistics", [20, 300, 6, 4], 1), "simplex", 0.02],
  ["a matrix", instance("geometric", [400, 400], 1), "network", 0.3],
  ["a sparse list", sparseTransport(6000), "network", 0.1],
  ["a chain", pairsInstance("chain", 2, 300, 1), "forest", 0.5],
  ["a barycenter", barycenterProblem(measures(3, 200, 2, 1)), "simplex", 0.3],
];

describe.each(CASES)("%s", (_, problem, route, share) => {
  const best = optimum(problem);

  test("stopped halfway, has a good plan and a bound that its potentials prove", () => {
    const solution = solve(problem, { maxIterations: best.stats.iterations >> 1 });
    const { feasible, bound } = verify(problem, solution);
    expect([solution.status, solution.stats.route.includes(route), feasible]).toEqual(["limit", true, true]);
    expectClose(bound, solution.bound, 1e-7);
    for (const figure of [solution.value, solution.bound]) expectClose(figure, best.value, share);
  });

  test("within a share, stops before the proof, and always at the same place", () => {
    const solution = solve(problem, { within: 2 * share });
    expect([solution.status, solution.stats.limit]).toEqual(["limit", "gap"]);
    expect(solution.stats.iterations).toBeLessThan(best.stats.iterations);
    expectClose(verify(problem, solution).bound, solution.value, 2 * share);
    expect(withoutTiming(solve(problem, { within: 2 * share, onProgress() {} }))).toEqual(withoutTiming(solution));
  });

  test("gives the same answer to a listener, and under a limit that is not reached", () => {
    for (const options of [{ onProgress() {} }, { timeLimit: 1e7, maxIterations: 1e9 }])
      expect(withoutTiming(solve(problem, options))).toEqual(withoutTiming(best));
  });
});

test.each([
  ...CASES.filter(([name]) => name !== "a chain").map(([name, problem]) => [name, problem]),
  ["a sparse assignment", sparseAssignment(20000, 10, 1)],
  ["stages", stages(5, 300, 1)],
  ["a list in parts", association(4000, 1.2, 1)],
])("a listener sees plans and bounds close in: %s", (_, problem) => {
  const reports = [];
  const { value } = solve(problem, { onProgress: (progress) => reports.push(progress) });
  const gaps = reports.map((report) => report.value - report.bound).filter(Number.isFinite);
  expect(new Set(gaps).size).toBeGreaterThan(1);
  expect(gaps).toEqual(gaps.toSorted((a, b) => b - a));
  const noise = 1e-9 * Math.abs(value);
  expect(reports.filter((report) => report.bound > value + noise || report.value < value - noise)).toEqual([]);
});

test.each([
  ["pivots or a gap", stoppedCase],
  ["time", timedCase],
])("seeded problems that are stopped by %s have bound ≤ optimum ≤ value", (_, makeCase) => {
  const verdicts = seedsUpTo(180).map((seed) => ({ seed, ...judgeStopped(makeCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.filter(({ solution }) => solution.status === "limit").length).toBeGreaterThan(verdicts.length / 2);
});

test("distances and barycenters take within, and describe the plan that they stop with", () => {
  const near = wasserstein(...IMAGES, { within: 0.05 });
  expect(near.stats.limit).toBe("gap");
  expectClose(near.distance ** 2, near.value);
  const { stats, points, masses, plan } = barycenter(measures(3, 200, 2, 1), { within: 0.5 });
  expect([stats.limit, points.length, masses.length]).toEqual(["gap", plan.masses.length, plan.masses.length]);
});

test("within serves whole units as gap does, and gap leaves fractions exact", () => {
  const whole = { ...instance("uniform", [30, 30, 30], 1), marginals: [ones(30), ones(30), ones(30)], integer: true };
  const { stats, value, bound, plan } = solve(whole, { within: 0.5 });
  expect([stats.limit, value - bound <= 0.5 * value, plan.masses.every(Number.isInteger)]).toEqual(["gap", true, true]);
  expect(solve({ ...whole, integer: false }, { gap: 0.5 }).status).toBe("optimal");
});

test("two axes in whole units stop with a whole plan", () => {
  const problem = { ...instance("logistics", [200, 200], 1), integer: true };
  const solution = solve(problem, { maxIterations: 20 });
  expect([solution.status, verify(problem, solution).feasible]).toEqual(["limit", true]);
});

test("a chain in whole units never stops with fractions", () => {
  const marginals = [0, 1, 2].map(() => new Array(120).fill(7));
  const problem = { ...pairsInstance("chain", 3, 120, 1), marginals, integer: true };
  for (const options of [{ maxIterations: 30 }, { within: 0.5 }])
    expect(verify(problem, solve(problem, options)).feasible).toBe(true);
});

test("within must be a share, and cannot rank", () => {
  for (const within of [-1, Number.NaN, "1%"])
    expectInputError(() => solve(PARITY, { within }), "invalid-option", "within");
  expectInputError(() => rankPlans({ ...PARITY, integer: true }, { within: 0.1 }), "invalid-option", "within");
});

test("exact sums without slack may stop with a bound and no plan", () => {
  const problem = planar(22, 1);
  const solution = solve(problem, { maxIterations: 10 });
  expect(solution.bound).toBeGreaterThan(0.8 * optimum(problem).value);
  expect(verify(problem, solution).feasible).toBe(!Number.isNaN(solution.value));
});

test("where no mass is needed, even no time leaves a plan", () => {
  expect(solve(association(1500, 5, 1), { timeLimit: 0 }).value).toBeLessThanOrEqual(0);
});

describe("verify confirms", () => {
  const problem = {
    cost: [
      [1, 4],
      [3, 2],
    ],
    marginals: [
      [2, 1],
      [2, 1],
    ],
  };
  const best = solve(problem);

  test("an optimum as feasible, with its value as the bound", () => {
    expect(verify(problem, best)).toMatchObject({ ok: true, feasible: true, bound: expect.closeTo(4, 12) });
    const dearest = { ...problem, maximize: true };
    expect(verify(dearest, solve(dearest)).bound).toBeCloseTo(8, 12);
  });

  test("only what the evidence shows", () => {
    const stopped = { ...best, status: "limit", bound: 4 };
    expect(
      verify(problem, {
        ...stopped,
        potentials: [
          [1, 1],
          [0, 0],
        ],
      }),
    ).toMatchObject({ ok: false, feasible: true, bound: expect.closeTo(3, 12) });
    // These prices pass a cost by 2, which counts against all three units.
    expect(
      verify(problem, {
        ...stopped,
        potentials: [
          [3, 2],
          [0, 0],
        ],
      }).bound,
    ).toBeCloseTo(8 - 2 * 3, 12);
    expect(verify(problem, { ...stopped, value: 3 })).toMatchObject({ feasible: false, bound: expect.closeTo(4, 12) });
    expect(verify(problem, { ...stopped, potentials: [] }).bound).toBe(-Infinity);
  });

  test("an infinite bound where there is no plan", () => {
    const closed = {
      ...problem,
      cost: [
        [1, Infinity],
        [3, Infinity],
      ],
    };
    expect(verify(closed, solve(closed))).toMatchObject({ ok: true, feasible: false, bound: Infinity });
  });
});
