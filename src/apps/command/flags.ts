import type { Method } from "../../index.js";
import type { TableContext } from "../tables/context.js";
import type { GivenBound } from "../tables/layouts/amounts.js";
import { printable } from "../tables/text.js";

export interface Flags {
  cost?: string[];
  maximize?: boolean;
  integer?: boolean;
  bottleneck?: boolean;
  capacity?: number;
  sensitivity?: boolean;
  /** For `assign`. */
  atMost?: string;
  normalize?: boolean;
  method?: Method;
  /** Milliseconds. */
  timeLimit?: number;
  gap?: number;
  within?: number;
  weights?: number[];
  decimal?: "point" | "comma";
  dash?: "zero" | "closed";
  value?: string[];
  opening?: string;
  labels?: TableContext["labels"];
  positive?: TableContext["positive"];
  negativeCapacity?: TableContext["negativeCapacity"];
  encoding?: string;
  best?: number;
  unmatchedCost?: number | [number, number];
  power?: number;
  grid?: boolean;
  json?: boolean;
  out?: string;
  report?: string;
}

export interface BoundFlag {
  kind: GivenBound["kind"];
  path: string;
}

/** All notes so far, for a report. */
export const notes: string[] = [];

export function note(message: string): void {
  notes.push(message);
  process.stderr.write(`note: ${printable(message)}\n`);
}

/** A workbook may be named by several flags, and its notes are given once. */
export function tableContext(flags: Flags): TableContext {
  const { decimal, maximize, dash, value, opening, labels, positive, negativeCapacity, encoding } = flags;
  const given = new Set<string>();
  const once = (message: string): void => {
    if (!given.has(message)) note(message);
    given.add(message);
  };
  return {
    note: once,
    decimal: decimal && (decimal === "point" ? "." : ","),
    maximize,
    dash,
    values: value,
    opening,
    labels,
    positive,
    negativeCapacity,
    encoding,
    wantsPlaces: flags.report !== undefined,
    wantsRanges: flags.sensitivity,
  };
}
