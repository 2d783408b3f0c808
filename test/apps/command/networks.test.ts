import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";
import { reading } from "../../support/reading.js";

const ARCS = "from,to,cost,capacity\nA,B,1,3\nA,C,2,\nB,D,1,\nC,D,2,\n";
const NODES = "node,supply\nA,4\nD,-4\n";
const DIMACS = "c a diamond\np min 4 4\nn 1 4\nn 4 -4\na 1 2 0 3 1\na 1 3 0 9 2\na 2 4 0 9 1\na 3 4 0 9 2\n";
const fromTables = (arcs, nodes, settings?) => reading({ arcs, nodes }, "flow arcs nodes", settings);
const expectQuestion = async (result, text) => expect(await result).toEqual({ refusal: expect.stringContaining(text) });

describe("axial flow", () => {
  test("prints the arcs in use, and writes them with their labels as text", () => {
    const { axial, folder } = folderWith({
      "arcs.csv": ARCS.replaceAll("B", "=B"),
      "nodes.csv": NODES,
      "d.min": DIMACS,
    });
    const { status, stdout, stderr } = axial("flow arcs.csv nodes.csv --out plan.csv");
    expect([status, stderr]).toEqual([
      0,
      'note: nodes.csv does not list "=B", "C", so nothing starts or ends there.\n',
    ]);
    expect(stdout).toMatch(/Total cost: 10\n.*A +=B +1 +3\n.*Shadow prices/s);
    expect(readFileSync(join(folder, "plan.csv"), "utf8")).toMatch(/^from,to,unit cost,amount\nA,'=B,1,3\n/);
    expect(JSON.parse(axial("flow d.min --json").stdout)).toMatchObject({
      formatVersion: 3,
      flows: [3, 1, 3, 1],
      labels: ["1", "2", "3", "4"],
    });
  });

  test("names a cut, a cycle and an imbalance", () => {
    const { axial } = folderWith({
      "narrow.csv": ARCS.replace("A,C,2,", "A,C,2,0"),
      "round.csv": `${ARCS}C,A,-3,\n`,
      "nodes.csv": NODES,
      "more.csv": NODES.replace("A,4", "A,5"),
    });
    expect(axial("flow narrow.csv nodes.csv")).toMatchObject({
      status: 3,
      stdout:
        "Infeasible. A must send 4, but the arcs allow at most 3.\nAt best, A is 1 short, D is 1 short. For the plan that comes nearest, set --repair to under.\n",
    });
    expect(axial("flow round.csv nodes.csv")).toMatchObject({
      status: 5,
      stdout: expect.stringMatching(/A → C → A|C → A → C/),
    });
    expect(axial("flow round.csv more.csv")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/add up to 5 .* "max supply"/),
    });
  });

  test("a stored network solves as it did, and its stored flow verifies", () => {
    const [network, stored] = ["network", "flow"].map((kind) =>
      readFileSync(`test/fixtures/format-3/ferries.${kind}.json`, "utf8"),
    );
    const { axial } = folderWith({ "network.json": network, "flow.json": stored });
    const { value, labels } = JSON.parse(stored);
    expect(JSON.parse(axial("flow network.json --json").stdout)).toMatchObject({ value, labels });
    expect(axial("verify network.json flow.json").status).toBe(0);
    expect(axial("solve network.json").stderr).toMatch(/axial flow/);
  });
});

test.each([
  ["demands", ARCS, "site,demand\nA,-4\nB,\nD,4\n", 10],
  ["a column for each side, and a total", ARCS, "site,demand,supply\nA,,4\nD,4,\nTotal,4,4\n", 10],
  ["supply that is at most", ARCS, "site,max supply\nA,9\nC,1\nD,-4\n", 8],
  [
    "the headings of a graph library, and row numbers",
    ",target,source,weight\n0,1,0,1.5\n1,2,1,2\n",
    ",node,supply\n0,2,-2\n1,0,2\n",
    7,
  ],
  ["other words for the ends, and a minimum", "depot;shop;km;cost;min;max\nA;D;7;1,5;;9\nA;D;8;2;1;9\n", NODES, 6.5],
  ["minutes that are no minimum", "from,to,time (min)\nA,D,30\n", NODES, 120],
  ["a closed arc", ARCS.replace("A,B,1", "A,B,M"), NODES, 16],
  ["a first node without an amount", ARCS, "node,supply\nB,\nA,4\nD,-4\n", 10],
  ["a dead end", `${ARCS}A,E,0,\n`, NODES, 10],
  ["no header for the arcs", "A,D,3\n", NODES, 12],
])("tables with %s", async (_, arcs, nodes, value) => expect(await fromTables(arcs, nodes)).toMatchObject({ value }));

test("a heading that does not tell supply from demand gets a question, as does a negative capacity", async () => {
  for (const heading of ["imbalance", "supply/demand"]) {
    const nodes = `node,${heading}\nA,-4\nD,4\n`;
    await expectQuestion(fromTables(ARCS, nodes), "--positive");
    expect(await fromTables(ARCS, nodes, { positive: "demand" })).toMatchObject({ value: 10 });
  }
  const arcs = ARCS.replace("1,3", "1,-1");
  await expectQuestion(fromTables(arcs, NODES), "line 2: does the capacity -1 mean no limit?");
  for (const [negativeCapacity, value] of Object.entries({ unlimited: 8, closed: 16 }))
    expect(await fromTables(arcs, NODES, { negativeCapacity })).toMatchObject({ value });
});

