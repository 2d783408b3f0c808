import { checkCosts } from "../../problem/cost-values.js";
import { costBetween, type Distances, MOST_BOXED_DIMENSIONS } from "../../problem/distances.js";
import { ExactSum } from "../../problem/exact-sum.js";
import { cellCount } from "../../problem/limits.js";
import { duplicateCell, type ListedCells } from "../../problem/listed.js";
import { freeDistances, type Model } from "../../problem/model.js";
import { type PairMatrices, pointsAsPairs } from "../../problem/pairs.js";
import { meanOfCell, type PointClouds } from "../../problem/points.js";
import { advanceIndex, cellOfIndex, forEachPiece, type TensorReader } from "../../problem/tensor.js";
import { searchBoxes } from "./boxes.js";
import { searchDistances } from "./distances.js";
import { searchNarrowly } from "./narrow.js";
import { searchPairs } from "./pairs.js";
import { inSortedOrder } from "./symmetry.js";

/** Gets a cell's weight·cost − Σ prices and its capacity, and returns the ceiling for the rest of the search. */
export type Visitor = (reduced: number, capacity: number) => number;

/** A cost, for checking. Costs have the caller's sign, and an infinite one forbids its cell. */
export interface Cells {
  costAt(index: number[]): number;
  /** Its place in the list (or −1), or its row-major number. */
  numberOf(index: number[]): number;
  capacityAt(index: number[]): number;
  /** Visits allowed cells below the ceiling: all of them if any cell has a capacity, else at least the cheapest. */
  search(prices: Float64Array[], weight: number, ceiling: number, visit: Visitor): void;
  /** The least |cost| other than 0 (or of a term in a cost), or Infinity. */
  finest(): number;
  /** The largest of 1, 0.1, … 0.0001 of which every cost is a whole multiple; or 0. */
  step(): number;
}

function stepOf(values: Float64Array, step = 1): number {
  const divides = (parts: number): boolean => values.every((value) => Math.round(value * parts) / parts === value);
  return 1 / ([1, 10, 100, 1000, 10000].find((parts) => parts * step > 0.5 && divides(parts)) ?? Infinity);
}

function finestOf(values: Float64Array, finest = Infinity): number {
  let least = finest;
  for (let k = 0; k < values.length; k++)
    if (values[k] !== 0 && Math.abs(values[k]) < least) least = Math.abs(values[k]);
  return least;
}

function capacityOf({ capacity, integer }: Model, cell: number): number {
  const given = typeof capacity === "number" ? capacity : Number(capacity.at(cell));
  return integer ? Math.floor(given) : given;
}

/** Raised by the rounding that a sum of them may suffer, so that no reduced cost is overstated. */
function raised(prices: Float64Array[]): Float64Array[] {
  return prices.map((axis) => axis.map((price) => price + prices.length * Number.EPSILON * Math.abs(price)));
}

function exactlyReduced(cost: number, prices: Float64Array[], index: ArrayLike<number>): number {
  return prices.reduce((sum, axis, k) => sum.add(-axis[index[k]]), new ExactSum().add(cost)).value;
}

export function cellsOf(model: Model): Cells {
  const { cost } = model;
  const { shape } = model.rows;
  if (cost.form === "listed") return listedCells(model, cost);
  const numberOf = (index: number[]): number => cellOfIndex(index, shape);
  const capacityAt = (index: number[]): number => capacityOf(model, numberOf(index));
  const distances = freeDistances(model);
  if (distances && (distances.dimension <= MOST_BOXED_DIMENSIONS || cost.form === "points"))
    return { ...distanceCells(distances), numberOf, capacityAt };
  if (cost.form === "dense") return { ...denseCells(model, cost.reader), numberOf, capacityAt };
  if (cost.form === "points" && cost.dimension <= 3 && !model.maximize && model.capacity === Infinity) {
    return { ...pointCells(cost), numberOf, capacityAt };
  }
  const { matrices } = cost.form === "points" ? pointsAsPairs(cost) : (cost as PairMatrices);
  return {
    numberOf,
    capacityAt,
    costAt: (index) =>
      matrices.reduce(
        (sum, { first, second, values }) => sum + values[index[first] * shape[second] + index[second]],
        0,
      ),
    search(prices, weight, ceiling, visit) {
      const visitCell = (reduced: number, index: number[]): number => visit(reduced, capacityAt(index));
      const all = { matrices, prices: raised(prices) };
      if (searchNarrowly(matrices, all.prices, weight, ceiling, visitCell)) return;
      // With capacities every cell counts, and not only the cheapest.
      const searched = model.capacity === Infinity ? inSortedOrder(matrices, all.prices) : all;
      searchPairs(searched.matrices, searched.prices, weight, ceiling, visitCell);
    },
    step: () => matrices.reduce((step, { values }) => stepOf(values, step), 1),
    finest: () => matrices.reduce((finest, { values }) => finestOf(values, finest), Infinity),
  };
}

