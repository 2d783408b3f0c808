import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { npy } from "../../support/cli.js";
import { reading } from "../../support/reading.js";
import { grid, workbook } from "../../support/workbooks.js";

const answer = (value, note = "") => ({ value, notes: expect.stringContaining(note) });
const refusal = (cause) => ({ refusal: expect.stringContaining(cause) });

const NODES = "node,supply\nA,3\nB,-3";
const flowOf = (a, n = NODES, settings?) => reading({ a, n }, "flow a n", settings);
const parallel = (heading) => `from,to,cost,${heading}\nA,B,1,2\nA,B,5,2`;

const FILES = {
  c: ",Ash,Elm\nNorth,1,4\nSouth,3,9",
  s: "mill,supply\nNorth,5\nSouth,9",
  d: "shop,demand\nAsh,6\nElm,3",
};
const solved = (files, settings?, more = "") =>
  reading({ ...FILES, ...files }, `solve --cost c --at-most s --marginal d${more}`, settings);

test("the model is built from the reading alone", () => {
  const folder = "src/apps/tables/layouts/model";
  expect(readdirSync(folder).filter((name) => readFileSync(`${folder}/${name}`, "utf8").includes("/guess/"))).toEqual(
    [],
  );
});

describe("a heading is a bound only if all of it means one", () => {
  test.each(["capacity", "Max flow", "UpperBound", "max_tonnes_per_day", "Capacity (t/h)", "arc limit 2027"])(
    "%s is",
    async (heading) => expect(await flowOf(parallel(heading))).toMatchObject({ value: 7 }),
  );
  test.each(["speed limit", "duration_min", "time (min)", "TravelMin", "max km", "limit (km/h)", "min temp", "wagons"])(
    "%s is not",
    async (heading) => expect(await flowOf(parallel(heading))).toMatchObject(answer(3, "was not used")),
  );
  test.each(["max wagons", "weight limit", "lower deck", "min/max"])("%s gets a question", async (heading) =>
    expect(await flowOf(parallel(heading))).toEqual(refusal(`is "${heading}" the`)),
  );
  test("a route of a cost table may have a minimum too", async () =>
    expect(
      await solved({ c: "mill,shop,cost,min\nNorth,Ash,1,\nNorth,Elm,4,\nSouth,Ash,3,0\nSouth,Elm,9,1" }),
    ).toMatchObject({ value: 29 }));
});

describe("a correction", () => {
  test.each([
    [["wagons=capacity"], 7],
    [["a:4=max"], 7],
    [["a:Wagons = cost", "cost=unused"], 6],
    [["wagons=capacity", "a:4=unused"], 3],
  ])("%j gives %i", async (as, value) =>
    expect(await flowOf(parallel("wagons"), NODES, { as })).toMatchObject({ value }),
  );

  test("counts blank columns, and names a file by the end of its path", async () =>
    expect(
      await reading({ "in/a.csv": "A,B,,1,2\nA,B,,5,2", n: NODES }, "flow in/a.csv n", { as: ["a.csv:5=capacity"] }),
    ).toMatchObject({ value: 7 }));

  test.each([
    ["wagon=capacity", "there is no such column"],
    ["a:9=capacity", "there is no such column"],
    ["wagons=mass", "a column of a can be from, to, good, cost, capacity, min, opening, lot, unused"],
    ["wagons", "write a heading, = and a role"],
    ["a=capacity", "a table can be"],
  ])("%s is refused, since it would change nothing", async (correction, cause) =>
    expect(await flowOf(parallel("wagons"), NODES, { as: [correction] })).toEqual(refusal(cause)),
  );

  test("reaches every kind of table", async () => {
    expect(await solved({ s: "mill,a,b\nNorth,0,5\nSouth,7,9" }, { as: ["a=min", "b=capacity"] })).toMatchObject({
      value: 35,
    });
    expect(await solved({ d: "shop,a,b\nAsh,6,1\nElm,3,1" }, { as: ["b=demand"] })).toMatchObject({ value: 5 });
    expect(await solved({}, { as: ["d=at-most"] })).toMatchObject({ value: 0 });
    expect(await reading({ m: FILES.c }, "assign m", { as: ["Ash=unused"] })).toMatchObject({ value: 4 });
    expect(await reading({ m: "7,1,4\n8,3,9" }, "assign m", { as: ["m:1=label"] })).toMatchObject({
      value: 7,
      labels: [
        ["7", "8"],
        ["1", "2"],
      ],
    });
    expect(await reading({ m: "a,b,c\n1,1,5\n2,2,6" }, "assign m", { as: ["a=label", "b=label"] })).toMatchObject({
      value: 11,
    });
    expect(
      await reading({ t: ",Ash,Elm,t,u\nNorth,1,4,5,0\nSouth,3,9,9,0\nDemand,6,3,," }, "solve t", {
        as: ["t=capacity", "u=unused"],
      }),
    ).toMatchObject({ value: 26 });
    expect(
      await flowOf(parallel("km"), "node,in,out\nA,0,9\nB,3,0", { as: ["in=demand", "out=max-supply"] }),
    ).toMatchObject({ value: 3 });
    expect(
      await reading({ a: "who,then,now\nKim,Art,Choir", p: "Art,0\nChoir,1" }, "assign a --at-most p", {
        as: ["then=unused"],
      }),
    ).toMatchObject({ value: 1 });
  });
});

