// A table of amounts: for the labels of one axis or of several, down or across, and maybe with coordinates.

import { errorAt, listSome, quote, UsageError } from "../../errors.js";
import type { Cell } from "../../formats/cell.js";
import { looksLikeCost, looksUnread } from "../../formats/marks.js";
import { looksNumeric } from "../../formats/numbers.js";
import { filledWidth, labelKey, type Row, type Sheet, sound } from "../../formats/sheet.js";
import { axisOf, type CostAxis } from "../model/cost-table.js";
import {
  BOUNDS,
  COORDINATES,
  type Column,
  having,
  nameOfColumn,
  type Parts,
  type Role,
  type Source,
  type Table,
} from "../reading.js";
import {
  isForNumbers,
  isNumbering,
  isText,
  type LabelTest,
  namesEachRow,
  partsAt,
  partsUnder,
  refuseLongRows,
  repeatsIn,
  tellingApart,
} from "./columns.js";
import type { Guessing } from "./corrections.js";
import {
  AMOUNT,
  COORDINATE_TESTS,
  demandsNumbers,
  FIXED_COST,
  type HeadingTest,
  LEAST,
  MAXIMUM,
  MINIMUM,
  MOST,
  namesBound,
  namesLabels,
  namesLatitude,
  namesLongitude,
  namesRemarks,
  namesTotal,
  SEAT,
  sideOf,
} from "./headings.js";
import { findHeader, findLabels, matrixAt } from "./matrix.js";
import { BY_HEADING, free, give, isAskedFor, settle, sheetOf, tableOf, takeValue } from "./roles.js";
import type { Expectation } from "./routes.js";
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

/** What the tables may hold as labels, before the costs have been read, beside the `axes` that are known already. */
export function expectationOf(sheets: Sheet[], axes: CostAxis[]): Expectation {
  const all = new Set(axes.flatMap(({ labels }) => [...labels.keys()]));
  const [totals, headings] = [new Set<string>(), new Set<string>()];
  let mostAxes = axes.length;
  for (const sheet of sheets) {
    const parts = partsOfAmounts(sheet);
    const { header, body, columns } = parts;
    const numbers = columns.filter((column) => column.isNumeric && !isNumbering(parts, column));
    const isMatrix =
      numbers.length > 1 &&
      (columns.length > 2 || (body.length === 1 && !!header)) &&
      !numbers.some(({ heading }) => [AMOUNT, MAXIMUM, MINIMUM].some(({ means }) => means(heading)));
    const words = columns.filter(
      (column) => isText(column) && (column.at < numbers[0]?.at || numbers.length < 2) && !namesRemarks(column.heading),
    );
    const before = words.filter(({ at }) => at < numbers[numbers.length - 1]?.at);
    const codes = (
      isMatrix && header ? columns.slice(0, 1) : columns.filter((column) => column !== numbers.at(-1))
    ).filter(
      (column) =>
        column.isNumeric &&
        (column.at === 0 || column.sample.every((cell) => /^\d+$/.test(labelKey(cell)))) &&
        !(isNumbering(parts, column) && before.length > 0) &&
        !namesBound(column.heading),
    );
    const candidates = [...(before.length > 0 ? before : columns.filter(isText)), ...codes];
    const telling = candidates.filter((column) => namesEachRow(body, column) && (!column.isNumeric || column.at === 0));
    const labels = telling.length > 0 ? telling : candidates;
    const across = isMatrix
      ? (header ?? body[0]).cells.filter((_, at) =>
          header ? !labels.includes(columns[at]) || header.cells.length < columns.length : at > 0,
        )
      : [];
    for (const cell of [...labels.flatMap(({ at }) => body.map(({ cells }) => cells[at] ?? "")), ...across])
      all.add(labelKey(cell));
    for (const row of [body[0], body[body.length - 1]])
      for (const cell of [...row.cells, across.at(-1) ?? ""].filter(namesTotal)) totals.add(labelKey(cell));
    for (const { heading } of labels) if (heading) headings.add(labelKey(heading));
    mostAxes += Math.max(1, telling.length > 0 ? 1 : labels.length) + Number(isMatrix && body.length > 1);
  }
  all.delete("");
  return {
    isKnown: (cell) => all.has(labelKey(cell)) && !totals.has(labelKey(cell)),
    mayBeKnown: (cell) => all.has(labelKey(cell)),
    headings,
    mostAxes,
  };
}

