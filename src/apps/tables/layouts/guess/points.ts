import { errorAt, quote, UsageError } from "../../errors.js";
import { readSheet } from "../../formats/csv.js";
import { looksUnread } from "../../formats/marks.js";
import { looksNumeric } from "../../formats/numbers.js";
import { labelKey } from "../../formats/sheet.js";
import { ANY_COORDINATE, COORDINATE_HEADINGS } from "../model/points.js";
import { type Column, giving, having, isArray, nameOfColumn, type Source, type Table } from "../reading.js";
import { findParts, mostly, refuseLongRows } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { MASS, namesBound, namesLatitude, namesLimitOfOther, namesLongitude } from "./headings.js";
import { arrayOf, askWhich, BY_HEADING, dropIndex, free, give, settle, tableOf } from "./roles.js";

const isCoordinate = ({ heading }: Column): boolean => COORDINATE_HEADINGS.includes(labelKey(heading));

/** Under haversine, the columns of latitude and longitude: by those words, as y and x, or else in that order. */
function givePlaceOnGlobe(table: Table, { metric, nameOf }: Guessing): void {
  const [latitude, longitude] = [namesLatitude, namesLongitude].map((names) =>
    free(table).find(({ heading }) => names(heading)),
  );
  if (metric === undefined && latitude && longitude)
    table.notes.push(
      `${table.name}: latitude and longitude were taken as plane coordinates; for kilometres, set ${nameOf("metric")} to haversine.`,
    );
  if (metric !== "haversine") return;
  const headed = (axis: string): Column | undefined => free(table).find(({ heading }) => labelKey(heading) === axis);
  for (const [role, column] of [
    ["latitude", latitude ?? headed("y")],
    ["longitude", longitude ?? headed("x")],
  ] as const)
    if (having(table, role).length === 0) give(column, role, BY_HEADING);
  for (const role of ["latitude", "longitude"] as const) {
    const next = free(table).find(({ isNumeric }) => isNumeric);
    if (!next || having(table, role).length > 0) continue;
    give(next, role, "by its place");
    table.notes.push(`${table.name}: ${nameOfColumn(table, next)} was taken as the ${role}.`);
  }
}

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
    ({ heading }) =>
      MASS.means(heading) &&
      (hasXy || context.metric === "haversine" || /^(?:mass(?:es)?|weights?|amount|m)$/.test(labelKey(heading))),
  );
  const named = masses.length > 1 ? masses.filter(({ heading }) => /^mass/i.test(heading)) : masses;
  if (having(table, "mass").length === 0 && masses.length > 1 && named.length !== 1)
    throw askWhich(table, masses, "mass", ": which column is the mass?");
  if (having(table, "mass").length === 0) give(named, "mass", BY_HEADING);
  givePlaceOnGlobe(table, context);
  give(free(table).filter(isCoordinate), "coordinate", BY_HEADING);
  // Text before the numbers, or in the place of one, is refused with them.
  const last = columns.findLast(({ isNumeric }) => isNumeric)?.at ?? Infinity;
  const numbers = free(table).filter(
    ({ at, sample }) => sample.some(looksNumeric) || mostly(sample, looksUnread) || (at < last && !header),
  );
  const odd = numbers.find(
    ({ heading }) =>
      ((hasXy || having(table, "latitude").length > 0) && heading !== "") ||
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
    if (numbers.length + having(table, ...ANY_COORDINATE).length < 3)
      throw errorAt(name, body[0].line, "two columns could be x,y or x,mass; add a header that says which.", {
        answers: (["coordinate", "mass"] as const).map((role) => giving(table, mass, role)),
      });
    give(mass, "mass", "the last column");
    if (header) table.notes.push(`${name}: the last column, ${quote(mass.heading)}, was taken as the mass.`);
  }
  give(numbers, "coordinate", "a column of numbers");
  if (having(table, ...ANY_COORDINATE).length === 0)
    throw new UsageError(`${name} has no coordinates; give it columns of numbers, such as x and y.`);
  return settle(table, context);
}
