// A long table of many plain rows is read from its bytes, with no string for a cell. The reading is made from the start
// of the file, and the scan reads the whole in the same way, or gives up at a row that is not like those.

import type { TableContext } from "../../context.js";
import { errorAt, type Note } from "../../errors.js";
import { type InputFile, MEGABYTE, MOST_PARSED_BYTES, startOf, wideEncoding } from "../../formats/bytes.js";
import { isErrorText } from "../../formats/cell.js";
import { COMMENT, readSheet } from "../../formats/csv.js";
import { RowScanner, Spellings } from "../../formats/csv-rows.js";
import { liftsLimit, looksLikeCost, readMarks } from "../../formats/marks.js";
import { type DecimalMark, markOf, numberIn, provenMark } from "../../formats/numbers.js";
import { positionOf, type Row, type Sheet } from "../../formats/sheet.js";
import { type Column, having, type Table } from "../reading.js";
import { CostAxis, type CostTable } from "./cost-table.js";
import { readCosts } from "./costs.js";

const HEAD_BYTES = 2 ** 16;
/** Room for this many times the rows that the start of the file suggests. */
const SPARE_ROOM = 1.25;
const COMPARED_ROWS = 20;

/** Which field holds what. */
interface Layout {
  fields: number;
  labels: number[];
  /** The cost, and perhaps the capacity. */
  numbers: number[];
  /** The other fields: those that were empty all through the start, and the rest. */
  blanks: number[];
  unused: number[];
  mark: DecimalMark | undefined;
}

/** The start of a file that is long enough for a scan. */
export function headOf(file: InputFile, note: Note): Sheet | undefined {
  const { bytes } = file;
  if (file.sheet || bytes.length < 4 * HEAD_BYTES || wideEncoding(file) || /^[[{]/.test(startOf(file)))
    return undefined;
  return readSheet({ ...file, bytes: bytes.subarray(0, bytes.indexOf(10, HEAD_BYTES) + 1) }, note);
}

/** Returns nothing unless the fields of the file's first rows are the cells of the reading. */
function layoutOf(table: Table, sampler: RowScanner, context: TableContext): Layout | undefined {
  const { sheet, body, columns, delimiter } = table;
  const used = [having(table, "label"), [...having(table, "cost"), ...having(table, "capacity")]];
  const fieldOf = ({ at }: Column): number => positionOf(sheet, at) - 1;
  const isNext = ({ cells }: Row): boolean =>
    sampler.next() && used.flat().every((column) => sampler.text(fieldOf(column)) === (cells[column.at] ?? ""));
  if (!body.slice(0, COMPARED_ROWS).every(isNext)) return undefined;
  const [labels, numbers] = used.map((own) => own.map(fieldOf));
  const proven = provenMark(
    used[1].flatMap(({ at }) => body.map(({ cells }) => cells[at] ?? "")).filter((cell) => /[.,]/.test(String(cell))),
  );
  const unused = columns.filter((column) => !used.flat().includes(column) && column.sample.length > 0).map(fieldOf);
  const blanks = [...new Array(sampler.fields).keys()].filter(
    (field) => ![...labels, ...numbers, ...unused].includes(field),
  );
  const mark = markOf(context) ?? proven ?? (delimiter === "," ? "." : undefined);
  return { fields: sampler.fields, labels, numbers, blanks, unused, mark };
}

/** All routes of a table that was read from the start of its file. A last row that `isTotal` is left to the general reader. */
export function scanRoutes(
  table: Table,
  context: TableContext,
  isTotal: (label: string) => boolean,
): CostTable | undefined {
  const { name, source, delimiter, body } = table;
  if (
    delimiter > "~" ||
    having(table, "min", "opening", "lot").length > 0 ||
    having(table, "cost").length > 1 ||
    having(table, "capacity").length > 1
  )
    return undefined;
  const open = (): RowScanner => new RowScanner(source.bytes, delimiter, body[0].line);
  const layout = layoutOf(table, open(), context);
  if (!layout) return undefined;
  const scanner = open();
  const routes = scanAll(scanner, layout, readCosts(table, context), context, isTotal);
  if (routes || source.bytes.length <= MOST_PARSED_BYTES) return routes;
  throw errorAt(
    name,
    scanner.line,
    `the row is not like the first ones, as all must be in a table of over ${MOST_PARSED_BYTES / MEGABYTE} MB.`,
  );
}

function doubled<Values extends Int32Array | Float64Array>(values: Values): Values {
  const longer = new (values.constructor as new (length: number) => Values)(2 * values.length);
  longer.set(values);
  return longer;
}

function scanAll(
  scanner: RowScanner,
  { fields, labels, numbers, blanks, unused, mark }: Layout,
  head: CostTable,
  context: TableContext,
  isTotal: (label: string) => boolean,
): CostTable | undefined {
  // Counting the rows would take a tenth of the time, and room that is never touched takes none.
  const room = Math.ceil((SPARE_ROOM * head.lines.length * scanner.bytes.length) / HEAD_BYTES);
  const axes = head.axes.map(({ heading, keyOf }) => new CostAxis(heading, keyOf));
  const spellings = axes.map(() => new Spellings(scanner));
  let ids = axes.map(() => new Int32Array(room));
  let values = numbers.map(() => new Float64Array(room));
  let lines = new Int32Array(room);
  const markByte = mark?.charCodeAt(0) ?? -1;
  const unusual = (k: number): number => {
    const cell = { line: scanner.line, text: scanner.text(numbers[k]) ?? "?" };
    if (k === 1 && liftsLimit(cell.text)) return Infinity;
    if (k === 0 && looksLikeCost(cell.text)) readMarks(head.name, [cell], context);
    // A group of thousands could prove the other mark.
    return /[.,]/.test(mark ? cell.text.replace(mark, "") : cell.text) ? Number.NaN : numberIn(cell.text, mark ?? ".");
  };
  let count = 0;
  for (; scanner.next(); count++) {
    if (scanner.fields !== fields) return undefined;
    if (count === lines.length) [ids, values, lines] = [ids.map(doubled), values.map(doubled), doubled(lines)];
    for (let k = 0; k < blanks.length; k++) if (scanner.text(blanks[k]) !== "") return undefined;
    for (let k = 0; k < unused.length; k++)
      if (scanner.mayBeError(unused[k]) && isErrorText(scanner.text(unused[k]) ?? "")) return undefined;
    for (let k = 0; k < labels.length; k++) {
      let id = spellings[k].find(labels[k]);
      if (id < 0) {
        const label = scanner.text(labels[k]);
        if (!label || isErrorText(label) || COMMENT.test(label) || (isTotal(label) && scanner.isLast()))
          return undefined;
        id = spellings[k].add(labels[k], axes[k].idOf(label, scanner.line));
      }
      ids[k][count] = id;
    }
    for (let k = 0; k < numbers.length; k++) {
      let value = scanner.plainNumber(numbers[k], markByte);
      if (Number.isNaN(value)) value = unusual(k);
      if (Number.isNaN(value)) return undefined;
      values[k][count] = value;
    }
    lines[count] = scanner.line;
  }
  for (const [k, axis] of axes.entries()) axis.ids = ids[k].subarray(0, count);
  return {
    name: head.name,
    axes,
    costs: values[0].subarray(0, count),
    capacities: values[1]?.subarray(0, count),
    lines: lines.subarray(0, count),
  };
}
