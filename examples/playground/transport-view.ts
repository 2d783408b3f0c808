import { type Progress, type Solution, verify } from "axial-transport";
import type { Pool } from "axial-transport/pool";
import { labelOf } from "../../src/apps/tables/labelled.js";
import { drawPlan } from "../../src/apps/tables/output/page/drawing.js";
import { tableMarkup } from "../../src/apps/tables/output/page/table.js";
import { planTable } from "../../src/apps/tables/output/report.js";
import { drawClosing, gapOf } from "./closing.js";
import { byId, figure, html, say, toDom } from "./dom.js";
import { type Labelled, PRESETS, parseProblem } from "./presets.js";

const MOST_SHOWN_ROWS = 5000;

function describeProgress({ phase, iterations, value, bound }: Progress): string {
  const figures = Object.entries({ best: value, bound }).filter(([, each]) => Number.isFinite(each));
  const gap = gapOf({ value, bound });
  return [
    `Solving: ${phase}`,
    `${figure(iterations, 9)} pivots`,
    ...figures.map(([name, each]) => `${name} ${figure(each)}`),
    ...(gap >= 0 ? [`gap ${figure(100 * gap, 2)}%`] : []),
  ].join(" · ");
}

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

export function startTransportView(pool: Pool): void {
  const [preset, editor] = [byId<HTMLSelectElement>("preset"), byId<HTMLTextAreaElement>("editor")];
  const [cancel, status, flow] = [byId<HTMLButtonElement>("cancel"), byId("status"), byId("flow")];
  const [within, closing] = [byId<HTMLSelectElement>("within"), byId("closing")];
  let running: AbortController | undefined;
  let redraw = (): void => {};

  const setRunning = (controller: AbortController | undefined): void => {
    running = controller;
    cancel.disabled = byId("progress").hidden = !controller;
  };
  const show = (solution: Solution, labelled: Labelled): void => {
    const cells = solution.plan.masses.length;
    say(status, describeSolution(solution, labelled), solution.status !== "optimal" && solution.stats.limit !== "gap");
    if (cells === 0) return;
    const axes = labelled.axesOf(solution.plan.shape);
    byId("plan").replaceChildren(toDom(tableMarkup(planTable(axes, solution), MOST_SHOWN_ROWS, "are not shown")));
    redraw = () => flow.replaceChildren(toDom(drawPlan(solution.plan, axes, flow.clientWidth || 600)));
    redraw();
  };
  const solve = async (): Promise<void> => {
    running?.abort();
    const controller = new AbortController();
    setRunning(controller);
    redraw = () => {};
    for (const output of [flow, closing, byId("plan")]) output.replaceChildren();
    say(status, "Solving");
    const reports: Progress[] = [];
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
      show(
        await pool.solve(labelled.problem, {
          signal: controller.signal,
          within: Number(within.value),
          onProgress,
        }),
        labelled,
      );
    } catch (error) {
      if (running === controller)
        say(status, controller.signal.aborted ? "Cancelled." : (error as Error).message, !controller.signal.aborted);
    }
    if (running === controller) setRunning(undefined);
  };
  const load = (): void => {
    editor.value = PRESETS[preset.selectedIndex].text;
    byId("about").textContent = PRESETS[preset.selectedIndex].about;
    void solve();
  };

  preset.append(...PRESETS.map(({ name }) => html("option", {}, name)));
  preset.addEventListener("change", load);
  within.addEventListener("change", solve);
  byId("solve").addEventListener("click", solve);
  cancel.addEventListener("click", () => running?.abort());
  for (const event of ["resize", "hashchange"]) addEventListener(event, () => redraw());
  load();
}
