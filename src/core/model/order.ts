import { duplicateCell, type ListedCells } from "./listed.js";
import type { Model } from "./model.js";
import { cellOfIndex } from "./tensor.js";

/** Below 0 when the tuple at `a[from…]` comes before that at `b[to…]` in row-major order, and 0 when they are the same. */
export function compareTuples(
  a: ArrayLike<number>,
  from: number,
  b: ArrayLike<number>,
  to: number,
  axes: number,
): number {
  let axis = 0;
  while (axis < axes - 1 && a[from + axis] === b[to + axis]) axis++;
  return a[from + axis] - b[to + axis];
}

/** Whether `count` tuples that lie end to end are in row-major order, with none twice. */
export function areAscending(indices: ArrayLike<number>, axes: number, count: number): boolean {
  for (let at = axes; at < count * axes; at += axes)
    if (compareTuples(indices, at - axes, indices, at, axes) >= 0) return false;
  return true;
}

/** The places of `count` tuples that lie end to end, in row-major order, by one stable counting sort for each axis. */
export function sortedOrder(
  shape: readonly number[],
  indices: ArrayLike<number>,
  count = indices.length / shape.length,
): Int32Array {
  const axes = shape.length;
  let order = new Int32Array(count);
  for (let cell = 0; cell < count; cell++) order[cell] = cell;
  const isSorted = areAscending(indices, axes, count);
  for (let axis = axes - 1; axis >= 0 && !isSorted; axis--) {
    const starts = new Int32Array(shape[axis] + 1);
    for (let cell = 0; cell < order.length; cell++) starts[indices[cell * axes + axis] + 1]++;
    for (let i = 0; i < shape[axis]; i++) starts[i + 1] += starts[i];
    const next = new Int32Array(order.length);
    for (let k = 0; k < order.length; k++) next[starts[indices[order[k] * axes + axis]]++] = order[k];
    order = next;
  }
  return order;
}

const orders = new WeakMap<ListedCells, Int32Array | undefined>();

/** The places of a list's cells in row-major order, or nothing if it has that order. Throws when a cell is there twice. */
export function orderOfList(cost: ListedCells, shape: readonly number[]): Int32Array | undefined {
  if (orders.has(cost)) return orders.get(cost);
  const { indices, values } = cost;
  const axes = shape.length;
  const order = areAscending(indices, axes, values.length) ? undefined : sortedOrder(shape, indices);
  let repeat = 0;
  for (let k = 1; order && k < order.length; k++) {
    const isRepeat = compareTuples(indices, order[k - 1] * axes, indices, order[k] * axes, axes) === 0;
    if (isRepeat && (repeat === 0 || order[k] < order[repeat])) repeat = k;
  }
  if (order && repeat > 0) throw duplicateCell(cost, axes, order[repeat - 1], order[repeat]);
  orders.set(cost, order);
  return order;
}

/** A cell's row-major number or, when cells are listed, its place in the list or −1. */
export function numberIn({ cost, rows: { shape } }: Model, index: ArrayLike<number>): number {
  if (cost.form !== "listed") return cellOfIndex(index, shape);
  const order = orderOfList(cost, shape);
  for (let low = 0, high = cost.values.length; low < high; ) {
    const middle = (low + high) >> 1;
    const cell = order ? order[middle] : middle;
    const side = compareTuples(index, 0, cost.indices, cell * shape.length, shape.length);
    if (side === 0) return cell;
    if (side < 0) high = middle;
    else low = middle + 1;
  }
  return -1;
}
