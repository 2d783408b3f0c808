import type { TableContext } from "../context.js";
import { errorAt, type Note, quote, UsageError } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import { isSurelyCost, looksLikeCost } from "../formats/marks.js";
import { cellsAddUp } from "../formats/numbers.js";
import { filledWidth, labelKey, MOST_TITLE_ROWS, type Row, type Sheet, widthOf } from "../formats/sheet.js";
import { demandsNumbers, type HeadingTest, namesFixedCost, namesTotal } from "./headings.js";

// Long tables with more columns than are needed, and the habits of pivot tables.

export interface Column {
  at: number;
  heading: string;
  /** Some of its filled cells, from top to bottom. */
  sample: Cell[];
  /** By what it holds. */
  isNumeric: boolean;
}

export type LabelTest = (cell: Cell) => boolean;

/** A long table in its parts. */
export interface Columns {
  titles: Row[];
  header?: Row;
  body: Row[];
  columns: Column[];
}

const SAMPLED_CELLS = 1000;

export function mostly(cells: Cell[], holds: (cell: Cell) => boolean): boolean {
  return 2 * cells.filter(holds).length > cells.length;
}

function sampleOf(rows: Row[], at: number): Cell[] {
  const filled = rows.filter(({ cells }) => cells[at]);
  const count = Math.min(filled.length, SAMPLED_CELLS);
  return Array.from({ length: count }, (_, k) => filled[Math.floor((k * filled.length) / count)].cells[at]);
}

/** By what it holds, or else by its heading. */
export function isForNumbers({ isNumeric, heading }: Column): boolean {
  return isNumeric || demandsNumbers(heading);
}

/** The body starts at the first row with numbers, or at an earlier one that `isBody` knows by other means. */
export function columnsOf(sheet: Sheet, isBody?: (row: Row, at: number) => boolean): Columns {
  const { rows } = sheet;
  // A year may head a column, beside one that is headed as numbers.
  const isData = ({ cells }: Row): boolean => {
    const numbers = cells.filter(isSurelyCost);
    const hasOnlyYears = numbers.every((cell) => /^20\d\d$/.test(String(cell)));
    return (
      numbers.length > 0 &&
      !(hasOnlyYears && cells.slice(1).some((cell) => demandsNumbers(cell) && !/\d/.test(String(cell))))
    );
  };
  const width = widthOf(rows.slice(0, MOST_TITLE_ROWS));
  // A short row such as "Exported,2026" is a title, unless a whole header stands above it.
  const isWide = (row: Row, at: number): boolean =>
    filledWidth(row) >= Math.min(3, width) || (at > 0 && filledWidth(row) > 1 && filledWidth(rows[at - 1]) === width);
  const start = Math.max(
    0,
    rows.findIndex((row, at) => (isData(row) && isWide(row, at)) || isBody?.(row, at)),
  );
  return columnsAt(sheet, start, start > 0 && filledWidth(rows[start - 1]) > 1);
}

/** The same, under the first row that `isHeader`, if there is one. */
export function columnsUnder(sheet: Sheet, isHeader: (cells: Cell[]) => boolean): Columns {
  const at = sheet.rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => filledWidth(row) > 1 && isHeader(row.cells));
  return at >= 0 && at < sheet.rows.length - 1 ? columnsAt(sheet, at + 1, true) : columnsOf(sheet);
}

/** With the body from the row `start` on. */
export function columnsAt({ rows, isFromWorkbook }: Sheet, start: number, hasHeader: boolean): Columns {
  const header = hasHeader ? rows[start - 1] : undefined;
  const body = rows.slice(start);
  const count = widthOf(header ? [header, ...(isFromWorkbook ? body : [])] : body.slice(0, SAMPLED_CELLS));
  const columns = Array.from({ length: count }, (_, at) => {
    const sample = sampleOf(body, at);
    return { at, heading: String(header?.cells[at] ?? ""), sample, isNumeric: mostly(sample, looksLikeCost) };
  });
  return { titles: rows.slice(0, header ? start - 1 : start), header, body, columns };
}

export function isAskedFor({ heading }: Column, { values = [] }: TableContext): boolean {
  return values.some((value) => labelKey(value) === labelKey(heading));
}

function lackOfNumbers(name: string, { heading, sample }: Column): UsageError {
  const odd = sample.find((cell) => !looksLikeCost(cell));
  return new UsageError(
    `${name}: the column ${quote(heading)} ${odd ? `holds ${quote(odd)}, which is not a number` : "is empty"}; fill in its numbers, or pass --value with another heading.`,
  );
}

/**
 * The column that --value names, or the only one, or the only one whose heading passes the first test that any does.
 * One that is headed so but lacks its numbers is not passed over for some other column.
 */
