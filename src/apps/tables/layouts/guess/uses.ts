// What each of several tables is for, by what it is called.

import { errorAt, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { looksLikeCost, looksUnread } from "../../formats/marks.js";
import { looksNumeric } from "../../formats/numbers.js";
import { filledWidth, type Sheet, sound, widthOf } from "../../formats/sheet.js";
import type { Source, Use } from "../reading.js";
import { partsOfAmounts } from "./amounts.js";
import { findParts, isForNumbers, isNumbering, isText, type LabelTest } from "./columns.js";
import {
  AMOUNT,
  COST,
  demandsNumbers,
  LEAST,
  MAXIMUM,
  MINIMUM,
  MOST,
  meansBound,
  namesBound,
  namesLength,
  namesLimitOfOther,
} from "./headings.js";
import { askForTable, listed, using } from "./sources.js";

function headingsOfNumbers(sheet: Sheet): string[] {
  const parts = partsOfAmounts(sheet);
  return parts.columns
    .filter((column) => isForNumbers(column) && !isNumbering(parts, column))
    .map(({ heading }) => heading);
}

/** What a table is called: by the headings of its numbers, by its titles, and by its sheet or file. */
function namesOf({ judged: sheet, part, name }: Source): string[] {
  const { titles, columns } = findParts(sheet as Sheet);
  const headings = headingsOfNumbers(sheet as Sheet);
  // Among several columns, a word in one heading does not speak for the table.
  const telling = headings.filter((heading) => headings.length === 1 || !namesBound(heading) || meansBound(heading));
  return [
    telling.filter((heading) => !namesLimitOfOther(heading)).join(" "),
    [...titles.map(({ cells }) => cells[0]), columns[0]?.heading].join(" "),
    part ?? name,
  ];
}

/** Costs with a capacity beside them are still costs. */
function hasPricedRoutes({ judged: sheet }: Source): boolean {
  const headings = headingsOfNumbers(sheet as Sheet);
  return (
    findParts(sheet as Sheet).columns.filter(isText).length > 1 &&
    headings.some(COST.mentions) &&
    !headings.some(AMOUNT.means)
  );
}

export function isCalledBound(table: Source): boolean {
  return namesOf(table).some(namesBound);
}

/** Beside the costs, these are no amounts. */
export function holdsLengths(table: Source): boolean {
  return widthOf((table.judged as Sheet).rows) > 2 && namesOf(table).some(namesLength) && !isCalledBound(table);
}

export function findCosts(tables: Source[], usage: string): Source {
  if (tables.length === 1) return tables[0];
  const wide = tables.filter(({ judged: sheet }) => widthOf((sheet as Sheet).rows) > 2);
  const others = wide.filter((table) => !isCalledBound(table) || hasPricedRoutes(table));
  const called = wide.filter((table) => namesOf(table).some(COST.mentions));
  const found = [wide, others, called, called.filter((table) => others.includes(table))].find(
    ({ length }) => length === 1,
  );
  if (found) return found[0];
  const rivals = others.length > 1 ? others : wide;
  const question = askForTable(`found the tables ${listed(tables)}. Which holds the costs?`, rivals, "costs", usage);
  if (others.length > 1) question.advice.answers?.push(...severalCosts(others));
  throw question;
}

export function severalCosts(tables: Source[]): ReturnType<typeof using>[] {
  return [
    using(
      "they are parts of one cost, to be added up",
      tables.map((table) => [table, "part"]),
    ),
    using(
      "they are legs, one after the other",
      tables.map((table) => [table, "leg"]),
    ),
  ];
}

/** Of a table of amounts. */
export function useOf(table: Source): Use {
  const headings = headingsOfNumbers(table.judged as Sheet);
  const test = headings.length === 2 && !headings.some(meansBound) ? "mentions" : "means";
  const least = headings.filter((heading) => LEAST[test](heading) && !MOST.means(heading));
  if (least.length === 1 && headings.some((heading) => heading !== least[0] && MOST[test](heading))) return "range";
  const name = namesOf(table).find(namesBound) ?? "";
  return MINIMUM.mentions(name) ? "at-least" : MAXIMUM.mentions(name) ? "at-most" : "exact";
}

/** A title between the rows of a wide table cuts it in two. Each part could pass for a table, so that is a question. */
export function refuseHalves(tables: Source[]): void {
  const tabOf = ({ name }: Source): string => name.slice(0, name.lastIndexOf("!") + 1);
  const lastOfKind = new Map<string, Source>();
  for (const table of tables.filter(tabOf)) {
    const sheet = table.sheet as Sheet;
    const kind = tabOf(table) + widthOf(sheet.rows);
    const above = lastOfKind.get(kind);
    lastOfKind.set(kind, table);
    if (!above || widthOf(sheet.rows) <= 2 || sheet.rows[0].line < ((above.sheet as Sheet).rows.at(-1)?.line ?? 0))
      continue;
    const { header, titles } = findParts(sheet);
    const isNamed = titles.some(({ cells }) => namesBound(String(cells[0])) || COST.mentions(cells[0]));
    // A matrix whose labels are numbers has a header that looks like a row, but for its corner.
    const hasCorner =
      sheet.rows[titles.length].cells[0] === "" && looksNumeric(sheet.rows[titles.length].cells[1] ?? "");
    if (!header && !isNamed && !hasCorner && findParts(above.sheet as Sheet).header)
      throw new UsageError(
        `is ${table.name} the rest of ${above.name}? Then remove the rows between them; or else give it a header.`,
      );
  }
}

/** No other table stands in for one that is headed as the costs, but has none. */
export function refuseStandIn(costs: Source, remnants: Source[]): void {
  const isCostHeading = (cell: Cell | undefined): boolean => COST.mentions(cell) && demandsNumbers(cell);
  const empty = remnants.find(({ sheet, part }) => {
    const { rows } = sheet as Sheet;
    return widthOf(rows) > 2 && [part, ...rows[0].cells].some(isCostHeading);
  });
  if (empty && !namesOf(costs).some(COST.mentions))
    throw new UsageError(`${empty.name} is headed as the costs, but has no numbers; fill them in.`);
}

/**
 * Refuses a table that would be left out only because it cannot be read: one that has labels of the problem, and beside
 * them an error, or text where a heading or the text itself shows that a number belongs.
 */
export function refuseUnread({ part, sheet }: Source, isLabel: LabelTest): void {
  const { name, rows } = sheet as Sheet;
  const labelled = rows.filter(({ cells }) => cells.some(isLabel));
  if (labelled.length === 0) return;
  sound(sheet as Sheet);
  const header = rows.find((row) => filledWidth(row) > 1);
  for (const row of labelled) {
    const isDue = (at: number): boolean =>
      row !== header && (demandsNumbers(header?.cells[at]) || demandsNumbers(part));
    const odd = row.cells.find(
      (cell, at) => cell !== "" && !isLabel(cell) && !looksLikeCost(cell) && (looksUnread(cell) || isDue(at)),
    );
    if (odd) throw errorAt(name, row.line, `${quote(odd)} is not a number.`);
    if (filledWidth(row) === 2 && looksNumeric(row.cells[0]) && !isLabel(row.cells[0]) && !looksNumeric(row.cells[1]))
      throw errorAt(
        name,
        row.line,
        `the number stands before ${quote(row.cells[1])}; put the labels first, or name the table's range.`,
      );
  }
}
