import { errorAt, quote } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { looksLikeCost, looksUnread } from "../formats/marks.js";
import { filledWidth, type Sheet, sound } from "../formats/sheet.js";
import type { LabelTest } from "./columns.js";
import { demandsNumbers } from "./headings.js";

/**
 * Refuses a table that would be left out only because it cannot be read: one that has labels of the problem, and beside
 * them an error, or text where a heading or the text itself shows that a number belongs.
 */
export function refuseUnread({ part }: InputFile, sheet: Sheet, isLabel: LabelTest): void {
  const labelled = sheet.rows.filter(({ cells }) => cells.some(isLabel));
  if (labelled.length === 0) return;
  sound(sheet);
  const header = sheet.rows.find((row) => filledWidth(row) > 1);
  for (const row of labelled) {
    const isDue = (at: number): boolean =>
      row !== header && (demandsNumbers(header?.cells[at]) || demandsNumbers(part));
    const odd = row.cells.find(
      (cell, at) => cell !== "" && !isLabel(cell) && !looksLikeCost(cell) && (looksUnread(cell) || isDue(at)),
    );
    if (odd) throw errorAt(sheet.name, row.line, `${quote(odd)} is not a number.`);
  }
}
