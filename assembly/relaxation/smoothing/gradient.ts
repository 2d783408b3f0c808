// Chambolle and Pock's primal-dual gradient steps with their diagonal scaling, reflected and pulled towards an anchor
// (Halpern), as Lu and Yang restart them for linear programmes. They need no weight to be positive.

import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { greater, lesser, orderStatistic } from "../../core/memory/vectors";
import { levelAxis } from "../cells/levelling";
import { Penalties } from "../cells/penalties";
import { Rows } from "../cells/rows";
import { dropCells, priceColumns, WorkingSet } from "../cells/working-set";

const SAMPLE = 2000;

// The figures of a cell at work, side by side.
const COST = 0;
const MOST = 1;
const STEP = 2;
const ANCHOR = 3;
const MASS = 4;
const FIELDS = 5;

/** A run of steps from the masses and potentials of a working set, on those of its cells that may come to carry mass. */
@unmanaged
export class Gradient {
  set: WorkingSet;
  /** The cells at work: their columns, their figures, and their entries in rows with a bound, from `start` on. */
  count: i32;
  column: I32s;
  figures: F64s;
  start: I32s;
  row: I32s;
  weight: F64s;
  /** By column: its reduced cost when the run began. */
  before: F64s;
  /** The rows with a bound. */
  bounded: I32s;
  boundedCount: i32;
  /** By row. */
  price: F64s;
  anchor: F64s;
  step: F64s;
  load: F64s;
  /** Steps of this run. */
  steps: i32;
  /** After `stepGradient`: the squares of how far masses and potentials are from their anchors, each over its step. */
  massesMoved: f64;
  pricesMoved: f64;
}

export function createGradient(set: WorkingSet): Gradient {
  const gradient = create<Gradient>();
  const columns = set.table.count + 1;
  const rows = set.rows.count + 1;
  gradient.set = set;
  gradient.column = I32s.unset(columns);
  gradient.figures = F64s.unset(checkedProduct(columns, FIELDS));
  gradient.start = I32s.zeros(columns);
  gradient.row = I32s.unset(checkedProduct(columns, set.table.width));
  gradient.weight = F64s.unset(checkedProduct(columns, set.table.width));
  gradient.before = F64s.filled(columns, Infinity);
  gradient.price = F64s.zeros(rows);
  gradient.anchor = F64s.zeros(rows);
  gradient.step = F64s.zeros(rows);
  gradient.load = F64s.zeros(rows);
  gradient.bounded = I32s.unset(rows);
  for (let row = 0; row < set.rows.count; row++)
    if (!isFree(set.rows, row)) gradient.bounded[gradient.boundedCount++] = row;
  return gradient;
}

/** For a start from nothing: gives each row of the axes without weights the cost of its cheapest cell. */
export function levelPlainAxes(set: WorkingSet): void {
  priceColumns(set);
  for (let axis = 0; axis < set.rows.width; axis++) levelAxis(set, axis, 0, set.scratch);
}

function squared(value: f64): f64 {
  return value * value;
}

function isFree(rows: Rows, row: i32): bool {
  return rows.lower[row] === -Infinity && rows.upper[row] === Infinity && !rows.penalties.isSoft(row);
}

/** About the reduced cost that so many empty cells lie below. */
export function reducedOfRank(set: WorkingSet, cells: i32): f64 {
  const stride = ((set.table.count - set.firstCell) / SAMPLE) | 1;
  let length = 0;
  for (let j = set.firstCell; j < set.table.count; j += stride)
    if (set.value[j] === 0) set.scratch[length++] = set.reduced[j];
  return cells / stride < length ? orderStatistic(set.scratch, length, cells / stride) : Infinity;
}

/**
 * Begins a run, in which a unit of mass counts as much as `balance` of a potential. An empty cell rests if it would not
 * pay even after `reach` times the change of its reduced cost in the last run. Returns how many are at work.
 */
