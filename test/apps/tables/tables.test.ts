import { describe, expect, test } from "vitest";
import { folderWith, npy } from "../../support/cli.js";

const CLEAN = {
  "c.csv": "plant,market,cost\nKöln,Œuvre,2.5\nKöln,Pau,4\nLyon,Œuvre,3\nLyon,Pau,1.5\n",
  "p.csv": "plant,most\nKöln,1000\nLyon,1500\n",
  "m.csv": "market,need\nŒuvre,1250\nPau,325\n",
};
const FLAGS = "--cost c.csv --at-most p.csv --marginal m.csv";
const VALUE = 1000 * 2.5 + 250 * 3 + 325 * 1.5;

const run = (files, flags = FLAGS) => folderWith({ ...CLEAN, ...files }).axial(`solve ${flags} --json`);
const everyFile = (change) => Object.fromEntries(Object.entries(CLEAN).map(([name, text]) => [name, change(text)]));

describe("files as people save them", () => {
  test.each([
    ["clean", {}],
    ["a byte-order mark", everyFile((text) => `\uFEFF${text}`)],
    ["UTF-16", everyFile((text) => Buffer.from(`\uFEFF${text}`, "utf16le"))],
    ["big-endian UTF-16 with no mark", everyFile((text) => Buffer.from(text, "utf16le").swap16())],
    ["Windows-1252", { "c.csv": Buffer.from(CLEAN["c.csv"].replaceAll("Œ", "\x8c"), "latin1") }],
    ["CRLF", everyFile((text) => text.replaceAll("\n", "\r\n"))],
    ["semicolons", everyFile((text) => text.replaceAll(",", ";"))],
    ["tabs", everyFile((text) => text.replaceAll(",", "\t"))],
    ["decimal commas", everyFile((text) => text.replaceAll(",", ";").replaceAll(".", ","))],
    ["Excel's sep= line", everyFile((text) => `sep=;\n${text.replaceAll(",", ";")}`)],
    ["thousands commas", { "m.csv": 'market,need\nŒuvre,"1,250.00"\nPau,325\n' }],
    ["thousands points", { "m.csv": "market;need\nŒuvre;1.250\nPau;325,0\n" }],
    ["thousands spaces", { "m.csv": "market,need\nŒuvre,1\u00a0250\nPau,325\n" }],
    ["quoted numbers", everyFile((text) => text.replace(/[^,\n]+/g, '"$&"'))],
    ["325.", { "m.csv": CLEAN["m.csv"].replace("325", "325.") }],
    ["stray spaces", everyFile((text) => text.replace(/[^,\n]+/g, "  $& "))],
    [
      "another letter case",
      { "m.csv": CLEAN["m.csv"].toUpperCase(), "p.csv": CLEAN["p.csv"].toLowerCase().normalize("NFD") },
    ],
    ["blank rows and columns", everyFile((text) => `\n${text.replaceAll("\n", ",\n,,,\n\n")}`)],
    ["a title", everyFile((text) => `Spring plan\n\n${text}`)],
    ["no header", everyFile((text) => text.slice(text.indexOf("\n") + 1))],
    ["a title and no header", everyFile((text) => `Spring plan${text.slice(text.indexOf("\n"))}`)],
    ["the number first", everyFile((text) => text.replace(/^(.*),(.*)$/gm, "$2,$1"))],
    ["a column of remarks", everyFile((text) => text.replaceAll("\n", ",checked\n"))],
    ["a year as a heading", { "m.csv": CLEAN["m.csv"].replace("need", "2026") }],
    [
      "pandas' row numbers",
      everyFile((text) =>
        text.replace(/^(?=.)/gm, (_, at) => `${at ? text.slice(0, at).split("\n").length - 2 : ""},`),
      ),
    ],
    ["a matrix", { "c.csv": ",Pau,Œuvre\nLyon,1.5,3\nKöln,4,2.5\n" }],
    ["a matrix turned over, with a title and a corner", { "c.csv": "Rates;;\nto;Köln;Lyon\nŒuvre;2,5;3\nPau;;1,5\n" }],
    ["a missing row", { "c.csv": CLEAN["c.csv"].replace("Köln,Pau,4\n", "") }],
  ])("%s", (_, files) => {
    const { status, stdout, stderr } = run(files);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(stdout).value).toBe(VALUE);
  });

  test("a skipped title is mentioned", () => {
    expect(run({ "m.csv": `Spring plan\n${CLEAN["m.csv"]}` }).stderr).toContain(
      'm.csv, line 1: "Spring plan" was taken as a title',
    );
  });

  test("--decimal settles 1,250", () => {
    expect(JSON.parse(run({ "m.csv": 'Œuvre,"1,250"\nPau,325' }, `${FLAGS} --decimal point`).stdout).value).toBe(VALUE);
  });

  test.each([
    [{ "m.csv": 'market,need\nŒuvre,"1,250"\nPau,325\n' }, 'm.csv, line 2: "1,250" is ambiguous'],
    [{ "m.csv": "market;need\nŒuvre;1.250\nPau;325\n" }, 'm.csv, line 2: "1.250" is ambiguous'],
    [{ "m.csv": "market;need\nŒuvre;12.5\nPau;32,5\n" }, 'm.csv, line 3: "32,5" does not go with the decimal point'],
    [{ "m.csv": "market,need\nŒuvre,1,250\nPau,325\n" }, "m.csv, line 2:"],
    [{ "m.csv": "Œuvre,n/a\nPau,325\n" }, 'm.csv, line 1: "n/a" is not a number'],
    [{ "m.csv": "market,need\nŒuvre,-5\nPau,325\n" }, "m.csv, line 2: the amount"],
    [{ "m.csv": `${CLEAN["m.csv"]}PAU,1\n` }, 'm.csv, line 4: "PAU" is listed twice (also on line 3)'],
    [{ "m.csv": `${CLEAN["m.csv"]}Total,1570\n` }, 'm.csv, line 4: "Total" is 1570, which is not the sum'],
    [{ "m.csv": 'market,need\n"Œuvre,1250\nPau,325\n' }, "m.csv, line 2: a quote opens"],
    [{ "m.csv": "" }, "m.csv is empty"],
    [
      { "c.csv": `${CLEAN["c.csv"]}\nköln,Pau,5\n` },
      'c.csv, line 7: the route "Köln", "Pau" is listed twice (also on line 3)',
    ],
    [{ "c.csv": `${CLEAN["c.csv"]}Lyon,Pua,5\n` }, 'c.csv, line 6: "Pua" is not in m.csv'],
    [{ "c.csv": CLEAN["c.csv"].replace("Köln", "") }, "c.csv, line 2: column 1 has no label"],
    [{ "c.csv": CLEAN["c.csv"].replace(",4", ",") }, "c.csv, line 3:"],
    [{ "c.csv": "Köln,Œuvre,tbd\nKöln,Pau,4\nLyon,Œuvre,3\n" }, 'c.csv, line 1: "tbd" is not a number, in column 3'],
    [{ "c.csv": Buffer.from("504b03041400", "hex") }, "is a damaged archive"],
  ])("%j stops with the place and the cause", (files, message) => {
    expect(run(files)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});

describe("matching tables to axes", () => {
  test("the order of the flags does not matter", () => {
    const answer = (flags) => ({ ...JSON.parse(run({}, flags).stdout), stats: null });
    expect(answer("--marginal m.csv --at-most p.csv --cost c.csv")).toEqual(answer(FLAGS));
  });

  test("a lower and an upper table make a range", () => {
    const { stdout } = run({ "low.csv": "Lyon,1000\n" }, `--at-least low.csv ${FLAGS}`);
    expect(JSON.parse(stdout).value).toBe(575 * 2.5 + 675 * 3 + 325 * 1.5);
  });

  const cities = { "c.csv": "from,to,km\nA,A,0\nA,B,5\nB,A,7\nB,B,0\n", "p.csv": "A,3\nB,1\n", "m.csv": "A,1\nB,3\n" };

  test("the same labels on two axes go by the order of the flags, which is said", () => {
    const { stdout, stderr } = run(cities, "--cost c.csv --marginal m.csv --marginal p.csv");
    expect(JSON.parse(stdout).value).toBe(14);
    expect(stderr).toContain('order of the tables was used: m.csv to the "from" column');
  });

  test("unless a header decides", () => {
    const { stdout, stderr } = run(
      { ...cities, "m.csv": `To,n\n${cities["m.csv"]}` },
      "--cost c.csv --marginal m.csv --marginal p.csv",
    );
    expect([JSON.parse(stdout).value, stderr]).toEqual([10, ""]);
  });

  test.each([
    ["long", "1,1,0\n1,2,5\n2,1,7\n2,2,0\n"],
    ["a matrix", ",1,2\n1,0,5\n2,7,0\n"],
  ])("numbers as labels, %s", (_, costs) => {
    expect(JSON.parse(run({ "c.csv": costs, "p.csv": "1,3\n2,1\n", "m.csv": ",0\n1,1\n2,3\n" }).stdout).value).toBe(10);
  });

  test.each([
    ["--cost c.csv --at-most p.csv", 'no table gives amounts for the "market" column'],
    [`${FLAGS} --marginal p.csv`, "an axis takes one --marginal"],
    [
      "--cost c.csv --marginal p.csv --marginal m.csv",
      "p.csv totals 2500, m.csv totals 1575; use --at-most for an axis with slack, or pass --normalize",
    ],
    [`${FLAGS} --marginal nowhere.csv`, "cannot read nowhere.csv: no such file"],
  ])("%s is refused", (flags, message) => {
    expect(run({}, flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

describe(".npy", () => {
  const costs = [4, 1, 7, 2, 6, 3];
  const masses = {
    "a.npy": npy("<i8", [2], BigInt64Array.of(2n, 4n)),
    "b.npy": npy("<f4", [3], Float32Array.of(1, 2, 3)),
  };
  const solveWith = (cost, flags = "--marginal a.npy --marginal b.npy") =>
    run({ ...masses, "c.npy": cost }, `--cost c.npy ${flags}`);

  test.each([
    ["float64", npy("<f8", [2, 3], Float64Array.from(costs))],
    ["Fortran order", npy("<i4", [2, 3], Int32Array.of(4, 2, 1, 6, 7, 3), { fortran: true })],
    [
      "big-endian, version 2",
      npy(">f8", [2, 3], Buffer.from(Float64Array.from(costs).buffer).swap64(), { version: 2 }),
    ],
    ["bytes", npy("|u1", [2, 3], Uint8Array.from(costs))],
    ["float16", npy("<f2", [2, 3], Uint16Array.of(0x4400, 0x3c00, 0x4700, 0x4000, 0x4600, 0x4200))],
  ])("%s", (_, cost) => expect(JSON.parse(solveWith(cost).stdout).value).toBe(13));

  test("neighbouring flags make a range", () => {
    const { stdout } = solveWith(
      npy("<f8", [2, 3], Float64Array.from(costs)),
      "--at-least a.npy --at-most a.npy --marginal b.npy",
    );
    expect(JSON.parse(stdout).value).toBe(13);
  });

  test.each([
    [npy("<f8", [2, 3], new Float64Array(5)), "has 40 bytes of data"],
    [npy("<c16", [2, 3], new Float64Array(12)), "holds the type <c16"],
    [npy("<f8", [3, 2], new Float64Array(6)), "a.npy has 2 amounts but axis 0"],
    [npy("<f8", [2, 3], new Float64Array(6).fill(NaN)), "is NaN"],
    ["1,2", "is not a .npy file"],
  ])("damaged file %#", (cost, message) =>
    expect(solveWith(cost)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );
});
