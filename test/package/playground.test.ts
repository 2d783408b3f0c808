import { createServer } from "vite";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../../bench/support/chromium.js";

const server = await (
  await createServer({ root: "examples/playground", logLevel: "error", server: { host: "127.0.0.1", port: 0 } })
).listen();
const browser = await launchChromium();

afterAll(async () => {
  await browser.close();
  await server.close();
});

async function open(view, width = 1200) {
  const page = await browser.newPage({ viewport: { width, height: 900 } });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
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
  await shows("#status", /branching/);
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
