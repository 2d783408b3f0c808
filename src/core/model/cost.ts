import { readWhole } from "./cost-values.js";
import { type Distances, distanceReader, readDistances } from "./distances.js";
import { describe, InputError, isArrayLike, isRecord, toNumber } from "./errors.js";
import { PAIR, PAIRS, POINTS, refuseStrays } from "./fields.js";
import { isIdleMetric } from "./gauge.js";
import type { LiftedCost } from "./lifted.js";
import { type ListedCells, readListed } from "./listed.js";
import { type PairMatrices, type PairMatrix, transposed } from "./pairs.js";
import { type PointClouds, readPoints } from "./points.js";
import { MOST_STORED_CELLS, refuseAbove } from "./sizes.js";
import { functionReader, mapReader, readTensor, type TensorReader } from "./tensor.js";
import type { CostFunction } from "./types.js";

/** A tensor's entries are checked as they are first read, so that a large one is read once less. */
export interface DenseCost {
  form: "dense";
  reader: TensorReader;
  /** The entries come from the caller's function, so each read is dear. */
  isComputed: boolean;
  /** The entries are distances between these points. */
  distances?: Distances;
}

/** A cost with the caller's signs. */
export type CheckedCost = DenseCost | ListedCells | LiftedCost | PairMatrices | PointClouds;

export function readCost(cost: unknown, shape: readonly number[], maximize: boolean): CheckedCost {
  if (typeof cost === "function")
    return { form: "dense", reader: functionReader(cost as CostFunction, shape), isComputed: true };
  if (isRecord(cost) && ("cells" in cost || "values" in cost)) return readListed(cost, shape, maximize);
  if (isRecord(cost) && "pairs" in cost) {
    refuseStrays(cost, PAIRS, "cost");
    return readPairs(cost.pairs, shape, maximize);
  }
  if (isRecord(cost) && "points" in cost) {
    refuseStrays(cost, POINTS, "cost", (name) => (name === "power" && cost.power === 2) || isIdleMetric(cost, name));
    return readPoints(cost.points, cost.weights, shape);
  }
  if (isRecord(cost) && !("data" in cost) && ("from" in cost || "to" in cost))
    return costOfDistances(readDistances(cost, shape));
  return { form: "dense", reader: readTensor(cost, shape, "cost", "invalid-cost"), isComputed: false };
}

export function costOfDistances(distances: Distances): DenseCost {
  return { form: "dense", reader: distanceReader(distances), isComputed: true, distances };
}

function readPairs(pairs: unknown, shape: readonly number[], maximize: boolean): PairMatrices {
  if (!Array.isArray(pairs))
    throw new InputError("invalid-cost", `cost.pairs is ${describe(pairs)}; pass an array of { axes, cost }.`);
  const matrices = new Map<number, PairMatrix>();
  // Many pairs often have one matrix, which is then read and stored once.
  const known = new Map<unknown, { height: number; values: Float64Array }>();
  let entries = 0;
  for (let p = 0; p < pairs.length; p++) {
    const [a, b] = readAxisPair(pairs[p], p, shape.length);
    const [first, second] = a < b ? [a, b] : [b, a];
    const cells = shape[a] * shape[b];
    entries += cells;
    refuseAbove(MOST_STORED_CELLS, entries, "cost.pairs", "entries or more", "use shorter axes or fewer pairs");
    const seen = known.get(pairs[p].cost);
    const values =
      seen?.height === shape[a] && seen.values.length === cells
        ? seen.values
        : readWhole(pairs[p].cost, [shape[a], shape[b]], cells, `cost.pairs[${p}].cost`, maximize);
    known.set(pairs[p].cost, { height: shape[a], values });
    const key = first * shape.length + second;
    const own = a < b ? values : transposed(values, shape[a], shape[b]);
    const earlier = matrices.get(key)?.values;
    matrices.set(key, { first, second, values: earlier ? earlier.map((cost, k) => cost + own[k]) : own });
  }
  return { form: "pairs", matrices: [...matrices.values()] };
}

function readAxisPair(pair: unknown, p: number, axisCount: number): [number, number] {
  if (!isRecord(pair))
    throw new InputError("invalid-cost", `cost.pairs[${p}] is ${describe(pair)}; pass { axes, cost }.`);
  refuseStrays(pair, PAIR, `cost.pairs[${p}]`);
  const axes = isArrayLike(pair.axes) && pair.axes.length === 2 ? Array.from(pair.axes, toNumber) : undefined;
  if (axes?.every((axis) => Number.isInteger(axis) && axis >= 0 && axis < axisCount) && axes[0] !== axes[1])
    return [axes[0], axes[1]];
  const found = axes ? `[${axes.join(", ")}]` : describe(pair.axes);
  throw new InputError(
    "invalid-cost",
    `cost.pairs[${p}].axes is ${found}; name two different axes from 0 to ${axisCount - 1}.`,
  );
}

/** The same cells at other costs. Those of a barycenter stay as they are. */
export function mappedCost(cost: CheckedCost, scale: (value: number) => number): CheckedCost {
  if (cost.form === "dense") return { ...cost, reader: mapReader(cost.reader, scale), distances: undefined };
  if (cost.form === "lifted") return { ...cost, reader: mapReader(cost.reader, scale) };
  if (cost.form === "listed") return { ...cost, values: cost.values.map(scale) };
  if (cost.form === "points") return cost;
  return { ...cost, matrices: cost.matrices.map((matrix) => ({ ...matrix, values: matrix.values.map(scale) })) };
}
