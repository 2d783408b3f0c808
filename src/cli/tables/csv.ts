import { CsvError, parse } from "csv-parse/sync";
import { errorAt, type Note, quote, UsageError } from "../errors.js";
import { decodeText, type InputFile } from "../input/files.js";
import { looksNumeric } from "./numbers.js";

export interface Row {
  line: number;
  cells: string[];
}

/** A file's rows with their cells trimmed, and without blank rows or columns. */
export interface Sheet {
  name: string;
  delimiter: string;
  rows: Row[];
}

/** On a tie the earlier wins: "a;1,5" also splits at its comma, but "a,1" does not split at a semicolon. */
const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLED_CHARACTERS = 2 ** 18;
const SAMPLED_ROWS = 200;

function split(text: string, delimiter: string): string[][] {
  return parse(text, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    trim: delimiter !== "\t",
  });
}

function sampleOf(text: string): string {
  const end = text.indexOf("\n", SAMPLED_CHARACTERS);
  return end < 0 ? text : text.slice(0, end);
}

/** The delimiter under which most rows end in a number of their own. */
function detectDelimiter(text: string): string {
  const sample = sampleOf(text);
  const scores = DELIMITERS.map((delimiter) => {
    if (!sample.includes(delimiter)) return -1;
    // Quotes are taken out by hand, since under the wrong delimiter the parser rejects them.
    const lines = sample
      .replace(/"[^"]*"/g, (quoted) => (looksNumeric(quoted.slice(1, -1).trim()) ? "0" : "x"))
      .split("\n", SAMPLED_ROWS);
    const rows = lines.map((line) => line.split(delimiter).map((cell) => cell.trim()));
    return rows.filter((cells) => looksNumeric(cells.slice(1).findLast((cell) => cell !== "") ?? "")).length;
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** `allowsSpaces` is for tables of numbers alone, whose columns may be set apart by spaces. */
export function readSheet(file: InputFile, note: Note, allowsSpaces = false): Sheet {
  const { name } = file;
  let text = decodeText(file, note);
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=(.)"?[^\S\n]*(?=\n)/i.exec(text);
  if (declared) text = text.slice(declared[0].length);
  else if (allowsSpaces && !DELIMITERS.some((delimiter) => text.includes(delimiter)))
    text = text.replace(/ +/g, "\t").replace(/^\t/gm, "");
  const delimiter = declared?.[1] ?? detectDelimiter(text);
  const rows: Row[] = [];
  const isUsed: boolean[] = [];
  let line = 1;
  for (const cells of parseAll(name, text, delimiter)) {
    const row = { line: line++, cells };
    for (let k = 0; k < cells.length; k++) {
      if (cells[k].includes("\n")) line += cells[k].split("\n").length - 1;
      cells[k] = cells[k].trim();
      if (cells[k] !== "") isUsed[k] = true;
    }
    if (cells.some((cell) => cell !== "")) rows.push(row);
  }
  if (rows.length === 0) throw new UsageError(`${name} is empty.`);
  for (const row of rows) {
    if (row.cells.some((_, k) => !isUsed[k])) row.cells = row.cells.filter((_, k) => isUsed[k]);
  }
  return { name, delimiter, rows };
}

function parseAll(name: string, text: string, delimiter: string): string[][] {
  try {
    return split(text, delimiter);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const isOpen = error.code === "CSV_QUOTE_NOT_CLOSED";
    const line = isOpen ? Number(error.records) + 1 : Number(error.lines);
    throw errorAt(
      name,
      line,
      isOpen
        ? "a quote opens here and never closes."
        : "a quoted cell has text after its closing quote; double the quotes inside a cell.",
    );
  }
}

/** The cells up to the last that is filled. */
export function filledWidth({ cells }: Row): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

export interface Table extends Sheet {
  header?: Row;
  /** What stood above the header. */
  preamble: Row[];
  width: number;
}

/** Sets the rows above `start` apart as title and header, and checks that the others are equally wide. */
export function splitAt(sheet: Sheet, start: number): Table {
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

/** Splits a table whose rows end in a number. pandas heads an unnamed column with 0, beside an empty cell. */
export function splitAtFirstNumber(sheet: Sheet): Table {
  const isData = (row: Row): boolean =>
    filledWidth(row) > 1 && row.cells[0] !== "" && looksNumeric(row.cells[filledWidth(row) - 1]);
  let start = sheet.rows.findIndex(isData);
  if (start < 0) {
    const { line, cells } = sheet.rows[Math.min(1, sheet.rows.length - 1)];
    throw errorAt(
      sheet.name,
      line,
      `no row, such as ${quote(cells.join(sheet.delimiter))}, ends in a number; put the labels first and the number last.`,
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
  if (table.header?.cells[0] !== "" || first > 1 || !table.rows.every(({ cells }, k) => cells[0] === String(first + k)))
    return table;
  note(`${table.name}: the first column only numbers the rows, and was not used.`);
  const shorten = ({ line, cells }: Row): Row => ({ line, cells: cells.slice(1) });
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

/** Labels match whatever their letter case, spacing or Unicode composition. */
export function labelKey(label: string): string {
  return label.normalize("NFC").replace(/\s+/g, " ").toUpperCase().toLowerCase();
}
