// A matrix with one more column and one more row, which hold the amounts: of costs, or of Excel Solver's decisions.

import { errorAt, quote } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { isDash, looksLikeCost } from "../../formats/marks.js";
import { cellsAddUp, cellsBalance, looksNumeric } from "../../formats/numbers.js";
import { labelKey, type Row, type Sheet, widthOf } from "../../formats/sheet.js";
import { BOUNDS, type Column, giving, having, type Role, type Source, type Table } from "../reading.js";
import { systemOf } from "./amounts.js";
import { isText, partsOf } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { AMOUNT, FIXED_COST, MAXIMUM, sideOf } from "./headings.js";
import { findLabels, guessHeader, matrixAt } from "./matrix.js";
import { BY_HEADING, free, give, settle, sheetOf, tableOf } from "./roles.js";

const isAmount = (label: Cell | undefined): boolean => AMOUNT.mentions(label) || MAXIMUM.mentions(label);
const isSurelyAmount = (label: Cell | undefined): boolean => AMOUNT.means(label) || MAXIMUM.means(label);

/** Whether the last label goes on from the others, as C does from A and B, or "Crew 3" from "Crew 2". */
function continues(labels: Cell[]): boolean {
  const pattern = (label: Cell): string =>
    labelKey(label)
      .replace(/\d+/g, "0")
      .replace(/(?<!\p{L})[a-z](?!\p{L})/u, "a");
  return labels.every((label) => pattern(label) === pattern(labels[0]));
}

/** The place of the one label that names the amounts, or −1. Places may be called Demand 1, Demand 2 and so on. */
function findNamed(labels: Cell[]): number {
  const [sure, loose] = [isSurelyAmount, isAmount].map((test) => [...labels.keys()].filter((at) => test(labels[at])));
  const found = sure.length > 0 ? sure : loose;
  return found.length === 1 || (found.at(-1) === labels.length - 1 && !continues(labels))
    ? found[found.length - 1]
    : -1;
}

/** Whether the last row and column are amounts, by their corner. */
function hasCorner(down: Cell[], across: Cell[], grid: Cell[][], hasName: boolean): boolean {
  const inner = grid.slice(0, -1).map((cells) => cells.slice(0, -1));
  const supply = grid.slice(0, -1).map((cells) => cells[across.length - 1]);
  const demand = grid[down.length - 1].slice();
  const corner = demand.pop() as Cell;
  const isSame = down.length === across.length && down.every((label, k) => labelKey(label) === labelKey(across[k]));
  const holdsTotals = inner.every((cells, k) => cellsAddUp(cells, supply[k]));
  if (![...supply, ...demand].every(looksNumeric) || isSame || holdsTotals) return false;
  if (!hasName && (continues(down) || continues(across))) return false;
  const agrees = [supply, demand].map((amounts) => cellsAddUp(amounts, corner));
  if (corner !== "") return hasName ? agrees.includes(true) : !agrees.includes(false);
  // Where other cells are empty too, an empty corner may be one more closed route.
  return hasName || cellsBalance(supply, demand) || inner.flat().every((cell) => cell !== "");
}

/** Whether the headings say so. */
export function isNamedTableau(sheet: Sheet): boolean {
  const [header, ...body] = sheet.rows.slice(guessHeader(sheet));
  return (
    body.length > 1 &&
    header.cells.slice(2).some(isAmount) &&
    isAmount(body[body.length - 1].cells.find((cell) => cell !== "" && !looksNumeric(cell))) &&
    body.filter(({ cells }) => cells.some(isAmount)).length < body.length &&
    body[body.length - 1].cells.filter(looksLikeCost).length > 1
  );
}

