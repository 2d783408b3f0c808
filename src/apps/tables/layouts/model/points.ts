import type { Grid, Measure } from "../../../../index.js";
import type { TableContext } from "../../context.js";
import { errorAt, UsageError } from "../../errors.js";
import type { InputFile } from "../../formats/bytes.js";
import { readNpy } from "../../formats/npy.js";
import { noteDurations, readNumbers } from "../../formats/numbers.js";
import { filledWidth, labelKey, widthOf } from "../../formats/sheet.js";
import { having, type Table } from "../reading.js";
import { withBlankColumns, withBlankRows } from "./blanks.js";
import { cellsOf } from "./costs.js";

export const COORDINATE_HEADINGS = ["x", "y", "z"];
export const ANY_COORDINATE = ["latitude", "longitude", "coordinate"] as const;

/** Equal masses at the rows of a matrix, or at samples on a line. */
function readPointArray(file: InputFile, { note, nameOf }: TableContext): Measure {
  const { data, shape, stride } = readNpy(file);
  if (shape.length < 1 || shape.length > 2 || shape.includes(0))
    throw new UsageError(
      `${file.name} has the shape (${shape.join(", ")}); points are the rows of a matrix. For an image, use ${nameOf("grid")}.`,
    );
  const [count, dimension = 1] = shape;
  const [down, across = 0] = stride ?? [dimension, 1];
  const points = Array.from({ length: count }, (_, k) =>
    Float64Array.from({ length: dimension }, (_, d) => Number(data[k * down + d * across])),
  );
  const odd = points.findIndex((point) => !point.every(Number.isFinite));
  if (odd >= 0) throw new UsageError(`${file.name}: point ${odd} is not finite.`);
  note(
    `${file.name} was read as ${count} points of equal mass with ${dimension} ${dimension === 1 ? "coordinate" : "coordinates"}; if it holds masses on pixels, use ${nameOf("grid")}.`,
  );
  return { points };
}

function readPoints(table: Table, context: TableContext): Measure {
  const { name, body } = table;
  const [coordinates, [mass, another]] = [ANY_COORDINATE.flatMap((role) => having(table, role)), having(table, "mass")];
  if (another) throw new UsageError(`${name} can have one column of masses; leave the other out.`);
  if (
    coordinates.every(({ heading, role }) => role === "coordinate" && COORDINATE_HEADINGS.includes(labelKey(heading)))
  )
    coordinates.sort((a, b) => labelKey(a.heading).localeCompare(labelKey(b.heading)));
  const columns = [...coordinates, ...(mass ? [mass] : [])].map((column) => cellsOf(table, column));
  const numbers = readNumbers(table, columns.flat(), context);
  for (const cells of columns) noteDurations(name, cells, context.note);
  const points = body.map((_, k) => coordinates.map((_, d) => numbers[d * body.length + k]));
  const masses = body.map((_, k) => (mass ? numbers[coordinates.length * body.length + k] : 1));
  const odd = body.find((_, k) => !(masses[k] >= 0 && masses[k] < Infinity) || !points[k].every(Number.isFinite));
  if (odd) throw errorAt(name, odd.line, "numbers must be finite, and a mass 0 or more.");
  if (!masses.some((own) => own > 0)) throw new UsageError(`${name} has no mass at all.`);
  const astray = body.find((_, k) => Math.abs(points[k][0]) > 90);
  if (context.metric === "haversine" && coordinates.length !== 2)
    throw new UsageError(`${name} has ${coordinates.length} coordinates; haversine takes a latitude and a longitude.`);
  if (context.metric === "haversine" && astray)
    throw errorAt(name, astray.line, "a latitude lies from -90 to 90, so latitude and longitude are probably swapped.");
  const origin = context.metric === "cosine" && body.find((_, k) => points[k].every((coordinate) => coordinate === 0));
  if (origin) throw errorAt(name, origin.line, "a vector of zeros has no cosine with any other; remove the row.");
  return { points, masses };
}

/** Rows of pixel masses with no labels. */
function readPixels({ sheet }: Table, context: TableContext): Grid {
  const { note } = context;
  const { name, blankRows = [], blankColumns = [] } = sheet;
  const filled = widthOf(sheet.rows);
  const short = sheet.rows.find((row) => filledWidth(row) < filled);
  if (short)
    throw errorAt(
      name,
      short.line,
      `the row has ${filledWidth(short)} pixels where others have ${filled}; write 0 for an empty one.`,
    );
  // Blanks after the last pixel move nothing.
  const lines = withBlankRows({ ...sheet, blankRows: blankRows.slice(0, -1) }, 0, false, "0", note);
  const rows = withBlankColumns(name, lines, blankColumns.slice(0, -1), "0", note);
  const cells = rows.flatMap(({ line, cells: own }) => own.map((text) => ({ line, text })));
  const data = readNumbers(sheet, cells, context);
  const bad = data.findIndex((mass) => !(mass >= 0 && mass < Infinity));
  if (bad >= 0) throw errorAt(name, cells[bad].line, "a mass must be finite, and 0 or more.");
  if (!data.some((mass) => mass > 0)) throw new UsageError(`${name} has no mass at all.`);
  return { grid: { data, shape: [rows.length, widthOf(rows)] } };
}

export function buildMeasure(table: Table, context: TableContext): Measure | Grid {
  if (table.kind === "array")
    return context.grid ? { grid: readNpy(table.source) } : readPointArray(table.source, context);
  return (table.kind === "pixels" ? readPixels : readPoints)(table, context);
}
