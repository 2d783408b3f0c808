import { readFileSync } from "node:fs";
import { join } from "node:path";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { solve } from "../../../src/index.js";
import { folderWith } from "../../support/cli.js";
import { grid } from "../../support/workbooks.js";

// North sends 20 to Ash and 10 to Elm, and South 15 to Elm and 25 to Oak.
const VALUE = 20 * 2 + 10 * 5 + 15 * 4 + 25 * 3;
const FILES = {
  "c.csv": "mill,shop,cost\nNorth,Ash,2\nNorth,Elm,5\nNorth,Oak,9\nSouth,Ash,7\nSouth,Elm,4\nSouth,Oak,3\n",
  "s.csv": "mill,supply\nNorth,30\nSouth,40\n",
  "d.csv": "shop,demand\nAsh,20\nElm,25\nOak,25\n",
};
const FLAGS = "solve --cost c.csv --marginal s.csv --marginal d.csv";
const TABLEAU = ",Ash,Elm,Oak,Supply\nNorth,2,5,9,30\nSouth,7,4,3,40\nDemand,20,25,25,\n";

const run = (files, line = FLAGS) => folderWith({ ...FILES, ...files }).axial(`${line} --json`);
const book = async (sheets) =>
  Buffer.from(
    await (
      await writeWorkbook(
        Object.entries(sheets).map(([sheet, data]) => ({ sheet, data: typeof data === "string" ? grid(data) : data })),
      ).toBlob()
    ).arrayBuffer(),
  );

function expectValue({ status, stdout, stderr }, value, note = "") {
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).value).toBeCloseTo(value, 9);
  expect(stderr).toContain(note);
}

function expectRefusal(result, message) {
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
}

describe("a tableau", () => {
  test.each([
    ["by its headings", TABLEAU],
    ["by an empty corner", TABLEAU.replace("Supply", "Arz").replace("Demand", "Talep")],
    ["by the total in its corner", TABLEAU.replace("Supply", "Arz").replace("Demand,20,25,25,", "Talep,20,25,25,70")],
    ["under a title", `Week 12\n\n${TABLEAU}`],
    ["with its columns turned round", TABLEAU.replace(/.+/g, (line) => line.split(",").reverse().join())],
    ["with remarks", TABLEAU.replace(/.+/g, "$&,checked")],
    [
      "in Markdown",
      TABLEAU.replace(/.+/g, (line) => `| ${line.replaceAll(",", " | ")} |`)
        .replace("\n", "\n|---|--:|:-:|---|---|\n")
        .replace("Demand", "**Demand**"),
    ],
    [
      "aligned with spaces",
      "            Ash Row  Elm  Oak  Supply\nNorth Mill  2        5    9    30\nSouth Mill  7        4    3    40\nDemand      20       25   25\n",
    ],
    ["with single spaces", "Ash Elm Oak Supply\nNorth 2 5 9 30\nSouth 7 4 3 40\nDemand 20 25 25\n"],
    ["in full-width digits", TABLEAU.replace(/\d/g, (digit) => "０１２３４５６７８９"[digit])],
    ["with closed routes", TABLEAU.replace("9", "M").replace("7", "n/a")],
  ])("%s", (_, text) => expectValue(run({ "t.csv": text }, "solve t.csv"), VALUE));

  test("the larger side is at most", () => {
    expectValue(run({ "t.csv": TABLEAU.replace("40", "55") }, "solve t.csv"), VALUE - 10, "15 of it is left over");
    expectValue(run({ "t.csv": TABLEAU.replace("30", "20") }, "solve t.csv"), VALUE - 50, "Elm is 10 short");
  });

  test.each([
    ["a plain matrix", ",Ash,Elm,Oak\nNorth,2,5,9\nSouth,7,4,3\nWest,1,1,8\n"],
    ["distances with an empty diagonal", ",Ash,Elm,Oak\nAsh,,5,9\nElm,5,,3\nOak,9,3,\n"],
    ["a matrix whose last route is closed", ",A,B,C\nVan 1,2,5,9\nVan 2,7,4,3\nVan 3,6,6,\n"],
    ["a matrix with totals", ",Ash,Elm,Yht.\nNorth,2,5,7\nSouth,7,4,11\nYht.,9,9,18\n"],
  ])("%s is none", (_, text) => expectRefusal(run({ "t.csv": text }, "solve t.csv"), "has no supply column"));

  test("a wrong corner is refused", () =>
    expectRefusal(run({ "t.csv": TABLEAU.replace("25,\n", "25,71\n") }, "solve t.csv"), "the corner"));
});