describe("labels", () => {
  test("that tell rows apart are not dropped", async () => {
    expect(await flowOf("from,to,via,cost\nA,B,rail,1\nA,B,road,5")).toEqual(refusal('"via" tells its rows apart'));
    expect(await flowOf("from,to,cost\nA,B,1", "node,product,supply\nA,7,3\nB,8,-3")).toMatchObject({
      status: "infeasible",
    });
    expect(await flowOf("from,to,k,cost\nA,B,1,1\nA,B,2,5", "node,k,supply\nA,1,3\nB,2,-3")).toEqual(
      refusal('"k" tells its rows'),
    );
    expect(await flowOf("from,to,via,cost\nA,B,rail,1\nB,A,road,5")).toMatchObject(answer(3, '"via" was not used'));
    expect(await solved({ d: "shop,week,demand\nAsh,this,6\nAsh,next,1\nElm,this,3" })).toEqual(
      refusal('"week" tells rows'),
    );
  });

  test("that differ by case are one only with a note, and where another table lists them once", async () => {
    const c = "mill,shop,cost\nNorth,Ash,1\nnorth,Elm,4\nSouth,Ash,3\nSouth,Elm,9";
    expect(await solved({ c })).toMatchObject(answer(26, '"north" was taken as "North"'));
    expect(await reading({ c }, "assign c")).toEqual(refusal('is "north" the same as "North"?'));
    const s = "North,5\nnorth,5\nSouth,9";
    expect(await solved({ c, s })).toEqual(refusal("--letter-case distinct"));
    expect(await solved({ c, s }, { letterCase: "distinct" })).toMatchObject({ value: 20 });
  });

  test.each([
    ",px,py,supply\n0,1,0,3\n1,0,1,-3",
    ",x,y,supply\n0,1,0,3\n1,0,1,-3",
    ",node,supply\n0,1,-3\n1,0,3",
    "zone,id,supply\n1,0,3\n0,1,-3",
    "zone,id,supply\n1,0,3\n0,7,0\n5,1,-3",
  ])("of nodes are told from positions and row numbers: %j", async (nodes) =>
    expect(await flowOf("from,to,cost\n0,1,1\n1,0,2", nodes)).toMatchObject({ value: 3 }),
  );

  test("stand beside row numbers in a matrix, and options may go by their numbers", async () => {
    const c = ",mill,Ash,Elm\n4,North,1,4\n2,South,3,9";
    expect(await solved({ c, d: ",shop,demand\n0,Ash,6\n1,Elm,3" })).toMatchObject({ value: 26 });
    expect(await reading({ c }, "assign c")).toMatchObject({
      value: 7,
      labels: [
        ["North", "South"],
        ["Ash", "Elm"],
      ],
    });
    expect(await reading({ c: `Unnamed: 0${c}` }, "assign c")).toMatchObject({ value: 7 });
    expect(await solved({ c: `id${c}` })).toMatchObject({ value: 26 });
    const files = {
      a: "name\twishes\nKim\t7,8\n# Lou has left, it seems\nMax\t7,8",
      p: "id\ttitle\tmax_pupils\n7\tArt\t1\n8\tChoir\t1",
    };
    expect(await reading(files, "assign a --at-most p")).toMatchObject({
      ...answer(3, "comments (3)"),
      unmatchedRows: [],
    });
  });
});

test.each([
  [
    "amounts across, under the headings of the costs",
    "mill,shop,cost",
    { s: "mill,1,2\ncapacity,5,9", d: "shop,1,2\ndemand,6,3" },
  ],
  [
    "a year over every column of numbers",
    "plant,market,2027",
    { s: "plant,2027\n1,5\n2,9", d: "market,2027\n1,6\n2,3" },
  ],
  ["row numbers", "plant,market,cost", { s: "no,plant,capacity\n1,2,9\n2,1,5", d: ",market,demand\n1,2,3\n2,1,6" }],
  ["amounts before their labels", "a,b,cost", { s: "capacity,plant\n5,1\n9,2", d: "demand,market\n6,1\n3,2" }],
])("labels that are numbers are read with %s", async (_, header, files) =>
  expect(await solved({ c: `${header}\n1,1,1\n1,2,4\n2,1,3\n2,2,9`, ...files })).toMatchObject({ value: 26 }),
);

