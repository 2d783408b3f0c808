import type { Task } from "../../src/apps/tables/layouts/guess/corrections.js";
import { planTable } from "../../src/apps/tables/output/report.js";
import type { Settings } from "../../src/apps/tables/settings.js";
import { describeCancelled, describeProgress } from "./closing.js";
import { button, byId, html, markStale, reveal, say } from "./dom.js";
import { ChangedFile, FileList, type StoredFiles } from "./file-list.js";
import type { News, Order, Remark, Shown } from "./job-worker.js";
import { drawReading } from "./reading-view.js";
import { download, drawResult } from "./result-view.js";
import { Runner } from "./runner.js";
import { buildControls, type Entered, enter, entered, readSettings } from "./settings-form.js";
import { keep, kept } from "./storage.js";

const SAMPLE = [
  ["", "Leeds", "Bristol", "Norwich", "Supply"],
  ["Hull", 3, 11, 7, 90],
  ["Cardiff", 10, 2, 13, 60],
  ["Dover", 12, 9, 6, 50],
  ["Demand", 70, 65, 45, ""],
];
const PASTED = "the pasted table";

interface Kept {
  pasted: string;
  task: string;
  entered: Entered;
  corrections: string[];
}

/** What is left of an order that was cancelled. */
function cancelled({ progress, plan, axes, share }: News): Shown {
  const drawing = plan && axes && { plan, axes };
  const line = share === undefined ? describeCancelled(progress) : "The sensitivity report was cancelled.";
  return { lines: [line], isAlarm: false, tables: drawing ? { Plan: planTable(axes, { plan }) } : {}, drawing };
}

export function startTablesView(): void {
  const [pasted, task] = [byId<HTMLTextAreaElement>("pasted"), byId<HTMLSelectElement>("task")];
  const [status, notes, result, progress] = [
    byId("table-status"),
    byId("notes"),
    byId("table-result"),
    byId<HTMLProgressElement>("table-progress"),
  ];
  const [runner, exporter, before] = [new Runner(), new Runner(), kept<Kept>("tables")];
  let corrections = before?.corrections ?? [];
  let [orders, edits] = [0, 0];
  let redraw = (): void => {};

  const remember = (): void =>
    keep("tables", { pasted: pasted.value, task: task.value, entered: entered(), corrections });
  const settle = (settings: Settings): void => {
    enter(settings);
    corrections = [
      ...corrections,
      ...(settings.as ?? []),
      ...(settings.opening ? [`${settings.opening}=opening`] : []),
    ];
    void solve();
  };
  const buttonsFor = ({ answers = [] }: Remark): HTMLElement[] =>
    answers.map(({ says, settings }) => button(says, () => settle(settings)));
  const setRunning = (isRunning: boolean): void => {
    byId<HTMLButtonElement>("cancel-table").disabled = progress.hidden = !isRunning;
    progress.removeAttribute("value");
  };
  const follow = (news: News, noted: string[]): void => {
    if (news.progress) say(status, describeProgress(news.progress));
    if (news.share !== undefined) {
      progress.value = news.share;
      say(status, `Finding how far costs and amounts may move: ${Math.round(100 * news.share)}%`);
    }
    if (news.note) {
      noted.push(news.note.message);
      notes.append(html("li", {}, news.note.message, " ", ...buttonsFor(news.note)));
    }
    if (news.reading) {
      const found = [...task.options].find(({ value }) => value === news.reading?.task)?.text;
      task.options[0].text = found && !task.value ? `As the tables show: ${found.toLowerCase()}` : "As the tables show";
      byId("reading").replaceChildren(
        ...drawReading(news.reading.tables, (correction) => settle({ as: [correction] })),
      );
    }
  };
  const exportOf = async (order: Order): Promise<Uint8Array | undefined> => {
    const { exported, error } = (await exporter.run(order, () => {})) ?? {};
    if (error) notes.append(html("li", {}, error.message));
    return exported === undefined ? undefined : new TextEncoder().encode(exported);
  };
  const solve = async (isAskedFor = true): Promise<void> => {
    const [own, edit, noted, latest]: [number, number, string[], News] = [++orders, edits, [], {}];
    runner.cancel();
    remember();
    redraw = () => {};
    for (const output of [notes, result, byId("answers")]) output.replaceChildren();
    byId("undo").hidden = corrections.length === 0;
    markStale(status, false);
    say(status, "Solving");
    setRunning(true);
    if (isAskedFor) reveal(status);
    let last: News | undefined;
    let exports: HTMLElement[] = [];
    try {
      const given = files.isEmpty
        ? [{ name: PASTED, bytes: new TextEncoder().encode(pasted.value) }]
        : await files.contents();
      if (own !== orders) return;
      keep("files", files.stored());
      const order = {
        task: (task.value || undefined) as Task | undefined,
        files: given,
        settings: { ...readSettings(), as: corrections },
      };
      exports = (["lp", "mps"] as const).map((exportAs) =>
        download(`model.${exportAs}`, () => exportOf({ ...order, exportAs })),
      );
      last = await runner.run(order, (news) => {
        Object.assign(latest, news, { plan: news.plan ?? latest.plan });
        follow(news, noted);
      });
    } catch (error) {
      last = { error: { message: (error as Error).message } };
      if (error instanceof ChangedFile)
        byId("answers").append(button("choose it again", () => byId("table-files").click()));
    }
    if (own !== orders) return;
    setRunning(false);
    if (last?.error) {
      say(status, last.error.message, true);
      byId("answers").append(...buttonsFor(last.error));
    } else {
      const shown = last?.shown ?? cancelled(latest);
      say(status, shown.lines.join("\n"), shown.isAlarm);
      let width = 0;
      redraw = () => {
        if (result.clientWidth === width || (width > 0 && result.clientWidth === 0)) return;
        width = result.clientWidth;
        result.replaceChildren(...drawResult(shown, noted, width || 600, exports));
      };
      redraw();
    }
    markStale(status, edit !== edits);
    if (isAskedFor && edit === edits) reveal(status);
  };
  const files = new FileList(kept<StoredFiles>("files") ?? [], (gone) => {
    const isOf = (correction: string, name: string): boolean =>
      [":", "#", "="].some((mark) => correction.startsWith(name + mark));
    corrections = corrections.filter(
      (own) => !own.endsWith("=opening") && ![...gone, PASTED].some((name) => isOf(own, name)),
    );
    void solve();
  });

  buildControls();
  enter(before?.entered ?? {});
  pasted.value = before?.pasted ?? SAMPLE.map((row) => row.join("\t")).join("\n");
  task.value = before?.task ?? "";
  pasted.addEventListener("input", () => {
    edits++;
    remember();
    markStale(status, true);
  });
  pasted.addEventListener("paste", () => {
    // A whole new table has other columns.
    if (pasted.selectionEnd - pasted.selectionStart === pasted.value.length) corrections = [];
    setTimeout(solve);
  });
  byId("table-settings").addEventListener("change", () => solve(false));
  byId("solve-table").addEventListener("click", () => solve());
  byId("cancel-table").addEventListener("click", () => runner.cancel());
  byId("undo").addEventListener("click", () => {
    corrections = [];
    void solve();
  });
  for (const event of ["resize", "hashchange"]) addEventListener(event, () => redraw());
  void solve(false);
}
