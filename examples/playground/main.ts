import { createPool } from "axial-transport/pool";
import { SHARED_STYLE } from "../../src/apps/tables/output/page/style.js";
import { startBarycenterView } from "./barycenter-view.js";
import { html } from "./dom.js";
import { startRaceView } from "./race-view.js";
import { startTransportView } from "./transport-view.js";

document.head.prepend(html("style", {}, SHARED_STYLE));

const pool = createPool({ workers: 2 });
const VIEWS = new Map<string, () => unknown>([
  ["transport", () => startTransportView()],
  ["tables", () => import("./tables-view.js").then(({ startTablesView }) => startTablesView())],
  ["barycenter", () => startBarycenterView(pool)],
  ["race", startRaceView],
]);
const started = new Set<string>();

function showView(): void {
  const view = VIEWS.has(location.hash.slice(1)) ? location.hash.slice(1) : "transport";
  for (const section of document.querySelectorAll("section")) section.hidden = section.dataset.view !== view;
  for (const link of document.querySelectorAll("a"))
    link.setAttribute("aria-current", String(link.hash === `#${view}`));
  if (!started.has(view)) VIEWS.get(view)?.();
  started.add(view);
}

addEventListener("hashchange", showView);
showView();
