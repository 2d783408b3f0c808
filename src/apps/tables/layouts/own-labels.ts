// An amount table with no cost table to tell which of its columns holds the labels.

import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import type { Sheet } from "../formats/sheet.js";
import { type Amounts, type BoundKind, dropTotal, readAmounts, totalOf } from "./amounts.js";
import {
  type Column,
  type Columns,
  chooseValue,
  columnsOf,
  hasRepeats,
  isForNumbers,
  type LabelTest,
  narrowed,
} from "./columns.js";
import { AMOUNT_HEADINGS, namesLabels, namesRemarks, namesSeats, namesTotal } from "./headings.js";

/** The column with the most labels that are known; else the first text that tells the rows apart; else the first of all. */
function labelColumnOf({ columns, body }: Columns, isKnown: LabelTest = () => false): Column {
  const merit = (column: Column): number => {
    if (column.sample.length === 0 || namesRemarks(column.heading)) return -1;
    if (column.isNumeric && column.at > 0 && !namesLabels(column.heading)) return -1;
    const isComplete = body.filter(({ cells }) => cells[column.at]).length >= body.length - 1;
    const tells = isComplete && !hasRepeats(body, [column]);
    return 4 * column.sample.filter(isKnown).length + 2 * Number(tells) + Number(!column.isNumeric);
  };
  return columns.reduce((best, column) => (merit(column) > merit(best) ? column : best));
}

const isHeading = (text: Cell): boolean => [...AMOUNT_HEADINGS.max, namesSeats].some((test) => test(text));

export function readOwnAmounts(sheet: Sheet, kind: BoundKind, context: TableContext, isKnown?: LabelTest): Amounts {
  const table = columnsOf(sheet);
  let narrow = sheet;
  if (table.columns.length > 2) {
    const labels = labelColumnOf(table, isKnown);
    const numeric = table.columns.filter(
      (column) => column !== labels && isForNumbers(column) && !namesLabels(column.heading),
    );
    if (numeric.length === 0) throw new UsageError(`${sheet.name} has no amounts; add a column of them.`);
    const value = chooseValue(sheet.name, numeric, [...AMOUNT_HEADINGS[kind], namesSeats], context);
    narrow = narrowed(sheet, table, [labels, value], context.note);
  }
  const amounts = readAmounts(narrow, kind, context);
  for (const [key, { line, text }] of amounts.skipped)
    if (isKnown?.(key) && line > sheet.rows[0].line && !isHeading(text))
      throw errorAt(sheet.name, line, `the amount, ${quote(text)}, is not a number.`);
  const total = totalOf(amounts);
  dropTotal(amounts, (key) => key !== total || !namesTotal(key) || !!isKnown?.(key), context.note);
  return amounts;
}
