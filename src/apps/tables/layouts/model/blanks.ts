import { type Note, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import type { Row, Sheet } from "../../formats/sheet.js";

// Where nothing labels a row or a column, its place does, so a blank one counts.

/** More than these mean a stray cell, far from the matrix. */
const MOST_BLANKS = 10_000;

/** The items with as many fillers before each as `gaps` says, and as many after the last. */
export function spaced<Item>(items: Item[], gaps: number[], filler: (beside: Item) => Item): Item[] {
  const fillers = (at: number): Item[] =>
    Array.from({ length: gaps[at] ?? 0 }, () => filler(items[at] ?? items[at - 1]));
  return [...items.flatMap((item, at) => [...fillers(at), item]), ...fillers(items.length)];
}

export function hasBlanks(name: string, side: "row" | "column", gaps: number[], note: Note): boolean {
  const count = gaps.reduce((sum, gap) => sum + gap, 0);
  if (count > MOST_BLANKS)
    throw new UsageError(
      `${name} has ${count} blank ${side}s, and no labels; remove the stray cells, or name the matrix's range.`,
    );
  if (count > 0)
    note(`${name}: ${count === 1 ? `a blank ${side} keeps its place` : `${count} blank ${side}s keep their places`}.`);
  return count > 0;
}

/** The sheet's rows from `first` on, with the blank ones among them. Those under a title only set it apart. */
export function withBlankRows(
  { name, rows, blankRows = [] }: Sheet,
  first: number,
  hasTitle: boolean,
  fill: Cell,
  note: Note,
): Row[] {
  const gaps = blankRows.slice(first).fill(0, 0, Number(hasTitle));
  if (!hasBlanks(name, "row", gaps, note)) return rows.slice(first);
  return spaced(rows.slice(first), gaps, ({ line, cells }) => ({ line, cells: cells.map(() => fill) }));
}

/** The rows with the blank columns among their cells. */
export function withBlankColumns(name: string, rows: Row[], gaps: number[], fill: Cell, note: Note): Row[] {
  if (!hasBlanks(name, "column", gaps, note)) return rows;
  return rows.map(({ line, cells }) => ({ line, cells: spaced(cells, gaps, () => fill) }));
}
