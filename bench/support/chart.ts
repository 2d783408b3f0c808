import { type Report, times } from "./report.js";
import { geometricMean } from "./timing.js";

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 230, 70, 44, 24];

/** Labelled rows on a logarithmic scale of ratios. `draw` gets each row's top, and the place of any ratio. */
function drawRows(
  title: string,
  labels: string[],
  ratios: number[],
  draw: (row: number, top: number, x: (ratio: number) => number) => string,
): string {
  const low = Math.min(0, Math.floor(Math.log10(Math.min(...ratios))));
  const high = Math.max(1, Math.ceil(Math.log10(Math.max(...ratios))));
  const x = (ratio: number): number =>
    Math.round(LEFT + ((Math.log10(ratio) - low) / (high - low)) * (WIDTH - LEFT - RIGHT));
  const bottom = TOP + ROW * labels.length;
  const grid = Array.from({ length: high - low + 1 }, (_, decade) => {
    const ratio = 10 ** (low + decade);
    return `<path d="M${x(ratio)} ${TOP - 6}V${bottom}" stroke="#d0d7de"/><text x="${x(ratio)}" y="${bottom + 18}" text-anchor="middle" fill="#57606a">${times(ratio)}</text>`;
  });
  const rows = labels.map(
    (label, row) =>
      `<text x="${LEFT - 10}" y="${TOP + row * ROW + 13}" text-anchor="end">${label}</text>${draw(row, TOP + row * ROW, x)}`,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" width="${WIDTH}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2328" role="img">`,
    `<title>${title}</title><rect width="100%" height="100%" fill="#fff"/><text x="16" y="24" font-size="15" font-weight="600">${title}</text>`,
    ...grid,
    ...rows,
    "</svg>\n",
  ].join("\n");
}

const colourOf = (ratio: number): string => (ratio >= 1 ? "#2563eb" : "#dc2626");

/** Horizontal bars that start at "equally fast". */
export function drawChart(title: string, bars: NonNullable<Report["bars"]>): string {
  const [labels, ratios] = [bars.map(({ label }) => label), bars.map(({ ratio }) => ratio)];
  return drawRows(title, labels, ratios, (row, top, x) => {
    const [from, to] = [x(Math.min(1, ratios[row])), x(Math.max(1, ratios[row]))];
    return `<rect x="${from}" y="${top}" width="${to - from}" height="16" rx="2" fill="${colourOf(ratios[row])}"/><text x="${to + 6}" y="${top + 13}">${times(ratios[row])}</text>`;
  });
}

/** One dot for each ratio, in one row for each group. The label gives the group's geometric mean. */
export function drawSpread(title: string, groups: { label: string; ratios: number[] }[]): string {
  const labels = groups.map(({ label, ratios }) => `${label}, ${times(geometricMean(ratios))}`);
  const all = groups.flatMap(({ ratios }) => ratios);
  return drawRows(title, labels, all, (row, top, x) =>
    groups[row].ratios
      .map((ratio) => `<circle cx="${x(ratio)}" cy="${top + 8}" r="5" fill="${colourOf(ratio)}" fill-opacity="0.5"/>`)
      .join(""),
  );
}
