import type { TableContext } from "../context.js";
import { errorAt, UsageError } from "../errors.js";
import { type InputFile, MEGABYTE, MOST_PARSED_BYTES, wideEncoding } from "../formats/bytes.js";
import { isErrorText } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { RowScanner, Spellings } from "../formats/csv-rows.js";
import { isDash, liftsLimit, looksLikeCost, readMarks } from "../formats/marks.js";
import { type DecimalMark, numberIn, provenMark } from "../formats/numbers.js";
import { labelKey, type Sheet } from "../formats/sheet.js";
import { CostAxis, type CostTable } from "./cost-table.js";
import { namesTotal } from "./headings.js";

// A long table of many plain rows is read from its bytes, with no string for a cell. The general reader works out the
// start of the file, and the scan reads the whole in the same way, or gives up at a row that is not like those.

const HEAD_BYTES = 2 ** 16;
/** Room for this many times the rows that the start of the file suggests. */
const SPARE_ROOM = 1.25;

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

function learnLayout(
  rows: string[][],
  { axes, costs, capacities }: CostTable,
  delimiter: string,
  given: DecimalMark | undefined,
): Layout | undefined {
  const fields = [...rows[0].keys()];
  const only = (holds: (cell: string, route: number) => boolean): number => {
    const found = fields.filter((field) => rows.every((cells, route) => holds(cells[field] ?? "", route)));
    return found.length === 1 ? found[0] : -1;
  };
  const labels = axes.map((axis) => only((cell, route) => axis.labels.get(labelKey(cell))?.id === axis.ids[route]));
  const isSame = (cell: string, value: number): boolean =>
    (!Number.isFinite(value) && (liftsLimit(cell) || (looksLikeCost(cell) && !/\d/.test(cell)))) ||
    value === numberIn(cell, ".") ||
    value === numberIn(cell, ",") ||
    (value === 0 && isDash(cell));
  const numbers = (capacities ? [costs, capacities] : [costs]).map((values) =>
    only((cell, route) => isSame(cell, values[route])),
  );
  if ([...labels, ...numbers].includes(-1)) return undefined;
  const proven = provenMark(rows.flatMap((cells) => numbers.map((field) => cells[field] ?? "")));
  const others = fields.filter((field) => !labels.includes(field) && !numbers.includes(field));
  const blanks = others.filter((field) => rows.every((cells) => !cells[field]));
  return {
    fields: fields.length,
    labels,
    numbers,
    blanks,
    unused: others.filter((field) => !blanks.includes(field)),
    mark: given ?? proven ?? (delimiter === "," ? "." : undefined),
  };
}

export function scanLongTable(
  file: InputFile,
  read: (sheet: Sheet, context: TableContext) => CostTable,
  context: TableContext,
): CostTable | undefined {
  const { name, bytes } = file;
  if (file.sheet || bytes.length < 4 * HEAD_BYTES || wideEncoding(file)) return undefined;
  const notes = new Set<string>();
  const quiet = { ...context, note: (message: string) => void notes.add(message) };
  let sheet: Sheet;
  let head: CostTable;
  try {
    sheet = readSheet({ ...file, bytes: bytes.subarray(0, bytes.indexOf(10, HEAD_BYTES) + 1) }, quiet.note);
    head = read(sheet, quiet);
  } catch (error) {
    // The rest of the file may settle what the start leaves open.
    if (error instanceof UsageError && bytes.length <= MOST_PARSED_BYTES) return undefined;
    throw error;
  }
  if (sheet.delimiter > "~" || head.lines[0] === head.lines[1]) return undefined;
  const open = (): RowScanner => new RowScanner(bytes, sheet.delimiter, head.lines[0]);
  const sampler = open();
  const rows = Array.from(head.lines, () => (sampler.next() ? sampler.texts() : []));
  const layout = rows.length > 0 ? learnLayout(rows, head, sheet.delimiter, context.decimal) : undefined;
  if (!layout) return undefined;
  const scanner = open();
  const table = scanRoutes(scanner, layout, head, quiet);
  if (!table && bytes.length > MOST_PARSED_BYTES)
    throw errorAt(
      name,
      scanner.line,
      `the row is not like the first ones, as all must be in a table of over ${MOST_PARSED_BYTES / MEGABYTE} MB.`,
    );
  if (table) for (const message of notes) context.note(message);
  return table;
}

function doubled<Values extends Int32Array | Float64Array>(values: Values): Values {
  const longer = new (values.constructor as new (length: number) => Values)(2 * values.length);
  longer.set(values);
  return longer;
}

function scanRoutes(
  scanner: RowScanner,
  { fields, labels, numbers, blanks, unused, mark }: Layout,
  head: CostTable,
  context: TableContext,
): CostTable | undefined {
  // Counting the rows would take a tenth of the time, and room that is never touched takes none.
  const room = Math.ceil((SPARE_ROOM * head.lines.length * scanner.bytes.length) / HEAD_BYTES);
  const axes = head.axes.map(({ heading }) => new CostAxis(heading));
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
        if (!label || isErrorText(label) || (namesTotal(label) && scanner.isLast())) return undefined;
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
    lines,
  };
}
