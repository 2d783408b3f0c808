import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";

const FILES = {
  "costs.csv": ",Ash,Elm\nNorth,1,4\nSouth,3,9\n",
  "mills.csv": "mill,min,max\nNorth,0,5\nSouth,1,20\n",
  "shops.csv": "shop,demand\nAsh,6\nElm,3\n",
  "balanced.csv": ",Ash,Elm,Supply\nNorth,1,4,5\nSouth,3,9,4\nDemand,6,3,\n",
  "jobs.csv": ",A,B\nKim,1,5\nLou,5,8\n",
  "form.csv": "Pupil,First choice,Second choice\nKim,Art,Choir\nLou,Art,Choir\nMax,Art,\n",
  "clubs.csv": "Club,Places\nArt,2\nChoir,2\n",
};
const TABLES = "solve --cost costs.csv --range mills.csv --marginal shops.csv";

test("--sensitivity reaches the terminal, JSON and a workbook", async () => {
  const { axial, folder } = folderWith(FILES);
  const { status, stdout } = axial(`${TABLES} --sensitivity --out plan.xlsx`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/\nSensitivity\n.*\nNorth +Ash +2 +1 +0 +-2 +3\n.*\nSouth +Elm +0 +9 +3 +6 +no limit\n/s);
  expect(stdout).toMatch(/mill +North +at most +5 +5 +-2 +3 +-2 +2\n.*South +at least +1 +4 +0 +3 +0 +any amount\n/s);
  const sheets = await readWorkbook(join(folder, "plan.xlsx"));
  expect(sheets.map(({ sheet }) => sheet)).toEqual(["Plan", "Bounds", "Sensitivity", "Sensitivity of bounds"]);
  expect(sheets[2].data[1]).toEqual(["North", "Ash", 2, 1, 0, -2, 3]);
  const { formatVersion, sensitivity } = JSON.parse(axial(`${TABLES} --sensitivity --json`).stdout);
  expect(formatVersion).toBe(3);
  expect(sensitivity.cells[3]).toEqual({ index: [1, 1], amount: 0, cost: 9, reducedCost: 3, from: 6, to: null });
  expect(sensitivity.bounds[0]).toMatchObject({ label: "North", side: "max", up: { price: -2, amount: 3 } });
});

test("a balanced tableau's supply may grow, an assignment has ranges, and a search has none", () => {
  const { axial } = folderWith(FILES);
  const balanced = axial("solve balanced.csv --sensitivity");
  expect(balanced.stdout).toMatch(/North +at most +5 +5 +-2 +4 +no plan +0\n/);
  expect(balanced.stderr).toMatch(/"Supply" in balanced.csv was taken as "at most"/);
  expect(axial("assign jobs.csv --sensitivity").stdout).toMatch(/Kim +A +1 +1 +0 +no limit +2\n/);
  expect(axial(`${TABLES} --sensitivity --bottleneck`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/drop --bottleneck/),
  });
  expect(axial(`${TABLES} --sensitivity --capacity 1`)).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/sensitivity needs a proven optimum/),
  });
});

test("--bottleneck and --capacity are solved, stored and verified", () => {
  const problem = {
    cost: [
      [1, 5],
      [5, 8],
    ],
    marginals: [
      [2, 2],
      [2, 2],
    ],
  };
  const { axial } = folderWith({
    ...FILES,
    "p.json": JSON.stringify(problem),
    "fair.json": JSON.stringify({ formatVersion: 3, ...problem, bottleneck: true }),
    "lanes.csv": "mill,shop,cost,capacity\nNorth,Ash,1,\nNorth,Elm,4,1\nSouth,Ash,3,\nSouth,Elm,9,9\n",
  });
  expect(axial("assign jobs.csv --bottleneck").stdout).toMatch(/Total cost: 10\nDearest match: 5\n/);
  expect(axial("solve fair.json").stdout).toMatch(/Total cost: 20\nDearest route in use: 5\n/);
  const { stdout } = axial("solve p.json --bottleneck --json");
  expect(JSON.parse(stdout)).toMatchObject({ formatVersion: 3, dearest: 5 });
  expect(
    ["fair.json -", "p.json - --bottleneck", "p.json -"].map((line) => axial(`verify ${line}`, stdout).status),
  ).toEqual([0, 0, 1]);
  expect(axial(`${TABLES.replace("costs", "lanes")} --capacity 3`).stdout).toMatch(/Total cost: 34\n/);
  expect(axial("verify p.json - --capacity 1.5", axial("solve p.json --capacity 1.5 --json").stdout).status).toBe(0);
});

