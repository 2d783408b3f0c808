import { cellCount, MOST_STORED_CELLS, refuseAbove } from "../problem/limits.js";
import type { ListedCells } from "../problem/listed.js";
import { withBounds } from "../problem/marginals.js";
import { capacityAt, forEachCell, type Model } from "../problem/model.js";
import type { CheckedSum } from "../problem/sums.js";
import { readTensor } from "../problem/tensor.js";
import type { Monitor } from "../solution/monitor.js";

const SAMPLED_WEIGHTS = 1000;

/** An axis of the lifted model: one of the caller's, or a sum. */
export interface LiftedAxis {
  /** Its place among the marginals, or else among the sums. */
  source: number;
  sum?: CheckedSum;
  /** By row of a weighted sum: the power of two that brings its usual weight near 1. */
  scales?: Float64Array;
}

/**
 * A model with sums as a listed model without: each sum is one more axis, whose indices are its rows. A last index
 * without bounds takes the cells that the sum does not count.
 */
export interface Lifted {
  model: Model;
  axes: LiftedAxis[];
}

/** An axis without bounds is left out when a sum's row tells its index anyway. Weighted sums come last. */
function chooseAxes({ rows, sums = [] }: Model): LiftedAxis[] {
  const isFree = (axis: number): boolean =>
    rows.upper
      .subarray(rows.offsets[axis], rows.offsets[axis + 1])
      .every((most, i) => most === Infinity && rows.lower[rows.offsets[axis] + i] === 0);
  const isTold = (axis: number): boolean => sums.some((sum) => tellsIndices(sum) && sum.axes.includes(axis));
  const added = sums.map((sum, source) => ({ source, sum }));
  return [
    ...[...rows.shape.keys()].filter((axis) => !(isFree(axis) && isTold(axis))).map((source) => ({ source })),
    ...added.filter(({ sum }) => !sum.weightOf),
    ...added.filter(({ sum }) => sum.weightOf),
  ];
}

/** Whether every cell has a row in the sum. */
export function tellsIndices({ isListed, weightOf }: CheckedSum): boolean {
  return !isListed && !weightOf;
}

/** A cell's index on a lifted axis. `weight` is what the cell counts there. */
export function liftedIndex({ source, sum }: LiftedAxis, index: ArrayLike<number>, weight: number): number {
  if (!sum) return index[source];
  const row = weight > 0 ? sum.rowOf(index) : -1;
  return row < 0 ? sum.lower.length : row;
}

function countAllowed(model: Model, width: number, monitor: Monitor): number {
  const { cost, rows } = model;
  const [cells, most] = [
    cost.form === "listed" ? cost.values.length : cellCount(rows.shape),
    Math.floor((2 * MOST_STORED_CELLS) / width),
  ];
  let allowed = 0;
  if (cells <= most) return cells;
  forEachCell(model, () => {
    refuseAbove(
      most,
      ++allowed,
      "a problem with these sums",
      "allowed cells or more",
      "forbid the cells that cannot matter",
    );
    monitor.tick();
  });
  return allowed;
}

export function lift(model: Model, monitor: Monitor): Lifted {
  const axes = chooseAxes(model);
  const width = axes.length;
  const weightedAxes = axes.filter(({ sum }) => sum?.weightOf).length;
  const room = countAllowed(model, width, monitor);
  const [indices, values] = [new Int32Array(room * width), new Float64Array(room)];
  const weights = weightedAxes > 0 ? new Float64Array(room * width).fill(1) : undefined;
  const capacities = typeof model.capacity === "number" ? undefined : new Float64Array(room);
  let count = 0;
  forEachCell(model, (index, cell, value) => {
    for (let axis = 0, at = count * width; axis < width; axis++, at++) {
      const weight = axes[axis].sum?.weightOf?.(index, cell) ?? 1;
      indices[at] = liftedIndex(axes[axis], index, weight);
      if (weights && indices[at] !== axes[axis].sum?.lower.length) weights[at] = weight;
    }
    if (capacities) capacities[count] = capacityAt(model, cell);
    values[count++] = value;
    monitor.tick();
  });
  const cost: ListedCells = {
    form: "listed",
    indices: indices.subarray(0, count * width),
    values: values.subarray(0, count),
    weights,
  };
  for (let axis = width - weightedAxes; axis < width; axis++)
    axes[axis].scales = scaleWeights(cost, axis, width, axes[axis].sum as CheckedSum);
  const capacity = capacities
    ? readTensor(capacities.subarray(0, count), [count], "capacity", "invalid-capacity")
    : model.capacity;
  return { axes, model: { ...model, sums: undefined, cost, capacity, rows: liftRows(model, axes, weightedAxes) } };
}

/** The simplex takes the entries of a column to be near 1. */
function scaleWeights(
  { indices, weights = new Float64Array(0) }: ListedCells,
  axis: number,
  width: number,
  { lower }: CheckedSum,
): Float64Array {
  const [orders, counts] = [new Float64Array(lower.length + 1), new Int32Array(lower.length + 1)];
  for (let at = axis; at < indices.length; at += width)
    if (counts[indices[at]]++ < SAMPLED_WEIGHTS) orders[indices[at]] += Math.log2(weights[at]);
  const scales = orders.map((sum, row) => 2 ** -Math.round(sum / Math.min(SAMPLED_WEIGHTS, counts[row]) || 0));
  for (let at = axis; at < indices.length; at += width) weights[at] *= scales[indices[at]];
  return scales;
}

function liftRows({ rows }: Model, axes: LiftedAxis[], weightedAxes: number): Model["rows"] {
  const boundsOf = ({ source, sum, scales }: LiftedAxis, side: "lower" | "upper"): Float64Array => {
    if (!sum) return rows[side].subarray(rows.offsets[source], rows.offsets[source + 1]);
    const bounds = new Float64Array(sum[side].length + Number(!tellsIndices(sum))).fill(
      side === "lower" ? 0 : Infinity,
    );
    bounds.set(sum[side].map((bound, row) => bound * (scales?.[row] ?? 1)));
    return bounds;
  };
  const shape = axes.map((axis) => boundsOf(axis, "lower").length);
  const offsets = [0];
  for (const length of shape) offsets.push(offsets[offsets.length - 1] + length);
  const [lower, upper] = (["lower", "upper"] as const).map((side) => {
    const bounds = new Float64Array(offsets[shape.length] + Number(rows.hasTotalRow)).fill(
      rows[side][rows[side].length - 1],
    );
    for (const [k, axis] of axes.entries()) bounds.set(boundsOf(axis, side), offsets[k]);
    return bounds;
  });
  return withBounds({ ...rows, shape, offsets, weightedAxes, exact: false }, lower, upper);
}
