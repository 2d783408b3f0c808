import type { Cell } from "../../../formats/cell.js";
import { looksLikeCost } from "../../../formats/marks.js";
import { halfWidth, MOST_TITLE_ROWS, type Sheet } from "../../../formats/sheet.js";
import type { Column, Parts, Source, Table } from "../../reading.js";
import { type LabelTest, mostly, partsAt } from "../columns.js";
import type { Guessing } from "../corrections.js";
import { namesMoment, ORDINAL_TESTS } from "../headings.js";
import { give, settle, tableOf } from "../roles.js";
import { takeNames } from "./names.js";

/** Google Forms heads the columns of a grid "Question [Row]". */
function bracketed(text: Cell): string | undefined {
  return /\[([^[\]]*)\]\s*$/.exec(String(text))?.[1].trim();
}

/** The rank in a heading or an answer such as "2nd choice". A question's own number comes before it. */
export function rankIn(text: Cell): number | undefined {
  const inner = bracketed(text) ?? String(text);
  const byWord = ORDINAL_TESTS.findIndex((test) => test(inner));
  const numbers = halfWidth(inner).match(/(?<!\d)\d\d?(?!\d)/g);
  return byWord >= 0 ? byWord + 1 : numbers ? Number(numbers.at(-1)) : undefined;
}

function optionIn(heading: Cell, isKnown: LabelTest): Cell | undefined {
  return [heading, bracketed(heading) ?? "", String(heading).split(" - ").at(-1) ?? ""].find(isKnown);
}

function isRankInWords(cell: Cell | undefined): boolean {
  return typeof cell === "string" && /\p{L}/u.test(cell) && !looksLikeCost(cell) && rankIn(cell) !== undefined;
}

function optionColumns({ columns }: Parts, isKnown: LabelTest): Column[] {
  return columns.filter(({ heading }) => optionIn(heading, isKnown) !== undefined);
}

/** The table, if it has a column of scores or ranks for each option. */
export function findGrid(sheet: Sheet, isKnown: LabelTest): Parts | undefined {
  const at = sheet.rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex(({ cells }) => cells.filter((cell) => optionIn(cell, isKnown) !== undefined).length > 1);
  if (at < 0) return undefined;
  const table = partsAt(sheet, at + 1, true);
  const isScore = (cell: Cell): boolean => !isKnown(cell) && (looksLikeCost(cell) || isRankInWords(cell));
  return mostly(
    optionColumns(table, isKnown).flatMap(({ sample }) => sample),
    isScore,
  )
    ? table
    : undefined;
}

/** A matrix under the names of the options, with numbers for ranks in words. Returns nothing for one that has no trace of a form. */
export function guessGrid(source: Source, parts: Parts, isKnown: LabelTest, context: Guessing): Table | undefined {
  const { header, body, columns } = parts;
  const options = optionColumns(parts, isKnown);
  const isRanked = options.some(({ sample }) => mostly(sample, isRankInWords));
  const isForm =
    columns.some(({ heading }) => namesMoment(heading)) || options.some(({ heading }) => !isKnown(heading));
  if (!header || !(isRanked || isForm)) return undefined;
  const table = tableOf(source, "matrix", parts, context);
  // An option that is misspelt must not pass for a remark.
  const question = options[0].heading.split("[")[0];
  const isOption = (column: Column): boolean =>
    options.includes(column) ||
    (options[0].heading.includes("[") && column.heading.startsWith(`${question}[`)) ||
    (column.at > options[0].at && column.at < options[options.length - 1].at);
  give(columns.filter(isOption), "cost", "under an option");
  takeNames(table);
  const scoreOf = (cell: Cell, at: number): Cell =>
    columns[at].role === "cost" && isRankInWords(cell) ? String(rankIn(cell)) : cell;
  table.body = body.map(({ line, cells }) => ({ line, cells: columns.map(({ at }) => scoreOf(cells[at] ?? "", at)) }));
  table.header = { line: header.line, cells: columns.map(({ heading }) => optionIn(heading, isKnown) ?? heading) };
  return settle(Object.assign(table, { isRanked }), context);
}
