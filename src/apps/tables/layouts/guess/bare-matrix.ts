// A matrix that comes alone, so that nothing but its own cells can say whether it has labels.

import { oneOf, UsageError } from "../../errors.js";
import { type Cell, isKind } from "../../formats/cell.js";
import { isSurelyCost, looksLikeCost, looksUnread, mayBeSpoilt } from "../../formats/marks.js";
import { numberIn } from "../../formats/numbers.js";
import type { Row } from "../../formats/sheet.js";
import type { Settings } from "../../settings.js";
import { withBlankRows } from "../model/blanks.js";
import { type Column, having, type Source, type Table } from "../reading.js";
import { isIndex, isNumbering, namesEachRow, partsOf } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { namesLabels } from "./headings.js";
import {
  dropRemarks,
  dropTotals,
  guessHeader,
  isWord,
  labelColumn,
  matrixAt,
  settleCosts,
  textColumns,
} from "./matrix.js";
import { free, give, sheetOf, tableOf } from "./roles.js";

type Labels = NonNullable<Settings["labels"]>;

const SIDES = oneOf("labels", {
  both: "the first row and the first column are labels",
  none: "all cells are costs",
  rows: "only the rows have labels",
  columns: "only the columns have labels",
});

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
  const hasTextBelow = body.some(({ cells }) => isWord(cells[0]));
  const hasHeadings = top.slice(1).some(isWord);
  if (hasHeadings && (top[0] === "" || namesLabels(top[0]))) return "both";
  if (top[0] !== "" && (hasSpoiltCost(top) || hasSpoiltCost(rows.map(({ cells }) => cells[0])))) return undefined;
  if (hasHeadings) return hasTextBelow ? "both" : "columns";
  if (namesLabels(top[0]) || (top[0] === "" && hasTextBelow)) return "both";
  if (top[0] === "") return labelsByCorner(rows);
  const firsts = rows.map(({ cells }) => cells[0]);
  if (firsts.some(isWord) && 2 * firsts.filter(isSurelyCost).length >= rows.length) return undefined;
  const from = Number(hasTextBelow || isWord(top[0]));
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

/** Whether the first row has a number over every column of numbers. Its words are then no sign of a header. */
function isUnderNumbers({ columns }: Table): boolean {
  return columns.every(({ heading, isNumeric }) => !isNumeric || looksLikeCost(heading));
}

/** Labels stand first, unless another column is headed as theirs, is complete under an empty corner, or follows row numbers. */
function placeOfLabels(table: Table): Column | undefined {
  const [[first], texts] = [free(table), textColumns(table)];
  if (first && isIndex(table, first) && namesLabels(table.columns[1].heading)) return table.columns[1];
  const isCorner = (column: Column): boolean =>
    namesLabels(column.heading) ||
    (namesEachRow(table.body, column) &&
      ((column.heading === "" && !isUnderNumbers(table)) || (column.at === 1 && isNumbering(table, first))));
  const other = labelColumn(table, texts.filter(isCorner));
  const isFirst =
    first && (texts[0] === first || first.heading === "" || isNumbering(table, first) || namesLabels(first.heading));
  return isFirst && !(other?.at === 1 && isNumbering(table, first)) ? first : other;
}

export function guessBareMatrix(source: Source, context: Guessing): Table {
  const sheet = sheetOf(source, context);
  const { name, rows } = sheet;
  const headerAt = guessHeader(sheet);
  const top = rows[headerAt];
  const table =
    headerAt < rows.length - 1
      ? matrixAt(source, "matrix", headerAt, context)
      : tableOf(source, "matrix", partsOf(rows.slice(0, headerAt), top, [], top.cells.length), context);
  const [said] = having(table, "label");
  const isLoneWord = ({ at, heading, sample }: Column): boolean =>
    at > 0 && sample.length === 0 && isWord(heading) && !mayBeSpoilt(heading);
  if (table.body.length > 0 && table.columns[0].isNumeric && isUnderNumbers(table))
    give(free(table).filter(isLoneWord), "unused", "it holds a remark");
  const place = said ?? (context.labels === "none" || context.labels === "columns" ? undefined : placeOfLabels(table));
  const remarks = textColumns(table).filter((column) => column !== place && column.at > 0);
  const numbering = place && place.at > 0 && isNumbering(table, table.columns[0]) ? table.columns[0] : undefined;
  give(numbering, "unused", "it only numbers the rows");
  const kept = [
    ...new Set(
      [
        place ?? [],
        table.columns.filter((column) => (column.role ?? "cost") === "cost" && !remarks.includes(column)),
      ].flat(),
    ),
  ];
  const shown = [table.header as Row, ...table.body].map(({ line, cells }) => ({
    line,
    cells: kept.map(({ at }) => cells[at] ?? ""),
  }));
  const guessed = kept.length > 0 ? guessLabels(shown) : "none";
  const labels = context.labels ?? (said ? (guessed === "rows" || guessed === "none" ? "rows" : "both") : guessed);
  if (!labels) throw new UsageError(`${name}: do its first row and its first column hold labels, or costs?`, SIDES);
  const [hasHeader, hasLabels] = [labels === "both" || labels === "columns", labels === "both" || labels === "rows"];
  if (hasLabels) give(kept[0], "label", "it names the rows");
  else if (!remarks.includes(table.columns[0])) give(table.columns[0], "cost", "nothing marks it as labels");
  dropRemarks(table);
  const [corner, ...headings] = shown[0].cells;
  if (
    !context.labels &&
    hasHeader &&
    !headings.some(isWord) &&
    !(hasLabels && corner === "" && isWord(shown[1]?.cells[0]))
  )
    context.note(`${name}: the numbers on line ${top.line} were taken as labels.`, {
      answers: SIDES.answers?.slice(1, 2),
    });
  if (hasHeader && table.body.length === 0) throw new UsageError(`${name} has no rows under its header.`);
  if (hasHeader && hasLabels) dropTotals(table);
  else {
    table.notes = [
      `${name}: ${hasHeader ? "rows" : hasLabels ? "columns" : "rows and columns"} have no labels, and were numbered from 1.`,
    ];
    const first = headerAt + Number(hasHeader);
    table.body = hasLabels ? rows.slice(first) : withBlankRows(sheet, first, first > 0, "", context.note);
    if (!hasHeader) for (const column of Object.assign(table, { header: undefined }).columns) column.heading = "";
  }
  return settleCosts(table, context);
}
