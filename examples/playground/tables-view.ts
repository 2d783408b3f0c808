import { InputError, type Solution } from "axial-transport";
import type { Pool } from "axial-transport/pool";
import type { TableContext } from "../../src/apps/tables/context.js";
import type { InputFile } from "../../src/apps/tables/formats/bytes.js";
import type { LabelledProblem } from "../../src/apps/tables/labelled.js";
import { openUnsorted } from "../../src/apps/tables/layouts/choose-tables.js";
import { planCsv } from "../../src/apps/tables/output/csv.js";
import { drawPlan } from "../../src/apps/tables/output/page/drawing.js";
import { reportPage } from "../../src/apps/tables/output/page/page.js";
import { tableMarkup } from "../../src/apps/tables/output/page/table.js";
import { boundTable, formatSolution, planTable, summaryLines, translate } from "../../src/apps/tables/output/report.js";
import { rangesIfAny, rangeTables } from "../../src/apps/tables/output/sensitivity.js";
import { planWorkbook } from "../../src/apps/tables/output/workbook.js";
import { byId, html, onFiles, say, toDom } from "./dom.js";

const SAMPLE = [
  ["", "Leeds", "Bristol", "Norwich", "Supply"],
  ["Hull", 3, 11, 7, 90],
  ["Cardiff", 10, 2, 13, 60],
  ["Dover", 12, 9, 6, 50],
  ["Demand", 70, 65, 45, ""],
];
const MOST_SHOWN_ROWS = 2000;

function download(name: string, make: () => Uint8Array | Promise<Uint8Array>): HTMLElement {
  const button = html("button", { type: "button" }, `Download ${name}`);
  button.addEventListener("click", async () => {
    const href = URL.createObjectURL(new Blob([(await make()).slice()]));
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  return button;
}

function showSolution(labelled: LabelledProblem, solution: Solution, context: TableContext, notes: string[]): void {
  const { problem, axes } = labelled;
  const { plan } = solution;
  const [status, result] = [byId("table-status"), byId("table-result")];
  if (solution.status === "infeasible" || solution.status === "unbounded") {
    say(status, formatSolution(labelled, solution), true);
    return;
  }
  const lines = summaryLines(problem, solution);
  say(status, lines.join("\n"), solution.status !== "optimal");
  const ranges = context.wantsRanges && rangesIfAny(labelled, solution, context.note);
  const tables = {
    Plan: planTable(axes, solution),
    Bounds: boundTable(labelled, solution),
    ...(ranges && rangeTables(labelled, ranges)),
  };
  result.replaceChildren(
    html(
      "div",
      { class: "buttons" },
      download("plan.xlsx", () => planWorkbook(tables)),
      download("plan.csv", () => planCsv(tables.Plan)),
      download("plan.html", () => reportPage({ lines, plan, axes }, tables, notes)),
    ),
    plan.masses.length > 0 ? toDom(drawPlan(plan, axes, result.clientWidth || 600)) : "",
    ...Object.entries(tables).flatMap(([name, table]) => [
      html("h2", {}, name),
      toDom(tableMarkup(table, MOST_SHOWN_ROWS, "are in the download")),
    ]),
  );
}

function readSettings(note: TableContext["note"]): TableContext {
  const [goal, dash, decimal, value, encoding] = ["goal", "dash", "decimal", "value", "encoding"].map(
    (id) => byId<HTMLInputElement>(id).value.trim() || undefined,
  );
  const wants = { wantsPlaces: true, wantsRanges: byId<HTMLInputElement>("sensitivity").checked };
  return {
    note,
    maximize: goal === "maximize",
    dash,
    decimal,
    values: value ? [value] : [],
    encoding,
    ...wants,
  } as TableContext;
}

export function startTablesView(pool: Pool): void {
  const [pasted, status, notes] = [byId<HTMLTextAreaElement>("pasted"), byId("table-status"), byId("notes")];
  let dropped: File[] = [];
  let running: AbortController | undefined;

  const inputs = async (): Promise<InputFile[]> =>
    dropped.length === 0
      ? [{ name: "the pasted table", bytes: new TextEncoder().encode(pasted.value) }]
      : Promise.all(
          dropped.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
        );
  const solve = async (): Promise<void> => {
    running?.abort();
    running = new AbortController();
    const { signal } = running;
    for (const output of [notes, byId("table-result")]) output.replaceChildren();
    say(status, "Solving");
    const noted: string[] = [];
    const context = readSettings((message) => {
      if (signal.aborted || noted.includes(message)) return;
      noted.push(message);
      notes.append(html("li", {}, message));
    });
    let labelled: LabelledProblem | undefined;
    try {
      const read = await openUnsorted(await inputs(), context);
      labelled = {
        ...read,
        problem: {
          ...read.problem,
          maximize: context.maximize,
          bottleneck: byId<HTMLInputElement>("bottleneck").checked,
        },
      };
      showSolution(labelled, await pool.solve(labelled.problem, { signal }), context, noted);
    } catch (error) {
      if (signal.aborted) return;
      const message = error instanceof InputError && labelled ? translate(error, labelled) : (error as Error).message;
      say(status, message, true);
      if (/--(?:dash|decimal|value|encoding)/.test(message)) byId<HTMLDetailsElement>("table-settings").open = true;
    }
  };

  pasted.value = SAMPLE.map((row) => row.join("\t")).join("\n");
  pasted.addEventListener("input", () => {
    dropped = [];
    byId<HTMLInputElement>("table-files").value = "";
  });
  pasted.addEventListener("paste", () => setTimeout(solve));
  onFiles(byId<HTMLInputElement>("table-files"), (files) => {
    dropped = files;
    void solve();
  });
  for (const id of ["table-settings", "bottleneck", "sensitivity"]) byId(id).addEventListener("change", solve);
  byId("solve-table").addEventListener("click", solve);
  void solve();
}
