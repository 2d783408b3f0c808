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

const ROUTES = {
  "routes.csv": "from,to,rate,fixed\nKiln,Ash,1,30\nKiln,Elm,5,2\nForge,Ash,2,4\nForge,Elm,1,60\n",
  "plants.csv": "from,capacity\nKiln,20\nForge,20\n",
  "shops.csv": "to,demand\nAsh,10\nElm,8\n",
};
const BY_ROUTE = "solve --cost routes.csv --at-most plants.csv --marginal shops.csv";
const totalOf = ({ stdout, stderr }) => Number(/Total cost: (\S+)/.exec(stdout)?.[1]) || stderr;

test("a fixed cost for each route is offered, paid and listed", () => {
  const { axial } = folderWith(ROUTES);
  const { stdout } = axial(`${BY_ROUTE} --opening fixed`);
  expect(stdout).toMatch(/Total cost: 66\n\nOpen, for 6 in all\n.*Kiln +Elm +2 +8\nForge +Ash +4 +10\n\nPlan\n/s);
  expect(JSON.parse(axial(`${BY_ROUTE} --opening fixed --json`).stdout)).toMatchObject({
    formatVersion: 4,
    opened: [
      [0, 1],
      [1, 0],
    ],
  });
  expect(axial(BY_ROUTE).stderr).toMatch(/--opening fixed/);
});

test("the same fixed cost on all routes of a site is the site's, unless --open-by says otherwise", () => {
  const { axial } = folderWith({
    ...ROUTES,
    "routes.csv": "from,to,rate,fixed\nKiln,Ash,1,30\nKiln,Elm,2,30\nForge,Ash,2,50\nForge,Elm,1,50\n",
  });
  const bySite = axial(`${BY_ROUTE} --opening fixed`);
  expect([totalOf(bySite), bySite.stderr]).toEqual([56, expect.stringMatching(/--open-by from,to/)]);
  expect(totalOf(axial(`${BY_ROUTE} --opening fixed --open-by from,to`))).toBe(86);
});

test("a charge that is repeated for each good needs --open-by", () => {
  const rows = ["Kiln,Ash,1,30", "Kiln,Elm,5,2", "Forge,Ash,2,4", "Forge,Elm,1,60"].flatMap((row) => [
    `tea,${row}`,
    `jam,${row}`,
  ]);
  const { axial } = folderWith({
    ...ROUTES,
    "routes.csv": `good,from,to,rate,fixed\n${rows.join("\n")}\n`,
    "goods.csv": "good,amount\ntea,9\njam,9\n",
  });
  const line = `${BY_ROUTE} --marginal goods.csv --opening fixed`;
  expect(axial(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(/What does it go by/) });
  expect(["from,to", "good,from,to"].map((by) => totalOf(axial(`${line} --open-by ${by}`)))).toEqual([66, 70]);
});

test("a least lot is carried or not at all, and has a shadow price", () => {
  const lots = "from,to,rate,min lot\nKiln,Ash,1,\nKiln,Elm,2,5\nForge,Ash,4,\nForge,Elm,5,6\n";
  const { axial } = folderWith({ ...ROUTES, "routes.csv": lots, "plants.csv": "from,capacity\nKiln,15\nForge,20\n" });
  expect(axial(BY_ROUTE).stdout).toMatch(/Total cost: 35\n.*Forge +Ash +3\n/s);
  const tight = folderWith({
    ...ROUTES,
    "routes.csv": lots.replace("Ash,4,", "Ash,4,4"),
    "plants.csv": "from,capacity\nKiln,15\nForge,20\n",
  });
  expect(tight.axial(BY_ROUTE).stdout).toMatch(/Total cost: 38\n.*from × to +Forge, Ash +4 +3\n/s);
});

test("--most limits what is open, in all or within groups", () => {
  const { axial } = folderWith({
    ...FILES,
    ...ROUTES,
    "shops.csv": FILES["shops.csv"],
    "need.csv": ROUTES["shops.csv"],
  });
  expect(totalOf(axial(`${TABLES} --opening fixed_cost --most 1`))).toBe(115);
  expect(totalOf(axial(`${TABLES} --most depot=1`))).toBe(90);
  const line = `${BY_ROUTE.replace("shops", "need")} --opening fixed`;
  expect(totalOf(axial(`${line} --most from=1`))).toBe(82);
  expect(axial(`${line} --most from=1 --most to/from=1`).stdout).toMatch(
    /^Infeasible. No choice of from × to and from to open/,
  );
});

