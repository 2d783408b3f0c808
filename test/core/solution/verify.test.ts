import { describe, expect, test } from "vitest";
import { instance, seeded } from "../../../bench/problems/families.js";
import { pairsInstance } from "../../../bench/problems/implicit.js";
import { barycenterProblem, northwestCorner, solve, verify } from "../../../src/index.js";
import { ones, optimum, PARITY } from "../../support/expectations.js";

const random = seeded(1);
const cube = instance("uniform", [5, 6, 7], 1);
const shifted = (solution, changes) => ({
  ...solution,
  potentials: solution.potentials.map((prices, axis) => prices.map((price, i) => price + (changes[axis]?.(i) ?? 0))),
});

describe.each([
  ["a tensor", cube],
  ["a function", { ...cube, cost: ([i, j, k]) => cube.cost[(i * 6 + j) * 7 + k] }],
  [
    "listed cells",
    {
      cost: { cells: [0, 0, 0, 1, 1, 0, 1, 1], values: [1, 2, 3, 9] },
      marginals: [
        [2, 1],
        [2, 1],
      ],
    },
  ],
  ["pairs", pairsInstance("complete", 4, 5, 1)],
  [
    "points",
    barycenterProblem([4, 5, 6].map((length) => ({ points: Array.from({ length }, () => [random(), random()]) }))),
  ],
])("verify on %s rejects", (_, problem) => {
  const rejects = (forge, residual) => {
    const verdict = verify(problem, forge(optimum(problem)));
    expect(verdict.ok).toBe(false);
    if (residual) expect(verdict[residual]).toBeGreaterThan(1e-9);
  };
  const [first, second] = problem.marginals[0];

  test("a wrong mass", () =>
    rejects(
      (good) => ({ ...good, plan: { ...good.plan, masses: good.plan.masses.map((mass) => mass * 1.000001) } }),
      "primalResidual",
    ));
  test("a wrong value", () => rejects((good) => ({ ...good, value: good.value * 0.999 }), "gap"));
  test("a bound beyond the optimum", () => rejects((good) => ({ ...good, bound: good.value + 0.001 })));
  test("a feasible plan that is not the best", () =>
    rejects((good) => ({ ...good, plan: northwestCorner(problem.marginals) }), "gap"));
  test("potentials that prove too little", () => rejects((good) => shifted(good, [() => -1e-6]), "gap"));
  test("infeasible potentials with no gap", () =>
    rejects((good) => shifted(good, [(i) => 1e-6 * ([second, -first][i] ?? 0)]), "dualResidual"));
  test("huge potentials that cancel", () => rejects((good) => shifted(good, [() => 1e30, () => -1e30])));
  test("an unknown status", () => rejects((good) => ({ ...good, status: "best" })));
  test("NaN", () => rejects((good) => shifted(good, [() => NaN])));
  test("a claim of infeasibility", () =>
    rejects((good) => ({ ...good, status: "infeasible", infeasibility: { reason: "marginals", certificate: good } })));
  test("a claim of unboundedness", () =>
    rejects((good) => ({ ...good, status: "unbounded", unboundedCell: good.plan.shape.map(() => 0) })));
  test.each([null, {}, { status: "optimal", plan: { shape: [1], indices: [0], masses: [1] } }])(
    "the non-solution %j",
    (junk) => rejects(() => junk),
  );
});

test("a wall elsewhere in the tensor excuses nothing", () => {
  const problem = {
    cost: [
      [1, 1.001, 1e32],
      [1.001, 1, 1e32],
      [1e32, 1e32, 1],
    ],
    marginals: [ones(3), ones(3)],
  };
  const plan = { shape: [3, 3], indices: [0, 1, 1, 0, 2, 2], masses: ones(3) };
  expect(verify(problem, { ...optimum(problem), plan, value: 3.002 }).ok).toBe(false);
});

test("a forbidden cell, an exceeded capacity and a wrong sign are caught", () => {
  const good = optimum(cube);
  expect(verify({ ...cube, cost: cube.cost.map((cost) => (cost < 0.05 ? Infinity : cost)) }, good).ok).toBe(false);
  expect(verify({ ...cube, capacity: 0.9 * Math.max(...good.plan.masses) }, good).primalResidual).toBeGreaterThan(1e-3);
  const loose = { cost: [1, 1], marginals: [{ min: [1] }, { min: [0, 0] }] };
  expect(verify(loose, shifted(optimum(loose), [() => 1, () => -1])).dualResidual).toBe(1);
});

test("an integer answer must be whole and correctly priced", () => {
  const problem = { ...PARITY, integer: true };
  expect(verify(problem, solve(PARITY)).ok).toBe(false);
  expect(verify(problem, { ...optimum(problem), value: 0, bound: 0 }).ok).toBe(false);
});

test("a certificate does not carry over to a feasible problem", () => {
  const short = (supply) => ({ cost: ones(4), marginals: [{ max: [1, supply] }, [2, 1]] });
  expect(verify(short(2), solve(short(1))).ok).toBe(false);
});