/** The columns that hold labels of the costs' axes. One that is not needed to tell the rows apart is none: a plant's town may be a market too. */
function axisColumns(table: Table, axes: CostAxis[], context: Guessing): Column[] {
  const { body, header } = table;
  const isNamed = ({ heading }: Column): boolean =>
    heading !== "" && axes.some((axis) => labelKey(axis.heading ?? "") === labelKey(heading));
  const last = free(table).findLast((column) => column.isNumeric && !isNamed(column));
  const merit = (column: Column): number =>
    4 * Number(isNamed(column)) +
    2 * Number(!isNumbering(table, column)) +
    Number(!column.isNumeric || column.at === 0);
  const [labels, taken] = [having(table, "label"), [] as number[]];
  for (const column of [...labels, ...free(table).sort((a, b) => merit(b) - merit(a))]) {
    const isValue =
      !column.role &&
      (column === last ||
        isAskedFor(column, context) ||
        (column.isNumeric && demandsNumbers(column.heading) && !isNamed(column)));
    const isComplete =
      labels.length > 0 && body.every(({ cells }) => cells[labels[0].at]) && repeatsIn(body, labels) === 0;
    const isWhole = labels.length === 1 && body.length >= axes[taken[0]]?.labels.size;
    const isSpare = !column.role && !isNamed(column) && isComplete && (isWhole || (column.isNumeric && !!header));
    const axis =
      isValue || isSpare
        ? -1
        : axisOf(
            column.sample.filter((cell) => !namesTotal(cell)),
            column.heading,
            axes,
            taken,
          );
    if (axis >= 0) taken.push(axis);
    if (axis >= 0 && !column.role) labels.push(column);
  }
  return labels;
}