describe("columns and habits", () => {
  const withColumn = (text, heading, cells) =>
    text.replace(/.+/g, (line, at) => `${line},${at === 0 ? heading : cells.shift()}`);
  const withKilometres = () => withColumn(FILES["c.csv"], "km", [1, 1, 1, 1, 1, 1]);

  test.each([
    ["a column of kilometres", { "c.csv": withKilometres() }, VALUE, '"km" was not used'],
    [
      "a column of carriers",
      {
        "c.csv": FILES["c.csv"].replace(/,(\d|cost)$/gm, (end) => (end === ",cost" ? ",carrier,cost" : `,Rail${end}`)),
      },
      VALUE,
      '"carrier"',
    ],
    [
      "capacities, some empty",
      { "c.csv": withColumn(FILES["c.csv"], "capacity", [15, "", "", "", "", 99]) },
      VALUE + 5 * (7 - 2 + 5 - 4),
      "the most that a route carries",
    ],
    [
      "places beside the supply",
      { "s.csv": "mill,town,lat,supply\nNorth,Ash,51.5,30\nSouth,Elm,50.1,40\n" },
      VALUE,
      '"town", "lat"',
    ],
    ["amounts in a row", { "d.csv": "Ash,Elm,Oak\n20,25,25\n" }, VALUE, ""],
    ["a total", { "d.csv": `${FILES["d.csv"]}Yhteensä,70\n` }, VALUE, "sum of the other rows"],
    [
      "totals round a matrix",
      {
        "c.csv": ",Ash,Elm,Oak,Total\nNorth,2,5,9,16\nSouth,7,4,3,14\nTotal,9,9,12,30\n",
        "s.csv": `${FILES["s.csv"]}Total,70\n`,
      },
      VALUE,
      '"Total" was not used: it holds totals',
    ],
    [
      "a pivot table",
      {
        "c.csv":
          "mill,shop,cost\nNorth,Ash,2\n,Elm,5\n,Oak,9\nNorth Total,,16\nSouth,Ash,7\n,Elm,4\n,Oak,3\nSouth Total,,14\nGrand Total,,30\n",
      },
      VALUE,
      "3 rows of totals",
    ],
    [
      "a closed first route",
      {
        "c.csv": FILES["c.csv"].replace(
          "North,Ash,2\nNorth,Elm,5\nNorth,Oak,9",
          "North,Oak,x\nNorth,Ash,2\nNorth,Elm,5",
        ),
      },
      VALUE,
      "close a route",
    ],
    [
      "a shop called Total",
      { "c.csv": FILES["c.csv"].replaceAll("Oak", "Total"), "d.csv": "shop,demand\nAsh,20\nElm,15\nTotal,35\n" },
      VALUE - 10,
      "",
    ],
    [
      "a numbered title over remarks",
      { "s.csv": `Week 12\n${FILES["s.csv"].replaceAll("\n", ",seen\n")}` },
      VALUE,
      "title",
    ],
    ["full-width labels", { "s.csv": FILES["s.csv"].replace("North", "Ｎｏｒｔｈ") }, VALUE, ""],
  ])("%s", (_, files, value, note) => expectValue(run(files), value, note));

  test("--value picks the column, and is asked for when headings do not tell", () => {
    const unclear = { "c.csv": withKilometres().replace("cost", "hours") };
    expectRefusal(run(unclear), "--value");
    expectValue(run(unclear, `${FLAGS} --value km`), 70);
    expectRefusal(run(unclear, `${FLAGS} --value miles`), "is not the heading");
  });

  test("a dash needs --dash", () => {
    const files = { "c.csv": FILES["c.csv"].replace("9", "–") };
    expectRefusal(run(files), "--dash zero or --dash closed");
    expectValue(run(files, `${FLAGS} --dash closed`), VALUE);
    expectValue(run(files, `${FLAGS} --dash zero`), VALUE - 10 * (5 - 4 + 3));
  });

  test("a closed route is closed when maximising too", () =>
    expectValue(
      run({ "t.csv": ",Ash,Elm,Supply\nNorth,M,1,1\nSouth,2,9,1\nDemand,1,1,\n" }, "solve t.csv --maximize"),
      3,
    ));

  test("a total that is wrong is refused", () =>
    expectRefusal(run({ "d.csv": `${FILES["d.csv"]}Total,75\n` }), "not the sum of the other rows"));

  test.each([
    ["Windows-1250", "Łódź", "a3f3649f"],
    ["Windows-1251", "Омск", "ceecf1ea"],
    ["Shift-JIS", "東京", "938c8b9e"],
  ])("%s is found from the other files, or named", (encoding, label, hex) => {
    const encoded = (text) =>
      Buffer.from(text.replaceAll("North", Buffer.from(hex, "hex").toString("latin1")), "latin1");
    expectValue(
      run({ "c.csv": FILES["c.csv"].replaceAll("North", label), "s.csv": encoded(FILES["s.csv"]) }),
      VALUE,
      encoding,
    );
    expect(
      JSON.parse(run({ "t.csv": encoded(TABLEAU) }, `solve t.csv --encoding ${encoding}`).stdout).labels[0][0],
    ).toBe(label);
  });
});

