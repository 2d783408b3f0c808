import { indexOfCell } from "../../src/core/model/tensor.js";

/** A problem with flat costs and capacities, as the general solvers are given it. */
export interface FlatProblem {
  cost: Float64Array;
  /** When only some cells are allowed: their indices, end to end. */
  cells?: Int32Array;
  marginals: (Float64Array | { min?: Float64Array; max?: Float64Array; size?: number })[];
  maximize?: boolean;
  integer?: boolean;
  capacity?: number | Float64Array;
  total?: number;
  sums?: FlatSum[];
  opening?: { axis: number; costs: Float64Array; most?: number };
}

/** Row-major amounts, and a weight for each cell. */
export interface FlatSum {
  axes: number[];
  exactly?: Float64Array;
  min?: Float64Array;
  max?: Float64Array;
  weight?: Float64Array;
}

/** One column for each allowed cell, with `width` entries in the rows listed for it. */
export interface LinearProgram {
  width: number;
  /** The cell of each column. */
  kept: Int32Array;
  rows: Int32Array;
  entries: Float64Array;
  costs: Float64Array;
  capacities: Float64Array;
  rowLower: number[];
  rowUpper: number[];
}

export function toLinearProgram({
  cost,
  cells,
  marginals,
  capacity = Infinity,
  total,
  sums = [],
}: FlatProblem): LinearProgram {
  const shape = marginals.map((marginal) =>
    "length" in marginal ? marginal.length : (marginal.size ?? (marginal.min ?? marginal.max ?? []).length),
  );
  const groups: FlatSum[] = [
    ...marginals.flatMap((marginal, axis) =>
      "size" in marginal ? [] : { axes: [axis], ...("length" in marginal ? { exactly: marginal } : marginal) },
    ),
    ...(total === undefined ? [] : [{ axes: [], exactly: Float64Array.of(total) }]),
    ...sums,
  ];
  const counts = groups.map(({ axes }) => axes.reduce((count, axis) => count * shape[axis], 1));
  const rowLower = groups.flatMap(({ exactly, min }, k) =>
    Array.from({ length: counts[k] }, (_, i) => (exactly ?? min)?.[i] ?? 0),
  );
  const rowUpper = groups.flatMap(({ exactly, max }, k) =>
    Array.from({ length: counts[k] }, (_, i) => (exactly ?? max)?.[i] ?? Infinity),
  );
  const width = groups.length;
  const kept = new Int32Array(cost.length).map((_, cell) => cell).filter((cell) => Number.isFinite(cost[cell]));
  const [rows, entries] = [new Int32Array(kept.length * width), new Float64Array(kept.length * width)];
  for (const [column, cell] of kept.entries()) {
    const index = cells ? cells.subarray(cell * shape.length) : indexOfCell(cell, shape);
    for (let k = 0, first = 0; k < width; first += counts[k++]) {
      rows[column * width + k] = first + groups[k].axes.reduce((place, axis) => place * shape[axis] + index[axis], 0);
      entries[column * width + k] = groups[k].weight?.[cell] ?? 1;
    }
  }
  const capacities = Float64Array.from(kept, (cell) => (typeof capacity === "number" ? capacity : capacity[cell]));
  return {
    width,
    kept,
    rows,
    entries,
    costs: Float64Array.from(kept, (cell) => cost[cell]),
    capacities,
    rowLower,
    rowUpper,
  };
}
