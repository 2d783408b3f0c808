import { describe, expect, test } from "vitest";
import { prepareHighs, TIGHT } from "../../../bench/peers/highs.js";
import { seeded, sum, tensorOf } from "../../../bench/problems/families.js";
import { between } from "../../../bench/problems/large.js";
import { fromRecords, rankPlans, solve, verify } from "../../../src/index.js";
import { expectInputError, optimum } from "../../support/expectations.js";
import { picker } from "../../support/picker.js";

const lanes = [
  { plant: "Hull", market: "Leeds", price: 3, limit: 50, co2: 2 },
  { plant: "Hull", market: "York", price: 5, limit: null, co2: 1 },
  { plant: "Dover", market: "Leeds", price: 7, limit: Infinity, co2: 1 },
  { plant: "Dover", market: "York", price: 6, limit: 99, co2: 1 },
];
const plants = [
  { plant: "Dover", supply: 80 },
  { plant: "Hull", supply: 60 },
];
const orders = [
  { market: "Leeds", tonnes: 55 },
  { market: "York", tonnes: 30 },
];
const SUPPLY = { by: ["plant"], records: plants, max: "supply" };
const DEMAND = { by: ["market"], records: orders, exactly: "tonnes" };
const FREIGHT = { axes: ["plant", "market"], cells: lanes, cost: "price", bounds: [SUPPLY, DEMAND] };

function solved(spec) {
  const model = fromRecords(spec);
  const solution = solve(model.problem);
  expect(verify(model.problem, solution).ok).toBe(true);
  return { ...solution, ...model.read(solution) };
}

test("the answer comes back in the caller's own objects", () => {
  const { value, shipments, bounds, conflicts } = solved({ ...FREIGHT, capacity: "limit" });
  expect([value, conflicts]).toEqual([50 * 3 + 10 * 5 + 5 * 7 + 20 * 6, []]);
  expect(shipments.map(({ record, amount }) => [lanes.indexOf(record), amount])).toEqual([
    [0, 50],
    [1, 10],
    [2, 5],
    [3, 20],
  ]);
  expect(bounds[1].record).toBe(plants[1]);
  expect(bounds).toMatchObject([
    { by: ["plant"], labels: ["Dover"], used: 25, min: 0, max: 80, price: 0 },
    { by: ["plant"], labels: ["Hull"], used: 60, min: 0, max: 60, price: -1 },
    { by: ["market"], labels: ["Leeds"], used: 55, min: 55, max: 55, price: 7 },
    { by: ["market"], labels: ["York"], used: 30, min: 30, max: 30, price: 6 },
  ]);
});

test("a budget is a weighted bound by nothing", () => {
  const { value, bounds } = solved({ ...FREIGHT, bounds: [SUPPLY, DEMAND, { by: [], weight: "co2", max: 125 }] });
  expect(value).toBe(40 * 3 + 20 * 5 + 15 * 7 + 10 * 6);
  expect(bounds.at(-1)).toEqual({ by: [], labels: [], record: undefined, used: 125, min: 0, max: 125, price: -3 });
});

test("of two bounds on one axis, the one that binds has the price", () => {
  const least = { by: ["plant"], records: [{ plant: "Dover", least: 40 }], min: "least" };
  const { bounds } = solved({ ...FREIGHT, bounds: [SUPPLY, least, DEMAND] });
  expect(bounds.slice(0, 3).map(({ price }) => price)).toEqual([0, 0, 4]);
  expect(fromRecords({ ...FREIGHT, bounds: [SUPPLY, least, DEMAND] }).problem.sums).toBeUndefined();
});

test("labels compare as Map keys, and dates by their time", () => {
  const shifts = [1, "1", new Date(1), new Date(1), Number.NaN, Number.NaN, null, 1n];
  const cells = shifts.map((shift, who) => ({ who, shift }));
  const { labels } = fromRecords({ axes: ["who", "shift"], cells, cost: 1, bounds: [] });
  expect(labels[1]).toEqual([1, "1", new Date(1), Number.NaN, null, 1n]);
});

