import type { Sum } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, quote } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import { looksLikeCost, readAmountDashes } from "../formats/marks.js";
import { noteDurations, readNumbers } from "../formats/numbers.js";
import { filledWidth, labelKey, MOST_TITLE_ROWS, type Row, type Sheet } from "../formats/sheet.js";
import { type Amounts, type BoundKind, readAmounts } from "./amounts.js";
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
import type { CostTable } from "./cost-table.js";
import { noteTitle } from "./header.js";
import { AMOUNT_HEADINGS, namesAmount, namesLimit, namesTotal } from "./headings.js";
import { hasIndexRow, squared, withLabelsFirst, withoutMatrixTotals } from "./matrix.js";

// Amount tables with more than two columns, which only the cost table's labels can explain.

/** Amounts for combinations of labels on several axes. */
export interface SumTable {
  name: string;
  kind: BoundKind;
  axes: number[];
  /** For each amount, the cost table's id of its label on each of those axes. */
  ids: number[][];
  amounts: Float64Array;
}

/** The cells that may be labels, before the cost table has been read. */
export function likelyLabels(sheet: Sheet): Cell[] {
  const { header, body, columns } = columnsOf(sheet);
  const isMatrix =
    columns.filter(({ isNumeric }) => isNumeric).length > 1 &&
    !columns.slice(1).some(({ heading }) => namesAmount(heading) || namesLimit(heading));
  const last = columns.findLast(({ isNumeric }) => isNumeric);
  const hasLabels = (column: Column): boolean =>
    !column.isNumeric ||
    (column.at === 0 && column !== last && !isMatrix) ||
    (column.at === 0 && columns.every(({ isNumeric }) => isNumeric)) ||
    (column !== last && !(isMatrix && header) && column.sample.every((cell) => /^\d+$/.test(labelKey(cell))));
  const cells = columns.filter(hasLabels).flatMap(({ at }) => body.map((row) => row.cells[at] ?? ""));
  const across = isMatrix
    ? (header ?? body[0]).cells.filter((_, at) =>
        header ? columns[at]?.isNumeric || header.cells.length < body[0].cells.length : at > 0,
      )
    : [];
  return [...cells, ...across].filter((cell) => cell !== "" && !namesTotal(cell));
}

/** The axis that most of these labels are on: the one with this heading, or else the one most like them. Or −1. */
function axisOf(labels: Cell[], heading: Cell, { axes }: CostTable, taken: number[]): number {
  const keys = [...new Set(labels.filter((label) => label !== "" && !namesTotal(label)).map(labelKey))];
  const scores = axes.map((axis, k) => {
    const shared = keys.filter((key) => axis.labels.has(key)).length;
    if (taken.includes(k) || shared === 0) return 0;
    if (heading !== "" && labelKey(heading) === labelKey(axis.heading ?? "")) return 2;
    return 2 * shared >= keys.length ? shared / (axis.labels.size + keys.length - shared) : 0;
  });
  return Math.max(...scores) > 0 ? scores.indexOf(Math.max(...scores)) : -1;
}

/** Returns nothing for a table that has nothing to do with the costs. */
export function readWide(
  given: Sheet,
  kind: BoundKind,
  costs: CostTable,
  context: TableContext,
): Amounts | SumTable | undefined {
  const isKnown = (label: Cell): boolean => costs.axes.some(({ labels }) => labels.has(labelKey(label)));
  const sheet = withLabelsFirst(given, (headings) => headings.every(isKnown), context.note, isKnown);
  const headerAt = sheet.rows
    .slice(0, Math.min(MOST_TITLE_ROWS, sheet.rows.length - 1))
    .findIndex(({ cells }) => cells.some(isKnown));
  const top = sheet.rows[headerAt];
  const isAcross =
    top &&
    !sheet.rows[headerAt + 1].cells.slice(1).some((cell) => isKnown(cell) && !looksLikeCost(cell)) &&
    filledWidth(top) > 1 &&
    isKnown(top.cells[filledWidth(top) - 1 - Number(namesTotal(top.cells[filledWidth(top) - 1]))]) &&
    mostly(top.cells.slice(1, filledWidth(top)), (cell) => isKnown(cell) || namesTotal(cell)) &&
    (!isKnown(top.cells[0]) ||
      top.cells.length < sheet.rows[headerAt + 1].cells.length ||
      sheet.rows.length === headerAt + 2);
  return isAcross
    ? readAcross(withoutMatrixTotals(sheet, headerAt, isKnown, context.note), headerAt, kind, costs, isKnown, context)
    : readDown(sheet, kind, costs, isKnown, context);
}

/** Labels along the header: a matrix over two axes, or one row of amounts. */
function readAcross(
  sheet: Sheet,
  headerAt: number,
  kind: BoundKind,
  costs: CostTable,
  isKnown: LabelTest,
  context: TableContext,
): Amounts | SumTable | undefined {
  const [header, ...body] = squared(sheet, headerAt);
  const downHeading = hasIndexRow(sheet, headerAt, isKnown) ? body.splice(0, 1)[0].cells[0] : header.cells[0];
  const downLabels = body.map(({ cells }) => cells[0]);
  const named = axisOf(downLabels, downHeading, costs, []);
  const across = axisOf(header.cells.slice(1), "", costs, named >= 0 && costs.axes.length > 1 ? [named] : []);
  noteTitle({ ...sheet, preamble: sheet.rows.slice(0, headerAt) }, context.note);
  if (body.length === 1 && (named < 0 || across < 0)) {
    const rows = header.cells.map((label, k) => ({ line: body[0].line, cells: [label, body[0].cells[k]] }));
    return readAmounts({ ...sheet, rows: rows.filter(({ cells }) => cells[0] !== "") }, kind, context);
  }
  if (named < 0 || across < 0) return undefined;
  const rows = body.flatMap(({ line, cells }) =>
    cells.slice(1).map((cell, k) => ({ line, cells: [cells[0], header.cells[k + 1], cell] })),
  );
  const blanks = kind === "exact" ? rows.filter(({ cells }) => cells[2] === "") : [];
  if (blanks.length > 0) context.note(`${sheet.name}: empty cells were taken as zero.`);
  for (const { cells } of blanks) cells[2] = "0";
  return sumTable(
    { ...sheet, rows: rows.filter(({ cells }) => cells[2] !== "") },
    kind,
    [named, across],
    costs,
    context,
  );
}