test("a sum over labels that two axes share goes to the axis that has no table", async () => {
  const c = "plant,market,good,cost\n1,1,oats,1\n1,2,oats,4\n2,1,oats,3\n2,2,oats,9\n1,1,rye,0\n1,2,rye,0";
  expect(await solved({ c, s: "plant,capacity\n1,5\n2,9", d: "demand,oats,rye\n1,6,0\n2,3,0" })).toMatchObject(
    answer(26, "sums by market and good"),
  );
});

test("a sheet with its numbers first is not passed over", async () =>
  expect(
    await reading(
      { b: workbook({ Costs: FILES.c, Supply: FILES.s, Demand: FILES.d, Minimum: "least,mill\n8,South" }) },
      "solve b",
    ),
  ).toEqual(refusal('the number stands before "South"')));

describe("what a model lacks", () => {
  test.each([
    FILES.c,
    "mill,shop,cost\nNorth,Ash,1\nNorth,Elm,4\nSouth,Ash,3\nSouth,Elm,9",
    ",North,South\nAsh,1,3\nElm,4,9",
  ])("an axis without amounts has no limits: %j", async (c) =>
    expect(await reading({ ...FILES, c }, "solve --cost c --marginal d")).toMatchObject(answer(18, "has no limits")),
  );

  test("but not where a table was left out, which may have been meant for it", async () => {
    const book = workbook({ Costs: FILES.c, Demand: FILES.d, Supply: "Nord,5\nSüd,9" });
    expect(await reading({ b: book }, "solve b")).toEqual(refusal("no table gives amounts"));
  });

  test("arcs alone carry what their minimums ask, and -1 may be no bound on either side", async () => {
    expect(await reading({ a: "from,to,cost,lower\nA,B,2,0\nB,A,1,4" }, "flow a")).toMatchObject(
      answer(12, "go round"),
    );
    const arcs = "Start,End,Cost,UpperBound,LowerBound\nA,B,1,2,-1\nA,B,5,-1,-1";
    expect(await flowOf(arcs, NODES, { negativeCapacity: "unlimited" })).toMatchObject({ value: 7 });
    expect(await flowOf(arcs.replace("2,-1", "2,-4"), NODES, { negativeCapacity: "unlimited" })).toEqual(
      refusal("the minimum is -4"),
    );
  });
});

test("a cost in parts adds up, either way round or by one axis, and a route that a part lacks is closed", async () => {
  const inParts = (e) => solved({ e }, { as: ["e=part"] }, " --cost e");
  expect(await solved({ e: FILES.c }, {}, " --cost e")).toEqual(refusal("over the same labels"));
  expect(await inParts("shop,mill,cost\nAsh,North,1\nElm,North,4\nAsh,South,3\nElm,South,9")).toMatchObject({
    value: 52,
  });
  expect(await inParts("mill,price\nNorth,10\nSouth,0")).toMatchObject({ value: 45 });
  expect(await inParts(",Ash,Elm\nNorth,0,\nSouth,0,0")).toMatchObject(answer(35, "so those are closed"));
  expect(await inParts("mill,price\nNorth,10\nSuoth,0")).toEqual(refusal('"Suoth" is not in c'));
});

describe("a workbook for Excel's Solver", () => {
  const COSTS = "Unit cost\n,Ash,Elm\nNorth,1,4\nSouth,3,9\n\n";
  const bookOf = (text, adj?) => ({ b: workbook({ S: grid(text) }, { names: adj ? { solver_adj: adj } : {} }) });

  test("is read by its signs", async () => {
    const text = `${COSTS}Plan\n,Ash,Elm,Sent,,Supply\nNorth,0,0,0,<=,5\nSouth,0,0,0,<=,9\nGot,0,0\n,>=,>=\nDemand,6,3`;
    expect(await reading(bookOf(text), "solve b")).toMatchObject({ value: 26 });
    expect(await reading(bookOf(text.replaceAll("<=", "=")), "solve b")).toMatchObject({ value: 41 });
    expect(await reading(bookOf(text.replace("<=", "=")), "solve b")).toEqual(refusal("signs along one side differ"));
  });

  test("or by the cells that solver_adj names", async () => {
    const plan = "Plan\n,Ash,Elm,Supply\nNorth,2,3,5\nSouth,4,0,9\nDemand,6,3";
    expect(await reading(bookOf(COSTS + plan, "S!$B$8:$C$9"), "solve b")).toMatchObject({ value: 26 });
    const tableau = "\n,Ash,Elm,Supply\nNorth,1,4,5\nSouth,3,9,9\nDemand,6,3\n\n".replace(/^/, "Rates");
    expect(await reading(bookOf(tableau + plan, "S!$B$9:$C$10"), "solve b")).toMatchObject({ value: 26 });
    const long = "from,to,units,rate\nA,B,3,1\nB,A,0,2\n\nnode,supply\nA,3\nB,-3".replace("rate", "each");
    expect(await reading(bookOf(long, "S!$C$2:$C$3"), "flow b")).toMatchObject({ value: 3 });
  });
});

