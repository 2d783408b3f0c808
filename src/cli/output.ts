import { type Flow, InputError, type Solution } from "../index.js";
import { UsageError } from "../tables/errors.js";
import type { LabelledProblem } from "../tables/labelled.js";
import { planCsv } from "../tables/output/csv.js";
import { type PlanTable, translate } from "../tables/output/report.js";
import { planWorkbook } from "../tables/output/workbook.js";
import { openDestination } from "./destination.js";
import { EXIT_CODES } from "./errors.js";
import { locate } from "./files.js";
import { type Flags, note } from "./flags.js";

/** Writes the tables to --out: the first as CSV, or all as the sheets of a workbook. They are made only if needed. */
export type Output = (tables: Record<string, () => PlanTable>) => Promise<void>;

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
export async function openOutput(inputs: string[], { out, json }: Flags): Promise<Output | undefined> {
  if (inputs.filter((path) => path === "-").length > 1)
    throw new UsageError("only one file can come from standard input.");
  if (out === undefined) return undefined;
  if (OTHER_WORKBOOKS.test(out))
    throw new UsageError(
      `--out ${out} names a kind of workbook that cannot be written; end the name in .xlsx or .csv.`,
    );
  if (out === "-" && json) throw new UsageError("--out - and --json both ask for standard output; pass one of them.");
  const write = await openDestination(out, await Promise.all(inputs.map(async (path) => (await locate(path)).path)));
  return async (tables) => {
    if (!/\.xlsx$/i.test(out)) return write(planCsv(Object.values(tables)[0]()));
    return write(
      await planWorkbook(Object.fromEntries(Object.entries(tables).map(([sheet, make]) => [sheet, make()]))),
    );
  };
}

export async function finish(
  solution: Solution | Flow,
  text: string,
  tables: Parameters<Output>[0],
  flags: Flags,
  write: Output | undefined,
): Promise<number> {
  print(text, flags);
  if (solution.stats.rescaled) note("the totals differed by rounding, and were scaled to the first one.");
  const hasPlan = !Number.isNaN(solution.value) && solution.status !== "unbounded";
  if (write && hasPlan) await write(tables);
  else if (write && flags.out !== "-") note(`there is no plan, so ${flags.out} was not written.`);
  return EXIT_CODES[solution.status];
}

/** The first `count` of a ranking. */
export function firstOf<Item>(ranking: Iterable<Item>, count: number): Item[] {
  const items: Item[] = [];
  for (const item of ranking) if (items.push(item) === count) return items;
  if (items.length > 0) note(`the ranking ends after ${items.length}.`);
  return items;
}
