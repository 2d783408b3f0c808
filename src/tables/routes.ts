import type { Problem } from "../index.js";
import { cellCount, MOST_STORED_CELLS } from "../problem/limits.js";
import type { CostTable } from "./cost-table.js";
import { errorAt, quote } from "./errors.js";
import { type AxisLabels, labelOf } from "./labelled.js";

/** A table that fills this share of its tensor is solved as one, which sweeps faster than a list. */
const DENSE_SHARE = 0.25;

/** The first route with the labels of an earlier one, and that one. */
function findRepeat({ axes, costs }: CostTable): number[] | undefined {
  const ids = axes.map((axis) => axis.ids);
  const mask = 2 ** Math.ceil(Math.log2(1.5 * costs.length + 1)) - 1;
  const slots = new Int32Array(mask + 1);
  for (let route = 0; route < costs.length; route++) {
    let hash = 0;
    for (let axis = 0; axis < ids.length; axis++) hash = Math.imul(hash ^ (hash >>> 15) ^ ids[axis][route], 0x9e3779b1);
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (; slots[slot] > 0; slot = (slot + 1) & mask) {
      const earlier = slots[slot] - 1;
      let axis = 0;
      while (axis < ids.length && ids[axis][route] === ids[axis][earlier]) axis++;
      if (axis === ids.length) return [route, earlier];
    }
    slots[slot] = route + 1;
  }
  return undefined;
}

/** The routes as a cost, with their capacities. */
export function toCost(
  table: CostTable,
  indexOfId: number[][],
  axes: AxisLabels[],
  maximize: boolean,
): Pick<Problem, "cost" | "capacity"> {
  const { name, costs, capacities, lines } = table;
  const ids = table.axes.map((axis) => axis.ids);
  const shape = indexOfId.map(({ length }) => length);
  const size = cellCount(shape);
  const forbidden = maximize ? -Infinity : Infinity;
  const refuseRepeat = (): void => {
    const [route, earlier] = findRepeat(table) ?? [];
    if (route === undefined) return;
    const labels = ids.map((own, axis) => quote(labelOf(axes[axis], indexOfId[axis][own[route]]))).join(", ");
    throw errorAt(
      name,
      lines[route],
      `the route ${labels} is listed twice (also on line ${lines[earlier]}); keep one row.`,
    );
  };
  const endless = costs.indexOf(-forbidden);
  if (endless >= 0)
    throw errorAt(
      name,
      lines[endless],
      `the cost is ${-forbidden}; use a finite number, or leave the route out to forbid it.`,
    );
  const negative = capacities?.findIndex((capacity) => capacity < 0) ?? -1;
  if (negative >= 0) throw errorAt(name, lines[negative], "the capacity is negative; it must be 0 or more.");
  if (capacities || size * DENSE_SHARE > costs.length || size > MOST_STORED_CELLS) {
    refuseRepeat();
    const cells = new Int32Array(costs.length * shape.length);
    for (const [axis, own] of ids.entries())
      for (let route = 0; route < costs.length; route++)
        cells[route * shape.length + axis] = indexOfId[axis][own[route]];
    return { cost: { cells, values: costs }, capacity: capacities };
  }
  const dense = new Float64Array(size).fill(Number.NaN);
  for (let route = 0; route < costs.length; route++) {
    let cell = 0;
    for (let axis = 0; axis < shape.length; axis++) cell = cell * shape[axis] + indexOfId[axis][ids[axis][route]];
    if (!Number.isNaN(dense[cell])) refuseRepeat();
    dense[cell] = costs[route];
  }
  for (let cell = 0; cell < size; cell++) if (Number.isNaN(dense[cell])) dense[cell] = forbidden;
  return { cost: dense };
}
