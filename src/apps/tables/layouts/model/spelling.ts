import type { ArcArrays } from "../../../../index.js";
import { quote, UsageError } from "../../errors.js";
import type { CostAxis } from "./cost-table.js";

/** Shorter labels are too often alike by chance. */
const LEAST_LETTERS = 4;
const MOST_CHECKED = 100;

/** Whether one label holds the other, or they differ in one short stretch. Labels with other numbers are other things. */
function looksLike(one: string, other: string): boolean {
  const [short, long] = one.length < other.length ? [one, other] : [other, one];
  if (short.length < LEAST_LETTERS || short.replace(/\D/g, "") !== long.replace(/\D/g, "")) return false;
  let [start, end] = [0, 0];
  while (start < short.length && short[start] === long[start]) start++;
  while (end < short.length - start && short.at(-1 - end) === long.at(-1 - end)) end++;
  return long.includes(short) || long.length - start - end <= (long.length > 6 ? 2 : 1);
}

/** A misspelt end makes a node that nothing can pass, and so would close its arc in silence. */
export function refuseMisspelt(
  name: string,
  nodes: CostAxis,
  { from, to }: ArcArrays,
  isListed: (node: number) => boolean,
): void {
  const [tails, heads] = [from, to].map((ends) => new Set(Array.from(ends, Number)));
  const all = [...nodes.labels];
  const listed = all.filter(([, { id }]) => isListed(id));
  const deadEnds = all.filter(([, { id }]) => !isListed(id) && tails.has(id) !== heads.has(id));
  for (const [key, { label, line }] of deadEnds.slice(0, MOST_CHECKED)) {
    const like = listed.find(([other]) => looksLike(key, other))?.[1];
    if (like)
      throw new UsageError(
        `Is ${quote(label)}, on line ${line} of the arcs, meant to be ${quote(like.label)}? Correct it, or list it in ${name}.`,
      );
  }
}
