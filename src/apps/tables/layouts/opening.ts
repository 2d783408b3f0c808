import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { readAmountDashes } from "../formats/marks.js";
import { isNpy } from "../formats/npy.js";
import { readNumbers } from "../formats/numbers.js";
import { filledWidth, labelKey, MOST_TITLE_ROWS, type Row, type Sheet, sound } from "../formats/sheet.js";
import type { LabelledProblem } from "../labelled.js";
import { openingHint } from "./columns.js";
import { namesFixedCost, namesTotal } from "./headings.js";

// The column of opening costs is taken out of its table first, so that every layout reads the rest as usual.

/** The rows under a heading, and which of their cells is that column's. */
interface Fees {
  sheet: Sheet;
  header: Row;
  rows: Row[];
  at: number;
}

function findColumn(file: InputFile, heading: string, context: TableContext): Fees | undefined {
  if (!file.sheet && isNpy(file)) return undefined;
  const sheet = file.sheet ?? readSheet(file, context.note);
  const isHeading = (cell: Cell): boolean => labelKey(cell) === labelKey(heading);
  const top = sheet.rows
    .slice(0, MOST_TITLE_ROWS)
    .findIndex((row) => filledWidth(row) > 1 && row.cells.some(isHeading));
  if (top < 0) return undefined;
  const header = sheet.rows[top];
  if (header.cells.filter(isHeading).length > 1)
    throw errorAt(sheet.name, header.line, `two columns are headed ${quote(heading)}; keep one.`);
  return { sheet: sound(sheet), header, rows: sheet.rows.slice(top + 1), at: header.cells.findIndex(isHeading) };
}

/** A table with nothing else but its labels sets no limit on them. */
function withoutColumn({ sheet, header, rows, at }: Fees): Sheet {
  const isBare = filledWidth(header) === 2;
  const cut = (row: Row, filler: string): Row => ({
    ...row,
    cells: isBare ? [row.cells[1 - at] ?? "", filler] : row.cells.toSpliced(at, 1),
  });
  const titles = sheet.rows.slice(0, sheet.rows.indexOf(header));
  return { ...sheet, rows: [...titles, cut(header, "capacity"), ...rows.map((row) => cut(row, "inf"))] };
}

/**
 * Finds the column that --opening names: among `files`, or else in the `costs`. Returns a function that gives each file
 * without it, and one that adds it to the problem of those.
 */
export function takeOpening(
  files: InputFile[],
  costs: InputFile | undefined,
  context: TableContext,
): { rest(file: InputFile): InputFile; complete(labelled: LabelledProblem): LabelledProblem } {
  const { opening: heading } = context;
  if (heading === undefined) return { rest: (file) => file, complete: (labelled) => labelled };
  const search = (own: InputFile[]): (Fees & { file: InputFile })[] =>
    own.flatMap((file) => {
      const fees = findColumn(file, heading, context);
      return fees ? { ...fees, file } : [];
    });
  const among = search(files);
  const [found, another] = among.length > 0 || !costs ? among : search([costs]);
  if (!found) throw new UsageError(`--opening ${quote(heading)} is not the heading of any column; correct it.`);
  if (another)
    throw new UsageError(
      `${found.sheet.name} and ${another.sheet.name} both have a column ${quote(heading)}; only one axis can have opening costs, so rename the other.`,
    );
  return {
    rest: (file) => (file === found.file ? { ...file, sheet: withoutColumn(found) } : file),
    complete: (labelled) => withOpening(labelled, found, context),
  };
}

/** By label key: the cell with its opening cost. Nothing if two rows of one label differ. */
function cellsByLabel({ rows, at }: Fees, column: number): Map<string, { line: number; text: Cell }> | undefined {
  const cells = new Map<string, { line: number; text: Cell }>();
  for (const { line, cells: own } of rows) {
    const [key, text] = [labelKey(own[column] ?? ""), own[at] ?? ""];
    const earlier = cells.get(key)?.text ?? "";
    if (earlier === "") cells.set(key, { line, text });
    else if (text !== "" && text !== earlier && key !== "" && !namesTotal(key)) return undefined;
  }
  return cells;
}

function withOpening(labelled: LabelledProblem, fees: Fees, context: TableContext): LabelledProblem {
  const { sheet, header, at } = fees;
  const named = `${sheet.name}: ${quote(header.cells[at])}`;
  const fits = [...header.cells.keys()].flatMap((column) => {
    const cells = column === at ? undefined : cellsByLabel(fees, column);
    return labelled.axes.flatMap(({ labels = [], name, files = [] }, axis) => {
      const own = labels.map((label) => cells?.get(labelKey(label)));
      const merit = 2 * Number(files.includes(sheet.name)) + Number(labelKey(name) === labelKey(header.cells[column]));
      return own.length > 0 && own.every((cell) => cell !== undefined) ? { axis, cells: own, merit } : [];
    });
  });
  if (fits.length === 0)
    throw new UsageError(
      `${named} must give one opening cost for each label of one axis, and the same on all its rows.`,
    );
  const { axis, cells } = fits.reduce((best, next) => (next.merit > best.merit ? next : best));
  const blank = cells.find(({ text }) => text === "");
  if (blank) throw errorAt(sheet.name, blank.line, "the opening cost is empty; write 0 if there is none.");
  const texts = cells.map(({ text }) => text);
  readAmountDashes(sheet.name, cells, false, context);
  const costs = readNumbers(sheet, cells, context.decimal);
  const odd = costs.findIndex((cost) => !(cost >= 0 && cost < Infinity));
  if (odd >= 0)
    throw errorAt(
      sheet.name,
      cells[odd].line,
      `the opening cost is ${quote(texts[odd])}; it must be a finite number that is 0 or more.`,
    );
  context.note(`${named} was taken as the opening costs on the axis ${quote(labelled.axes[axis].name)}.`);
  return { ...labelled, problem: { ...labelled.problem, opening: { axis, costs } } };
}

/** A tableau has no demand under a column of fixed costs. Unless it is asked for, that column is left out. */
export function withoutFixedCosts(sheet: Sheet, { note }: TableContext): Sheet {
  const top = sheet.rows.slice(0, MOST_TITLE_ROWS).findIndex((row) => filledWidth(row) > 3);
  const [header, rows] = [sheet.rows[top], sheet.rows.slice(top + 1)];
  const at = header?.cells.findIndex((cell, k) => k > 0 && namesFixedCost(cell) && !rows.at(-1)?.cells[k]) ?? -1;
  if (at < 0) return sheet;
  note(`${sheet.name}: ${quote(header.cells[at])} was not used. ${openingHint(header.cells[at])}`);
  return withoutColumn({ sheet, header, rows, at });
}
