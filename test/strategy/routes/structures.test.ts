import { test } from "vitest";
import { tensorOf } from "../../../bench/problems/families.js";
import { eulerFlow, stages } from "../../../bench/problems/large.js";
import { expectClose, optimum } from "../../support/expectations.js";

test.each([
  ["a chain with ranges", stages(4, 9, 1)],
  ["a longer chain with ranges", stages(6, 5, 2)],
  ["a cycle of four", eulerFlow(13, 4)],
  ["a cycle of five", eulerFlow(9, 5)],
])("%s costs what its tensor does", (_, problem) => {
  const shape = problem.marginals.map((marginal) => (marginal.max ?? marginal).length);
  const cost = tensorOf(shape, (index) =>
    problem.cost.pairs.reduce((sum, { axes: [a, b], cost: matrix }) => sum + matrix[index[a] * shape[b] + index[b]], 0),
  );
  expectClose(optimum(problem).value, optimum({ ...problem, cost }).value);
});
