import { type Cell, cellOfText, errorCell, NOT_CALCULATED, TypedCell } from "../cell.js";
import { type Area, addressOf, readArea, readPlace, WHOLE_SHEET } from "./addresses.js";
import type { Book } from "./book.js";
import { isTrue, RichText, unescaped } from "./parts.js";
import { GENERAL, isoDate } from "./styles.js";

/** A filled cell. Only these are held, so a far one costs no more than a near one. */
export interface Placed {
  row: number;
  column: number;
  cell: Cell;
}

export interface Worksheet {
  /** Row by row, from the left. */
  cells: Placed[];
  merges: Area[];
  hiddenRows: Set<number>;
  hiddenColumns: Area[];
  formulas: number;
  /** How many of them have the value 0. */
  zeros: number;
}

/** A cell as its element has it. */
interface Stored {
  type: string;
  style: number;
  value: string | undefined;
  hasFormula: boolean;
}

function isUncalculated({ type, value, hasFormula }: Stored, { awaitsCalculation }: Book): boolean {
  if (!hasFormula) return false;
  // A formula may well give empty text.
  if (value === undefined || value.trim() === "") return value === undefined || type !== "str" || awaitsCalculation;
  return awaitsCalculation && type === "n" && Number(value) === 0;
}

/** Returns nothing for a cell that makes no sense. */
function cellOf(stored: Stored, book: Book): Cell | undefined {
  if (isUncalculated(stored, book)) return errorCell(NOT_CALCULATED);
  const { type } = stored;
  const value = stored.value?.trim() ?? "";
  if (type === "e") return errorCell(value || "#N/A");
  if (value === "") return "";
  if (type === "b") return isTrue(value) ? "TRUE" : "FALSE";
  if (type === "inlineStr") return cellOfText(value);
  if (type === "str") return cellOfText(unescaped(value).trim());
  if (type === "s") return Number(value) in book.strings ? cellOfText(book.strings[Number(value)].trim()) : undefined;
  const given = book.styles[stored.style] ?? GENERAL;
  const { style, days: number } = type === "d" ? isoDate(value, given) : { style: given, days: Number(value) };
  return Number.isFinite(number) ? new TypedCell(style, number) : undefined;
}

export function inReadingOrder(a: Placed, b: Placed): number {
  return a.row - b.row || a.column - b.column;
}

/** Rows and cells may leave out their addresses, and then follow the one before. */
export async function readWorksheet(book: Book, path: string): Promise<Worksheet> {
  const sheet: Worksheet = { cells: [], merges: [], hiddenRows: new Set(), hiddenColumns: [], formulas: 0, zeros: 0 };
  const rich = new RichText();
  let [row, column] = [0, 0];
  let stored: Stored | undefined;
  await book.parts.walk(path, {
    open(name, attribute) {
      if (stored) {
        stored.hasFormula ||= name === "f";
        rich.open(name);
      } else if (name === "c") {
        const place = readPlace(attribute("r") ?? "");
        row = place?.row || row;
        column = place?.column || column + 1;
        stored = {
          type: attribute("t") ?? "n",
          style: Number(attribute("s") ?? 0),
          value: undefined,
          hasFormula: false,
        };
      } else if (name === "row") {
        [row, column] = [Number(attribute("r")) || row + 1, 0];
        if (isTrue(attribute("hidden"))) sheet.hiddenRows.add(row);
      } else if (name === "col" && isTrue(attribute("hidden"))) {
        sheet.hiddenColumns.push({ ...WHOLE_SHEET, left: Number(attribute("min")), right: Number(attribute("max")) });
      } else if (name === "mergeCell") {
        const area = readArea(attribute("ref") ?? "");
        if (area) sheet.merges.push(area);
      }
    },
    close(name, text) {
      if (!stored) return;
      rich.close(name, text);
      if (name === "v") stored.value = text;
      else if (name === "is") [stored.type, stored.value] = ["inlineStr", rich.take()];
      if (name !== "c") return;
      const cell = cellOf(stored, book);
      if (cell === undefined) throw book.parts.damaged(`${addressOf(row, column)} in ${path} has no value of its type`);
      if (cell !== "") sheet.cells.push({ row, column, cell });
      if (stored.hasFormula) sheet.formulas++;
      if (stored.hasFormula && stored.value === "0") sheet.zeros++;
      stored = undefined;
    },
  });
  sheet.cells.sort(inReadingOrder);
  const twice = sheet.cells.find((placed, k) => k > 0 && inReadingOrder(sheet.cells[k - 1], placed) === 0);
  if (twice) throw book.parts.damaged(`${path} has ${addressOf(twice.row, twice.column)} twice`);
  return sheet;
}
