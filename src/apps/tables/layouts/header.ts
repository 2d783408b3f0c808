import { errorAt, type Note, quote } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import { looksUnread } from "../formats/marks.js";
import { looksNumeric } from "../formats/numbers.js";
import { filledWidth, type Row, type Sheet } from "../formats/sheet.js";
import { demandsNumbers, type HeadingTest } from "./headings.js";

export interface Table extends Sheet {
  header?: Row;
  /** What stood above the header. */
  preamble: Row[];
  width: number;
}

/** Sets the rows above `start` apart as title and header, and checks that the others are equally wide. */
function splitAt(sheet: Sheet, start: number): Table {
  const rows = sheet.rows.slice(start);
  const counts = new Map<number, number>();
  for (const row of rows) counts.set(filledWidth(row), (counts.get(filledWidth(row)) ?? 0) + 1);
  const above = sheet.rows[start - 1];
  const commonest = [...counts].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
  const hasHeader =
    above !== undefined &&
    filledWidth(above) > 1 &&
    (counts.has(filledWidth(above)) || filledWidth(above) === commonest - 1);
  const width = hasHeader && counts.has(filledWidth(above)) ? filledWidth(above) : commonest;
  for (const row of rows) {
    if (filledWidth(row) === width) continue;
    const hint =
      filledWidth(row) > width
        ? `put quotes round a label or number that contains ${quote(sheet.delimiter)}`
        : "fill in the rest, or remove the row";
    throw errorAt(
      sheet.name,
      row.line,
      `${quote(row.cells.join(sheet.delimiter))} has ${filledWidth(row)} filled columns where the table has ${width}; ${hint}.`,
    );
  }
  return {
    ...sheet,
    rows,
    width,
    header: hasHeader ? above : undefined,
    preamble: sheet.rows.slice(0, start - Number(hasHeader)),
  };
}

/** Splits a table whose rows end in a number. pandas heads an unnamed column with 0, beside an empty cell. `isMarked` accepts a row with a mark for its number. */
export function splitAtFirstNumber(sheet: Sheet, isMarked: (row: Row) => boolean = () => false): Table {
  const isNumberedHeader = (row: Row, at: number): boolean =>
    row.cells[0] === "" &&
    (String(row.cells[filledWidth(row) - 1]) === "0" ||
      row.cells.slice(1, filledWidth(row)).every((cell, k) => String(cell) === String(k))) &&
    !(at > 0 && filledWidth(sheet.rows[at - 1]) === filledWidth(row));
  const isData = (row: Row, at = 0): boolean =>
    filledWidth(row) > 1 &&
    (looksNumeric(row.cells[filledWidth(row) - 1]) || isMarked(row)) &&
    !isNumberedHeader(row, at);
  let start = sheet.rows.findIndex(isData);
  if (start < 0) {
    const { line, cells } = sheet.rows[Math.min(1, sheet.rows.length - 1)];
    throw errorAt(
      sheet.name,
      line,
      `neither ${quote(cells.join(sheet.delimiter))} nor any other row has labels and then a number.`,
    );
  }
  // A line such as "Exported,2026" is still title when a header, wider than it or with no number, comes right after.
  const [next, following] = [sheet.rows[start + 1], sheet.rows[start + 2]];
  if (
    following &&
    !isData(next) &&
    isData(following) &&
    filledWidth(next) === filledWidth(following) &&
    filledWidth(next) > filledWidth(sheet.rows[start])
  )
    start += 2;
  return splitAt(sheet, start);
}

/** Leaves out a first column that only numbers the rows, as pandas and R write one under an empty heading. */
export function withoutRowNumbers(table: Table, note: Note): Table {
  const first = Number(table.rows[0].cells[0]);
  if (
    table.header?.cells[0] !== "" ||
    first > 1 ||
    !table.rows.every(({ cells }, k) => String(cells[0]) === String(first + k))
  )
    return table;
  note(`${table.name}: the first column only numbers the rows, and was not used.`);
  const shorten = (row: Row): Row => ({ ...row, cells: row.cells.slice(1) });
  return { ...table, width: table.width - 1, header: shorten(table.header), rows: table.rows.map(shorten) };
}

export function noteTitle(
  { name, preamble, delimiter }: Pick<Table, "name" | "preamble" | "delimiter">,
  note: Note,
): void {
  for (const row of preamble)
    note(
      `${name}, line ${row.line}: ${quote(row.cells.slice(0, filledWidth(row)).join(delimiter))} was taken as a title.`,
    );
}

/**
 * Puts a table's numbers last when text follows them. Text columns that `isLabel` accepts move in front, and the rest
 * are remarks, which are left out.
 */
export function withNumbersLast(
  sheet: Sheet,
  isLabel: (cell: Cell, numberColumn: number) => boolean,
  note: Note,
  isNumberHeading: HeadingTest = demandsNumbers,
): Sheet {
  const sample = sheet.rows.slice(0, 200).filter((row) => filledWidth(row) > 1);
  const columns = [...new Array(Math.max(0, ...sample.map(filledWidth))).keys()];
  const mostly = (column: number, holds: (cell: Cell) => boolean): boolean =>
    2 * sample.filter(({ cells }) => holds(cells[column] ?? "")).length >= sample.length;
  const last = columns.findLast((column) => mostly(column, looksNumeric)) ?? Infinity;
  const after = columns.slice(last + 1);
  // A number further right may be the real one, split by a stray delimiter.
  if (after.length === 0 || after.some((column) => sheet.rows.some(({ cells }) => looksNumeric(cells[column] ?? ""))))
    return sheet;
  const labels = after.filter((column) => mostly(column, (cell) => isLabel(cell, last)));
  // So may a column that is headed as one, or that holds what should have been numbers.
  const header = sample[Math.max(0, sample.findIndex(({ cells }) => looksNumeric(cells[last] ?? "")) - 1)].cells;
  const isDue = (column: number): boolean => isNumberHeading(header[column]) || mostly(column, looksUnread);
  if (after.some((column) => !labels.includes(column) && isDue(column))) return sheet;
  for (const column of after)
    if (!labels.includes(column)) note(`${sheet.name}: column ${column + 1} holds remarks, and was not used.`);
  const order = [...columns.slice(0, last), ...labels, last];
  const keepsOrder = (row: Row): boolean => filledWidth(row) === 1 || filledWidth(row) > columns.length;
  return {
    ...sheet,
    rows: sheet.rows.map((row) =>
      keepsOrder(row) ? row : { line: row.line, cells: order.map((column) => row.cells[column] ?? "") },
    ),
  };
}
