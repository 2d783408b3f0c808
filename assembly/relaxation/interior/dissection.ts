import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { sortIntegers } from "../../core/memory/sort";
import { greater, lesser, orderStatistic } from "../../core/memory/vectors";
import { CellTable } from "../cells/table";
import { Clouds } from "../pricing/clouds";

const ROWS_A_LEAF = 48;

/** A part of the cells, and the rows that it crosses, less those that lie wholly within a smaller part. */
@unmanaged
export class Front {
  /** The rows that no other part crosses come first. Both kinds are padded to whole fours with the dummy row. */
  rows: I32s;
  own: i32;
  size: i32;
  /** The columns of the factor for its own rows. */
  factor: F64s;
}

/**
 * Nested dissection: the cells are halved again and again by the place of their mean. Cells that are far apart share no
 * row, so most rows are eliminated within a small part. Part 1 is the whole, and part k has the halves 2k and 2k + 1.
 */
@unmanaged
export class Dissection {
  table: CellTable;
  rowCount: i32;
  /** The leaves are the parts from this one on, and as many. */
  leaves: i32;
  /** The columns, leaf by leaf. */
  cells: I32s;
  leafStart: I32s;
  /** By row: the least part that holds all its cells. */
  home: I32s;
  fronts: I32s;
  /** About how many numbers the factor and its making take. */
  entries: f64;

  @inline
  frontOf(part: i32): Front {
    return changetype<Front>(this.fronts[part]);
  }
}

export function dissect(clouds: Clouds): Dissection {
  const set = clouds.list.set;
  const tree = create<Dissection>();
  const count = set.table.count - set.firstCell;
  tree.table = set.table;
  tree.rowCount = set.rows.count;
  tree.leaves = 1 << (31 - clz((tree.rowCount / ROWS_A_LEAF) | 1));
  tree.cells = I32s.unset(count);
  for (let k = 0; k < count; k++) tree.cells[k] = set.firstCell + k;
  tree.leafStart = I32s.unset(tree.leaves + 1);
  tree.leafStart[tree.leaves] = count;
  halve(tree, placesOf(clouds), F64s.unset(count), 1, 0, count);
  findHomes(tree);
  listFronts(tree);
  return tree;
}

/** Three coordinates for each column. */
function placesOf(clouds: Clouds): F64s {
  const set = clouds.list.set;
  const table = set.table;
  const places = F64s.unset(checkedProduct(table.count, 3));
  spend(table.count * table.width);
  for (let j = set.firstCell; j < table.count; j++) {
    let x: f64 = 0;
    let y: f64 = 0;
    let z: f64 = 0;
    for (let axis = 0, width = table.width; axis < width; axis++) {
      const row = table.rows[j * width + axis];
      x += clouds.weight[axis] * clouds.x[row];
      y += clouds.weight[axis] * clouds.y[row];
      z += clouds.weight[axis] * clouds.z[row];
    }
    places[3 * j] = x;
    places[3 * j + 1] = y;
    places[3 * j + 2] = z;
  }
  return places;
}

function widestCoordinate(cells: I32s, places: F64s, start: i32, end: i32): i32 {
  let widest = 0;
  for (let d = 0, width: f64 = 0; d < 3; d++) {
    let low: f64 = Infinity;
    let high: f64 = -Infinity;
    for (let k = start; k < end; k++) {
      low = lesser(low, places[3 * cells[k] + d]);
      high = greater(high, places[3 * cells[k] + d]);
    }
    if (high - low > width) widest = d;
    width = greater(width, high - low);
  }
  return widest;
}

function halve(tree: Dissection, places: F64s, keys: F64s, part: i32, start: i32, end: i32): void {
  if (part >= tree.leaves) {
    tree.leafStart[part - tree.leaves] = start;
    return;
  }
  const cells = tree.cells;
  const d = widestCoordinate(cells, places, start, end);
  for (let k = start; k < end; k++) keys[k - start] = places[3 * cells[k] + d];
  const median = end > start ? orderStatistic(keys, end - start, (end - start) >> 1) : 0;
  let middle = start;
  for (let k = start; k < end; k++) {
    const cell = cells[k];
    cells[k] = cells[middle];
    cells[middle] = cell;
    middle += <i32>(places[3 * cell + d] < median);
  }
  halve(tree, places, keys, 2 * part, start, middle);
  halve(tree, places, keys, 2 * part + 1, middle, end);
}

/** Lists the rows of each leaf, and finds their homes. */
function findHomes(tree: Dissection): void {
  const table = tree.table;
  const firstLeaf = I32s.zeros(tree.rowCount);
  const lastLeaf = I32s.zeros(tree.rowCount);
  const crossed = I32s.unset(tree.rowCount);
  tree.fronts = I32s.unset(2 * tree.leaves);
  for (let part = tree.leaves; part < 2 * tree.leaves; part++) {
    let count = 0;
    for (let k = tree.leafStart[part - tree.leaves]; k < tree.leafStart[part - tree.leaves + 1]; k++) {
      for (let at = tree.cells[k] * table.width, end = at + table.width; at < end; at++) {
        const row = table.rows[at];
        if (lastLeaf[row] === part) continue;
        if (lastLeaf[row] === 0) firstLeaf[row] = part;
        lastLeaf[row] = part;
        crossed[count++] = row;
      }
    }
    const front = create<Front>();
    front.rows = crossed.grown(count, count);
    front.size = count;
    tree.fronts[part] = changetype<i32>(front);
  }
  tree.home = lastLeaf;
  for (let row = 0; row < tree.rowCount; row++) tree.home[row] >>= 32 - clz(firstLeaf[row] ^ lastLeaf[row]);
}

/** The order of elimination, among rows whose homes lie on one path from the root. */
function goesFirst(home: I32s, a: i32, b: i32): bool {
  return home[a] > home[b] || (home[a] === home[b] && a < b);
}

function listFronts(tree: Dissection): void {
  const crossed = I32s.unset(tree.rowCount);
  const seenIn = I32s.zeros(tree.rowCount);
  let widest: f64 = 0;
  for (let part = 2 * tree.leaves - 1; part > 0; part--) {
    const isLeaf = part >= tree.leaves;
    let count = 0;
    for (let from = isLeaf ? part : 2 * part, last = from + <i32>!isLeaf; from <= last; from++) {
      const half = tree.frontOf(from);
      for (let k = half.own; k < half.size; k++) {
        const row = half.rows[k];
        if (row === tree.rowCount || seenIn[row] === part) continue;
        seenIn[row] = part;
        crossed[count++] = row;
      }
    }
    sortIntegers<I32s>(crossed, count, tree.home, goesFirst);
    const front = frontFrom(tree, part, crossed, count);
    tree.fronts[part] = changetype<i32>(front);
    tree.entries += <f64>front.own * front.size;
    widest = greater(widest, front.size);
  }
  // One triangle is under way at each depth.
  tree.entries += 0.5 * widest * widest * (32 - clz(tree.leaves));
}

function frontFrom(tree: Dissection, part: i32, crossed: I32s, count: i32): Front {
  const front = create<Front>();
  let own = 0;
  while (own < count && tree.home[crossed[own]] === part) own++;
  front.own = (own + 3) & ~3;
  front.size = front.own + ((count - own + 3) & ~3);
  front.rows = I32s.unset(front.size);
  for (let k = 0; k < front.size; k++) front.rows[k] = tree.rowCount;
  for (let k = 0; k < count; k++) front.rows[k < own ? k : k - own + front.own] = crossed[k];
  return front;
}
