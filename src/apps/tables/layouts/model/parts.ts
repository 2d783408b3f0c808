// A cost in parts, such as freight for each route and a price for each plant.

import type { TableContext } from "../../context.js";
import { errorAt, missingFrom, quote, UsageError } from "../../errors.js";
import { axisOf, type CostTable } from "./cost-table.js";

/** For each axis of a part, the axis of the whole. Where the labels fit several alike, a part with all axes keeps their order. */
function axesIn(whole: CostTable, part: CostTable): number[] {
  const found: number[] = [];
  for (const { labels, heading = "" } of part.axes) {
    const own = Array.from(labels.values(), ({ label }) => label);
    const axis = axisOf(own, heading, whole.axes, found);
    const isTied = axis >= 0 && whole.axes.length - 1 - axisOf(own, heading, whole.axes.toReversed(), []) !== axis;
    if (axis < 0 || (isTied && part.axes.length < whole.axes.length))
      throw new UsageError(
        `the labels of ${part.name} (${quote(own[0])}, …) fit no one column of ${whole.name}; give both the same heading.`,
      );
    found.push(axis);
  }
  return found;
}

/** The routes of the table with the most axes. One that another part lacks is closed. */
export function addParts(parts: CostTable[], context: TableContext): CostTable {
  const [whole, ...others] = parts.toSorted((a, b) => b.axes.length - a.axes.length);
  const closed = context.maximize ? -Infinity : Infinity;
  for (const part of others) {
    const { name, lines } = part;
    if (part.capacities || part.minimums)
      throw new UsageError(`${name} bounds its routes, which only the first part of a cost may; give it first.`);
    const axes = axesIn(whole, part).map((axis) => whole.axes[axis]);
    const idsIn = part.axes.map((axis, k) => {
      axis.settleCase(name, true, context);
      return Array.from(axis.labels, ([key, { label, line }]) => {
        const found = axes[k].labels.get(key);
        if (found) return found.id;
        throw errorAt(name, line, missingFrom(whole.name, label));
      });
    });
    const costs = new Map<string, number>();
    for (const [route, cost] of part.costs.entries()) {
      const key = part.axes.map(({ ids }, k) => idsIn[k][ids[route]]).join();
      if (costs.has(key)) throw errorAt(name, lines[route], "its labels are listed twice; keep one row.");
      if (cost === -closed) throw errorAt(name, lines[route], `the cost is ${cost}; use a finite number.`);
      costs.set(key, cost);
    }
    let lacking = 0;
    for (const route of whole.costs.keys()) {
      const cost = costs.get(axes.map(({ ids }) => ids[route]).join());
      whole.costs[route] += cost ?? closed;
      if (cost === undefined) lacking++;
    }
    if (lacking > 0)
      context.note(`${name} has no cost for ${lacking} of the routes in ${whole.name}, so those are closed.`);
  }
  return whole;
}
