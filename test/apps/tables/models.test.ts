import { describe, expect, test } from "vitest";
import { reading } from "../../support/reading.js";
import { grid, workbook } from "../../support/workbooks.js";

const answer = (value, note = "") => ({ value, notes: expect.stringContaining(note) });
const refusal = (cause) => ({ refusal: expect.stringContaining(cause) });

describe("a table of ranges", () => {
  // North must send 25, of which 15 go the dear way.
  const FILES = { c: ",Ash,Elm\nNorth,1,9\nSouth,5,2", d: "Ash,10\nElm,30" };
  const solved = (r, settings?) => reading({ ...FILES, r }, "solve --cost c --range r --marginal d", settings);

  test.each([
    ["mill,MinTonnes,MaxTonnes\nNorth,25,40\nSouth,0,40", ""],
    ["mill;at most;at least\nNorth;40;25\nSouth;40;0", ""],
    ["mill,from,to\nNorth,25,40\nSouth,0,40", '"from" was taken as the least'],
    ["North,25,40\nSouth,0,40", "column 2 was taken as the least"],
    ["mill,min,max\nSouth,,\nNorth,25,", "no bound"],
    ["Week 9\nmill,town,age,low,high,rent,notes\nNorth,Hull,3,25,40,7,\nSouth,York,4,0,unlimited,8,new", '"rent"'],
    ["mill,min,max\nNorth,25,40\nSouth,0,40\nTotal,25,80", "sum of the other rows"],
  ])("%j", async (text, note) => expect(await solved(text)).toMatchObject(answer(175, note)));

  test.each([
    ["mill,min,max\nNorth,45,40\nSouth,0,40", "line 2"],
    ["mill,min,max\nNorth,25,lots\nSouth,0,40", "lots"],
    ["mill,max\nNorth,40\nSouth,40", "two columns"],
    ["mill,a,b,c\nNorth,1,25,40\nSouth,1,0,40", "the least and the most?"],
  ])("%j is refused", async (text, cause) => expect(await solved(text)).toMatchObject(refusal(cause)));

  test("both of its sides stay on one axis, where two have the same labels", async () => {
    const files = { c: ",A,B\nA,1,3\nB,4,2", most: "A,9\nB,1", r: "A,5,6\nB,2,3" };
    expect(await reading(files, "solve --cost c --at-most most --range r")).toMatchObject(answer(10));
  });

  test("it may bound a sum, hold opening costs, or be a sheet that nobody names", async () => {
    const lanes = "mill,shop,min,max\nNorth,Elm,15,";
    const line = "solve --cost c --at-most s --marginal d --range lanes";
    expect(await reading({ ...FILES, s: "North,40\nSouth,40", lanes }, line)).toMatchObject(answer(175));
    const fixed = "mill,min,max,rent\nNorth,25,40,1\nSouth,0,40,2";
    expect(await solved(fixed, { opening: "rent" })).toMatchObject({ value: 112, opened: [1] });
    const sheets = { Costs: FILES.c, Mills: "mill,min,max\nNorth,25,40\nSouth,0,40", Demand: FILES.d };
    expect(await reading({ "b.xlsx": workbook(sheets) }, "solve b.xlsx")).toMatchObject(answer(175, "a range"));
  });
});

