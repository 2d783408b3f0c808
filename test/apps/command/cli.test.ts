import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { instance } from "../../../bench/problems/families.js";
import manifest from "../../../package.json" with { type: "json" };
import schema from "../../../schema/problem.schema.json" with { type: "json" };
import { CLI, folderWith } from "../../support/cli.js";
import { ones, PARITY } from "../../support/expectations.js";

const solveJson = (problem, flags = "") => folderWith({}).axial(`solve -${flags}`, JSON.stringify(problem));
const hard = {
  cost: [...instance("uniform", [60, 60, 60], 1).cost],
  marginals: new Array(3).fill(ones(60)),
  integer: true,
};

describe("JSON problems", () => {
  test.each([
    [-11013345991945.8, "-11013345991945.8"],
    [9007199254740991, "9007199254740991"],
    [123456789012.34, "123456789012.34"],
    [0.1 + 0.2, "0.3"],
  ])("a total of %d keeps every digit before the point", (cost, printed) => {
    const { stdout } = solveJson({ cost: [cost], marginals: [[1]] });
    expect(stdout).toContain(`Total cost: ${printed}\n`);
    expect(stdout.endsWith(` ${printed}\n`)).toBe(true);
  });

  test("a plan comes in the user's labels, with shadow prices", () => {
    const { status, stdout } = solveJson(JSON.parse(readFileSync("examples/problem.json", "utf8")));
    expect(status).toBe(0);
    expect(stdout).toMatch(/^Optimal. Total cost: 2620\n/);
    expect(stdout).toMatch(/Lyon +Paris +Rail +40\n/);
    expect(stdout).toMatch(/Shadow prices[\s\S]*market +Madrid +60 /);
  });

  test.each([
    ["", 0],
    [" --integer", 1],
    [" --maximize", 2],
    [" --normalize --maximize --method decomposition", 1],
  ])("the flags%s give %d", (flags, value) => {
    expect(JSON.parse(solveJson(PARITY, `${flags} --json`).stdout)).toMatchObject({
      formatVersion: 1,
      value,
      plan: { indices: expect.any(Array) },
    });
  });

  test("null forbids a cell in either direction, and lifts a max", () => {
    const problem = {
      cost: [
        [null, 2],
        [3, 9],
      ],
      marginals: [{ max: [null, 1] }, [1, 1]],
    };
    for (const flag of ["", " --maximize"])
      expect(JSON.parse(solveJson(problem, `${flag} --json`).stdout).value).toBe(5);
  });

  test.each([
    [
      3,
      "Infeasible. The allowed routes cannot carry what is needed by\n  market: Pau (5)",
      { cost: [[1, null]], marginals: [[7], [2, 5]], axes: ["plant", "market"], labels: [["Lyon"], ["Nice", "Pau"]] },
      "",
    ],
    [3, "Infeasible in whole units", { ...PARITY, capacity: 0.5 }, " --integer"],
    [4, "Stopped at the time limit", hard, " --time-limit 0"],
    [4, "Stopped at the gap asked for", hard, " --gap 99%"],
    [4, "The gap is ", { ...hard, integer: false }, " --within 50%"],
    [5, "Unbounded", { cost: [-1], marginals: [{ min: [0] }] }, ""],
  ])("exit code %i: %s", (status, text, problem, flags) => {
    expect(solveJson(problem, flags)).toMatchObject({ status, stdout: expect.stringContaining(text) });
  });

  test.each([
    ['{\n"cost": [1],,\n}', "line 2: not valid JSON"],
    ["[]", "must hold one object"],
    [JSON.stringify({ ...PARITY, maximise: true }), 'unknown field "maximise"'],
    [JSON.stringify({ ...PARITY, formatVersion: 5 }), "upgrade"],
    [JSON.stringify({ ...PARITY, labels: [["a"], ["b"], ["c"]] }), "labels[0] is an array of 1"],
    [JSON.stringify({ ...PARITY, cost: [0, "x", 1, 0, 1, 0, 0, 1] }), "p.json: cost[1]"],
  ])("%s is refused", (text, message) => {
    expect(folderWith({ "p.json": text }).axial("solve p.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
  });

  test("verify accepts what solve printed, and nothing else", () => {
    const { axial } = folderWith({ "p.json": JSON.stringify(PARITY) });
    const printed = axial("solve p.json --json").stdout;
    expect(axial("verify p.json -", printed)).toMatchObject({ status: 0, stdout: expect.stringContaining("Verified") });
    expect(axial("verify p.json -", printed.replace('"value":0', '"value":-1'))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Not verified"),
    });
  });
});

// Users keep such files, so these fixtures never change. A new format version gets a new folder.
describe.each(readdirSync("test/fixtures", { recursive: true }).filter((name) => name.endsWith(".problem.json")))(
  "the stored %s",
  (name) => {
    const [problem, solution] = [name, name.replace("problem", "solution")].map((file) =>
      readFileSync(join("test/fixtures", file), "utf8"),
    );

    test("fits the schema", () => expect(new Ajv().validate(schema, JSON.parse(problem))).toBe(true));

    test("still solves and verifies", () => {
      const { axial } = folderWith({ "p.json": problem, "s.json": solution });
      const { formatVersion, status, value } = JSON.parse(solution);
      expect(axial("verify p.json s.json").status).toBe(0);
      expect(JSON.parse(axial("solve p.json --json").stdout)).toMatchObject({
        formatVersion,
        status,
        value: value && expect.closeTo(value, 9),
      });
    });
  },
);

test("the schema rejects what the command rejects", () => {
  const fits = new Ajv().compile(schema);
  expect(
    [
      { cost: [1] },
      { ...PARITY, maximise: true },
      { cost: ["1"], marginals: [[1]] },
      { cost: [1], marginals: [[-1]] },
    ].filter((each) => fits(each)),
  ).toEqual([]);
});

describe("--out", () => {
  const labelled = JSON.stringify({
    cost: ones(6),
    marginals: [ones(6)],
    axes: ["@site"],
    labels: [["=1+1", "+a", "-b", "c,d", "e;=f", "\u001b[2J"]],
  });

  test("labels stay text, in a spreadsheet and on a terminal", () => {
    const { folder, axial } = folderWith({ "p.json": labelled, "plan.csv": "old" });
    expect(axial("solve p.json --out plan.csv").stdout).not.toContain("\u001b");
    expect(readFileSync(join(folder, "plan.csv"), "utf8")).toBe(
      `'@site,amount\n'=1+1,1\n'+a,1\n'-b,1\n"c,d",1\n"e;=f",1\n\u001b[2J,1\n`,
    );
    expect(readdirSync(folder).sort()).toEqual(["p.json", "plan.csv"]);
  });

  test("an earlier plan and the inputs are never lost", () => {
    const { folder, axial } = folderWith({
      "p.json": JSON.stringify({ cost: [null], marginals: [[1]] }),
      "plan.csv": "old",
    });
    expect(axial("solve p.json --out plan.csv").status).toBe(3);
    expect(readFileSync(join(folder, "plan.csv"), "utf8")).toBe("old");
    expect(axial("solve p.json --out ./p.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would replace an input"),
    });
    expect(axial("solve p.json --out nowhere/plan.csv").status).toBe(2);
  });
});