function readDown(
  sheet: Sheet,
  kind: BoundKind,
  costs: CostTable,
  isKnown: LabelTest,
  context: TableContext,
): Amounts | SumTable | undefined {
  const table = columnsOf(sheet);
  const { columns, header, body, titles } = table;
  const isNamed = ({ heading }: Column): boolean =>
    heading !== "" && costs.axes.some((axis) => labelKey(axis.heading ?? "") === labelKey(heading));
  const isValue = (column: Column): boolean =>
    column.isNumeric || (isForNumbers(column) && !mostly(column.sample, isKnown));
  const last = columns.findLast((column) => isValue(column) && !isNamed(column) && column.sample.length > 0);
  const mayBeLabels = (column: Column): boolean =>
    column !== last &&
    !isAskedFor(column, context) &&
    (!column.isNumeric ||
      column.at === 0 ||
      !header ||
      isNamed(column) ||
      hasRepeats(body, columns.slice(0, column.at)));
  const axes = new Map<Column, number>();
  for (const column of columns.filter(mayBeLabels).sort((a, b) => Number(isNamed(b)) - Number(isNamed(a)))) {
    // A plant's town may be a market too. Such a column is not needed to tell the rows apart.
    const isSpare =
      axes.size > 0 &&
      !isNamed(column) &&
      body.every(({ cells }) => cells[0] !== "") &&
      !hasRepeats(body, [...axes.keys()]) &&
      axes.size === 1 &&
      body.length >= costs.axes[[...axes.values()][0]].labels.size;
    const axis = isSpare ? -1 : axisOf(column.sample, column.heading, costs, [...axes.values()]);
    if (axis >= 0) axes.set(column, axis);
  }
  const labels = columns.filter((column) => axes.has(column));
  if (labels.length === 0 || !last) return undefined;
  const numeric = columns.filter(
    (column) => isValue(column) && !axes.has(column) && !(column.at === 0 && header && column.heading === ""),
  );
  const narrow = narrowed(
    sheet,
    table,
    [...labels, chooseValue(sheet.name, numeric, AMOUNT_HEADINGS[kind], context)],
    context.note,
  );
  if (labels.length === 1) return readAmounts(narrow, kind, context);
  const unread = [...titles, ...(header ? [header] : [])].find(({ cells }) =>
    labels.every(({ at }) => isKnown(cells[at] ?? "")),
  );
  if (unread) throw errorAt(sheet.name, unread.line, "the row's amount is not a number.");
  noteTitle({ ...sheet, preamble: titles }, context.note);
  const rows = flattened(sheet.name, narrow.rows.slice(-body.length), labels.length, isKnown, context.note);
  return sumTable(
    { ...sheet, rows },
    kind,
    labels.map((column) => axes.get(column) as number),
    costs,
    context,
  );
}

function sumTable(
  { name, delimiter, rows }: Sheet,
  kind: BoundKind,
  axes: number[],
  costs: CostTable,
  context: TableContext,
): SumTable {
  const numbers = rows.map(({ line, cells }) => ({ line, text: cells[axes.length] }));
  readAmountDashes(name, numbers, kind === "max", context);
  const amounts = readNumbers({ name, delimiter }, numbers, context.decimal);
  noteDurations(name, numbers, context.note);
  const lines = new Map<string, number>();
  const idsOf = ({ line, cells }: Row, at: number): number[] => {
    const ids = axes.map((axis, k) => {
      const found = costs.axes[axis].labels.get(labelKey(cells[k]));
      if (!found)
        throw errorAt(
          name,
          line,
          `${quote(cells[k])} is not in its column of ${costs.name}; correct the spelling, or remove it.`,
        );
      return found.id;
    });
    if (lines.has(ids.join()))
      throw errorAt(
        name,
        line,
        `${cells.slice(0, axes.length).map(quote).join(", ")} is listed twice (also on line ${lines.get(ids.join())}); keep one.`,
      );
    if (amounts[at] < 0 || (amounts[at] === Infinity && kind !== "max"))
      throw errorAt(
        name,
        line,
        `the amount is ${quote(cells[axes.length])}; it must be a finite number that is 0 or more.`,
      );
    lines.set(ids.join(), line);
    return ids;
  };
  const ids = rows.map(idsOf);
  const missing = axes.reduce((count, axis) => count * costs.axes[axis].labels.size, 1) - rows.length;
  const over = axes.map((axis) => costs.axes[axis].heading ?? `axis ${axis + 1}`).join(" and ");
  context.note(
    `${name} was taken to bound sums by ${over}.${missing > 0 ? ` The ${missing} that it does not list have no bound; write 0 to rule one out.` : ""}`,
  );
  return { name, kind, axes, ids, amounts };
}

export function toSum({ kind, axes, ids, amounts }: SumTable, indexOfId: number[][]): Sum {
  const cells = ids.map((own) => own.map((id, k) => indexOfId[axes[k]][id]));
  return { axes, [kind === "exact" ? "exactly" : kind]: { cells, values: amounts } };
}
