import type { Problem } from "axial-transport";
import { FAMILIES, instance } from "../../bench/problems/families.js";
import type { AxisLabels } from "../../src/apps/tables/labelled.js";

export interface Labelled {
  problem: Problem;
  /** The names and labels of the axes, for a plan of this shape. */
  axesOf(shape: number[]): AxisLabels[];
}

export const PRESETS = [
  {
    name: "Freight: plants × markets × vehicles",
    about: "The plants have spare capacity, and two lanes have no rail.",
    text: `{
  "axes": ["Plant", "Market", "Vehicle"],
  "labels": [
    ["Gdańsk", "Lyon", "Porto"],
    ["Berlin", "Madrid", "Milan", "Paris"],
    ["Rail", "Truck"]
  ],
  "cost": [
    [[21, 26], [null, 131], [48, 74], [47, 72]],
    [[41, 60], [45, 61], [24, 23], [19, 24]],
    [[null, 133], [27, 29], [68, 97], [55, 77]]
  ],
  "marginals": [
    { "max": [120, 90, 70] },
    [80, 60, 55, 45],
    [110, 130]
  ]
}`,
  },
  {
    name: "Multi-stage: farm to town",
    about: "A route costs the sum of its legs, so no tensor is built.",
    text: `{
  "axes": ["Farm", "Mill", "Depot", "Buyer"],
  "labels": [
    ["North", "South"], ["River", "Hill"],
    ["East", "West"], ["Town", "City", "Port"]
  ],
  "cost": { "pairs": [
    { "axes": [0, 1], "cost": [[4, 7], [6, 3]] },
    { "axes": [1, 2], "cost": [[2, 5], [4, 3]] },
    { "axes": [2, 3], "cost": [[3, 4, 8], [7, 5, 2]] }
  ] },
  "marginals": [
    [60, 40], { "max": [50, 70] },
    { "max": [80, 45] }, [25, 45, 30]
  ]
}`,
  },
  {
    name: "A million cells",
    about: `A generated problem. The families are ${FAMILIES.join(", ")}.`,
    text: '{\n  "family": "geometric",\n  "shape": [100, 100, 100],\n  "seed": 1\n}',
  },
  {
    name: "A hard matching, to cancel",
    about: "Whole units make this a very long search. Watch the bound, and stop it when you like.",
    text: JSON.stringify({
      family: "uniform",
      shape: [60, 60, 60],
      seed: 1,
      integer: true,
      marginals: new Array(3).fill(new Array(60).fill(1)),
    }).replace(/,"/g, ',\n "'),
  },
];

const MOST_GENERATED_CELLS = 2e7;

function generate(family: (typeof FAMILIES)[number], shape: unknown, seed: unknown): Problem {
  const isShape =
    Array.isArray(shape) && shape.length > 1 && shape.every((length) => Number.isInteger(length) && length > 0);
  if (!FAMILIES.includes(family)) throw new Error(`family must be one of ${FAMILIES.join(", ")}.`);
  if (!isShape || shape.reduce((cells, length) => cells * length) > MOST_GENERATED_CELLS) {
    throw new Error("shape must be two or more whole lengths, with at most 20 million cells in all.");
  }
  return instance(family, shape, Number(seed) || 1);
}

function replaceNulls(value: unknown, infinity: number): unknown {
  if (typeof value !== "object") return value;
  if (value === null) return infinity;
  if (Array.isArray(value)) return value.map((item) => replaceNulls(item, infinity));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, replaceNulls(item, infinity)]));
}

/** Reads a problem in the command's JSON format, or the recipe for a generated one. */
export function parseProblem(text: string): Labelled {
  const { axes, labels, family, shape, seed, cost, ...rest } = { ...JSON.parse(text) };
  const given =
    family === undefined
      ? { cost: replaceNulls(cost, rest.maximize ? -Infinity : Infinity) }
      : generate(family, shape, seed);
  return {
    problem: { ...given, ...(replaceNulls(rest, Infinity) as object) } as Problem,
    axesOf: (lengths) =>
      lengths.map((length, axis) => ({
        name: String(axes?.[axis] ?? `Axis ${axis}`),
        labels: Array.from({ length }, (_, index) => String(labels?.[axis]?.[index] ?? index)),
      })),
  };
}
