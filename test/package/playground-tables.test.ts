import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import readWorkbook from "read-excel-file/universal";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { CLI, folderWith } from "../support/cli.js";
import { open } from "../support/playground.js";

const SAMPLES = "examples/tables";
const COMMANDS = [
  "solve tableau.csv",
  "solve --cost costs.csv --at-most plants.csv --marginal markets.csv --marginal vehicles.csv",
  "solve --at-most depots.csv --marginal shops.csv",
  "assign jobs.csv",
  "assign choices.csv --at-most clubs.csv",
  "flow arcs.csv nodes.csv",
  "flow roads.csv stocks.csv",
  "distance triangle.csv square.csv",
];
const filesIn = (line) => line.split(" ").filter((word) => word.endsWith(".csv"));
const verdictOf = (line, cwd = SAMPLES) =>
  spawnSync(process.execPath, [CLI, ...line.split(" ")], { cwd, encoding: "utf8" })
    .stdout.split("\n\n")[0]
    .trim();
const exactly = (text) => new RegExp(`^${text.replace(/[.*+?()[\]]/g, "\\$&")}$`);

async function openTables(width?) {
  const opened = await open("tables", width);
  await opened.shows("#table-status", /^Optimal/);
  return opened;
}

test("the commands below use every sample", () =>
  expect(COMMANDS.flatMap(filesIn).sort()).toEqual(readdirSync(SAMPLES).sort()));

test.each(COMMANDS)("dropping the files of `%s`, in any order, gives its answer", async (line) => {
  const { page, shows, drop } = await openTables();
  const verdict = verdictOf(line);
  expect(verdict).toMatch(/^Optimal/);
  for (const names of [filesIn(line), filesIn(line).reverse()]) {
    await drop(...names.map((name) => join(SAMPLES, name)));
    await shows("#file-list", new RegExp(`^${names[0]}`));
    await shows("#table-status", exactly(verdict));
    expect(await page.textContent("main")).not.toMatch(/--[a-z]|axial /);
    await page.click("#clear-files");
    await shows("#table-status", /645$/);
  }
});

test("every setting has a control of its own, which reaches the solve", async () => {
  const { page, shows } = await openTables();
  const ids = await page.locator("[id]").evaluateAll((all) => all.map(({ id }) => id));
  expect(ids).toEqual([...new Set(ids)]);
  await page.click("text=How to solve it");
  await page.fill("#capacity", "many");
  await page.click("#solve-table");
  await shows("#table-status", /^“The most on any one route” takes a number/);
  await page.fill("#capacity", "50");
  await page.click("#solve-table");
  await shows("#table-status", exactly(verdictOf("solve tableau.csv --capacity 50")));
});

test("points give a barycenter when that is the task", async () => {
  const { page, shows, drop } = await openTables();
  await drop(join(SAMPLES, "triangle.csv"), join(SAMPLES, "square.csv"));
  await page.selectOption("#task", "barycenter");
  await shows("#table-status", exactly(verdictOf("barycenter triangle.csv square.csv")));
});

test("files add up in a list, from which one can be removed", async () => {
  const { page, shows, drop } = await openTables();
  for (const name of filesIn(COMMANDS[1])) {
    await drop(join(SAMPLES, name));
    await shows("#file-list", new RegExp(name));
  }
  await shows("#table-status", exactly(verdictOf(COMMANDS[1])));
  expect([await page.locator("#file-list li").count(), await page.isVisible("#pasted")]).toEqual([4, false]);
  await page.click('[aria-label="Remove vehicles.csv"]');
  await shows("#table-status", /^no table gives amounts for the "vehicle" column of costs.csv; add one\.$/);
  await page.click("#answers button");
  await shows(
    "#table-status",
    exactly(verdictOf(COMMANDS[1].replace("--marginal vehicles.csv", "--as vehicle=label"))),
  );
});

