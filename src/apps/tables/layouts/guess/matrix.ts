// A table with labels along its header: which of its columns name the rows, and which are remarks or totals.

import { errorAt, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { isSurelyCost, looksLikeCost, mayBeSpoilt } from "../../formats/marks.js";
import { cellsAddUp, looksNumeric } from "../../formats/numbers.js";
import { filledWidth, MOST_TITLE_ROWS, positionOf, type Row, type Sheet, widthOf } from "../../formats/sheet.js";
import { type Column, giving, having, type Kind, type Source, type Table } from "../reading.js";
import { isIndex, isNumbering, type LabelTest, mostly, namesEachRow, partsOf } from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  AMOUNT,
  demandsNumbers,
  FIXED_COST,
  MAXIMUM,
  namesLabels,
  namesLimitOfOther,
  namesPlace,
  namesRemarks,
  namesTotal,
} from "./headings.js";
import { askWhether, dropIndex, free, give, settle, tableOf } from "./roles.js";
import { sumsUp } from "./totals.js";

export const isWord = (cell: Cell = ""): boolean => cell !== "" && !looksLikeCost(cell);

/** The header of a matrix that comes with no other table to know its labels from: the first row that is no title. */
export function guessHeader({ rows }: Sheet): number {
  const width = widthOf(rows);
  const hasHeadings = (row: Row | undefined): boolean => !!row?.cells.slice(1).some(isWord);
  const isTitle = (row: Row, at: number): boolean => {
    const filled = row.cells.filter((cell) => cell !== "");
    const headsHeader = hasHeadings(rows[at + 1]) && !rows[at + 1].cells.slice(1).some(looksLikeCost);
    // pandas repeats the name of a pivot table's numbers over all of its columns.
    const isOneWord = filled.every((cell) => cell === filled[0]);
    return (
      filled.length < Math.max(row.cells[0] === "" ? 1 : 2, width - 2) ||
      ((filled.length < width - 1 || isOneWord) && headsHeader)
    );
  };
  let at = Math.max(
    0,
    rows.findIndex((row, k) => !isTitle(row, k)),
  );
  if (hasHeadings(rows[at]) || (rows[at].cells[0] === "" && !looksLikeCost(rows[at + 1]?.cells[0] || "0"))) return at;
  // With no header below them, rows with few numbers are rows of the matrix all the same.
  const isSparseRow = (row: Row): boolean =>
    row.cells.length >= width && row.cells.some(isSurelyCost) && !hasHeadings(row);
  while (at > 0 && isSparseRow(rows[at - 1])) at--;
  return at;
}

/** The row in which known labels head the numbers, or −1. One that has a label of the rows is a row of a long table. */
export function findHeader({ rows }: Sheet, isKnown: LabelTest): number {
  for (const [at, { cells }] of rows.slice(0, Math.min(MOST_TITLE_ROWS, rows.length - 1)).entries()) {
    const below = rows.slice(at + 1, at + 1 + MOST_TITLE_ROWS);
    if (cells.length === below[0].cells.length - 1 && cells.every(isKnown)) return at;
    const filledUnder = (k: number): Cell[] => below.flatMap((row) => row.cells[k] || []);
    const places = [...cells.keys()];
    const texts = places.filter((k) => filledUnder(k).length > 0 && mostly(filledUnder(k), isWord));
    const named = texts.filter((k) => mostly(filledUnder(k), isKnown));
    // One row of amounts may have no label of its own, and so no corner.
    const hasNoCorner =
      below.length === 1 &&
      !texts.includes(0) &&
      (at === 0 || filledWidth(rows[at - 1]) < filledWidth(rows[at])) &&
      (texts.length === 0 || isWord(cells[0]));
    const isRoute = (named.length > 0 ? named : hasNoCorner ? [] : [0]).some((k) => isKnown(cells[k]));
    if (isRoute && filledWidth(rows[at]) > 1) return -1;
    const isCorner = (k: number): boolean =>
      texts.includes(k) || (k === 0 && named.length === 0 && !(hasNoCorner && isKnown(cells[0])));
    const labels = places.flatMap((k) => (isCorner(k) || namesTotal(cells[k]) ? [] : cells[k] || []));
    const known = labels.filter(isKnown).length;
    const last = labels.at(-1) ?? "";
    const headsRoutes =
      (named.length > 1 && known < labels.length) ||
      (!isKnown(last) &&
        (looksNumeric(last) || (cells[0] !== "" && below[0].cells.slice(0, known + 1).every(isKnown))));
    if (known > 0 && 2 * known >= labels.length && !headsRoutes) return at;
    // A header of a long table ends the search, since numbers below it may be labels.
    if (
      labels.length > 0 &&
      labels.every(isWord) &&
      cells.some((cell) => demandsNumbers(cell) || namesPlace(cell)) &&
      filledWidth(rows[at]) === widthOf(below) &&
      !isWord(below[0].cells[places.findLast((k) => !texts.includes(k)) ?? 0])
    )
      return -1;
  }
  return -1;
}

