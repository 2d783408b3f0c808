import type { Grid, Measure } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, type Note, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { isNpy, readNpy } from "../formats/npy.js";
import { looksNumeric, noteDurations, readNumbers } from "../formats/numbers.js";
import { filledWidth, labelKey, widthOf } from "../formats/sheet.js";
import { withBlankColumns, withBlankRows } from "./blanks.js";
import { noteTitle, splitAtFirstNumber, withNumbersLast, withoutRowNumbers } from "./header.js";
import type { HeadingTest } from "./headings.js";

const MASS_HEADINGS = ["mass", "masses", "weight", "weights", "amount", "m"];
export const COORDINATE_HEADINGS = ["x", "y", "z"];

/** Equal masses at the rows of a matrix, or at samples on a line. */
function readPointArray(file: InputFile, note: Note): Measure {
  const { data, shape, stride } = readNpy(file);
  if (shape.length < 1 || shape.length > 2 || shape.includes(0))
    throw new UsageError(
      `${file.name} has the shape (${shape.join(", ")}); points are the rows of a matrix. For an image, pass --grid.`,
    );
  const [count, dimension = 1] = shape;
  const [down, across = 0] = stride ?? [dimension, 1];
  const points = Array.from({ length: count }, (_, k) =>
    Float64Array.from({ length: dimension }, (_, d) => Number(data[k * down + d * across])),
  );
  const odd = points.findIndex((point) => !point.every(Number.isFinite));
  if (odd >= 0) throw new UsageError(`${file.name}: point ${odd} is not finite.`);
  note(
    `${file.name} was read as ${count} points of equal mass with ${dimension} ${dimension === 1 ? "coordinate" : "coordinates"}; if it holds masses on pixels, pass --grid.`,
  );
  return { points };
}

/** An x,y,mass table. Under a header the columns may come in any order, and the mass may be left out. */
export function readMeasure(file: InputFile, { note, decimal }: TableContext): Measure {
  if (isNpy(file)) return readPointArray(file, note);
  const isRead: HeadingTest = (heading = "") => [...MASS_HEADINGS, ...COORDINATE_HEADINGS].includes(labelKey(heading));
  const sheet = withNumbersLast(readSheet(file, note, true), () => false, note, isRead);
  const table = withoutRowNumbers(splitAtFirstNumber(sheet), note);
  const { name, header, rows, width } = table;
  const damaged = [...table.preamble, ...(header ? [header] : [])].find(
    ({ cells }) =>
      cells.length >= width && cells.some(looksNumeric) && !cells.every((cell, k) => String(cell) === String(k)),
  );
  if (damaged) throw errorAt(name, damaged.line, `${quote(damaged.cells[width - 1] ?? "")} is not a number.`);
  noteTitle(table, note);
  const headings = header?.cells.slice(0, width).map(labelKey) ?? [];
  const isCoordinate = (heading: string): boolean => COORDINATE_HEADINGS.includes(heading);
  let massColumn = headings.findIndex((heading) => MASS_HEADINGS.includes(heading));
  if (massColumn < 0 && !(header && headings.every(isCoordinate))) {
    if (width < 3)
      throw errorAt(name, rows[0].line, "two columns could be x,y or x,mass; add a header that says which.");
    massColumn = width - 1;
    if (header) note(`${name}: the last column, ${quote(header.cells[massColumn] ?? "")}, was taken as the mass.`);
  }
  const columns = [...new Array(width).keys()].filter((column) => column !== massColumn);
  if (header && columns.every((column) => isCoordinate(headings[column])))
    columns.sort((a, b) => headings[a].localeCompare(headings[b]));
  const cells = rows.flatMap((row) => row.cells.slice(0, width).map((text) => ({ line: row.line, text })));
  const numbers = readNumbers(table, cells, decimal);
  for (const column of [...columns, massColumn])
    noteDurations(
      name,
      cells.filter((_, k) => k % width === column),
      note,
    );
  const masses = rows.map((_, k) => (massColumn < 0 ? 1 : numbers[k * width + massColumn]));
  for (const [k, { line }] of rows.entries()) {
    if (masses[k] < 0 || !numbers.subarray(k * width, (k + 1) * width).every(Number.isFinite))
      throw errorAt(name, line, "numbers must be finite, and a mass 0 or more.");
  }
  if (!masses.some((mass) => mass > 0)) throw new UsageError(`${name} has no mass at all.`);
  return { points: rows.map((_, k) => columns.map((column) => numbers[k * width + column])), masses };
}

/** Rows of pixel masses with no labels, or an array of them. */
export function readGrid(file: InputFile, { note, decimal }: TableContext): Grid {
  if (isNpy(file)) return { grid: readNpy(file) };
  const sheet = readSheet(file, note, true);
  const { name, blankRows = [], blankColumns = [] } = sheet;
  const filled = widthOf(sheet.rows);
  const short = sheet.rows.find((row) => filledWidth(row) < filled);
  if (short)
    throw errorAt(
      name,
      short.line,
      `the row has ${filledWidth(short)} pixels where others have ${filled}; write 0 for an empty one.`,
    );
  // Blanks after the last pixel move nothing.
  const lines = withBlankRows({ ...sheet, blankRows: blankRows.slice(0, -1) }, 0, false, "0", note);
  const rows = withBlankColumns(name, lines, blankColumns.slice(0, -1), "0", note);
  const cells = rows.flatMap(({ line, cells: own }) => own.map((text) => ({ line, text })));
  const data = readNumbers(sheet, cells, decimal);
  const bad = data.findIndex((mass) => !(mass >= 0 && mass < Infinity));
  if (bad >= 0) throw errorAt(name, cells[bad].line, "a mass must be finite, and 0 or more.");
  if (!data.some((mass) => mass > 0)) throw new UsageError(`${name} has no mass at all.`);
  return { grid: { data, shape: [rows.length, widthOf(rows)] } };
}
