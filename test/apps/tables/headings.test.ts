import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { npy } from "../../support/cli.js";
import { reading } from "../../support/reading.js";

const AMOUNTS = { "s.csv": "mill,supply\nNorth,50\nSouth,50", "d.csv": "shop,demand\nAsh,40\nElm,10" };
const ROUTES = ["North,Ash", "North,Elm", "South,Ash", "South,Elm"];

const table = (headings, ...rest) =>
  [`mill,shop,${headings}`, ...ROUTES.map((route, k) => `${route},${rest[k]}`)].join("\n");
const solved = (costs, files = {}) =>
  reading({ ...AMOUNTS, "c.csv": costs, ...files }, "solve --cost c.csv --at-most s.csv --marginal d.csv");
const assigned = (text, settings = {}) => reading({ "m.csv": text }, "assign m.csv", settings);
const answer = (value, note = "") => ({ value, notes: expect.stringContaining(note) });
const refusal = (cause) => ({ refusal: expect.stringContaining(cause) });

describe("a heading decides what a column is", () => {
  test.each([40, 200])("a capacity that only the last of %i² routes has", async (side) => {
    const places = [...new Array(side).keys()];
    const routes = places.flatMap((i) => places.map((j) => `P${i},M${j},${i === j ? 1 : 5},`));
    const amounts = (stem) => places.map((k) => `${stem}${k},1`).join("\n");
    const files = { "s.csv": amounts("P"), "d.csv": amounts("M") };
    for (const heading of ["capacity", "cap"])
      expect(await solved(`plant,market,cost,${heading}\n${routes.join("\n")}0\n`, files)).toMatchObject(
        answer(side + 8),
      );
    expect(await solved(`plant,market,cost,remark\n${routes.join("ok\n")}#REF!\n`, files)).toEqual(
      refusal("column 4 holds the error #REF!"),
    );
  });

  test.each([
    [table("km,cost", "1,ask", "2,ask", "3,ask", "4,6"), '"ask" is not a number, in the column "cost"'],
    [table("km,Unit cost (EUR)", "1,", "2,", "3,", "4,"), "is empty"],
    [table("cost,capacity", "1,low", "6,high", "6,high", "1,high"), '"low" is not a number'],
    [table("cost,minimum", "1,some", "6,", "6,", "1,"), '"some" is not a number, in the column "minimum"'],
    [table("cost", 1, "#N/A", 6, 1), "line 3: column 3 holds the error #N/A"],
  ])("so one without its numbers is refused: %j", async (costs, cause) => {
    expect(await solved(costs)).toEqual(refusal(cause));
  });

  test("in a table of amounts too", async () => {
    for (const heading of ["last year", 2025]) {
      const files = { "d.csv": `shop,${heading},demand\nAsh,30,open\nElm,5,open` };
      expect(await solved(table("cost", 1, 6, 6, 1), files)).toEqual(
        refusal('"open" is not a number, in the column "demand"'),
      );
    }
  });

  test.each([
    table("km,cost centre", "1,east", "6,east", "6,west", "1,west"),
    table("cost,price", "1,", "6,", "6,", "1,"),
    table("cost,min,capacity", "1,,unlimited", "6,,", "6,,", "1,,no limit"),
    table("cost", 1, 6, 6, 1).replace("mill,shop", "supply,demand"),
  ])("but a word in a heading is no more than that: %j", async (costs) => {
    expect(await solved(costs)).toMatchObject(answer(50));
  });
});

test("a long table is read whole when its later rows are much shorter than its first", async () => {
  const places = [...new Array(250).keys()];
  const routes = places.flatMap((i) =>
    places.map((j) => `P${i},M${j},${i === j ? 1 : 5},${i < 3 ? "long ".repeat(30) : "ok"}`),
  );
  const [supply, demand] = ["P", "M"].map((stem) => places.map((k) => `${stem}${k},1`).join("\n"));
  expect(
    await solved(`plant,market,cost,remark\n${routes.join("\n")}`, { "s.csv": supply, "d.csv": demand }),
  ).toMatchObject(answer(250));
});

