import { assign, rankAssignments, rankPlans, solve } from "../../index.js";
import { UsageError } from "../tables/errors.js";
import { type LabelledAssignment, readAssignment } from "../tables/layouts/assignment.js";
import { openTable } from "../tables/layouts/choose-tables.js";
import { openSeating } from "../tables/layouts/seats.js";
import {
  formatAssignment,
  matchPlan,
  matchTable,
  type Seating,
  summaryOf,
  unmatchedTable,
} from "../tables/output/assignment.js";
import { boundTable, formatJson, rankedTable } from "../tables/output/report.js";
import { EXIT_CODES } from "./errors.js";
import { readInput } from "./files.js";
import { type Flags, tableContext } from "./flags.js";
import { explained, firstOf, openOutput, print, type Sheets } from "./output.js";
import { type RangeReport, rangesOf, refuseRanges } from "./ranges.js";
import { seatingProblem, toSeating } from "./seating.js";

async function load(path: string, flags: Flags): Promise<LabelledAssignment> {
  const [context, file] = [tableContext(flags), await readInput(path)];
  return flags.atMost === undefined
    ? readAssignment(await openTable(file, context), context)
    : openSeating(file, await readInput(flags.atMost), context);
}

function answer(given: LabelledAssignment, flags: Flags): { ranked: Seating[]; sheets?: Sheets; ranges?: RangeReport } {
  const { maximize, unmatchedCost, bottleneck, best } = flags;
  if (!given.seats && !flags.sensitivity) {
    const options = { maximize, unmatchedCost, bottleneck };
    return {
      ranked: best === undefined ? [assign(given.cost, options)] : firstOf(rankAssignments(given.cost, options), best),
    };
  }
  const labelled = seatingProblem(given, flags);
  refuseRanges(labelled.problem, flags);
  const solutions = best === undefined ? [solve(labelled.problem)] : firstOf(rankPlans(labelled.problem), best);
  if (solutions.some(({ status }) => status !== "optimal"))
    throw new UsageError(
      "the costs lie too far apart for a proof; leave a pair out, instead of giving it a huge cost.",
    );
  const ranges = rangesOf(labelled, solutions[0], flags);
  return {
    ranked: solutions.map((solution) => toSeating(given, solution, flags)),
    sheets: best === undefined ? { Bounds: () => boundTable(labelled, solutions[0]), ...ranges?.sheets } : {},
    ranges,
  };
}

export async function assignCommand(path: string, flags: Flags): Promise<number> {
  const write = await openOutput(flags.atMost === undefined ? [path] : [path, flags.atMost], flags);
  const given = await load(path, flags);
  const { axes, cost } = given;
  const { maximize = false, best } = flags;
  const { ranked, sheets, ranges } = explained(() => answer(given, flags), { axes, source: path });
  const [first] = ranked;
  const headOf = (k: number): string => (best === undefined ? "Optimal" : `Assignment ${k + 1}`);
  const texts = (): string[] => ranked.map((own, k) => `${headOf(k)}. ${formatAssignment(axes, own, maximize)}`);
  print(
    flags.json
      ? formatJson({ ...first, ...(best !== undefined && { ranked }), ...ranges?.json() }, axes)
      : [...texts(), ...(ranges ? [ranges.text()] : [])].join("\n\n"),
    flags,
  );
  const tables = ranked.map((assignment) => matchTable(axes, assignment));
  const left = unmatchedTable(axes, first);
  const [total, ...more] = summaryOf(first, maximize);
  await write?.(
    {
      Matches: () => (best === undefined ? tables[0] : rankedTable(tables)),
      ...(left.rows.length > 0 && { Unmatched: () => left }),
      ...sheets,
    },
    () => ({
      lines: [`${headOf(0)}. ${total}`, ...more],
      plan: matchPlan([...cost.shape], first),
      axes,
    }),
  );
  return EXIT_CODES.optimal;
}