test("fixed costs choose what to open, until their column is said to be unused", async () => {
  const { folder } = folderWith({
    "depots.csv": "depot,x,y,capacity,fixed_cost\nWest,0,0,9,100\nEast,10,0,9,7\n",
    "shops.csv": "shop,x,y,demand\nAsh,1,0,2\nElm,9,0,3\n",
  });
  const { page, shows, drop } = await openTables();
  await drop(join(folder, "depots.csv"), join(folder, "shops.csv"));
  await shows("#table-status", /Total cost: 28$/);
  await shows("#table-result", /Opendepotopening costamountEast75/);
  await page.selectOption('[aria-label="depots.csv: fixed_cost"]', "unused");
  await shows("#table-status", /Total cost: 5$/);
  await page.click("#undo");
  await shows("#table-status", /Total cost: 28$/);
});

test("routes can have fixed costs and lots, and their number a limit", async () => {
  const { folder } = folderWith({
    "routes.csv": "from,to,cost,fixed cost,min lot\nKiln,Ash,1,3,\nKiln,Elm,9,3,\nForge,Ash,7,3,\nForge,Elm,2,3,4\n",
    "plants.csv": "from,capacity\nKiln,20\nForge,20\n",
    "shops.csv": "to,demand\nAsh,4\nElm,5\n",
  });
  const { page, shows, drop } = await openTables();
  await drop(...["routes.csv", "plants.csv", "shops.csv"].map((name) => join(folder, name)));
  await page.click('button:has-text("choose what to open")');
  await shows("#table-status", /Total cost: 20$/);
  await shows("#table-result", /Openfromtoopening costamountKilnAsh34ForgeElm35/);
  await page.evaluate(() => {
    for (const details of document.querySelectorAll("details")) details.open = true;
  });
  await page.getByLabel("How many may be in use").fill("from=1");
  await page.keyboard.press("Tab");
  await shows("#table-status", /Total cost: 44$/);
});

test("a model without a plan offers its repair, and a column can be a price", async () => {
  const { folder } = folderWith({
    "costs.csv": ",Ash,Elm\nNorth,2,x\nSouth,6,3\n",
    "plants.csv": "plant,capacity\nNorth,30\nSouth,5\n",
    "shops.csv": "shop,demand,fee\nAsh,10,9\nElm,8,9\n",
  });
  const { page, shows, drop } = await openTables();
  await drop(...["costs.csv", "plants.csv", "shops.csv"].map((name) => join(folder, name)));
  await shows("#table-status", /^Infeasible.*At best, Elm is 3 short\./s);
  await page.click("text=Let the bounds give way downwards");
  await shows("#table-status", /Total cost: 35\nWarning: the bounds had to give way: Elm is 3 short\.$/);
  await page.selectOption('[aria-label="shops.csv: fee"]', "under");
  await shows("#table-status", /Total cost: 62\nSoft bounds account for 27 of it/);
  await shows("#table-result", /Breaches/);
});

test("three tables are a network whose goods share limits, and whose nodes can be opened", async () => {
  const { folder } = folderWith({
    "arcs.csv": "from,to,product,cost\nA,B,tea,1\nA,B,jam,1\nB,C,tea,1\nB,C,jam,1\nA,C,tea,5\nA,C,jam,9\n",
    "nodes.csv": "node,product,supply,fixed cost\nA,tea,4,\nA,jam,6,\nB,tea,0,20\nC,tea,-4,\nC,jam,-6,\n",
    "lanes.csv": "from,to,capacity\nA,B,7\n",
  });
  const { page, shows, drop } = await openTables();
  await drop(...["lanes.csv", "nodes.csv", "arcs.csv"].map((name) => join(folder, name)));
  await shows("#table-status", /Total cost: 49$/);
  await shows("#table-result", /Openfromopening costamountB207/);
  await page.selectOption('[aria-label="nodes.csv: fixed cost"]', "unused");
  await shows("#table-status", /Total cost: 29$/);
  await shows("#table-result", /fromtoproductamount/);
});