export function chooseValue(name: string, candidates: Column[], tests: HeadingTest[], context: TableContext): Column {
  const numeric = candidates.filter(({ isNumeric }) => isNumeric);
  const passing = [
    candidates.filter((column) => isAskedFor(column, context)),
    ...tests.map((test) => candidates.filter(({ heading }) => test(heading))),
  ];
  const named = passing.find((columns) => columns.some(({ sample }) => sample.length > 0)) ?? passing.flat();
  const found = named.length > 0 ? named.filter(({ isNumeric }) => isNumeric) : numeric;
  if (found.length === 0) throw lackOfNumbers(name, named[0] ?? candidates[0]);
  if (found.length === 1) return found[0];
  const headings = found.map(({ heading }) => heading).filter((heading) => heading !== "");
  throw new UsageError(
    headings.length > 0
      ? `${name} has several columns of numbers: ${headings.map(quote).join(", ")}. Which one counts? Pass --value with its heading.`
      : `${name} has ${found.length} columns of numbers; add a header, and pass --value with the heading of the one that counts.`,
  );
}

export function openingHint(heading: Cell): string {
  return `To choose what to open at that cost, pass --opening ${quote(heading)}.`;
}

export function refuseLongRows(sheet: Sheet, { body, columns }: Pick<Columns, "body" | "columns">): void {
  const long = body.find((row) => filledWidth(row) > columns.length);
  if (long)
    throw errorAt(
      sheet.name,
      long.line,
      `the row has ${filledWidth(long)} filled columns where the table has ${columns.length}; put quotes round a label or number that contains ${quote(sheet.delimiter)}.`,
    );
}

export function nameOfColumn({ heading, at }: Column): string {
  return heading ? quote(heading) : `column ${at + 1}`;
}

export function sayUnused(columns: Column[]): string {
  return `${columns.map(nameOfColumn).join(", ")} ${columns.length === 1 ? "was" : "were"} not used.`;
}

/** The table with just these columns, the value last. */
export function narrowed(
  sheet: Sheet,
  { titles, header, body, columns }: Columns,
  kept: Column[],
  note: Note,
  limit?: Column,
): Sheet {
  refuseLongRows(sheet, { body, columns });
  const unused = columns.filter((column) => !kept.includes(column) && column !== limit);
  const fixed = unused.find(({ heading, isNumeric }) => isNumeric && namesFixedCost(heading));
  if (unused.length > 0)
    note(
      `${sheet.name}: the numbers were read from ${nameOfColumn(kept[kept.length - 1])}, and ${sayUnused(unused)}${fixed ? ` ${openingHint(fixed.heading)}` : ""}`,
    );
  if (limit) note(`${sheet.name}: ${nameOfColumn(limit)} was taken as the most that a route carries.`);
  const pick = ({ line, cells }: Row): Row => ({
    line,
    cells: kept.map(({ at }) => cells[at] ?? ""),
    limit: limit && (cells[limit.at] ?? ""),
  });
  return { ...sheet, rows: [...titles, ...(header ? [header, ...body] : body).map(pick)] };
}

export function hasRepeats(rows: Row[], labels: Column[]): boolean {
  const whole = rows.filter(({ cells }) => labels.every(({ at }) => cells[at]));
  return new Set(whole.map(({ cells }) => labels.map(({ at }) => labelKey(cells[at])).join("\n"))).size < whole.length;
}

/**
 * Rows of `labels` labels and a number, as a pivot table prints them: leading labels are filled in from the row above,
 * and totals of all rows, or of the rows since the first label changed, are checked and left out.
 */
export function flattened(name: string, rows: Row[], labels: number, isKnown: LabelTest, note: Note): Row[] {
  const kept: Row[] = [];
  let [filled, totals] = [0, 0];
  for (const row of rows) {
    const { cells, line } = row;
    const given = cells.findIndex((cell) => cell !== "");
    const totalAt = cells.findIndex(
      (cell, k) => k < labels && (cells[labels - 1] === "" || k === labels - 1) && !isKnown(cell) && namesTotal(cell),
    );
    const above = kept.at(-1);
    if (above && (totalAt >= 0 || given === labels)) {
      const sumsGroup = (depth: number): boolean => {
        const before = kept.findLastIndex((other) =>
          other.cells.some((cell, k) => k < depth && labelKey(cell) !== labelKey(above.cells[k])),
        );
        return cellsAddUp(
          kept.slice(before + 1).map((other) => other.cells[labels]),
          cells[labels],
        );
      };
      if (!Array.from({ length: labels }, (_, k) => labels - 1 - k).some(sumsGroup))
        throw errorAt(
          name,
          line,
          `${quote(cells[labels])} looks like a total, but is not the sum of the rows above; correct it, or remove the row.`,
        );
      totals++;
    } else if (above && given > 0) {
      kept.push({ ...row, cells: cells.map((cell, k) => (k < given ? above.cells[k] : cell)) });
      filled++;
    } else kept.push(row);
  }
  if (filled > 0) note(`${name}: empty labels were filled in from the rows above.`);
  if (totals > 0)
    note(
      `${name}: ${totals === 1 ? "a row of totals adds up, and was" : `${totals} rows of totals add up, and were`} not used.`,
    );
  return kept;
}
