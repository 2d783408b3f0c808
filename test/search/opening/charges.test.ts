import { expect, test } from "vitest";
import { procurement } from "../../../bench/problems/charges.js";
import { draws, seeded, sum, tensorOf } from "../../../bench/problems/families.js";
import { fromRecords, solve, verify } from "../../../src/index.js";
import { chargesCase, judgeByExport } from "../../support/charge-cases.js";
import { expectInputError } from "../../support/expectations.js";
import { seedsUpTo } from "../../support/seeds.js";

const LANES = {
  cost: [
    [1, 5],
    [2, 1],
  ],
  marginals: [{ max: [20, 20] }, [10, 8]],
  opening: { axes: [0, 1], costs: [30, 2, 4, 60] },
};
const withOpening = (fields) => ({ ...LANES, opening: { ...LANES.opening, ...fields } });

test("120 models with charges and every other rule agree with HiGHS", () => {
  const verdicts = seedsUpTo(120).map((seed) => ({ seed, ...judgeByExport(chargesCase(seed)) }));
  expect(verdicts.filter(({ fault }) => fault).map(({ seed, fault }) => `${seed}: ${fault}`)).toEqual([]);
  expect(verdicts.flatMap(({ solution }) => [solution.status, ...solution.stats.route])).toEqual(
    expect.arrayContaining(["optimal", "infeasible", "cuts", "parts"]),
  );
});

test("opened has the form of opening", () => {
  expect(solve(LANES)).toMatchObject({
    status: "optimal",
    value: 66,
    opened: [
      [0, 1],
      [1, 0],
    ],
  });
  expect(solve({ ...LANES, opening: { axes: [1, 0], costs: [30, 4, 2, 60] } }).opened).toEqual([
    [0, 1],
    [1, 0],
  ]);
  const both = { ...LANES, opening: [LANES.opening, { axis: 0, costs: [0, 0], most: 1 }] };
  expect(solve(both)).toMatchObject({
    value: 82,
    opened: [
      [
        [0, 0],
        [0, 1],
      ],
      [0],
    ],
  });
});

test("what is not listed is free, and a limit may go by group", () => {
  expect(solve(withOpening({ costs: { cells: [[0, 0]], values: [30] } })).value).toBe(28);
  const scarce = { ...withOpening({ costs: 1 }), marginals: [{ max: [9, 20] }, [10, 8]] };
  expect(solve(scarce).value).toBe(22);
  expect(solve({ ...scarce, opening: { ...scarce.opening, most: { axes: [1], values: 1 } } }).value).toBe(30);
});

test("a lot binds only what is open, and has a price", () => {
  const problem = { ...withOpening({ costs: 0, min: [0, 0, 4, 0] }), marginals: [{ max: [9, 20] }, [10, 8]] };
  const solution = solve(problem);
  expect(solution).toMatchObject({
    value: 22,
    opened: [
      [0, 0],
      [1, 0],
      [1, 1],
    ],
  });
  expect([...solution.lotPotentials[0]]).toEqual([0, 1, 0]);
  expect(verify(problem, solution).ok).toBe(true);
  expect(verify(problem, { ...solution, lotPotentials: undefined }).ok).toBe(false);
  expect(verify(problem, solve({ ...problem, opening: { axes: [0, 1], costs: 0 } })).feasible).toBe(false);
});

test("verify refuses a plan on a lane that is not open, and more lanes than are allowed", () => {
  const solution = solve(LANES);
  expect(verify(LANES, { ...solution, opened: [[0, 1]], value: 62, bound: 62 }).feasible).toBe(false);
  expect(verify(withOpening({ most: 1 }), solution).feasible).toBe(false);
});

test("parts that share only a bound that cannot bind are searched apart", () => {
  const [random, blocks] = [seeded(1), 15];
  const shape = [3 * blocks, 4 * blocks];
  const problem = {
    cost: tensorOf(shape, ([i, j]) => (i % blocks === j % blocks ? Math.ceil(9 * random()) : Infinity)),
    marginals: [{ max: draws(shape[0], () => 30) }, draws(shape[1], () => 10 + Math.ceil(9 * random()))],
    sums: [{ axes: [], max: 1e6 }],
    opening: { axes: [0, 1], costs: tensorOf(shape, () => Math.ceil(100 * random())) },
  };
  const solution = solve(problem);
  const alone = (block) => ({
    ...problem,
    marginals: [problem.marginals[0], problem.marginals[1].map((amount, j) => (j % blocks === block ? amount : 0))],
  });
  expect(solution.stats.route).toContain("parts");
  expect(solution.stats.nodes).toBeLessThan(20 * blocks);
  expect(solution.value).toBe(sum(Array.from({ length: blocks }, (_, block) => solve(alone(block)).value)));
  expect(verify(problem, solution).ok).toBe(true);
});

test("a search that is stopped has a plan within 5% of its bound", () => {
  const problem = procurement(12, 60, 1);
  const solution = solve(problem, { maxIterations: 4000 });
  expect(solution).toMatchObject({ status: "limit" });
  expect(verify(problem, solution).ok).toBe(true);
  expect(solution.value).toBeLessThan(1.05 * solution.bound);
});

test("a balance that leaves a node out does not cap what its arcs carry", () => {
  const sums = [{ axes: [0], less: { axes: [1] }, exactly: { cells: [[0]], values: [-3] } }];
  expect(solve({ ...LANES, marginals: [{ size: 2 }, { size: 2 }], sums }).value).toBe(10);
});

