import type { Progress } from "axial-transport";
import { planCsv } from "../../src/apps/tables/output/csv.js";
import { drawPlan } from "../../src/apps/tables/output/page/drawing.js";
import { reportPage } from "../../src/apps/tables/output/page/page.js";
import { tableMarkup } from "../../src/apps/tables/output/page/table.js";
import type { PlanTable } from "../../src/apps/tables/output/report.js";
import { planWorkbook } from "../../src/apps/tables/output/workbook.js";
import { gapOf } from "./closing.js";
import { figure, html, toDom } from "./dom.js";
import type { Shown } from "./job-worker.js";

const MOST_SHOWN_ROWS = 500;

export function describeProgress({ phase, iterations, value, bound }: Progress): string {
  const figures = Object.entries({ best: value, bound }).filter(([, each]) => Number.isFinite(each));
  const gap = gapOf({ value, bound });
  return [
    `Solving: ${phase}`,
    `${figure(iterations, 9)} pivots`,
    ...figures.map(([name, each]) => `${name} ${figure(each)}`),
    ...(gap >= 0 ? [`gap ${figure(100 * gap, 2)}%`] : []),
  ].join(" · ");
}

/** For a solve that was stopped after this report. */
export function describeCancelled(last: Progress | undefined): string {
  if (!last || Number.isNaN(last.value)) return "Cancelled, before any plan was found.";
  const gap = gapOf(last);
  const proven = gap >= 0 ? `bound ${figure(last.bound, 9)} · gap ${figure(100 * gap, 2)}%` : "no bound yet";
  return `Cancelled. Best plan: ${figure(last.value, 9)} · ${proven}`;
}

/** `make` gives nothing if it has failed, and said why. */
export function download(name: string, make: () => Uint8Array | Promise<Uint8Array | undefined>): HTMLElement {
  const button = html("button", { type: "button", class: "small" }, `Download ${name}`);
  button.addEventListener("click", async () => {
    const bytes = await make();
    if (!bytes) return;
    const href = URL.createObjectURL(new Blob([bytes.slice()]));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return button;
}

/** One sheet has no room for a second table, so what is short stands beside the plan's first rows. */
function withShortage(plan: PlanTable, shortage: PlanTable | undefined): PlanTable {
  if (!shortage) return plan;
  const rows = Array.from({ length: Math.max(plan.rows.length, shortage.rows.length) }, (_, k) => {
    const [label, , , short] = shortage.rows[k] ?? [];
    return [...(plan.rows[k] ?? plan.headings.map(() => "")), label === undefined ? "" : `${label} is ${short} short`];
  });
  return { headings: [...plan.headings, "warning"], rows };
}

/** The downloads, the drawing and the tables. */
export function drawResult(
  { lines, tables, drawing, json }: Shown,
  notes: string[],
  width: number,
  more: HTMLElement[],
): (Element | string)[] {
  const [plan] = Object.values(tables);
  if (!plan) return [html("div", { class: "buttons" }, ...more)];
  const downloads = [
    download("plan.xlsx", () => planWorkbook(tables)),
    download("plan.csv", () => planCsv(withShortage(plan, tables.Shortage))),
    drawing ? download("plan.html", () => reportPage({ lines, ...drawing }, tables, notes)) : "",
    json ? download("plan.json", () => new TextEncoder().encode(json)) : "",
  ];
  return [
    html("div", { class: "buttons" }, ...downloads, ...more),
    drawing?.plan.masses.length ? toDom(drawPlan(drawing.plan, drawing.axes, width)) : "",
    ...Object.entries(tables).flatMap(([name, table]) => [
      html("h2", {}, name),
      toDom(tableMarkup(table, MOST_SHOWN_ROWS, "are in the download")),
    ]),
  ];
}