test("assign says how many got each choice", () => {
  const { axial } = folderWith(FILES);
  expect(axial("assign form.csv --at-most clubs.csv").stdout).toMatch(
    /cost: 4\n2 got their first choice, 1 got their second choice\.\n.*Max +Art +1\n/s,
  );
  const { ranked, choices } = JSON.parse(axial("assign form.csv --at-most clubs.csv --best 5 --json").stdout);
  expect([choices, ranked.map(({ value }) => value)]).toEqual([
    [2, 1],
    [4, 4, 5],
  ]);
});

test("--report writes one page in which labels stay text, on coordinates where there are any", () => {
  const label = "</svg><script>alert(1)</script><img src=x>";
  const { axial, folder } = folderWith({
    ...FILES,
    "a.csv": `name,x,y,capacity\n${label},0,0,9\nEast,9,0,9\n`,
    "b.csv": "name,x,y,demand\nAsh,3,4,6\nElm,9,1,3\n",
    "c.csv": `,Ash,Elm\n${label},1,4\nEast,3,9\n`,
    "arcs.csv": "from,to,cost\nA,B,1\nB,C,1\n",
    "nodes.csv": "node,supply\nA,2\nC,-2\n",
  });
  const pageOf = (line) => {
    expect(axial(`${line} --report plan.html`).status).toBe(0);
    const page = readFileSync(join(folder, "plan.html"), "utf8");
    expect(page).not.toMatch(/<script|<img|<link|href=|url\(|https?:|NaN/);
    return page;
  };
  for (const costs of ["", "--cost c.csv "])
    expect(pageOf(`solve ${costs}--at-most a.csv --marginal b.csv`)).toMatch(
      /on its coordinates.*&#60;script.*shadow price/s,
    );
  expect(pageOf(`${TABLES} --sensitivity`)).toMatch(
    /Total cost: 26.*class="ribbon".*<h2>Plan.*<h2>Bounds.*<h2>Sensitivity/s,
  );
  expect(pageOf("assign form.csv --at-most clubs.csv")).toMatch(/2 got their first choice.*its rank/s);
  expect(pageOf("flow arcs.csv nodes.csv")).toMatch(/Total cost: 4.*<h2>Nodes/s);
});

test("--report replaces no input, and writes nothing without a plan", () => {
  const { axial, folder } = folderWith({ ...FILES, "t.txt": FILES["balanced.csv"] });
  for (const flags of ["--report t.txt", "--report plan.xlsx", "--report p --out ./p"])
    expect(axial(`solve t.txt ${flags}`)).toMatchObject({ status: 2, stdout: "" });
  expect(axial("solve t.txt --capacity 1 --report plan.html")).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/plan.html was not written/),
  });
  expect(existsSync(join(folder, "plan.html"))).toBe(false);
});

test("an index that carries nothing is printed without a price", () => {
  const problem = { cost: [[1], [2]], marginals: [{ max: [10, 5] }, [7]] };
  const { stdout } = folderWith({ "idle.json": JSON.stringify(problem) }).axial("solve idle.json");
  expect(stdout.split("Shadow prices")[1]).toMatch(/ 7 +0\n.* 0 +0\n.* 7 +1\n/);
});
