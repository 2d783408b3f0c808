import { type Report, times } from "./report.js";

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
