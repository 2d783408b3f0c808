import { readFileSync } from "node:fs";
import { join } from "node:path";
import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import { folderWith } from "../../support/cli.js";

const shops = (heading, [ash, elm] = [20, 8]) => `shop,demand,${heading}\nAsh,25,${ash}\nElm,20,${elm}\nOak,15,\n`;
const FILES = {
  "costs.csv": "plant,shop,cost\nNorth,Ash,2\nNorth,Elm,5\nNorth,Oak,9\nSouth,Ash,6\nSouth,Elm,3\nSouth,Oak,4\n",
  "plants.csv": "plant,supply\nNorth,30\nSouth,20\n",
  "shops.csv": shops("shortage cost"),
  "hard.csv": "shop,demand\nAsh,25\nElm,20\nOak,15\n",
};
const PLANTS = "solve --cost costs.csv --at-most plants.csv";
const SOFT = `${PLANTS} --marginal shops.csv`;
const HARD = `${PLANTS} --marginal hard.csv`;

test("breaches reach the terminal, the workbook, the page and JSON", async () => {
  const { axial, folder } = folderWith(FILES);
  const { status, stdout } = axial(`${SOFT} --out plan.xlsx --report plan.html`);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /cost: 230\nSoft bounds account for 80 of it: Elm is 10 short\.\n.*Breaches\n.*shop +Elm +10 +80\n$/s,
  );
  const sheet = (await readWorkbook(join(folder, "plan.xlsx"))).find(({ sheet }) => sheet === "Breaches");
  expect(sheet.data[1]).toEqual(["shop", "Elm", 10, null, 80]);
  expect(readFileSync(join(folder, "plan.html"), "utf8")).toMatch(/Elm is 10 short.*Breaches/s);
  expect(JSON.parse(axial(`${SOFT} --json`).stdout)).toMatchObject({ formatVersion: 4, breaches: [{ amount: 10 }] });
});

test.each(["under", "Shortage cost (EUR)", "stockout_penalty", "lost sales cost"])("%s is a price", (heading) => {
  expect(folderWith({ ...FILES, "shops.csv": shops(heading) }).axial(SOFT).stdout).toMatch(/cost: 230\n/);
});

test.each(["penalty", "shortage"])("%s is only offered as one", (heading) => {
  const { axial } = folderWith({ ...FILES, "shops.csv": shops(heading) });
  expect(axial(SOFT)).toMatchObject({ status: 3, stderr: expect.stringContaining(`--as shops.csv:${heading}=under`) });
  expect(axial(`${SOFT} --as ${heading}=under`).stdout).toMatch(/cost: 230\n/);
});

test("overtime and soft lanes", () => {
  const { axial } = folderWith({
    ...FILES,
    "plants.csv": "plant,supply,overtime rate\nNorth,30,\nSouth,20,1\n",
    "lanes.csv": "plant,shop,max,over\nNorth,Ash,20,1\n",
  });
  expect(axial(`${HARD} --at-most lanes.csv`).stdout).toMatch(
    /cost: 190\n.*South is 15 over, \(North, Ash\) is 5 over/,
  );
});

test("a negative price is refused by its line", () => {
  expect(folderWith({ ...FILES, "shops.csv": shops("under", [1, -2]) }).axial(SOFT)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('shops.csv, line 3: the price is "-2"'),
  });
});

test("an infeasible report says what is short, and names the repair that gives that plan", () => {
  const { axial } = folderWith(FILES);
  expect(axial(HARD)).toMatchObject({
    status: 3,
    stdout: expect.stringContaining("At best, Oak is 10 short."),
    stderr: expect.stringContaining(`axial ${HARD} --repair under`),
  });
  expect(axial(`${HARD} --repair under`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/cost: 140\nWarning: the bounds had to give way: Oak is 10 short\./),
  });
});

test("a stored repair of a network solves as it did, and verifies", () => {
  const [network, stored] = ["network", "flow"].map((kind) =>
    readFileSync(`test/fixtures/format-4/narrow.${kind}.json`, "utf8"),
  );
  const { axial } = folderWith({ "network.json": network, "flow.json": stored });
  const { formatVersion, value, breaches } = JSON.parse(stored);
  expect(axial("verify network.json flow.json").status).toBe(0);
  expect(JSON.parse(axial("flow network.json --json").stdout)).toMatchObject({ formatVersion, value, breaches });
});
