import type { TableContext } from "../context.js";
import { errorAt, type Note, oneOf, quote } from "../errors.js";
import { type Cell, isKind } from "./cell.js";
import { halfWidth, type Sheet } from "./sheet.js";

export type DecimalMark = "." | ",";

export interface NumberCell {
  line: number;
  text: Cell;
  /** Its column, for a message. */
  at?: number;
}

/** Where numbers come from. `placeOf` names a cell's column or address. */
export interface NumberSource extends Pick<Sheet, "name" | "delimiter"> {
  placeOf?(line: number, at: number): string;
}

export function markOf({ decimal }: Pick<TableContext, "decimal">): DecimalMark | undefined {
  return decimal && (decimal === "point" ? "." : ",");
}

/** A number with `mark` for decimals, and thousands grouped by the other mark, a space or an apostrophe. */
function grammar(mark: string, other: string): RegExp {
  const grouped = `[1-9]\\d{0,2}(?:([${other}\\s'’])\\d{3}(?:\\1\\d{3})*|(?:${other}\\d{2})+${other}\\d{3})`;
  return new RegExp(`^[+-]?(?:(?:\\d+|${grouped})(?:${mark}\\d*)?|${mark}\\d+)(?:e[+-]?\\d+)?$`, "i");
}

const GRAMMARS: Record<DecimalMark, RegExp> = { ".": grammar("\\.", ","), ",": grammar(",", "\\.") };
const INFINITY = /^[+-]?(?:inf|infinity|∞)$/i;
const PLAIN_WHOLE = /^-?\d+$/;

/** Without a currency sign, and with a plain minus for a typographic one or an accountant's brackets. */
function undecorated(text: string): string {
  return halfWidth(text)
    .replace(/^\((.+)\)$/, "-$1")
    .replace(/^[−–]/, "-")
    .replace(/^([+-]?)[$€£¥]\s*|\s*[$€£¥]$/, "$1");
}

/** NaN when the text is no number under that mark. */
export function numberIn(text: Cell, mark: DecimalMark): number {
  if (typeof text === "object") return text.value;
  if (PLAIN_WHOLE.test(text)) return Number(text);
  const bare = undecorated(text);
  if (INFINITY.test(bare)) return bare[0] === "-" ? -Infinity : Infinity;
  if (!GRAMMARS[mark].test(bare)) return Number.NaN;
  const value = Number(mark === "." ? bare.replace(/[,\s'’]/g, "") : bare.replace(/[.\s'’]/g, "").replace(",", "."));
  return Number.isFinite(value) ? value : Number.NaN;
}

/** An error counts, since it nearly always stands where a number should. */
export function looksNumeric(text: Cell): boolean {
  if (typeof text === "object") return text.kind !== "date";
  return !Number.isNaN(numberIn(text, ".")) || !Number.isNaN(numberIn(text, ","));
}

/** The decimal mark that one of these cells can only be read with. */
export function provenMark(texts: Cell[]): DecimalMark | undefined {
  const proves = (mark: DecimalMark, other: DecimalMark): boolean =>
    texts.some((text) => !Number.isNaN(numberIn(text, mark)) && Number.isNaN(numberIn(text, other)));
  return proves(".", ",") ? "." : proves(",", ".") ? "," : undefined;
}

/** Whether a stated total is the sum of the finite parts. */
export function addsUp(parts: ArrayLike<number>, total: number): boolean {
  const finite = Array.from(parts).filter(Number.isFinite);
  const size = finite.reduce((sum, part) => sum + Math.abs(part), 0);
  return Math.abs(finite.reduce((sum, part) => sum + part, 0) - total) <= 1e-9 * size;
}

/** The same for cells, under either decimal mark. An empty total stands for zero. */
export function cellsAddUp(parts: Cell[], total: Cell): boolean {
  return ([".", ","] as const).some((mark) =>
    addsUp(
      parts.map((text) => numberIn(text, mark)),
      numberIn(total || "0", mark),
    ),
  );
}

