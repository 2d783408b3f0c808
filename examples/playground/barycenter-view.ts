import { barycenterProblem, entries } from "axial-transport";
import type { Pool } from "axial-transport/pool";
import { byId, colour, figure, html, say, svg } from "./dom.js";
import { startMorph } from "./morph.js";
import { SHAPES } from "./shapes.js";

function dots(points: number[][], radiusOf: (k: number) => number, fill: string, opacity = 1): SVGElement {
  return svg("g", { fill, opacity }, ...points.map(([cx, cy], k) => svg("circle", { cx, cy, r: radiusOf(k) })));
}

function picture(name: string, ...layers: SVGElement[]): SVGElement {
  return svg("svg", { viewBox: "-1.1 -1.1 2.2 2.2", role: "img", "aria-label": name }, ...layers);
}

export function startBarycenterView(pool: Pool): void {
  const status = byId("barycenter-status");
  const sliders = SHAPES.map((_, k) =>
    html("input", { type: "range", id: `weight-${k}`, min: 0, max: 100, value: [20, 60, 40][k] }),
  );
  const captions = SHAPES.map((_, k) => html("label", { for: `weight-${k}` }));
  let isSolving = false;
  let isStale = false;

  const draw = async (weights: number[]): Promise<void> => {
    const { plan, value, stats, status: verdict } = await pool.solve(barycenterProblem(SHAPES, { weights }));
    const means = entries(plan).map(({ index }) =>
      [0, 1].map((d) => index.reduce((sum, i, k) => sum + weights[k] * SHAPES[k].points[i][d], 0)),
    );
    const ghosts = SHAPES.map(({ points }, k) => dots(points, () => 0.012, colour(k), 0.45));
    byId("barycenter-picture").replaceChildren(
      picture(
        "The barycenter",
        ...ghosts,
        dots(means, (k) => 0.26 * Math.sqrt(plan.masses[k]), "currentColor"),
      ),
    );
    say(
      status,
      `${verdict === "optimal" ? "Optimal" : "Stopped"}: ${figure(value)} · ${means.length} points · ${figure(stats.milliseconds, 3)} ms`,
    );
  };
  // Moves made during a solve wait for it, and only the last of them is solved.
  const update = async (): Promise<void> => {
    const total = sliders.reduce((sum, slider) => sum + slider.valueAsNumber, 0);
    const weights = sliders.map((slider) => (total > 0 ? slider.valueAsNumber / total : 1 / sliders.length));
    for (const [k, caption] of captions.entries())
      caption.textContent = `${SHAPES[k].name}: ${Math.round(100 * weights[k])}%`;
    isStale = isSolving;
    if (isSolving) return;
    isSolving = true;
    await draw(weights).catch((error: Error) => say(status, error.message, true));
    isSolving = false;
    if (isStale) await update();
  };

  for (const [k, { name, points }] of SHAPES.entries()) {
    sliders[k].style.accentColor = colour(k);
    sliders[k].addEventListener("input", update);
    byId("shape-weights").append(
      html(
        "div",
        { class: "weight" },
        picture(
          name,
          dots(points, () => 0.04, colour(k)),
        ),
        html("div", {}, captions[k], sliders[k]),
      ),
    );
  }
  startMorph(pool);
  void update();
}