describe("a matrix to assign", () => {
  test.each([
    ["5,,1\n1,,5", { value: 2, unmatchedColumns: [1] }],
    [",,\n5,1,\n1,5,", { value: 2, unmatchedRows: [0], unmatchedColumns: [2] }],
    ["3,,,,\n1,2,9,9,9", { value: 5 }],
    ["a,3,,,,\nb,1,2,9,9,9", { value: 5 }],
    ["0,1,2\n6,2,4\n2,6,9\n5,8,2", answer(6, "the numbers on line 1 were taken as labels")],
    ["0,1,2\n1,0,1\n2,1,0", { value: 0, unmatchedRows: [] }],
    [",0,1\n0,6,2\n1,2,6", { value: 4 }],
    [",7,3\n2,8,4\n9,1,6", { value: 6 }],
    ["worker,101,205\na,6,2\nb,2,6", { value: 4, unmatchedRows: [] }],
    ["id,A,B\n1,6,2\n2,2,6", { value: 4, unmatchedColumns: [] }],
    ["worker,job,cost\na,A,6\na,B,2\nb,A,3\nTotal,,11", answer(5, "a row of totals adds up")],
    ["worker,job,cost\n1,7,6\n2,8,5", { value: 11 }],
    ["worker,job,km,cost\n1,7,1,6\n1,8,1,2\n2,7,1,2\n2,8,1,6", { value: 4 }],
  ])("%j", async (text, result) => {
    expect(await assigned(text)).toMatchObject(result);
  });

  test.each([
    "crew,Paint,Weld,notes\na,6,2,new\nb,2,6,\n",
    "crew,Paint,Freight,status\na,6,2,new\nb,2,6,away\n",
    "crew,town,Paint,Weld\na,Perth,6,2\nb,Truro,2,6\n",
    ",Paint,comment,Weld\na,6,17,2\nb,2,see 17,6\n",
    "Paint,Weld,name\n6,2,a\n2,6,b\n",
  ])("is still one with a column of text: %j", async (text) => {
    expect(await assigned(text)).toMatchObject({ value: 4, axes: [{ labels: ["a", "b"] }, { labels: { length: 2 } }] });
  });

  test.each([
    [",4,5\n1.0,6,9\n3.0,2,8", { none: 5 + 1 + 2, both: 9 + 2 }],
    ["0,1,2\n6,2,4\n2,6,9", { none: 2 + 2 + 2, columns: 2 + 2 }],
  ])("gets a question where %j could be two", async (text, values) => {
    expect(await assigned(text)).toEqual(refusal("Pass --labels"));
    for (const [labels, value] of Object.entries(values))
      expect(await assigned(text, { labels })).toMatchObject({ value });
  });

  test.each([
    ["crew,Paint,Weld\na,6,tbd\nb,2,tbd", '"tbd" in column 3 is not a number'],
    ["crew,Paint,Weld,Drill\na,6,soon,1\nb,2,soon,1", '"soon" in column 3 is not a number'],
    ["6,2\n?,6", "Pass --labels"],
    ["about 6,2\n2,6", "Pass --labels"],
    ["name\tchoices\na\t3,2,0\nb\t1,2,0", "Ranked choices need a table of the options"],
  ])("is refused as %j", async (text, cause) => {
    expect(await assigned(text)).toEqual(refusal(cause));
  });
});

test("a tableau aligned with spaces may have one label that runs up to its number", async () => {
  const text = "site  Ash  Elm  Oak  supply\nHill  2    5    9    30\nPier  7    4    3    40\ndemand 20  25  25\n";
  expect(await reading({ "t.txt": text }, "solve t.txt")).toMatchObject(answer(225));
});

test.each([
  ["rows", "Ash,Elm,Oak,Supply\n2,5,9,30\n7,4,3,40\n20,25,25,"],
  ["columns", "North,2,5,9,30\nSouth,7,4,3,40\nDemand,20,25,25,"],
])("a tableau's costs are not taken for the labels of its %s", async (side, text) => {
  expect(await reading({ "t.csv": text }, "solve t.csv")).toEqual(refusal(`the tableau's ${side} have no labels`));
});

test("a wrong --encoding is refused", async () => {
  const files = { "m.csv": Buffer.from(",A,B\nJos\xe9,1,2\nRen\xe9e,2,1", "latin1") };
  for (const encoding of ["utf-8", "shift-jis"])
    expect(await reading(files, "assign m.csv", { encoding })).toEqual(refusal(`line 2: the text is not ${encoding}`));
  expect((await reading(files, "assign m.csv", { encoding: "latin1" })).axes[0].labels).toEqual(["José", "Renée"]);
});

describe("points", () => {
  const distance = (a, b, flags = "") => reading({ a, b }, `distance a b${flags}`);

  test("under the header of NumPy's savetxt have no mass", async () => {
    expect(await distance("# x,y,z\n0,0,1\n5,0,2", "# x,y,z\n0,0,4\n5,0,5")).toMatchObject({ distance: 3 });
  });

  test("are refused when their masses are not numbers", async () => {
    expect(await distance("x,y,mass\n0,0,light\n5,0,heavy", "x,y\n0,0")).toEqual(refusal("line 2"));
  });

  test("come from .npy, a point in each row", async () => {
    const rows = npy("<f8", [2, 2], Float64Array.of(0, 1, 9, 1));
    const columns = npy("<i4", [2, 2], Int32Array.of(0, 9, 5, 5), { fortran: true });
    expect(await distance(rows, columns)).toMatchObject({
      distance: 4,
      notes: expect.stringContaining("2 points of equal mass"),
    });
    expect(
      await distance(npy("<f4", [2], Float32Array.of(1, 2)), npy("<f4", [2], Float32Array.of(4, 3))),
    ).toMatchObject({ distance: 2 });
    expect(await distance(npy("<f4", [1, 1, 1], Float32Array.of(1)), rows)).toEqual(refusal("--grid"));
    expect(await distance(npy("<f4", [1, 2], Float32Array.of(1, Number.NaN)), rows)).toEqual(
      refusal("point 0 is not finite"),
    );
  });

  test("on a grid keep their places beside a blank column", async () => {
    expect(await distance("1,,1", "0,2,0", " --grid")).toMatchObject({ distance: 1 });
  });
});

test("a flipped bit in an .npz is refused", async () => {
  const bytes = Buffer.from(
    zipSync({ "cost.npy": npy("|u1", [2, 2], Uint8Array.of(201, 202, 203, 204)) }, { level: 0 }),
  );
  expect(await reading({ "a.npz": bytes }, "assign a.npz#cost")).toMatchObject({ value: 405 });
  bytes[bytes.indexOf(Buffer.of(201, 202))] ^= 1;
  expect(await reading({ "a.npz": bytes }, "assign a.npz#cost")).toEqual(
    refusal("cost.npy does not match its checksum"),
  );
});
