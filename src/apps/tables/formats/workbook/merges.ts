import { UsageError } from "../../errors.js";
import { looksLikeCost } from "../marks.js";
import { type Area, nameOfArea, WHOLE_SHEET } from "./addresses.js";
import { inReadingOrder, type Placed, type Worksheet } from "./worksheet.js";

const MOST_MERGED_CELLS = 1e6;

const keyOf = (row: number, column: number): number => row * (WHOLE_SHEET.right + 1) + column;

/**
 * The cells with each merged value in every place that it covers, and the areas of those that are numbers. Text, or a
 * number with nothing beside or above it, is a title or a label: it goes down its first column, but not across.
 */
export function unmerged({ cells, merges }: Worksheet, name: string): { cells: Placed[]; spread: Area[] } {
  if (merges.length === 0) return { cells, spread: [] };
  const byPlace = new Map(cells.map((placed) => [keyOf(placed.row, placed.column), placed]));
  const rowLengths = new Map<number, number>();
  for (const { row } of cells) rowLengths.set(row, (rowLengths.get(row) ?? 0) + 1);
  const spread: Area[] = [];
  let covered = 0;
  for (const area of merges) {
    const { top, bottom, left, right } = area;
    covered += (bottom - top + 1) * (right - left + 1);
    if (covered > MOST_MERGED_CELLS)
      throw new UsageError(`${name} has merged too many cells, as in ${nameOfArea(area)}; unmerge them.`);
    const cell = byPlace.get(keyOf(top, left))?.cell;
    const isAlone = rowLengths.get(top) === 1 && !byPlace.has(keyOf(top - 1, left));
    const isNumber = cell !== undefined && looksLikeCost(cell) && !isAlone;
    if (isNumber) spread.push(area);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        // A spreadsheet may keep what a merge has covered, but does not show it.
        const isShown = isNumber || (column === left && (row === top || rowLengths.has(row)));
        if (cell !== undefined && isShown) byPlace.set(keyOf(row, column), { row, column, cell });
        else byPlace.delete(keyOf(row, column));
      }
    }
  }
  return { cells: [...byPlace.values()].sort(inReadingOrder), spread };
}
