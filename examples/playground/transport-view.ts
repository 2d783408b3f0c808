import { type Plan, type Progress, type Solution, verify } from "axial-transport";
import { labelOf } from "../../src/apps/tables/labelled.js";
import { drawPlan } from "../../src/apps/tables/output/page/drawing.js";
import { tableMarkup } from "../../src/apps/tables/output/page/table.js";
import { planTable } from "../../src/apps/tables/output/report.js";
import { describeCancelled, describeProgress, drawClosing, gapOf } from "./closing.js";
import { byId, figure, html, markStale, reveal, say, toDom } from "./dom.js";
import { type Labelled, PRESETS, parseProblem } from "./presets.js";
import { Runner } from "./runner.js";
import { keep, kept } from "./storage.js";

const MOST_SHOWN_ROWS = 5000;

function describeSolution(solution: Solution, { problem, axesOf }: Labelled): string {
  const axes = axesOf(solution.plan.shape);
  const { status, value, stats, infeasibility } = solution;
  if (status === "unbounded") return "Unbounded: a route gains with every unit, and nothing limits it.";
  if (infeasibility) {
    const parts = infeasibility.conflicts.map(
      ({ axis, side, indices }) =>
        `${side === "min" ? "needed by" : "limited by"} ${axis < 0 ? "a sum" : `${axes[axis].name} ${indices.map((index) => labelOf(axes[axis], index)).join(", ")}`}`,
    );
    return `Infeasible: ${parts.length > 0 ? `mass is ${parts.join("; ")}.` : infeasibility.message}`;
  }
  const { ok, feasible } = verify(problem, solution);
  const check = status === "limit" ? (feasible ? "feasible" : "no plan") : ok ? "verified" : "not verified";
  const gap = gapOf(solution);
  const verdict = status === "optimal" ? "Optimal" : gap >= 0 ? `Within ${figure(100 * gap, 2)}%` : "Stopped";
  return `${verdict}: ${figure(value, 9)} · ${check} · ${figure(stats.milliseconds, 3)} ms`;
}

export function startTransportView(): void {
  const [preset, editor] = [byId<HTMLSelectElement>("preset"), byId<HTMLTextAreaElement>("editor")];
  const [cancel, status, flow] = [byId<HTMLButtonElement>("cancel"), byId("status"), byId("flow")];
  const [within, closing, runner] = [byId<HTMLSelectElement>("stop"), byId("closing"), new Runner()];
  let orders = 0;
  let redraw = (): void => {};

  const showPlan = (plan: Plan | undefined, { axesOf }: Labelled): void => {
    if (!plan?.masses.length) return;
    const axes = axesOf(plan.shape);
    byId("plan").replaceChildren(toDom(tableMarkup(planTable(axes, { plan }), MOST_SHOWN_ROWS, "are not shown")));
    redraw = () => flow.replaceChildren(toDom(drawPlan(plan, axes, flow.clientWidth || 600)));
    redraw();
  };
  const solve = async (): Promise<void> => {
    const own = ++orders;
    runner.cancel();
    cancel.disabled = byId("progress").hidden = false;
    redraw = () => {};
    for (const output of [flow, closing, byId("plan")]) output.replaceChildren();
    markStale(status, false);
    say(status, "Solving");
    const reports: Progress[] = [];
    let best: Plan | undefined;
    const onProgress = (progress: Progress): void => {
      const { value, bound } = reports[reports.length - 2] ?? {};
      // Only the ends of a step are drawn.
      if (Object.is(value, progress.value) && bound === progress.bound) reports.pop();
      reports.push(progress);
      say(status, describeProgress(progress));
      closing.replaceChildren(...drawClosing(reports, closing.clientWidth || 600));
    };
    try {
      const labelled = parseProblem(editor.value);
      const last = await runner.run(
        { problem: labelled.problem, within: Number(within.value) },
        ({ progress, plan }) => {
          best = plan ?? best;
          if (progress) onProgress(progress);
        },
      );
      if (own !== orders) return;
      if (last?.error) throw new Error(last.error.message);
      const { solution } = last ?? {};
      if (solution)
        say(
          status,
          describeSolution(solution, labelled),
          solution.status !== "optimal" && solution.stats.limit !== "gap",
        );
      else say(status, describeCancelled(reports.at(-1)));
      showPlan(solution?.plan ?? best, labelled);
    } catch (error) {
      say(status, (error as Error).message, true);
    }
    cancel.disabled = byId("progress").hidden = true;
  };
  const load = (text = PRESETS[preset.selectedIndex].text): void => {
    editor.value = text;
    byId("about").textContent = PRESETS[preset.selectedIndex].about;
    keep("transport", [preset.selectedIndex, text]);
    void solve();
  };

  preset.append(...PRESETS.map(({ name }) => html("option", {}, name)));
  preset.addEventListener("change", () => load());
  editor.addEventListener("input", () => {
    keep("transport", [preset.selectedIndex, editor.value]);
    markStale(status, true);
  });
  within.addEventListener("change", solve);
  byId("solve").addEventListener("click", () => solve().then(() => reveal(status)));
  cancel.addEventListener("click", () => runner.cancel());
  for (const event of ["resize", "hashchange"]) addEventListener(event, () => redraw());
  const [index = 0, text] = kept<[number, string]>("transport") ?? [];
  preset.selectedIndex = index;
  load(text);
}
