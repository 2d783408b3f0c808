import type { TableContext } from "../context.js";
import { errorAt, type Note, quote } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import { isSurelyCost, looksLikeCost, mayBeSpoilt, readMarks } from "../formats/marks.js";
import { cellsAddUp, type NumberCell, noteDurations, readNumbers } from "../formats/numbers.js";
import { filledWidth, labelKey, type Row, type Sheet, widthOf } from "../formats/sheet.js";
import type { LabelTest } from "./columns.js";
import { CostAxis, type CostTable } from "./cost-table.js";
import { noteTitle } from "./header.js";
import { namesRemarks, namesTotal } from "./headings.js";

/** The header of a matrix that comes with no other table to know its labels from: the first row that is no title. */
export function guessHeader({ rows }: Sheet): number {
  const width = widthOf(rows);
  const hasHeadings = (row: Row | undefined): boolean =>
    !!row?.cells.slice(1).some((cell) => cell !== "" && !looksLikeCost(cell));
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
  while (
    at > 0 &&
    rows[at - 1].cells.length >= width &&
    rows[at - 1].cells.some(isSurelyCost) &&
    !hasHeadings(rows[at - 1])
  )
    at--;
  return at;
}

/** The header, with a corner if it lacks one, and the rows below it, all equally long. */
export function squared({ name, rows }: Sheet, headerAt: number): Row[] {
  const [header, ...body] = rows.slice(headerAt);
  if (body.length === 0) throw errorAt(name, header.line, "the matrix has no rows under its header.");
  const lacksCorner =
    header.cells[0] !== "" && filledWidth(header) === widthOf(body) - 1 && header.cells.length < body[0].cells.length;
  const cells = lacksCorner ? ["", ...header.cells] : header.cells;
  const padded = (row: Row): Row => ({ ...row, cells: Array.from(cells, (_, k) => row.cells[k] ?? "") });
  const odd = body.find(
    (row, at) => filledWidth(row) > cells.length || row.cells.length < cells.length - Number(at === body.length - 1),
  );
  if (odd)
    throw errorAt(name, odd.line, `the row has ${odd.cells.length} columns where the header has ${cells.length}.`);
  return [{ line: header.line, cells }, ...body.map(padded)];
}

/** The columns that hold no costs: those of text alone, and those headed as remarks unless they are all numbers. */
export function textColumns(header: Row, body: Row[], isKnown?: LabelTest): number[] {
  return [...header.cells.keys()].filter((at) => {
    const hasText = body.some(({ cells }) => cells[at] && !looksLikeCost(cells[at]));
    const hasCosts = body.some(({ cells }) => isSurelyCost(cells[at] ?? ""));
    return namesRemarks(header.cells[at]) && !isKnown?.(header.cells[at]) ? hasText || !hasCosts : hasText && !hasCosts;
  });
}

/**
 * Leaves out columns of remarks. One that may be a column of the matrix is refused: by its heading if the labels are
 * known, or else by standing among the numbers, or by holding what should have been one.
 */
export function dropRemarks(
  sheet: Sheet,
  headerAt: number,
  remarks: number[],
  kept: number[],
  note: Note,
  isKnown?: LabelTest,
): Sheet {
  const [header, ...body] = sheet.rows.slice(headerAt);
  const numbers = kept.filter((at) => body.some(({ cells }) => looksLikeCost(cells[at] ?? "")));
  for (const at of remarks) {
    const heading = header.cells[at] ?? "";
    const isAmongNumbers = numbers[0] < at && at < numbers[numbers.length - 1];
    const isMissed = (cell: Cell): boolean => (isKnown ? isKnown(heading) : isAmongNumbers || mayBeSpoilt(cell));
    const odd =
      !namesRemarks(heading) && body.find(({ cells }) => cells[at] && !looksLikeCost(cells[at]) && isMissed(cells[at]));
    if (odd)
      throw errorAt(
        sheet.name,
        odd.line,
        `${quote(odd.cells[at])} in column ${at + 1} is not a number; correct it, or head the column "remarks".`,
      );
    note(`${sheet.name}: column ${at + 1} holds remarks, and was not used.`);
  }
  const rows = [header, ...body].map(({ line, cells }) => ({ line, cells: kept.map((at) => cells[at] ?? "") }));
  return { ...sheet, rows: [...sheet.rows.slice(0, headerAt), ...rows] };
}

/** Of the columns of text, the one that names each row once. An empty corner is the surest sign. */
export function labelColumn(header: Row, body: Row[], texts: number[]): number | undefined {
  const named = texts.filter((at) => !namesRemarks(header.cells[at]));
  const whole = named.filter(
    (at) => new Set(["", ...body.map(({ cells }) => labelKey(cells[at] ?? ""))]).size > body.length,
  );
  const candidates = whole.length > 0 ? whole : named;
  return candidates.find((at) => header.cells[at] === "") ?? candidates[0];
}

