// A table of amounts: for the labels of one axis or of several, down or across, and maybe with coordinates.

import { listSome, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { looksNumeric } from "../../formats/numbers.js";
import { filledWidth, labelKey, type Row, type Sheet } from "../../formats/sheet.js";
import { axisOf, type CostAxis } from "../model/cost-table.js";
import {
  BOUNDS,
  COORDINATES,
  having,
  nameOfColumn,
  type Parts,
  type Role,
  type Source,
  type Table,
} from "../reading.js";
import { axisColumns, ownColumn } from "./amount-labels.js";
import {
  isForNumbers,
  isIndex,
  isText,
  type LabelTest,
  partsAt,
  partsUnder,
  refuseLongRows,
  tellingApart,
} from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  AMOUNT,
  COORDINATE_TESTS,
  type HeadingTest,
  LEAST,
  MAXIMUM,
  MINIMUM,
  MOST,
  namesBound,
  namesLatitude,
  namesLongitude,
  SEAT,
  sideOf,
} from "./headings.js";
import { findHeader, findLabels, matrixAt } from "./matrix.js";
import {
  askWhich,
  BY_HEADING,
  dropIndex,
  free,
  give,
  isAskedFor,
  pricesOpenTo,
  settle,
  sheetOf,
  tableOf,
  takeFixedCosts,
  takeValue,
} from "./roles.js";
import { dropTotalRow, flatten } from "./totals.js";

/** By a table's use: the role of its amounts, and what their heading may mean, the likeliest first. */
const VALUES = {
  exact: { role: "amount", meanings: [AMOUNT, MAXIMUM, SEAT] },
  "at-most": { role: "capacity", meanings: [MAXIMUM, AMOUNT, SEAT] },
  "at-least": { role: "min", meanings: [MINIMUM, AMOUNT] },
} as const;

const boundOf = ({ use }: Source): (typeof VALUES)[keyof typeof VALUES] =>
  VALUES[use as keyof typeof VALUES] ?? VALUES.exact;

const SYSTEMS: [HeadingTest[], Role[]][] = [
  [
    [namesLongitude, namesLatitude],
    ["longitude", "latitude"],
  ],
  [COORDINATE_TESTS, ["x", "y", "z"]],
];

/** The tests and the roles of the coordinates that a header names. */
export function systemOf(cells: Cell[]): [HeadingTest[], Role[]] | undefined {
  return SYSTEMS.find(
    ([[first, second]]) =>
      [first, second].every((test) => cells.filter(test).length === 1) &&
      cells.findIndex(first) !== cells.findIndex(second),
  );
}

const namesRange = (cells: Cell[]): boolean => cells.some(LEAST.mentions) && cells.some(MOST.mentions);

export function partsOfAmounts(sheet: Sheet, isBody?: (row: Row, at: number) => boolean): Parts {
  return partsUnder(sheet, (cells) => !cells.some(looksNumeric) && (!!systemOf(cells) || namesRange(cells)), isBody);
}

function takeRange(table: Table): void {
  const { name } = table;
  const numeric = free(table).filter(isForNumbers);
  const sides = [
    ["min", LEAST, MOST],
    ["capacity", MOST, LEAST],
  ] as const;
  for (const [role, own, other] of sides) {
    const loose = free(table).filter(
      ({ heading }) => own.mentions(heading) && (own.means(heading) || !other.mentions(heading)),
    );
    const sure = loose.filter(({ heading }) => own.means(heading));
    const found = sure.length > 0 ? sure : loose.filter(isForNumbers);
    if (found.length === 1 && having(table, role).length === 0) give(found, role, BY_HEADING);
  }
  const lacking = sides.filter(([role]) => having(table, role).length === 0);
  const rest = free(table).filter(isForNumbers);
  if (lacking.length === 0) return;
  if (rest.length < lacking.length)
    throw new UsageError(`${name} needs two columns of numbers for a range; head them min and max.`, {
      usage: "Or pass it with --at-most or --at-least.",
    });
  if (rest.length > lacking.length)
    throw new UsageError(
      `${name}: which of ${listSome(numeric.map((column) => nameOfColumn(table, column)))} are the least and the most? Head just those two min and max.`,
      { usage: "Or name them with --as." },
    );
  for (const [k, [role]] of lacking.entries()) give(rest[k], role, "by its place");
  const [least, most] = sides.map(([role]) => nameOfColumn(table, having(table, role)[0]));
  table.notes.push(`${name}: ${least} was taken as the least, and ${most} as the most.`);
}

/** A price counts by its heading only if the table has a bound on that side. */
function takePrices(table: Table, context: Guessing): void {
  for (const [role, { means }] of pricesOpenTo(table)) {
    const found = free(table).filter((column) => means(column.heading) && !isAskedFor(column, context));
    if (found.length > 1)
      throw askWhich(table, found, role, ` has several prices for being ${role} a bound. Which one counts?`);
    give(found.filter(isForNumbers), role, BY_HEADING);
  }
}

/** Where the user has called a column the amount, the table's use says what kind of bound that is. */
function withOwnBound(table: Table): Table {
  for (const column of having(table, "amount")) column.role = boundOf(table.source).role;
  return table;
}

/** Labels along the header: one row of amounts, or a matrix over two axes. */
function guessAcross(
  source: Source,
  headerAt: number,
  axes: CostAxis[],
  isKnown: LabelTest,
  context: Guessing,
): Table | undefined {
  const table = matrixAt(source, "amounts across", headerAt, context, isKnown);
  findLabels(table, isKnown);
  const [labels] = having(table, "label");
  const isRow =
    table.body.length === 1 &&
    labels &&
    !labels.isChosen &&
    (isIndex(table, labels) || axisOf(labels.sample, labels.heading, axes, []) < 0);
  if (isRow) Object.assign(labels, { role: "unused", why: "it names the row", isChosen: true });
  table.side = sideOf(isRow ? labels.sample[0] : labels?.heading);
  if (source.isOptional && labels && !isRow && !labels.sample.some(isKnown)) return undefined;
  give(free(table), "amount", "under a label of the costs");
  return settle(withOwnBound(table), context);
}