test.each(["x,y,mass\n4,0,1\n4,2,1\n", "4 0 1\n4 2 1\n", "Mass;Y;X\n0,5;0;4\n0,5;2;4\n", "x,y\n4,0\n4,2\n"])(
  "barycenter reads %j",
  (text) => {
    const { stdout } = folderWith({ "a.csv": "x,y,mass\n0,0,3\n0,2,3\n", "b.csv": text }).axial(
      "barycenter a.csv b.csv --weights 0.75,0.25 --json",
    );
    expect(JSON.parse(stdout)).toMatchObject({
      value: 3,
      points: [
        [1, 0],
        [1, 2],
      ],
      masses: [0.5, 0.5],
    });
  },
);

test("help, version and bad flags", () => {
  const { axial } = folderWith({});
  expect(axial("solve --help")).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
  expect(axial("--version").stdout).toBe(`${manifest.version}\n`);
  for (const line of ["solve", "solve - --time-limit soon", "solve - --fast", "fly"])
    expect(axial(line).status).toBe(2);
});

test("a file past the size limit is refused unread", () => {
  const { folder, axial } = folderWith({ "p.json": "" });
  truncateSync(join(folder, "p.json"), 5e9);
  expect(axial("solve p.json")).toMatchObject({ status: 2, stderr: expect.stringContaining("limit of 1000 MB") });
});

test("Ctrl-C stops a solve", async () => {
  const child = spawn(process.execPath, [CLI, "solve", "-"], { stdio: ["pipe", "ignore", "ignore"] });
  child.stdin.end(JSON.stringify(hard), () => setTimeout(() => child.kill("SIGINT"), 700));
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});

test.each([",0,1", "0,0,", "0,a,b"])("barycenter does not take the damaged point %s for a header", (row) => {
  const { axial } = folderWith({ "a.csv": `x,y,mass\n${row}\n0,2,3\n1,1,1\n` });
  expect(axial("barycenter a.csv")).toMatchObject({ status: 2, stderr: expect.stringContaining("a.csv, line 2:") });
});
