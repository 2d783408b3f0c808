import { describe, expect, test } from "vitest";
import { planWorkbook } from "../../../src/apps/tables/output/workbook.js";
import { reading } from "../../support/reading.js";
import { grid, workbook } from "../../support/workbooks.js";

// North sends 20 to Ash and 10 to Elm, and South 15 to Elm and 25 to Oak.
const VALUE = 225;
const TABLEAU = ",Ash,Elm,Oak,Supply\nNorth,2,5,9,30\nSouth,7,4,3,40\nDemand,20,25,25,";
const SHEETS = {
  Costs: "mill,shop,cost\nNorth,Ash,1\nNorth,Elm,6\nSouth,Ash,6\nSouth,Elm,1",
  Supply: "mill,capacity\nNorth,50\nSouth,50",
  Demand: "shop,demand\nAsh,40\nElm,10",
};

const solved = (sheets, options = {}, part = "") =>
  reading({ "b.xlsx": workbook(sheets, options) }, ["solve", `b.xlsx${part}`]);
const assigned = (rows, options = {}, part = "") =>
  reading({ "b.xlsx": workbook({ S: rows }, options) }, `assign b.xlsx${part}`);
const withCell = (text, row, column, cell) =>
  grid(text).map((cells, at) => (at === row ? cells.with(column, cell) : cells));
const withColumn = (text, heading, cell) => grid(text).map((cells, at) => [...cells, at === 0 ? heading : cell]);
const answer = (value, note = "") => ({ value, notes: expect.stringContaining(note) });
const refusal = (cause) => ({ refusal: expect.stringContaining(cause) });

describe.each([
  ["a formula without a value", { formula: "1+1" }, "holds a formula without a value"],
  ["a formula with a placeholder", { formula: "1+1", value: 0 }, "holds a formula without a value"],
  ["an error", { error: "#REF!" }, "holds the error #REF!"],
  ["a failed look-up", { error: "#N/A", formula: "NA()" }, "holds the error #N/A"],
  ["an error kept as text", "#N/A", "holds the error #N/A"],
])("%s is refused by its address", (_, cell, cause) => {
  const options = { settings: { calcPr: 'fullCalcOnLoad="1"' } };

  test.each([
    ["in a tableau", { S: withCell(TABLEAU, 1, 2, cell) }, "S!C2"],
    [
      "as every cost, beside distances",
      { ...SHEETS, Costs: withColumn(SHEETS.Costs.replace("cost", "km"), "cost", cell) },
      "Costs!D2",
    ],
    ["as every capacity", { ...SHEETS, Costs: withColumn(SHEETS.Costs, "capacity", cell) }, "Costs!D2"],
    ["as every minimum", { ...SHEETS, Least: withColumn("mill\nNorth\nSouth", "minimum", cell) }, "Least!B2"],
    ["beside labels of the costs", { ...SHEETS, More: withColumn("mill\nNorth\nSouth", "t", cell) }, "More!B2"],
  ])("%s", async (_, sheets, address) => {
    expect(await solved(sheets, options)).toEqual(refusal(`b.xlsx#${address} ${cause}`));
  });

  test("but only noted in a table that has nothing to do with the model", async () => {
    expect(await solved({ ...SHEETS, Ratios: [["margin", cell]] }, options)).toMatchObject(
      answer(50, "b.xlsx#Ratios was not used"),
    );
  });
});

describe("formulas", () => {
  test.each([
    ["with a prefix", (xml) => xml.replace(/<(\/?)(?=\w)/g, "<$1x:").replace("xmlns=", "xmlns:x=")],
    ["over several lines", (xml) => xml.replaceAll("><", ">\n  <")],
  ])("are found in XML %s", async (_, rewrite) => {
    expect(await solved({ S: withCell(TABLEAU, 1, 1, { formula: "1+1" }) }, { rewrite })).toEqual(
      refusal("S!B2 holds a formula"),
    );
    expect(await solved({ S: withCell(TABLEAU, 1, 1, { formula: "1+1", value: 2 }) }, { rewrite })).toMatchObject(
      answer(VALUE),
    );
  });

  test("count by their values, of which 0 is one once the workbook has been calculated", async () => {
    const Least = [
      ["mill", "minimum"],
      ["North", { formula: "1-1", value: 0 }],
      ["South", { formula: "5*6", value: 30 }],
    ];
    expect(await solved({ ...SHEETS, Least })).toMatchObject(answer(20 + 20 * 6 + 10));
    expect(await solved({ ...SHEETS, Least }, { settings: { calcPr: 'calcMode="manual"' } })).toMatchObject(
      answer(150, "may be old"),
    );
  });
});

