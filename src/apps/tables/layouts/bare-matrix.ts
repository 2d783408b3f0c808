import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import { type Cell, isKind } from "../formats/cell.js";
import { isSurelyCost, looksLikeCost, looksUnread, mayBeSpoilt } from "../formats/marks.js";
import { numberIn } from "../formats/numbers.js";
import { type Row, type Sheet, widthOf } from "../formats/sheet.js";
import { withBlankColumns, withBlankRows } from "./blanks.js";
import type { CostTable } from "./cost-table.js";
import { namesLabels } from "./headings.js";
import { dropRemarks, guessHeader, labelColumn, readMatrix, textColumns, withoutMatrixTotals } from "./matrix.js";

// A matrix that comes alone, so that nothing but its own cells can say whether it has labels.

type Labels = NonNullable<TableContext["labels"]>;

const isText = (cell: Cell = ""): boolean => cell !== "" && !looksLikeCost(cell);

/** The cells as numbers, if all are written as whole ones. */
function wholeNumbers(cells: Cell[]): number[] | undefined {
  return cells.every((cell) => /^\d+$/.test(String(cell))) ? cells.map(Number) : undefined;
}

const counts = (numbers: number[] | undefined): boolean => !!numbers?.every((number, k) => number === numbers[0] + k);
const rises = (numbers: number[] | undefined): boolean =>
  !!numbers?.every((number, k) => k === 0 || number > numbers[k - 1]);

/** An empty corner is that of labels which are numbers, or else a forbidden pair. Nothing, if it could be either. */
function labelsByCorner([top, ...body]: Row[]): Labels | undefined {
  const [across, down] = [top.cells.slice(1), body.map(({ cells }) => cells[0])].map(wholeNumbers);
  if (across && counts(across) && down && (counts(down) || (across[0] === 0 && new Set(down).size === down.length)))
    return "both";
  const mayBeLabels =
    across && (counts(across) || (across.length > 1 && rises(across) && down && down.length > 1 && rises(down)));
  const hasEmptyDiagonal = body.length === top.cells.length - 1 && body.every(({ cells }, k) => cells[k + 1] === "");
  return mayBeLabels && !hasEmptyDiagonal ? undefined : "none";
}

/** pandas heads unnamed columns 0, 1, 2, which a matrix of distances starts with too. Nothing, if it could be either. */
function isNumberedHeader(top: Cell[], body: Cell[][]): boolean | undefined {
  const across = wholeNumbers(top);
  if (!counts(across) || across?.[0] !== 0 || top.length < 2 || body.length === 0) return false;
  if (body.length === top.length) return true;
  const isSquare = body.length + 1 === top.length;
  if (top.length === 2 || (isSquare && body.every((cells, k) => numberIn(cells[k + 1] ?? "", ".") === 0))) return false;
  return top.length > 3 && !isSquare ? true : undefined;
}

/** Whether text that would make labels of these cells is more likely a cost gone wrong. */
function hasSpoiltCost(cells: Cell[]): boolean {
  return cells.some(cells.some(isSurelyCost) ? mayBeSpoilt : looksUnread);
}

function guessLabels(rows: Row[]): Labels | undefined {
  const [{ cells: top }, ...body] = rows;
  const hasTextBelow = body.some(({ cells }) => isText(cells[0]));
  const hasHeadings = top.slice(1).some(isText);
  if (hasHeadings && (top[0] === "" || namesLabels(top[0]) || top.length < widthOf(body))) return "both";
  if (top[0] !== "" && (hasSpoiltCost(top) || hasSpoiltCost(rows.map(({ cells }) => cells[0])))) return undefined;
  if (hasHeadings) return hasTextBelow ? "both" : "columns";
  if (namesLabels(top[0]) || (top[0] === "" && hasTextBelow)) return "both";
  if (top[0] === "") return labelsByCorner(rows);
  const firsts = rows.map(({ cells }) => cells[0]);
  if (firsts.some(isText) && 2 * firsts.filter(isSurelyCost).length >= rows.length) return undefined;
  const from = Number(hasTextBelow || isText(top[0]));
  // Times of day over costs that are plain numbers are labels.
  const hasTimes = ({ cells }: Row): boolean => cells.slice(from).some((cell) => isKind(cell, "duration"));
  const hasHeader =
    (hasTimes(rows[0]) && body.length > 0 && !body.some(hasTimes)) ||
    isNumberedHeader(
      top.slice(from),
      body.map(({ cells }) => cells.slice(from)),
    );
  if (hasHeader === undefined) return undefined;
  return from > 0 ? (hasHeader ? "both" : "rows") : hasHeader ? "columns" : "none";
}