export function restartGradient(gradient: Gradient, balance: f64, reach: f64, most: i32): i32 {
  const set = gradient.set;
  const table = set.table;
  const rows = set.rows;
  const figures = gradient.figures;
  priceColumns(set);
  const ceiling = greater(0, reducedOfRank(set, most));
  gradient.step.clear(rows.count);
  let count = 0;
  let entries = 0;
  for (let j = set.firstCell; j < table.count; j++) {
    const change = abs(set.reduced[j] - gradient.before[j]);
    gradient.before[j] = set.reduced[j];
    if (set.value[j] === 0 && set.reduced[j] > lesser(ceiling, reach * change)) continue;
    let size: f64 = 0;
    for (let k = j * table.width; k < (j + 1) * table.width; k++) {
      const row = table.rows[k];
      if (isFree(rows, row)) continue;
      gradient.row[entries] = row;
      gradient.weight[entries++] = table.weight[k];
      gradient.step[row] += abs(table.weight[k]);
      size += abs(table.weight[k]);
    }
    const at = count * FIELDS;
    figures[at + COST] = table.cost[j];
    figures[at + MOST] = set.upper[j];
    figures[at + STEP] = 1 / (balance * (size > 0 ? size : 1));
    figures[at + ANCHOR] = figures[at + MASS] = set.value[j];
    gradient.column[count++] = j;
    gradient.start[count] = entries;
  }
  for (let row = 0; row < rows.count; row++) gradient.step[row] = balance / greater(1, gradient.step[row]);
  gradient.price.copyFrom(rows.potential, rows.count);
  gradient.anchor.copyFrom(rows.potential, rows.count);
  gradient.count = count;
  gradient.steps = 0;
  return count;
}

/** The potential that a row's penalty alone moves it to from `price`, at this load. */
function restingPrice(penalties: Penalties, row: i32, price: f64, step: f64, load: f64): f64 {
  let rest: f64 = 0;
  for (let k = penalties.first[row]; k < penalties.first[row + 1]; k++) {
    const slope = penalties.slope[k];
    const atBend = price + step * (penalties.bendOf(k) - load);
    if (slope < 0) rest = greater(rest, lesser(-slope, atBend));
    else if (rest <= 0) rest = lesser(rest, greater(-slope, atBend));
  }
  return rest;
}

/** One step. The `last` of a batch leaves its masses and potentials in the set, and returns the square of its own length. */
function takeStep(gradient: Gradient, isLast: bool): f64 {
  const set = gradient.set;
  const figures = gradient.figures;
  const start = gradient.start;
  const rowOf = gradient.row;
  const weight = gradient.weight;
  const price = gradient.price;
  const load = gradient.load;
  const pull = 1 / <f64>(++gradient.steps + 1);
  let length: f64 = 0;
  for (let cell = 0, at = 0, first = 0, count = gradient.count; cell < count; cell++, at += FIELDS) {
    const end = start[cell + 1];
    const mass = figures[at + MASS];
    let reduced = figures[at + COST];
    for (let k = first; k < end; k++) reduced -= weight[k] * price[rowOf[k]];
    const next = lesser(figures[at + MOST], greater(0, mass - figures[at + STEP] * reduced));
    const reflected = 2 * next - mass;
    if (reflected !== 0) for (let k = first; k < end; k++) load[rowOf[k]] += weight[k] * reflected;
    figures[at + MASS] = reflected + pull * (figures[at + ANCHOR] - reflected);
    first = end;
    if (!isLast) continue;
    set.value[gradient.column[cell]] = next;
    length += squared(next - mass) / figures[at + STEP];
    gradient.massesMoved += squared(next - figures[at + ANCHOR]) / figures[at + STEP];
  }
  for (let k = 0, rows = set.rows, isSoft = rows.penalties.count > 0; k < gradient.boundedCount; k++) {
    const row = gradient.bounded[k];
    const own = price[row];
    const step = gradient.step[row];
    const rest = isSoft ? restingPrice(rows.penalties, row, own, step, load[row]) : 0;
    const atMost = own + step * (rows.upper[row] - load[row]);
    const next = greater(own + step * (rows.lower[row] - load[row]), lesser(rest, atMost));
    const reflected = 2 * next - own;
    price[row] = reflected + pull * (gradient.anchor[row] - reflected);
    load[row] = 0;
    if (!isLast) continue;
    rows.potential[row] = next;
    length += squared(next - own) / step;
    gradient.pricesMoved += squared(next - gradient.anchor[row]) / step;
  }
  spend(start[gradient.count] + set.rows.count);
  return length;
}

