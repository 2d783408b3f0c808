import type { TableContext } from "../context.js";
import { errorAt, quote } from "../errors.js";
import type { Cell } from "../formats/cell.js";
import { isDash, looksLikeCost } from "../formats/marks.js";
import { cellsAddUp, cellsBalance, looksNumeric, provenMark } from "../formats/numbers.js";
import { labelKey, type Row, type Sheet, widthOf } from "../formats/sheet.js";
import type { LabelledProblem } from "../labelled.js";
import { readAmounts } from "./amounts.js";
import { balance, toProblem } from "./assemble.js";
import { namesAmount, namesLimit } from "./headings.js";
import { guessHeader, readMatrix, squared, textColumns, withLabelsFirst, withoutMatrixTotals } from "./matrix.js";

// A matrix of costs with one more column and one more row, which hold the amounts.

interface Rim {
  row: number;
  column: number;
  isNamed: boolean;
}

function isAmount(label: Cell | undefined): boolean {
  return namesAmount(label) || namesLimit(label);
}

/** Whether the last label goes on from the others, as C does from A and B, or "Crew 3" from "Crew 2". */
function continues(labels: Cell[]): boolean {
  const pattern = (label: Cell): string =>
    labelKey(label)
      .replace(/\d+/g, "0")
      .replace(/(?<!\p{L})[a-z](?!\p{L})/u, "a");
  return labels.every((label) => pattern(label) === pattern(labels[0]));
}

function findRim(rows: Row[]): Rim | undefined {
  const [down, across] = [rows.map(({ cells }) => cells[0]), rows[0].cells];
  const named = (labels: Cell[]): number => {
    const found = [...labels.keys()].filter((at) => at > 0 && isAmount(labels[at]));
    // Places may be called Demand 1, Demand 2 and so on.
    return found.length === 1 || (found.at(-1) === labels.length - 1 && !continues(labels.slice(1)))
      ? found[found.length - 1]
      : -1;
  };
  if (down.length < 3 || across.length < 3) return undefined;
  if (named(down) > 0 && named(across) > 0) return { row: named(down), column: named(across), isNamed: true };
  const [row, column] = [down.length - 1, across.length - 1];
  const corner = rows[row].cells[column];
  const inner = rows.slice(1, -1).map(({ cells }) => cells.slice(1, -1));
  const [supply, demand] = [rows.slice(1, -1).map(({ cells }) => cells[column]), rows[row].cells.slice(1, -1)];
  const isSame =
    down.length === across.length &&
    down.slice(1, -1).every((label, k) => labelKey(label) === labelKey(across[k + 1])) &&
    labelKey(down[row]) === labelKey(across[column]);
  const holdsTotals = inner.every((cells, k) => cellsAddUp(cells, supply[k]));
  if (![...supply, ...demand].every(looksNumeric) || isSame || holdsTotals) return undefined;
  const hasName = named(down) === row || named(across) === column;
  if (!hasName && (continues(down.slice(1)) || continues(across.slice(1)))) return undefined;
  const agrees = [supply, demand].map((amounts) => cellsAddUp(amounts, corner));
  const isBalanced = cellsBalance(supply, demand);
  // Where other cells are empty too, an empty corner may be one more closed route.
  const isOpenCorner = corner === "" && (hasName || isBalanced || inner.flat().every((cell) => cell !== ""));
  return isOpenCorner || (corner !== "" && (hasName ? agrees.includes(true) : !agrees.includes(false)))
    ? { row, column, isNamed: false }
    : undefined;
}

function rimOf(
  untidy: Sheet,
  note: TableContext["note"],
): { sheet: Sheet; headerAt: number; rows: Row[]; rim: Rim } | undefined {
  const given = withLabelsFirst(untidy, (headings) => headings.some(isAmount), note);
  const headerAt = guessHeader(given);
  const body = given.rows.slice(headerAt + 1);
  if (body.length < 2 || widthOf(body) < 3 || !body.some(({ cells }) => looksLikeCost(cells[1] ?? "")))
    return undefined;
  const sheet = withoutMatrixTotals(given, headerAt, () => false, note);
  const rows = squared(sheet, headerAt);
  const rim = findRim(rows);
  return rim && { sheet, headerAt, rows, rim };
}

/** Whether the headings say so. */
export function isNamedTableau(sheet: Sheet): boolean {
  const [header, ...body] = sheet.rows.slice(guessHeader(sheet));
  if (!isAmount(sheet.rows.at(-1)?.cells[0])) return false;
  const texts = textColumns(header, body);
  return isAmount(header.cells.at(-1)) || isAmount(header.cells.findLast((_, at) => !texts.includes(at)));
}

/** Returns nothing for any other table. */
export function readTableau(given: Sheet, context: TableContext): LabelledProblem | undefined {
  const notes: string[] = [];
  const found = rimOf(given, (message) => notes.push(message));
  if (!found) return undefined;
  const {
    sheet,
    headerAt,
    rows,
    rim: { row, column, isNamed },
  } = found;
  const { name } = sheet;
  const [header, foot] = [rows[0], rows[row]];
  // The amounts have a word or nothing for a label. A number there is an amount, and its neighbours are costs.
  const bare = [foot.cells[0], header.cells[column]].findIndex(looksNumeric);
  if (bare >= 0 && header.cells[0] !== "")
    throw errorAt(
      name,
      header.line,
      `the tableau's ${["rows", "columns"][bare]} have no labels; add a first ${["column", "row"][bare]} that names them.`,
    );
  const inner = rows.filter((_, at) => at !== row);
  const amounts = [
    inner.slice(1).map(({ line, cells }) => ({ line, cells: [cells[0], cells[column]] })),
    header.cells
      .map((label, k) => ({ line: foot.line, cells: [label, foot.cells[k]] }))
      .filter((_, k) => k > 0 && k !== column),
  ];
  const unread = amounts.flat().find(({ cells }) => !looksNumeric(cells[1]) && !isDash(cells[1]));
  if (unread)
    throw errorAt(
      name,
      unread.line,
      `the amount of ${quote(unread.cells[0])}, ${quote(unread.cells[1])}, is not a number.`,
    );
  const corner = foot.cells[column];
  if (
    looksNumeric(corner) &&
    !amounts.some((side) =>
      cellsAddUp(
        side.map(({ cells }) => cells[1]),
        corner,
      ),
    )
  )
    throw errorAt(
      name,
      foot.line,
      `the corner, ${quote(corner)}, is the total of neither its row nor its column; correct it, or leave it empty.`,
    );
  for (const message of notes) context.note(message);
  if (!isNamed) context.note(`${name}: by their corner, the last column and the last row were taken as the amounts.`);
  const own = {
    ...context,
    decimal: context.decimal ?? provenMark(rows.slice(1).flatMap(({ cells }) => cells.slice(1))),
  };
  const matrix = inner.map(({ line, cells }) => ({ line, cells: cells.toSpliced(column, 1) }));
  const costs = readMatrix({ ...sheet, rows: [...sheet.rows.slice(0, headerAt), ...matrix] }, headerAt, own);
  const headings = [header.cells[column] || "the last column", foot.cells[0] || "the last row"];
  const tables = amounts.map((side, k) => ({
    ...readAmounts({ ...sheet, rows: side }, "exact", own),
    name: `${quote(headings[k])} in ${name}`,
    heading: ["from", "to"][k],
  }));
  balance(tables, context.note);
  return toProblem(
    costs,
    tables.map((table) => [table]),
    [],
    context,
  );
}