test("a choice above a column corrects the reading", async () => {
  const { folder } = folderWith({
    "a.csv": "from,to,cost,wagons\nA,B,1,2\nA,B,5,9\n",
    "n.csv": "node,supply\nA,3\nB,-3\n",
  });
  const { page, shows, drop } = await openTables();
  await drop(join(folder, "a.csv"), join(folder, "n.csv"));
  await shows("#table-status", /Total cost: 3$/);
  await page.selectOption('[aria-label="a.csv: wagons"]', "capacity");
  await shows("#table-status", /Total cost: 7$/);
});

test("a shortage is a warning, in every download too", async () => {
  const { page, shows, saved } = await openTables();
  await page.fill("#pasted", (await page.inputValue("#pasted")).replace("90", "40"));
  await page.click("#solve-table");
  await shows("#table-status", /\nWarning: there is not enough for the demand\. Leeds is 30 short\.$/);
  expect(await page.getAttribute("#table-status", "class")).toBe("alarm");
  for (const name of ["plan.csv", "plan.html"]) expect(String(await saved(name))).toContain("Leeds is 30 short");
  const sheets = await readWorkbook(new Blob([await saved("plan.xlsx")]));
  expect(sheets[1]).toEqual({
    sheet: "Shortage",
    data: [
      ["to", "wanted", "received", "short"],
      ["Leeds", 70, 40, 30],
    ],
  });
});

test("an edit marks the result as out of date, and outlasts a reload", async () => {
  const { page, shows } = await openTables();
  await page.fill("#pasted", (await page.inputValue("#pasted")).replace("Hull\t3", "Hull\t4"));
  await shows(".outdated", /out of date/);
  await page.reload();
  await shows("#table-status", /Total cost: 715$/);
  expect(await page.locator(".outdated").count()).toBe(0);
});

