import type { TableContext } from "../context.js";
import { listSome, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { liftsLimit } from "../formats/marks.js";
import { isNpy } from "../formats/npy.js";
import type { Row, Sheet } from "../formats/sheet.js";
import type { BoundFile, GivenBound } from "./amounts.js";
import {
  type Column,
  type Columns,
  columnsUnder,
  isForNumbers,
  nameOfColumn,
  refuseLongRows,
  sayUnused,
} from "./columns.js";
import { namesLeast, namesLimit, namesMinimum, namesMost } from "./headings.js";

// A table with a least and a most column is cut into two, so that every layout reads each as usual.

const isLeast = ({ heading }: Column): boolean => namesLeast(heading) && !namesMost(heading);
const isMost = ({ heading }: Column): boolean => namesMost(heading) && !namesLeast(heading);

function rangeTableOf(sheet: Sheet): Columns {
  return columnsUnder(sheet, (cells) => cells.some(namesLeast) && cells.some(namesMost));
}

/** Whether the headings alone say so. */
export function isNamedRange(sheet: Sheet): boolean {
  const numeric = rangeTableOf(sheet).columns.filter(({ isNumeric }) => isNumeric);
  return numeric.filter(isLeast).length === 1 && numeric.some(isMost);
}

function findSides({ name }: Sheet, { columns }: Columns, { note }: TableContext): Column[] {
  const numeric = columns.filter((column) => column.at > 0 && isForNumbers(column));
  const named = [isLeast, isMost].map((test) => columns.filter(test));
  if (named.every(({ length }) => length === 1)) return named.flat();
  const isReversed = numeric.length === 2 && (isMost(numeric[0]) || isLeast(numeric[1]));
  if (numeric.length === 2 && named.every(({ length }) => length < 2)) {
    const sides = isReversed ? numeric.toReversed() : numeric;
    note(`${name}: ${nameOfColumn(sides[0])} was taken as the least, and ${nameOfColumn(sides[1])} as the most.`);
    return sides;
  }
  throw new UsageError(
    numeric.length < 2
      ? `${name} needs two columns of numbers for --range; head them min and max, or pass it with --at-most or --at-least.`
      : `${name}: which of ${listSome(numeric.map(nameOfColumn))} are the least and the most? Head just those two min and max.`,
  );
}

function halvesOf(file: InputFile, context: TableContext): InputFile[] {
  if (!file.sheet && isNpy(file))
    throw new UsageError(`${file.name} has no headings for --range; pass two arrays, with --at-least and --at-most.`);
  const sheet = readSheet(file, context.note);
  const table = rangeTableOf(sheet);
  const { titles, header, body, columns } = table;
  refuseLongRows(sheet, table);
  const sides = findSides(sheet, table, context);
  const first = Math.min(...sides.map(({ at }) => at));
  const others = columns.filter((column) => !sides.includes(column));
  const [labels, unused] = [true, false].map((isLabel) =>
    others.filter(({ at, isNumeric }) => (at < first || !isNumeric) === isLabel),
  );
  if (unused.length > 0) context.note(`${sheet.name}: ${sayUnused(unused)}`);
  if (body.some(({ cells }) => sides.some(({ at }) => !cells[at])))
    context.note(`${sheet.name}: an empty least or most was taken as no bound.`);
  return sides.map(({ at, heading }, side) => {
    const cut = ({ line, cells }: Row, amount: Row["cells"][number]): Row => ({
      line,
      cells: [...labels.map((label) => cells[label.at] ?? ""), amount],
    });
    const amountOf = ({ cells: { [at]: cell = "" } }: Row): Row["cells"][number] =>
      side === 0 ? cell || "0" : liftsLimit(cell) ? "inf" : cell;
    const top = header ? [cut(header, [namesMinimum, namesLimit][side](heading) ? heading : ["min", "max"][side])] : [];
    const rows = [...titles, ...top, ...body.map((row) => cut(row, amountOf(row)))];
    return { ...file, sheet: { ...sheet, rows, range: file } };
  });
}

/** Each range as its "at least" and then its "at most". */
export function withRangesCut(bounds: GivenBound[], context: TableContext): BoundFile[] {
  return bounds.flatMap(({ kind, ...bound }) =>
    kind === "range"
      ? halvesOf(bound.file, context).map((file, side): BoundFile => ({ ...bound, kind: side ? "max" : "min", file }))
      : { ...bound, kind },
  );
}
