import { expect, test } from "vitest";
import { fromRecords, toLp } from "../../../src/index.js";
import { expectInputError, optimum } from "../../support/expectations.js";

const lanes = [
  { plant: "Hull", shop: "Ash", price: 2 },
  { plant: "Hull", shop: "Elm", price: 5 },
  { plant: "Dover", shop: "Elm", price: 3 },
];
const plants = [
  { plant: "Dover", supply: 5, extra: 2 },
  { plant: "Hull", supply: 10, extra: 0 },
];
const shops = [
  { shop: "Elm", tonnes: 12, fine: 20 },
  { shop: "Ash", tonnes: 8, fine: null },
];
const SUPPLY = { by: ["plant"], records: plants, max: "supply" };
const DEMAND = { by: ["shop"], records: shops, exactly: "tonnes" };
const modelOf = (bounds, more = {}) =>
  fromRecords({ axes: ["plant", "shop"], cells: lanes, cost: "price", bounds, ...more });

function solved(...parts) {
  const model = modelOf(...parts);
  const solution = optimum(model.problem);
  return { value: solution.value, ...model.read(solution) };
}

test("breaches come back with the caller's records", () => {
  const over = [{ amount: "extra", price: 1 }];
  const { value, breaches } = solved([
    { ...SUPPLY, over },
    { ...DEMAND, under: "fine" },
  ]);
  expect(value).toBe(16 + 10 + 21 + 2 + 60);
  expect(breaches).toMatchObject([
    { labels: ["Dover"], side: "over", amount: 2, cost: 2, used: 7 },
    { labels: ["Elm"], side: "under", amount: 3, cost: 60, price: 20 },
  ]);
  expect(breaches[1].record).toBe(shops[0]);
});

test("a soft and a hard bound on one axis both hold, in either order", () => {
  const bounds = [{ ...SUPPLY, over: 1 }, { by: ["plant"], max: 11 }, DEMAND];
  expect([bounds, bounds.toReversed()].map((own) => solved(own).value)).toEqual([60, 60]);
});

test("an order that no lane serves goes short", () => {
  const records = [...shops, { shop: "Oak", tonnes: 1, fine: 7 }];
  const { breaches } = solved([{ ...DEMAND, records, under: (shop) => shop.fine }]);
  expect(breaches).toMatchObject([{ record: records[2], cost: 7 }]);
});

test("a repair names what is short", () => {
  const { value, breaches } = solved([SUPPLY, DEMAND], { repair: "under" });
  expect([value, breaches]).toMatchObject([41, [{ record: shops[0], side: "under", amount: 5, cost: 0 }]]);
});

test("an export names the steps by their labels", () => {
  expect(toLp(modelOf([SUPPLY, { ...DEMAND, under: "fine" }]))).toContain("+ 20 under1_of_axis1(Elm)");
});

test.each([
  [{ ...DEMAND, under: ({ tonnes }) => 10 - tonnes }, /records\[0\].*-2/],
  [{ ...DEMAND, under: "fien" }, /fien/],
  [{ ...SUPPLY, under: 1 }, /bounds\[0\]\.under has no bound/],
  [{ ...SUPPLY, over: [{ amount: 1, price: "supply" }, { price: 7 }] }, /falls for .*records\[1\]/],
])("a bad price is refused with its place (%#)", (bound, place) => {
  expectInputError(() => modelOf([bound]), "invalid-marginal");
  expect(() => modelOf([bound])).toThrow(place);
});
