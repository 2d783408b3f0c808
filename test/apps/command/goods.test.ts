import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";
import { reading } from "../../support/reading.js";

const FILES = {
  arcs: "from,to,product,cost\nA,B,tea,1\nA,B,jam,1\nB,C,tea,1\nB,C,jam,1\nA,C,tea,5\nA,C,jam,9\n",
  roads: "from,to,cost,capacity\nA,B,1,7\nB,C,1,\nA,C,5,\n",
  nodes: "node,product,supply\nA,tea,4\nA,jam,6\nC,tea,-4\nC,jam,-6\n",
  lanes: "from,to,capacity\nA,B,7\n",
};
const depot = (heading, figure) =>
  `node,product,supply,${heading}\nA,tea,4,\nA,jam,6,\nB,tea,0,${figure}\nC,tea,-4,\nC,jam,-6,\n`;
const asCsv = (files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.csv`, text]));

test.each([
  ["goods on both", "flow arcs nodes", {}, {}, 20],
  ["goods on the nodes alone", "flow roads nodes", {}, {}, 29],
  ["shared limits, in any order", "any lanes nodes arcs", {}, {}, 29],
  ["a shared minimum", "any arcs nodes lanes", { lanes: "from,to,capacity,min\nA,C,9,5\n" }, {}, 39],
  ["parallel arcs", "flow roads nodes", { roads: `${FILES.roads}A,B,2,2\n` }, {}, 25],
  ["amounts whose sign the arcs tell", "flow arcs nodes", { nodes: FILES.nodes.replace("supply", "quantity") }, {}, 20],
  ["a throughput", "flow arcs nodes", { nodes: depot("throughput", 7) }, {}, 29],
  ["a node worth opening", "flow arcs nodes", { nodes: depot("rent", 50) }, { opening: "rent" }, 70],
  ["one that is not", "flow arcs nodes", { nodes: depot("rent", 60) }, { opening: "rent" }, 74],
])("a network with %s", async (_, line, files, settings, value) =>
  expect(await reading({ ...FILES, ...files }, line, settings)).toMatchObject({ status: "optimal", value }),
);

test.each([
  [{ lanes: "from,to,capacity\nC,A,7\n" }, "lanes, line 2: no arc runs that way"],
  [{ lanes: "from,to,capacity\nA,B,7\nA,B,8\n" }, "listed twice"],
  [{ lanes: "from,to,capacity\nA,B,about 7\nA,C,9\n" }, "line 2"],
  [{ nodes: FILES.nodes.replace("A,jam", "A,") }, "line 3"],
  [{ nodes: `${depot("throughput", 7)}B,jam,0,8\n` }, 'differs between the rows of "B"'],
  [{ nodes: depot("throughput", -1) }, "0 or more"],
])("%j is refused", async (files, text) =>
  expect(await reading({ ...FILES, ...files }, "any arcs nodes lanes")).toEqual({
    refusal: expect.stringContaining(text),
  }),
);

test("the report shows the goods, and what is short of each", () => {
  const { axial, folder } = folderWith(asCsv({ ...FILES, narrow: "from,to,capacity\nA,B,7\nA,C,1\n" }));
  expect(axial("flow arcs.csv nodes.csv lanes.csv --report plan.html").stdout).toMatch(
    /cost: 29\n.*A +B +jam +6\n.*B, tea +0 .*from × to +A, B +7 +-3\n/s,
  );
  expect(readFileSync(join(folder, "plan.html"), "utf8")).toMatch(/product.*jam/s);
  const line = "flow arcs.csv nodes.csv narrow.csv";
  expect(axial(line)).toMatchObject({ status: 3, stderr: expect.stringContaining(`${line} --repair under`) });
  expect(axial(`${line} --repair under`).stdout).toMatch(
    /cost: 19\nWarning: .*\(A, \w+\) is 2 short, \(C, \w+\) is 2 short/,
  );
  expect(axial(`${line} --repair both`)).toMatchObject({ status: 2, stdout: "" });
});

test("legs take a column of products, and depots to open", async () => {
  const files = {
    first: "plant,depot,product,cost\nP,D1,tea,1\nP,D1,jam,1\nP,D2,tea,2\nP,D2,jam,3\n",
    second: "depot,shop,cost\nD1,A,1\nD1,B,5\nD2,A,4\nD2,B,1\n",
    made: "plant,product,supply\nP,tea,9\nP,jam,4\n",
    orders: "shop,product,demand\nA,tea,6\nA,jam,4\nB,tea,3\n",
    depots: "depot,capacity,fixed\nD1,20,10\nD2,20,30\n",
  };
  const line = "solve --cost first --cost second --at-most made --marginal orders --at-most depots";
  expect(await reading(files, line)).toMatchObject({ value: 29 });
  expect(await reading(files, line, { opening: "fixed" })).toMatchObject({ value: 48, opened: [0] });
});

test("a stored cycle verifies, and is found again", () => {
  const [problem, stored] = ["problem", "solution"]
    .map((kind) => `test/fixtures/format-4/arbitrage.${kind}.json`)
    .map((file) => readFileSync(file, "utf8"));
  const { axial } = folderWith({ "p.json": problem, "s.json": stored });
  expect(axial("verify p.json s.json").status).toBe(0);
  expect(JSON.parse(axial("solve p.json --json").stdout)).toMatchObject({ formatVersion: 4, status: "unbounded" });
  expect(axial("solve p.json").stdout).toMatch(/^Unbounded. The routes .*\(yen, euro\).* gain together/);
});
