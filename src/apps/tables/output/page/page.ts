import type { Plan } from "../../../../index.js";
import type { AxisLabels } from "../../labelled.js";
import type { PlanTable } from "../report.js";
import { drawPlan } from "./drawing.js";
import { element, toHtml } from "./markup.js";
import { SHARED_STYLE } from "./style.js";
import { tableMarkup } from "./table.js";

/** The plan is drawn for a wide window and for a phone, where the wide drawing would shrink beyond reading. */
const [WIDTH, NARROW] = [960, 360];
/** A browser takes seconds to lay out more. */
const MOST_ROWS = 10_000;

const STYLE = `
:root { --card: #fff; --ink: #1b2230; --quiet: #586274; --line: #d9dde4; font: 15px / 1.45 system-ui, sans-serif; }
body { max-width: ${WIDTH}px; margin: 0 auto; padding: 1.5rem 1rem 3rem; background: var(--card); color: var(--ink); }
h1 { margin: 0 0 0.5rem; font-size: 1.4rem; }
h2 { margin: 2rem 0 0; font-size: 1.1rem; }
h1, p, li { overflow-wrap: anywhere; }
figure { margin: 1.25rem 0 0; }
.narrow { display: none; }
@media screen and (max-width: 640px) { .wide { display: none; } .narrow { display: block; } }
${SHARED_STYLE}
@media print { .scroll { max-height: none; overflow: visible; } }
`;

/** What a report shows above its tables. */
export interface Overview {
  /** The first is the title. */
  lines: string[];
  plan: Plan;
  axes: AxisLabels[];
}

/** One file that runs nothing and fetches nothing. */
export function reportPage(
  { lines, plan, axes }: Overview,
  tables: Record<string, PlanTable>,
  notes: string[],
): Uint8Array {
  const [title, ...more] = lines;
  const body = [
    element("h1", {}, [title]),
    ...more.map((line) => element("p", {}, [line])),
    ...Object.entries(plan.masses.length > 0 ? { wide: WIDTH, narrow: NARROW } : {}).map(([kind, width]) =>
      element("figure", { class: kind }, [drawPlan(plan, axes, width)]),
    ),
    ...Object.entries(tables).flatMap(([name, table]) => [
      element("h2", {}, [name]),
      tableMarkup(table, MOST_ROWS, "are left out here; a workbook has them all"),
    ]),
    notes.length > 0 ? element("h2", {}, ["Notes"]) : "",
    element(
      "ul",
      { class: "quiet" },
      notes.map((note) => element("li", {}, [note])),
    ),
  ];
  return new TextEncoder().encode(`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
${toHtml(element("title", {}, [title]))}
<style>${STYLE}</style>
</head>
${toHtml(element("body", {}, body))}
</html>
`);
}
