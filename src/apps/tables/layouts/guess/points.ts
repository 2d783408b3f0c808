import { errorAt, quote, UsageError } from "../../errors.js";
import { readSheet } from "../../formats/csv.js";
import { looksUnread } from "../../formats/marks.js";
import { looksNumeric } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import { COORDINATE_HEADINGS } from "../model/points.js";
import { type Column, giving, having, isArray, nameOfColumn, type Source, type Table } from "../reading.js";
import { findParts, mostly, refuseLongRows } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { MASS, namesBound, namesLimitOfOther } from "./headings.js";
import { arrayOf, askWhich, BY_HEADING, dropIndex, free, give, settle, tableOf } from "./roles.js";

const isCoordinate = ({ heading }: Column): boolean => COORDINATE_HEADINGS.includes(labelKey(heading));

/** An x,y,mass table, or pixels. Under a header the columns may come in any order, and the mass may be left out. */
export function guessMeasure(source: Source, context: Guessing): Table {
  if (isArray(source)) return arrayOf(source, context);
  source.sheet = readSheet(source, context.note, true);
  if (context.grid) return arrayOf(source, context, "pixels");
  const table = tableOf(source, "points", findParts(source.sheet), context);
  const { name, header, columns, body } = table;
  refuseLongRows(table);
  dropIndex(table, columns.length > 2);
  const hasXy = ["x", "y"].every((axis) => columns.some(({ heading }) => labelKey(heading) === axis));
  const masses = free(table).filter(
    ({ heading }) => MASS.means(heading) && (hasXy || /^(?:mass(?:es)?|weights?|amount|m)$/.test(labelKey(heading))),
  );
  const named = masses.length > 1 ? masses.filter(({ heading }) => /^mass/i.test(heading)) : masses;
  if (having(table, "mass").length === 0 && masses.length > 1 && named.length !== 1)
    throw askWhich(table, masses, "mass", ": which column is the mass?");
  if (having(table, "mass").length === 0) give(named, "mass", BY_HEADING);
  give(free(table).filter(isCoordinate), "coordinate", BY_HEADING);
  // Text before the numbers, or in the place of one, is refused with them.
  const last = columns.findLast(({ isNumeric }) => isNumeric)?.at ?? Infinity;
  const numbers = free(table).filter(
    ({ at, sample }) => sample.some(looksNumeric) || mostly(sample, looksUnread) || (at < last && !header),
  );
  const odd = numbers.find(
    ({ heading }) =>
      (hasXy && heading !== "") ||
      namesLimitOfOther(heading) ||
      (namesBound(heading) && having(table, "mass").length > 0),
  );
  if (odd) {
    const roles =
      having(table, "mass").length > 0
        ? (["coordinate", "unused"] as const)
        : (["mass", "coordinate", "unused"] as const);
    throw new UsageError(`${name}: what is ${nameOfColumn(table, odd)}?`, {
      answers: roles.map((role) => giving(table, odd, role)),
    });
  }
  if (
    having(table, "mass").length === 0 &&
    numbers.length > 0 &&
    !columns.some(({ isChosen, role }) => isChosen && role === "coordinate")
  ) {
    const mass = numbers[numbers.length - 1];
    if (numbers.length + having(table, "coordinate").length < 3)
      throw errorAt(name, body[0].line, "two columns could be x,y or x,mass; add a header that says which.", {
        answers: (["coordinate", "mass"] as const).map((role) => giving(table, mass, role)),
      });
    give(mass, "mass", "the last column");
    if (header) table.notes.push(`${name}: the last column, ${quote(mass.heading)}, was taken as the mass.`);
  }
  give(numbers, "coordinate", "a column of numbers");
  if (having(table, "coordinate").length === 0)
    throw new UsageError(`${name} has no coordinates; give it columns of numbers, such as x and y.`);
  return settle(table, context);
}