test("a repair is not unbounded along gates that its least total keeps closed", () => {
  const problem = {
    cost: [0, Infinity, Infinity, -1],
    marginals: [{ size: 2 }, { size: 2 }],
    sums: [{ axes: [0, 1], min: [3, 0, 0, 0] }],
    capacity: [2, 0, 0, Infinity],
    opening: { axis: 0, costs: [1, 1], most: 1 },
    repair: "under",
  };
  expect(solve(problem)).toMatchObject({ value: 1, opened: [0], repaired: { amount: 1 } });
  expect(solve(problem).status).not.toBe("unbounded");
});

test("walls under a repair do not send the pivots round in circles", () => {
  const problem = {
    cost: [1e32, 11, 2, 11, 1e32, -5],
    marginals: [{ min: [4, 3, 1] }, [3, 3]],
    total: 8,
    sums: [{ axes: [1], max: [6, 4], weight: [2, 0, 1, 2, 0, 3] }],
    opening: { axis: 0, costs: [20, 17, 1], most: 1 },
    repair: "both",
  };
  expect(solve(problem, { maxIterations: 1e7 }).stats.limit).not.toBe("iterations");
});

test.each([
  [{ axes: [0, 2] }, "invalid-problem", /opening\.axes/],
  [{ costs: [1, 2, 3] }, "shape-mismatch", /opening\.costs/],
  [{ costs: [1, 2, 3, -4] }, "invalid-cost", /opening\.costs\[3\]/],
  [{ min: Number.NaN }, "invalid-problem", /opening\.min/],
  [{ most: 1.5 }, "invalid-problem", /opening\.most/],
  [{ axes: [0], costs: 1, most: { axes: [1], values: 1 } }, "invalid-problem", /is not opened/],
  [{ axes: [1], costs: 1 }, "invalid-marginal", /leaves nothing to close/],
  [
    {
      costs: {
        cells: [
          [0, 0],
          [0, 0],
        ],
        values: [1, 2],
      },
    },
    "duplicate-cell",
    /listed twice/,
  ],
])("bad charges %#", (fields, code, message) => expectInputError(() => solve(withOpening(fields)), code, message));

const routes = [
  { plant: "Kiln", shop: "Ash", rate: 1, charge: 30, lot: null },
  { plant: "Kiln", shop: "Elm", rate: 5, charge: 2, lot: null },
  { plant: "Forge", shop: "Ash", rate: 2, charge: 4, lot: 11 },
  { plant: "Forge", shop: "Elm", rate: 1, charge: 60, lot: 2 },
];
const SPEC = {
  axes: ["plant", "shop"],
  cells: routes,
  cost: "rate",
  bounds: [
    {
      by: ["shop"],
      records: [
        { shop: "Ash", need: 10 },
        { shop: "Elm", need: 8 },
      ],
      exactly: "need",
    },
  ],
};
const BY_ROUTE = { by: ["plant", "shop"], records: routes, cost: "charge" };

function readWith(opening) {
  const model = fromRecords({ ...SPEC, opening });
  const solution = solve(model.problem);
  return { value: solution.value, opened: model.read(solution).opened };
}

test("records can have charges, lots and limits, and get back what is open", () => {
  expect(readWith(BY_ROUTE)).toEqual({
    value: 66,
    opened: [1, 2].map((k) => ({
      by: BY_ROUTE.by,
      labels: [routes[k].plant, routes[k].shop],
      label: routes[k].plant,
      record: routes[k],
      cost: routes[k].charge,
    })),
  });
  expect(readWith({ ...BY_ROUTE, min: "lot" }).value).toBe(82);
  expect(readWith({ ...BY_ROUTE, min: "lot", most: { by: ["plant"], max: 1 } }).value).toBe(108);
  const limits = { by: ["plant"], records: [{ plant: "Kiln", lanes: 0 }], max: "lanes" };
  expect(readWith({ ...BY_ROUTE, most: limits }).value).toBe(92);
  const { value, opened } = readWith([BY_ROUTE, { by: ["plant"], cost: 20 }]);
  expect([value, opened.map(({ labels }) => labels.join())]).toEqual([102, ["Kiln,Ash", "Kiln,Elm", "Kiln"]]);
});

test.each([
  [{ ...BY_ROUTE, records: routes.slice(1) }, "invalid-problem", /has none for plant "Kiln", shop "Ash"/],
  [[BY_ROUTE, { by: ["town"], cost: 1 }], "invalid-problem", /opening\[1\]\.by/],
  [{ ...BY_ROUTE, min: "shop" }, "invalid-problem", /opening\.records\[0\]\.shop/],
  [{ by: ["plant"], cost: 1, most: { by: ["shop"], max: 1 } }, "invalid-problem", /is not opened/],
])("bad records %#", (opening, code, message) =>
  expectInputError(() => fromRecords({ ...SPEC, opening }), code, message),
);

test("more lanes than the search can hold are refused", () => {
  const cost = new Float64Array(800 * 800);
  const problem = { cost, marginals: [draws(800, () => 1), draws(800, () => 1)], opening: { axes: [0, 1], costs: 1 } };
  expectInputError(() => solve(problem), "too-large", /allowed cells and things to open/);
});
