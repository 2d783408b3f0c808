import type { Method, Metric, Problem } from "../../index.js";

/** What the user has said about the tables and the solve. Each field is named as the command's flag is. */
export interface Settings {
  /** Corrections of the reading, such as `wagons=capacity`. A later one overrides an earlier. */
  as?: string[];
  /** Headings of the columns to read, where a table has several of numbers. */
  value?: string[];
  /** The heading of the column of opening costs. */
  opening?: string;
  /** The axes that the opening costs and lots in a table with several labels go by, with commas between. */
  openBy?: string;
  /** Limits on how many may be in use, such as `3`, `depot=3` or `depot/shop=1`. */
  most?: string[];
  decimal?: "point" | "comma";
  dash?: "zero" | "closed";
  /** Whether labels that differ only by case are one. */
  letterCase?: "same" | "distinct";
  /** Which sides of a matrix to assign have labels. */
  labels?: "none" | "rows" | "columns" | "both";
  /** What a positive amount of a node is, and what a negative capacity of an arc means. */
  positive?: "supply" | "demand";
  negativeCapacity?: "unlimited" | "closed";
  /** Of the files that are not Unicode. */
  encoding?: string;
  grid?: boolean;
  maximize?: boolean;
  integer?: boolean;
  bottleneck?: boolean;
  repair?: Problem["repair"];
  capacity?: number;
  sensitivity?: boolean;
  normalize?: boolean;
  method?: Method;
  /** Milliseconds. */
  timeLimit?: number;
  gap?: number;
  within?: number;
  best?: number;
  unmatchedCost?: number | [number, number];
  power?: number;
  metric?: Metric;
  weights?: number[];
}

/** The settings with more of them on top. */
export function withSettings(settings: Settings, more: Settings): Settings {
  return { ...settings, ...more, ...(more.as && { as: [...(settings.as ?? []), ...more.as] }) };
}
