// The words of a form: ranks, lists and the options that its headings name.

import type { Cell } from "../../formats/cell.js";
import { halfWidth } from "../../formats/sheet.js";
import type { LabelTest } from "../columns.js";
import { ORDINAL_TESTS } from "../headings.js";

const SEPARATOR = /([,;|>\n，、；])/;
/** An option may have this many separators in its own name. */
const MOST_INNER = 3;

/** Google Forms heads the columns of a grid "Question [Row]". */
function bracketed(text: Cell): string | undefined {
  return /\[([^[\]]*)\]\s*$/.exec(String(text))?.[1].trim();
}

/** The rank in a heading or an answer such as "2nd choice". A question's own number comes before it. */
export function rankIn(text: Cell): number | undefined {
  const inner = bracketed(text) ?? String(text);
  const byWord = ORDINAL_TESTS.findIndex((test) => test(inner));
  const numbers = halfWidth(inner).match(/(?<!\d)\d\d?(?!\d)/g);
  return byWord >= 0 ? byWord + 1 : numbers ? Number(numbers.at(-1)) : undefined;
}

export function optionIn(heading: Cell, isKnown: LabelTest): Cell | undefined {
  return [heading, bracketed(heading) ?? "", String(heading).split(" - ").at(-1) ?? ""].find(isKnown);
}

/** The items of a list, without the numbers, quotes or brackets round them. */
export function itemsOf(cell: Cell, isKnown: LabelTest): Cell[] {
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
