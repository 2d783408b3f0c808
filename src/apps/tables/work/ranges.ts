import { refuseSearch } from "../../../api/sensitivity/sensitivity.js";
import { readModel } from "../../../core/model/read-model.js";
import type { Problem, Solution } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LabelledProblem } from "../labelled.js";
import { cellRecords, formatRanges, rangesIfAny, rangeTables } from "../output/sensitivity.js";
import type { Sheets, Watcher } from "./report.js";

/** What a sensitivity report adds to each kind of output. */
export interface RangeReport {
  json(): object;
  sheets: Sheets;
  text(): string;
}

/** Fails before a solve whose answer could have no ranges. */
export function refuseRanges(problem: Problem, { sensitivity, best, normalize = false, nameOf }: TableContext): void {
  if (!sensitivity) return;
  if (best !== undefined)
    throw new UsageError(`${nameOf("sensitivity")} is about the best plan alone; drop ${nameOf("best")}.`);
  refuseSearch(readModel(problem, normalize));
}

export function rangesOf(
  labelled: LabelledProblem,
  solution: Solution,
  context: TableContext,
  { onRanges }: Watcher,
): RangeReport | undefined {
  const ranges = context.sensitivity && rangesIfAny(labelled, solution, context, onRanges);
  if (!ranges) return undefined;
  const tables = rangeTables(labelled, ranges);
  return {
    json: () => ({ sensitivity: { cells: cellRecords(ranges, labelled.axes.length), bounds: ranges.bounds } }),
    sheets: Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, () => table])),
    text: () => formatRanges(tables),
  };
}
