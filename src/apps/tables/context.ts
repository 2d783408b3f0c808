import type { Note } from "./errors.js";
import type { DecimalMark } from "./formats/numbers.js";

/** What the user has said about the tables, and where remarks on them go. */
export interface TableContext {
  note: Note;
  decimal?: DecimalMark;
  maximize?: boolean;
  dash?: "zero" | "closed";
  /** Headings of the columns to read, where a table has several of numbers. */
  values?: string[];
  /** The heading of the column of opening costs. */
  opening?: string;
  /** Which sides of a matrix to assign have labels. */
  labels?: "none" | "rows" | "columns" | "both";
  /** What a positive amount of a node is, and what a negative capacity of an arc means. */
  positive?: "supply" | "demand";
  negativeCapacity?: "unlimited" | "closed";
  /** The plan is to be drawn, or its sensitivity reported. */
  wantsPlaces?: boolean;
  wantsRanges?: boolean;
  /** Of the files that are not Unicode. */
  encoding?: string;
}
