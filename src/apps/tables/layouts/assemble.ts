import { BALANCE_TOLERANCE } from "../../../core/model/tolerances.js";
import type { Marginal } from "../../../index.js";
import type { TableContext } from "../context.js";
import { type Note, UsageError } from "../errors.js";
import type { InputFile } from "../formats/bytes.js";
import type { Cell } from "../formats/cell.js";
import { readSheet } from "../formats/csv.js";
import { isNpy, readNpy } from "../formats/npy.js";
import { labelKey, type Sheet, widthOf } from "../formats/sheet.js";
import { type AxisLabels, defaultAxisName, type LabelledProblem } from "../labelled.js";
import { formatNumber } from "../text.js";
import { type Amounts, type BoundFile, dropTotal, mergeSides, readAmounts, sumOfAmounts, totalOf } from "./amounts.js";
import { assembleByOrder } from "./by-order.js";
import type { CostTable } from "./cost-table.js";
import { readCosts } from "./costs.js";
import { namesTotal } from "./headings.js";
import { indicesOfIds, toCost } from "./table-to-cost.js";
import { matchTables } from "./tables-to-axes.js";
import { refuseUnread } from "./unused.js";
import { likelyLabels, readWide, type SumTable, toSum } from "./wide-amounts.js";

/** An amount table as far as it can be read without the costs. */
interface Draft extends BoundFile {
  sheet: Sheet;
  /** The table as label,amount with the notes on that reading, or why it is not one. */
  reading: { table: Amounts; notes: string[] } | UsageError;
}

function draft(bound: BoundFile, context: TableContext): Draft {
  const sheet = readSheet(bound.file, context.note);
  const notes: string[] = [];
  try {
    const table = readAmounts(sheet, bound.kind, { ...context, note: (message) => notes.push(message) });
    return { ...bound, sheet, reading: { table, notes } };
  } catch (error) {
    if (!(error instanceof UsageError) || (widthOf(sheet.rows) <= 2 && !bound.isOptional)) throw error;
    return { ...bound, sheet, reading: error };
  }
}

function labelsOf({ sheet, reading }: Draft, withTotals: boolean): string[] {
  if (reading instanceof UsageError) return likelyLabels(sheet).map(labelKey);
  const total = totalOf(reading.table);
  return [...reading.table.entries.keys()].filter((key) => withTotals || key !== total || !namesTotal(key));
}

function readCostsFor(file: InputFile, drafts: Draft[], context: TableContext): CostTable {
  const wide = drafts.filter(({ reading }) => reading instanceof UsageError);
  const plain = drafts.length - wide.length;
  const tables = drafts.some(({ isOptional }) => isOptional) ? Math.min(plain, 4) : plain;
  const mostAxes = wide.reduce((axes, { sheet }) => axes + widthOf(sheet.rows) - 1, plain);
  const [labels, withTotals] = [false, true].map((keeps) => new Set(drafts.flatMap((own) => labelsOf(own, keeps))));
  const read = (known: Set<string>): CostTable =>
    readCosts(file, { isKnown: (label) => known.has(labelKey(label)), tables, mostAxes }, context);
  try {
    return read(labels);
  } catch (error) {
    // A customer may be called Total, and happen to take as much as all the others.
    if (error instanceof UsageError && withTotals.size > labels.size) return read(withTotals);
    throw error;
  }
}

function readDrafts(drafts: Draft[], costs: CostTable, context: TableContext): (Amounts | SumTable)[] {
  const { note } = context;
  const isLabel = (key: string): boolean => costs.axes.some(({ labels }) => labels.has(key));
  return drafts.flatMap(({ file, sheet, kind, reading, isOptional }): (Amounts | SumTable)[] => {
    const table = reading instanceof UsageError ? readWide(sheet, kind, costs, context) : reading.table;
    if (isOptional && (!table || ("entries" in table && ![...table.entries.keys()].some(isLabel)))) {
      refuseUnread(file, sheet, (cell: Cell) => isLabel(labelKey(cell)));
      note(`${sheet.name} has no amounts for the labels of ${costs.name}, and was not used.`);
      return [];
    }
    if (!table) throw reading;
    for (const message of "notes" in reading ? reading.notes : []) note(message);
    if ("entries" in table) dropTotal(table, isLabel, note);
    return [table];
  });
}

