import { describe, expect, test } from "vitest";
import { fleet, randomNetwork, streets } from "../../../bench/problems/networks.js";
import { flow, verify } from "../../../src/index.js";
import { expectClose, expectInputError, withoutTiming } from "../../support/expectations.js";
import { judgeNetwork, judgeTiers, networkCase, tieredNetwork } from "../../support/network-cases.js";

function proven(network, status = "optimal", options = undefined) {
  const result = flow(network, options);
  expect(result.status).toBe(status);
  expect(verify(network, result)).toMatchObject({ ok: true, proven: true });
  return result;
}

const arcsOf = (...rows) => rows.map(([from, to, cost, capacity, min]) => ({ from, to, cost, capacity, min }));
const withCosts = ({ supply, arcs }, change) => ({ supply, arcs: { ...arcs, cost: arcs.cost.map(change) } });
const DIAMOND = { supply: [4, 0, 0, -4], arcs: arcsOf([0, 1, 1, 3], [0, 2, 2], [1, 3, 1], [2, 3, 2]) };

// A slice of `npm run soak`.
test("600 small networks verify and agree with HiGHS", () => {
  const verdicts = Array.from({ length: 600 }, (_, k) => ({ seed: k + 1, ...judgeNetwork(networkCase(k + 1)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(new Set(verdicts.map(({ solution }) => solution.status))).toEqual(
    new Set(["optimal", "infeasible", "unbounded"]),
  );
});

test("networks without nodes or arcs cost nothing", () => {
  for (const supply of [[], [0, 0], { min: [-1], max: [1] }]) expect(proven({ supply, arcs: [] }).value).toBe(0);
});

test("arrays may be typed or hold bigints, and an arc may have further fields", () => {
  const arcs = { from: Uint8Array.of(0), to: BigInt64Array.of(1n), cost: Float32Array.of(0.5), capacity: [3n] };
  expect(proven({ supply: Int32Array.of(2, -2), arcs }).value).toBe(1);
  expect(proven({ supply: [2, -2], arcs: [{ from: 0, to: 1, cost: 3, name: "ferry" }] }).value).toBe(6);
});

test("potentials are the prices of the supplies, and are 0 within a range", () => {
  const { potentials, value } = proven(DIAMOND);
  expect(proven({ ...DIAMOND, supply: [5, 0, 0, -5] }).value - value).toBe(potentials[0] - potentials[3]);
  const ranged = proven({ ...DIAMOND, supply: { min: [0, 0, 0, -4], max: [9, 0, 0, -4] } });
  expect([ranged.potentials[0], ranged.potentials[3]]).toEqual([0, -4]);
});

test("a cut is the smaller side, with its figures", () => {
  const arcs = arcsOf([0, 1, 1], [1, 2, 1], [2, 3, 1, 3], [3, 0, 1, 5, 1]);
  expect(proven({ supply: [4, 0, 0, -4], arcs }, "infeasible")).toMatchObject({
    cut: [3],
    infeasibility: {
      side: "in",
      needed: 4,
      allowed: 2,
      message: "Node 3 must receive at least 4, but the arcs allow at most 2.",
    },
    value: Number.NaN,
  });
});

test("a cycle comes in order, and between open ranges it is a path", () => {
  const { cycle } = proven({ supply: [0, 0, 0], arcs: arcsOf([2, 0, 1], [0, 1, -3], [1, 2, 1]) }, "unbounded");
  expect([...cycle, ...cycle].join("")).toContain("012");
  const open = { min: [0, 0, -Infinity], max: [Infinity, 0, 0] };
  expect(proven({ supply: open, arcs: arcsOf([1, 2, -2], [0, 1, 1]) }, "unbounded").cycle).toEqual([1, 0]);
});

describe("precision", () => {
  const network = randomNetwork(300, 1);
  const isWall = (arc) => arc % 8 === 3;

  test("300 networks with costs in tiers are optimal in exact arithmetic", () => {
    const seeds = Array.from({ length: 300 }, (_, k) => k + 1);
    expect(seeds.filter((seed) => judgeTiers(tieredNetwork(seed)).fault)).toEqual([]);
  });

  test.each([1e15, 1e32, Number.MAX_VALUE])("walls of %d that are not needed are as good as closed arcs", (wall) => {
    const [walled, closed] = [wall, Infinity].map((high) =>
      withCosts(network, (cost, arc) => (isWall(arc) ? high : cost / 7)),
    );
    expectClose(proven(walled).value, proven(closed).value, 1e-13);
  });

  test.each([1e12, 1e32, 1e300])("a wall of %d in use does not hide the small costs", (wall) => {
    const walled = (high) => withCosts(network, (cost, arc) => (network.arcs.from[arc] === 0 ? high : cost / 7));
    const small = ({ flows }) => walled(0).arcs.cost.reduce((sum, cost, arc) => sum + cost * flows[arc], 0);
    expectClose(small(proven(walled(wall))), small(proven(walled(1e7))), 1e-13);
  });

  test("an offset on every cost does not hide the differences", () => {
    const layered = fleet(12, 9, 1);
    const { flows } = proven(withCosts(layered, (cost) => 2 ** 40 + cost / 2 ** 12));
    expect(flows.reduce((sum, amount, arc) => sum + amount * layered.arcs.cost[arc], 0)).toBe(proven(layered).value);
  });

  test.each([1e-200, 1e200])("costs and amounts may be of any size: %d", (factor) => {
    const { supply, arcs } = withCosts(network, (cost) => cost * factor);
    const scaled = {
      supply: supply.map((own) => own / factor),
      arcs: { ...arcs, capacity: arcs.capacity.map((own) => own / factor) },
    };
    expectClose(proven(scaled).value, proven(network).value, 1e-12);
  });

  test("huge capacities on arcs that gain leave small supplies as they are", () => {
    const { supply, arcs } = fleet(12, 9, 2);
    const open = (capacity) => ({
      supply: supply.map((own) => own / 7e3),
      arcs: { ...arcs, capacity: arcs.capacity.map(() => capacity) },
    });
    expectClose(proven(open(1e30)).value, proven(open(1)).value, 1e-12);
  });

  test("an optimum that doubles cannot prove is a limit, with the right flow", () => {
    const arcs = arcsOf([0, 1, -1e40], [1, 2, 0.1], [1, 2, 0.3], [3, 0, 0.7], [2, 4, -1e40]);
    const result = flow({ supply: [-1, 1, -1, 1, 0], arcs });
    expect(result).toMatchObject({ status: "limit", stats: { limit: "precision" } });
    expect([...result.flows]).toEqual([0, 1, 0, 1, 0]);
  });

  test("supplies that differ by rounding are scaled to agree", () => {
    expect(proven({ ...DIAMOND, supply: Float32Array.of(0.1, 0.2, 0, -0.3) }).stats.rescaled).toBe(true);
  });
});

describe.each([
  ["random", randomNetwork(3000, 2)],
  ["streets", streets(40, 2)],
  ["fleet", fleet(30, 40, 2)],
])("limits on %s", (_, network) => {
  const best = flow(network);

  test("a stopped solve has a feasible flow, and a bound that its potentials prove", () => {
    for (const options of [{ maxIterations: 0 }, { maxIterations: best.stats.iterations >> 1 }, { within: 0.9 }]) {
      const result = flow(network, options);
      const verdict = verify(network, result);
      expect(verdict.feasible).toBe(true);
      expect(result.value - best.value).toBeLessThan(0.05 * Math.abs(best.value));
      expect(result.bound).toBeLessThanOrEqual(Math.min(best.value, verdict.bound) + 1e-6);
      expect(result.value - result.bound).toBeLessThanOrEqual((options.within ?? 1e3) * Math.abs(result.value));
    }
    expect(flow(network, { timeLimit: 0 })).toMatchObject({ status: "limit", stats: { limit: "time" } });
  });

  test("progress brackets the optimum and does not change the answer", () => {
    const reports = [];
    expect(withoutTiming(flow(network, { onProgress: (report) => reports.push(report) }))).toEqual(withoutTiming(best));
    expect(reports.some(({ value }) => value >= best.value)).toBe(true);
    expect(reports.filter(({ value, bound }) => value < best.value || bound > best.value)).toEqual([]);
  });

  test("a warm start saves pivots, also from JSON", () => {
    const changed = withCosts(network, (cost, arc) => cost + (arc % 200 ? 0 : 20));
    const warmStart = { flows: [...best.flows], potentials: [...best.potentials] };
    const [warm, cold] = [proven(changed, "optimal", { warmStart }), proven(changed)];
    expect(warm.value).toBe(cold.value);
    expect(warm.stats.iterations).toBeLessThan(cold.stats.iterations);
  });
});

test("verify refuses what is not so", () => {
  const result = proven(DIAMOND);
  const claims = [
    { ...result, flows: [2, 2, 2, 2], value: 12 },
    { ...result, flows: [4, 0, 4, 0], value: 8 },
    { ...result, flows: [3, 1, 3, 0], value: 8 },
    { ...result, value: 9 },
    { ...result, bound: 11 },
    { ...result, potentials: [0, 0, 0, 0] },
    { ...result, flows: [3, 1] },
    { ...result, status: "infeasible", cut: [0] },
    { ...result, status: "unbounded", cycle: [1, 3] },
    null,
  ];
  expect(claims.map((claim) => verify(DIAMOND, claim).ok)).toEqual(claims.map(() => false));
  expect(verify(DIAMOND, claims[0])).toMatchObject({ feasible: true, bound: 10 });
});

const ARRAYS = { from: [0, 0], to: [1, 1], cost: [1, 2] };
const arrays = (fields) => ({ supply: [1, -1], arcs: { ...ARRAYS, ...fields } });

test.each([
  ["invalid-problem", "arcs.to[1] is 2; supply has the nodes 0 to 1", arrays({ to: [1, 2] })],
  ["invalid-problem", "arcs.from[1] is 0.5", arrays({ from: [0, 0.5] })],
  ["invalid-problem", "arcs[1].from is the string", { supply: [0, 0], arcs: arcsOf([0, 1, 1], ["0", 1, 1]) }],
  ["invalid-problem", "arcs.capacities is unknown", arrays({ capacities: [1, 1] })],
  ["invalid-problem", "arcs is missing", { supply: [] }],
  ["invalid-cost", "arcs.cost[1] is NaN", arrays({ cost: [1, Number.NaN] })],
  ["invalid-cost", "arcs.cost[0] is null", arrays({ cost: [null, 1] })],
  ["invalid-capacity", "arcs.capacity[1] is -1", arrays({ capacity: [1, -1] })],
  [
    "invalid-capacity",
    "arcs.min[1] is 3; keep it within the arc's capacity of 2",
    arrays({ capacity: [1, 2], min: [0, 3] }),
  ],
  ["shape-mismatch", "arc 1 is incomplete", arrays({ cost: [1] })],
  ["invalid-marginal", "supply[1] is NaN", { supply: [1, Number.NaN], arcs: ARRAYS }],
  ["invalid-marginal", "supply.min[1] is -1", { supply: { min: [0, -1], max: [1, -2] }, arcs: ARRAYS }],
  ["unbalanced", "add up to 1000000000 but the demands to 1000000001", { supply: [1e9, -1e9 - 1], arcs: ARRAYS }],
  ["too-large", "the limit is 16777216", arrays({ from: { length: 2 ** 24 + 1 } })],
  ["too-large", "the limit is 4000000", { supply: { length: 1e9 }, arcs: ARRAYS }],
  ["unsupported", "normalize", DIAMOND, { normalize: true }],
  ["shape-mismatch", "warmStart has 2 nodes", DIAMOND, { warmStart: flow(arrays({})) }],
])("%s: %s", (code, text, network, options) => expectInputError(() => flow(network, options), code, text));
