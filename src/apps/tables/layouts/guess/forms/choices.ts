// Ranked choices as forms export them: a column for each rank, a list in one cell, or a column for each option.

import { UsageError } from "../../../errors.js";
import type { Cell } from "../../../formats/cell.js";
import { looksNumeric } from "../../../formats/numbers.js";
import { filledWidth, MOST_TITLE_ROWS, type Sheet } from "../../../formats/sheet.js";
import { declines, itemsOf } from "../../model/wishes.js";
import { type Column, having, type Parts, type Source, type Table } from "../../reading.js";
import { type LabelTest, mostly, partsAt } from "../columns.js";
import type { Guessing } from "../corrections.js";
import { namesChoice } from "../headings.js";
import { free, give, settle, sheetOf, tableOf } from "../roles.js";
import { findGrid, guessGrid, rankIn } from "./grid.js";
import { takeNames } from "./names.js";

/** The header stands above the first row that names an option. */
function findAnswers(sheet: Sheet, isKnown: LabelTest): Parts {
  const top = sheet.rows.slice(0, MOST_TITLE_ROWS);
  const first = Math.max(
    0,
    top.findIndex(({ cells }) => cells.some((cell) => itemsOf(cell, isKnown).some(isKnown))),
  );
  const above = top.slice(0, first).filter((row) => filledWidth(row) > 1);
  const header = above.findLast(({ cells }) => cells.some(namesChoice)) ?? above.at(-1);
  return partsAt(sheet, header ? top.indexOf(header) + 1 : first, header !== undefined);
}

/** The columns of choices, the first choice first; or none, for a long table of scores. */
function choiceColumns(table: Table, isKnown: LabelTest): Column[] {
  const columns = table.columns.filter(({ role }) => role !== "unused" && role !== "label");
  const countIn = (cell: Cell): number => itemsOf(cell, isKnown).filter(isKnown).length;
  const holding = columns.filter(({ sample }) =>
    mostly(
      sample.filter((cell) => !declines(cell)),
      (cell) => countIn(cell) > 0,
    ),
  );
  const rankOf = ({ heading }: Column): number => rankIn(heading) ?? 0;
  const sure = holding.filter((column) => rankOf(column) > 0 && (namesChoice(column.heading) || !column.isNumeric));
  // One that is headed as a further choice counts whatever it holds, unlike the reasons for a choice.
  const isFurther = (column: Column): boolean =>
    namesChoice(column.heading) && rankOf(column) > 0 && !sure.some((other) => rankOf(other) === rankOf(column));
  const ranked = sure.length > 0 ? [...sure, ...columns.filter(isFurther)] : [];
  const lists = holding.filter(
    ({ sample, isNumeric, heading }) =>
      (!isNumeric || namesChoice(heading)) && sample.some((cell) => countIn(cell) > 1),
  );
  if (lists.length === 1 && sure.length < 2) return lists;
  if (ranked.length > 0 && new Set(ranked.map(rankOf)).size === ranked.length)
    return ranked.toSorted((a, b) => rankOf(a) - rankOf(b));
  const texts = holding.filter(({ isNumeric }) => !isNumeric);
  const named = texts.filter(({ heading }) => namesChoice(heading));
  const found = named.length > 1 ? named : texts;
  if (found.length === 1 && columns.some(({ isNumeric, at }) => isNumeric && at > 0)) return [];
  if (found.length > 1) table.notes.push(`${table.name}: the choices were ranked from left to right.`);
  return found;
}

/** Returns nothing for a plain table of scores. */
export function guessChoices(source: Source, places: Table, isKnown: LabelTest, context: Guessing): Table | undefined {
  const sheet = sheetOf(source, context);
  const grid = findGrid(sheet, isKnown);
  if (grid) return guessGrid(source, grid, isKnown, context);
  const table = tableOf(source, "choices", findAnswers(sheet, isKnown), context);
  const ranks = choiceColumns(table, isKnown);
  // One that the user adds leaves no order but that from left to right.
  if (having(table, "choice").every((column) => ranks.includes(column)))
    for (const [k, column] of ranks.entries()) column.rank = k;
  give(ranks, "choice", "it names options");
  const choices = having(table, "choice");
  if (
    choices.length === 0 &&
    !sheet.rows.some(({ cells }) => cells.some((cell) => isKnown(cell) || looksNumeric(cell)))
  )
    throw new UsageError(`${table.name} names none of the options in ${places.name}; check their spelling.`);
  if (choices.length === 0) return undefined;
  // A list without quotes runs on past the header.
  const runOn = free(table).filter(({ at }) => table.header && at >= filledWidth(table.header) && !sheet.letters);
  give(runOn, "choice", "the list runs on into it");
  takeNames(table);
  return settle(Object.assign(table, { isRanked: true }), context);
}