describe("tables with coordinates", () => {
  const DEGREE = (6371 * Math.PI) / 180;
  const SHOPS = "name,latitude,longitude,demand\nAsh,1,179.5,2\nElm,0,-179.5,3";
  const solved = (a, b = SHOPS, settings?, flag = "--at-most") =>
    reading({ a, b }, `solve ${flag} a --marginal b`, settings);

  test.each([
    "name,latitude,longitude,capacity\nHub,0,179.5,9\nFar,50,0,9",
    "capacity;Lng;Lat (deg);depot\n9;179,5;0;Hub\n9;0;50;Far",
    "id,country,lat,lon,stock\n1,FJ,0°N,179.5°E,9\n2,FJ,50 S,10 W,9",
    "lat,lon,capacity,fixed_cost\n0,179.5,9,1\n50,0,9,2",
    "name,lat,lon,capacity\nHub,0,179.5,9\nFar,50,0,9\nTotal Nord,60,0,5\nTotal,110,179.5,23",
    "Sites\nname,lat,lon,capacity,fixed_cost\nHub,0,179.5,9,1\nFar,50,0,9,1\nTotal,,,18,2",
  ])("great circles are in km, across the date line too: %j", async (text) => {
    const { value, notes } = await solved(text);
    expect(value).toBeCloseTo(5 * DEGREE, 8);
    expect(notes).toContain("in km");
  });

  test("x and y give straight lines, with ranges, opening costs, and in a workbook", async () => {
    const shops = "shop,x,y,demand\nAsh,3,4,2\nElm,10,1,3";
    const depots = "depot,X (km),Y (km),min,max,rent\nAsh,0,0,1,9,1\nEast,10,0,0,9,50";
    expect(await solved(depots, shops, {}, "--range")).toMatchObject(answer(13, 'unit of "X (km)"'));
    expect((await solved(depots, shops, { opening: "rent" }, "--range")).value).toBeCloseTo(11 + 3 * Math.hypot(10, 1));
    const book = workbook({ Depots: "name,x,y,supply\nWest,0,0,9\nEast,10,0,9", Shops: shops });
    expect(await reading({ "b.xlsx": book }, "solve b.xlsx")).toMatchObject(answer(13, "left over"));
  });

  test.each([
    ["name,latitude,longitude,capacity\nHub,179.5,0,9", "probably swapped"],
    ["name,lat,lon,capacity\nHub,0,17950,9", "in degrees"],
    ["name,lat,lon,capacity\nHub,0,,9\nFar,1,1,9", "line 2"],
    ["name,lat,lon,capacity\nHub,,,9\nFar,1,1,9", "line 2"],
    ["name,lat,lon,capacity\nHub,0,179.5N,9", "not a number"],
    ["name,lat,lon,capacity\nHub,0,179.5,tbd\nFar,1,1,9\nOff,2,2,9", "line 2"],
    ["name,lat,lon\nHub,0,179.5", "amounts"],
    ["name,x,y,capacity\nHub,0,1,9", "the same coordinates"],
    ["name,capacity\nHub,9", "or pass --cost"],
  ])("%j is refused", async (text, cause) => expect(await solved(text)).toMatchObject(refusal(cause)));
});

