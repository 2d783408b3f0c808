import type { ArcArrays } from "../../../index.js";
import type { TableContext } from "../context.js";
import { errorAt, quote, UsageError } from "../errors.js";
import { liftsLimit, readAmountDashes, readMarks, settleCapacity } from "../formats/marks.js";
import { type NumberCell, noteDurations, readNumbers } from "../formats/numbers.js";
import { filledWidth, type Row, type Sheet } from "../formats/sheet.js";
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
import type { CostAxis } from "./cost-table.js";
import { noteTitle } from "./header.js";
import {
  type HeadingTest,
  namesCost,
  namesDistance,
  namesHead,
  namesLimit,
  namesMinimum,
  namesTail,
  namesWeight,
} from "./headings.js";

type Roles = Record<"from" | "to" | "cost", Column> & Partial<Record<"capacity" | "min", Column>>;

function rolesByPlace({ name }: Sheet, { columns }: Columns, { note }: TableContext): Roles {
  if (columns.length !== 3)
    throw new UsageError(
      `${name} has ${columns.length} columns and no header; head them from, to, cost and, if there is one, capacity.`,
    );
  note(`${name} has no header, so its columns were taken as from, to and cost.`);
  const [from, to, cost] = columns;
  return { from, to, cost };
}

function rolesByHeading({ name }: Sheet, { columns }: Columns, context: TableContext): Roles {
  // A heading such as "cost to ship" or "time (min)" belongs to the costs.
  const isValue = (column: Column): boolean =>
    isAskedFor(column, context) || namesCost(column.heading) || namesDistance(column.heading);
  const only = (among: Column[], test: HeadingTest, what: string): Column | undefined => {
    const found = among.filter((column) => test(column.heading) && !isValue(column));
    if (found.length < 2) return found[0];
    throw new UsageError(
      `${name}: which of ${found.map(({ heading }) => quote(heading)).join(" and ")} is ${what}? Keep one of them.`,
    );
  };
  const capacity = only(columns, (heading) => namesLimit(heading) && !namesMinimum(heading), "the capacity");
  const min = only(columns, namesMinimum, "the minimum");
  const rest = columns.filter((column) => column !== capacity && column !== min);
  let [from, to] = [only(rest, namesTail, "where an arc starts"), only(rest, namesHead, "where an arc ends")];
  if (!from || !to || from === to) {
    const ends = rest.filter((column) => !isValue(column) && column.heading !== "" && !namesWeight(column.heading));
    if (ends.length !== 2 || ends[0] === to || ends[1] === from)
      throw new UsageError(`${name}: which columns hold the two ends of an arc? Head them from and to.`);
    [from, to] = ends;
    context.note(`${name}: the arcs were taken to run from ${quote(from.heading)} to ${quote(to.heading)}.`);
  }
  const values = rest.filter(
    (column) => column !== from && column !== to && column.heading !== "" && isForNumbers(column),
  );
  if (values.length === 0) throw new UsageError(`${name} has no column of costs; add one.`);
  const cost = chooseValue(name, values, [namesCost, namesWeight], context);
  const unused = rest.filter((column) => ![from, to, cost].includes(column));
  if (unused.length > 0)
    context.note(`${name}: the costs were read from ${quote(cost.heading)}, and ${sayUnused(unused)}`);
  return { from, to, cost, capacity, min };
}

/** A table with a row for each arc. Its labels join those of `nodes`. */
export function readArcs(sheet: Sheet, nodes: CostAxis, context: TableContext): ArcArrays {
  const { name } = sheet;
  // The first arc may lack its cost, and must not pass for the header then.
  const isHeader = (row: Row): boolean =>
    filledWidth(row) > 2 && row.cells.some(namesTail) && row.cells.some(namesHead);
  const table = columnsOf(sheet, (_, at) => at > 0 && isHeader(sheet.rows[at - 1]) && !isHeader(sheet.rows[at]));
  const { body } = table;
  noteTitle({ ...sheet, preamble: table.titles }, context.note);
  refuseLongRows(sheet, table);
  const roles = (table.header ? rolesByHeading : rolesByPlace)(sheet, table, context);
  const [from, to]: number[][] = [[], []];
  for (const { line, cells } of body) {
    const [tail, head] = [cells[roles.from.at], cells[roles.to.at]];
    if (!tail || !head)
      throw errorAt(name, line, `the arc has no ${tail ? "end" : "start"}; fill it in, or remove the row.`);
    if (!cells[roles.cost.at])
      throw errorAt(name, line, "the arc has no cost; write 0 if it is free, or M to close it.");
    from.push(nodes.idOf(tail, line));
    to.push(nodes.idOf(head, line));
  }
  const cellsOf = (column: Column | undefined): NumberCell[] =>
    body.map(({ line, cells }) => ({ line, text: cells[column?.at ?? -1] ?? "" }));
  const [costs, limits, minimums] = [roles.cost, roles.capacity, roles.min].map(cellsOf);
  readMarks(name, costs, context);
  for (const cell of limits) if (liftsLimit(cell.text)) cell.text = "inf";
  for (const cell of minimums) cell.text ||= "0";
  readAmountDashes(name, limits, true, context);
  readAmountDashes(name, minimums, false, context);
  const numbers = readNumbers(sheet, costs.concat(limits, minimums), context.decimal);
  noteDurations(name, costs, context.note);
  const [cost, capacity, min] = [0, 1, 2].map((k) => numbers.subarray(k * body.length, (k + 1) * body.length));
  for (const [arc, { line }] of body.entries()) {
    if (cost[arc] === -Infinity || (cost[arc] === Infinity && min[arc] > 0))
      throw errorAt(name, line, `the cost is ${cost[arc]}; use a finite number.`);
    capacity[arc] = settleCapacity(name, line, min[arc], capacity[arc], context);
  }
  return { from, to, cost, capacity, min };
}
