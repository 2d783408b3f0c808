import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { liftsLimit, looksLikeCost, readAmountDashes, readMarks } from "../formats/marks.js";
import { looksNumeric, noteDurations, readNumbers } from "../formats/numbers.js";
import { filledWidth, MOST_TITLE_ROWS, type Row, type Sheet } from "../formats/sheet.js";
import {
  type Column,
  chooseValue,
  columnsOf,
  flattened,
  hasRepeats,
  isAskedFor,
  isForNumbers,
  type LabelTest,
  mostly,
  narrowed,
} from "./columns.js";
import { CostAxis, type CostTable } from "./cost-table.js";
import { scanLongTable } from "./fast-costs.js";
import { noteTitle, splitAtFirstNumber, withNumbersLast, withoutRowNumbers } from "./header.js";
import { namesCost, namesDistance, namesLimit, namesMinimum } from "./headings.js";
import { readMatrix, withLabelsFirst, withoutMatrixTotals } from "./matrix.js";

/** What the amount tables tell about the cost table. */
export interface Expectation {
  isKnown: LabelTest;
  /** The tables of one axis each. */
  tables: number;
  /** They and the tables of sums can cover no more axes than this. */
  mostAxes: number;
}

export function readCosts(file: InputFile, expected: Expectation, context: TableContext): CostTable {
  const read = (given: Sheet, own: TableContext): CostTable => {
    const sheet = withLabelsFirst(
      given,
      (headings) => headings.every((heading) => expected.isKnown(heading) && !looksNumeric(heading)),
      own.note,
      expected.isKnown,
    );
    const headerAt = findMatrixHeader(sheet, expected.isKnown);
    return headerAt >= 0 && expected.tables <= 4
      ? readMatrix(withoutMatrixTotals(sheet, headerAt, expected.isKnown, own.note), headerAt, own, expected.isKnown)
      : readLongCosts(sheet, expected, own);
  };
  return scanLongTable(file, read, context) ?? read(readSheet(file, context.note), context);
}

/** Under a header, keeps the labels and the cost, and sets a capacity aside. */
function withNeededColumns(sheet: Sheet, { isKnown, mostAxes }: Expectation, context: TableContext): Sheet {
  const table = columnsOf(sheet);
  const { header, columns, body } = table;
  if (!header || (header.cells.some(isKnown) && header.cells.slice(0, 2).every(isKnown))) return sheet;
  const holdsLabels = ({ sample }: Column): boolean => mostly(sample, (cell) => isKnown(cell) && !looksNumeric(cell));
  const last = columns.findLast((column) => isForNumbers(column) && !holdsLabels(column));
  const known = columns.filter(
    (column) => column !== last && !isAskedFor(column, context) && mostly(column.sample, isKnown),
  );
  const isNamedNumber = ({ heading, isNumeric }: Column): boolean =>
    isNumeric && [namesCost, namesDistance, namesLimit].some((test) => test(heading));
  let labels = known.length > mostAxes ? known.filter((column) => !isNamedNumber(column)) : known;
  const isNumbering = ({ at, heading }: Column): boolean => at === 0 && heading === "";
  const others = columns.filter(
    (column) => !labels.includes(column) && column.at <= (last?.at ?? -1) && !isNumbering(column),
  );
  const numeric = others.filter(isForNumbers);
  if (others.length < 2 || labels.length < 2) return sheet;
  const bounds = numeric.filter((column) => column.sample.length > 0 && !isAskedFor(column, context));
  const filledLimits = bounds.filter(({ heading }) => namesLimit(heading));
  // An empty one says nothing, but may be the start of a long file.
  const limits =
    filledLimits.length > 0
      ? filledLimits
      : numeric.filter(({ heading, sample }) => namesLimit(heading) && sample.length === 0).slice(0, 1);
  const limit = numeric.length > 1 && limits.length === 1 ? limits[0] : undefined;
  const minimum = bounds.find(({ heading }) => /^min/i.test(heading) && namesMinimum(heading));
  if (minimum || limits.length > 1)
    throw new UsageError(
      `${sheet.name}: is ${quote((minimum ?? limits[1]).heading)} a bound on each route? Then pass its table with --at-${minimum ? "least" : "most"}; either way, take the column out of the costs.`,
    );
  const value = chooseValue(
    sheet.name,
    numeric.filter((column) => column !== limit),
    [namesCost],
    context,
  );
  // A column that tells routes apart is an axis, whose table is missing.
  const axis = others.find(
    (column) => column !== value && column !== limit && column.sample.length > 0 && !isNamedNumber(column),
  );
  if (axis && hasRepeats(body, labels)) labels = columns.filter((column) => labels.includes(column) || column === axis);
  return narrowed(
    sheet,
    table,
    [...labels.filter((column) => !isNumbering(column) || known.length <= mostAxes), value],
    context.note,
    limit,
  );
}

/** A matrix's header is mostly labels, to its very end, and has no label of a route's start in its corner. */
function findMatrixHeader({ rows }: Sheet, isKnown: LabelTest): number {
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

export function readLongCosts(given: Sheet, expected: Expectation, context: TableContext): CostTable {
  const sheet = withNeededColumns(given, expected, context);
  const { isKnown, mostAxes } = expected;
  const { note, decimal } = context;
  const isRouteOf =
    (width: number) =>
    ({ cells }: Row): boolean =>
      cells.length >= width - 1 && cells.slice(0, width - 1).every(isKnown);
  const isMarked = (row: Row): boolean =>
    looksLikeCost(row.cells[filledWidth(row) - 1]) && isRouteOf(filledWidth(row))(row);
  const split = splitAtFirstNumber(withNumbersLast(sheet, isKnown, note), isMarked);
  const isNumbered = split.width - 1 > mostAxes || !split.rows.every(({ cells }) => isKnown(cells[0]));
  const table = isNumbered ? withoutRowNumbers(split, note) : split;
  const { name, header, width } = table;
  const unpriced = [...table.preamble, ...(header ? [header] : [])].find(isRouteOf(width));
  if (unpriced)
    throw errorAt(
      name,
      unpriced.line,
      `the route's cost, ${quote(unpriced.cells[width - 1] ?? "")}, is not a number; leave the row out to forbid the route.`,
    );
  noteTitle(table, note);
  const rows = flattened(name, table.rows, width - 1, isKnown, note);
  const axes = Array.from({ length: width - 1 }, (_, axis) => new CostAxis(header?.cells[axis]));
  for (const [k, axis] of axes.entries()) {
    axis.ids = rows.map(({ line, cells }) => {
      if (cells[k] === "") throw errorAt(name, line, `column ${k + 1} has no label; repeat the label on every row.`);
      return axis.idOf(cells[k], line);
    });
  }
  const costs = rows.map(({ line, cells }) => ({ line, text: cells[width - 1] }));
  readMarks(name, costs, context);
  const limits =
    rows[0].limit === undefined
      ? []
      : rows.map(({ line, limit = "" }) => ({ line, text: liftsLimit(limit) ? "inf" : limit }));
  readAmountDashes(name, limits, true, context);
  const numbers = readNumbers(table, costs.concat(limits), decimal);
  for (const cells of [costs, limits]) noteDurations(name, cells, note);
  const capacities = limits.length > 0 ? numbers.subarray(rows.length) : undefined;
  return { name, axes, costs: numbers.subarray(0, rows.length), capacities, lines: rows.map(({ line }) => line) };
}
