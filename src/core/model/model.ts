import type { Bounds } from "./bounds.js";
import type { CheckedCost } from "./cost.js";
import { checkCosts } from "./cost-values.js";
import { type Distances, isBoxed } from "./distances.js";
import { toNumber } from "./errors.js";
import type { Family } from "./family.js";
import type { CheckedOpening } from "./gates.js";
import { SQUARED } from "./gauge.js";
import { liftedIndex, liftedWeight } from "./lifted.js";
import type { ListedCells } from "./listed.js";
import { isWeighted, type Rows } from "./marginals.js";
import { type PairMatrices, pointsAsPairs } from "./pairs.js";
import { MOST_LOCATED_DIMENSIONS } from "./points.js";
import { cellCount } from "./sizes.js";
import { advanceIndex, forEachPiece, indexOfCell, mapReader, type TensorReader } from "./tensor.js";
import type { Side } from "./types.js";

/** A family as the caller wrote it, before whole units round anything. Its steps may reach below a load of 0. */
export interface Stated extends Bounds {
  /** Where breaches begin. */
  min: Float64Array;
  max: Float64Array;
}

/** A checked problem. */
export interface Model {
  rows: Rows;
  cost: CheckedCost;
  maximize: boolean;
  /** The solvers minimise sense·cost. 0 asks for any feasible plan. */
  sense: number;
  integer: boolean;
  /** It has fractions, but stands in for a model in whole units, so its drafts should be whole too. */
  wantsWhole?: boolean;
  hasTotal: boolean;
  /** One bound for all cells, or a reader by cell number (by place in the list, for listed cells). */
  capacity: number | TensorReader;
  sums?: Family[];
  opening?: CheckedOpening;
  /** The dearest cell in use counts before the total. */
  bottleneck?: boolean;
  /** The sides on which hard bounds give way, if no plan meets them. */
  repair?: Side[];
  /** By family, for a problem with soft bounds or `repair`. A reduced model has no use for it. */
  stated?: Stated[];
}

export function isSoft({ rows, sums }: Model): boolean {
  return rows.penalties !== undefined || sums?.some(({ penalties }) => penalties) === true;
}

/** Whether a cell can take from some row, by `less` or a negative weight. */
export function isSigned({ rows, sums }: Model): boolean {
  return rows.isSigned === true || sums?.some((sum) => sum.isSigned) === true;
}

/** The cost of a cell of a tensor, a function or a list, by its number and with the caller's sign. */
export function costAt({ cost }: Model, cell: number): number {
  return "reader" in cost ? toNumber(cost.reader.at(cell)) : (cost as ListedCells).values[cell];
}

/** The capacity of a cell, by its number. */
export function capacityAt({ capacity }: Model, cell: number): number {
  return typeof capacity === "number" ? capacity : Number(capacity.at(cell));
}

/** The linear programme at the root of a search: fractions are allowed, but the bounds stay rounded. */
export function relaxationOf(model: Model): Model {
  const { capacity, integer } = model;
  if (!integer) return model;
  const floored = typeof capacity === "number" ? Math.floor(capacity) : mapReader(capacity, Math.floor);
  return { ...model, integer: false, capacity: floored };
}

/** How many cells a model's cost numbers: its list, or its whole tensor. */
export function numberedCells({ cost, rows }: Model): number {
  return cost.form === "listed" ? cost.values.length : cellCount(cost.form === "lifted" ? cost.shape : rows.shape);
}

/** Returns a function that gives the index of each cell in turn, from the number `start` on. The index is reused. */
export function indexWalker({ cost, rows }: Model, start: number): () => number[] {
  const index = rows.shape.map(() => 0);
  let cell = start - 1;
  if (cost.form === "listed") {
    return () => {
      cell++;
      for (let axis = 0; axis < index.length; axis++) index[axis] = cost.indices[cell * index.length + axis];
      return index;
    };
  }
  const shape = cost.form === "lifted" ? cost.shape : rows.shape;
  const own = indexOfCell(start, shape);
  return () => {
    if (++cell > start) advanceIndex(own, shape);
    if (cost.form !== "lifted") return own;
    for (let axis = 0; axis < index.length; axis++) index[axis] = liftedIndex(cost.axes[axis], own, cell);
    return index;
  };
}

/** Calls `visit` on each allowed cell of a tensor, a function or a list, with the caller's sign. The index is reused. */
export function forEachCell(model: Model, visit: (index: number[], cell: number, value: number) => void): void {
  const { cost, maximize } = model;
  const nextIndex = indexWalker(model, 0);
  const visitEach = (values: Float64Array, start: number): void => {
    for (let k = 0; k < values.length; k++) {
      const index = nextIndex();
      if (Number.isFinite(values[k])) visit(index, start + k, values[k]);
    }
  };
  if (cost.form === "listed") visitEach(cost.values, 0);
  if (!("reader" in cost)) return;
  forEachPiece(cost.reader, numberedCells(model), (piece, start) => {
    checkCosts(piece, cost.reader, start, maximize);
    visitEach(piece, start);
  });
}

/** What the cell with this number counts on an axis. */
export function weightAt({ cost, rows }: Model, cell: number, axis: number): number {
  if (!isWeighted(rows, axis)) return 1;
  if (cost.form === "lifted") return liftedWeight(cost.axes[axis], indexOfCell(cell, cost.shape), cell);
  return cost.form === "listed" && cost.weights ? cost.weights[cell * rows.shape.length + axis] : 1;
}

/** Whether the cost is a barycenter's that a search over places can price. It sees only the nearest cell, which must be free to take more. */
export function isLocated({ cost, rows, sense, integer, capacity }: Model): boolean {
  return (
    cost.form === "points" &&
    cost.dimension <= MOST_LOCATED_DIMENSIONS &&
    rows.shape.length > 1 &&
    rows.exact &&
    sense === 1 &&
    !integer &&
    capacity === Infinity
  );
}

/** The matrices of a cost that is priced as a graph of pairs. */
export function pairsOf(model: Model): PairMatrices | undefined {
  const { cost } = model;
  if (cost.form === "pairs") return cost;
  return cost.form === "points" && !isLocated(model) ? pointsAsPairs(cost) : undefined;
}

/** Whether the costs are computed from points. */
export function hasPoints({ cost }: Model): boolean {
  return cost.form === "points" || (cost.form === "dense" && cost.distances !== undefined);
}

/** The clouds of a problem that moves mass between two of them as cheaply as can be, with no limit on a cell. */
export function freeDistances({ cost, maximize, capacity, sums }: Model): Distances | undefined {
  if (maximize || capacity !== Infinity || sums?.length) return undefined;
  if (cost.form === "dense") return cost.distances;
  if (cost.form !== "points" || cost.coordinates.length !== 2) return undefined;
  const {
    dimension,
    coordinates: [from, to],
    weights,
    totalWeight,
  } = cost;
  const factor = (weights[0] / totalWeight) * weights[1];
  return factor > 1e-30 && factor < 1e30 ? { ...SQUARED, dimension, from, to, factor } : undefined;
}

/** The same, if a search of boxes can serve them. */
export function boxedDistances(model: Model): Distances | undefined {
  const distances = freeDistances(model);
  return distances && isBoxed(distances) ? distances : undefined;
}
