import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Bins } from "./bins";

/** Bounds are narrowed by the rows in at most so many passes, which only a leaf needs to finish. */
const MOST_PASSES = 6;
/** Of a unit, for the rounding in a row's remaining bounds. */
const SPARE = 1e-6;

/** A node of a search: bounds on the cells, and what is left to decide once each cell has its least mass. */
@unmanaged
export class Node {
  bins: Bins;
  /** By cell. */
  lower: F64s;
  upper: F64s;
  /** The cell and its two bounds before each change. */
  trail: F64s;
  changes: i32;
  trailRoom: i32;
  /** The cells that could carry mass when `narrowList` was last called. */
  listed: I32s;
  listedCount: i32;
  /** The cells with a choice, by bin. Their figures follow, so that a step of the prices reads them in one run. */
  open: I32s;
  openCount: i32;
  start: I32s;
  cost: F64s;
  least: F64s;
  range: F64s;
  size: F64s;
  firstRow: I32s;
  /** What the least masses cost, and leave of each row's bounds. */
  base: f64;
  rowLower: F64s;
  rowUpper: F64s;
  /** By row: the most that the open cells can add. */
  reach: F64s;
  /** Some cell's lower bound is above its upper one. */
  isCrossed: bool;
}

export function createNode(bins: Bins): Node {
  const node = create<Node>();
  const cells = bins.cells;
  node.bins = bins;
  node.lower = F64s.zeros(cells);
  node.upper = bins.upper.grown(cells, cells);
  node.listed = I32s.unset(cells);
  node.open = I32s.unset(cells + 1);
  node.start = I32s.unset(bins.count + 1);
  node.cost = F64s.unset(cells);
  node.least = F64s.unset(cells);
  node.range = F64s.unset(cells);
  node.size = F64s.unset(cells);
  node.firstRow = I32s.unset(cells);
  node.rowLower = F64s.unset(bins.rows);
  node.rowUpper = F64s.unset(bins.rows);
  node.reach = F64s.unset(bins.rows);
  narrowList(node);
  return node;
}

/** Passes over the cells that can carry nothing from here on. Call it again after an undo to before this point. */
export function narrowList(node: Node): void {
  let count = 0;
  for (let cell = 0; cell < node.bins.cells; cell++) if (node.upper[cell] > 0) node.listed[count++] = cell;
  node.listedCount = count;
}

export function boundCell(node: Node, cell: i32, lower: f64, upper: f64): void {
  if (node.changes === node.trailRoom) {
    node.trailRoom = 2 * node.trailRoom + 1024;
    node.trail = node.trail.grown(3 * node.changes, 3 * node.trailRoom);
  }
  const at = 3 * node.changes++;
  node.trail[at] = <f64>cell;
  node.trail[at + 1] = node.lower[cell];
  node.trail[at + 2] = node.upper[cell];
  node.lower[cell] = max(node.lower[cell], lower);
  node.upper[cell] = min(node.upper[cell], upper);
}

export function nodeMark(node: Node): i32 {
  return node.changes;
}

export function undoBounds(node: Node, mark: i32): void {
  while (node.changes > mark) {
    const at = 3 * --node.changes;
    const cell = <i32>node.trail[at];
    node.lower[cell] = node.trail[at + 1];
    node.upper[cell] = node.trail[at + 2];
  }
}

/** Call after bounds have changed. If it `narrows`, it draws their consequences for whole units. False: no plan is left. */
export function focusNode(node: Node, narrows: bool): bool {
  for (let pass = 0; ; pass++) {
    takeStock(node);
    if (narrows && !isPossible(node)) return false;
    const before = node.changes;
    if (narrows && pass < MOST_PASSES) narrowByRows(node);
    if (node.changes === before) break;
  }
  const bins = node.bins;
  const width = bins.width;
  let bin = 0;
  for (let k = 0; k < node.openCount; k++) {
    const cell = node.open[k];
    while (bins.start[bin] <= cell) node.start[bin++] = k;
    node.cost[k] = bins.cost[cell];
    node.least[k] = node.lower[cell];
    node.range[k] = node.upper[cell] - node.lower[cell];
    node.size[k] = bins.weight[cell * width + width - 1];
    node.firstRow[k] = bins.row[cell * width];
  }
  while (bin <= bins.count) node.start[bin++] = node.openCount;
  return true;
}

function takeStock(node: Node): void {
  const bins = node.bins;
  const width = bins.width;
  node.rowLower.copyFrom(bins.rowLower, bins.rows);
  node.rowUpper.copyFrom(bins.rowUpper, bins.rows);
  node.reach.clear(bins.rows);
  node.base = 0;
  node.isCrossed = false;
  let count = 0;
  for (let k = 0; k < node.listedCount; k++) {
    const cell = node.listed[k];
    const least = node.lower[cell];
    const range = node.upper[cell] - least;
    if (range === 0 && least === 0) continue;
    node.isCrossed = node.isCrossed || range < 0;
    node.open[count] = cell;
    count += <i32>(range > 0);
    node.base += least * bins.cost[cell];
    for (let at = cell * width; at < (cell + 1) * width; at++) {
      const row = bins.row[at];
      node.rowLower[row] -= least * bins.weight[at];
      node.rowUpper[row] -= least * bins.weight[at];
      node.reach[row] += range * bins.weight[at];
    }
  }
  node.openCount = count;
  spend(node.listedCount + bins.rows);
}

function isPossible(node: Node): bool {
  for (let row = 0; row < node.bins.rows; row++) {
    const most = min(node.rowUpper[row], node.reach[row] * (1 + 1e-12));
    if (most < 0 || node.rowLower[row] > most) return false;
  }
  return !node.isCrossed;
}

/** A cell takes no more than its rows have room for, and no less than their other cells leave wanting. */
function narrowByRows(node: Node): void {
  const bins = node.bins;
  const width = bins.width;
  for (let k = 0; k < node.openCount; k++) {
    const cell = node.open[k];
    const range = node.upper[cell] - node.lower[cell];
    let least: f64 = 0;
    let most = range;
    for (let at = cell * width; at < (cell + 1) * width; at++) {
      const row = bins.row[at];
      const weight = bins.weight[at];
      if (range * weight > node.rowUpper[row]) most = min(most, floor(node.rowUpper[row] / weight + SPARE));
      const wanting = node.rowLower[row] - (node.reach[row] * (1 + 1e-12) - range * weight);
      if (wanting > SPARE * weight && weight > 0 && node.rowLower[row] > 0)
        least = max(least, ceil(wanting / weight - SPARE));
    }
    if (least > 0 || most < range) boundCell(node, cell, node.lower[cell] + least, node.lower[cell] + most);
  }
}

export function openCellCount(node: Node): i32 {
  return node.openCount;
}

export function leastMasses(node: Node): F64s {
  return node.lower;
}
