import type { ArcArrays, Network } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, listSome, quote, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import { readSheet } from "../formats/csv.js";
import { readAmountDashes } from "../formats/marks.js";
import { addsUp, looksNumeric, readNumbers } from "../formats/numbers.js";
import { labelKey, type Row, type Sheet } from "../formats/sheet.js";
import type { LabelledNetwork } from "../labelled.js";
import { readArcs } from "./arcs.js";
import {
  type Column,
  type Columns,
  chooseValue,
  columnsOf,
  isAskedFor,
  isForNumbers,
  refuseLongRows,
  sayUnused,
} from "./columns.js";
import { CostAxis } from "./cost-table.js";
import { noteTitle } from "./header.js";
import { namesDemand, namesLimit, namesMinimum, namesSupply, namesTotal } from "./headings.js";
import { refuseMisspelt } from "./spelling.js";

/** A column of amounts. `sign` is 1 where a positive one is sent, and −1 where it is received. */
interface Side {
  column: Column;
  sign: number;
  /** Its positive amounts are "at most", or "at least". */
  isMost: boolean;
  isLeast: boolean;
}

/** 1 or −1 by the heading, and 0 where it names both or neither. */
function signOf({ heading }: Column): number {
  return Number(namesSupply(heading)) - Number(namesDemand(heading));
}

/** The column with the most labels of the arcs, and in a tie the first. One without a heading may only number the rows. */
function labelColumn({ columns, header }: Columns, nodes: CostAxis): Column {
  const known = (column: Column): number =>
    signOf(column) !== 0 ? -1 : column.sample.filter((cell) => nodes.labels.has(labelKey(cell))).length;
  const isNumbering = ({ at, heading, isNumeric }: Column): boolean =>
    at === 0 && !!header && heading === "" && isNumeric && columns.length > 2;
  return columns
    .filter((column) => !isNumbering(column))
    .reduce((best, column) => (known(column) > known(best) ? column : best));
}

function sidesOf({ name }: Sheet, others: Column[], context: TableContext): Side[] {
  const numeric = others.filter(isForNumbers);
  if (numeric.length === 0) throw new UsageError(`${name} has no amounts; give it the columns node and supply.`);
  const asked = numeric.filter((column) => isAskedFor(column, context));
  const signed = (asked.length > 0 ? asked : others).filter((column) => signOf(column) !== 0);
  const isPair = signed.length === 2 && signOf(signed[0]) !== signOf(signed[1]);
  const chosen = isPair ? signed : [chooseValue(name, signed.length > 0 ? signed : numeric, [], context)];
  const given = context.positive && (context.positive === "supply" ? 1 : -1);
  return chosen.map((column) => {
    const { heading } = column;
    const sign = isPair ? signOf(column) : (given ?? signOf(column));
    if (sign === 0)
      throw new UsageError(
        `${name}: is a positive ${heading ? quote(heading) : "amount"} a supply or a demand? Pass --positive supply or --positive demand.`,
      );
    if (sign === -signOf(column))
      context.note(`${name}: ${quote(heading)} was read as a ${context.positive}, as --positive says.`);
    return { column, sign, isMost: namesLimit(heading), isLeast: namesMinimum(heading) };
  });
}

/** By side and row. An empty amount is zero. */
function amountsOf(sheet: Sheet, rows: Row[], sides: Side[], context: TableContext): Float64Array[] {
  const cells = sides.flatMap(({ column }) => rows.map(({ line, cells }) => ({ line, text: cells[column.at] || "0" })));
  readAmountDashes(
    sheet.name,
    cells,
    sides.some(({ isMost }) => isMost),
    context,
  );
  const numbers = readNumbers(sheet, cells, context.decimal);
  for (const [k, { line, text }] of cells.entries()) {
    const { isMost, column } = sides[Math.floor(k / rows.length)];
    if (!Number.isFinite(numbers[k]) && !(isMost && numbers[k] > 0))
      throw errorAt(sheet.name, line, `the amount is ${quote(text)}; it must be finite.`);
    if (numbers[k] < 0 && sides.length > 1)
      throw errorAt(
        sheet.name,
        line,
        `${quote(column.heading)} is ${quote(text)}; with a column for each side, write amounts without a sign.`,
      );
  }
  return sides.map((_, k) => numbers.subarray(k * rows.length, (k + 1) * rows.length));
}

/** A table of what the nodes send or receive. Those of the arcs that it leaves out only pass things on. */
function readSupply(sheet: Sheet, nodes: CostAxis, arcs: ArcArrays, context: TableContext): Network["supply"] {
  const { name } = sheet;
  const { note } = context;
  const table = columnsOf(
    sheet,
    ({ cells }, at) => at > 0 && cells.some((cell) => !looksNumeric(cell) && nodes.labels.has(labelKey(cell))),
  );
  noteTitle({ ...sheet, preamble: table.titles }, note);
  refuseLongRows(sheet, table);
  const labels = labelColumn(table, nodes);
  const others = table.columns.filter((column) => column !== labels);
  const sides = sidesOf(sheet, others, context);
  const unused = others.filter((column) => !sides.some((side) => side.column === column));
  if (unused.length > 0) note(`${name}: ${sayUnused(unused)}`);
  const amounts = amountsOf(sheet, table.body, sides, context);
  const linked = nodes.labels.size;
  const [min, max] = [0, 1].map(() => new Array<number>(linked).fill(0));
  const lines = new Map<number, number>();
  for (const [row, { line, cells }] of table.body.entries()) {
    const label = cells[labels.at] ?? "";
    const isLast = row > 0 && row === table.body.length - 1;
    const isTotal = isLast && (label === "" || namesTotal(label)) && !nodes.labels.has(labelKey(label));
    if (isTotal && amounts.every((own) => addsUp(own.subarray(0, row), own[row]))) {
      note(`${name}, line ${line}: the total adds up, and was not used.`);
      break;
    }
    if (label === "") throw errorAt(name, line, "the amount has no label.");
    const node = nodes.idOf(label, line);
    if (lines.has(node))
      throw errorAt(name, line, `${quote(label)} is listed twice (also on line ${lines.get(node)}); keep one row.`);
    lines.set(node, line);
    [min[node], max[node]] = [0, 0];
    for (const [k, { sign, isMost, isLeast }] of sides.entries()) {
      const amount = amounts[k][row];
      const ends = [isMost && amount > 0 ? 0 : amount, isLeast && amount > 0 ? Infinity : amount].map(
        (end) => sign * end,
      );
      min[node] += Math.min(...ends);
      max[node] += Math.max(...ends);
    }
  }
  refuseMisspelt(name, nodes, arcs, (node) => lines.has(node));
  const all = [...nodes.labels.values()];
  const [passing, alone] = [all.filter(({ id }) => !lines.has(id)), all.slice(linked)].map((own) =>
    own.map(({ label }) => quote(label)),
  );
  if (passing.length > 0) note(`${name} does not list ${listSome(passing)}, so nothing starts or ends there.`);
  if (alone.length > 0) note(`${name}: no arc leads to or from ${listSome(alone)}.`);
  return min.every((least, node) => least === max[node]) ? min : { min, max };
}

export function readNetworkTables(arcFile: InputFile, nodeFile: InputFile, context: TableContext): LabelledNetwork {
  const nodes = new CostAxis(undefined);
  const arcs = readArcs(readSheet(arcFile, context.note), nodes, context);
  const supply = readSupply(readSheet(nodeFile, context.note), nodes, arcs, context);
  return { network: { supply, arcs }, labels: [...nodes.labels.values()].map(({ label }) => label) };
}
