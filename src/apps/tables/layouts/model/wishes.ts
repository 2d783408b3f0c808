// The words of a form's answers.

import type { Cell } from "../../formats/cell.js";

const SEPARATOR = /([,;|>\n，、；])/;
/** An option may have this many separators in its own name. */
const MOST_INNER = 3;

/** The items of a list, without the numbers, quotes or brackets round them. */
export function itemsOf(cell: Cell, isKnown: (cell: Cell) => boolean): Cell[] {
  if (typeof cell !== "string" || isKnown(cell)) return [cell];
  const parts = cell.split(SEPARATOR);
  const items: string[] = [];
  for (let from = 0; from < parts.length; ) {
    const spellings = (to: number): string[] => {
      const item = parts.slice(from, to).join("").trim();
      return [item, item.replace(/^\d+[.):] */, ""), item.replace(/^[\s["']+|[\s\]"']+$/g, "")];
    };
    let to = Math.min(parts.length, from + 1 + 2 * MOST_INNER);
    while (to > from + 1 && !spellings(to).some(isKnown)) to -= 2;
    items.push(spellings(to).find(isKnown) ?? spellings(to)[0]);
    from = to + 1;
  }
  return items.filter((item) => item !== "");
}

export function declines(cell: Cell): boolean {
  return /^(?:[-–—]*|n\/a|none|no preference)$/i.test(String(cell));
}
