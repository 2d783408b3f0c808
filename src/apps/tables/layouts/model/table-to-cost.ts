import { Combinations } from "../../../../api/records/combinations.js";
import type { Problem } from "../../../../index.js";
import { errorAt, quote } from "../../errors.js";
import { type AxisLabels, labelOf } from "../../labelled.js";
import { type CostTable, caseAdvice } from "./cost-table.js";

/** By axis and id of the table: the place of its label among `keys`. */
export function indicesOfIds({ axes }: CostTable, keys: string[][]): number[][] {
  return keys.map((own, axis) => {
    const places = new Map(own.map((key, index) => [key, index]));
    return [...axes[axis].labels.keys()].map((key) => places.get(key) as number);
  });
}

/** The routes as a cost, with their capacities. The table's ids become indices on the way. */
export function toCost(
  table: CostTable,
  indexOfId: number[][],
  axes: AxisLabels[],
  maximize: boolean,
): Pick<Problem, "cost" | "capacity"> {
  const { name, costs, capacities, lines } = table;
  const forbidden = maximize ? -Infinity : Infinity;
  const endless = costs.indexOf(-forbidden);
  if (endless >= 0)
    throw errorAt(
      name,
      lines[endless],
      `the cost is ${-forbidden}; use a finite number, or leave the route out to forbid it.`,
    );
  const negative = capacities?.findIndex((capacity) => capacity < 0) ?? -1;
  if (negative >= 0) throw errorAt(name, lines[negative], "the capacity is negative; it must be 0 or more.");
  const columns = table.axes.map(({ ids }, axis) => renumber(ids, indexOfId[axis]));
  const shape = indexOfId.map(({ length }) => length);
  const routes = new Combinations(shape, columns, costs.length);
  if (!routes.repeat) return routes.toCost(costs, capacities, maximize);
  const [route, earlier] = routes.repeat;
  const variant = table.axes.find((axis) => axis.variant)?.variant;
  const labels = columns.map((indices, axis) => quote(labelOf(axes[axis], indices[route]))).join(", ");
  throw errorAt(
    name,
    lines[route],
    `the route ${labels} is listed twice (also on line ${lines[earlier]}); keep one row.`,
    variant && caseAdvice(variant.label, variant.earlier),
  );
}

function renumber(ids: number[] | Int32Array, indexOfId: number[]): number[] | Int32Array {
  if (indexOfId.some((index, id) => index !== id))
    for (let route = 0; route < ids.length; route++) ids[route] = indexOfId[ids[route]];
  return ids;
}
