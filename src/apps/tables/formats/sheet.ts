import { UsageError } from "../errors.js";
import type { Cell } from "./cell.js";

export interface Row {
  line: number;
  cells: Cell[];
}

/** A file's rows, without blank rows or columns. */
export interface Sheet {
  name: string;
  /** What stands between cells, in the file or else in a message. */
  delimiter: string;
  rows: Row[];
  /** In a workbook: the letters of each column. There, a cell without a heading cannot come from a stray delimiter. */
  letters?: string[];
  /** The cells that Excel's Solver is set to change. */
  decisions?: { lines: number[]; columns: number[] };
  /** How many blank rows and columns stood before each, and then after the last. They count where places stand for labels. */
  blankRows?: number[];
  blankColumns?: number[];
  /** The address of its first error, and what to do about it. */
  fault?: string;
}

/** An error anywhere in a table that is used may stand for anything, so the table is not read at all. */
export function sound(sheet: Sheet): Sheet {
  if (sheet.fault) throw new UsageError(sheet.fault);
  return sheet;
}

/** The cells up to the last that is filled. */
export function filledWidth({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** Labels match whatever their letter case, spacing, width or Unicode composition. */
export function labelKey(label: Cell): string {
  return casedKey(label).toUpperCase().toLowerCase();
}

/** The same, but for their case. */
export function casedKey(label: Cell): string {
  return halfWidth(typeof label === "string" ? label : label.identity)
    .normalize("NFC")
    .replace(/\s+/g, " ");
}

/** With plain letters, digits and signs for the full-width ones of East Asian keyboards. */
export function halfWidth(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));
}

export function widthOf(rows: Row[]): number {
  return rows.reduce((most, row) => Math.max(most, filledWidth(row)), 0);
}

/** The numbers of `false` before each `true`, and after the last. */
function gapsIn(isFilled: boolean[]): number[] {
  const gaps = [0];
  for (const filled of isFilled) {
    if (filled) gaps.push(0);
    else gaps[gaps.length - 1]++;
  }
  return gaps;
}

/** Drops the blank rows and columns, and counts them. A line without a delimiter is only spacing. */
export function compacted(given: Row[]): Pick<Sheet, "rows" | "blankRows" | "blankColumns"> {
  const lines = given.filter(({ cells }) => cells.length > 1 || cells[0] !== "");
  const isUsed: boolean[] = [];
  for (const { cells } of lines) for (let k = 0; k < cells.length; k++) isUsed[k] ||= cells[k] !== "";
  const isFilled = lines.map((row) => filledWidth(row) > 0);
  const rows = lines
    .filter((_, at) => isFilled[at])
    .map((row) =>
      row.cells.every((_, k) => isUsed[k]) ? row : { ...row, cells: row.cells.filter((_, k) => isUsed[k]) },
    );
  return { rows, blankRows: gapsIn(isFilled), blankColumns: gapsIn(isUsed) };
}

/** The number of a column in its file or range, from 1, with the blank ones counted. */
export function positionOf({ blankColumns = [] }: Sheet, at: number): number {
  return blankColumns.slice(0, at + 1).reduce((sum, gap) => sum + gap, at + 1);
}

/** A header is looked for among this many rows. */
export const MOST_TITLE_ROWS = 20;
