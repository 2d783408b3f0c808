import { planCsv } from "../../src/apps/tables/output/csv.js";
import { drawPlan } from "../../src/apps/tables/output/page/drawing.js";
import { reportPage } from "../../src/apps/tables/output/page/page.js";
import { tableMarkup } from "../../src/apps/tables/output/page/table.js";
import type { PlanTable } from "../../src/apps/tables/output/report.js";
import { planWorkbook } from "../../src/apps/tables/output/workbook.js";
import { button, html, toDom } from "./dom.js";
import type { Shown } from "./job-worker.js";

const MOST_SHOWN_ROWS = 500;

/** `make` gives nothing if it has failed, and said why. */
export function download(name: string, make: () => Uint8Array | Promise<Uint8Array | undefined>): HTMLElement {
  return button(`Download ${name}`, async () => {
    const bytes = await make();
    if (!bytes) return;
    const href = URL.createObjectURL(new Blob([bytes.slice()]));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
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