/** For a table whose columns of numbers are headed as `isMatrix` expects: puts its labels first, and drops remarks. */
export function withLabelsFirst(
  sheet: Sheet,
  isMatrix: (headings: Cell[]) => boolean,
  note: Note,
  isKnown?: LabelTest,
): Sheet {
  const headerAt = guessHeader(sheet);
  const [header, ...body] = sheet.rows.slice(headerAt);
  const texts = textColumns(header, body, isKnown);
  if (texts.every((at) => at === 0) || widthOf(body) > header.cells.length) return sheet;
  const others = [...header.cells.keys()].filter((at) => !texts.includes(at));
  // Labels may be numbers, with a word among them as the last row of a tableau has.
  const first = body.some(({ cells }) => cells[0] && !looksLikeCost(cells[0])) || header.cells[0] === "" ? [0] : [];
  const labels = labelColumn(header, body, [...new Set([...first, ...texts])]) ?? 0;
  const numbers = others.filter((at) => at !== labels);
  if (numbers.length < 2 || !isMatrix(numbers.map((at) => header.cells[at]))) return sheet;
  return dropRemarks(
    sheet,
    headerAt,
    texts.filter((at) => at !== labels),
    [labels, ...numbers],
    note,
    isKnown,
  );
}

/** Under the header of a pivot table, pandas writes the name of the rows on a row of its own. */
export function hasIndexRow({ rows }: Sheet, headerAt: number, isKnown?: LabelTest): boolean {
  const [above, header, below] = [rows[headerAt - 1], rows[headerAt], rows[headerAt + 1]];
  if (rows.length < headerAt + 3 || header.cells[0] === "" || filledWidth(below) !== 1) return false;
  return isKnown ? !isKnown(below.cells[0]) : above?.cells[0] === "";
}

/** Leaves out a last column and a last row that are headed as totals, and are. */
export function withoutMatrixTotals(sheet: Sheet, headerAt: number, isKnown: LabelTest, note: Note): Sheet {
  const isTotal = (label: Cell = ""): boolean => namesTotal(label) && !isKnown(label);
  if (!isTotal(sheet.rows[headerAt].cells.at(-1)) && !isTotal(sheet.rows.at(-1)?.cells[0])) return sheet;
  let rows = squared(sheet, headerAt);
  const [foot, body] = [rows[rows.length - 1], rows.slice(1, -1)];
  const matches = (parts: Cell[], total: Cell): boolean => total === "" || cellsAddUp(parts, total);
  if (
    isTotal(foot.cells[0]) &&
    foot.cells.every(
      (total, k) =>
        k === 0 ||
        matches(
          body.map(({ cells }) => cells[k]),
          total,
        ),
    )
  ) {
    note(`${sheet.name}, line ${foot.line}: the row of totals adds up, and was not used.`);
    rows = rows.slice(0, -1);
  }
  if (
    isTotal(rows[0].cells.at(-1)) &&
    rows.slice(1).every(({ cells }) => matches(cells.slice(1, -1), cells[cells.length - 1]))
  ) {
    note(`${sheet.name}: the column of totals adds up, and was not used.`);
    rows = rows.map(({ line, cells }) => ({ line, cells: cells.slice(0, -1) }));
  }
  return { ...sheet, rows: [...sheet.rows.slice(0, headerAt), ...rows] };
}

export function readMatrix(sheet: Sheet, headerAt: number, context: TableContext, isKnown?: LabelTest): CostTable {
  const { note, decimal } = context;
  const { name } = sheet;
  const header = sheet.rows[headerAt];
  const indexRow = hasIndexRow(sheet, headerAt, isKnown) ? sheet.rows[headerAt + 1] : undefined;
  const body = sheet.rows.slice(headerAt + (indexRow ? 2 : 1));
  if (body.length === 0) throw errorAt(name, header.line, "the matrix has no rows under its header.");
  const headings = header.cells.length === body[0].cells.length - 1 ? ["", ...header.cells] : header.cells;
  noteTitle({ ...sheet, preamble: sheet.rows.slice(0, headerAt) }, note);
  if (indexRow)
    note(`${name}, line ${indexRow.line}: ${quote(indexRow.cells[0])} was taken as the heading of the rows.`);
  const corner = /[\\/]/.test(String(headings[0])) ? undefined : headings[0];
  const [down, across] = (indexRow ? [indexRow.cells[0], corner] : [corner, undefined]).map(
    (heading) => new CostAxis(heading),
  );
  const add = (axis: CostAxis, label: Cell, line: number): number => {
    const count = axis.labels.size;
    if (label === "") throw errorAt(name, line, `a ${axis === down ? "row" : "column"} of the matrix has no label.`);
    if (axis.idOf(label, line) < count)
      throw errorAt(name, line, `${quote(label)} is listed twice; keep one ${axis === down ? "row" : "column"}.`);
    return count;
  };
  for (const label of headings.slice(1)) add(across, label, header.line);
  const numbers: NumberCell[] = [];
  const [rowIds, columnIds]: number[][] = [[], []];
  [down.ids, across.ids] = [rowIds, columnIds];
  for (const { line, cells } of body) {
    if (cells.length !== headings.length)
      throw errorAt(name, line, `the row has ${cells.length} columns where the header has ${headings.length}.`);
    const id = add(down, cells[0], line);
    for (let k = 1; k < cells.length; k++) {
      if (cells[k] === "") continue;
      rowIds.push(id);
      columnIds.push(k - 1);
      numbers.push({ line, text: cells[k] });
    }
  }
  readMarks(name, numbers, context);
  const blanks = body.length * across.labels.size - numbers.length;
  if (blanks > 0) note(`${name}: ${blanks} empty ${blanks === 1 ? "cell was" : "cells were"} taken as forbidden.`);
  const costs = readNumbers(sheet, numbers, decimal);
  noteDurations(name, numbers, note);
  return { name, axes: [down, across], costs, lines: numbers.map(({ line }) => line) };
}
