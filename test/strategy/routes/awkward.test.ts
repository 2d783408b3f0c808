import { describe, expect, test } from "vitest";
import { instance, seeded, tensorOf } from "../../../bench/problems/families.js";
import { neighboursInstance } from "../../../bench/problems/implicit.js";
import { indexOfCell } from "../../../src/core/model/tensor.js";
import { expectClose, METHODS, optimum } from "../../support/expectations.js";

const SHAPES = [
  [4, 5, 3],
  [17, 13, 15],
  [60, 45],
  [5, 4, 6, 7],
];

describe.each(METHODS.flatMap((method) => SHAPES.map((shape) => [method, shape])))("%s on %j", (method, shape) => {
  const base = instance("uniform", shape, 7);
  const valueWith = (change, options?) => optimum({ ...base, ...change }, { method, ...options }).value;
  const plain = () => valueWith({});

  test("Float32Array weights that only roughly total 1", () => {
    const solution = optimum(
      { ...base, marginals: base.marginals.map((masses) => Float32Array.from(masses)) },
      { method },
    );
    expect(solution.stats.rescaled).toBe(true);
    expectClose(solution.value, plain(), 1e-5);
  });

  test("normalize", () => {
    expectClose(
      valueWith(
        { marginals: base.marginals.map((masses, axis) => masses.map((mass) => mass * (axis + 2))) },
        { normalize: true },
      ),
      plain(),
    );
  });

  test("indices without mass, however cheap, change nothing and get feasible potentials", () => {
    const cost = tensorOf(
      shape.map((length) => length + 1),
      (index) =>
        index.includes(0)
          ? -1e6 * (1 + index[0])
          : base.cost[index.reduce((cell, i, axis) => cell * shape[axis] + i - 1, 0)],
    );
    expectClose(valueWith({ cost, marginals: base.marginals.map((masses) => [0, ...masses]) }), plain());
  });

  test("no mass at all", () => {
    const { value, plan } = optimum(
      { cost: base.cost.map((cost) => cost - 0.5), marginals: shape.map((length) => new Float64Array(length)) },
      { method },
    );
    expect([value, plan.masses.length]).toEqual([0, 0]);
  });

  test("axes of length 1", () => expectClose(valueWith({ marginals: [[1], ...base.marginals, [1]] }), plain()));
  test.each([0, 3, -1e-12])("every cost %d", (cost) =>
    expectClose(valueWith({ cost: base.cost.map(() => cost) }), cost),
  );
  test("every cost negative", () => expectClose(valueWith({ cost: base.cost.map((cost) => cost - 2) }), plain() - 2));

  test.each([1e-12, 1e12])("costs or masses scaled by %d", (scale) => {
    expectClose(valueWith({ cost: base.cost.map((cost) => cost * scale) }), scale * plain());
    expectClose(
      valueWith({ marginals: base.marginals.map((masses) => masses.map((mass) => mass * scale)) }),
      scale * plain(),
    );
  });

  test.each([1e9, 1e32, Number.MAX_VALUE])("walls of %d act as forbidden cells", (wall) => {
    const walled = (height) => {
      const random = seeded(1);
      return base.cost.map((cost) => (random() < 0.3 ? height : 1 + cost));
    };
    expectClose(valueWith({ cost: walled(wall) }), optimum({ ...base, cost: walled(Infinity) }).value);
  });

  test("a wall that cannot be avoided is paid", () => {
    const cost = base.cost.map((value, cell) => (indexOfCell(cell, shape)[0] === 1 ? 1e32 : value));
    expectClose(valueWith({ cost }), 1e32 * base.marginals[0][1]);
  });

  test("whole-typed costs give a fractional plan", () => {
    const whole = base.cost.map((cost) => Math.floor(100 * cost));
    expectClose(valueWith({ cost: Int32Array.from(whole) }), valueWith({ cost: whole }));
  });
});

test("a streamed tensor gives the same optimum in either memory order", () => {
  const problem = instance("uniform", [170, 160, 165], 1);
  const reversed = {
    cost: { data: problem.cost, shape: [165, 160, 170], stride: [1, 165, 165 * 160] },
    marginals: problem.marginals.toReversed(),
  };
  expectClose(optimum(reversed).value, optimum(problem).value);
});

test("a thousand rows of near neighbours", () => {
  expect(optimum(neighboursInstance(400, 30, 1)).plan.masses.length).toBeLessThanOrEqual(1198);
});
