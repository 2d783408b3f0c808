import { type Flow, InputError, type Solution } from "../../index.js";
import { UsageError } from "../tables/errors.js";
import type { LabelledProblem } from "../tables/labelled.js";
import { planCsv } from "../tables/output/csv.js";
import { type Overview, reportPage } from "../tables/output/page/page.js";
import { type PlanTable, translate } from "../tables/output/report.js";
import { planWorkbook } from "../tables/output/workbook.js";
import { areOnePlace, openDestination } from "./destination.js";
import { EXIT_CODES } from "./errors.js";
import { locate } from "./files.js";
import { type Flags, note, notes } from "./flags.js";

/** Tables by their names. They are made only if needed. */
export type Sheets = Record<string, () => PlanTable>;

/** Writes to --out the first table as CSV, or all as the sheets of a workbook; and to --report all, under the overview. */
export type Output = (tables: Sheets, overview?: () => Overview) => Promise<void>;

/** Turns the library's errors into the command's. `source` names the one file that the problem came from. */
export function explained<Result>(
  work: () => Result,
  words: Omit<LabelledProblem, "problem"> & { source?: string } = { axes: [] },
): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError
      ? new UsageError(`${words.source ? `${words.source}: ` : ""}${translate(error, words)}`)
      : error;
  }
}

/** A spreadsheet would take a file so named for a workbook, and only .xlsx can be written. */
const OTHER_WORKBOOKS = /\.(?:xl(?:s[mb]?|t[xm]?|am?)|f?ods|ots|numbers)$/i;

/** The report makes way for a plan on standard output. */
export function print(text: string, { out }: Flags): void {
  (out === "-" ? process.stderr : process.stdout).write(`${text}\n`);
}

/** Checks the paths before any work is done. */
export async function openOutput(inputs: string[], { out, report, json }: Flags): Promise<Output | undefined> {
  if (inputs.filter((path) => path === "-").length > 1)
    throw new UsageError("only one file can come from standard input.");
  if (out === undefined && report === undefined) return undefined;
  if (out !== undefined && OTHER_WORKBOOKS.test(out))
    throw new UsageError(
      `--out ${out} names a kind of workbook that cannot be written; end the name in .xlsx or .csv.`,
    );
  if (out === "-" && json) throw new UsageError("--out - and --json both ask for standard output; pass one of them.");
  if (report !== undefined && (OTHER_WORKBOOKS.test(report) || /^-$|\.(?:xlsx|csv|json|pdf)$/i.test(report)))
    throw new UsageError(`--report writes a page; give it a name such as plan.html, and not ${report}.`);
  if (out !== undefined && report !== undefined && (await areOnePlace(out, report)))
    throw new UsageError("--out and --report name the same file; choose another name.");
  const sources = await Promise.all(inputs.map(async (path) => (await locate(path)).path));
  const writePlan = out === undefined ? undefined : await openDestination("--out", out, sources);
  const writePage = report === undefined ? undefined : await openDestination("--report", report, sources);
  return async (tables, overview) => {
    const isWorkbook = /\.xlsx$/i.test(out ?? "");
    const needed = Object.entries(tables).slice(0, isWorkbook || writePage ? undefined : 1);
    const made = Object.fromEntries(needed.map(([name, make]) => [name, make()]));
    await writePlan?.(isWorkbook ? await planWorkbook(made) : planCsv(Object.values(made)[0]));
    if (overview) await writePage?.(reportPage(overview(), made, notes));
  };
}

export async function finish(
  solution: Solution | Flow,
  text: string,
  tables: Sheets,
  flags: Flags,
  write: Output | undefined,
  overview?: () => Overview,
): Promise<number> {
  print(text, flags);
  if (solution.stats.rescaled) note("the totals differed by rounding, and were scaled to the first one.");
  const hasPlan = !Number.isNaN(solution.value) && solution.status !== "unbounded";
  if (hasPlan) await write?.(tables, overview);
  else
    for (const path of [flags.out, flags.report])
      if (path !== undefined && path !== "-") note(`there is no plan, so ${path} was not written.`);
  return EXIT_CODES[solution.status];
}

/** The first `count` of a ranking. */
export function firstOf<Item>(ranking: Iterable<Item>, count: number): Item[] {
  const items: Item[] = [];
  for (const item of ranking) if (items.push(item) === count) return items;
  if (items.length > 0) note(`the ranking ends after ${items.length}.`);
  return items;
}
