// Where a table's titles end, and its header and its body start.

import { errorAt, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { isSurelyCost, looksLikeCost } from "../../formats/marks.js";
import { filledWidth, labelKey, MOST_TITLE_ROWS, type Row, type Sheet, widthOf } from "../../formats/sheet.js";
import type { Column, Parts, Table } from "../reading.js";
import { demandsNumbers, namesPlace, namesRemarks } from "./headings.js";

export type LabelTest = (cell: Cell) => boolean;

const SAMPLED_CELLS = 1000;
/** A table with more columns is a matrix, and fewer cells of each tell what it holds. */
const MOST_OF_LONG_TABLE = 50;

export function mostly(cells: Cell[], holds: (cell: Cell) => boolean): boolean {
  return 2 * cells.filter(holds).length > cells.length;
}

function spread<Item>(items: Item[], most: number): Item[] {
  return items.length <= most
    ? items
    : Array.from({ length: most }, (_, k) => items[Math.floor((k * items.length) / most)]);
}

export function partsOf(titles: Row[], header: Row | undefined, body: Row[], count: number): Parts {
  const most = count > MOST_OF_LONG_TABLE ? SAMPLED_CELLS / 10 : SAMPLED_CELLS;
  const some = spread(body, most);
  const columns = Array.from({ length: count }, (_, at) => {
    const isFilled = ({ cells }: Row): boolean => !!cells[at];
    const sample = (some.every(isFilled) ? some : spread(body.filter(isFilled), most)).map(({ cells }) => cells[at]);
    return { at, heading: String(header?.cells[at] ?? ""), sample, isNumeric: mostly(sample, looksLikeCost) };
  });
  return { titles, header, body, columns };
}

/** With the body from the row `start` on. */
export function partsAt({ rows }: Sheet, start: number, hasHeader: boolean): Parts {
  const first = start - Number(hasHeader);
  return partsOf(
    rows.slice(0, first),
    hasHeader ? rows[first] : undefined,
    rows.slice(start),
    widthOf(rows.slice(first)),
  );
}

/** The body starts at the first row with numbers, or at an earlier one that `isBody` knows by other means. */
export function findParts(sheet: Sheet, isBody?: (row: Row, at: number) => boolean): Parts {
  const { rows } = sheet;
  const isData = (row: Row, at: number): boolean => {
    const cells = row.cells.slice(0, filledWidth(row));
    const numbers = cells.filter(isSurelyCost);
    // A year may head a column, beside other headings. pandas heads an unnamed one 0, beside an empty cell.
    const isHeader =
      (numbers.every((cell) => /^20\d\d$/.test(String(cell))) &&
        cells.some(
          (cell, k) =>
            (k > 0 && demandsNumbers(cell) && !/\d/.test(String(cell))) ||
            (namesPlace(cell) && !rows.slice(at + 1, at + 50).some((own) => own.cells[k] === cell)),
        )) ||
      (cells[0] === "" &&
        (String(cells.at(-1)) === "0" || cells.slice(1).every((cell, k) => String(cell) === String(k))) &&
        !(at > 0 && filledWidth(rows[at - 1]) === cells.length));
    return (cells.length > 1 && numbers.length > 0 && !isHeader) || !!isBody?.(row, at);
  };
  // A short row such as "Exported,2026" is a title when a wider header comes after it.
  const isTitle = (row: Row, at: number): boolean => {
    const header = rows
      .slice(at + 1, MOST_TITLE_ROWS)
      .findIndex((other) => filledWidth(other) > Math.max(2, filledWidth(row)));
    const isUnderHeader = at > 0 && filledWidth(rows[at - 1]) > 2;
    return filledWidth(row) < 3 && !isUnderHeader && header >= 0 && !isData(rows[at + 1 + header], at + 1 + header);
  };
  const found = rows.findIndex((row, at) => isData(row, at) && !isTitle(row, at));
  const start = found >= 0 ? found : Math.min(rows.findIndex((row) => filledWidth(row) > 1) + 1, rows.length - 1);
  return partsAt(sheet, start, start > 0 && filledWidth(rows[start - 1]) > 1);
}

/** The same, under the first row that `isHeader`, if there is one. */
export function partsUnder(
  sheet: Sheet,
  isHeader: (cells: Cell[]) => boolean,
  isBody?: (row: Row, at: number) => boolean,
): Parts {
  const at = sheet.rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => filledWidth(row) > 1 && isHeader(row.cells));
  return at >= 0 && at < sheet.rows.length - 1 ? partsAt(sheet, at + 1, true) : findParts(sheet, isBody);
}

