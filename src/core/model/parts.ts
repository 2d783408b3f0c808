import { isFreeRow, pickedBounds } from "./bounds.js";
import { Groups } from "./groups.js";
import type { ListedCells } from "./listed.js";
import { withBounds } from "./marginals.js";
import { capacityAt, type Model, numberedCells, weightAt } from "./model.js";
import { arrayReader } from "./tensor.js";
import type { Plan } from "./types.js";

/** Some cells of a listed model with the rows that they cross, as a model of its own. */
export interface Part {
  model: Model;
  /** The whole model's row for each of the part's. */
  rows: number[];
}

/** A list that holds together mostly shows it in so many cells for each row. */
const SAMPLED_A_ROW = 2.5;

/** For each `stride`-th cell, a row that stands for all those that it shares a bound with, however indirectly; or −1. */
function connectCells({ rows, cost }: Model, stride: number): Int32Array {
  const { indices, values } = cost as ListedCells;
  const { shape, offsets, lower } = rows;
  const joined = new Groups(lower.length);
  const isFree = new Uint8Array(lower.length).map((_, row) => Number(isFreeRow(rows, row)));
  const groups = new Int32Array(Math.ceil(values.length / stride)).fill(-1);
  for (let cell = 0, at = 0; cell < groups.length; cell++, at += stride * shape.length) {
    if (!Number.isFinite(values[stride * cell])) continue;
    let first = -1;
    for (let axis = 0; axis < shape.length; axis++) {
      const row = offsets[axis] + indices[at + axis];
      if (!isFree[row]) first = first < 0 ? row : joined.join(first, row);
    }
    groups[cell] = first < 0 ? indices[at] : first;
  }
  for (let cell = 0; cell < groups.length; cell++) if (groups[cell] >= 0) groups[cell] = joined.rootOf(groups[cell]);
  return groups;
}

/** The part of these cells, by their places in the list. `place` is scratch, with a −1 for each row. */
export function partOfCells(model: Model, cells: ArrayLike<number>, place: Int32Array): Part {
  const whole = model.cost as ListedCells;
  const axes = model.rows.shape.length;
  const indices = new Int32Array(axes * cells.length);
  const rows: number[] = [];
  const offsets = [0];
  for (let axis = 0; axis < axes; axis++) {
    for (let k = 0; k < cells.length; k++) {
      const row = model.rows.offsets[axis] + whole.indices[cells[k] * axes + axis];
      if (place[row] < 0) place[row] = rows.push(row) - 1 - offsets[axis];
      indices[k * axes + axis] = place[row];
    }
    offsets.push(rows.length);
  }
  for (const row of rows) place[row] = -1;
  if (model.rows.hasTotalRow) rows.push(model.rows.lower.length - 1);
  const shape = offsets.slice(1).map((end, axis) => end - offsets[axis]);
  const byCell = (read: (cell: number) => number): Float64Array =>
    new Float64Array(cells.length).map((_, k) => read(cells[k]));
  const { capacity } = model;
  const weights =
    whole.weights &&
    new Float64Array(indices.length).map((_, k) => weightAt(model, cells[Math.floor(k / axes)], k % axes));
  return {
    rows,
    model: {
      ...model,
      rows: withBounds({ ...model.rows, shape, offsets }, pickedBounds(model.rows, rows)),
      cost: { form: "listed", indices, values: byCell((cell) => whole.values[cell]), weights },
      capacity: typeof capacity === "number" ? capacity : arrayReader(byCell((cell) => capacityAt(model, cell))),
    },
  };
}

/**
 * The model's independent parts. Those with fewer than `leastCells` cells are put together, since a solve has a fixed
 * cost. Returns nothing when one part holds more than the share `mostShare` of the cells.
 */
export function splitModel(model: Model, leastCells: number, mostShare: number): Part[] | undefined {
  const { length } = model.rows.lower;
  /** By row that stands for a group, or nothing when one is too large. */
  const sizesOf = (leaders: Int32Array): Int32Array | undefined => {
    const sizes = new Int32Array(length);
    for (let cell = 0; cell < leaders.length; cell++) if (leaders[cell] >= 0) sizes[leaders[cell]]++;
    return sizes.some((size) => size > mostShare * leaders.length) ? undefined : sizes;
  };
  // A stride that is odd keeps step with few patterns.
  const stride = (Math.floor(numberedCells(model) / (SAMPLED_A_ROW * length)) - 1) | 1;
  if (stride > 1 && mostShare < 1 && !sizesOf(connectCells(model, stride))) return undefined;
  const leaders = connectCells(model, 1);
  const sizes = sizesOf(leaders);
  if (!sizes) return undefined;
  const groups: number[][] = [];
  const groupOf = new Map<number, number[]>();
  let [common, filled]: [number[], number] = [[], Infinity];
  for (const [row, size] of sizes.entries()) {
    if (size === 0) continue;
    if (size >= leastCells) groupOf.set(row, groups[groups.push([]) - 1]);
    else {
      if (filled >= leastCells) [common, filled] = [groups[groups.push([]) - 1], 0];
      groupOf.set(row, common);
      filled += size;
    }
  }
  for (let cell = 0; cell < leaders.length; cell++) groupOf.get(leaders[cell])?.push(cell);
  const place = new Int32Array(sizes.length).fill(-1);
  return groups.sort((a, b) => a.length - b.length).map((cells) => partOfCells(model, cells, place));
}

/** Adds a part's plan, in the whole model's indices, to `indices` and `masses`. */
export function gatherPlan(
  { model, rows }: Part,
  offsets: number[],
  plan: Plan,
  indices: number[],
  masses: number[],
): void {
  const axes = plan.shape.length;
  for (let k = 0; k < plan.indices.length; k++)
    indices.push(rows[model.rows.offsets[k % axes] + plan.indices[k]] - offsets[k % axes]);
  for (const mass of plan.masses) masses.push(mass);
}