test("the problem is plain data, the input is left alone, and a ranking reads too", () => {
  const cells = Object.freeze(lanes.map((lane) => Object.freeze({ ...lane })));
  const bounds = [
    { by: ["plant"], exactly: 1 },
    { by: ["market"], exactly: 1 },
  ];
  const model = fromRecords({ ...FREIGHT, cells, bounds, integer: true, maximize: true });
  const plans = Array.from(rankPlans(structuredClone(model.problem)), (plan) => model.read(plan).shipments);
  expect(plans.map((plan) => plan.map(({ record }) => record.price))).toEqual([
    [5, 7],
    [3, 6],
  ]);
});

describe("when there is no optimum", () => {
  const sides = ({ conflicts }) => conflicts.map(({ side, labels }) => `${side} ${labels}`).sort();

  test("an order that no lane serves is named", () => {
    const more = [...orders, { market: "Bath", tonnes: 1 }];
    const found = solved({ ...FREIGHT, bounds: [SUPPLY, { ...DEMAND, records: more }] });
    expect([found.status, found.shipments, sides(found)]).toEqual(["infeasible", [], ["min Bath"]]);
    expect(found.conflicts[0].record).toBe(more[2]);
    expect(found.message).toBe('The allowed cells cannot carry what is needed by market "Bath" (1).');
  });

  test("so are exact totals that differ", () =>
    expect(
      sides(solved({ ...FREIGHT, bounds: [{ by: ["plant"], records: plants, exactly: "supply" }, DEMAND] })),
    ).toEqual(["max Leeds", "max York", "min Dover", "min Hull"]));

  test("and bounds that contradict each other, or sums", () => {
    const least = { by: ["plant"], records: [{ plant: "Hull", least: 61 }], min: "least" };
    expect(sides(solved({ ...FREIGHT, bounds: [SUPPLY, least] }))).toEqual(["max Hull", "min Hull"]);
    const lanesOnly = { by: ["market", "plant"], max: 20 };
    expect(solved({ ...FREIGHT, bounds: [DEMAND, lanesOnly] }).message).toContain('market "Leeds", plant "Dover" (20)');
  });

  test("an endless gain names its cell", () =>
    expect(solved({ ...FREIGHT, cells: [lanes[0]], bounds: [], maximize: true }).message).toContain(
      'plant "Hull", market "Leeds" gains',
    ));
});

const withLane = (change) => ({ cells: lanes.with(2, { ...lanes[2], ...change }) });
const withPlant = (change) => ({
  bounds: [DEMAND, { ...SUPPLY, records: plants.with(1, { ...plants[1], ...change }) }],
});

test.each([
  [withLane({ price: "7" }), "invalid-cost", 'cells[2].price is the string "7"'],
  [withLane({ price: null }), "invalid-cost", "cells[2].price is null"],
  [withLane({ price: -Infinity }), "invalid-cost", "cells[2].price"],
  [withLane({ plant: undefined }), "invalid-cost", "cells[2].plant is missing"],
  [withLane({ plant: new Date("never") }), "invalid-cost", "cells[2].plant is an invalid date"],
  [withLane({ plant: "Hull" }), "duplicate-cell", 'cells[2] repeats cells[0], for plant "Hull", market "Leeds"'],
  [{ ...withLane({ limit: -1 }), capacity: "limit" }, "invalid-capacity", "cells[2].limit is -1"],
  [{ capacity: "limt" }, "invalid-capacity", "cells[0].limt is missing"],
  [{ cost: () => Number.NaN }, "invalid-cost", "cost(cells[0]) is NaN"],
  [{ cost: undefined }, "invalid-cost", "cost is missing"],
  [{ cells: [lanes[0], null] }, "invalid-cost", "cells[1] is null"],
  [{ cells: [] }, "invalid-cost", "cells is empty"],
  [{ axes: ["plant", "plant"] }, "invalid-problem", "axes[1]"],
  [{ maximise: true }, "invalid-problem", "maximise is unknown"],
  [{ bounds: undefined }, "invalid-problem", "bounds is missing"],
  [withPlant({ supply: undefined }), "invalid-marginal", "bounds[1].records[1].supply is missing"],
  [withPlant({ plant: "Dover" }), "duplicate-cell", "bounds[1].records[1] repeats bounds[1].records[0]"],
  [{ bounds: [{ ...SUPPLY, min: 70 }] }, "invalid-marginal", "bounds[0].records[1] has a min of 70"],
  [{ bounds: [{ ...SUPPLY, exactly: 1 }] }, "invalid-marginal", "both exactly and max"],
  [{ bounds: [{ by: ["plant"] }] }, "invalid-marginal", "bounds[0] has no bound"],
  [{ bounds: [{ by: ["plant"], max: "supply" }] }, "invalid-marginal", "records to read it from"],
  [{ bounds: [{ by: ["town"], max: 1 }] }, "invalid-sum", "bounds[0].by[0]"],
  [{ bounds: [{ by: [], max: 1, weight: "limit" }] }, "invalid-sum", "cells[1].limit is null"],
  [
    { bounds: [{ ...DEMAND, exactly: ({ tonnes }) => tonnes / 2 }], integer: true },
    "fractional",
    "bounds[0].records[0]",
  ],
])("bad input %# names its record and field", (change, code, text) =>
  expectInputError(() => fromRecords({ ...FREIGHT, ...change }), code, text),
);