/**
 * A stray delimiter makes a row too long. Cells beyond the header pass only as remarks after a number, or as the numbers
 * that every row has and the header lacks.
 */
export function refuseLongRows({ name, sheet, header, body, columns }: Table, isStrict = false): void {
  if (sheet.letters) return;
  const lengths = body
    .slice(0, SAMPLED_CELLS)
    .map(({ cells }) => cells.length)
    .sort((a, b) => a - b);
  const width = header ? filledWidth(header) : lengths[(lengths.length - 1) >> 1];
  if (columns.length <= width) return;
  const isAfterNumber = !isStrict && columns[width - 1].isNumeric;
  if (header && !isStrict && !isAfterNumber && body.every((row) => filledWidth(row) === width + 1)) return;
  const long = body.find(
    (row) => filledWidth(row) > width && (!isAfterNumber || row.cells.slice(width).some(isSurelyCost)),
  );
  if (long)
    throw errorAt(
      name,
      long.line,
      `the row has ${filledWidth(long)} filled columns where the table has ${width}; put quotes round a label or number that contains ${quote(sheet.delimiter)}.`,
    );
}

/** By what it holds, or else by its heading. */
export function isForNumbers({ isNumeric, heading }: Column): boolean {
  return isNumeric || demandsNumbers(heading);
}

export function isText({ isNumeric, sample }: Column): boolean {
  return !isNumeric && sample.length > 0;
}

/** pandas and R number the rows under an empty heading, and keep those numbers when rows are dropped or sorted. */
export function isNumbering({ header }: Parts, { at, heading, sample }: Column): boolean {
  if (at > 0 || !header || sample.length === 0 || !sample.every((cell) => /^\d+$/.test(String(cell)))) return false;
  return (
    heading === "" ||
    (/^(?:no|nr|#|index|row|unnamed: 0|level_0)\.?$/i.test(heading) &&
      new Set(sample.map(String)).size === sample.length)
  );
}

/** Such numbers are no labels where the next column has those. */
export function isIndex(parts: Parts, column: Column): boolean {
  const [, next, third] = parts.columns;
  return (
    isNumbering(parts, column) && !!third && ((isText(next) && !namesRemarks(next.heading)) || namesPlace(next.heading))
  );
}

/** How many rows have the labels of an earlier one. */
export function repeatsIn(rows: Row[], labels: Column[]): number {
  const whole = rows.filter(({ cells }) => labels.every(({ at }) => cells[at]));
  return whole.length - new Set(whole.map(({ cells }) => labels.map(({ at }) => labelKey(cells[at])).join("\n"))).size;
}

/** Whether a column names each row once. A row of totals may lack its name. */
export function namesEachRow(rows: Row[], column: Column): boolean {
  return (
    rows.slice(0, Math.max(1, rows.length - 1)).every(({ cells }) => cells[column.at]) &&
    repeatsIn(rows, [column]) === 0
  );
}

/** Those of the `others` that differ between rows with the same `labels`. */
export function tellingApart(rows: Row[], labels: Column[], others: Column[]): Column[] {
  const repeats = others.length > 0 ? repeatsIn(rows, labels) : 0;
  return repeats > 0 ? others.filter((column) => repeatsIn(rows, [...labels, column]) < repeats) : [];
}
