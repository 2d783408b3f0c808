import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folderWith } from "../../support/cli.js";
import { workbook } from "../../support/workbooks.js";

const NODES = "node,supply\nA,3\nB,-3\n";
const MATRIX = ",Ash,Elm\nNorth,1,4\nSouth,3,9\n";
const AMOUNTS = { s: "mill,supply\nNorth,5\nSouth,9\n", d: "shop,demand\nAsh,6\nElm,3\n" };
const TABLES = "solve --cost c --at-most s --marginal d";
const routes = (headings, ...cells) =>
  [
    `mill,shop,${headings}`,
    ...["North,Ash", "North,Elm", "South,Ash", "South,Elm"].map((ends, k) => `${ends},${cells[k]}`),
  ].join("\n");

/** Runs, in a shell, every command that the output proposes, and gives their values. */
function proposed(folder, stderr) {
  return [...stderr.matchAll(/^ {4}(axial .*)$/gm)].map(([, line]) => {
    const script = `axial() { "${process.execPath}" "${CLI}" "$@"; }; ${line} --json`;
    const { status, stdout, stderr: errors } = spawnSync("sh", ["-c", script], { cwd: folder, encoding: "utf8" });
    expect(status, `${line}\n${errors}`).toBe(0);
    return JSON.parse(stdout).value;
  });
}

test.each([
  ["a doubtful bound", { a: "from,to,cost,max wagons\nA,B,1,2\nA,B,5,9", n: NODES }, "flow a n", [7, 3]],
  [
    "a heading that the shell would read",
    { a: "from,to,cost,max $(x) `y` it's=5!\nA,B,1,2\nA,B,5,9", n: NODES },
    "flow a n",
    [7, 3],
  ],
  ["two capacities", { a: "from,to,cost,max,capacity\nA,B,1,2,1\nA,B,5,9,9", n: NODES }, "flow a n", [7, 11]],
  ["goods", { a: "from,to,product,cost\nA,B,salt,1\nA,B,sand,5", n: NODES }, "flow a n", [3]],
  ["letter case", { a: "from,to,cost\nA,x,1\nX,B,1\nA,B,5", n: NODES }, "flow a n", [15, 6]],
  [
    "two questions at once",
    { a: "from,to,cost,capacity\nA,B,1,-1\nA,B,5,9\nB,A,2,9", n: NODES.replace("supply", "net") },
    "flow a n",
    [3, 15, 6, 6],
  ],
  [
    "which numbers are the nodes",
    { a: "from,to,cost\n0,1,1\n1,0,2", n: ",k,supply\n0,1,3\n1,0,-3" },
    "flow a n",
    [3, 6],
  ],
  ["several columns of numbers", { ...AMOUNTS, c: routes("km,hours", "1,2", "4,2", "3,2", "9,2") }, TABLES, [26, 18]],
  ["a dash", { ...AMOUNTS, c: MATRIX.replace("9", "-") }, TABLES, [8, 26]],
  ["a decimal mark", { ...AMOUNTS, c: MATRIX.replaceAll(",", ";").replace("9", "1,500") }, TABLES, [26, 12.5]],
  ["a column that no amounts have", { ...AMOUNTS, c: ",Ash,Elm,age\nNorth,1,4,7\nSouth,3,9,7" }, TABLES, [26]],
  [
    "an axis without amounts",
    { ...AMOUNTS, c: "mill,shop,van,cost\nNorth,Ash,a,2\nNorth,Ash,b,1\nSouth,Ash,a,3\nSouth,Elm,a,9" },
    TABLES,
    [35],
  ],
  [
    "costs over the same labels",
    { c: ",A,B\nA,0,9\nB,8,0", e: ",A,B\nA,2,2\nB,5,5", s: "A,1\nB,1", d: "A,0\nB,2" },
    `${TABLES} --cost e`,
    [16, 7],
  ],
  ["labels or costs", { m: "0,1,2\n6,2,4\n2,6,9" }, "assign m", [10, 6, 4, 4]],
  ["a column of points", { a: "x,y,height\n0,0,1\n2,0,3", b: "x,y\n0,0" }, "distance a b", [3, 2]],
  ["whole plans", { ...AMOUNTS, c: MATRIX }, `${TABLES} --best 2`, [26]],
  [
    "sheets",
    {
      "b.xlsx": workbook({ May: MATRIX, June: MATRIX.replace("1", "2"), Supply: AMOUNTS.s, Demand: AMOUNTS.d }),
    },
    "solve b.xlsx",
    [26, 28, 54],
  ],
  [
    "a second matrix",
    { "b.xlsx": workbook({ Rates: MATRIX, June: MATRIX.replace("1", "3"), Supply: AMOUNTS.s, Demand: AMOUNTS.d }) },
    "solve b.xlsx",
    [26, 29, 56],
  ],
])("a question about %s comes with whole commands that work", (_, files, line, values) => {
  const { folder, axial } = folderWith(files);
  const { status, stdout, stderr } = axial(line);
  expect([status, stdout]).toEqual([2, ""]);
  expect(proposed(folder, stderr)).toEqual(values);
});

