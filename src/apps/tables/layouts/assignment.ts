import type { AssignmentCost } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { looksLikeCost, mayBeSpoilt } from "../formats/marks.js";
import { isNpy, readNpy } from "../formats/npy.js";
import { labelKey, type Row, type Sheet } from "../formats/sheet.js";
import type { AxisLabels } from "../labelled.js";
import { readBareMatrix } from "./bare-matrix.js";
import { type Column, type Columns, columnsOf, isAskedFor } from "./columns.js";
import type { CostTable } from "./cost-table.js";
import { readLongCosts } from "./costs.js";
import { demandsNumbers, namesChoice, namesCost, namesDistance, namesRemarks, namesTotal } from "./headings.js";
import { toCost } from "./table-to-cost.js";
import { isNamedTableau } from "./tableau.js";

export interface LabelledAssignment {
  cost: AssignmentCost & { shape: readonly number[] };
  axes: AxisLabels[];
  /** By column: how many rows it takes, where that is not one. */
  seats?: number[];
  /** The costs are the ranks of choices. */
  isRanked?: boolean;
}

const NAMES = ["row", "column"];

/** The two columns of labels, if the table is a long one. A matrix names each of its rows once, whatever remarks it has. */
function pairColumns({ columns, header, body }: Columns, context: TableContext): Column[] | undefined {
  const used = columns.filter(({ heading, isNumeric }) => isNumeric || !namesRemarks(heading));
  const texts = used.filter(
    ({ isNumeric, sample, heading }) => !isNumeric && sample.length > 0 && !demandsNumbers(heading),
  );
  const numeric = used.filter(({ isNumeric }) => isNumeric);
  const repeats = ({ at }: Column): boolean =>
    new Set(body.map(({ cells }) => labelKey(cells[at] ?? ""))).size < body.length;
  const isCost = (column: Column): boolean =>
    isAskedFor(column, context) || (namesCost(column.heading) && demandsNumbers(column.heading));
  if (texts.length > 1) {
    const [{ heading }, { sample, at }] = texts;
    const mayBeLabels =
      sample.length === body.length && !(header && heading === "") && at < (numeric[1]?.at ?? Infinity);
    const isValued = numeric.some((column) => isCost(column) || namesDistance(column.heading));
    const isPlain = numeric.length < 2 && !sample.some((cell) => looksLikeCost(cell) || mayBeSpoilt(cell));
    if (repeats(texts[0]) || (mayBeLabels && (isValued || isPlain))) return texts.slice(0, 2);
  }
  const [first, second, ...rest] = used;
  if (!header || rest.length === 0 || first.heading === "" || isCost(first) || isCost(second)) return undefined;
  const isLong = rest.some(isCost)
    ? rest.length === 1 || repeats(first)
    : rest.length === 1 && repeats(first) && repeats(second);
  return isLong ? [first, second] : undefined;
}

export function readPairs(sheet: Sheet, context: TableContext): CostTable {
  const { name } = sheet;
  if (isNamedTableau(sheet))
    throw new UsageError(`${name} has a supply column and a demand row; pass it to axial solve.`);
  const table = readLongPairs(sheet, context) ?? readBareMatrix(sheet, context);
  if (table.axes.length === 2) return table;
  throw new UsageError(
    `${name} has ${table.axes.length} columns of labels, but an assignment has two; use axial solve --integer.`,
  );
}

/** A long table whose labels no other table tells of. Returns nothing for a matrix. */
export function readLongPairs(sheet: Sheet, context: TableContext): CostTable | undefined {
  const parts = columnsOf(sheet);
  const pair = context.labels ? undefined : pairColumns(parts, context);
  if (!pair) return undefined;
  const isTotal = ({ cells }: Row): boolean => namesTotal(cells[pair[0].at]) && !cells[pair[1].at];
  const routes = parts.body.filter((row) => !isTotal(row));
  const known = new Set(pair.flatMap(({ at }) => routes.map(({ cells }) => labelKey(cells[at] ?? ""))));
  const isKnown = (label: Cell): boolean => label !== "" && known.has(labelKey(label));
  return readLongCosts(sheet, { isKnown, tables: 2, mostAxes: 2 }, context);
}

/** A matrix, with or without labels, or a long table of pairs. */
export function readAssignment(file: InputFile, context: TableContext): LabelledAssignment {
  if (isNpy(file)) return { cost: readNpy(file), axes: NAMES.map((name) => ({ name })) };
  const sheet = readSheet(file, context.note);
  try {
    return toAssignment(readPairs(sheet, context), context);
  } catch (error) {
    if (error instanceof UsageError && sheet.rows[0].cells.some(namesChoice))
      error.message += " For ranked choices, pass --at-most with a table of the options and their places.";
    throw error;
  }
}

export function toAssignment(table: CostTable, context: TableContext): LabelledAssignment {
  if (table.capacities)
    context.note(`${table.name}: an assignment has no capacities, so they were not used after all.`);
  const axes = table.axes.map(({ heading, labels }, k) => ({
    name: heading ?? NAMES[k],
    labels: [...labels.values()].map(({ label }) => label),
  }));
  const { cost } = toCost(
    table,
    axes.map(({ labels }) => [...labels.keys()]),
    axes,
    context.maximize === true,
  );
  const shape = axes.map(({ labels }) => labels.length);
  return {
    cost: (cost instanceof Float64Array
      ? { data: cost, shape }
      : { ...(cost as object), shape }) as LabelledAssignment["cost"],
    axes,
  };
}
