import { duration, figure, type Report, times } from "./report.js";

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 230, 70, 44, 24];

/** Horizontal bars on a logarithmic scale that starts at "equally fast". */
export function drawChart(title: string, bars: NonNullable<Report["bars"]>): string {
  const decades = Math.max(1, Math.ceil(Math.log10(Math.max(...bars.map(({ ratio }) => ratio)))));
  const x = (ratio: number): number => Math.round(LEFT + (Math.log10(ratio) / decades) * (WIDTH - LEFT - RIGHT));
  const bottom = TOP + ROW * bars.length;
  const grid = Array.from({ length: decades + 1 }, (_, decade) => {
    const at = x(10 ** decade);
    return `<path d="M${at} ${TOP - 6}V${bottom}" stroke="#d0d7de"/><text x="${at}" y="${bottom + 18}" text-anchor="middle" fill="#57606a">${times(10 ** decade)}</text>`;
  });
  const rows = bars.map(({ label, ratio }, k) => {
    const [y, end] = [TOP + k * ROW, x(ratio)];
    const bar = `<rect x="${Math.min(LEFT, end)}" y="${y}" width="${Math.abs(end - LEFT)}" height="16" rx="2" fill="${ratio >= 1 ? "#2563eb" : "#dc2626"}"/>`;
    return `${bar}<text x="${LEFT - 10}" y="${y + 13}" text-anchor="end">${label}</text><text x="${Math.max(LEFT, end) + 6}" y="${y + 13}">${times(ratio)}</text>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328" role="img">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/><text x="16" y="24" font-size="15" font-weight="600">${title}</text>`,
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}

export interface Curve {
  name: string;
  /** Milliseconds, and the value of the best plan by then. */
  points: number[][];
}

const [PANEL, HEIGHT, MARGIN] = [380, 280, 48];
const COLOURS = ["#2563eb", "#dc2626"];

/** Value against time in steps, both on logarithmic scales, in one panel for each problem. */
export function drawCurves(panels: { title: string; curves: Curve[] }[], longest: number): string {
  const drawn = panels.flatMap(({ title, curves }, panel) => {
    const values = curves.flatMap(({ points }) => points.map(([, value]) => value));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const x = (time: number): number =>
      Math.round(panel * PANEL + MARGIN + (Math.log(Math.max(1, time)) / Math.log(longest)) * (PANEL - 1.4 * MARGIN));
    const y = (value: number): number =>
      Math.round(HEIGHT - 36 - (Math.log(value / low) / Math.log(high / low)) * (HEIGHT - 110));
    const grid = [1, 10, 100, 1000].map(
      (time) =>
        `<path d="M${x(time)} 66V${HEIGHT - 28}" stroke="#d0d7de"/><text x="${x(time)}" y="${HEIGHT - 12}" text-anchor="middle">${duration(time)}</text>`,
    );
    const marks = [low, high].map(
      (value) => `<text x="${x(1) - 4}" y="${y(value) + 4}" text-anchor="end">${figure(value)}</text>`,
    );
    const lines = curves.map(({ name, points }, k) => {
      const steps = points.map(([time, value], at) =>
        at === 0 ? `M${x(time)} ${y(value)}` : `H${x(time)}V${y(value)}`,
      );
      const path =
        points.length > 0
          ? `<path d="${steps.join("")}H${x(longest)}" fill="none" stroke="${COLOURS[k]}" stroke-width="2"/>`
          : "";
      return `${path}<text x="${x(1) + 110 * k}" y="48" fill="${COLOURS[k]}">${name}${path ? "" : ": no plan"}</text>`;
    });
    return [`<text x="${x(1)}" y="24" font-size="15" font-weight="600">${title}</text>`, ...grid, ...marks, ...lines];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${PANEL * panels.length} ${HEIGHT}" width="${PANEL * panels.length}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328" role="img">`,
    '<title>The value of the best whole plan against time</title><rect width="100%" height="100%" fill="#fff"/>',
    ...drawn,
    "</svg>\n",
  ].join("\n");
}