test.each([
  ["fixed costs", { ...AMOUNTS, c: MATRIX, s: "mill,capacity,Fixed cost\nNorth,5,50\nSouth,9,1" }, TABLES, [46]],
  [
    "pairs that are used twice",
    { c: "worker,shift,cost\nKim,Mon,1\nLou,Mon,4\n", s: "Kim,2\nLou,2", d: "Mon,2" },
    TABLES,
    [5],
  ],
  ["numbers that were taken as labels", { m: ",0,1\n0,6,2\n1,2,6" }, "assign m", [3]],
])("so does a note about %s", (_, files, line, values) => {
  const { folder, axial } = folderWith(files);
  const { status, stderr } = axial(line);
  expect(status).toBe(0);
  expect(proposed(folder, stderr)).toEqual(values);
});

test("--explain prints the reading as far as it goes, and solves nothing", () => {
  const { axial, folder } = folderWith({
    a: "from,to,km,cost,wagons\nA,B,7,1,2\n",
    b: "from,to,km,hours\nA,B,7,1\n",
    n: NODES,
  });
  const { status, stdout } = axial("flow a n --explain --as wagons=capacity --out plan.csv");
  expect([status, existsSync(join(folder, "plan.csv"))]).toEqual([0, false]);
  expect(stdout).toMatch(
    /^a: a list of arcs, in lines 1-2\n.*3 +km +unused .*4 +cost +cost +by its heading\n5 +wagons +capacity +as you said\n\nn: a list of nodes/s,
  );
  expect(stdout).not.toMatch(/Optimal|Infeasible/);
  expect(axial("flow b n --explain")).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/2 +to +to .*3 +km +\?/s),
  });
  expect(JSON.parse(axial("flow a n --explain --json").stdout)[1]).toMatchObject({
    name: "n",
    kind: "nodes",
    columns: [{ role: "label" }, { position: 2, heading: "supply", role: "supply" }],
  });
});

test("a model for another solver is neither written as CSV nor read as a table", () => {
  const { axial, folder } = folderWith({
    "t.csv": ",A,B,Supply\nP,1,2,1\nQ,2,1,1\nDemand,1,1,\n",
    lp: "\\ two plants\nMinimize\n obj: 2 x + 3 y\nSubject To\n c1: x + y >= 4\nEnd\n",
    "solve.lp": "/* lp_solve */\nmin: 2x + 3y;\nc1: x + y >= 4;\n",
    mps: "* two plants\nNAME demo\nROWS\n N cost\n G c1\nCOLUMNS\n x cost 2 c1 1\nRHS\n r c1 4\nENDATA\n",
  });
  for (const name of ["model.mps", "model.LP"]) {
    expect(axial(`solve t.csv --out ${name}`)).toMatchObject({ status: 2, stdout: "" });
    expect(existsSync(join(folder, name))).toBe(false);
  }
  for (const [line, format] of [
    ["solve lp", "LP"],
    ["assign solve.lp", "LP"],
    ["flow mps", "MPS"],
    ["solve --cost mps --marginal t.csv", "MPS"],
  ])
    expect(axial(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(`is an ${format} file`) });
});

test("a shortage is a warning under the verdict", () => {
  const { stdout } = folderWith({ t: ",Ash,Elm,Supply\nNorth,1,4,5\nSouth,3,9,2\nDemand,6,3,\n" }).axial("solve t");
  expect(stdout).toMatch(
    /^Optimal\. Total cost: 14\nWarning: there is not enough for the demand\. Elm is 2 short\.\n\n/,
  );
});

test("a first line of marks that start comments in such models is only a title", () => {
  for (const mark of ["* ", "\\ ", "/* */ "]) {
    const { axial } = folderWith({ "t.csv": `${mark.repeat(60)}\n,A,B,Supply\nP,1,2,1\nQ,2,1,1\nDemand,1,1,\n` });
    expect(JSON.parse(axial("solve t.csv --json").stdout).value).toBe(2);
  }
});