/** The table under that header, with a corner if it lacks one. Only a row of amounts or totals may leave out its last cell. */
export function matrixAt(source: Source, kind: Kind, headerAt: number, context: Guessing, isKnown?: LabelTest): Table {
  const { name, rows } = source.sheet as Sheet;
  const [top, ...body] = rows.slice(headerAt);
  if (body.length === 0) throw errorAt(name, top.line, "the matrix has no rows under its header.");
  const lacksCorner =
    top.cells[0] !== "" &&
    top.cells.length === body[0].cells.length - 1 &&
    (body[0].line === top.line + 1 || !top.cells.some(looksNumeric));
  const cells = lacksCorner ? ["", ...top.cells] : [...top.cells];
  // Under the header of a pivot table, pandas writes the name of the rows on a row of its own.
  const hasIndexRow =
    body.length > 1 &&
    cells[0] !== "" &&
    filledWidth(body[0]) === 1 &&
    (isKnown ? !isKnown(body[0].cells[0]) : rows[headerAt - 1]?.cells[0] === "");
  const [indexRow] = hasIndexRow ? body.splice(0, 1) : [];
  const mayBeShort = (row: Row): boolean => row === body.at(-1) && (kind === "tableau" || namesTotal(row.cells[0]));
  const odd = body.find(
    (row) => filledWidth(row) > cells.length || row.cells.length < cells.length - Number(mayBeShort(row)),
  );
  if (odd)
    throw errorAt(name, odd.line, `the row has ${odd.cells.length} columns where the header has ${cells.length}.`);
  const across = indexRow && cells.splice(0, 1, indexRow.cells[0])[0];
  const table = tableOf(
    source,
    kind,
    partsOf(rows.slice(0, headerAt), { line: top.line, cells }, body, cells.length),
    context,
  );
  if (indexRow)
    table.notes.push(`${name}, line ${indexRow.line}: ${quote(cells[0])} was taken as the heading of the rows.`);
  if (lacksCorner) {
    give(table.columns[0], "label", "the header has no cell for it");
    give(
      free(table).filter(({ sample }) => !sample.some(isSurelyCost)),
      kind === "amounts across" ? "amount" : "cost",
      "under a label",
    );
  }
  return Object.assign(table, { across });
}

/** The columns that hold no costs: those of text alone, and those headed as remarks unless they are all numbers. */
export function textColumns(table: Table, isKnown?: LabelTest): Column[] {
  return free(table).filter(({ heading, sample }) => {
    const [hasText, hasCosts] = [sample.some(isWord), sample.some(isSurelyCost)];
    return namesRemarks(heading) && !isKnown?.(heading) ? hasText || !hasCosts : hasText && !hasCosts;
  });
}

/** Of some columns, the one with known labels, or that names each row once. An empty corner is a good sign, but row numbers are not. */
export function labelColumn(table: Table, candidates: Column[], isKnown: LabelTest = () => false): Column | undefined {
  const merit = (column: Column): number =>
    8 * Number(mostly(column.sample, isKnown)) +
    4 * Number(namesEachRow(table.body, column)) +
    (isNumbering(table, column) ? -1 : 2 * Number(column.heading === ""));
  return candidates.filter(({ heading }) => !namesRemarks(heading)).sort((a, b) => merit(b) - merit(a))[0];
}

/**
 * Leaves out columns of remarks. One that may be a column of the matrix is refused: by its heading if the labels are
 * known, or else by standing among the numbers, or by holding what should have been one.
 */