/** The column with the most labels that are known; else the first text that tells the rows apart; else the first of all. */
function ownColumn(table: Table, isKnown: LabelTest = () => false): Column | undefined {
  const candidates = free(table).filter((column) => column.sample.length > 0 && !namesRemarks(column.heading));
  const isAmount = ({ heading }: Column): boolean =>
    namesBound(heading) ||
    namesRange([heading, heading]) ||
    LEAST.means(heading) ||
    MOST.means(heading) ||
    FIXED_COST.mentions(heading);
  const isAlone = candidates.length === 1 && having(table, ...BOUNDS, "opening").length === 0;
  const merit = (column: Column): number => {
    if (column.isNumeric && (isAlone || isAmount(column) || (column !== candidates[0] && !namesLabels(column.heading))))
      return -1;
    const known = column.sample.filter(isKnown).length * (column.isNumeric ? 1 : table.body.length + 1);
    return 4 * known + 2 * Number(namesEachRow(table.body, column)) + Number(!column.isNumeric);
  };
  const [best] = candidates.toSorted((a, b) => merit(b) - merit(a));
  return best && merit(best) >= 0 ? best : undefined;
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

/** Where the user has called a column the amount, the table's use says what kind of bound that is. */
function withOwnBound(table: Table): Table {
  for (const column of having(table, "amount")) column.role = boundOf(table.source).role;
  return table;
}

/**
 * With the `axes` of the costs, an optional table that has none of their labels gives nothing. Without them, `isKnown`
 * may tell of labels that occur elsewhere.
 */
export function guessAmounts(
  source: Source,
  context: Guessing,
  axes?: CostAxis[],
  mayOccur?: LabelTest,
): Table | undefined {
  const sheet = sheetOf(source, context);
  const isKnown: LabelTest | undefined = axes
    ? (cell) => axes.some(({ labels }) => labels.has(labelKey(cell)))
    : mayOccur;
  const { role, meanings } = boundOf(source);
  const headerAt = axes && isKnown && source.use !== "range" ? findHeader(source.judged ?? sheet, isKnown) : -1;
  if (
    axes &&
    headerAt >= 0 &&
    (filledWidth(sheet.rows[headerAt]) > 2 ||
      (sheet.rows.length === headerAt + 2 && !sheet.rows[headerAt].cells.some(looksNumeric)))
  ) {
    const table = matrixAt(source, "amounts across", headerAt, context, isKnown);
    findLabels(table, isKnown);
    const [labels] = having(table, "label");
    const isRow =
      table.body.length === 1 && labels && !labels.isChosen && axisOf(labels.sample, labels.heading, axes, []) < 0;
    if (isRow) Object.assign(labels, { role: "unused", why: "it names the row", isChosen: true });
    table.side = sideOf(isRow ? labels.sample[0] : labels?.heading);
    if (source.isOptional && labels && !isRow && !labels.sample.some(isKnown as LabelTest)) return undefined;
    give(free(table), "amount", "under a label of the costs");
    return settle(withOwnBound(table), context);
  }
  // A first row may lack its amount, and must not pass for the header then.
  const isLabel = (cell: Cell): boolean => !!isKnown?.(cell) && !looksNumeric(cell);
  const isBody = (row: Row, at: number): boolean =>
    row.cells.some(isLabel) &&
    !row.cells.some((cell) => namesBound(cell) || SEAT.mentions(cell)) &&
    (filledWidth(row) > 1
      ? !!axes || at > 0
      : !sheet.rows.slice(at + 1).some(({ cells }) => cells[0] === row.cells[0]));
  let parts = partsOfAmounts(sheet, isBody);
  // "market,2026" reads like data, until the costs show that "market" is a heading.
  const isHeading = (cell: Cell): boolean =>
    !isKnown?.(cell) && !!axes?.some(({ heading }) => heading !== undefined && labelKey(heading) === labelKey(cell));
  if (!parts.header && parts.body.length > 1 && parts.body[0].cells.some(isHeading))
    parts = partsAt(sheet, parts.titles.length + 1, true);
  const table = withOwnBound(tableOf(source, "amounts", parts, context));
  const [tests = [], roles = []] =
    systemOf(free(table).map((column) => (isAskedFor(column, context) ? "" : column.heading))) ?? [];
  for (const [k, test] of tests.entries())
    give(
      free(table).find(({ heading }) => test(heading)),
      roles[k],
      BY_HEADING,
    );
  if (axes) give(axisColumns(table, axes, context), "label", "the costs have these labels");
  const hasAny = (column: Column): boolean =>
    !column.isNumeric || column.at === 0 ? column.sample.some(isKnown as LabelTest) : false;
  if (
    source.isOptional &&
    having(table, "label").length === 0 &&
    !(table.columns.length === 2 && table.columns.some(hasAny))
  )
    return undefined;
  if (source.isOptional && !free(table).some(isForNumbers) && having(table, ...BOUNDS, "opening").length === 0)
    return undefined;
  refuseLongRows(table);
  if (having(table, "label").length === 0) give(ownColumn(table, isKnown), "label", "it names the rows");
  if (isNumbering(table, table.columns[0]) && table.columns.length > 2)
    give(table.columns[0], "unused", "it only numbers the rows");
  const hasOnlyFees = having(table, "opening").length > 0 && !free(table).some(isForNumbers);
  if (source.use === "range") takeRange(table);
  else if (having(table, ...BOUNDS).length === 0 && !hasOnlyFees) takeValue(table, role, [...meanings], context);
  const [labels, values] = [having(table, "label"), having(table, ...BOUNDS)];
  const [telling] = labels.length > 0 ? tellingApart(table.body, labels, free(table).filter(isText)) : [];
  if (telling)
    throw new UsageError(
      `${table.name}: ${nameOfColumn(table, telling)} tells rows with the same label apart, but the costs have no such labels; keep one row for each, or add it to the costs.`,
    );
  if (labels.length === 0 && having(table, ...COORDINATES).length === 0)
    throw new UsageError(`${table.name} has no labels; give it a column of them, beside the amounts.`);
  if (labels.length === 0) table.notes.push(`${table.name} has no names, so its rows were numbered from 1.`);
  else if (labels.length === 1) dropTotalRow(table, labels[0], values, isKnown, !!axes);
  else if (values.length > 0) flatten(table, labels, values[0], isKnown ?? (() => false));
  table.side = sideOf(values[0]?.heading) ?? sideOf(source.part || table.name);
  return settle(table, context);
}

/**
 * Refuses a table that would be left out only because it cannot be read: one that has labels of the problem, and beside
 * them an error, or text where a heading or the text itself shows that a number belongs.
 */
export function refuseUnread({ part, sheet }: Source, isLabel: LabelTest): void {
  const { name, rows } = sheet as Sheet;
  const labelled = rows.filter(({ cells }) => cells.some(isLabel));
  if (labelled.length === 0) return;
  sound(sheet as Sheet);
  const header = rows.find((row) => filledWidth(row) > 1);
  for (const row of labelled) {
    const isDue = (at: number): boolean =>
      row !== header && (demandsNumbers(header?.cells[at]) || demandsNumbers(part));
    const odd = row.cells.find(
      (cell, at) => cell !== "" && !isLabel(cell) && !looksLikeCost(cell) && (looksUnread(cell) || isDue(at)),
    );
    if (odd) throw errorAt(name, row.line, `${quote(odd)} is not a number.`);
  }
}