test("a site opens in one of its sizes, which the costs need not know", () => {
  const sizes = "from,size,capacity,fixed\nKiln,small,6,5\nKiln,medium,12,6\nKiln,large,18,40\nForge,small,6,30\n";
  const { axial } = folderWith({ ...ROUTES, "plants.csv": sizes, "routes.csv": ",Ash,Elm\nKiln,1,1\nForge,2,2\n" });
  expect(axial(`${BY_ROUTE} --opening fixed`).stdout).toMatch(/Total cost: 58\n.*Kiln +large +40 +18\n\nPlan/s);
});

test("sites and routes can both have fixed costs", () => {
  const { axial } = folderWith({ ...ROUTES, "plants.csv": "from,capacity,fixed\nKiln,20,1\nForge,20,50\n" });
  expect(axial(`${BY_ROUTE} --opening fixed`).stdout).toMatch(
    /Total cost: 83\n.*from +Kiln +1 +18\nfrom × to +Kiln, Ash +30 +10\n/s,
  );
});

test("so can the arcs of a network", () => {
  const { axial } = folderWith({
    "arcs.csv": "from,to,rate,fixed\nA,B,1,3\nB,C,1,3\nA,C,1,20\n",
    "nodes.csv": "node,supply\nA,5\nC,-5\n",
  });
  expect(axial("flow arcs.csv nodes.csv --opening fixed").stdout).toMatch(
    /Total cost: 16\n.*A +B +3 +5\nB +C +3 +5\n/s,
  );
});

test.each([
  ["--as rate=cost --open-by from", /has no fixed costs to go with/],
  ["--opening fixed --most two", /write it as in 3/],
  ["--as rate=cost --most 2", /must say what it counts/],
  ["--opening fixed --most depot=1", /names "depot", but the axes are/],
  ["--opening fixed --open-by from", /must be the same on all rows of one from/],
  ["--as rate=cost --as fixed=lot --open-by town", /names "town"/],
])("bad input: %s", (flags, message) => {
  expect(folderWith(ROUTES).axial(`${BY_ROUTE} ${flags}`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("the minimum of a size binds only if that size opens", () => {
  const sizes = "from,size,min,max,fixed\nKiln,small,2,6,5\nKiln,large,19,30,1\nForge,small,13,20,3\n";
  const { axial } = folderWith({ ...ROUTES, "plants.csv": sizes, "routes.csv": ",Ash,Elm\nKiln,1,1\nForge,2,2\n" });
  expect(totalOf(axial(`${BY_ROUTE.replace("--at-most", "--range")} --opening fixed`))).toBe(39);
});

test("amounts by site and good may repeat the fixed cost of the site", () => {
  const { axial } = folderWith({
    ...ROUTES,
    "routes.csv": "from,to,good,rate\nKiln,Ash,tea,1\nKiln,Elm,jam,1\nForge,Ash,tea,2\nForge,Elm,jam,2\n",
    "plants.csv": "from,good,capacity,fixed\nKiln,tea,20,15\nKiln,jam,20,15\nForge,tea,20,2\nForge,jam,20,2\n",
  });
  expect(["", " --open-by from,good"].map((by) => totalOf(axial(`${BY_ROUTE} --opening fixed${by}`)))).toEqual([
    33, 40,
  ]);
});

test("the routes of each leg can have fixed costs", () => {
  const { axial } = folderWith({
    ...ROUTES,
    "routes.csv": "from,hub,rate,fixed\nKiln,Dock,1,3\nKiln,Yard,1,50\nForge,Dock,2,40\nForge,Yard,2,1\n",
    "out.csv": "hub,to,rate,fixed\nDock,Ash,1,2\nDock,Elm,1,30\nYard,Ash,1,40\nYard,Elm,1,4\n",
  });
  expect(totalOf(axial(`${BY_ROUTE} --cost out.csv --opening fixed`))).toBe(54);
});

test("sizes without the names of their sites are refused", () => {
  const { axial } = folderWith({
    ...ROUTES,
    "plants.csv": "from,size,capacity,fixed\n,s,9,1\n,l,20,4\n,s,9,2\n,m,9,3\n",
  });
  expect(axial(`${BY_ROUTE} --opening fixed`)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: .*plants\.csv/m),
  });
});