test("another problem's solution is refused", () => {
  const { read } = fromRecords(FREIGHT);
  expectInputError(() => read(optimum({ cost: [1], marginals: [[1]] })), "shape-mismatch", "own problem");
  expectInputError(() => read(undefined), "invalid-plan");
});

test("seeded models agree with HiGHS on their tensors, and their readings add up", () => {
  const statuses = new Set();
  for (let seed = 1; seed <= 200; seed++) {
    const random = seeded(seed);
    const pick = picker(random);
    const axes = ["a", "b", "c"].slice(0, pick(1, 2, 3));
    const shape = axes.map(() => between(random, 1, 4));
    const lengthsOf = (by) => [...by.map((field) => shape[axes.indexOf(field)]), 1];
    const recordsOver = (by, make, share) => {
      const records = [];
      tensorOf(lengthsOf(by), (index) =>
        records.push({
          ...Object.fromEntries(by.map((field, k) => [field, index[k]])),
          place: records.length,
          ...make(),
        }),
      );
      return records.filter(({ place }) => place === 0 || random() < share).sort(() => random() - 0.5);
    };
    const maximize = pick(false, true);
    const cells = recordsOver(
      axes,
      () => ({ cost: between(random, -3, 9), most: between(random, 1, 6), load: random() }),
      pick(0.2, 0.9),
    );
    const bounds = Array.from({ length: between(random, 1, 4) }, () => {
      const by = axes.filter(() => random() < 0.5).reverse();
      const records = recordsOver(by, () => ({ low: pick(0, 0, 1), high: between(random, 2, 9) }), 0.8);
      return {
        by,
        records,
        weight: pick(undefined, undefined, "load"),
        ...pick({ max: "high" }, { min: "low", max: "high" }, { exactly: "low" }),
      };
    });
    const laidOut = (by, records, field, absent) => {
      const values = tensorOf(lengthsOf(by), () => absent);
      for (const record of field ? records : []) values[record.place] = record[field];
      return values;
    };
    const peer = prepareHighs({
      cost: laidOut(axes, cells, "cost", Infinity),
      capacity: laidOut(axes, cells, "most", 0),
      marginals: shape.map((size) => ({ size })),
      maximize,
      sums: bounds.map(({ by, records, weight, exactly, min = exactly, max = exactly }) => ({
        axes: by.map((field) => axes.indexOf(field)),
        min: laidOut(by, records, min, 0),
        max: laidOut(by, records, max, Infinity),
        weight: weight && laidOut(axes, cells, weight, 0),
      })),
    })(TIGHT);
    const found = solved({ axes, cells, cost: "cost", capacity: "most", bounds, maximize });
    statuses.add(found.status);
    expect([seed, found.status]).toEqual([seed, peer.status]);
    expect(found.conflicts.length > 0).toBe(found.status === "infeasible");
    if (found.status !== "optimal") continue;
    expect(sum(found.shipments.map(({ record, amount }) => record.cost * amount))).toBeCloseTo(peer.value, 6);
    for (const { used, min, max, price } of found.bounds) {
      expect(used > min - 1e-7 && used < max + 1e-7).toBe(true);
      if (price !== 0) expect(used).toBeCloseTo(price > 0 === maximize ? max : min, 7);
    }
  }
  expect([...statuses].sort()).toEqual(["infeasible", "optimal"]);
});