/** Labels stand first, unless another column is headed as theirs, or is complete under an empty corner. */
function placeOfLabels(header: Row, body: Row[], texts: number[]): number | undefined {
  if (texts[0] === 0 || header.cells[0] === "" || namesLabels(header.cells[0])) return 0;
  const isCorner = (at: number): boolean =>
    namesLabels(header.cells[at]) || (header.cells[at] === "" && body.every(({ cells }) => cells[at]));
  return labelColumn(header, body, texts.filter(isCorner));
}

/** With its labels first, and without its columns of remarks. */
function tidied(sheet: Sheet, headerAt: number, { note, labels }: TableContext): Sheet {
  const [header, ...body] = sheet.rows.slice(headerAt);
  if (widthOf(body) > header.cells.length) return sheet;
  const texts = textColumns(header, body);
  if (texts.every((at) => at === 0)) return sheet;
  const first = labels === "none" || labels === "columns" ? undefined : placeOfLabels(header, body, texts);
  const kept = [...header.cells.keys()].filter((at) => at !== first && !texts.includes(at));
  const remarks = texts.filter((at) => at !== first);
  const gaps = sheet.blankColumns ?? [];
  const blankColumns = [...(first === undefined ? [] : [0]), ...kept.map((at) => gaps[at] ?? 0)];
  return {
    ...dropRemarks(sheet, headerAt, remarks, first === undefined ? kept : [first, ...kept], note),
    blankColumns,
  };
}

export function readBareMatrix(given: Sheet, context: TableContext): CostTable {
  const { note } = context;
  const headerAt = guessHeader(given);
  const sheet = tidied(given, headerAt, context);
  const { name } = sheet;
  const labels = context.labels ?? guessLabels(sheet.rows.slice(headerAt));
  const top = sheet.rows[headerAt];
  if (!labels)
    throw new UsageError(
      `${name}: do its first row and its first column hold labels, or costs? Pass --labels with none, rows, columns or both.`,
    );
  const [hasHeader, hasLabels] = [labels === "both" || labels === "columns", labels === "both" || labels === "rows"];
  if (
    !context.labels &&
    hasHeader &&
    !top.cells.slice(1).some(isText) &&
    !(hasLabels && top.cells[0] === "" && isText(sheet.rows[headerAt + 1]?.cells[0]))
  )
    note(`${name}: the numbers on line ${top.line} were taken as labels; if they are costs, pass --labels.`);
  if (hasHeader && hasLabels)
    return readMatrix(
      withoutMatrixTotals(sheet, headerAt, () => false, note),
      headerAt,
      context,
    );
  note(
    `${name}: ${hasHeader ? "rows" : hasLabels ? "columns" : "rows and columns"} have no labels, and were numbered from 1.`,
  );
  const first = headerAt + Number(hasHeader);
  let body = hasLabels ? sheet.rows.slice(first) : withBlankRows(sheet, first, first > 0, "", note);
  // Blank columns before the labels are a margin.
  if (!hasHeader)
    body = withBlankColumns(name, body, (sheet.blankColumns ?? []).slice().fill(0, 0, Number(hasLabels)), "", note);
  if (!hasLabels) body = body.map(({ line, cells }, k) => ({ line, cells: [String(k + 1), ...cells] }));
  const headings = hasHeader ? ["", ...top.cells] : body[0].cells.map((_, k) => (k > 0 ? String(k) : ""));
  return readMatrix(
    { ...sheet, rows: [...sheet.rows.slice(0, headerAt), { line: top.line, cells: headings }, ...body] },
    headerAt,
    context,
  );
}