test.each([
  ["line 3: the arc has no cost", ARCS.replace("A,C,2", "A,C,"), NODES],
  ["line 2: the minimum is 5", "from,to,cost,min,capacity\nA,D,1,5,4\n", NODES],
  ['line 3: "a" is listed twice', ARCS, "node,supply\nA,4\na,-4\n"],
  ['line 2: "soon" is not a number', ARCS.replace("1,3", "soon,"), NODES],
  ['Is "Leds"', "from,to,cost\nA,Leds,1\nA,Leeds,2\n", "node,supply\nA,1\nLeeds,-1\n"],
  ["no header", "A,D,3,9\n", NODES],
  ["Which one counts?", "from,to,km,hours\nA,D,3,9\n", NODES],
  ["without a sign", ARCS, "node,supply,demand\nA,4,0\nD,0,-4\n"],
])("tables are refused: %s", (text, arcs, nodes) => expectQuestion(fromTables(arcs, nodes), text));

test.each([
  ["line 2: 4 arcs are announced, but the file ends after 3", DIMACS.replace(/a 3.*\n/, "")],
  ["line 9: line 2 announces only 4 arcs", `${DIMACS}a 1 2 0 1 1\n`],
  ["line 4: the node is 5", DIMACS.replace("n 4 -", "n 5 -")],
  ["line 4: node 1 is listed twice", DIMACS.replace("n 4 -", "n 1 -")],
  ['line 5: "x" is not a number', DIMACS.replace("0 3 1", "0 x 1")],
  ["line 5: does the capacity -1", DIMACS.replace("0 3 1", "0 -1 1")],
  ['must have the form "p min NODES ARCS"', DIMACS.replace("p min", "p max")],
  ["needs a table of nodes", ARCS],
])("a DIMACS file is refused: %s", (text, content) => expectQuestion(reading({ content }, "flow content"), text));

describe("several legs", () => {
  const INBOUND = "plant,X,Y\nP,1,5\nQ,4,2\n";
  const OUTBOUND = "depot,market,cost\nX,M1,1\nX,M2,6\nY,M1,4\nY,M2,2\n";
  const ENDS = { max: "plant,supply\nP,9\nQ,9\n", exact: "market,demand\nM1,5\nM2,3\n" };
  const cheapest = (legs, ...more) => {
    const given = [
      ...legs.map((text) => ["--cost", text]),
      ["--at-most", ENDS.max],
      ["--marginal", ENDS.exact],
      ...more,
    ];
    const files = Object.fromEntries(given.map(([, text], k) => [`file${k}`, text]));
    return reading(files, ["solve", ...given.flatMap(([flag], k) => [flag, `file${k}`])]);
  };

  test("the plan lists whole paths", () => {
    const { axial } = folderWith({ "in.csv": INBOUND, "out.csv": OUTBOUND, "p.csv": ENDS.max, "m.csv": ENDS.exact });
    const { stdout } = axial("solve --cost in.csv --cost out.csv --at-most p.csv --marginal m.csv");
    expect(stdout).toMatch(/Total cost: 22\n\nplant +depot +market +amount\n.*\nP +X +M1 +5\nQ +Y +M2 +3\n/);
  });

  test("they join in any order, either way round, and over three stages", async () => {
    expect(await cheapest([OUTBOUND, INBOUND])).toMatchObject({ value: 22 });
    expect(await cheapest(["Y,plant,X\n5,P,1\n2,Q,4\n", OUTBOUND])).toMatchObject({ value: 22 });
    expect(await cheapest(["depot,P,Q\nY,5,2\nX,1,4\n", OUTBOUND])).toMatchObject({ value: 22 });
    expect(await cheapest([OUTBOUND.replaceAll(/^[XY]/gm, "$&2"), INBOUND, ",X2,Y2\nX,1,\nY,,0\n"])).toMatchObject({
      value: 27,
    });
  });

  test("any of the sites between may have limits", async () => {
    expect(await cheapest([INBOUND, OUTBOUND], ["--at-most", "depot,capacity\nX,4\n"])).toMatchObject({ value: 26 });
    expect(await cheapest([INBOUND, OUTBOUND], ["--at-least", "depot,minimum\nY,5\n"])).toMatchObject({ value: 30 });
  });

  test.each([
    ['"Z" is not in file0', [INBOUND, `${OUTBOUND}Z,M1,1\n`]],
    ["no label in common", [INBOUND, OUTBOUND.replaceAll(/^[XY]/gm, "$&2")]],
    ["axial flow", [INBOUND, OUTBOUND, "plant,M1,M2\nP,1,1\nQ,1,1\n"]],
    ["limits its routes", [INBOUND, "depot,market,cost,capacity\nX,M1,1,2\nY,M2,2,9\n"]],
  ])("what is no chain is refused: %s", (text, legs) => expectQuestion(cheapest(legs), text));
});