test("formulas that are all 0 get a note", async () => {
  const Least = withColumn("mill\nNorth\nSouth", "minimum", { formula: "5*6", value: 0 });
  expect(await solved({ ...SHEETS, Least })).toMatchObject(answer(50, "b.xlsx#Least: every formula has the value 0"));
});

describe("a table without its numbers", () => {
  test.each([
    ["mill,minimum\nNorth,ten\nSouth,thirty", '"ten" is not a number'],
    ["mill,t\nNorth,=5*2\nSouth,=5*6", '"=5*2" is not a number'],
  ])("is refused if it would count: %j", async (More, cause) => {
    expect(await solved({ ...SHEETS, More })).toEqual(refusal(cause));
  });

  test("has no stand-in if it is the costs", async () => {
    const sheets = { ...SHEETS, Costs: "mill,shop,cost", Roads: SHEETS.Costs.replace("cost", "km") };
    expect(await solved(sheets)).toEqual(refusal("b.xlsx#Costs is headed as the costs, but has no numbers"));
  });

  test("is noted otherwise", async () => {
    const result = await solved({ ...SHEETS, Contacts: "mill,town\nNorth,Perth\nSouth,Truro" });
    expect(result).toMatchObject(answer(50, "b.xlsx#Contacts was not used"));
  });

  test("is noted when the costs are picked from among it", async () => {
    const files = { "b.xlsx": workbook(SHEETS), "s.csv": SHEETS.Supply, "d.csv": SHEETS.Demand };
    expect(await reading(files, "solve --cost b.xlsx --at-most s.csv --marginal d.csv")).toMatchObject(
      answer(50, "b.xlsx#Supply, b.xlsx#Demand were not used"),
    );
  });
});

test("a number may stand beside a table, without a heading", async () => {
  const Costs = SHEETS.Costs.replace("Elm,6", "Elm,6,7");
  expect(await solved({ ...SHEETS, Costs })).toMatchObject(answer(50, "column 4 was not used"));
});

test("distances beside the costs are neither costs nor amounts", async () => {
  const sheets = {
    ...SHEETS,
    Costs: withColumn(SHEETS.Costs, "capacity", 30),
    Roads: "mill,shop,km\nNorth,Ash,9\nNorth,Elm,8\nSouth,Ash,70\nSouth,Elm,60",
  };
  expect(await solved(sheets)).toMatchObject(answer(30 + 10 * 6 + 10, "b.xlsx#Roads was not used"));
});

test("a title that cuts a table in two gets a question", async () => {
  const Costs = SHEETS.Costs.replace("\nSouth,Elm", "\n\nBy rail\nSouth,Elm");
  expect(await solved({ ...SHEETS, Costs })).toEqual(refusal("is b.xlsx#Costs!A6:C7 the rest of b.xlsx#Costs!A1:C4?"));
});

test("a number stored as text may need --decimal", async () => {
  const files = { "b.xlsx": workbook({ S: withCell(TABLEAU, 1, 1, "1.250") }) };
  expect(await reading(files, "solve b.xlsx")).toEqual(refusal("--decimal"));
  expect(await reading(files, "solve b.xlsx", { decimal: "point" })).toMatchObject(answer(VALUE - 20 * 0.75));
});

describe("merged cells", () => {
  test("give their cost to each route", async () => {
    const S = { rows: withCell(TABLEAU, 1, 2, null), merges: ["B2:C2"] };
    expect(await solved({ S })).toMatchObject(answer(VALUE - 10 * 3, "the merged cells B2:C2 counts for each"));
  });

  test("give their capacity to each route", async () => {
    const rows = grid("mill,shop,cost,capacity\nNorth,Elm,6,25\nNorth,Ash,1,\nSouth,Ash,6,\nSouth,Elm,1,");
    expect(await solved({ ...SHEETS, Costs: { rows, merges: ["D2:D3"] } })).toMatchObject(
      answer(25 + 15 * 6 + 10, "D2:D3"),
    );
  });

  test("hide what they cover, and leave a title one", async () => {
    const S = { rows: `Week 12,old,old,,\n${TABLEAU}`, merges: ["A1:E1"] };
    expect(await solved({ S })).toMatchObject(answer(VALUE, '"Week 12" was taken as a title'));
  });
});