/** For costs that have been read without their bounds. */
export function readBoundsOf(costs: CostTable, bounds: BoundFile[], context: TableContext): (Amounts | SumTable)[] {
  return readDrafts(
    bounds.map((bound) => draft(bound, context)),
    costs,
    context,
  );
}

/**
 * Builds the problem from a cost file and its bounds, which come in the order of their flags. With `balances`, nobody
 * has said which amounts are exact, and the larger totals give way.
 */
export function assemble(
  costFile: InputFile,
  bounds: BoundFile[],
  context: TableContext,
  balances = false,
): LabelledProblem {
  const { note } = context;
  if (isNpy(costFile)) return assembleByOrder(costFile.name, readNpy(costFile), bounds, context);
  const unlabelled = bounds.find(({ file }) => isNpy(file));
  if (unlabelled)
    throw new UsageError(
      `${unlabelled.file.name} has no labels to match with ${costFile.name}; use a label,amount table, or .npy for the costs too.`,
    );
  const drafts = bounds.map((bound) => draft(bound, context));
  const costs = readCostsFor(costFile, drafts, context);
  const read = readDrafts(drafts, costs, context);
  const amounts = read.filter((table) => "entries" in table);
  const sums = read.filter((table) => "axes" in table);
  const byAxis = matchTables(amounts, costs, note, new Set(sums.flatMap(({ axes }) => axes)));
  if (balances) balance(read, note);
  return toProblem(costs, byAxis, sums, context);
}

/** Makes the exact tables with more than the least total "at most". */
export function balance(tables: (Amounts | SumTable)[], note: Note): void {
  const exact = tables.filter(({ kind }) => kind === "exact");
  const totals = exact.map((table) =>
    "entries" in table ? sumOfAmounts(table) : table.amounts.reduce((a, b) => a + b, 0),
  );
  const least = Math.min(...totals);
  for (const [k, table] of exact.entries()) {
    if (totals[k] - least <= BALANCE_TOLERANCE * least) continue;
    table.kind = "max";
    const other = exact[totals.indexOf(least)].name;
    note(
      `${table.name} totals ${formatNumber(totals[k])} but ${other} only ${formatNumber(least)}, so it was taken as "at most", and ${formatNumber(totals[k] - least)} of it is left over.`,
    );
  }
}

/** With the key of each label. An axis without a table of its own takes its labels from the costs. */
export function labelledAxes(
  costs: CostTable,
  byAxis: Amounts[][],
): { axes: AxisLabels[]; keys: string[][]; marginals: Marginal[] } {
  const merged = byAxis.map((own, axis) => {
    const { labels } = costs.axes[axis];
    return own.length > 0 ? mergeSides(own) : { labels, marginal: { size: labels.size } };
  });
  const axes = byAxis.map((own, axis) => ({
    name: costs.axes[axis].heading ?? own.find(({ heading }) => heading)?.heading ?? defaultAxisName(axis),
    labels: [...merged[axis].labels.values()].map(({ label }) => label),
    files: own.map(({ name }) => name),
  }));
  return {
    axes,
    keys: merged.map(({ labels }) => [...labels.keys()]),
    marginals: merged.map(({ marginal }) => marginal),
  };
}

export function toProblem(
  costs: CostTable,
  byAxis: Amounts[][],
  sums: SumTable[],
  { maximize = false }: TableContext,
): LabelledProblem {
  const { axes, keys, marginals } = labelledAxes(costs, byAxis);
  const indexOfId = indicesOfIds(costs, keys);
  const problem = { ...toCost(costs, indexOfId, axes, maximize), marginals };
  if (sums.length === 0) return { problem, axes };
  return {
    problem: { ...problem, sums: sums.map((table) => toSum(table, indexOfId)) },
    axes,
    sumFiles: sums.map(({ name }) => name),
  };
}
