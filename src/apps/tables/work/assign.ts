import { exported, type Format } from "../../../api/export/export.js";
import { assign, rankAssignments, rankPlans, solve } from "../../../index.js";
import type { TableContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LabelledAssignment } from "../layouts/model/assignment.js";
import {
  formatAssignment,
  matchPlan,
  matchTable,
  type Seating,
  summaryOf,
  unmatchedTable,
} from "../output/assignment.js";
import { boundTable, formatJson, rankedTable } from "../output/report.js";
import { type RangeReport, rangesOf, refuseRanges } from "./ranges.js";
import { explained, firstOf, type Job, type Sheets, type Watcher } from "./report.js";
import { seatingProblem, toSeating } from "./seating.js";

function answer(
  given: LabelledAssignment,
  context: TableContext,
  watcher: Watcher,
): { ranked: Seating[]; sheets?: Sheets; ranges?: RangeReport } {
  const { maximize, unmatchedCost, bottleneck, best } = context;
  if (!given.seats && !context.sensitivity) {
    const options = { maximize, unmatchedCost, bottleneck };
    return {
      ranked:
        best === undefined
          ? [assign(given.cost, options)]
          : firstOf(rankAssignments(given.cost, options), best, context),
    };
  }
  const labelled = seatingProblem(given, context, "sensitivity");
  refuseRanges(labelled.problem, context);
  const solutions =
    best === undefined ? [solve(labelled.problem)] : firstOf(rankPlans(labelled.problem), best, context);
  if (solutions.some(({ status }) => status !== "optimal"))
    throw new UsageError(
      "the costs lie too far apart for a proof; leave a pair out, instead of giving it a huge cost.",
    );
  const ranges = rangesOf(labelled, solutions[0], context, watcher);
  return {
    ranked: solutions.map((solution) => toSeating(given, solution, context)),
    sheets: best === undefined ? { Bounds: () => boundTable(labelled, solutions[0]), ...ranges?.sheets } : {},
    ranges,
  };
}

export function assignJob(given: LabelledAssignment, source: string, context: TableContext): Job {
  const { axes, cost } = given;
  const { maximize = false, best } = context;
  const headOf = (k: number): string => (best === undefined ? "Optimal" : `Assignment ${k + 1}`);
  const exportOf = (format: Format): string => {
    const labelled = seatingProblem(given, context, "export");
    return exported(format, labelled.problem, labelled.axes);
  };
  const run: Job["run"] = (watcher) => {
    const { ranked, sheets, ranges } = explained(() => answer(given, context, watcher), context, { axes, source });
    const [first] = ranked;
    const left = unmatchedTable(axes, first);
    const [total, ...more] = summaryOf(first, maximize);
    const texts = (): string[] => ranked.map((own, k) => `${headOf(k)}. ${formatAssignment(axes, own, maximize)}`);
    return {
      status: "optimal",
      hasPlan: true,
      lines: [`${headOf(0)}. ${total}`, ...more],
      text: () => [...texts(), ...(ranges ? [ranges.text()] : [])].join("\n\n"),
      json: () => formatJson({ ...first, ...(best !== undefined && { ranked }), ...ranges?.json() }, axes),
      sheets: {
        Matches: () =>
          best === undefined ? matchTable(axes, first) : rankedTable(ranked.map((own) => matchTable(axes, own))),
        ...(left.rows.length > 0 && { Unmatched: () => left }),
        ...sheets,
      },
      drawing: () => ({ plan: matchPlan([...cost.shape], first), axes }),
    };
  };
  return { run, export: (format) => explained(() => exportOf(format), context, { axes, source }) };
}