describe("what is hidden", () => {
  test.each(["hidden", "veryHidden"])("a sheet that is %s counts only by name", async (state) => {
    const sheets = { Old: { rows: TABLEAU, state }, ...SHEETS };
    expect(await solved(sheets)).toMatchObject(answer(50, "b.xlsx#Old is hidden"));
    expect(await solved(sheets, {}, "#Old")).toMatchObject(answer(VALUE));
  });

  test("rows and columns count, with a note", async () => {
    expect(await solved({ S: { rows: TABLEAU, hiddenRows: [3] } })).toMatchObject(
      answer(VALUE, "hidden rows count like the others (3)"),
    );
    expect(await solved({ S: { rows: TABLEAU, hiddenColumns: [3] } })).toMatchObject(
      answer(VALUE, "hidden columns count like the others (C)"),
    );
  });
});

describe("a tableau is found", () => {
  const accounting = grid(TABLEAU).map((cells) =>
    cells.map((value) => (typeof value === "number" ? { value, format: "#,##0.00\\ _D_M" } : value)),
  );
  const far = (cell) => ({ rows: { ...grid(TABLEAU), 1048575: { 16383: cell } } });

  test.each([
    ["beside a chart sheet", { Chart: { isChart: true }, S: TABLEAU }, {}, ""],
    ["in cells without addresses", { S: TABLEAU }, { addresses: false }, ""],
    ["in a format whose letters look like a date's", { S: accounting }, {}, ""],
    ["with a format in the last cell of the sheet", { S: far({ format: "0.0" }) }, {}, ""],
    [
      "with text in the last cell of many sheets",
      {
        S: far("end"),
        ...Object.fromEntries([..."ABCDEFGH"].map((title) => [title, { rows: { 1048575: { 16383: "end" } } }])),
      },
      {},
      "",
    ],
    ["by a defined name", { S: `${TABLEAU}\nchecked,1,2` }, { names: { Model: "S!$A$1:$E$4" } }, "#model"],
    [
      "by a range in Excel's quoting",
      { "Mill's week!": `${TABLEAU}\nchecked,1,2`, S: "a,1" },
      {},
      "#'Mill''s week!'!$A$1:$E$4",
    ],
  ])("%s", async (_, sheets, options, part) => {
    expect(await solved(sheets, options, part)).toMatchObject(answer(VALUE));
  });
});

test("a pivot table from pandas has its headings on two rows", async () => {
  const Costs = { rows: ",cost,\nshop,Ash,Elm\nmill\nNorth,1,6\nSouth,6,1", merges: ["B1:C1"] };
  const Demand = ",0\nAsh,40\nElm,10";
  expect(await solved({ ...SHEETS, Costs, Demand })).toMatchObject({
    value: 50,
    axes: [{ name: "mill" }, { name: "shop" }],
  });
  expect(await assigned(Costs)).toMatchObject({ value: 2, unmatchedRows: [] });
});