export function cellsBalance(some: Cell[], others: Cell[]): boolean {
  return ([".", ","] as const).some((mark) =>
    addsUp([...some.map((text) => numberIn(text, mark)), ...others.map((text) => -numberIn(text, mark))], 0),
  );
}

/** Says what unit durations count in. Beside them, a plain number other than 0 could be in any. */
export function noteDurations(name: string, cells: NumberCell[], note: Note): void {
  const duration = cells.find(({ text }) => isKind(text, "duration"));
  if (!duration) return;
  const plain = cells.find(
    ({ text }) => !isKind(text, "duration") && ![0, Infinity].includes(Math.abs(numberIn(text, "."))),
  );
  if (plain)
    throw errorAt(
      name,
      plain.line,
      `${quote(plain.text)} is a plain number, but ${quote(duration.text)} on line ${duration.line} is a duration; format them alike.`,
    );
  note(`${name}: durations were taken as numbers of hours.`);
}

/**
 * Reads the numbers of one file. Its decimal mark is the one given, or the one that some number in it proves.
 * Without either, 1,250 is refused; 1.250 is a decimal only between commas, where nobody groups with points. A workbook's
 * own numbers have no mark, and say nothing about those that it stores as text.
 */
export function readNumbers(
  { name, delimiter, placeOf }: NumberSource,
  cells: NumberCell[],
  context: TableContext,
): Float64Array {
  const given = markOf(context);
  const clues: Partial<Record<DecimalMark, NumberCell>> = {};
  let unclear: NumberCell | undefined;
  const numbers = new Float64Array(cells.length);
  // The places of those that have a mark.
  const marked: number[] = [];
  for (let k = 0; k < cells.length; k++) {
    const cell = cells[k];
    if (typeof cell.text === "string" && PLAIN_WHOLE.test(cell.text)) {
      numbers[k] = Number(cell.text);
      continue;
    }
    const [byPoint, byComma] = [numberIn(cell.text, "."), numberIn(cell.text, ",")];
    if (Number.isNaN(byPoint) && Number.isNaN(byComma)) {
      const place = placeOf && cell.at !== undefined ? `, in ${placeOf(cell.line, cell.at)}` : "";
      const kind = isKind(cell.text, "date") ? "a date, and " : "";
      throw errorAt(name, cell.line, `${quote(cell.text)} is ${kind}not a number${place}.`);
    }
    numbers[k] = byPoint;
    if (byPoint !== byComma) marked.push(k);
    if (Number.isNaN(byComma)) clues["."] ??= cell;
    else if (Number.isNaN(byPoint)) clues[","] ??= cell;
    else if (byPoint !== byComma && (String(cell.text).includes(",") || delimiter !== ",")) unclear ??= cell;
  }
  const mark = given ?? (clues["."] ? "." : clues[","] ? "," : undefined);
  const contrary = clues[mark === "." ? "," : "."];
  if (mark && contrary) {
    const reason = given
      ? `${context.nameOf("decimal")} says`
      : `${quote(clues[mark]?.text ?? "")} on line ${clues[mark]?.line} has`;
    throw errorAt(
      name,
      contrary.line,
      `${quote(contrary.text)} does not go with the decimal ${mark === "." ? "point" : "comma"} that ${reason}; write all numbers one way.`,
    );
  }
  if (!mark && unclear) {
    const readings = `${numberIn(unclear.text, ".")} or ${numberIn(unclear.text, ",")}`;
    throw errorAt(
      name,
      unclear.line,
      `${quote(unclear.text)} is ambiguous: it could mean ${readings}.`,
      oneOf("decimal", { point: "decimals follow a point", comma: "decimals follow a comma" }),
    );
  }
  if (mark === ",") for (const k of marked) numbers[k] = numberIn(cells[k].text, mark);
  return numbers;
}