export function dropRemarks(table: Table, isKnown?: LabelTest): void {
  const { name, header, body, sheet } = table;
  const remarks = textColumns(table, isKnown);
  const numbers = free(table).filter((column) => !remarks.includes(column) && column.sample.some(looksLikeCost));
  for (const column of remarks) {
    const { at, heading } = column;
    const isAmongNumbers = numbers[0]?.at < at && at < numbers[numbers.length - 1].at;
    const isMissed = (cell: Cell): boolean =>
      isKnown ? isKnown(header?.cells[at] ?? "") : isAmongNumbers || mayBeSpoilt(cell);
    const odd = !namesRemarks(heading) && body.find(({ cells }) => isWord(cells[at]) && isMissed(cells[at]));
    if (odd) {
      const place = sheet.letters ? table.placeOf(odd.line, at) : `column ${positionOf(sheet, at)}`;
      throw errorAt(
        name,
        odd.line,
        `${quote(odd.cells[at])} in ${place} is not a number; correct it, or leave the column out.`,
        {
          answers: [giving(table, column, "unused")],
        },
      );
    }
    give(column, "unused", "it holds remarks");
  }
}

/** Leaves out a last row and a last column that are headed as totals, and are. */
export function dropTotals(table: Table, isKnown?: LabelTest): void {
  const isTotal = (label: Cell = ""): boolean => namesTotal(label) && !isKnown?.(label);
  const [values, [labels], foot] = [free(table), having(table, "label"), table.body[table.body.length - 1]];
  const stated = values.filter(({ at }) => foot.cells[at]);
  if (
    labels &&
    table.body.length > 1 &&
    isTotal(foot.cells[labels.at]) &&
    sumsUp(table.body.slice(0, -1), foot, stated)
  ) {
    table.notes.push(`${table.name}, line ${foot.line}: the row of totals adds up, and was not used.`);
    table.body = table.body.slice(0, -1);
  }
  const last = values.pop();
  const addsUp = ({ cells }: Row, at: number): boolean =>
    !cells[at] ||
    cellsAddUp(
      values.map((own) => cells[own.at] ?? ""),
      cells[at],
    );
  if (last && isTotal(last.heading) && table.body.every((row) => addsUp(row, last.at)))
    give(last, "unused", "it holds totals, which add up");
}

/** For a matrix that has labels on both sides. They may be numbers, with a word among them as a tableau's last row has. */
export function findLabels(table: Table, isKnown?: LabelTest): void {
  const [first] = table.columns;
  const hasCorner = !first.role && (first.sample.some(isWord) || first.heading === "");
  const candidates = [...new Set([...(hasCorner ? [first] : []), ...textColumns(table, isKnown)])];
  const isUnderLabel = isKnown?.(table.header?.cells[0] ?? "") && table.body.length === 1;
  const found = labelColumn(table, candidates, isKnown) ?? (isUnderLabel ? undefined : free(table)[0]);
  const hasNumbers =
    !first.role &&
    !isIndex(table, first) &&
    first.isNumeric &&
    !hasCorner &&
    isKnown &&
    !isKnown(first.heading) &&
    mostly(first.sample, isKnown);
  if (having(table, "label").length === 0) give(hasNumbers ? first : found, "label", "it names the rows");
  dropIndex(table, true);
  if (namesLabels(first.heading) && !isKnown?.(first.heading)) give(first, "unused", "another column names the rows");
  dropRemarks(table, isKnown);
  dropTotals(table, isKnown);
}

/** All other columns hold costs. Without a table to confirm their labels, one that is headed like an amount gets a question. */
export function settleCosts(table: Table, context: Guessing, isKnown?: LabelTest): Table {
  const unknown = free(table).filter(({ at }) => !isKnown?.(table.header?.cells[at] ?? ""));
  const isOdd = ({ heading }: Column): boolean =>
    heading.length > 3 &&
    (namesLimitOfOther(heading) ||
      (!/\d/.test(heading) && [AMOUNT, MAXIMUM, FIXED_COST].some(({ means }) => means(heading))));
  const odd = unknown.filter((column) => column.isNumeric && isOdd(column));
  const fixed = odd.filter(({ heading }) => isKnown && FIXED_COST.means(heading));
  if (odd.length > fixed.length && 2 * odd.length <= free(table).length)
    throw askWhether(table, odd.find((column) => !fixed.includes(column)) as Column, "cost", "a column of the matrix");
  give(
    free(table).filter((column) => !fixed.includes(column)),
    "cost",
    table.header ? "under a label" : "all cells are numbers",
  );
  return settle(table, context);
}
