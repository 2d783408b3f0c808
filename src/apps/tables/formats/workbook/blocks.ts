import { looksLikeCost } from "../marks.js";
import { looksNumeric } from "../numbers.js";
import type { Area } from "./addresses.js";
import type { Placed } from "./worksheet.js";

/** Some filled cells of a sheet, row by row. No row is empty. */
export type Block = Placed[][];

export function blockOf(cells: Placed[]): Block {
  const rows: Block = [];
  for (const placed of cells) {
    if (rows.at(-1)?.[0].row === placed.row) rows[rows.length - 1].push(placed);
    else rows.push([placed]);
  }
  return rows;
}

export function columnsIn(block: Block): number[] {
  const columns = new Set<number>();
  for (const row of block) for (const { column } of row) columns.add(column);
  return [...columns].sort((a, b) => a - b);
}

export function areaOf(block: Block): Area {
  const columns = columnsIn(block);
  return {
    top: block[0][0].row,
    bottom: block[block.length - 1][0].row,
    left: columns[0],
    right: columns[columns.length - 1],
  };
}

export function isData(row: Placed[]): boolean {
  return row.some(({ cell }, k) => k > 0 && looksNumeric(cell));
}

/** Cuts a list wherever the places of its items are not next to each other. */
function runs<Item>(items: Item[], placeOf: (item: Item) => number): Item[][] {
  const found: Item[][] = [];
  for (const [k, item] of items.entries()) {
    if (k > 0 && placeOf(item) === placeOf(items[k - 1]) + 1) found[found.length - 1].push(item);
    else found.push([item]);
  }
  return found;
}

/** After blank rows, a table goes on unless a title or a header comes. Titles stay with the table below them. */
function stacked(block: Block): Block[] {
  const blocks: Block[] = [];
  let hasData = false;
  for (const run of runs(block, (row) => row[0].row)) {
    const last = blocks.at(-1) ?? [];
    const end = last.at(-1);
    const [first] = run;
    // Numbers that start further right are a header, whereas a label there is one of an outline.
    const isIndented = end && first[0].column > end[0].column && looksLikeCost(first[0].cell);
    const goesOn = end && isData(first) && (!isIndented || run.length === 1);
    // Rows of text that have a header of their own are a table whose numbers are missing.
    const isTitle =
      end && !hasData && !(last.length > 1 && last.slice(-2).every(({ length }) => length > 1) && !isData(run[0]));
    if (goesOn || isTitle) for (const row of run) last.push(row);
    else blocks.push(run);
    hasData = (hasData && !!goesOn) || run.some(isData);
  }
  return blocks;
}

/** The block cut into one part for each group of columns. */
function byColumns(block: Block, groups: number[][]): Block[] {
  const groupOf = new Map(groups.flatMap((columns, group) => columns.map((column) => [column, group])));
  const parts = groups.map((): Placed[] => []);
  for (const row of block) for (const placed of row) parts[groupOf.get(placed.column) as number].push(placed);
  return parts.map(blockOf);
}

/** After blank columns, a table goes on unless labels come, with numbers of their own. */
function sideBySide(block: Block): Block[] {
  const spans = runs(columnsIn(block), (column) => column);
  if (spans.length === 1) return [block];
  const groups: number[][] = [];
  let hasData = false;
  for (const [k, part] of byColumns(block, spans).entries()) {
    const data = part.filter(isData);
    const isLabelled =
      data.some(([{ column, cell }]) => column === spans[k][0] && !looksLikeCost(cell)) ||
      (data.length > 0 && spans[k].length === 2);
    if (k === 0 || (isLabelled && hasData)) groups.push([]);
    for (const column of spans[k]) groups[groups.length - 1].push(column);
    // Labels and their numbers may have a blank column between them.
    hasData ||= data.length > 0 || (k > 0 && part.some((row) => row.some(({ cell }) => looksNumeric(cell))));
  }
  return byColumns(block, groups);
}

/** The parts of a sheet that blank rows and columns set apart. Not all of them hold numbers. */
export function findBlocks(block: Block, depth = 0): Block[] {
  const parts = stacked(block).flatMap(sideBySide);
  return depth < 2 && parts.length > 1 ? parts.flatMap((part) => findBlocks(part, depth + 1)) : parts;
}
