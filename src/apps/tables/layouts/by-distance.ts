// Two tables with coordinates, and no table of costs: a unit costs its distance.

import { MOST_STORED_CELLS } from "../../../core/model/sizes.js";
import type { Cost } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { labelKey, type Row, type Sheet } from "../formats/sheet.js";
import type { LabelledProblem } from "../labelled.js";
import { type Amounts, type GivenBound, mergeSides } from "./amounts.js";
import { balance } from "./assemble.js";
import { type Column, isAskedFor, refuseLongRows } from "./columns.js";
import { demandsNumbers, namesAmount, namesFixedCost, namesLabels, namesLeast, namesMost } from "./headings.js";
import { takeOpening } from "./opening.js";
import { readOwnAmounts } from "./own-labels.js";
import { type Located, locate, readPoints } from "./places.js";
import { withRangesCut } from "./ranges.js";

/** The Earth's mean radius, in kilometres. */
const RADIUS = 6371;
const RADIANS = Math.PI / 180;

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

/** Sites without names are numbered. */
function withoutCoordinates(
  { sheet, titles, header, body, columns, coordinates }: Located,
  context: TableContext,
): Sheet {
  refuseLongRows(sheet, { body, columns });
  const kept = columns.filter(
    (column) => !coordinates.includes(column) && (column.sample.length > 0 || demandsNumbers(column.heading)),
  );
  const isAmount = (column: Column): boolean =>
    [namesAmount, namesLeast, namesMost, namesFixedCost].some((test) => test(column.heading)) ||
    isAskedFor(column, context) ||
    column.heading === context.opening;
  if (!kept.some(({ isNumeric }) => isNumeric))
    throw new UsageError(`${sheet.name} has no amounts; add a column of them.`);
  const hasNames = kept.some(({ isNumeric }) => !isNumeric) || (kept.length > 1 && !isAmount(kept[0]));
  if (!hasNames) context.note(`${sheet.name} has no names, so its rows were numbered from 1.`);
  const cut = ({ line, cells }: Row, k: number): Row => ({
    line,
    cells: [...(hasNames ? [] : [k > 0 ? String(k) : "name"]), ...kept.map(({ at }) => cells[at] ?? "")],
  });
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
  const files = bounds.map(({ file }, k) => ({ ...file, sheet: withoutCoordinates(tables[k], context) }));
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
    for (const { entries } of byAxis[axis]) {
      const lines = new Set(Array.from(entries.values(), ({ line }) => line));
      const unread = [...points[axis].keys()].find((line) => !lines.has(line));
      if (unread !== undefined) throw errorAt(name, unread, "the amount is not a number.");
    }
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
