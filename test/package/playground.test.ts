import { readFileSync } from "node:fs";
import { build, preview } from "vite";
import { afterAll, expect, onTestFinished, test } from "vitest";
import writeWorkbook from "write-excel-file/universal";
import { launchChromium } from "../../bench/support/chromium.js";

// The static site, as `npm run build:demo` makes it.
await build({ root: "examples/playground", logLevel: "error" });
const server = await preview({
  root: "examples/playground",
  logLevel: "error",
  preview: { host: "127.0.0.1", port: 0 },
});
const browser = await launchChromium();

afterAll(async () => {
  await browser.close();
  await server.close();
});

async function open(view, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => {
    const isOwn = request.method() === "GET" && /^(?:blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url());
    if (!isOwn) errors.push(`asked for ${request.url()}`);
  });
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(`${server.resolvedUrls.local[0]}#${view}`);
  return {
    page,
    shows: (selector, text) => expect.poll(() => page.textContent(selector), { timeout: 90_000 }).toMatch(text),
  };
}

test("a problem is solved, drawn and listed, and fits a phone", async () => {
  const { page, shows } = await open("transport", 375);
  await shows("#status", /^Optimal: 5,895 · verified/);
  expect(await page.locator(".ribbon").count()).toBe(await page.locator("tbody tr").count());
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
});

test("edits are solved, labels stay text, and mistakes are explained", async () => {
  const { page, shows } = await open("transport");
  const solveEdited = async (problem) => {
    await page.fill("#editor", JSON.stringify(problem));
    await page.click("#solve");
  };
  await solveEdited({ cost: [[7]], marginals: [[2], [2]], labels: [["<img src=x>"], ["b"]] });
  await shows("#status", /^Optimal: 14 /);
  await shows("tbody", /<img src=x>/);
  expect(await page.locator("img").count()).toBe(0);
  await solveEdited({ cost: [[7]], marginals: [[2], [3]] });
  await shows("#status", /marginals\[1\] totals 3/);
});

test("a long solve shows progress and can be cancelled", async () => {
  const { page, shows } = await open("transport");
  await page.selectOption("#preset", { index: 3 });
  await shows("#status", /branching.*gap [\d.]+%/);
  await shows("#closing", /best plan [\d,.]+bound [\d,.]+/);
  await page.click("#cancel");
  await shows("#status", /Cancelled/);
  await page.selectOption("#preset", { index: 1 });
  await shows("#status", /^Optimal: 975 /);
});

test("the barycenter follows its sliders", async () => {
  const { page, shows } = await open("barycenter");
  await shows("#barycenter-status", /^Optimal: 0\.\d+/);
  for (const slider of ["#weight-0", "#weight-2"]) await page.fill(slider, "0");
  await shows("#barycenter-status", /^Optimal: 0 /);
});

test("the race finishes", async () => {
  const { page, shows } = await open("race");
  await page.click("#start-race");
  await shows("#race-status", /^Finished/);
  expect(await page.locator(".lap").count()).toBe(5);
});

test("a pasted table is solved with its notes, asks about a dash, and is offered for download", async () => {
  const { page, shows } = await open("tables", 375);
  await shows("#table-status", /^Optimal\. Total cost: 645$/);
  await shows("#notes", /20 of it is left over/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await page.fill("#pasted", "\t<img src=x>\tB\tSupply\n=P\t-\t2\t5\nQ\t3\t4\t5\nDemand\t5\t5\t");
  await page.click("#solve-table");
  await shows("#table-status", /--dash/);
  await page.selectOption("#dash", "closed");
  await shows("#table-status", /Total cost: 25$/);
  await shows("#table-result", /<img src=x>.*shadow price/);
  expect(await page.locator("img").count()).toBe(0);
  const saved = async (name) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(`text=Download ${name}`)]);
    return readFileSync(await download.path(), "latin1");
  };
  expect(await saved("plan.csv")).toContain("'=P,B,5");
  expect(await saved("plan.xlsx")).toMatch(/^PK/);
});

test("a table gets its ranges or its fairest plan, and its report opens with nothing else", async () => {
  const { page, shows } = await open("tables");
  await page.fill("#pasted", "\t<img src=x>\tB\tSupply\nP\t1\t5\t1\nQ\t5\t8\t1\nDemand\t1\t1\t");
  await page.check("#sensitivity");
  await shows("#table-result", /plan holds from.*price above/);
  await page.check("#bottleneck");
  await shows("#table-status", /Total cost: 10\nDearest route in use: 5$/);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=Download plan.html")]);
  await page.setContent(readFileSync(await download.path(), "utf8"));
  await shows("svg", /<img src=x>/);
  expect([await page.locator(".ribbon").count(), await page.locator("img, script").count()]).toEqual([2, 0]);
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

test("one picture morphs into another", async () => {
  const { page, shows } = await open("barycenter");
  await shows("#barycenter-status", /^Optimal/);
  const square = async (left) => {
    const url = await page.evaluate((x) => {
      const canvas = Object.assign(document.createElement("canvas"), { width: 96, height: 96 });
      canvas.getContext("2d").fillRect(x, 40, 10, 10);
      return canvas.toDataURL();
    }, left);
    return { name: `${left}.png`, mimeType: "image/png", buffer: Buffer.from(url.split(",")[1], "base64") };
  };
  await page.setInputFiles("#pictures", [await square(10), await square(70)]);
  await shows("#barycenter-status", /^Optimal: a distance of 60 pixels/);
  const shadeAt = (x) =>
    page.evaluate((at) => document.querySelector("canvas").getContext("2d").getImageData(at, 45, 1, 1).data[0], x);
  expect([await shadeAt(15), await shadeAt(45)]).toEqual([255, 0]);
  await page.fill("#morph", "0");
  expect([await shadeAt(15), await shadeAt(45)]).toEqual([0, 255]);
});
