import { describe, expect, test } from "vitest";
import { instance, sum, tensorOf } from "../../../bench/problems/families.js";
import { entries, marginalsOf, northwestCorner, perturb, productPlan, solve, toDense } from "../../../src/index.js";
import { expectClose, expectInputError, METHODS, ones, optimum, PARITY } from "../../support/expectations.js";

const decomposition = { method: "decomposition" };
const marginals = [
  [3, 5, 4],
  [6, 6],
  [1, 2, 0, 9],
];

function subsetSums(masses) {
  return Array.from({ length: 2 ** masses.length - 2 }, (_, k) => sum(masses.filter((_, i) => ((k + 1) >> i) & 1)));
}

describe("the theorems", () => {
  test("1: a plan exists exactly when the totals agree", () => {
    const plan = productPlan(marginals);
    expect(toDense(plan)[0]).toBeCloseTo((3 * 6 * 1) / 12 ** 2, 14);
    expect(marginalsOf(plan).map((axis) => [...axis])).toEqual(
      marginals.map((axis) => axis.map((mass) => expect.closeTo(mass, 12))),
    );
    expectInputError(() => productPlan([[1, 2], [4]]), "unbalanced");
    expectInputError(() => solve({ cost: [1, 2], marginals: [[1, 2], [4]] }, decomposition), "unbalanced");
  });

  test("2: the master needs no convexity row, so the mix of its columns has the right total at every step", () => {
    const problem = instance("uniform", [7, 6, 5], 1);
    for (const maxIterations of [20, 30, 40]) {
      const { plan } = solve(problem, { ...decomposition, maxIterations });
      expect(plan.masses.length).toBeGreaterThan(0);
      for (const [axis, sums] of marginalsOf(plan).entries())
        expect([...sums]).toEqual([...problem.marginals[axis]].map((mass) => expect.closeTo(mass, 12)));
    }
  });

  test("3: whole marginals have a whole vertex", () => {
    expect(entries(northwestCorner(marginals))).toEqual([
      { index: [0, 0, 0], mass: 1 },
      { index: [0, 0, 1], mass: 2 },
      { index: [1, 0, 3], mass: 3 },
      { index: [1, 1, 3], mass: 2 },
      { index: [2, 1, 3], mass: 4 },
    ]);
  });

  test.each(METHODS)("4: a vertex has at most Σn − s + 1 cells (%s)", (method) => {
    const problem = instance("uniform", [6, 5, 4, 3], 2);
    expect(northwestCorner(problem.marginals).masses).toHaveLength(15);
    expect(optimum(problem, { method }).plan.masses).toHaveLength(15);
  });

  test("5: at optimal prices the inner problem under q has value Σ q·η = 0, which is the stopping test", () => {
    const { cost, marginals: masses } = instance("uniform", [6, 5, 4], 3);
    const { value, potentials } = optimum({ cost, marginals: masses }, decomposition);
    const shift = value - sum(potentials[2].map((price, k) => price * masses[2][k]));
    const q = tensorOf([6, 5], ([i, j]) =>
      Math.min(...potentials[2].map((price, k) => cost[(i * 5 + j) * 4 + k] - price - shift)),
    );
    const inner = optimum({ cost: q, marginals: masses.slice(0, 2) });
    expect(inner.value).toBeCloseTo(0, 9);
    // The printed Σ q − η is no test at all.
    expect(Math.abs(sum(q) - sum(inner.plan.masses))).toBeGreaterThan(0.1);
  });

  test("(19)–(20): the perturbation keeps totals equal and parts all partial sums", () => {
    const perturbed = perturb([ones(4), [2, 2], [1, 1, 2]], 0.01).map((axis) => [...axis]);
    const expected = [
      [1, 1, 1, 1.03],
      [2.005, 2.025],
      [1.01, 1.01, 2.01],
    ];
    expect(perturbed).toEqual(expected.map((axis) => axis.map((mass) => expect.closeTo(mass, 14))));
    for (const [a, b] of [
      [0, 1],
      [0, 2],
      [1, 2],
    ]) {
      const gaps = subsetSums(perturbed[a]).flatMap((x) => subsetSums(perturbed[b]).map((y) => Math.abs(x - y)));
      expect(Math.min(...gaps)).toBeGreaterThan(0.004);
    }
  });
});

describe("the faults in the text", () => {
  test.each(METHODS)("avoiding (18) does not rule out a degenerate vertex (%s)", (method) => {
    const masses = [
      [1, 6],
      [2, 5],
      [3, 4],
    ];
    expect(new Set(masses.flatMap(subsetSums)).size).toBe(6);
    const { plan } = optimum({ cost: [1, 1, 0, 1, 0, 1, 1, 0], marginals: masses }, { method });
    expect([...toDense(plan)]).toEqual([0, 0, 1, 0, 2, 0, 0, 4]);
  });

  test("the perturbation vanishes in floating point", () => {
    expect(perturb(new Array(12).fill(ones(30)), 1e-3)[1][0]).toBe(1);
  });

  test("the master's mix of columns is moved to a vertex", () => {
    const { plan, value } = optimum(
      { cost: new Float64Array(216).fill(2), marginals: instance("uniform", [6, 6, 6], 1).marginals },
      decomposition,
    );
    expect(plan.masses.length).toBeLessThanOrEqual(16);
    expectClose(value, 2);
  });

  test.each(METHODS)("whole marginals need not have a whole optimum (%s)", (method) => {
    const { value, plan } = optimum(PARITY, { method });
    expect([value, ...plan.masses]).toEqual([0, 0.5, 0.5, 0.5, 0.5]);
    expect(optimum({ ...PARITY, integer: true }).value).toBe(1);
  });
});

describe("the decomposition", () => {
  test.each([[[5]], [[200, 4]], [[4, 9, 6]], [[10, 10, 10, 10]], [[5, 5, 5, 5, 5]]])(
    "agrees with the simplex on %j",
    (shape) => {
      for (const maximize of [false, true]) {
        const problem = { ...instance("uniform", shape, 4), maximize };
        expectClose(optimum(problem, decomposition).value, optimum(problem).value);
      }
    },
  );

  test("needs at most a third of the plain recursion's 7,933 inner solves at 50³", () => {
    expect(optimum(instance("uniform", [50, 50, 50], 1), decomposition).stats.innerSolves).toBeLessThan(7933 / 3);
  });

  test("reduces one level further at two axes", () => {
    expect(optimum(instance("uniform", [50, 3], 1), decomposition).stats.innerSolves).toBeGreaterThan(1);
  });

  test.each([
    { cost: [0, 1, 1, Infinity, 1, 0, 0, 1] },
    { cost: () => 1 },
    { cost: { cells: [[0, 0, 0]], values: [1] } },
    { cost: { pairs: [] } },
    { marginals: [{ max: ones(2) }, ones(2), ones(2)] },
    { integer: true },
    { capacity: 1 },
    { total: 2 },
  ])("refuses %o", (change) => {
    expectInputError(() => solve({ ...PARITY, ...change }, decomposition), "unsupported");
  });
});
