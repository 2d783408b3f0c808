// What a report says of bounds that are not met.

import type { Flow, Problem, Solution } from "../../../index.js";
import type { TableContext } from "../context.js";
import { breachTable, listBreaches, type NamedBreach } from "../output/breaches.js";
import { formatNumber, formatTable } from "../text.js";
import type { Report } from "./report.js";

/** A look at what a repair would do may take this many times as long as the solve, or so many milliseconds. */
const LOOK_FACTOR = 10;
const LEAST_LOOK = 5000;

export type Repairer = (
  repair: Problem["repair"],
  timeLimit: number,
) => Pick<Report, "status"> & { breaches: NamedBreach[] };

/** The report with one more line under its first, and perhaps one more table after the plan. */
export function withRemark(report: Report, line: string, isWarning: boolean, sheets: Report["sheets"] = {}): Report {
  return {
    ...report,
    warning: isWarning ? [report.warning, line].filter(Boolean).join("\n") : report.warning,
    lines: [...report.lines, line],
    text: () => report.text().replace(/\n\n|$/, (end) => `\n${line}${end}`),
    sheets: { Plan: report.sheets.Plan, ...sheets, ...report.sheets },
  };
}

export function withBreaches(report: Report, breaches: NamedBreach[], { repaired }: Solution | Flow): Report {
  if (breaches.length === 0 || !report.hasPlan) return report;
  const [table, paid] = [breachTable(breaches), breaches.reduce((sum, { cost }) => sum + cost, 0)];
  const line = repaired
    ? `Warning: the bounds had to give way: ${listBreaches(breaches)}.`
    : `Soft bounds account for ${formatNumber(paid)} of it: ${listBreaches(breaches)}.`;
  const remarked = withRemark(report, line, repaired !== undefined, { Breaches: () => table });
  return { ...remarked, text: () => `${remarked.text()}\n\nBreaches\n\n${formatTable(table.headings, table.rows)}` };
}

/** For a model without a plan: says what the least repair leaves short or, if that does not help, over. */
export function withRepairOffered(
  report: Report,
  { stats }: Solution | Flow,
  { note, nameOf, timeLimit = Infinity }: TableContext,
  solveWith: Repairer,
): Report {
  for (const repair of ["under", "over", "both"] as const) {
    const { status, breaches } = solveWith(
      repair,
      Math.min(timeLimit, Math.max(LEAST_LOOK, LOOK_FACTOR * stats.milliseconds)),
    );
    if (status === "infeasible") continue;
    const says = `let the bounds give way ${repair === "both" ? "on both sides" : repair === "under" ? "downwards" : "upwards"}`;
    note("a repair finds the best plan that misses the bounds least.", {
      answers: [{ says, settings: { repair } }],
      usage: "",
    });
    const found = status === "limit" || breaches.length === 0 ? "" : `At best, ${listBreaches(breaches)}. `;
    return withRemark(report, `${found}For the plan that comes nearest, set ${nameOf("repair")} to ${repair}.`, false);
  }
  return report;
}
