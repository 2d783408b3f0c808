import type { Progress } from "axial-transport";
import { colour, figure, svg } from "./dom.js";

const [HEIGHT, MARGIN] = [140, 18];
/** Early figures can be far off, so the scale reaches only so many times the present gap beyond it. */
const REACH = 8;

/** The gap as a share of the value, or NaN while either is missing. */
export function gapOf({ value, bound }: Pick<Progress, "value" | "bound">): number {
  const gap = Math.abs(value - bound) / Math.abs(value);
  return Number.isFinite(gap) ? gap : Number.NaN;
}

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

/** The best plan's value and the bound against time, or nothing until both are known. */
export function drawClosing(reports: Progress[], width: number): SVGElement[] {
  const last = reports[reports.length - 1];
  if (!(gapOf(last) > 0)) return [];
  const series = (["value", "bound"] as const).map((name) => ({
    name,
    known: reports.filter((report) => Number.isFinite(report[name])),
  }));
  const figures = series.flatMap(({ name, known }) => [known[0][name], last[name]]);
  const reach = REACH * Math.abs(last.value - last.bound);
  const low = Math.max(Math.min(...figures), Math.min(last.value, last.bound) - reach);
  const high = Math.min(Math.max(...figures), Math.max(last.value, last.bound) + reach);
  const x = ({ milliseconds }: Progress): number => (width * milliseconds) / last.milliseconds;
  const y = (cost: number): number =>
    MARGIN + (HEIGHT - 2 * MARGIN) * Math.min(1, Math.max(0, (high - cost) / (high - low)));
  const lines = series.flatMap(({ name, known }, k) => {
    const steps = known.map((report, at) => `${at === 0 ? `M${x(report)} ` : `H${x(report)}V`}${y(report[name])}`);
    const isUpper = last[name] === Math.max(last.value, last.bound);
    return [
      svg("path", { d: `${steps.join("")}H${width}`, fill: "none", stroke: colour(k), "stroke-width": 2 }),
      svg(
        "text",
        { x: width, y: y(last[name]) + (isUpper ? -5 : 14), "text-anchor": "end" },
        `${name === "value" ? "best plan" : "bound"} ${figure(last[name])}`,
      ),
    ];
  });
  const label = "The best plan and the bound closing in";
  return [svg("svg", { viewBox: `0 0 ${width} ${HEIGHT}`, role: "img", "aria-label": label }, ...lines)];
}
