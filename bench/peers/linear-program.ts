import type { MarginalRange } from "../../src/index.js";

/** A problem with flat costs and capacities, as the general solvers are given it. */
export interface FlatProblem {
  cost: Float64Array;
  /** When only some cells are allowed: their indices, end to end. */
  cells?: Int32Array;
  marginals: (Float64Array | { min?: Float64Array; max?: Float64Array })[];
  maximize?: boolean;
  integer?: boolean;
  capacity?: number | Float64Array;
  total?: number;
}

/** One column for each allowed cell, with `width` ones in the rows listed for it. */
export interface LinearProgram {
  width: number;
  rows: Int32Array;
  costs: Float64Array;
  capacities: Float64Array;
  rowLower: number[];
  rowUpper: number[];
}

export function toLinearProgram({ cost, cells, marginals, capacity = Infinity, total }: FlatProblem): LinearProgram {
  const ranges = marginals.map(
    (marginal): MarginalRange => ("length" in marginal ? { min: marginal, max: marginal } : marginal),
  );
  if (total !== undefined) ranges.push({ min: [total], max: [total] });
  const shape = ranges.map(({ min, max }) => (min ?? max ?? []).length);
  const width = shape.length;
  const rowLower = ranges.flatMap(({ min }, axis) =>
    Array.from({ length: shape[axis] }, (_, i) => Number(min?.[i] ?? 0)),
  );
  const rowUpper = ranges.flatMap(({ max }, axis) =>
    Array.from({ length: shape[axis] }, (_, i) => Number(max?.[i] ?? Infinity)),
  );
  const rows = new Int32Array(cost.length * width);
  const costs = new Float64Array(cost.length);
  const capacities = new Float64Array(cost.length);
  let count = 0;
  for (let cell = 0; cell < cost.length; cell++) {
    if (!Number.isFinite(cost[cell])) continue;
    for (let axis = width - 1, rest = cell, end = rowLower.length; axis >= 0; axis--) {
      end -= shape[axis];
      rows[count * width + axis] =
        end + (cells && axis < marginals.length ? cells[cell * marginals.length + axis] : rest % shape[axis]);
      rest = Math.floor(rest / shape[axis]);
    }
    capacities[count] = typeof capacity === "number" ? capacity : capacity[cell];
    costs[count++] = cost[cell];
  }
  return {
    width,
    rows: rows.subarray(0, count * width),
    costs: costs.subarray(0, count),
    capacities: capacities.subarray(0, count),
    rowLower,
    rowUpper,
  };
}