/** A first row may lack its amount, and must not pass for the header then. Nor must "market,2026" pass for a row. */
function partsBeside(sheet: Sheet, axes: CostAxis[] | undefined, isKnown: LabelTest = () => false): Parts {
  const { rows } = sheet;
  const isBody = ({ cells }: Row, at: number): boolean => {
    if (
      !cells.some((cell) => isKnown(cell) && !looksNumeric(cell)) ||
      cells.some((cell) => namesBound(cell) || SEAT.mentions(cell))
    )
      return false;
    // Labels that merely occur in another file may be its title or its headings.
    if (!axes && !(at > 0 && filledWidth(rows[at - 1]) > 1)) return false;
    return filledWidth(rows[at]) > 1 || !rows.slice(at + 1).some((row) => row.cells[0] === cells[0]);
  };
  const parts = partsOfAmounts(sheet, isBody);
  const isHeading = (cell: Cell): boolean =>
    !isKnown(cell) && !!axes?.some(({ heading }) => heading !== undefined && labelKey(heading) === labelKey(cell));
  return !parts.header && parts.body.length > 1 && parts.body[0].cells.some(isHeading)
    ? partsAt(sheet, parts.titles.length + 1, true)
    : parts;
}

/** Leaves out the totals, and refuses rows that only a column of the table's own tells apart, unless they are sizes to open. */
function settleRows(table: Table, isKnown: LabelTest | undefined, hasAxes: boolean): void {
  const [sizes] =
    hasAxes && having(table, "opening").length > 0 && having(table, "label").length === 1
      ? tellingApart(table.body, having(table, "label"), free(table))
      : [];
  if (sizes) Object.assign(sizes, { role: "label", why: "it tells the sizes of a site apart", isOfSizes: true });
  for (const column of sizes ? having(table, "min") : [])
    Object.assign(column, { role: "lot", why: "it binds only the size that opens" });
  const [{ name }, labels, values] = [table, having(table, "label"), having(table, ...BOUNDS)];
  const [telling] = labels.length > 0 ? tellingApart(table.body, labels, free(table).filter(isText)) : [];
  if (telling)
    throw new UsageError(
      `${name}: ${nameOfColumn(table, telling)} tells rows with the same label apart, but the costs have no such labels; keep one row for each, or add it to the costs.`,
    );
  if (labels.length === 0 && having(table, ...COORDINATES).length === 0)
    throw new UsageError(`${name} has no labels; give it a column of them, beside the amounts.`);
  if (labels.length === 0) table.notes.push(`${name} has no names, so its rows were numbered from 1.`);
  else if (labels.length === 1) dropTotalRow(table, labels[0], values, isKnown, hasAxes);
  else if (values.length > 0) flatten(table, labels, values[0], isKnown ?? (() => false));
}

/**
 * With the `axes` of the costs, an optional table that has none of their labels gives nothing. Without them, `mayOccur`
 * can tell of labels that occur elsewhere.
 */
export function guessAmounts(
  source: Source,
  context: Guessing,
  axes?: CostAxis[],
  mayOccur?: LabelTest,
): Table | undefined {
  const sheet = sheetOf(source, context);
  const isLabel: LabelTest = (cell) => !!axes?.some(({ labels }) => labels.has(labelKey(cell)));
  const isKnown = axes ? isLabel : mayOccur;
  const headerAt = axes && source.use !== "range" ? findHeader(source.judged ?? sheet, isLabel) : -1;
  const top = sheet.rows[headerAt];
  // Two columns of numbers are a list, whatever their first row.
  if (axes && top && (top.cells.length > 2 || !top.cells.some(looksNumeric)))
    return guessAcross(source, headerAt, axes, isLabel, context);
  const table = withOwnBound(tableOf(source, "amounts", partsBeside(sheet, axes, isKnown), context));
  const [tests = [], roles = []] =
    systemOf(free(table).map((column) => (isAskedFor(column, context) ? "" : column.heading))) ?? [];
  for (const [k, test] of tests.entries())
    give(
      free(table).find(({ heading }) => test(heading)),
      roles[k],
      BY_HEADING,
    );
  takePrices(table, context);
  dropIndex(table);
  if (axes) give(axisColumns(table, axes, context), "label", "the costs have these labels");
  const hasLabels =
    having(table, "label").length > 0 ||
    (table.columns.length === 2 &&
      table.columns.some((column) => (!column.isNumeric || column.at === 0) && column.sample.some(isLabel)));
  const hasNumbers = free(table).some(isForNumbers);
  if (source.isOptional && !(hasLabels && (hasNumbers || having(table, ...BOUNDS, "opening").length > 0)))
    return undefined;
  refuseLongRows(table);
  if (having(table, "label").length === 0) give(ownColumn(table, isKnown), "label", "it names the rows");
  const { role, meanings } = boundOf(source);
  const hasOnlyFees = having(table, "opening").length > 0 && !free(table).some(isForNumbers);
  if (source.use === "range") takeRange(table);
  else if (having(table, ...BOUNDS).length === 0 && !hasOnlyFees) takeValue(table, role, [...meanings], context);
  takeFixedCosts(table, context);
  settleRows(table, isKnown, !!axes);
  table.side = sideOf(having(table, ...BOUNDS)[0]?.heading) ?? sideOf(source.part || table.name);
  return settle(table, context);
}
