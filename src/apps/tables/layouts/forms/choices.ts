// Ranked choices as forms export them: a column for each rank, a list in one cell, or a column for each option.

import type { TableContext } from "../../context.js";
import { errorAt, listSome, missingFrom, type Note, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { looksNumeric } from "../../formats/numbers.js";
import { filledWidth, labelKey, MOST_TITLE_ROWS, type Sheet } from "../../formats/sheet.js";
import type { Amounts } from "../amounts.js";
import { type Column, type Columns, columnsAt, type LabelTest, mostly } from "../columns.js";
import { CostAxis, type CostTable } from "../cost-table.js";
import { noteTitle } from "../header.js";
import { namesChoice } from "../headings.js";
import { declines, itemsOf, rankIn } from "./answers.js";
import { findGrid, readGrid } from "./grid.js";
import { readNames } from "./names.js";

/** The header stands above the first row that names an option. */
function findAnswers(sheet: Sheet, isKnown: LabelTest): Columns {
  const top = sheet.rows.slice(0, MOST_TITLE_ROWS);
  const first = Math.max(
    0,
    top.findIndex(({ cells }) => cells.some((cell) => itemsOf(cell, isKnown).some(isKnown))),
  );
  const above = top.slice(0, first).filter((row) => filledWidth(row) > 1);
  const header = above.findLast(({ cells }) => cells.some(namesChoice)) ?? above.at(-1);
  return columnsAt(sheet, header ? top.indexOf(header) + 1 : first, header !== undefined);
}

/** The columns of choices, the first choice first; or none, for a long table of scores. */
function choiceColumns(name: string, { columns }: Columns, isKnown: LabelTest, note: Note): Column[] {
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
  if (found.length > 1) note(`${name}: the choices were ranked from left to right.`);
  return found;
}

/** The cost of a choice is its rank. Returns nothing for a plain table of scores. */
export function readChoices(sheet: Sheet, options: Amounts, context: TableContext): CostTable | undefined {
  const { name } = sheet;
  const { note } = context;
  const isKnown: LabelTest = (cell) => options.entries.has(labelKey(cell));
  const grid = findGrid(sheet, isKnown);
  if (grid) return readGrid(sheet, grid, isKnown, context);
  const table = findAnswers(sheet, isKnown);
  const ranks = choiceColumns(name, table, isKnown, note);
  if (ranks.length === 0 && !sheet.rows.some(({ cells }) => cells.some((cell) => isKnown(cell) || looksNumeric(cell))))
    throw new UsageError(`${name} names none of the options in ${options.name}; check their spelling.`);
  if (ranks.length === 0) return undefined;
  noteTitle({ ...sheet, preamble: table.titles }, note);
  const { heading, labels } = readNames(name, table, ranks, note);
  const [down, across] = [new CostAxis(heading), new CostAxis(options.heading)];
  for (const { label, line } of options.entries.values()) across.idOf(label, line);
  const places = new Map([...options.entries.keys()].map((key, column) => [key, column]));
  const repeating: string[] = [];
  const choices = table.body.flatMap(({ line, cells }, row) => {
    if (down.idOf(labels[row], line) < row) {
      const earlier = down.labels.get(labelKey(labels[row]))?.line;
      throw errorAt(name, line, `${quote(labels[row])} has answered twice (also on line ${earlier}); keep one row.`);
    }
    // A list without quotes runs on past the header.
    const given = [...ranks.map(({ at }) => cells[at] ?? ""), ...cells.slice(table.columns.length)];
    const wishes = ranks.length === 1 ? given.flatMap((cell) => itemsOf(cell, isKnown)) : given;
    const columns = wishes.map((wish) => places.get(labelKey(wish)));
    return columns.flatMap((column, k) => {
      if (column === undefined && !declines(wishes[k])) throw errorAt(name, line, missingFrom(options.name, wishes[k]));
      if (column !== undefined && columns.indexOf(column) === k) return { row, column, rank: k + 1, line };
      if (column !== undefined) repeating.push(quote(labels[row]));
      return [];
    });
  });
  if (repeating.length > 0)
    note(`${name}: a choice that was made twice counts at its better rank (${listSome(repeating)}).`);
  if (choices.length === 0) throw new UsageError(`${name} has no choices.`);
  down.ids = choices.map(({ row }) => row);
  across.ids = choices.map(({ column }) => column);
  const [costs, lines] = [Float64Array.from(choices, ({ rank }) => rank), choices.map(({ line }) => line)];
  return { name, axes: [down, across], costs, lines, isRanked: true };
}