test("a file that is corrected on disk is read again, and kept through a reload", async () => {
  const { folder } = folderWith({ "t.csv": readFileSync(join(SAMPLES, "tableau.csv"), "utf8").replace("11", "1l") });
  const path = join(folder, "t.csv");
  const change = (from, to, time) => {
    writeFileSync(path, readFileSync(path, "utf8").replace(from, to));
    utimesSync(path, time, time);
  };
  const { page, shows, drop } = await openTables();
  await drop(path);
  await shows("#table-status", /line 2: "1l" is not a number, in the column "Bristol"/);
  change("1l", "11", 1e9);
  await page.click("#solve-table");
  await shows("#table-status", /Total cost: 645$/);
  // A plain file input gives a file that cannot be read once it has changed.
  change("Hull,3", "Hull,4", 2e9);
  await page.setInputFiles("#table-files", path);
  await shows("#table-status", /Total cost: 715$/);
  change("Hull,4", "Hull,5", 1.5e9);
  await page.click("#solve-table");
  await shows("#table-status", /^t\.csv has changed.*Choose it again/);
  await page.setInputFiles("#table-files", path);
  await shows("#table-status", /Total cost: 785$/);
  await page.reload();
  await shows("#table-status", /Total cost: 785$/);
  await shows("#file-list", /^t\.csv \(a copy/);
});

test("a sensitivity report shows its progress, and can be cancelled without losing the plan", async () => {
  const places = [...new Array(400).keys()];
  const rows = places.map((i) => [`P${i}`, ...places.map((j) => 1 + ((i * i * 31 + j * j * 17 + i * j) % 997)), 11]);
  const text = [["", ...places.map((j) => `M${j}`), "Supply"], ...rows, ["Demand", ...places.map(() => 10), ""]].join(
    "\n",
  );
  const { page, shows } = await openTables();
  await page.check("#sensitivity");
  await shows("#table-result", /plan holds from/);
  // The page itself cancels at the first share, so that the test is in no race with the report.
  await page.evaluate(() => {
    const bar = document.querySelector("#table-progress");
    new MutationObserver(() => bar.value > 0 && !bar.hidden && document.querySelector("#cancel-table").click()).observe(
      bar,
      { attributes: true },
    );
  });
  await page.setInputFiles("#table-files", { name: "large.csv", mimeType: "text/csv", buffer: Buffer.from(text) });
  await shows("#table-status", /The sensitivity report was cancelled/);
  await shows("#table-result", /Planfromtoamount/);
});

test("on a phone, a result is scrolled into view, and its report shows the whole drawing and what scrolls", async () => {
  const { page, shows, saved } = await openTables(390);
  await page.setViewportSize({ width: 390, height: 700 });
  const names = ["north", "south"].map((end) => `Regional distribution centre, ${end}`);
  await page.fill("#pasted", `\t${names.join("\t")}\tSupply\nP\t1\t5\t2\nQ\t5\t3\t2\nDemand\t1\t1\t`);
  await page.check("#sensitivity");
  await page.click("#solve-table");
  await shows("#table-status", /Total cost: 4$/);
  await expect.poll(async () => (await page.locator("#table-status").boundingBox()).y).toBeLessThan(350);
  await page.setContent(String(await saved("plan.html")));
  const labels = await page
    .locator(".label:visible")
    .evaluateAll((all) => all.map((own) => [own.textContent, own.getBoundingClientRect()]));
  expect(new Set(labels.map(([text]) => text)).size).toBe(4);
  expect(labels.every(([, { left, right, height }]) => left >= 0 && right <= 390 && height >= 11)).toBe(true);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  const last = await page
    .locator(".scroll")
    .last()
    .evaluate((own) => [own.scrollWidth > own.clientWidth, getComputedStyle(own).backgroundImage]);
  expect(last).toEqual([true, expect.stringContaining("gradient")]);
});

test("a pasted table is solved with its notes, asks about a dash, and is offered for download", async () => {
  const { page, shows, saved } = await open("tables", 375);
  await shows("#table-status", /^Optimal\. Total cost: 645$/);
  await shows("#notes", /20 of it is left over/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await page.fill("#pasted", "\t<img src=x>\tB\tSupply\n=P\t-\t2\t5\nQ\t3\t4\t5\nDemand\t5\t5\t");
  await page.click("#solve-table");
  await shows("#table-status", /a cost of zero or a closed route\?$/);
  await page.click("text=A dash closes its route");
  expect(await page.inputValue("#dash")).toBe("closed");
  await shows("#table-status", /Total cost: 25$/);
  await shows("#table-result", /<img src=x>.*shadow price/);
  expect(await page.locator("img").count()).toBe(0);
  expect(String(await saved("plan.csv"))).toContain("'=P,B,5");
  expect(String(await saved("model.lp"))).toMatch(/^Minimize\n total: \+ 2 x\(P,B\) \+ 3 x\(Q,img_src_x\)/);
  expect(String(await saved("plan.xlsx"))).toMatch(/^PK/);
});

test("a table gets its ranges or its fairest plan, and its report opens with nothing else", async () => {
  const { page, shows, saved } = await open("tables");
  await page.fill("#pasted", "\t<img src=x>\tB\tSupply\nP\t1\t5\t1\nQ\t5\t8\t1\nDemand\t1\t1\t");
  await page.check("#sensitivity");
  await shows("#table-result", /plan holds from.*price above/);
  await page.uncheck("#sensitivity");
  await page.check("#bottleneck");
  await shows("#table-status", /Total cost: 10\nDearest route in use: 5$/);
  await page.setContent(String(await saved("plan.html")));
  await shows("svg", /<img src=x>/);
  expect([await page.locator(".ribbon:visible").count(), await page.locator("img, script").count()]).toEqual([2, 0]);
});

test("a CSV file and a workbook are solved together", async () => {
  const { page, shows } = await open("tables");
  await shows("#table-status", /^Optimal/);
  const book = await writeWorkbook([
    ["Supply", null, null, "Demand"],
    ["P", 2, null, "A", 1],
    ["Q", 1, null, "B", 2],
  ]).toBlob();
  await page.setInputFiles("#table-files", [
    { name: "costs.csv", mimeType: "text/csv", buffer: Buffer.from(",A,B\nP,1,2\nQ,5,3\n") },
    { name: "amounts.xlsx", mimeType: "application/octet-stream", buffer: Buffer.from(await book.arrayBuffer()) },
  ]);
  await shows("#table-status", /Total cost: 6$/);
});
