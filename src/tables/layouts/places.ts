// Tables that say where their sites are: for a drawing, and for the costs where there is no table of those.

import type { Cost } from "../../index.js";
import { MOST_STORED_CELLS } from "../../problem/limits.js";
import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { isNpy } from "../formats/npy.js";
import { readNumbers } from "../formats/numbers.js";
import { labelKey, type Row, type Sheet } from "../formats/sheet.js";
import type { AxisLabels, LabelledProblem, Places } from "../labelled.js";
import { type Amounts, type GivenBound, mergeSides } from "./amounts.js";
import { balance } from "./assemble.js";
import { type Column, type Columns, columnsUnder, refuseLongRows } from "./columns.js";
import {
  COORDINATE_TESTS,
  type HeadingTest,
  namesLabels,
  namesLatitude,
  namesLongitude,
  namesTotal,
} from "./headings.js";
import { takeOpening } from "./opening.js";
import { readOwnAmounts } from "./own-labels.js";
import { withRangesCut } from "./ranges.js";

/** The Earth's mean radius, in kilometres. */
const RADIUS = 6371;
const RADIANS = Math.PI / 180;

interface Located extends Columns {
  sheet: Sheet;
  isOnGlobe: boolean;
  /** Longitude and latitude; or x, y and maybe z. */
  coordinates: Column[];
}

function locate(file: InputFile, { note }: TableContext): Located | undefined {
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

export function hasPlaces(file: InputFile, context: TableContext): boolean {
  return locate(file, context) !== undefined;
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
function readPoints(located: Located, { decimal }: TableContext): Map<Row, number[]> {
  const { sheet, coordinates, isOnGlobe, body } = located;
  const isTotal = ({ cells }: Row): boolean =>
    coordinates.every(({ at }) => !cells[at]) && (cells.some(namesTotal) || cells[0] === "");
  const rows = body.filter((row) => !isTotal(row));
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

function greatCircle([fromLongitude, fromLatitude]: number[], [toLongitude, toLatitude]: number[]): number {
  const haversine = (degrees: number): number => Math.sin((RADIANS * degrees) / 2) ** 2;
  const across = Math.cos(RADIANS * fromLatitude) * Math.cos(RADIANS * toLatitude);
  const share = haversine(toLatitude - fromLatitude) + across * haversine(toLongitude - fromLongitude);
  return 2 * RADIUS * Math.asin(Math.sqrt(Math.min(1, share)));
}

function distancesBetween(from: number[][], to: number[][], isOnGlobe: boolean): Cost {
  if (!isOnGlobe) return { from, to, power: 1 };
  if (from.length * to.length > MOST_STORED_CELLS) return ([i, j]) => greatCircle(from[i], to[j]);
  const costs = new Float64Array(from.length * to.length);
  for (const [i, start] of from.entries())
    for (let j = 0; j < to.length; j++) costs[i * to.length + j] = greatCircle(start, to[j]);
  return costs;
}

function withoutCoordinates({ sheet, titles, header, body, columns, coordinates }: Located): Sheet {
  refuseLongRows(sheet, { body, columns });
  const kept = columns.filter((column) => !coordinates.includes(column));
  if (kept.length < 2)
    throw new UsageError(`${sheet.name} needs a column of names and one of amounts, beside its coordinates.`);
  const cut = ({ line, cells }: Row): Row => ({ line, cells: kept.map(({ at }) => cells[at] ?? "") });
  return { ...sheet, rows: [...titles, ...[header as Row, ...body].map(cut)] };
}

/** By the headings of their labels or, if those say nothing, by their sheets or files. */
function axisNames(files: InputFile[], byAxis: Amounts[][]): string[] {
  const candidates = [
    byAxis.map(([{ heading = "" }]) => (namesLabels(heading) ? "" : heading)),
    files.map(({ part, name }) => part ?? /([^\\/]*)\.\w+$/.exec(name)?.[1] ?? ""),
  ];
  return candidates.find(([a, b]) => a !== "" && b !== "" && labelKey(a) !== labelKey(b)) ?? ["from", "to"];
}

/** The problem of two tables with coordinates, whose costs are the distances. With `balances`, the larger total gives way. */
export function assembleByDistance(bounds: GivenBound[], context: TableContext, balances = false): LabelledProblem {
  const tables = bounds.map(({ file }) => {
    const located = locate(file, context);
    if (located) return located;
    throw new UsageError(
      `${file.name} has no columns latitude and longitude, or x and y; add them to have distances as the costs, or pass --cost.`,
    );
  });
  const [first, second] = tables;
  const unitOf = ({ coordinates }: Located): string => coordinates.map(({ heading }) => quote(heading)).join(", ");
  if (first.isOnGlobe !== second.isOnGlobe || first.coordinates.length !== second.coordinates.length)
    throw new UsageError(
      `${first.sheet.name} has ${unitOf(first)} but ${second.sheet.name} has ${unitOf(second)}; give both the same coordinates.`,
    );
  const points = tables.map(
    (table) => new Map([...readPoints(table, context)].map(([{ line }, point]) => [line, point])),
  );
  const files = bounds.map(({ file }, k) => ({ ...file, sheet: withoutCoordinates(tables[k]) }));
  const { rest, complete } = takeOpening(files, undefined, context);
  const byAxis = bounds.map(({ kind }, k): Amounts[] =>
    withRangesCut([{ kind, file: rest(files[k]) }], context).map((side) =>
      readOwnAmounts(readSheet(side.file, context.note), side.kind, context),
    ),
  );
  if (balances) balance(byAxis.flat(), context.note);
  const merged = byAxis.map(mergeSides);
  const names = axisNames(
    bounds.map(({ file }) => file),
    byAxis,
  );
  const axes = merged.map(({ labels }, axis) => {
    const { name } = tables[axis].sheet;
    const own = [...labels.values()].map(({ line, label }) => {
      const point = points[axis].get(line);
      if (point) return point;
      throw errorAt(name, line, `${quote(label)} has no coordinates; fill them in, or remove the row.`);
    });
    return {
      name: names[axis],
      labels: [...labels.values()].map(({ label }) => label),
      files: [name],
      places: { isOnGlobe: first.isOnGlobe, points: own },
    };
  });
  context.note(
    first.isOnGlobe
      ? `the cost of a unit is the distance in km, along a great circle of radius ${RADIUS} km.`
      : `the cost of a unit is the straight distance, in the unit of ${unitOf(first)}.`,
  );
  const cost = distancesBetween(axes[0].places.points, axes[1].places.points, first.isOnGlobe);
  return complete({ problem: { cost, marginals: merged.map(({ marginal }) => marginal) }, axes });
}
