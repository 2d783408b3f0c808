import fc from "fast-check";
import { describe, test } from "vitest";
import { instance, tensorOf } from "../../../bench/problems/families.js";
import { cellOfIndex } from "../../../src/core/model/tensor.js";
import { expectClose, METHODS, optimum } from "../../support/expectations.js";

const problems = fc
  .tuple(
    fc.constantFrom("uniform", "geometric"),
    fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 4 }),
    fc.nat(1e6),
    fc.boolean(),
  )
  .map(([family, shape, seed, isTied]) => {
    const problem = instance(family, shape, seed);
    return { ...problem, cost: problem.cost.map((cost) => 1 + (isTied ? Math.round(3 * cost) : cost)) };
  });

const permutation = (length) => fc.shuffledSubarray([...new Array(length).keys()], { minLength: length });

describe.each(METHODS)("%s", (method) => {
  /** `change` gives the changed problem, and the value that it must have. */
  const holds = (parameters, change) =>
    fc.assert(
      fc.property(
        problems.chain((problem) => fc.tuple(fc.constant(problem), parameters(problem.shape))),
        ([problem, parameter]) => {
          const [changed, expected] = change(problem, parameter, optimum(problem, { method }).value);
          expectClose(optimum(changed, { method }).value, expected);
        },
      ),
      { seed: 1964, numRuns: 25 },
    );

  test("permuting the axes keeps the value", () =>
    holds(
      (shape) => permutation(shape.length),
      ({ shape, cost, marginals }, order, value) => [
        {
          cost: tensorOf(
            order.map((axis) => shape[axis]),
            (index) =>
              cost[
                cellOfIndex(
                  shape.map((_, axis) => index[order.indexOf(axis)]),
                  shape,
                )
              ],
          ),
          marginals: order.map((axis) => marginals[axis]),
        },
        value,
      ],
    ));

  test("permuting the indices keeps the value", () =>
    holds(
      (shape) => fc.tuple(...shape.map(permutation)),
      ({ shape, cost, marginals }, orders, value) => [
        {
          cost: tensorOf(
            shape,
            (index) =>
              cost[
                cellOfIndex(
                  index.map((i, axis) => orders[axis][i]),
                  shape,
                )
              ],
          ),
          marginals: orders.map((order, axis) => order.map((i) => marginals[axis][i])),
        },
        value,
      ],
    ));

  test("shifting a slice's costs adds the shift times its mass", () =>
    holds(
      (shape) => fc.tuple(fc.nat(shape.length - 1), fc.nat(11), fc.integer({ min: 1, max: 1000 })),
      ({ shape, cost, marginals }, [axis, drawn, shift], value) => [
        {
          cost: tensorOf(
            shape,
            (index) => cost[cellOfIndex(index, shape)] + (index[axis] === drawn % shape[axis] ? shift : 0),
          ),
          marginals,
        },
        value + shift * marginals[axis][drawn % shape[axis]],
      ],
    ));

  test("scaling costs and masses scales the value, and a negative scale maximises", () =>
    holds(
      () => fc.tuple(fc.constantFrom(1e-12, -0.3, 7, -1e12), fc.constantFrom(1e-12, 3, 1e12)),
      ({ cost, marginals }, [price, mass], value) => [
        {
          cost: cost.map((each) => each * price),
          marginals: marginals.map((axis) => axis.map((each) => each * mass)),
          maximize: price < 0,
        },
        value * price * mass,
      ],
    ));
});