function denseCells(model: Model, reader: TensorReader): Omit<Cells, "capacityAt" | "numberOf"> {
  const { shape } = model.rows;
  const outerShape = shape.slice(0, -1);
  const costs = new Float64Array(1);
  return {
    costAt(index) {
      reader.read(cellOfIndex(index, shape), 1, costs, 0);
      checkCosts(costs, reader, cellOfIndex(index, shape), model.maximize);
      return costs[0];
    },
    search(exact, weight, firstCeiling, visit) {
      const prices = raised(exact);
      const last = prices[shape.length - 1];
      const outer = outerShape.map(() => 0);
      const priceOfOuter = (): number => outer.reduce((sum, i, axis) => sum + prices[axis][i], 0);
      const state = { ceiling: firstCeiling, outerPrice: priceOfOuter(), inner: 0 };
      forEachPiece(reader, cellCount(shape), (piece, start) => {
        checkCosts(piece, reader, start, model.maximize);
        let { ceiling, outerPrice, inner } = state;
        for (let k = 0; k < piece.length; k++) {
          // A forbidden cell gives Infinity, or NaN under weight 0, and so is never below the ceiling.
          const reduced = weight * piece[k] - last[inner] - outerPrice;
          if (reduced < ceiling) {
            const sharp = exactlyReduced(weight * piece[k], exact, [...outer, inner]);
            if (sharp < ceiling) ceiling = visit(sharp, capacityOf(model, start + k));
          }
          if (++inner < last.length) continue;
          inner = 0;
          advanceIndex(outer, outerShape);
          outerPrice = priceOfOuter();
        }
        Object.assign(state, { ceiling, outerPrice, inner });
      });
    },
    step() {
      let step = 1;
      forEachPiece(reader, cellCount(shape), (piece) => {
        step = stepOf(piece, step);
        return step > 0;
      });
      return step;
    },
    finest() {
      let finest = Infinity;
      forEachPiece(reader, cellCount(shape), (piece) => {
        finest = finestOf(piece, finest);
      });
      return finest;
    },
  };
}

function listedCells(model: Model, cost: ListedCells): Cells {
  const { indices, values } = cost;
  const axes = model.rows.shape.length;
  const compare = (a: ArrayLike<number>, aStart: number, cell: number): number => {
    for (let axis = 0; axis < axes; axis++)
      if (a[aStart + axis] !== indices[cell * axes + axis]) return a[aStart + axis] - indices[cell * axes + axis];
    return 0;
  };
  const sorted = Int32Array.from(values.keys()).sort((a, b) => compare(indices, a * axes, b) || a - b);
  for (let k = 1; k < sorted.length; k++) {
    if (compare(indices, sorted[k - 1] * axes, sorted[k]) === 0)
      throw duplicateCell(cost, axes, sorted[k - 1], sorted[k]);
  }
  const find = (index: number[]): number => {
    for (let low = 0, high = sorted.length; low < high; ) {
      const middle = (low + high) >> 1;
      const order = compare(index, 0, sorted[middle]);
      if (order === 0) return sorted[middle];
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return -1;
  };
  return {
    numberOf: find,
    costAt: (index) => values[find(index)] ?? Infinity,
    capacityAt: (index) => (find(index) < 0 ? 0 : capacityOf(model, find(index))),
    search(exact, weight, firstCeiling, visit) {
      const prices = raised(exact);
      let ceiling = firstCeiling;
      for (let cell = 0; cell < values.length; cell++) {
        let reduced = weight * values[cell];
        for (let axis = 0; axis < axes; axis++) reduced -= prices[axis][indices[cell * axes + axis]];
        if (reduced < ceiling) reduced = exactlyReduced(weight * values[cell], exact, indices.subarray(cell * axes));
        if (reduced < ceiling) ceiling = visit(reduced, capacityOf(model, cell));
      }
    },
    step: () => stepOf(values),
    finest: () => finestOf(values),
  };
}

function pointCells(clouds: PointClouds): Omit<Cells, "capacityAt" | "numberOf"> {
  const { dimension, coordinates, weights } = clouds;
  return {
    costAt(index) {
      const mean = meanOfCell(clouds, index);
      const square = (axis: number): number =>
        mean.reduce((sum, centre, d) => sum + (coordinates[axis][index[axis] * dimension + d] - centre) ** 2, 0);
      return weights.reduce((sum, weight, axis) => sum + weight * square(axis), 0);
    },
    search: (prices, weight, ceiling, visit) =>
      searchBoxes(clouds, raised(prices), weight, ceiling, (reduced) => visit(reduced, Infinity)),
    step: () => 0,
    finest: () => Infinity,
  };
}

function distanceCells(distances: Distances): Omit<Cells, "capacityAt" | "numberOf"> {
  return {
    costAt: ([i, j]) => costBetween(distances, i, j),
    search: (prices, weight, ceiling, visit) =>
      searchDistances(distances, prices, weight, ceiling, (reduced) => visit(reduced, Infinity)),
    step: () => 0,
    finest: () => Infinity,
  };
}
