// Which columns of a table of amounts hold its labels: before the costs are read, beside them, or with no costs at all.

import type { Cell } from "../../formats/cell.js";
import { labelKey } from "../../formats/sheet.js";
import { axisOf, type CostAxis } from "../model/cost-table.js";
import { BOUNDS, type Column, having, type Parts, type Table } from "../reading.js";
import { isIndex, isText, type LabelTest, namesEachRow, repeatsIn } from "./columns.js";
import type { Guessing } from "./corrections.js";
import { FIXED_COST, LEAST, MOST, meansBound, namesBound, namesPlace, namesRemarks, namesTotal } from "./headings.js";
import { free, isAskedFor } from "./roles.js";

/** What the amount tables tell about the cost table. */
export interface Expectation {
  isKnown: LabelTest;
  /** The same, with what may be the name of a total. */
  mayBeKnown: LabelTest;
  /** The keys of the headings over their labels. */
  headings: Set<string>;
  /** They can cover no more axes than this. */
  mostAxes: number;
}

/** Numbers that are no labels: by their heading or, where none is headed as amounts, by coming last. */
function amountColumns(parts: Parts, isNamedAxis: (column: Column) => boolean = () => false): Column[] {
  const numeric = parts.columns.filter((column) => column.isNumeric && !isNamedAxis(column));
  const headed = numeric.filter(
    ({ heading }) => namesBound(heading) || [LEAST, MOST, FIXED_COST].some(({ means }) => means(heading)),
  );
  const isSettled = having(parts, ...BOUNDS).length > 0 || headed.some(({ heading }) => meansBound(heading));
  return isSettled
    ? headed
    : [...headed, ...numeric.filter(({ role, heading }) => !role && !namesPlace(heading)).slice(-1)];
}

/** The cells that may be labels, the headings over them, and how many axes they may be on. */
function likelyLabels(parts: Parts): { cells: Cell[]; headings: string[]; axes: number } {
  const { header, body, columns } = parts;
  const numbers = columns.filter((column) => column.isNumeric && !isIndex(parts, column));
  const isMatrix =
    numbers.length > 1 &&
    (columns.length > 2 || (body.length === 1 && !!header)) &&
    !numbers.some(
      ({ heading, at }) => meansBound(heading) && (at > 0 || columns.some(({ heading: own }) => namesPlace(own))),
    );
  const amounts = isMatrix && header ? numbers.filter(({ at }) => at > 0) : amountColumns(parts);
  const texts = columns.filter((column) => isText(column) && !namesRemarks(column.heading));
  const before = texts.filter(({ at }) => at < (isMatrix ? numbers[0] : (amounts[0] ?? numbers[0]))?.at);
  const isCode = ({ at, sample }: Column): boolean =>
    at === 0 || (!(isMatrix && header) && sample.every((cell) => /^\d+$/.test(labelKey(cell))));
  const codes = numbers.filter((column) => !amounts.includes(column) && isCode(column));
  const candidates = [
    ...(before.length > 0
      ? before
      : texts.filter(({ sample }) => sample.length >= Math.min(body.length - 1, 1000) || codes.length === 0)),
    ...codes,
  ];
  const telling = candidates.filter(
    (column) => namesEachRow(body, column) && (!column.isNumeric || column === codes[0]),
  );
  const labels = telling.length > 0 ? telling : candidates;
  const across = isMatrix
    ? (header ?? body[0]).cells.filter((_, at) =>
        header
          ? header.cells.length < columns.length ||
            (!isText(columns[at]) && (body.length === 1 || !labels.includes(columns[at])))
          : at > 0,
      )
    : [];
  return {
    cells: [...labels.flatMap(({ at }) => body.map(({ cells }) => cells[at] ?? "")), ...across],
    headings: labels.map(({ heading }) => heading),
    axes: Math.max(1, telling.length > 0 ? 1 : labels.length) + Number(isMatrix && body.length > 1),
  };
}

/** Of the `tables`, and the `axes` that are known already. So many `pairs` of tables are the two sides of one axis. */
export function expectationOf(tables: Parts[], axes: CostAxis[], pairs: number): Expectation {
  const found = tables.map(likelyLabels);
  const keysOf = (cells: Cell[]): Set<string> => new Set(cells.filter((cell) => cell !== "").map(labelKey));
  const all = keysOf([...axes.flatMap(({ labels }) => [...labels.keys()]), ...found.flatMap(({ cells }) => cells)]);
  const totals = keysOf(
    tables.flatMap(({ header, body }) =>
      [header, body[0], body.at(-1)].flatMap((row) => row?.cells.filter(namesTotal) ?? []),
    ),
  );
  return {
    isKnown: (cell) => all.has(labelKey(cell)) && !totals.has(labelKey(cell)),
    mayBeKnown: (cell) => all.has(labelKey(cell)),
    headings: keysOf(found.flatMap(({ headings }) => headings)),
    mostAxes: found.reduce((sum, own) => sum + own.axes, axes.length - pairs),
  };
}

/** Those with labels of the costs' axes. One that is not needed to tell the rows apart is none: a plant's town may be a market too. */
export function axisColumns(table: Table, axes: CostAxis[], context: Guessing): Column[] {
  const { body, header } = table;
  const isNamed = ({ heading }: Column): boolean =>
    heading !== "" && axes.some((axis) => labelKey(axis.heading ?? "") === labelKey(heading));
  const amounts = amountColumns(table, isNamed);
  const merit = (column: Column): number =>
    4 * Number(isNamed(column)) + 2 * Number(namesPlace(column.heading)) + Number(!column.isNumeric);
  const candidates = free(table).filter((column) => !amounts.includes(column) && !isAskedFor(column, context));
  const [labels, taken] = [having(table, "label"), [] as number[]];
  for (const column of [...labels, ...candidates.sort((a, b) => merit(b) - merit(a))]) {
    const isComplete = labels.length > 0 && namesAll(table, labels);
    const isWhole = labels.length === 1 && body.length >= axes[taken[0]]?.labels.size;
    if (!column.role && !isNamed(column) && isComplete && (isWhole || (column.isNumeric && header))) continue;
    const axis = axisOf(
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

function namesAll({ body }: Table, labels: Column[]): boolean {
  return labels.length === 1
    ? namesEachRow(body, labels[0])
    : body.every(({ cells }) => cells[labels[0].at]) && repeatsIn(body, labels) === 0;
}

/** The column with the most labels that are known; else the first text that tells the rows apart; else the first numbers. */
export function ownColumn(table: Table, isKnown: LabelTest = () => false): Column | undefined {
  const amounts = having(table, "opening").length > 0 && free(table).length === 1 ? [] : amountColumns(table);
  const others = free(table).filter(
    (column) => column.sample.length > 0 && !namesRemarks(column.heading) && !amounts.includes(column),
  );
  const merit = (column: Column): number => {
    const known = column.sample.filter(isKnown).length * (column.isNumeric ? 1 : table.body.length + 1);
    return 4 * known + 2 * Number(namesEachRow(table.body, column)) + Number(!column.isNumeric);
  };
  const isFirst = (column: Column): boolean => column === free(table)[0] || table.columns.length === 2;
  return others
    .filter((column) => !column.isNumeric || isFirst(column) || namesPlace(column.heading))
    .sort((a, b) => merit(b) - merit(a))[0];
}
