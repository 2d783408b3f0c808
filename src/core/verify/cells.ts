import { checkCosts, invalidCost } from "../model/cost-values.js";
import { costBetween, type Distances, isBoxed } from "../model/distances.js";
import { toNumber } from "../model/errors.js";
import { ExactSum } from "../model/exact-sum.js";
import type { ListedCells } from "../model/listed.js";
import { finestOf } from "../model/magnitude.js";
import { freeDistances, type Model } from "../model/model.js";
import { numberIn, orderOfList } from "../model/order.js";
import { type PairMatrices, type PairMatrix, pointsAsPairs } from "../model/pairs.js";
import { meanOfCell, type PointClouds } from "../model/points.js";
import { cellCount } from "../model/sizes.js";
import { advanceIndex, cellOfIndex, forEachPiece, type TensorReader } from "../model/tensor.js";
import { searchBoxes } from "./boxes.js";
import { searchDistances } from "./distances.js";
import { searchNarrowly } from "./narrow.js";
import { searchPairs } from "./pairs.js";
import { inSortedOrder } from "./symmetry.js";

/** Gets a cell's weight·cost − Σ prices and its capacity, and returns the ceiling for the rest of the search. */
export type Visitor = (reduced: number, capacity: number) => number;

/** Calls `visit` on some cells, each with its number and its cost. The index is reused. */
export type Walk = (visit: (index: number[], cell: number, cost: number) => void) => void;

/** A cost, for checking. Costs have the caller's sign, and an infinite one forbids its cell. */
export interface Cells {
  /** A cell's place in the list (or −1), or its row-major number. */
  numberOf(index: number[]): number;
  costAt(index: number[], cell: number): number;
  /** For a cost that is a sum: how much of its terms cancels. */
  cancelledAt?(index: number[]): number;
  capacityAt(cell: number): number;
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

/** How one form of cost is read and searched. */
type Costs = Omit<Cells, "numberOf" | "capacityAt">;

export function cellsOf(model: Model): Cells {
  const { cost, rows } = model;
  if (cost.form === "listed") orderOfList(cost, rows.shape);
  return {
    ...costsOf(model),
    numberOf: (index) => numberIn(model, index),
    capacityAt: (cell) => (cell < 0 ? 0 : capacityOf(model, cell)),
  };
}

function costsOf(model: Model): Costs {
  const { cost } = model;
  if (cost.form === "listed") return listedCosts(model, cost);
  const distances = freeDistances(model);
  if (distances && (isBoxed(distances) || cost.form === "points")) return distanceCosts(distances);
  if (cost.form === "dense") return denseCosts(model, cost.reader);
  if (cost.form === "points" && cost.dimension <= 3 && !model.maximize && model.capacity === Infinity)
    return pointCosts(cost);
  return pairCosts(model, (cost.form === "points" ? pointsAsPairs(cost) : (cost as PairMatrices)).matrices);
}

function pairCosts(model: Model, matrices: PairMatrix[]): Costs {
  const { shape } = model.rows;
  const sumAt = (index: number[], termOf: (cost: number) => number): number =>
    matrices.reduce(
      (sum, { first, second, values }) => sum + termOf(values[index[first] * shape[second] + index[second]]),
      0,
    );
  return {
    costAt: (index) => sumAt(index, Number),
    cancelledAt: (index) => sumAt(index, Math.abs) - Math.abs(sumAt(index, Number)),
    search(prices, weight, ceiling, visit) {
      const visitCell = (reduced: number, index: number[]): number =>
        visit(reduced, capacityOf(model, cellOfIndex(index, shape)));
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

function denseCosts(model: Model, reader: TensorReader): Costs {
  const { shape } = model.rows;
  const outerShape = shape.slice(0, -1);
  return {
    costAt(_, cell) {
      const cost = toNumber(reader.at(cell));
      if (!((model.maximize ? -cost : cost) > -Infinity)) throw invalidCost(reader, cell, model.maximize);
      return cost;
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

function listedCosts(model: Model, cost: ListedCells): Costs {
  const { indices, values } = cost;
  const axes = model.rows.shape.length;
  return {
    costAt: (_, cell) => values[cell] ?? Infinity,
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

function pointCosts(clouds: PointClouds): Costs {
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

function distanceCosts(distances: Distances): Costs {
  return {
    costAt: ([i, j]) => costBetween(distances, i, j),
    search: (prices, weight, ceiling, visit) =>
      searchDistances(distances, prices, weight, ceiling, (reduced) => visit(reduced, Infinity)),
    step: () => 0,
    finest: () => Infinity,
  };
}

/**
 * The allowed cells of a tensor that could weaken a ray, whose other cells need not be read. The prices are raised, so no
 * rounding hides one.
 */
export function favouredBy(model: Model, reader: TensorReader, given: Float64Array[], least: number): Walk {
  const { shape } = model.rows;
  const prices = raised(given);
  const last = prices[shape.length - 1];
  const order = Int32Array.from(last.keys()).sort((a, b) => last[b] - last[a]);
  return (visit) => {
    const index = shape.map(() => 0);
    for (let start = 0, end = cellCount(shape); start < end; start += last.length) {
      let outer = 0;
      for (let axis = 0; axis < shape.length - 1; axis++) outer += prices[axis][index[axis]];
      for (let k = 0; k < order.length && outer + last[order[k]] > least; k++) {
        const cost = toNumber(reader.at(start + order[k]));
        index[shape.length - 1] = order[k];
        if (Number.isFinite(cost)) visit(index, start + order[k], cost);
      }
      index[shape.length - 1] = last.length - 1;
      advanceIndex(index, shape);
    }
  };
}
