import { expect, test } from "vitest";
import { seeded } from "../../../bench/problems/families.js";
import { drawPlan } from "../../../src/apps/tables/output/page/drawing.js";
import { toHtml } from "../../../src/apps/tables/output/page/markup.js";
import { planOf } from "../../../src/core/solution/plan.js";

const all = (node) => (typeof node === "string" ? [] : [node, ...node.children.flatMap(all)]);

function randomPlan(shape, count) {
  const random = seeded(1);
  const index = (k) => shape.map((length) => (length === count ? k : Math.floor(random() * length)));
  return planOf(
    shape,
    Array.from({ length: count }, (_, k) => ({ index: index(k), mass: 0.01 + random() ** 4 })),
  );
}

test.each([[[1, 1]], [[7]], [[30, 4000]], [[4000, 30]], [[4000, 4000]], [[20, 4000, 5]]])(
  "the ribbons of %j stay few, with labels that do not overlap",
  (shape) => {
    const drawing = drawPlan(
      randomPlan(shape, Math.max(...shape)),
      shape.map(() => ({ name: "axis" })),
      960,
    );
    const nodes = all(drawing);
    const labels = nodes.filter(({ attributes }) => attributes.class === "label").map(({ attributes }) => attributes);
    expect(labels.length).toBeLessThanOrEqual(100 * shape.length);
    expect(nodes.filter(({ attributes }) => attributes.class === "ribbon").length).toBeLessThanOrEqual(200);
    for (const [k, { x, y }] of labels.entries())
      if (labels[k - 1]?.x === x) expect(y - labels[k - 1].y).toBeGreaterThan(12);
    expect(toHtml(drawing)).not.toMatch(/NaN|Infinity|undefined/);
  },
);

test.each([
  ["at one point", () => [3, 3], false],
  ["on a line", (random) => [5, 1e9 * random()], false],
  ["across the date line", (random) => [((359 + 2 * random()) % 360) - 180, random()], true],
])("a map of thousands of sites %s fits its frame", (_, draw, isOnGlobe) => {
  const random = seeded(2);
  const shape = [8, 3000];
  const axes = shape.map((length) => ({
    name: "axis",
    places: { isOnGlobe, points: Array.from({ length }, () => draw(random)) },
  }));
  const drawing = drawPlan(randomPlan(shape, 3000), axes, 960);
  const height = Number(drawing.attributes.viewBox.split(" ")[3]);
  const places = all(drawing).flatMap(({ attributes }) => [...(attributes.d ?? "").matchAll(/[ML]([^ ]+) ([\d.-]+)/g)]);
  expect(places.length).toBeGreaterThan(6000);
  expect(places.filter(([, x, y]) => !(x >= 0 && x <= 960 && y >= 0 && y <= height))).toEqual([]);
  expect(all(drawing).length).toBeLessThan(200);
  if (isOnGlobe) expect(height).toBeGreaterThan(400);
});
