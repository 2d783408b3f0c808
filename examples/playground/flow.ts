import { entries, marginalsOf, type Plan, type PlanEntry } from "axial-transport";
import { colour, figure, svg } from "./dom.js";
import type { Labelled } from "./presets.js";

const [TOP, HEIGHT, NODE_WIDTH, LEAST_LABELLED] = [28, 320, 8, 9];
/** The share of the height left between nodes. */
const GAPS = 0.16;

/** Each axis's indices from top to bottom: the first as given, the others by where their mass comes from. */
function untangle(cells: PlanEntry[], sums: Float64Array[]): number[][] {
  const orders: number[][] = [];
  for (const [axis, masses] of sums.entries()) {
    const ranks = new Map(orders[axis - 1]?.map((index, rank) => [index, rank]));
    const pull = new Float64Array(masses.length);
    for (const { index, mass } of cells)
      pull[index[axis]] += (mass * (ranks.get(index[axis - 1]) ?? 0)) / masses[index[axis]];
    orders.push([...masses.keys()].filter((i) => masses[i] > 0).sort((a, b) => pull[a] - pull[b]));
  }
  return orders;
}

/** One ribbon for each cell of the plan, running through its index on every axis. */
export function drawFlow(plan: Plan, { axisName, label }: Labelled, width: number): SVGElement {
  const cells = entries(plan);
  const sums = marginalsOf(plan);
  const orders = untangle(cells, sums);
  const last = sums.length - 1;
  const scale = ((1 - GAPS) * HEIGHT) / sums[0].reduce((a, b) => a + b, 0);
  const xOf = (axis: number): number => (axis * (width - NODE_WIDTH)) / Math.max(1, last);
  const tops = orders.map((order, axis) => {
    let y = TOP;
    return new Map(
      order.map((index) => {
        const top = y;
        y += scale * sums[axis][index] + (GAPS * HEIGHT) / Math.max(1, order.length - 1);
        return [index, top];
      }),
    );
  });
  const topOf = (axis: number, cell: PlanEntry): number => tops[axis].get(cell.index[axis]) ?? 0;

  // Within a node, ribbons stack in the order of where they come from, and then of where they go.
  const heights = sums.map((_, axis) => {
    const keys = [...sums.keys()].sort((a, b) => (a > axis ? a : axis - a) - (b > axis ? b : axis - b));
    const stacked = cells.toSorted((a, b) => keys.map((key) => topOf(key, a) - topOf(key, b)).find(Boolean) ?? 0);
    const filled = new Map(tops[axis]);
    return new Map(
      stacked.map((cell) => {
        const y = filled.get(cell.index[axis]) ?? 0;
        filled.set(cell.index[axis], y + scale * cell.mass);
        return [cell, y];
      }),
    );
  });
  const ribbons = cells.map((cell) => {
    const legs = sums.slice(1).map((_, axis) => {
      const [left, right, from, to] = [
        xOf(axis) + NODE_WIDTH,
        xOf(axis + 1),
        heights[axis].get(cell) ?? 0,
        heights[axis + 1].get(cell) ?? 0,
      ];
      const [middle, thickness] = [(left + right) / 2, Math.max(0.4, scale * cell.mass)];
      return `M${left} ${from}C${middle} ${from} ${middle} ${to} ${right} ${to}v${thickness}C${middle} ${to + thickness} ${middle} ${from + thickness} ${left} ${from + thickness}Z`;
    });
    const title = `${cell.index.map((index, axis) => label(axis, index)).join(" → ")}: ${figure(cell.mass)}`;
    return svg("path", { class: "ribbon", d: legs.join(""), fill: colour(cell.index[0]) }, svg("title", {}, title));
  });
  const columns = tops.map((nodes, axis) => {
    const isRightmost = axis === last && last > 0;
    const text = (indent: number, y: number, words: string, kind = ""): SVGElement =>
      svg(
        "text",
        {
          x: xOf(axis) + (isRightmost ? NODE_WIDTH - indent : indent),
          y,
          "text-anchor": isRightmost ? "end" : "start",
          class: kind,
        },
        words,
      );
    const marks = [...nodes].flatMap(([index, y]) => {
      const height = scale * sums[axis][index];
      const bar = svg("rect", { class: "node", x: xOf(axis), y, width: NODE_WIDTH, height });
      return height < LEAST_LABELLED ? [bar] : [bar, text(NODE_WIDTH + 5, y + height / 2 + 4, label(axis, index))];
    });
    return svg("g", {}, text(0, 14, axisName(axis), "axis"), ...marks);
  });
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${TOP + HEIGHT}`, role: "img", "aria-label": "The plan as a flow across the axes" },
    ...ribbons,
    ...columns,
  );
}
