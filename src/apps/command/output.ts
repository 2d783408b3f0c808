import { UsageError } from "../tables/errors.js";
import { planCsv } from "../tables/output/csv.js";
import { reportPage } from "../tables/output/page/page.js";
import { planWorkbook } from "../tables/output/workbook.js";
import type { Job, Report } from "../tables/work/report.js";
import { areOnePlace, openDestination } from "./destination.js";
import { locate } from "./files.js";

export interface OutputFlags {
  json?: boolean;
  export?: string;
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
      `--out ${out} names a model for another solver, but --out writes the plan; pass it to --export instead.`,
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

/** Checks the path of --export before any work is done. */
export async function openExport(
  inputs: string[],
  { export: path, out, report }: OutputFlags,
): Promise<((job: Job) => Promise<void>) | undefined> {
  if (path === undefined) return undefined;
  const format = /\.(lp|mps)$/i.exec(path)?.[1].toLowerCase();
  if (format !== "lp" && format !== "mps")
    throw new UsageError(`--export takes its format from the name; end ${path} in .lp or .mps.`);
  for (const other of [out, report])
    if (other !== undefined && (await areOnePlace(path, other)))
      throw new UsageError(`--export and ${other} name the same file; choose another name.`);
  const write = await openDestination(
    "--export",
    path,
    await Promise.all(inputs.map(async (own) => (await locate(own)).path)),
  );
  return (job) => write(new TextEncoder().encode(job.export(format)));
}
