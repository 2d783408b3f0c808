import type { Job, Solver } from "../../core/job/job.js";
import { isAccepted } from "../../core/job/reduced.js";
import { pickedBounds } from "../../core/model/bounds.js";
import type { DenseCost } from "../../core/model/cost.js";
import { type Family, familyOn, placeRow, type Weights } from "../../core/model/family.js";
import { largestMagnitude } from "../../core/model/magnitude.js";
import { isFree, sumOf } from "../../core/model/marginals.js";
import type { Model } from "../../core/model/model.js";
import type { Part } from "../../core/model/parts.js";
import { firstRows } from "../../core/model/rows.js";
import { cellCount } from "../../core/model/sizes.js";
import { BLURRING } from "../../core/model/tolerances.js";
import type { Outcome } from "../../core/solution/outcome.js";
import { solveParts } from "./parts.js";
import { allIndices, selectedReader, selectedRows } from "./select.js";

/** With fractions, smaller slices are solved faster together. */
const LEAST_CELLS = 200;

/** The rows of a sum for each index of one of its axes. */
function rowsBySlice(sum: Family, shape: number[], axis: number): number[][] {
  const slices = Array.from({ length: shape[axis] }, (): number[] => []);
  const index = shape.slice();
  for (let row = 0; row < sum.lower.length; row++) slices[placeRow(sum, shape, row, index)[axis]].push(row);
  return slices;
}

function* slicesOf(model: Model, axis: number): Generator<Part> {
  const { rows, capacity, sums = [] } = model;
  const { shape } = rows;
  const firsts = firstRows(model);
  const { reader, isComputed } = model.cost as DenseCost;
  const sumRows = sums.map((sum) => rowsBySlice(sum, shape, axis));
  const all = shape.map(allIndices);
  for (let i = 0; i < shape[axis]; i++) {
    const kept = all.with(axis, Int32Array.of(i));
    const inner = selectedRows(rows, kept);
    const sliceOfWeights = ({ axes = [...shape.keys()], reader: weights }: Weights): Weights["reader"] =>
      axes.includes(axis)
        ? selectedReader(
            weights,
            axes.map((own) => shape[own]),
            axes.map((own) => kept[own]),
          )
        : weights;
    const sliceOfSum = (sum: Family, own: number[]): Family =>
      familyOn(inner.shape, {
        ...sum,
        ...pickedBounds(sum, own),
        combinations:
          sum.combinations &&
          Int32Array.from(own.flatMap((row) => sum.combinationOf(row).with(sum.axes.indexOf(axis), 0))),
        weights: sum.weights && { ...sum.weights, reader: sliceOfWeights(sum.weights) },
      });
    const crossed: number[] = [];
    for (const [k, own] of [...kept, [], ...sumRows.map((bySlice) => bySlice[i])].entries())
      for (let place = 0; place < own.length; place++) crossed.push(firsts[k] + own[place]);
    yield {
      rows: crossed,
      model: {
        ...model,
        rows: inner,
        cost: { form: "dense", reader: selectedReader(reader, shape, kept, isComputed), isComputed },
        capacity: typeof capacity === "number" ? capacity : selectedReader(capacity, shape, kept),
        sums: sums.map((sum, k) => sliceOfSum(sum, sumRows[k][i])),
      },
    };
  }
}

/** When every bound names its index on one axis, the slices of a tensor along that axis share nothing. */
export function solveSlices(job: Job, solve: Solver): Outcome | undefined {
  const { model, monitor } = job;
  const { rows, cost, sums = [], integer } = model;
  const { shape } = rows;
  if (cost.form !== "dense" || sums.length === 0 || rows.hasTotalRow) return undefined;
  const axis = shape.findIndex(
    (length, own) =>
      length > 1 &&
      (integer || cellCount(shape) >= LEAST_CELLS * length) &&
      sums.every(({ axes }) => axes.includes(own)) &&
      shape.every((_, other) => other === own || isFree(rows, other)),
  );
  if (axis < 0) return undefined;
  monitor.tally.note("slices");
  const outcome = solveParts(job, slicesOf(model, axis), cellCount(shape), solve);
  if (outcome?.status !== "optimal") return outcome;
  // Each slice is proven to a share of its own costs, which may be far above those of the whole.
  const largest = largestMagnitude(outcome.potentials ?? []);
  const isSharp = largest * sumOf(outcome.plan?.masses ?? []) <= BLURRING * Math.abs(outcome.value as number);
  return isSharp || isAccepted(job, outcome) ? outcome : undefined;
}
