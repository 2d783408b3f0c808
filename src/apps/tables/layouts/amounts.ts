import { sumOf } from "../../../core/model/marginals.js";
import type { Marginal } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, type Note, quote } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { isDash, readAmountDashes } from "../formats/marks.js";
import { addsUp, noteDurations, readNumbers } from "../formats/numbers.js";
import { labelKey, type Sheet } from "../formats/sheet.js";
import { noteTitle, splitAtFirstNumber, withNumbersLast, withoutRowNumbers } from "./header.js";
import { namesTotal } from "./headings.js";

export type BoundKind = "exact" | "min" | "max";

export interface BoundFile {
  kind: BoundKind;
  file: InputFile;
  /** It is one of several tables in a workbook, and is passed over if it has none of the costs' labels. */
  isOptional?: boolean;
}

/** As a flag gives it. A range holds both an "at least" and an "at most". */
export interface GivenBound extends Omit<BoundFile, "kind"> {
  kind: BoundKind | "range";
}

export interface Amount {
  label: string;
  line: number;
  amount: number;
}

/** A label,amount table. */
export interface Amounts {
  name: string;
  kind: BoundKind;
  range?: Sheet["range"];
  /** The heading of the label column. */
  heading?: string;
  /** By label key, in the file's order. */
  entries: Map<string, Amount>;
  /** The rows that were taken as title or header, by the key of their first cell. */
  skipped: Map<string, { line: number; text: Cell }>;
}

export function readAmounts(sheet: Sheet, kind: BoundKind, context: TableContext): Amounts {
  const { note, decimal } = context;
  const split = splitAtFirstNumber(
    withNumbersLast(sheet, (_, numberColumn) => numberColumn === 0, note),
    ({ cells }) => isDash(cells[1]),
  );
  const table = split.width === 3 ? withoutRowNumbers(split, note) : split;
  const { name, rows, header } = table;
  if (table.width !== 2)
    throw errorAt(name, rows[0].line, `the table has ${table.width} columns; keep just the label and the amount.`);
  noteTitle(table, note);
  const numbers = rows.map(({ line, cells }) => ({ line, text: cells[1] }));
  readAmountDashes(name, numbers, kind === "max", context);
  const amounts = readNumbers(table, numbers, decimal);
  noteDurations(name, numbers, note);
  const entries = new Map<string, Amount>();
  for (const [k, { line, cells }] of rows.entries()) {
    const [label, amount] = [cells[0], amounts[k]];
    const earlier = entries.get(labelKey(label));
    if (label === "" && k > 1 && k === rows.length - 1 && addsUp(amounts.subarray(0, k), amount)) {
      note(`${name}, line ${line}: the total adds up, and was not used.`);
      break;
    }
    if (label === "") throw errorAt(name, line, "the amount has no label.");
    if (earlier)
      throw errorAt(name, line, `${quote(label)} is listed twice (also on line ${earlier.line}); keep one row.`);
    if (amount < 0 || (amount === Infinity && kind !== "max"))
      throw errorAt(name, line, `the amount is ${quote(cells[1])}; it must be a finite number that is 0 or more.`);
    entries.set(labelKey(label), { label: String(label), line, amount });
  }
  const above = header ? [...table.preamble, header] : table.preamble;
  const skipped = new Map(above.map(({ line, cells }) => [labelKey(cells[0]), { line, text: cells[1] ?? "" }]));
  return { name, kind, range: sheet.range, heading: String(header?.cells[0] ?? "") || undefined, entries, skipped };
}

/** The key of the last or the first row, if its amount is the sum of the others. */
export function totalOf({ entries }: Amounts): string | undefined {
  const [keys, amounts] = [[...entries.keys()], [...entries.values()].map(({ amount }) => amount)];
  const isSum = (at: number): boolean =>
    keys.length > (namesTotal(keys[at]) ? 1 : 2) && addsUp(amounts.toSpliced(at, 1), amounts[at]);
  return isSum(keys.length - 1) ? keys.at(-1) : namesTotal(keys[0]) && isSum(0) ? keys[0] : undefined;
}

/** Leaves out a row that is no label of the costs, and is the sum of the others. */
export function dropTotal(table: Amounts, isLabel: (key: string) => boolean, note: Note): void {
  const key = totalOf(table);
  if (key !== undefined && !isLabel(key)) {
    const { line, label } = table.entries.get(key) as Amount;
    note(`${table.name}, line ${line}: ${quote(label)} is the sum of the other rows, and was not used.`);
    table.entries.delete(key);
  }
  for (const [other, { line, label, amount }] of table.entries) {
    if (!isLabel(other) && namesTotal(label))
      throw errorAt(
        table.name,
        line,
        `${quote(label)} is ${amount}, which is not the sum of the other rows; correct it, or remove the row.`,
      );
  }
}

export function sumOfAmounts({ entries }: Amounts): number {
  return sumOf(Array.from(entries.values(), ({ amount }) => amount));
}

/** One exact side, or the lower and upper sides of a range. */
export function toMarginal<Side>(sides: { kind: BoundKind; masses: Side }[]): Side | Record<string, Side> {
  return sides[0].kind === "exact"
    ? sides[0].masses
    : Object.fromEntries(sides.map(({ kind, masses }) => [kind, masses]));
}

/** Whether a table can join those that an axis already has. The "at most" of a range follows its "at least". */
export function canJoin(
  { kind, range }: Pick<Amounts, "kind" | "range">,
  present: Pick<Amounts, "kind" | "range">[],
): boolean {
  if (range && kind === "max") return present[0]?.range === range;
  return present.every(
    (other) => kind !== "exact" && other.kind !== "exact" && other.kind !== kind && !range && !other.range,
  );
}

/** The labels of an axis's tables, by key, and its marginal over them. A label that one side lacks is unbounded there. */
export function mergeSides(tables: Amounts[]): { labels: Map<string, Amount>; marginal: Marginal } {
  // Upper before lower, so that the order of the flags does not change the order of the labels.
  const sides = tables.toSorted((a, b) => a.kind.localeCompare(b.kind));
  const labels = new Map<string, Amount>();
  for (const { entries } of sides) for (const [key, entry] of entries) if (!labels.has(key)) labels.set(key, entry);
  const masses = ({ kind, entries }: Amounts): number[] =>
    [...labels.keys()].map((key) => entries.get(key)?.amount ?? (kind === "max" ? Infinity : 0));
  for (const [key, least] of sides[1]?.entries ?? []) {
    const most = sides[0].entries.get(key);
    if (!most || least.amount <= most.amount) continue;
    throw errorAt(
      sides[1].name,
      least.line,
      `${quote(least.label)} needs at least ${least.amount}, but ${sides[0].name}, line ${most.line}, allows at most ${most.amount}.`,
    );
  }
  return { labels, marginal: toMarginal(sides.map((side) => ({ kind: side.kind, masses: masses(side) }))) };
}
