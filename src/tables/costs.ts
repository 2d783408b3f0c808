import type { TableContext } from "./amounts.js";
import type { InputFile } from "./bytes.js";
import { filledWidth, labelKey, type Row, readSheet, type Sheet } from "./csv.js";
import { errorAt, quote } from "./errors.js";
import { noteTitle, splitAtFirstNumber, withNumbersLast, withoutRowNumbers } from "./layout.js";
import { looksNumeric, type NumberCell, readNumbers } from "./numbers.js";

/** The labels that one axis has in the cost table. */
export class CostAxis {
  readonly heading: string | undefined;
  /** By label key, numbered in order of appearance. */
  readonly labels = new Map<string, { id: number; label: string; line: number }>();
  /** The label of each route. */
  readonly ids: number[] = [];
  /** Spares working out the key of a spelling that has come before. */
  private readonly spellings = new Map<string, number>();

  constructor(heading: string | undefined) {
    this.heading = heading || undefined;
  }

  idOf(label: string, line: number): number {
    let id = this.spellings.get(label);
    if (id !== undefined) return id;
    const key = labelKey(label);
    id = this.labels.get(key)?.id ?? this.labels.size;
    if (id === this.labels.size) this.labels.set(key, { id, label, line });
    this.spellings.set(label, id);
    return id;
  }
}

/** The routes of a cost table, whichever its layout. */
export interface CostTable {
  name: string;
  axes: CostAxis[];
  costs: Float64Array;
  lines: number[];
}

/** A matrix's header is looked for among this many rows. */
const MOST_TITLE_ROWS = 20;

/** `isKnown` tells whether some amount table has a label. `tables` is their number. */
export function readCosts(
  file: InputFile,
  tables: number,
  isKnown: (label: string) => boolean,
  context: TableContext,
): CostTable {
  const sheet = readSheet(file, context.note);
  const headerAt = findMatrixHeader(sheet, isKnown);
  return headerAt >= 0 && tables <= 4
    ? readMatrix(sheet, headerAt, context)
    : readLong(sheet, tables, isKnown, context);
}

/** A matrix's header is mostly labels, to its very end, and has no label of a route's start in its corner. */
function findMatrixHeader({ rows }: Sheet, isKnown: (label: string) => boolean): number {
  for (let at = 0; at < Math.min(MOST_TITLE_ROWS, rows.length - 1); at++) {
    const { cells } = rows[at];
    const labels = cells.slice(1, filledWidth(rows[at]));
    const lacksCorner = cells.length === rows[at + 1].cells.length - 1 && cells.every(isKnown);
    if (lacksCorner) return at;
    if (isKnown(cells[0]) && labels.length > 0) return -1;
    const known = labels.filter(isKnown).length;
    const last = labels.at(-1) ?? "";
    const endsInCost = !isKnown(last) && looksNumeric(last);
    const below = rows[at + 1].cells;
    const headsRoutes =
      below.slice(1).some((cell) => isKnown(cell) && !looksNumeric(cell)) ||
      (cells[0] !== "" && !isKnown(last) && below.slice(0, known + 1).every(isKnown));
    if (known > 0 && 2 * known >= labels.length && !endsInCost && !headsRoutes) return at;
  }
  return -1;
}

function readMatrix(sheet: Sheet, headerAt: number, { note, decimal }: TableContext): CostTable {
  const { name, delimiter } = sheet;
  const header = sheet.rows[headerAt];
  const body = sheet.rows.slice(headerAt + 1);
  const headings = header.cells.length === body[0].cells.length - 1 ? ["", ...header.cells] : header.cells;
  noteTitle({ ...sheet, preamble: sheet.rows.slice(0, headerAt) }, note);
  const [down, across] = [new CostAxis(/[\\/]/.test(headings[0]) ? undefined : headings[0]), new CostAxis(undefined)];
  const add = (axis: CostAxis, label: string, line: number): number => {
    const count = axis.labels.size;
    if (label === "") throw errorAt(name, line, `a ${axis === down ? "row" : "column"} of the matrix has no label.`);
    if (axis.idOf(label, line) < count)
      throw errorAt(name, line, `${quote(label)} is listed twice; keep one ${axis === down ? "row" : "column"}.`);
    return count;
  };
  for (const label of headings.slice(1)) add(across, label, header.line);
  const numbers: NumberCell[] = [];
  for (const { line, cells } of body) {
    if (cells.length !== headings.length)
      throw errorAt(name, line, `the row has ${cells.length} columns where the header has ${headings.length}.`);
    const id = add(down, cells[0], line);
    for (let k = 1; k < cells.length; k++) {
      if (cells[k] === "") continue;
      down.ids.push(id);
      across.ids.push(k - 1);
      numbers.push({ line, text: cells[k] });
    }
  }
  const blanks = body.length * across.labels.size - numbers.length;
  if (blanks > 0) note(`${name}: ${blanks} empty ${blanks === 1 ? "cell was" : "cells were"} taken as forbidden.`);
  return {
    name,
    axes: [down, across],
    costs: readNumbers(name, delimiter, numbers, decimal),
    lines: numbers.map(({ line }) => line),
  };
}

function readLong(
  sheet: Sheet,
  tables: number,
  isKnown: (label: string) => boolean,
  { note, decimal }: TableContext,
): CostTable {
  const split = splitAtFirstNumber(withNumbersLast(sheet, isKnown, note));
  const isNumbered = split.width - 1 > tables || !split.rows.every(({ cells }) => isKnown(cells[0]));
  const table = isNumbered ? withoutRowNumbers(split, note) : split;
  const { name, delimiter, header, rows, width } = table;
  const isRoute = ({ cells }: Row): boolean => cells.length >= width - 1 && cells.slice(0, width - 1).every(isKnown);
  const unpriced = [...table.preamble, ...(header ? [header] : [])].find(isRoute);
  if (unpriced)
    throw errorAt(
      name,
      unpriced.line,
      `the route's cost, ${quote(unpriced.cells[width - 1] ?? "")}, is not a number; leave the row out to forbid the route.`,
    );
  noteTitle(table, note);
  const axes = Array.from({ length: width - 1 }, (_, axis) => new CostAxis(header?.cells[axis]));
  for (const { line, cells } of rows) {
    for (const [k, axis] of axes.entries()) {
      if (cells[k] === "") throw errorAt(name, line, `column ${k + 1} has no label; repeat the label on every row.`);
      axis.ids.push(axis.idOf(cells[k], line));
    }
  }
  const costs = readNumbers(
    name,
    delimiter,
    rows.map(({ line, cells }) => ({ line, text: cells[width - 1] })),
    decimal,
  );
  return { name, axes, costs, lines: rows.map(({ line }) => line) };
}
