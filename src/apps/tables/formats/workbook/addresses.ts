/** Rows and columns of a sheet, counted from 1, with both ends included. */
export interface Area {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export const WHOLE_SHEET: Area = { top: 1, bottom: 2 ** 20, left: 1, right: 2 ** 14 };

const PLACE = /^\$?([a-z]{0,3})\$?(\d{0,7})$/i;

export function columnLetters(column: number): string {
  return column === 0
    ? ""
    : columnLetters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

export function addressOf(row: number, column: number): string {
  return columnLetters(column) + row;
}

export function nameOfArea({ top, bottom, left, right }: Area): string {
  const first = addressOf(top, left);
  return top === bottom && left === right ? first : `${first}:${addressOf(bottom, right)}`;
}

/** The row and the column of an address, either of which is 0 when it is left out. */
export function readPlace(text: string): { row: number; column: number } | undefined {
  const [, letters, digits] = PLACE.exec(text) ?? [];
  if (!letters && !digits) return undefined;
  let column = 0;
  for (let at = 0; at < letters.length; at++) column = 26 * column + (letters.charCodeAt(at) & 31);
  return { row: Number(digits), column };
}

/** A2:B16, or whole columns or rows as in D:E. */
export function readArea(text: string): Area | undefined {
  const [from, to, ...rest] = text.split(":").map(readPlace);
  if (!from || !to || rest.length > 0) return undefined;
  const [top, bottom] = [from.row || 1, to.row || WHOLE_SHEET.bottom].sort((a, b) => a - b);
  const [left, right] = [from.column || 1, to.column || WHOLE_SHEET.right].sort((a, b) => a - b);
  return { top, bottom, left, right };
}

/** Splits Sheet!rest. Excel puts a title in apostrophes where it needs them, and doubles those inside. */
export function splitReference(text: string): { title: string | undefined; rest: string } {
  const at = text.lastIndexOf("!");
  return { title: at < 0 ? undefined : unquoted(text.slice(0, at)), rest: text.slice(at + 1) };
}

export function unquoted(title: string): string {
  return /^'.*'$/s.test(title) ? title.slice(1, -1).replaceAll("''", "'") : title;
}

export function overlap(a: Area, b: Area): boolean {
  return a.top <= b.bottom && b.top <= a.bottom && a.left <= b.right && b.left <= a.right;
}
