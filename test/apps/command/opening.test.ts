import { expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";

const FILES = {
  "costs.csv": ",A,B,C\nHull,1,5,9\nDover,8,4,1\nYork,3,3,3\n",
  "shops.csv": "shop,demand\nA,10\nB,10\nC,10\n",
  "depots.csv": "depot,capacity,fixed_cost\nYork,30,25\nHull,20,10\nDover,20,10\n",
};
const TABLES = "solve --cost costs.csv --at-most depots.csv --marginal shops.csv";
const LONG = ["Hull,A,1,10", "Hull,B,5,10", "Dover,B,4,10", "Dover,C,1,10", "York,A,3,25"].join("\n");

test("--opening lists what is open, and without it the note names the flag", () => {
  const { axial } = folderWith(FILES);
  const { status, stdout } = axial(`${TABLES} --opening fixed_cost`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Total cost: 80\n\nOpen, for 20 in all\n.*Hull +10 +10\nDover +10 +20\n\nPlan\n/s);
  expect(JSON.parse(axial(`${TABLES} --opening Fixed_Cost --json`).stdout)).toMatchObject({
    formatVersion: 3,
    opened: [1, 2],
  });
  const plain = axial(TABLES);
  expect(plain.stdout).toMatch(/Total cost: 50\n/);
  expect(plain.stderr).toMatch(/Pass --opening fixed_cost/);
});

test.each([
  ["alone beside its labels", { "depots.csv": "depot,fixed_cost\nYork,25\nHull,10\nDover,10\n" }, TABLES],
  [
    "in a long cost table",
    { "costs.csv": `depot,shop,cost,fixed_cost\n${LONG}\n`, "depots.csv": "York,30\nHull,20\nDover,20\n" },
    TABLES,
  ],
  [
    "in a tableau",
    { "t.csv": ",A,B,C,Supply,fixed_cost\nHull,1,5,9,20,10\nDover,8,4,1,20,10\nYork,3,3,3,30,25\nDemand,10,10,10,,\n" },
    "solve t.csv",
  ],
])("the column is found %s", (_, files, line) => {
  expect(folderWith({ ...FILES, ...files }).axial(`${line} --opening fixed_cost`).stdout).toMatch(/Total cost: 80\n/);
});

test("a minimum on the opening axis gets a note", () => {
  const { axial } = folderWith({ ...FILES, "least.csv": "depot,minimum\nYork,5\nHull,5\nDover,5\n" });
  const { stdout, stderr } = axial(`${TABLES} --at-least least.csv --opening fixed_cost`);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/Total cost: 80\n/),
    expect.stringMatching(/binds only what is open/),
  ]);
  expect(axial(`${TABLES} --opening fixed_cost`).stderr).not.toMatch(/binds only/);
});

test("a tableau's column of fixed costs is no customer", () => {
  const { axial } = folderWith({
    "t.csv": ",A,B,Fixed cost,Supply\nHull,1,5,10,20\nDover,8,4,10,20\nDemand,10,10,,\n",
  });
  const { stdout, stderr } = axial("solve t.csv");
  expect(stdout).toMatch(/Total cost: 50\n/);
  expect(stderr).toMatch(/Pass --opening "Fixed cost"/);
});

test.each([
  [{}, `${TABLES} --opening rent`, /"rent" is not the heading/],
  [{ "depots.csv": FILES["depots.csv"].replace(",25", ",-25") }, undefined, /line 2: the opening cost is "-25"/],
  [{ "depots.csv": FILES["depots.csv"].replace(",25", ",") }, undefined, /line 2: the opening cost is empty/],
  [{ "depots.csv": FILES["depots.csv"].replace(",25", ",ask") }, undefined, /line 2/],
  [
    { "depots.csv": FILES["depots.csv"].replaceAll(/,[23]0,/g, ",10,") },
    `${TABLES.replace("--at-most", "--marginal")} --opening fixed_cost`,
    /use --at-most/,
  ],
  [{ "p.json": "{}" }, "solve p.json --opening fixed_cost", /names a column/],
])("bad input %#", (files, line, message) => {
  const { status, stderr } = folderWith({ ...FILES, ...files }).axial(line ?? `${TABLES} --opening fixed_cost`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
