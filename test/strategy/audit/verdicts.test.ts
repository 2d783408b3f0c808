import { describe, expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { solveWith } from "../../../src/api/solve.js";
import { readOptions } from "../../../src/core/model/options.js";
import { rowCount } from "../../../src/core/model/rows.js";
import { flow, sensitivity, solve, verify } from "../../../src/index.js";
import { audit } from "../../../src/strategy/audit.js";
import { routePlainly } from "../../../src/strategy/routes.js";
import { expectClose, expectInputError, ones, optimum, PARITY } from "../../support/expectations.js";
import { behindGetters, nearlyEqualCase, oracleCase } from "../../support/oracle/models.js";

const square = (...costs) => [costs.slice(0, 2), costs.slice(2)];

describe("where features meet", () => {
  test("minimums, capacities and weights", () => {
    const sums = [
      { axes: [0, 1], min: [1.9, 0, 0, 0] },
      { axes: [0], exactly: [6, 3], weight: [3, 0, 3, 6] },
    ];
    const { value, stats } = optimum({
      cost: [1, 2, 3, 1],
      marginals: [{ size: 2 }, { size: 2 }],
      capacity: [2, 9, 9, 9],
      sums,
    });
    expectClose(value, 2.5);
    expect(stats.route).not.toContain("audit");
  });

  test("nearly equal weights", () => {
    const sums = [{ axes: [1], weight: [300003, 300007, 300005, 300009], max: [300003, 300009] }];
    expect(optimum({ cost: [9, 6, 11, 20], marginals: [[1, 1], { size: 2 }], sums }).value).toBe(29);
  });

  test("the same in whole units", () => {
    const weight = [
      20000005, 30000006, 20000000, 30000000, 20000006, 30000009, 20000003, 30000007, 20000009, 10000000, 20000003,
      10000007,
    ];
    const sums = [{ axes: [1], max: [60000009, 70000013], weight }];
    const cost = [20, 13, 19, 1, 9, 4, 10, 11, 17, 12, 0, 12];
    expect(optimum({ cost, marginals: [ones(6), { size: 2 }], integer: true, sums }).value).toBe(64);
  });

  test.each([{ maxIterations: 0 }, { within: 0.1 }, { timeLimit: 0 }])("sums, large costs and %o", (options) => {
    const sums = [{ axes: [1], exactly: [3, 11.25], weight: { axes: [0], values: [3, 4] } }];
    const problem = {
      cost: [0, 3e9, 3e9, Infinity],
      marginals: [{ max: [5.75, 1.75] }, { size: 2 }],
      total: 4.5,
      sums,
    };
    const { status, bound } = solve(problem, options);
    expect(["limit", "optimal"]).toContain(status);
    expect(bound).toBeLessThanOrEqual(1.35e10);
  });

  test("opening and offsets", () => {
    const cost = square(10000000000.2, 10000000000.2, 20000000000.09, 20000000000.07);
    expect(
      optimum({ cost, marginals: [[1, 1], { size: 2 }], opening: { axis: 1, costs: [0.16, 0.07] } }).opened,
    ).toEqual([1]);
  });

  test.each([1e10, 1e14])("an offset of %d does not change which of 25 depots open", (offset) => {
    const random = seeded(3);
    const cost = Array.from({ length: 25 * 60 }, () => Math.floor(100 * random()));
    const plain = {
      cost,
      marginals: [{ size: 25 }, ones(60)],
      opening: { axis: 0, costs: cost.slice(0, 25).map((own) => 50 + own / 4) },
    };
    expect(optimum({ ...plain, cost: cost.map((own) => own + offset) }).opened).toEqual(optimum(plain).opened);
  });

  test("whole units and getters", () => {
    const problem = behindGetters({ ...PARITY, cost: PARITY.cost.map((odd) => (odd ? Infinity : 0)), integer: true });
    expect(solve(problem)).toMatchObject({ status: "infeasible", infeasibility: { reason: "wholeness" } });
  });

  test("a gaining cell under a least total", () => {
    const problem = { cost: [-1, -2, 3], marginals: [{ size: 3 }], sums: [{ axes: [], min: 8 }] };
    expect(solve(problem)).toMatchObject({
      status: "unbounded",
      stats: { route: expect.not.arrayContaining(["audit"]) },
    });
  });

  test("a bottleneck counts the nodes of its searches", () => {
    expect(optimum({ ...PARITY, integer: true, bottleneck: true }).stats.nodes).toBeGreaterThan(0);
  });

  test("a conflict in a sum without weight names it", () => {
    const { infeasibility } = solve({
      cost: [1, 2],
      marginals: [[1, 1]],
      sums: [{ axes: [], min: 1, weight: [0, 0] }],
    });
    expect(infeasibility.message).toBe("The allowed cells cannot carry the mass needed by sums[0].");
  });

  test("a limit that leaves the reason open claims no plan with fractions", () => {
    const sums = [
      { axes: [0, 1], min: [0.5, 0, 0, 0], max: [0.5, 0, 9, 9] },
      { axes: [], max: 9, weight: [1, 2, 3, 4] },
    ];
    const { infeasibility } = solve(
      {
        cost: [1, 2, 3, 4],
        marginals: [
          [2, 1],
          [2, 1],
        ],
        integer: true,
        sums,
      },
      { timeLimit: 0 },
    );
    expect(infeasibility.message).not.toContain("A plan with fractions exists");
  });
});

describe("the audit", () => {
  const afterLie = (problem, lie) => solveWith(problem, readOptions(), (job) => audit(job, lie(job), routePlainly));
  const LIES = {
    infeasible: ({ model }) => ({
      status: "infeasible",
      bound: Infinity,
      ray: new Float64Array(rowCount(model)).fill(1, 0, model.rows.lower.length),
    }),
    unbounded: (job) => ({
      ...routePlainly(job),
      status: "unbounded",
      unboundedCell: job.model.rows.shape.map(() => 0),
    }),
    "a lost cell": (job) => {
      const { plan, ...rest } = routePlainly(job);
      return { ...rest, plan: { ...plan, masses: plan.masses.with(0, 0) } };
    },
  };

  test.each(Object.keys(LIES))("solves 150 models again after the false answer: %s", (name) => {
    const routes = new Set();
    for (let seed = 1, count = 0; count < 150; seed++) {
      const { given, problem, features } = oracleCase(seed);
      const honest = solve(given);
      const hasGoal = problem.opening || problem.bottleneck || problem.repair;
      const isPlain = !hasGoal && !features.includes("walls") && !features.includes("offsets");
      if (!isPlain || honest.status !== "optimal" || honest.plan.masses.length === 0 || honest.value === 0) continue;
      const mended = afterLie(given, LIES[name]);
      expect([seed, mended.status, verify(given, mended).ok]).toEqual([seed, "optimal", true]);
      expect(Math.abs(mended.value - honest.value)).toBeLessThanOrEqual(1e-6 * Math.abs(honest.value));
      for (const step of mended.stats.route) routes.add(step);
      count++;
    }
    expect([...routes]).toEqual(expect.arrayContaining(["audit", "rational simplex"]));
  });

  test("with no other way, a false verdict ends at the limit of precision", () => {
    const problem = { cost: ones(300 * 300), marginals: [ones(300), ones(300)] };
    expect(afterLie(problem, LIES.infeasible)).toMatchObject({ status: "limit", stats: { limit: "precision" } });
  });

  test("a proof that doubles cannot hold comes with remainders, which verify checks and JSON keeps", () => {
    const { problem } = nearlyEqualCase(8121);
    const solution = optimum(problem);
    const stored = JSON.parse(JSON.stringify(solution, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
    expect([solution.value, verify(problem, stored).ok]).toEqual([31, true]);
    expect(verify(problem, { ...solution, remainders: undefined }).ok).toBe(false);
    expect(verify(problem, { ...solution, remainders: solution.remainders.potentials }).ok).toBe(false);
    expectInputError(() => sensitivity(problem, solution), "unsupported", "nearly equal weights");
  });
});

describe("each row counts by its own amounts", () => {
  const beside = (large, small) => ({
    cost: square(1, 5, 5, 1),
    marginals: [
      [large, small],
      [large, small],
    ],
  });

  test.each([
    [1e9, 0.5],
    [1e13, 0.5],
    [1e15, 1],
  ])("beside %d, a mass of %d is moved, and missed if it is not", (large, small) => {
    const problem = beside(large, small);
    const solution = optimum(problem);
    expect([...solution.plan.masses]).toEqual([large, small]);
    const plan = { shape: [2, 2], indices: [0, 0], masses: [large] };
    expect(verify(problem, { ...solution, plan, value: large }).feasible).toBe(false);
  });

  test.each([
    [1e13, 0.5],
    [1e15, 1],
  ])("beside %d, a mass of %d without cells is infeasible", (large, small) => {
    const problem = { ...beside(large, small), cost: square(1, Infinity, Infinity, Infinity) };
    const solution = solve(problem);
    expect([solution.status, verify(problem, solution).ok]).toEqual(["infeasible", true]);
  });

  test("single precision in a range is rounding too", () => {
    const shares = Float32Array.of(0.7, 0.1, 0.2);
    for (const marginals of [[{ max: shares }], [{ min: Float32Array.of(0.1, 0.3, 0.6) }]])
      expect(optimum({ cost: [1, 2, 3], marginals, total: 1 }).stats.rescaled).toBe(true);
    expect(solve({ cost: [1, 2, 3], marginals: [{ max: [...shares] }], total: 1 }).status).toBe("infeasible");
  });

  test("pairs whose terms cancel to 0 have an optimum", () => {
    const cost = [1, -1 / 3, -1 / 3, 1 / 3];
    const pairs = [0, 1, 2, 3].flatMap((b) => [0, 1, 2].slice(0, b).map((a) => ({ axes: [a, b], cost })));
    expect(optimum({ cost: { pairs }, marginals: new Array(4).fill([2, 2]) }).value).toBeCloseTo(0, 12);
  });
});

describe("in a network", () => {
  const arcsOf = (capacity, ...arcs) => arcs.map(([from, to, cost]) => ({ from, to, cost, capacity }));
  const proven = (network, options?) => {
    const found = flow(network, options);
    expect([found.status, verify(network, found).ok]).toEqual(["optimal", true]);
    return found;
  };

  test.each([12, 1e6, 1e18])("a free cycle with a capacity of %d stays empty", (capacity) => {
    const arcs = arcsOf(capacity, [2, 0, 1], [3, 2, 0], [1, 3, 0], [1, 3, 3], [3, 0, 0], [2, 1, 0]);
    const network = { supply: [-9, 0, 3, 6], arcs };
    const found = proven(network);
    expect([...found.flows]).toEqual([0, 0, 3, 0, 9, 3]);
    expect(verify(network, { ...found, flows: [0, 1e18, 1e18, 0, 9, 1e18] }).feasible).toBe(false);
  });

  test.each([0, -1])("a circulation of 1e13 at the cost %d hides no shipment", (gain) => {
    const network = { supply: [0.5, -0.5, 0], arcs: arcsOf(1e13, [0, 1, 1], [1, 2, gain], [2, 1, 0]) };
    const cold = proven(network);
    const lost = { ...cold, flows: [0, 1e13, 1e13], value: gain * 1e13 };
    expect(cold.flows[0]).toBe(0.5);
    expect(verify(network, lost).feasible).toBe(false);
    for (const flows of [lost.flows, [0.5, 1e13, 1e13]])
      expect(proven(network, { warmStart: { ...cold, flows } }).flows).toEqual(cold.flows);
  });

  test("nor does a large supply, served or not", () => {
    const arcs = arcsOf(Infinity, [0, 1, 1], [2, 3, 1]);
    expect([...proven({ supply: [1e13, -1e13, 0.1, -0.1], arcs }).flows]).toEqual([1e13, 0.1]);
    expect(flow({ supply: [1e13, -1e13, -0.1, 0.1], arcs }).status).toBe("infeasible");
    expect([...proven({ supply: [1, -1, 5e-14, -5e-14], arcs }).flows]).toEqual([1, 5e-14]);
  });

  test("supplies that overflow are named as that", () => {
    expectInputError(() => flow({ supply: [1e308, 1e308, -1e308, -1e308], arcs: [] }), "unbalanced", "scale them down");
  });
});

test("potentials as large as a wall do not drown the costs that choose among lanes", () => {
  const cost = [0.08, 12.51, 15.53, 7.39, 3.52, 1e32, 1e32, 1e32, 15.79, 16.98, 1e32, 17.35].map((own) => own + 6e9);
  const weight = [30009, 30005, 10005, 30006, 30001, 20009, 10003, 10007, 10004, 10005, 10008, 30002];
  const { status, opened } = solve({
    cost,
    marginals: [[8, 4, 2], { min: [6, 4], max: [6, 8] }, { size: 2 }],
    integer: true,
    sums: [{ axes: [2], max: [140044, 180052], weight }],
    opening: { axes: [0, 1], costs: [0.33, 0.88, 0.96, 0, 12.84, 17.35] },
  });
  expect([status, opened.join(" ")]).toEqual(["optimal", "0,0 0,1 1,0 1,1 2,0"]);
});

test("a breach does not pay a dear step for the rounding of its load", () => {
  const under = [{ amount: 0.1, price: 1 }, { price: 1e12 }];
  const { breaches } = optimum({ cost: [5], marginals: [{ max: [0.7] }], sums: [{ axes: [0], min: 0.8, under }] });
  expect(breaches).toHaveLength(1);
  expect(breaches[0].cost).toBeCloseTo(0.1, 12);
});

test.each([2, 3, 5])("walls in most cells do not hide the prices of soft bounds on them (%d)", (step) => {
  const side = 4;
  const cost = Array.from({ length: side * side }, (_, cell) => (cell < side ? 1 : 1e32));
  const over = cost.map((_, cell) => 1 + ((step * cell * cell) % 11));
  const problem = { marginals: [ones(side), ones(side)], sums: [{ axes: [0, 1], max: 0, over }], integer: true };
  const paid = (own) => solve({ ...problem, cost: own }).breaches.reduce((sum, breach) => sum + breach.cost, 0);
  expect(paid(cost)).toBe(paid(cost.map(() => 0)));
});