/** Takes some steps, and returns the length of the last, which is 0 at an optimum. */
export function stepGradient(gradient: Gradient, steps: i32): f64 {
  gradient.massesMoved = gradient.pricesMoved = 0;
  for (let step = 1; step < steps; step++) takeStep(gradient, false);
  return sqrt(takeStep(gradient, true));
}

/** How far the potentials have moved in this run, over how far the masses have. */
export function gradientSkew(gradient: Gradient): f64 {
  return sqrt(gradient.pricesMoved / gradient.massesMoved);
}

/** The share of their loads by which the set's masses miss the rows, or the loads that their potentials ask for. */
export function misplacedShare(gradient: Gradient): f64 {
  const set = gradient.set;
  const rows = set.rows;
  const load = gradient.load;
  let size: f64 = 0;
  let missed: f64 = 0;
  for (let cell = 0; cell < gradient.count; cell++) {
    const mass = set.value[gradient.column[cell]];
    for (let k = gradient.start[cell]; mass > 0 && k < gradient.start[cell + 1]; k++) {
      load[gradient.row[k]] += gradient.weight[k] * mass;
      size += abs(gradient.weight[k]) * mass;
    }
  }
  for (let row = 0; row < rows.count; row++) {
    const price = rows.potential[row];
    missed += greater(0, greater(rows.leastLoad(row, price) - load[row], load[row] - rows.mostLoad(row, price)));
    load[row] = 0;
  }
  return missed === 0 ? 0 : missed / size;
}

/** Removes the empty cells whose reduced cost, as last computed, is above `limit`. */
export function dropRestingCells(set: WorkingSet, limit: f64): void {
  for (let j = set.firstCell; j < set.table.count; j++) set.scratch[j] = set.value[j] > 0 ? -Infinity : set.reduced[j];
  dropCells(set, set.scratch, limit);
}

/**
 * A balance of 0 that nothing passes has a range of potentials, and is mostly left at one end. This moves each halfway to the
 * middle, where no small change of the others makes one of its cells pay.
 */
export function centreIdleRows(gradient: Gradient, passes: i32): void {
  const set = gradient.set;
  const table = set.table;
  const rows = set.rows;
  const up = gradient.price;
  const down = gradient.anchor;
  const isIdle = gradient.step;
  for (let row = 0; row < rows.count; row++) isIdle[row] = rows.lower[row] === 0 && rows.upper[row] === 0 ? 1 : 0;
  for (let j = set.firstCell; j < table.count; j++)
    for (let k = j * table.width; set.value[j] > 0 && k < (j + 1) * table.width; k++) isIdle[table.rows[k]] = 0;
  let count = 0;
  for (let j = set.firstCell; j < table.count; j++) {
    let crossed: f64 = 0;
    for (let k = j * table.width; k < (j + 1) * table.width; k++) crossed += isIdle[table.rows[k]];
    if (crossed > 0) gradient.column[count++] = j;
  }
  for (let pass = 0; pass < passes && count > 0; pass++) {
    up.fill(Infinity, rows.count);
    down.fill(Infinity, rows.count);
    for (let cell = 0; cell < count; cell++) {
      const j = gradient.column[cell];
      const reduced = table.cost[j] - table.sumOver(j, rows.potential);
      for (let k = j * table.width; k < (j + 1) * table.width; k++) {
        const room = table.weight[k] > 0 ? up : down;
        room[table.rows[k]] = lesser(room[table.rows[k]], reduced / abs(table.weight[k]));
      }
    }
    for (let row = 0; row < rows.count; row++)
      if (isIdle[row] > 0 && up[row] + down[row] < Infinity) rows.potential[row] += (up[row] - down[row]) / 2;
    spend(count);
  }
}
