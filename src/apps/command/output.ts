import { UsageError } from "../tables/errors.js";
import { planCsv } from "../tables/output/csv.js";
import { reportPage } from "../tables/output/page/page.js";
import { planWorkbook } from "../tables/output/workbook.js";
import type { Report } from "../tables/work/report.js";
import { areOnePlace, openDestination } from "./destination.js";
import { locate } from "./files.js";

export interface OutputFlags {
  json?: boolean;
  out?: string;
  report?: string;
}

/** Writes to --out the first table as CSV, or all as the sheets of a workbook; and to --report all, under the drawing. */
export type Output = (report: Report, notes: string[]) => Promise<void>;

/** A spreadsheet would take a file so named for a workbook, and only .xlsx can be written. */
const OTHER_WORKBOOKS = /\.(?:xl(?:s[mb]?|t[xm]?|am?)|f?ods|ots|numbers)$/i;

/** Checks the paths before any work is done. */
export async function openOutput(inputs: string[], { out, report, json }: OutputFlags): Promise<Output | undefined> {
  if (inputs.filter((path) => path === "-").length > 1)
    throw new UsageError("only one file can come from standard input.");
  if (out === undefined && report === undefined) return undefined;
  if (out !== undefined && OTHER_WORKBOOKS.test(out))
    throw new UsageError(
      `--out ${out} names a kind of workbook that cannot be written; end the name in .xlsx or .csv.`,
    );
  if (out !== undefined && /\.(?:mps|lp)(?:\.gz)?$/i.test(out))
    throw new UsageError(
      `--out ${out} names a model for another solver, but --out writes the plan; end the name in .csv or .xlsx.`,
    );
  if (out === "-" && json) throw new UsageError("--out - and --json both ask for standard output; pass one of them.");
  if (report !== undefined && (OTHER_WORKBOOKS.test(report) || /^-$|\.(?:xlsx|csv|json|pdf|mps|lp)$/i.test(report)))
    throw new UsageError(`--report writes a page; give it a name such as plan.html, and not ${report}.`);
  if (out !== undefined && report !== undefined && (await areOnePlace(out, report)))
    throw new UsageError("--out and --report name the same file; choose another name.");
  const sources = await Promise.all(inputs.map(async (path) => (await locate(path)).path));
  const writePlan = out === undefined ? undefined : await openDestination("--out", out, sources);
  const writePage = report === undefined ? undefined : await openDestination("--report", report, sources);
  return async ({ sheets, lines, drawing }, notes) => {
    const isWorkbook = /\.xlsx$/i.test(out ?? "");
    const needed = Object.entries(sheets).slice(0, isWorkbook || writePage ? undefined : 1);
    const made = Object.fromEntries(needed.map(([name, make]) => [name, make()]));
    await writePlan?.(isWorkbook ? await planWorkbook(made) : planCsv(Object.values(made)[0]));
    if (drawing) await writePage?.(reportPage({ lines, ...drawing() }, made, notes));
  };
}
