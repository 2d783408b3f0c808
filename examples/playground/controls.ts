import type { Settings } from "../../src/apps/tables/settings.js";

/** A box to tick, a choice among `options` of which the first leaves the setting out, or text to `read`. */
export interface Control {
  label: string;
  group: "first" | "solving" | "reading";
  options?: Record<string, string>;
  read?(text: string): unknown;
  example?: string;
}

function numberFrom(least: number, factor = 1): (text: string) => number {
  return (text) => {
    const number = Number(text);
    if (text.trim() !== "" && Number.isFinite(number) && number >= least) return number * factor;
    throw new RangeError(least > -Infinity ? `a number that is ${least} or more` : "a number");
  };
}

function readCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new RangeError("a whole number that is 1 or more");
}

function readUnmatched(text: string): number | number[] {
  const costs = text.split(",").map(numberFrom(-Infinity));
  if (costs.length > 2) throw new RangeError("one number, or two");
  return costs.length === 1 ? costs[0] : costs;
}

/** A control for every setting of the command, but those that the choices above the columns stand for. */
export const CONTROLS: Record<Exclude<keyof Settings, "as" | "value" | "opening">, Control> = {
  maximize: { group: "first", label: "Find the most value, not the least cost" },
  integer: { group: "first", label: "Whole amounts only" },
  bottleneck: { group: "first", label: "Make the worst route in use as good as it can be" },
  sensitivity: { group: "first", label: "Show how far costs and amounts may move" },
  repair: {
    group: "solving",
    label: "Repair, if there is no plan",
    options: { "": "no", under: "under", over: "over", both: "both" },
  },
  capacity: { group: "solving", label: "The most on any one route", read: numberFrom(0), example: "1" },
  most: {
    group: "solving",
    label: "How many may be in use",
    read: (text) => text.split(";"),
    example: "3, or depot=3; depot/shop=1",
  },
  best: { group: "solving", label: "How many of the best plans", read: readCount, example: "3" },
  unmatchedCost: {
    group: "solving",
    label: "Cost of a row or column left out",
    read: readUnmatched,
    example: "5, or 5,0",
  },
  timeLimit: { group: "solving", label: "Time limit, in seconds", read: numberFrom(0, 1000), example: "30" },
  within: { group: "solving", label: "Stop within this many percent", read: numberFrom(0, 0.01), example: "1" },
  gap: { group: "solving", label: "Gap for whole amounts, in percent", read: numberFrom(0, 0.01), example: "1" },
  method: { group: "solving", label: "Method", options: { "": "simplex", decomposition: "decomposition" } },
  power: { group: "solving", label: "Power of a distance", read: numberFrom(1), example: "2" },
  metric: {
    group: "solving",
    label: "Metric of a distance",
    options: {
      "": "euclidean",
      cityblock: "cityblock",
      chebyshev: "chebyshev",
      cosine: "cosine",
      haversine: "haversine",
    },
  },
  weights: {
    group: "solving",
    label: "Weights of a barycenter",
    read: (text) => text.split(",").map(numberFrom(0)),
    example: "0.25,0.75",
  },
  normalize: { group: "solving", label: "Scale all totals to 1" },
  dash: { group: "reading", label: "A dash means", options: { "": "ask", zero: "zero", closed: "a closed route" } },
  decimal: {
    group: "reading",
    label: "Decimal mark",
    options: { "": "as the table shows", point: "point", comma: "comma" },
  },
  letterCase: {
    group: "reading",
    label: "Labels that differ by case",
    options: { "": "ask", same: "are the same", distinct: "are different" },
  },
  labels: {
    group: "reading",
    label: "A matrix has labels on",
    options: { "": "as it shows", both: "both sides", rows: "its rows", columns: "its columns", none: "neither side" },
  },
  positive: {
    group: "reading",
    label: "A node's positive amount is",
    options: { "": "as its heading says", supply: "a supply", demand: "a demand" },
  },
  negativeCapacity: {
    group: "reading",
    label: "A negative capacity is",
    options: { "": "ask", unlimited: "no limit", closed: "a closed arc" },
  },
  openBy: { group: "reading", label: "Fixed costs of routes go by", read: String, example: "from,to" },
  encoding: { group: "reading", label: "Code page", read: String, example: "windows-1250" },
  grid: { group: "reading", label: "The tables are rows of pixels" },
};

const OTHERS: Record<string, string> = {
  as: "the choice",
  export: "an export",
  opening: "the column of opening costs",
  atMost: "“at-most”",
  support: "a table whose use is “support”",
};

/** What a message calls a setting. */
export function nameOf(setting: string): string {
  return Object.hasOwn(CONTROLS, setting)
    ? `“${CONTROLS[setting as keyof typeof CONTROLS].label}”`
    : (OTHERS[setting] ?? setting);
}