describe("formats", () => {
  test.each([
    '{"Ash": 6, "Elm": 3}',
    '[{"shop": "Ash", "demand": 6}, {"demand": 3, "shop": "Elm"}]',
    '[["Ash", 6], ["Elm", 3]]',
  ])("a table may be the JSON %s", async (d) =>
    expect(await solved({ d, c: '{"North": {"Ash": 1, "Elm": 4}, "South": {"Elm": 9, "Ash": 3}}' })).toMatchObject({
      value: 26,
    }),
  );

  test("in which no label comes twice", async () =>
    expect(await solved({ d: '{"Ash": 6, "Elm": 3, "Ash": 1}' })).toEqual(refusal('"Ash" is listed twice')));

  test("a graph as NetworkX saves it has its defaults, and takes corrections", async () => {
    const nodes = [{ id: [0, 0], demand: -3 }, { id: "m" }, { id: 7, demand: 3 }];
    const links = [
      { source: [0, 0], target: "m", key: 0, capacity: 2 },
      { source: "m", target: 7, key: 0, weight: 1 },
      { source: [0, 0], target: 7, key: 0, weight: 5 },
    ];
    const graph = (more) => ({ g: JSON.stringify({ directed: true, nodes, ...more }) });
    for (const list of ["links", "edges"])
      expect(await reading(graph({ [list]: links }), "flow g")).toMatchObject({ value: 7 });
    expect(await reading(graph({ links }), "flow g", { as: ["capacity=unused"] })).toMatchObject({ value: 3 });
    expect(await reading(graph({ links, directed: false }), "flow g")).toEqual(refusal("undirected"));
  });

  test("spaces may be single or uneven", async () => {
    expect(await reading({ m: "1 4\n3 9\n" }, "assign m", { unmatchedCost: 50 })).toMatchObject({ value: 7 });
    expect(
      await reading({ t: "mill  A  B  supply\nNorth 100 400  5\nSouth 300 900 900\ndemand 6  3\n" }, "solve t"),
    ).toMatchObject({ value: 2600 });
  });

  test("a label may start with #", async () =>
    expect(await reading({ m: ",A,B\n#1,1,4\n#2 van,3,9" }, "assign m")).toMatchObject({ value: 7 }));

  test("which gets a note where few do, and a word follows", async () =>
    expect(await reading({ m: ",A,B\nKim,1,4\n#Lou,3,9\nMax,9,9" }, "assign m")).toMatchObject(
      answer(7, "count as rows (3)"),
    ));

  test("a typo is refused by its column, or by its cell in a workbook", async () => {
    const text = FILES.c.replace("9", "9o");
    expect(await reading({ m: text }, "assign m")).toEqual(
      refusal('line 3: "9o" is not a number, in the column "Elm"'),
    );
    const S = [[], ...grid(text).map((cells) => [null, ...cells])];
    expect(await reading({ m: workbook({ S }) }, "assign m")).toEqual(refusal("in cell D4"));
  });
});

test.each([
  ["flow", { a: parallel("capacity"), n: NODES }, 7],
  ["flow", { b: workbook({ Nodes: NODES, Arcs: parallel("capacity") }) }, 7],
  ["flow", { d: "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 9 2" }, 6],
  ["solve", { c: "from,to,cost\nNorth,Ash,1\nNorth,Elm,4\nSouth,Ash,3", d: FILES.d }, 18],
  ["solve", { p: '{"cost": [[2]], "marginals": [[3], [3]]}' }, 6],
  ["assign", { p: "club,places\nAsh,2\nElm,1", c: FILES.c }, 4],
  ["assign", { c: npy("<f8", [1, 2], Float64Array.of(5, 4)) }, 4],
  [
    "solve",
    { a: npy("<f8", [2], Float64Array.of(1, 2)), c: npy("<f8", [2, 2], Float64Array.of(1, 4, 3, 9)), b: "x,2\ny,1" },
    10,
  ],
  ["barycenter", { a: "x,y\n0,0", b: "x,y\n0,0", c: "x,y\n0,3" }, 2],
])("files with no word on them are a case for %s", async (task, files, value) =>
  expect(await reading(files, ["any", ...Object.keys(files)])).toMatchObject({ task, value: expect.closeTo(value) }),
);