describe("labels are as the sheet shows them", () => {
  const labelsOf = async (cells, options?) =>
    (
      await assigned(
        [
          [null, ...cells],
          ["a", 1, 2],
          ["b", 2, 1],
        ],
        options,
      )
    ).axes[1].labels;

  test.each([
    [[1.5, 0.1 + 0.2], undefined, ["1.5", "0.3"]],
    [[7, 12], "000", ["007", "012"]],
    [[46027, 46028], "d mmm yyyy", ["5 Jan 2026", "6 Jan 2026"]],
    [[46027 + 1 / 3, 46027 + 49 / 72], "yyyy-mm-dd hh:mm", ["2026-01-05 08:00", "2026-01-05 16:20"]],
    [[0.25, 0.75], "h:mm AM/PM", ["6:00 AM", "6:00 PM"]],
    [["𠮷田 😀", "R&D <1>"], undefined, ["𠮷田 😀", "R&D <1>"]],
  ])("%j in %s", async (values, format, shown) => {
    expect(await labelsOf(values.map((value) => ({ value, format })))).toEqual(shown);
  });

  test("with dates that start in 1904", async () => {
    const cells = [0, 1].map((value) => ({ value, format: "yyyy-mm-dd" }));
    expect(await labelsOf(cells, { settings: { workbookPr: 'date1904="1"' } })).toEqual(["1904-01-01", "1904-01-02"]);
  });

  test("with dates and times that are stored as ISO text, whichever year they start in", async () => {
    const asIso = (texts) => (xml) =>
      xml.replace(
        /<c ([^>]*?)(?: t="n")?><v>(900\d)<\/v>/g,
        (_, rest, k) => `<c ${rest} t="d"><v>${texts[k - 9000]}</v>`,
      );
    const dates = [9000, 9001].map((value) => ({ value, format: "yyyy-mm-dd" }));
    const S = [
      [null, "A", "B"],
      ...[
        [0, 1],
        [2, 3],
      ].map((row) => ["ab"[row[0] / 2], ...row.map((k) => ({ value: 9000 + k, format: "h:mm" }))]),
    ];
    for (const workbookPr of ["", 'date1904="1"']) {
      const texts = ["2026-03-02", "2027-01-01"];
      expect(await labelsOf(dates, { settings: { workbookPr }, rewrite: asIso(texts) })).toEqual(texts);
      const rewrite = asIso(["01:30:00", "T05:00", "PT26H", "1899-12-30T02:15:00"]);
      expect(await reading({ b: workbook({ S }, { settings: { workbookPr }, rewrite }) }, "assign b")).toMatchObject({
        value: 3.75,
      });
    }
  });

  test("and match by what they are", async () => {
    const dated = (text, format) =>
      grid(text).map((cells) => cells.map((cell) => (cell === "Ash" ? { value: 46027, format } : cell)));
    const sheets = { ...SHEETS, Costs: dated(SHEETS.Costs, "d mmm"), Demand: dated(SHEETS.Demand, "yyyy-mm-dd") };
    expect(await solved(sheets)).toMatchObject(answer(50));
  });

  test("after a round trip through a plan", async () => {
    const labels = ["A_x0041_B", "_x005F_", "_x0041_x0042_"];
    const bytes = await planWorkbook({
      Plan: { headings: ["mill", "shop", "cost"], rows: labels.map((label) => [label, "Ash", 1]) },
    });
    expect((await reading({ "p.xlsx": bytes }, "assign p.xlsx")).axes[0].labels).toEqual(labels);
  });
});

describe("times as costs", () => {
  const hours = (count) => ({ value: count / 24, format: "[h]:mm" });

  test("count in hours", async () => {
    const rows = [
      [null, "A", "B"],
      ["a", hours(1.5), hours(26)],
      ["b", hours(0.75), hours(40)],
    ];
    expect(await assigned(rows)).toMatchObject(answer(26.75, "numbers of hours"));
  });

  test("are refused beside plain numbers, and as dates", async () => {
    expect(
      await assigned([
        [null, "A", "B"],
        ["a", hours(1), 90],
        ["b", 1, 2],
      ]),
    ).toEqual(refusal("format them alike"));
    expect(await solved({ S: withCell(TABLEAU, 1, 1, { value: 46027, format: "d mmm" }) })).toEqual(
      refusal('"5 Jan" is a date'),
    );
  });
});

test("blank rows and columns of a bare matrix keep their places", async () => {
  expect(await assigned("5,,1\n,,\n1,,5")).toMatchObject({ value: 2, unmatchedRows: [1], unmatchedColumns: [1] });
  expect(await assigned(",5,1\n,1,5", {}, "#A1:C2")).toMatchObject({ value: 2, unmatchedColumns: [0] });
  expect(await assigned({ rows: { ...grid("5,1\n1,5"), 1048575: [3] } })).toEqual(refusal("remove the stray cells"));
});

test("a flipped bit is found by the archive's checksum", async () => {
  const bytes = workbook({ S: TABLEAU }, { level: 0 });
  bytes[bytes.indexOf("<v>9</v>") + 3] ^= 1;
  expect(await reading({ "b.xlsx": bytes }, "solve b.xlsx")).toEqual(refusal("does not match its checksum"));
});