describe("assigning many rows to a column", () => {
  const PLACES = "Club,Places\nArt,1\nChoir,2\nDrama,1";
  const seated = (a, p = PLACES, settings?) => reading({ a, p }, "assign a --at-most p", settings);
  const COLUMNS =
    "Pupil,First choice,Second choice,Third choice\nKim,Art,Choir,Drama\nLou,Art,Drama,\nMax,Art,,\nNel,Choir,Art,Drama";

  test.each([
    COLUMNS,
    "Pupil;Choice 2;Choice 1\nKim;choir;ART\nLou;Drama;Art\nMax;-;Art\nNel;Art;Choir",
    "Kim,Art,Choir\nLou,Art,Drama\nMax,Art\nNel,Choir,Art",
    "Timestamp,Email,Name,Club last year,Age,Clubs [1st],Clubs [2nd],Why your 1st choice?\n1/2/2027 9:00,k@x,Kim,Drama,9,Art,Choir,fun\n1/2/2027 9:00,l@x,Lou,Choir,9,Art,Drama,\n1/2/2027 9:01,m@x,Max,Drama,8,Art,,\n1/2/2027 9:02,n@x,Nel,Art,9,Choir,Art,friends",
    'Pupil,Choices\nKim,"Art, Choir, Drama"\nLou,"Art, Drama"\nMax,Art\nNel,"Choir, Art"',
    "ID,Name,Rank the clubs\n1,Kim,Art;Choir;Drama;\n2,Lou,Art;Drama;\n3,Max,Art;\n4,Nel,Choir;Art;",
    "Pupil\tWishes\nKim\t1. Art, 2. Choir\nLou\tArt > Drama\nMax\t['Art']\nNel\tChoir,Art",
    "Pupil,Choices\nKim,Art,Choir\nLou,Art,Drama\nMax,Art\nNel,Choir",
    "Timestamp,Name,Rank [Art],Rank [Choir],Rank [Drama]\n1/2/27,Kim,1st choice,2nd choice,\n1/2/27,Lou,First,,Second\n1/2/27,Max,1,,\n1/2/27,Nel,2nd,1st,",
    "Pupil,Art,Choir,Drama\nKim,1,2,3\nLou,1,,2\nMax,1,,\nNel,2,1,3",
    "Club,Pupil,Rank\nArt,Kim,1\nChoir,Kim,2\nArt,Lou,1\nDrama,Lou,2\nArt,Max,1\nChoir,Nel,1",
  ])("%j", async (text) => {
    const { axes, matches, ...rest } = await seated(text);
    expect(rest).toMatchObject({ value: 6, choices: [2, 2], unmatchedRows: [] });
    expect(matches.map(([i, j]) => `${axes[0].labels[i]} ${axes[1].labels[j]}`)).toEqual([
      "Kim Choir",
      "Lou Drama",
      "Max Art",
      "Nel Choir",
    ]);
  });

  test("options may be numbers or hold commas, and their table may have more columns", async () => {
    const rooms = "Teacher,Room,Floor,Seats\nA,101,1,1\nB,102,1,5";
    expect(await seated("Name,Choice 1,Choice 2\nKim,101,102\nLou,101,102", "101,1\n102,5")).toMatchObject(answer(3));
    expect(await seated("Name,Choice 1,Choice 2\nKim,A,B\nLou,A,B", rooms)).toMatchObject(answer(3, '"Seats"'));
    expect(await seated("name\tchoices\nKim\t2,0,1\nLou\t2,1,0", "0,1\n1,1\n2,1")).toMatchObject(answer(3));
    const list = 'Name,Choices\nKim,"Art, Craft, Art"\nLou,"Art, Craft"';
    expect(await seated(list, 'Art,1\n"Art, Craft",1')).toMatchObject(answer(3));
  });

  test("a workbook may hold both tables, though the answers have no number", async () => {
    const files = { "b.xlsx": workbook({ Answers: grid(COLUMNS), Clubs: PLACES }) };
    for (const part of ["", "#Answers"])
      expect(await reading(files, `assign b.xlsx${part} --at-most b.xlsx#Clubs`)).toMatchObject({ value: 6 });
  });

  test("as many as can be are placed, unless leaving one out has a cost", async () => {
    const tight = "Art,1\nChoir,1\nDrama,0";
    expect(await seated(COLUMNS, tight)).toMatchObject({ value: 2, choices: [2], unmatchedColumns: [2] });
    expect(await seated(COLUMNS, PLACES, { unmatchedCost: 1.5 })).toMatchObject({ value: 5, choices: [2] });
  });

  test("scores may be maximised, and count as choices by their order", async () => {
    const scores = "Pupil,Art,Choir\nKim,90,80\nLou,95,10\nMax,70,70";
    expect(await seated(scores, PLACES, { maximize: true })).toMatchObject({ value: 245, choices: [2, 1] });
  });

  test("namesakes, a choice made twice and a gap keep their meaning", async () => {
    const text = "First name,Last name,Choice 1,Choice 2\nKim,Lee,Art,Art\nKim,Ray,,Choir";
    const { axes, ...rest } = await seated(text);
    expect(rest).toMatchObject(answer(3, "made twice"));
    expect(axes[0].labels).toEqual(["Kim Lee", "Kim Ray"]);
  });

  test.each([
    [COLUMNS.replace("Lou,Art", "Lou,Arts"), PLACES, 'line 3: "Arts" is not in p'],
    [COLUMNS.replace("Art,Choir,Drama", "Arts,Quire,Dramas"), PLACES, "line 2"],
    [COLUMNS.replaceAll("Drama", "Play"), PLACES, '"Play"'],
    [COLUMNS.replace("Nel", "Kim"), PLACES, "answered twice"],
    ["Name,R [Art],R [Choir],R [Play]\nKim,1st,2nd,3rd", PLACES, "Play"],
    ["Pupil,Art,Choir,Play\nKim,1,2,3", PLACES, '"Play" is not in p'],
    [COLUMNS, PLACES.replace("2", "1.5"), "whole number"],
    [COLUMNS, PLACES.replace("1", "tbd"), 'line 2: "tbd" is not a number'],
    [COLUMNS, "Golf,1\nPolo,9", "none of the options"],
  ])("%j with %j is refused", async (text, places, cause) =>
    expect(await seated(text, places)).toMatchObject(refusal(cause)),
  );

  test("ranks are not maximised, and need their places", async () => {
    expect(await seated(COLUMNS, PLACES, { maximize: true })).toMatchObject(refusal("drop --maximize"));
    expect(await reading({ a: COLUMNS }, "assign a")).toMatchObject(refusal("pass --at-most"));
  });
});
