import type { TableContext } from "../../context.js";
import type { Cell } from "../../formats/cell.js";
import { looksLikeCost } from "../../formats/marks.js";
import { MOST_TITLE_ROWS, type Sheet } from "../../formats/sheet.js";
import { type Column, type Columns, columnsAt, type LabelTest, mostly } from "../columns.js";
import type { CostTable } from "../cost-table.js";
import { namesMoment } from "../headings.js";
import { readMatrix } from "../matrix.js";
import { optionIn, rankIn } from "./answers.js";
import { readNames } from "./names.js";

function isRankInWords(cell: Cell | undefined): boolean {
  return typeof cell === "string" && /\p{L}/u.test(cell) && !looksLikeCost(cell) && rankIn(cell) !== undefined;
}

function optionColumns({ columns }: Columns, isKnown: LabelTest): Column[] {
  return columns.filter(({ heading }) => optionIn(heading, isKnown) !== undefined);
}

/** The table, if it has a column of scores or ranks for each option. */
export function findGrid(sheet: Sheet, isKnown: LabelTest): Columns | undefined {
  const at = sheet.rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(({ cells }) => cells.filter((cell) => optionIn(cell, isKnown) !== undefined).length > 1);
  if (at < 0) return undefined;
  const table = columnsAt(sheet, at + 1, true);
  const isScore = (cell: Cell): boolean => !isKnown(cell) && (looksLikeCost(cell) || isRankInWords(cell));
  return mostly(
    optionColumns(table, isKnown).flatMap(({ sample }) => sample),
    isScore,
  )
    ? table
    : undefined;
}

/** Returns nothing for a plain matrix, which has no trace of a form. */
export function readGrid(
  sheet: Sheet,
  table: Columns,
  isKnown: LabelTest,
  context: TableContext,
): CostTable | undefined {
  const { titles, header, body, columns } = table;
  const options = optionColumns(table, isKnown);
  const isRanked = options.some(({ sample }) => mostly(sample, isRankInWords));
  const isForm =
    columns.some(({ heading }) => namesMoment(heading)) || options.some(({ heading }) => !isKnown(heading));
  if (!header || !(isRanked || isForm)) return undefined;
  // An option that is misspelt must not pass for a remark.
  const question = options[0].heading.split("[")[0];
  const isOption = (column: Column): boolean =>
    options.includes(column) ||
    (options[0].heading.includes("[") && column.heading.startsWith(`${question}[`)) ||
    (column.at > options[0].at && column.at < options[options.length - 1].at);
  const scored = columns.filter(isOption);
  const { heading, labels } = readNames(sheet.name, table, scored, context.note);
  const scoreOf = (cell: Cell = ""): Cell => (isRankInWords(cell) ? String(rankIn(cell)) : cell);
  const rows = body.map(({ line, cells }, k) => ({
    line,
    cells: [labels[k], ...scored.map(({ at }) => scoreOf(cells[at]))],
  }));
  const top = {
    line: header.line,
    cells: [heading, ...scored.map((own) => optionIn(own.heading, isKnown) ?? own.heading)],
  };
  return { ...readMatrix({ ...sheet, rows: [...titles, top, ...rows] }, titles.length, context), isRanked };
}
