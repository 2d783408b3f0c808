import { refuseSearch } from "../../api/sensitivity/sensitivity.js";
import { readModel } from "../../core/model/model.js";
import type { Problem, Solution } from "../../index.js";
import { UsageError } from "../tables/errors.js";
import type { LabelledProblem } from "../tables/labelled.js";
import { cellRecords, formatRanges, rangesIfAny, rangeTables } from "../tables/output/sensitivity.js";
import { type Flags, note } from "./flags.js";
import type { Sheets } from "./output.js";

/** What --sensitivity adds to each kind of output. */
export interface RangeReport {
  json(): object;
  sheets: Sheets;
  text(): string;
}

/** Fails before a solve whose answer could have no ranges. */
export function refuseRanges(problem: Problem, { sensitivity, best, normalize = false }: Flags): void {
  if (!sensitivity) return;
  if (best !== undefined) throw new UsageError("--sensitivity is about the best plan alone; drop --best.");
  refuseSearch(readModel(problem, normalize));
}

export function rangesOf(labelled: LabelledProblem, solution: Solution, flags: Flags): RangeReport | undefined {
  const ranges = flags.sensitivity && rangesIfAny(labelled, solution, note);
  if (!ranges) return undefined;
  const tables = rangeTables(labelled, ranges);
  return {
    json: () => ({ sensitivity: { cells: cellRecords(ranges, labelled.axes.length), bounds: ranges.bounds } }),
    sheets: Object.fromEntries(Object.entries(tables).map(([name, table]) => [name, () => table])),
    text: () => formatRanges(tables),
  };
}