describe("sums", () => {
  const files = {
    "c.csv": "mill,shop,good,cost\nN,A,x1,1\nN,A,x2,1\nN,B,x1,2\nN,B,x2,2\nS,A,x1,4\nS,A,x2,6\nS,B,x1,3\nS,B,x2,3\n",
    "d.csv": ",A,B\nx1,5,1\nx2,5,\n",
    "s.csv": "supply,good,mill\n9,x1,N\n9,x2,N\n9,x1,S\n9,x2,S\n",
    "l.csv": "mill,shop,limit\nN,A,7\n",
  };
  const line = "solve --cost c.csv --at-most s.csv --marginal d.csv --at-most l.csv";

  test("long tables and matrices bound sums", () =>
    expectValue(run(files, line), 7 + 3 * 4 + 2, "sums by mill and shop"));

  test("a conflict is named by its labels", () => {
    const { status, stdout } = folderWith({ ...files, "l.csv": "mill,shop,limit\nN,A,7\nS,A,1\n" }).axial(line);
    expect(status).toBe(3);
    expect(stdout).toMatch(/mill × shop: .*S, A \(1\)/);
  });
});

describe("workbooks", () => {
  const sideBySide = [
    [{ value: "Supply", columnSpan: 2 }, null, null, { value: "Demand", columnSpan: 2 }, null],
    ["North", "30", null, "Ash", 20],
    ["South", 40, null, "Elm", 25],
    [null, null, null, "Oak", 25],
  ];

  test("the tables are found among the sheets", async () => {
    const files = {
      "b.xlsx": await book({
        "Read me": "Ask the office",
        Rates: FILES["c.csv"],
        Amounts: sideBySide,
        Staff: "Ann,3\nBo,4",
      }),
    };
    expectValue(run(files, "solve b.xlsx"), VALUE, "b.xlsx#Rates was taken as the costs");
    expectValue(run(files, "solve --cost c.csv --marginal b.xlsx#amounts"), VALUE);
    expectValue(
      run(files, "solve --cost b.xlsx#Rates --at-most b.xlsx#Amounts!A2:B3 --marginal b.xlsx#Amounts!D:E"),
      VALUE,
    );
    expectRefusal(
      run(files, "solve --cost c.csv --at-most b.xlsx#Amounts"),
      "b.xlsx#Amounts!A1:B3, b.xlsx#Amounts!D1:E4",
    );
    expectRefusal(run(files, "solve b.xlsx#Rate"), 'no sheet "Rate"');
  });

  test("tables may stand one under the other, with fractions", async () =>
    expectValue(
      run(
        {
          "b.xlsx": await book({
            All: `,Ash,Elm,Oak\nNorth,2.125,5,9\nSouth,7,4,3\n\n${FILES["s.csv"]}\n${FILES["d.csv"]}`,
          }),
        },
        "solve b.xlsx --decimal comma",
      ),
      VALUE + 2.5,
    ));

  test("two tables of costs get a question", async () =>
    expectRefusal(
      run({ "b.xlsx": await book({ May: FILES["c.csv"], June: FILES["c.csv"], Amounts: sideBySide }) }, "solve b.xlsx"),
      "Which holds the costs? Pass it with --cost",
    ));

  const edited = async (change) => {
    const members = unzipSync(await book({ Plan: TABLEAU }));
    const sheet = "xl/worksheets/sheet1.xml";
    return { "b.xlsx": zipSync({ ...members, [sheet]: strToU8(change(strFromU8(members[sheet]))) }) };
  };
  const withCell = (cell) => edited((xml) => xml.replace(/<c r="B2".*?<\/c>/, cell));

  test("a formula counts by its stored value, and an error or a missing value is refused", async () => {
    expectValue(run(await withCell('<c r="B2"><f>1+0</f><v>1</v></c>'), "solve b.xlsx"), VALUE - 20);
    expectRefusal(run(await withCell('<c r="B2" t="e"><f>1/0</f><v>#DIV/0!</v></c>'), "solve b.xlsx"), "#DIV/0!");
    expectRefusal(run(await withCell('<c r="B2"><f>1+0</f><v></v></c>'), "solve b.xlsx"), "#NOT CALCULATED");
  });

  test("one that unpacks too far is refused", async () =>
    expectRefusal(run(await edited((xml) => xml.padEnd(1.01e8)), "solve b.xlsx"), "the limit is 100 MB"));

  test("--out writes the plan and the bounds, with labels as text", async () => {
    const { folder, axial } = folderWith({
      "t.csv": TABLEAU.replace("40", "55").replace("North", "=1+1").replace("Ash", "007"),
    });
    expect(axial("solve t.csv --out p.xlsx").status).toBe(0);
    const [plan, bounds] = await readWorkbook(new Blob([readFileSync(join(folder, "p.xlsx"))]));
    expect(plan.data).toContainEqual(["=1+1", "007", 20]);
    expect(bounds.data).toContainEqual(["from", "=1+1", 0, 30, 20, 10, 0]);
    expect(bounds.data).toContainEqual(["to", "Elm", 25, 25, 25, 0, 4]);
  });
});