/** Returns nothing for any other table. */
export function guessTableau(source: Source, context: Guessing): Table | undefined {
  const sheet = sheetOf(source, context);
  const headerAt = guessHeader(sheet);
  if (sheet.rows.length < headerAt + 3 || widthOf(sheet.rows.slice(headerAt + 1)) < 3) return undefined;
  const table = matrixAt(source, "tableau", headerAt, context);
  findLabels(table);
  const { name, header, body } = table;
  const [[labels], [said]] = [having(table, "label"), having(table, ...BOUNDS)];
  const isFixedCost = ({ heading, at }: Column): boolean =>
    FIXED_COST.mentions(heading) && !body[body.length - 1].cells[at];
  const values = table.columns.filter(
    (column) => column === said || column.role === "cost" || (!column.role && !isFixedCost(column)),
  );
  if (!labels || values.length < 2 || body.length < 2) return undefined;
  const [down, across] = [body.map(({ cells }) => cells[labels.at]), values.map(({ at }) => header?.cells[at] ?? "")];
  let [row, column] = [findNamed(down), said ? values.indexOf(said) : findNamed(across)];
  const isNamed = row >= 0 && column >= 0;
  if (!isNamed) {
    const grid = body.map(({ cells }) => values.map(({ at }) => cells[at] ?? ""));
    if ((column >= 0 && column < across.length - 1) || (row < 0 && systemOf(across))) return undefined;
    if (!hasCorner(down, across, grid, row === down.length - 1 || column >= 0)) return undefined;
    [row, column] = [down.length - 1, across.length - 1];
    table.notes.push(`${name}: by their corner, the last column and the last row were taken as the amounts.`);
  }
  // The amounts have a word or nothing for a label. A number there is an amount, and its neighbours are costs.
  const bare = [down[row], across[column]].findIndex(looksNumeric);
  if (bare >= 0 && labels.heading !== "")
    throw errorAt(
      name,
      header?.line ?? 1,
      `the tableau's ${["rows", "columns"][bare]} have no labels; add a first ${["column", "row"][bare]} that names them.`,
    );
  const [foot, amounts] = [body[row], values[column]];
  give(amounts, "amount", isNamed ? BY_HEADING : "by the corner");
  const isTurned = sideOf(across[column]) === "demand" || sideOf(down[row]) === "supply";
  table.body = body.toSpliced(row, 1);
  table.side = isTurned ? "demand" : "supply";
  table.foot = { row: foot, role: "amount", side: isTurned ? "supply" : "demand" };
  const costs = values.filter((own) => own !== amounts);
  const unread = costs.find(({ at }) => !looksNumeric(foot.cells[at] ?? "") && !isDash(foot.cells[at] ?? ""));
  if (unread)
    throw errorAt(
      name,
      foot.line,
      `the amount of ${quote(unread.heading)}, ${quote(foot.cells[unread.at] ?? "")}, is not a number.`,
      {
        answers: foot.cells[unread.at] ? [] : [giving(table, unread, "unused")],
      },
    );
  const corner = foot.cells[amounts.at] ?? "";
  const sides = [
    table.body.map(({ cells }) => cells[amounts.at]),
    having(table, "cost")
      .concat(free(table))
      .map(({ at }) => foot.cells[at] ?? ""),
  ];
  const isWhole = having(table, "unused").every(({ isChosen }) => !isChosen);
  if (looksNumeric(corner) && isWhole && !sides.some((side) => cellsAddUp(side, corner)))
    throw errorAt(
      name,
      foot.line,
      `the corner, ${quote(corner)}, is the total of neither its row nor its column; correct it, or leave it empty.`,
    );
  give(costs, "cost", "under a label, and over an amount");
  return settle(table, context);
}

const SIGNS: [RegExp, Role][] = [
  [/^'?==?$/, "amount"],
  [/^(?:<=?|=<|[≤≦⩽])$/, "capacity"],
  [/^(?:>=?|=>|[≥≧⩾])$/, "min"],
];

const roleOfSign = (cell: Cell = ""): Role | undefined => SIGNS.find(([sign]) => sign.test(String(cell)))?.[1];
const isSign = (cell: Cell): boolean => typeof cell === "string" && cell.length < 3 && !!roleOfSign(cell);
const isRowOfSigns = ({ cells }: Row): boolean => cells.some(isSign) && !cells.some(looksNumeric);

/** A matrix that holds a plan: Solver names its cells, or signs such as ≤ stand between its sums and their bounds. */
export function holdsDecisions({ decisions, rows }: Sheet): boolean {
  return decisions ? decisions.columns.length > 1 && decisions.lines.length > 1 : rows.slice(1, -1).some(isRowOfSigns);
}

/** The amounts round the decision cells. Returns nothing if there are none. */
export function guessDecisions(source: Source, context: Guessing): Table | undefined {
  const { name, rows, decisions } = sheetOf(source, context);
  const signsAt = rows.findIndex(isRowOfSigns);
  const body = rows.filter(
    (row, at) => decisions?.lines.includes(row.line) ?? (at < signsAt && row.cells.some(isSign)),
  );
  const headerAt = rows.indexOf(body[0]) - 1;
  const below = rows.slice(rows.indexOf(body[body.length - 1]) + 1);
  const foot = signsAt >= 0 ? rows[signsAt + 1] : below.findLast(({ cells }) => cells.some(isSurelyAmount));
  if (headerAt < 0 || !foot) return undefined;
  const table = tableOf(
    source,
    "decisions",
    partsOf(rows.slice(0, headerAt), rows[headerAt], body, widthOf(rows)),
    context,
  );
  if (!decisions)
    give(
      free(table).filter(({ at }) => isSign(rows[signsAt].cells[at] ?? "")),
      "decision",
      "a sign and an amount stand under it",
    );
  const [first] = having(table, "decision");
  const signs = free(table).find(({ sample }) => sample.length > 0 && sample.every(isSign));
  const amounts =
    having(table, ...BOUNDS)[0] ??
    (signs ? table.columns[signs.at + 1] : free(table).findLast(({ heading }) => isSurelyAmount(heading)));
  const labels =
    having(table, "label")[0] ??
    free(table).findLast((column) => column.at < first?.at && (isText(column) || column.at === first.at - 1));
  if (!amounts || !labels) return undefined;
  const [down, across] = [signs?.sample ?? [], rows[signsAt]?.cells.filter(isSign) ?? []].map((cells) => {
    const [role, other] = new Set(cells.map((cell) => roleOfSign(cell)));
    if (other)
      throw errorAt(
        name,
        foot.line,
        "the signs along one side differ; give the amounts as a table with a min and a max column.",
      );
    return role;
  });
  give(labels, "label", "it names the rows");
  give(amounts, down ?? "amount", down ? "by the sign before it" : BY_HEADING);
  table.isBalanced = !down || !across;
  table.side = sideOf(amounts.heading);
  table.foot = { row: foot, role: across ?? "amount", side: sideOf(foot.cells[labels.at]) };
  table.notes.push(`${name} holds a plan, of which only the amounts beside and under it were read.`);
  return settle(table, context);
}
