import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { isNpy } from "../formats/npy.js";
import { cellsAddUp, readNumbers } from "../formats/numbers.js";
import { labelKey, type Row, type Sheet } from "../formats/sheet.js";
import type { AxisLabels, LabelledProblem, Places } from "../labelled.js";
import { type Column, type Columns, columnsUnder } from "./columns.js";
import { COORDINATE_TESTS, type HeadingTest, namesLatitude, namesLongitude, namesTotal } from "./headings.js";

export interface Located extends Columns {
  sheet: Sheet;
  isOnGlobe: boolean;
  /** Longitude and latitude; or x, y and maybe z. */
  coordinates: Column[];
}

export function locate(file: InputFile, { note }: TableContext): Located | undefined {
  if (!file.sheet && isNpy(file)) return undefined;
  const sheet = file.sheet ?? readSheet(file, note);
  const systems: HeadingTest[][] = [[namesLongitude, namesLatitude], COORDINATE_TESTS];
  for (const tests of systems) {
    const isHeader = (cells: Cell[]): boolean => tests.slice(0, 2).every((test) => cells.filter(test).length === 1);
    const table = columnsUnder(sheet, isHeader);
    const coordinates = tests.flatMap((test) => table.columns.filter(({ heading }) => test(heading)));
    if (table.header && isHeader(table.header.cells) && coordinates[0] !== coordinates[1])
      return { ...table, sheet, coordinates, isOnGlobe: tests === systems[0] };
  }
  return undefined;
}

/** 1.55°W is −1.55. */
function withoutCompass(cell: Cell, [positive, negative]: string): Cell {
  const [, degrees, side] = /^([-+−]?[\d.,]+) ?°? ?([NSEW]?)$/i.exec(typeof cell === "string" ? cell : "") ?? [];
  if (degrees === undefined) return cell;
  if (side === "") return degrees;
  return /^\d/.test(degrees) && [positive, negative].includes(side.toUpperCase())
    ? (side.toUpperCase() === negative ? "-" : "") + degrees
    : cell;
}

/** The point on each line of the table, but a line of totals. */
export function readPoints(located: Located, { decimal }: TableContext): Map<Row, number[]> {
  const { sheet, coordinates, isOnGlobe, body } = located;
  const isTotal = ({ cells }: Row): boolean =>
    (cells.some(namesTotal) || cells[0] === "") &&
    coordinates.every(
      ({ at }) =>
        !cells[at] ||
        (body.length > 2 &&
          cellsAddUp(
            body.slice(0, -1).map((row) => row.cells[at] ?? ""),
            cells[at],
          )),
    );
  const rows = isTotal(body[body.length - 1]) && body.length > 1 ? body.slice(0, -1) : body;
  const cells = rows.flatMap(({ line, cells: own }) =>
    coordinates.map(({ at, heading }, d) => {
      if (!own[at]) throw errorAt(sheet.name, line, `${quote(heading)} is empty; fill it in, or remove the row.`);
      return { line, text: isOnGlobe ? withoutCompass(own[at], d === 0 ? "EW" : "NS") : own[at] };
    }),
  );
  const numbers = readNumbers(sheet, cells, decimal);
  for (const [k, { line, text }] of cells.entries()) {
    const d = k % coordinates.length;
    if (Math.abs(numbers[k]) <= (isOnGlobe ? [360, 90][d] : Number.MAX_VALUE)) continue;
    const remedy = !isOnGlobe
      ? "it must be finite"
      : d === 1 && Math.abs(numbers[k]) <= 360
        ? "a latitude lies from -90 to 90, so latitude and longitude are probably swapped"
        : "give it in degrees";
    throw errorAt(sheet.name, line, `${quote(coordinates[d].heading)} is ${quote(text)}; ${remedy}.`);
  }
  const { length } = coordinates;
  return new Map(rows.map((row, k) => [row, [...numbers.subarray(k * length, (k + 1) * length)]]));
}

/** The places of an axis's labels, if one column has them all. */
function placesOf({ labels = [] }: AxisLabels, located: Located, points: Map<Row, number[]>): Places | undefined {
  for (const { at } of located.columns) {
    const byKey = new Map([...points].map(([{ cells }, point]) => [labelKey(cells[at] ?? ""), point]));
    const own = labels.map((label) => byKey.get(labelKey(label)));
    if (own.length > 0 && own.every((point) => point !== undefined))
      return { isOnGlobe: located.isOnGlobe, points: own };
  }
  return undefined;
}

/** Gives the axes the places that their tables have. They only serve a drawing, so bad ones get a note. */
export function withPlaces(labelled: LabelledProblem, files: InputFile[], context: TableContext): LabelledProblem {
  if (!context.wantsPlaces) return labelled;
  const axes = labelled.axes.map((axis) => {
    for (const file of files.filter(({ name }) => axis.files?.includes(name))) {
      try {
        const located = locate(file, context);
        if (located) return { ...axis, places: placesOf(axis, located, readPoints(located, context)) };
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        context.note(`there is no map, because of ${error.message}`);
      }
    }
    return axis;
  });
  return { ...labelled, axes };
}
