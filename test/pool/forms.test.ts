import { expect, test } from "vitest";
import { depots } from "../../bench/problems/depots.js";
import { measures, multicommodity } from "../../bench/problems/large.js";
import { solve, wassersteinProblem } from "../../src/index.js";
import { createPool } from "../../src/pool/node.js";
import { withoutTiming } from "../support/expectations.js";

test("sums, distances and opening costs come back from a worker as solve gives them", async () => {
  const problems = [
    multicommodity([3, 8, 2], 1),
    wassersteinProblem(...measures(2, 80, 2, 1), { power: 1 }),
    depots(6, 12, 3, 1),
  ];
  const pool = createPool({ workers: 1 });
  const solutions = await pool.solveMany(problems).finally(() => pool.close());
  expect(solutions.map(withoutTiming)).toEqual(problems.map((problem) => withoutTiming(solve(problem))));
});
