import type { TableContext } from "../../context.js";
import { errorAt, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { readNumbers } from "../../formats/numbers.js";
import type { LabelledProblem, Places } from "../../labelled.js";
import { type Column, having, type Table } from "../reading.js";
import { keysBy } from "./cost-table.js";

/** Longitude and latitude; or x, y and maybe z; or none. */
export function coordinatesOf(table: Table): Column[] {
  const systems = (
    [
      ["longitude", "latitude"],
      ["x", "y", "z"],
    ] as const
  ).map((roles) => roles.flatMap((role) => having(table, role).slice(0, 1)));
  return systems.find(({ length }) => length > 1) ?? [];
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

/** The point of each row. */
export function readPlaces(table: Table, context: TableContext): Places {
  const { name, body } = table;
  const coordinates = coordinatesOf(table);
  const isOnGlobe = coordinates[0].role === "longitude";
  const cells = body.flatMap(({ line, cells: own }) =>
    coordinates.map(({ at, heading }, d) => {
      if (!own[at]) throw errorAt(name, line, `${quote(heading)} is empty; fill it in, or remove the row.`);
      return { line, at, text: isOnGlobe ? withoutCompass(own[at], d === 0 ? "EW" : "NS") : own[at] };
    }),
  );
  const numbers = readNumbers(table, cells, context);
  for (const [k, { line, text }] of cells.entries()) {
    const d = k % coordinates.length;
    if (Math.abs(numbers[k]) <= (isOnGlobe ? [360, 90][d] : Number.MAX_VALUE)) continue;
    const remedy = !isOnGlobe
      ? "it must be finite"
      : d === 1 && Math.abs(numbers[k]) <= 360
        ? "a latitude lies from -90 to 90, so latitude and longitude are probably swapped"
        : "give it in degrees";
    throw errorAt(name, line, `${quote(coordinates[d].heading)} is ${quote(text)}; ${remedy}.`);
  }
  const { length } = coordinates;
  return { isOnGlobe, points: body.map((_, k) => [...numbers.subarray(k * length, (k + 1) * length)]) };
}

/** Gives the axes the places that their tables have. They only serve a drawing, so bad ones get a note. */
export function withPlaces(labelled: LabelledProblem, tables: Table[], context: TableContext): LabelledProblem {
  const keyOf = keysBy(context);
  const axes = labelled.axes.map((axis) => {
    const table = tables.find((own) => axis.files?.includes(own.name) && coordinatesOf(own).length > 0);
    if (!context.wantsPlaces || !table || axis.places) return axis;
    try {
      const [{ isOnGlobe, points }, [{ at }]] = [readPlaces(table, context), having(table, "label")];
      const byKey = new Map(table.body.map(({ cells }, k) => [keyOf(String(cells[at])), points[k]]));
      const own = (axis.labels ?? []).map((label) => byKey.get(keyOf(label)));
      return own.every((point) => point !== undefined) ? { ...axis, places: { isOnGlobe, points: own } } : axis;
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      context.note(`there is no map, because of ${error.message}`);
      return axis;
    }
  });
  return { ...labelled, axes };
}
