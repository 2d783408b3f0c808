import { expect, test } from "vitest";
import { parseProblem } from "../../examples/playground/presets.js";
import { open } from "../support/playground.js";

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

test("a long solve shows progress and keeps its best plan when it is cancelled", async () => {
  const { page, shows } = await open("transport");
  await page.selectOption("#preset", { index: 3 });
  await shows("#status", /branching.*gap [\d.]+%/);
  await shows("#closing", /best plan [\d,.]+bound [\d,.]+/);
  await page.click("#cancel");
  await shows("#status", /^Cancelled\. Best plan: [\d,.]+ · bound [\d,.]+ · gap [\d.]+%$/);
  const { marginals, cost } = parseProblem(await page.inputValue("#editor")).problem;
  const rows = await page
    .locator("#plan tbody tr")
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => Number(cell.textContent))));
  for (const [axis, { length }] of marginals.entries()) expect(new Set(rows.map((row) => row[axis])).size).toBe(length);
  const total = rows.reduce(
    (sum, row) => sum + cost[marginals.reduce((cell, { length }, axis) => cell * length + row[axis], 0)],
    0,
  );
  expect(Number(/plan: ([\d,.]+)/.exec(await page.textContent("#status"))[1].replaceAll(",", ""))).toBeCloseTo(
    total,
    4,
  );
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

test.each([
  ["white on black", "#000", "#fff"],
  ["black on grey", "#ccc", "#000"],
  ["white on nothing", "transparent", "#fff"],
])("in wide pictures, %s, the shape moves and not the background", async (_, ground, ink) => {
  const { page, shows } = await open("barycenter");
  await shows("#barycenter-status", /^Optimal/);
  const picture = async (left) => {
    const url = await page.evaluate(
      ([x, ...colours]) => {
        const canvas = Object.assign(document.createElement("canvas"), { width: 384, height: 100 });
        Object.assign(canvas.getContext("2d"), { fillStyle: colours[0] }).fillRect(0, 0, 384, 100);
        Object.assign(canvas.getContext("2d"), { fillStyle: colours[1] }).fillRect(x, 32, 40, 40);
        return canvas.toDataURL();
      },
      [left, ground, ink],
    );
    return { name: `${left}.png`, mimeType: "image/png", buffer: Buffer.from(url.split(",")[1], "base64") };
  };
  await page.setInputFiles("#pictures", [await picture(40), await picture(280)]);
  await shows("#barycenter-status", /^Optimal: a distance of 60 pixels/);
});
