import { listSome, type Note, quote, UsageError } from "../../errors.js";
import type { InputFile } from "../bytes.js";
import { type Cell, explainError, isKind, RECALCULATE } from "../cell.js";
import { looksLikeCost } from "../marks.js";
import type { Row, Sheet } from "../sheet.js";
import { type Area, addressOf, columnLetters, nameOfArea, overlap, WHOLE_SHEET } from "./addresses.js";
import { areaOf, type Block, blockOf, columnsIn, findBlocks, isData } from "./blocks.js";
import { openBook } from "./book.js";
import { chooseTabs, decisionAreas } from "./choose.js";
import { unmerged } from "./merges.js";
import { readWorksheet, type Worksheet } from "./worksheet.js";

/** A table is held as a rectangle, without its blank rows and columns. */
const MOST_TABLE_CELLS = 2e7;
const NO_BYTES = new Uint8Array(0);

export interface WorkbookTables {
  tables: InputFile[];
  /** The blocks of cells that hold no row of numbers. */
  remnants: InputFile[];
}

/** `area` is the range that was asked for, whose blank edges count unless it is open at that end. */
function sheetOf(name: string, tab: string, block: Block, area: Area | undefined, changed: Area[]): Sheet {
  const columns = columnsIn(block);
  if (block.length * columns.length > MOST_TABLE_CELLS)
    throw new UsageError(`${name} spans over ${MOST_TABLE_CELLS} cells; save the table as CSV.`);
  const placeOf = new Map(columns.map((column, k) => [column, k]));
  const rows = block.map((own): Row => {
    const cells = new Array<Cell>(columns.length).fill("");
    for (const { column, cell } of own) cells[placeOf.get(column) as number] = cell;
    return { line: own[0].row, cells };
  });
  const filled = areaOf(block);
  const { top, bottom } = area && area.bottom < WHOLE_SHEET.bottom ? area : filled;
  const { left, right } = area && area.right < WHOLE_SHEET.right ? area : filled;
  const gaps = (places: number[], first: number, last: number): number[] =>
    [...places, last + 1].map((place, k) => place - (places[k - 1] ?? first - 1) - 1);
  const faulty = block.flat().find(({ cell }) => isKind(cell, "error"));
  const own = changed.filter((each) => overlap(each, filled));
  const decisions = {
    lines: rows.flatMap(({ line }) => (own.some((each) => each.top <= line && line <= each.bottom) ? line : [])),
    columns: columns.flatMap((at, k) => (own.some((each) => each.left <= at && at <= each.right) ? k : [])),
  };
  return {
    name,
    delimiter: ", ",
    letters: columns.map(columnLetters),
    decisions: decisions.columns.length > 0 ? decisions : undefined,
    rows,
    blankRows: gaps(
      rows.map(({ line }) => line),
      top,
      bottom,
    ),
    blankColumns: gaps(columns, left, right),
    fault: faulty && `${tab}!${addressOf(faulty.row, faulty.column)} ${explainError(faulty.cell)}`,
  };
}

function noteHabits(
  name: string,
  block: Block,
  { hiddenRows, hiddenColumns }: Worksheet,
  spread: Area[],
  note: Note,
): void {
  const area = areaOf(block);
  const merged = spread.filter((own) => overlap(own, area)).map(nameOfArea);
  if (merged.length > 0) note(`${name}: the value of the merged cells ${listSome(merged)} counts for each of them.`);
  const rows = block.map(([{ row }]) => row).filter((row) => hiddenRows.has(row));
  if (rows.length > 0) note(`${name}: hidden rows count like the others (${listSome(rows)}).`);
  const columns = columnsIn(block).filter((at) => hiddenColumns.some(({ left, right }) => left <= at && at <= right));
  const letters = columns.map(columnLetters);
  if (columns.length > 0) note(`${name}: hidden columns count like the others (${listSome(letters)}).`);
}

/**
 * The tables of a workbook, or of the sheet, range or name in its `part`. Each is named as it can be asked for. If the
 * caller `wantsOne`, a sheet of nothing but numbers is one matrix, whatever blank rows and columns it has.
 */
export async function readTablesOf(file: InputFile, note: Note, wantsOne = false): Promise<WorkbookTables> {
  const book = await openBook(file);
  const { tabs, area } = chooseTabs(book, file, note);
  const found: WorkbookTables = { tables: [], remnants: [] };
  const filledTabs: string[] = [];
  for (const { title, path } of tabs) {
    const tab = `${file.name}#${title}`;
    const worksheet = await readWorksheet(book, path as string);
    const { cells, spread } = unmerged(worksheet, tab);
    if (cells.length > 0) filledTabs.push(title);
    const inside = cells.filter(
      ({ row, column }) => !area || overlap(area, { top: row, bottom: row, left: column, right: column }),
    );
    if (inside.length === 0) continue;
    if (book.isManual && worksheet.formulas > 0)
      note(`${file.name} is set to calculate by hand, so its stored values may be old.`);
    // LibreOffice saves the placeholders of pandas as values, unless it is told to recalculate.
    if (worksheet.formulas > 1 && worksheet.zeros === worksheet.formulas && !book.awaitsCalculation)
      note(`${tab}: every formula has the value 0. If that is wrong, ${RECALCULATE}.`);
    const isWhole = area || (wantsOne && inside.every(({ cell }) => looksLikeCost(cell)));
    const blocks = isWhole ? [blockOf(inside)] : findBlocks(blockOf(inside));
    const isTable = blocks.map((block) => !!isWhole || block.some(isData));
    const isSole = isTable.filter(Boolean).length === 1;
    for (const [k, block] of blocks.entries()) {
      const standsForSheet = isTable[k] ? isSole : blocks.length === 1;
      const name = area ? `${file.name}#${file.part}` : standsForSheet ? tab : `${tab}!${nameOfArea(areaOf(block))}`;
      if (isTable[k]) noteHabits(name, block, worksheet, spread, note);
      const table = {
        name,
        bytes: NO_BYTES,
        part: standsForSheet ? title : "",
        sheet: sheetOf(name, tab, block, area, decisionAreas(book, title)),
      };
      (isTable[k] ? found.tables : found.remnants).push(table);
    }
  }
  if (area && filledTabs.length > 1)
    throw new UsageError(`${file.name} has several sheets; name one of ${filledTabs.map(quote).join(", ")} after #.`);
  return found;
}
