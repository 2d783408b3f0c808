import { expect, test } from "vitest";
import { martingale, production } from "../../../bench/problems/balances.js";
import { procurement } from "../../../bench/problems/charges.js";
import { depots } from "../../../bench/problems/depots.js";
import { measures, multicommodity } from "../../../bench/problems/large.js";
import { streets } from "../../../bench/problems/networks.js";
import { shortage, softLanes } from "../../../bench/problems/planning.js";
import { createPool } from "../../../src/apps/pool/node.js";
import { flow, solve, wassersteinProblem } from "../../../src/index.js";
import { withoutTiming } from "../../support/expectations.js";

test("sums, distances, opening costs, bottlenecks, soft bounds, balances and repairs come back from a worker as solve gives them", async () => {
  const problems = [
    multicommodity([3, 8, 2], 1),
    wassersteinProblem(...measures(2, 80, 2, 1), { power: 1 }),
    depots(6, 12, 3, 1),
    procurement(3, 6, 1),
    {
      cost: [1, 2, 3, 4],
      marginals: [{ size: 2 }, [1, 1]],
      opening: { axes: [0, 1], costs: 1, most: { axes: [0], values: 1 } },
    },
    { ...multicommodity([3, 8, 2], 2), bottleneck: true },
    shortage(4, 30, 1),
    softLanes(3, 8, 2, 1),
    production(2, 3, 5, 1),
    martingale(6, 1),
    { cost: [1, 2], marginals: [[3], [2, 2]], repair: "under" },
  ];
  const pool = createPool({ workers: 1 });
  const solutions = await pool.solveMany(problems).finally(() => pool.close());
  expect(solutions.map(withoutTiming)).toEqual(problems.map((problem) => withoutTiming(solve(problem))));
});

test("networks come back from a worker as flow gives them", async () => {
  const backwards = { supply: [1, -1], arcs: [{ from: 1, to: 0, cost: 1 }] };
  const networks = [streets(20, 1), backwards, { ...backwards, repair: "under" }];
  const pool = createPool({ workers: 1 });
  const [many, warm] = await Promise.all([
    pool.solveMany(networks),
    pool.flow(networks[0], { warmStart: flow(networks[0]) }),
  ]).finally(() => pool.close());
  expect(many.map(withoutTiming)).toEqual(networks.map((network) => withoutTiming(flow(network))));
  expect(warm.value).toBe(many[0].value);
});
