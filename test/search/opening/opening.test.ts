import { describe, expect, test } from "vitest";
import { depots } from "../../../bench/problems/depots.js";
import { fromRecords, rankPlans, solve, verify } from "../../../src/index.js";
import { expectInputError } from "../../support/expectations.js";
import { depotsCase, judgeMixed, judgeOpening, openingCase } from "../../support/opening-cases.js";

const SMALL = {
  cost: [
    [1, 5, 9],
    [8, 4, 1],
    [3, 3, 3],
  ],
  marginals: [{ max: [20, 20, 30] }, [10, 10, 10]],
  opening: { axis: 0, costs: [10, 10, 25] },
};
const withOpening = (fields) => ({ ...SMALL, opening: { ...SMALL.opening, ...fields } });

test.each([
  [120, "small models with every feature", openingCase, judgeOpening, ["infeasible", "optimal", "unbounded"]],
  [24, "kinds of depots", depotsCase, judgeMixed, ["infeasible", "optimal"]],
])("%d %s agree with HiGHS", (count, _, makeCase, judge, statuses) => {
  const verdicts = Array.from({ length: count }, (_, k) => ({ seed: k + 1, ...judge(makeCase(k + 1)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect([...new Set(verdicts.map(({ solution }) => solution.status))].sort()).toEqual(statuses);
});

test("the value includes the opening costs, and is less by them when maximising", () => {
  expect(solve(SMALL)).toMatchObject({ status: "optimal", value: 80, bound: 80, opened: [0, 1] });
  const gains = SMALL.cost.map((row) => row.map((cost) => 10 - cost));
  expect(solve({ ...SMALL, cost: gains, maximize: true })).toMatchObject({ value: 220, opened: [0, 1] });
  expect(solve(withOpening({ most: 1 }))).toMatchObject({ value: 115, opened: [2] });
});

test("a min binds only an index that is open, but that of a sum opens it", () => {
  const marginals = [{ min: [0, 0, 30], max: [20, 20, 30] }, [10, 10, 10]];
  expect(solve({ ...SMALL, marginals }).opened).toEqual([0, 1]);
  expect(solve({ ...SMALL, sums: [{ axes: [0], min: [0, 0, 1] }] }).opened).toContain(2);
});

test("an infeasible problem has a certificate unless the choice is to blame", () => {
  const short = { ...SMALL, marginals: [{ max: [5, 5, 5] }, [10, 10, 10]] };
  expect(verify(short, solve(short))).toMatchObject({ ok: true, proven: true });
  const none = withOpening({ most: 0 });
  expect(solve(none)).toMatchObject({ status: "infeasible", opened: [], infeasibility: { reason: "wholeness" } });
  expect(solve(none).infeasibility.message).toMatch(/opening\.most/);
  expect(verify(none, solve(none))).toMatchObject({ ok: true, proven: false });
});

test("verify refuses a solution that is not what it says", () => {
  const solution = solve(SMALL);
  const changes = [
    { value: 60, bound: 60 },
    { opened: [0], value: 70, bound: 70 },
    { opened: [0, 1, 1] },
    { opened: undefined },
    { bound: 70 },
    { potentials: solution.potentials.map((axis) => axis.map(() => 0)) },
  ];
  expect(verify(SMALL, solution).ok).toBe(true);
  expect(changes.map((change) => verify(SMALL, { ...solution, ...change }).ok)).toEqual(changes.map(() => false));
  expect(verify(withOpening({ most: 1 }), solution).feasible).toBe(false);
  const dearer = solve(withOpening({ most: 1 }));
  expect(verify(SMALL, dearer)).toMatchObject({ ok: true, proven: false });
});

test.each([1e-9, 1e9, 1e200])("costs times %d only scale the answer", (unit) => {
  const { cost, marginals, opening } = depots(12, 30, 3, 1);
  const scaled = (values) => values.map((value) => unit * value);
  const problem = { cost: scaled(cost), marginals, opening: { axis: 0, costs: scaled(opening.costs) } };
  const [plain, solution] = [solve({ cost, marginals, opening }), solve(problem)];
  expect(solution.opened).toEqual(plain.opened);
  expect(solution.value / unit / plain.value).toBeCloseTo(1, 10);
  expect(verify(problem, solution).ok).toBe(true);
});

test("opening costs that dwarf the others still leave those to decide", () => {
  const problem = withOpening({ costs: [1e12, 1e12, 3e12], axis: 0 });
  expect(solve(problem)).toMatchObject({ value: 2e12 + 60, opened: [0, 1] });
  const fine = { ...problem, cost: SMALL.cost.map((row) => row.map((cost) => cost / 7)) };
  expect(verify(fine, solve(fine)).ok).toBe(true);
});

test("within, a limit, progress and a warm start", () => {
  const problem = depots(40, 80, 5, 1);
  const best = solve(problem);
  const seen = [];
  const near = solve(problem, { within: 0.05, onProgress: (progress) => seen.push(progress) });
  expect(near).toMatchObject({ status: "limit", stats: { limit: "gap" } });
  expect(near.value - near.bound).toBeLessThanOrEqual(0.05 * near.value);
  expect(verify(problem, near)).toMatchObject({ ok: true, feasible: true });
  expect(seen.at(-1).value).toBe(near.value);
  expect(seen.filter(({ value, bound }) => value < best.value || bound > best.value)).toEqual([]);
  expect(solve(problem, { timeLimit: 0 })).toMatchObject({ status: "limit", stats: { limit: "time" } });
  expect(solve(problem, { warmStart: best, within: 0.05 }).value).toBe(best.value);
  expect(best.stats.route[0]).toBe("opening");
});

test.each([
  ["invalid-problem", { ...SMALL, opening: [1, 2, 3] }],
  ["invalid-problem", withOpening({ axis: 2 })],
  ["invalid-problem", withOpening({ axis: "0" })],
  ["invalid-problem", withOpening({ most: 1.5 })],
  ["invalid-problem", withOpening({ cost: [1, 1, 1] })],
  ["invalid-marginal", withOpening({ axis: 1 })],
  ["shape-mismatch", withOpening({ costs: [1, 2] })],
  ["invalid-cost", withOpening({ costs: [1, -2, 3] })],
  ["invalid-cost", withOpening({ costs: [1, Number.NaN, 3] })],
  ["invalid-cost", withOpening({ costs: [1, Infinity, 3] })],
  ["unsupported", { ...SMALL, cost: { pairs: [{ axes: [0, 1], cost: SMALL.cost }] } }],
  ["too-large", { ...SMALL, cost: () => 0, marginals: [{ size: 3 }, { size: 1e4 }, { size: 1e4 }] }],
])("bad input %#: %s", (code, problem) => expectInputError(() => solve(problem), code));

test("rankings and the decomposition do not take it", () => {
  expectInputError(() => rankPlans({ ...SMALL, integer: true }), "unsupported");
  expectInputError(() => solve(SMALL, { method: "decomposition" }), "unsupported");
});

describe("from records", () => {
  const sites = ["Hull", "Dover", "York"].map((depot, i) => ({
    depot,
    fee: SMALL.opening.costs[i],
    room: i < 2 ? 20 : 30,
  }));
  const spec = {
    axes: ["depot", "shop"],
    cells: sites.flatMap(({ depot }, i) => SMALL.cost[i].map((price, shop) => ({ depot, shop, price }))),
    cost: "price",
    bounds: [
      { by: ["depot"], records: sites, max: "room" },
      { by: ["shop"], exactly: 10 },
    ],
    opening: { by: ["depot"], records: sites.toReversed(), cost: "fee" },
  };
  const openedOf = (own) => {
    const model = fromRecords(own);
    return model.read(solve(model.problem)).opened;
  };

  test("gives back the caller's records", () => {
    expect(openedOf(spec)).toEqual(sites.slice(0, 2).map((record) => ({ label: record.depot, record, cost: 10 })));
    expect(openedOf(spec)[0].record).toBe(sites[0]);
    expect(openedOf({ ...spec, opening: { by: ["depot"], cost: 5, most: 1 } })).toEqual([{ label: "York", cost: 5 }]);
  });

  test("a minimum binds only what is open", () => {
    const bounds = [{ by: ["depot"], min: 30, max: 30 }, spec.bounds[1]];
    expect(openedOf({ ...spec, bounds })).toMatchObject([{ label: "York" }]);
  });

  test("an exact amount binds a depot that is better shut", () => {
    const model = fromRecords({
      ...spec,
      bounds: [...spec.bounds, { by: ["depot"], records: [sites[2]], exactly: 4 }],
    });
    const { bounds, opened } = model.read(solve(model.problem));
    expect([bounds.at(-1).used, opened.at(-1).label]).toEqual([4, "York"]);
  });

  test.each([
    [{ by: ["town"] }, /opening\.by/],
    [{ records: sites.slice(1) }, /none for depot "Hull"/],
    [{ records: [...sites, sites[0]] }, /opening\.records\[3\] repeats/],
    [{ cost: "fees" }, /opening\.records\[0\]\.fees is missing/],
    [{ cost: () => -1 }, /0 or more/],
  ])("refuses %o", (change, message) => {
    expect(() => fromRecords({ ...spec, opening: { ...spec.opening, ...change } })).toThrow(message);
  });
});