describe("a long table that is scanned from its bytes", () => {
  const [side, costOf] = [150, (i, j) => ((i * 7919 + j * 104729) % 9973) / 100];
  const amounts = (prefix) => Array.from({ length: side }, (_, i) => `${prefix} ${i},1`).join("\n");
  const rows = Array.from({ length: side * side }, (_, k) => [
    `Köln ${Math.floor(k / side)}`,
    `shop ${k % side}`,
    costOf(Math.floor(k / side), k % side),
  ]);
  const { value } = solve({ cost: rows.map((row) => row[2]), marginals: [0, 1].map(() => new Array(side).fill(1)) });
  const plain = `from,to,cost\n${rows.map((row) => row.join()).join("\n")}`;
  const runOn = (text) => run({ "c.csv": text, "s.csv": amounts("Köln"), "d.csv": amounts("shop") });

  test.each([
    ["plain", plain],
    ["quoted, with CRLF", plain.replace(/[^,\n]+ \d+/g, '"$&"').replaceAll("\n", "\r\n")],
    ["with decimal commas", plain.replaceAll(",", ";").replaceAll(".", ",")],
    ["with a column more", plain.replace(/,(?=[^,]*$)/gm, ",7,").replace("7,cost", "km,cost")],
    ["with a late row that only the general reader takes", plain.replace("Köln 149,shop 9,", ",shop 9,")],
  ])("%s", (_, text) => expectValue(runOn(text), value));

  test("late faults name their line", () => {
    expectRefusal(runOn(`${plain}\nKöln 0,shop 0,1`), "line 22502: the route");
    expectRefusal(runOn(plain.replace(/[^,]*$/, "1.2.3")), "line 22501");
  });
});

describe("assign, --best and distance", () => {
  const json = (files, line) => JSON.parse(run(files, line).stdout);

  test.each([
    ["a labelled matrix", ",Saw,Glue,Sand\nAnn,2,5,9\nBo,1,6,M\n"],
    ["a bare matrix", "2,5,9\n1,6,inf\n"],
    ["a long table", "who,job,hours\nAnn,Saw,2\nAnn,Glue,5\nAnn,Sand,9\nBo,Saw,1\nBo,Glue,6\n"],
  ])("%s", (_, text) => {
    expect(json({ "m.csv": text }, "assign m.csv")).toMatchObject({
      value: 6,
      matches: [
        [0, 1],
        [1, 0],
      ],
      unmatchedColumns: [2],
    });
    expect(json({ "m.csv": text }, "assign m.csv --best 9").ranked.map(({ value }) => value)).toEqual([6, 8, 10, 15]);
    expect(json({ "m.csv": text }, "assign m.csv --unmatched-cost 3,0").value).toBe(4);
  });

  test("the best whole plans come in order", () => {
    expect(json({}, `${FLAGS} --integer --best 3`).ranked.map(({ value }) => value)).toEqual([
      VALUE,
      VALUE + 5,
      VALUE + 6,
    ]);
    expectRefusal(run({}, `${FLAGS} --best 3`), "--integer");
  });

  test("distances between points and between grids", () => {
    expect(json({ "a.csv": "x,y\n0,0\n1,0\n", "b.csv": "x,y\n3,4\n4,4\n" }, "distance a.csv b.csv")).toMatchObject({
      value: 25,
      distance: 5,
    });
    expect(json({ "a.csv": "1,0,0\n0,0,0\n", "b.csv": "0,0,7\n" }, "distance a.csv b.csv --grid --power 1").value).toBe(
      2,
    );
  });
});
