import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { checkedProduct, F64s, I32s } from "../../core/memory/arrays";
import { createDice, Dice } from "../../core/memory/dice";
import { sortIntegers } from "../../core/memory/sort";
import { greater, lesser } from "../../core/memory/vectors";
import { heldRows, Rows } from "../../relaxation/cells/rows";
import { CellTable, createTable } from "../../relaxation/cells/table";
import { WorkingSet } from "../../relaxation/cells/working-set";

// A move weighs at most this many cells, and none this many temperatures worse than the best.
const MOST_WEIGHED = 4000;
const REACH: f64 = 12;
// Where moves weigh more cells than this on average, as on a short axis or for a total, fewer are made.
const WEIGHED_A_MOVE: f64 = 150;
// Weighted loads carry rounding.
const ROOMY: f64 = 1 + 1e-12;

/**
 * Annealing on partial whole plans over a pool of cheap cells. No row is ever over its max. A move takes a row that is
 * short of its min and adds a unit to one of its cells, drawn by Boltzmann's law, evicting the units in its way.
 */
@unmanaged
export class Annealer {
  rows: Rows;
  cells: CellTable;
  dice: Dice;
  /** By cell: its reduced cost; that without the prices of ranges; its share of rows with a min; its capacity. */
  reduced: F64s;
  steering: F64s;
  need: F64s;
  capacity: F64s;
  /** The cells of each row, the cheapest first. */
  rowStart: I32s;
  rowCells: I32s;
  mass: F64s;
  value: f64;
  /** By row: its load, a cell that it uses, and that cell again if the row is full (else −1). */
  load: F64s;
  holder: I32s;
  blocker: I32s;
  /** The rows that are short, and the place of each there. */
  short: I32s;
  shortCount: i32;
  shortPlace: I32s;
  /** The best plan, and the cells whose mass may differ from it. */
  best: F64s;
  bestValue: f64;
  changed: I32s;
  changedCount: i32;
  isChanged: I32s;
  /** By cell: steering − penalty·need. */
  price: F64s;
  change: F64s;
  /** By cell, from −1 on: the last look at another cell that has counted it as a victim. */
  seenBy: I32s;
  looks: i32;
  /** Cells weighed so far. */
  work: f64;
}

function isCheaper(reduced: F64s, a: i32, b: i32): bool {
  return reduced[a] < reduced[b];
}

/**
 * Copies the set's cells, as priced by `potential`. Soft rows are held to the piece of their penalty that it picks, whose
 * slope joins the costs. The host may then change the capacities.
 */
export function createAnnealer(set: WorkingSet, potential: F64s): Annealer {
  const annealer = create<Annealer>();
  const rows = heldRows(set.rows, potential);
  const width = rows.width;
  const count = set.table.count - set.firstCell;
  const cells = createTable(width, count, set.table.isWeighted);
  cells.count = count;
  annealer.rows = rows;
  annealer.cells = cells;
  annealer.dice = createDice();
  annealer.reduced = F64s.unset(count);
  annealer.steering = F64s.unset(count);
  annealer.need = F64s.zeros(count);
  annealer.capacity = F64s.filled(count, set.capacity);
  annealer.price = F64s.unset(count);
  annealer.mass = F64s.zeros(count);
  annealer.best = F64s.zeros(count);
  annealer.bestValue = Infinity;
  annealer.changed = I32s.unset(count);
  annealer.isChanged = I32s.zeros(count);
  annealer.seenBy = I32s.zeros(count + 1);
  annealer.change = F64s.unset(MOST_WEIGHED + 1);
  for (let j = 0; j < count; j++) {
    cells.cost[j] = set.table.cost[set.firstCell + j];
    annealer.reduced[j] = annealer.steering[j] = cells.cost[j] - set.table.sumOver(set.firstCell + j, potential);
    for (let axis = 0, k = (set.firstCell + j) * width; axis < width; axis++, k++) {
      const row = set.table.rows[k];
      cells.rows[j * width + axis] = row;
      if (cells.isWeighted) cells.weight[j * width + axis] = set.table.weight[k];
      if (rows.penalties.isSoft(row)) cells.cost[j] -= cells.weightAt(j * width + axis) * potential[row];
      else if (rows.isRange(row) && !rows.isWeighted(axis)) annealer.steering[j] += potential[row];
      if (rows.lower[row] > 0 && !rows.isRange(row)) annealer.need[j] += 1 / <f64>width;
    }
  }
  for (let row = 0; row < rows.count; row++)
    if (rows.penalties.isSoft(row)) annealer.value += rows.worth(row, potential[row]);
  indexRows(annealer);
  annealer.load = F64s.zeros(rows.count);
  annealer.holder = I32s.unset(rows.count);
  annealer.blocker = I32s.unset(rows.count);
  annealer.short = I32s.unset(rows.count);
  annealer.shortPlace = I32s.unset(rows.count);
  annealer.holder.vacate(rows.count);
  annealer.shortPlace.vacate(rows.count);
  for (let row = 0; row < rows.count; row++) review(annealer, row);
  return annealer;
}

function indexRows(annealer: Annealer): void {
  const cells = annealer.cells;
  const width = cells.width;
  const start = I32s.zeros(annealer.rows.count + 2);
  const order = I32s.unset(cells.count);
  annealer.rowStart = start;
  annealer.rowCells = I32s.unset(checkedProduct(cells.count, width));
  for (let j = 0; j < cells.count; j++) order[j] = j;
  sortIntegers<F64s>(order, cells.count, annealer.reduced, isCheaper);
  for (let k = 0; k < cells.count * width; k++) start[cells.rows[k] + 2] += 1;
  for (let row = 0; row < annealer.rows.count; row++) start[row + 2] += start[row + 1];
  for (let rank = 0; rank < cells.count; rank++) {
    spend(64);
    for (let k = order[rank] * width, end = k + width; k < end; k++) {
      annealer.rowCells[start[cells.rows[k] + 1]] = order[rank];
      start[cells.rows[k] + 1] += 1;
    }
  }
}

/** Brings a row's blocker, and its place among the short rows, up to date with its load. */
function review(annealer: Annealer, row: i32): void {
  const load = annealer.load[row];
  const place = annealer.shortPlace[row];
  const isShort = load * ROOMY < annealer.rows.lower[row];
  annealer.blocker[row] = load + 1 > annealer.rows.upper[row] ? annealer.holder[row] : -1;
  if (isShort && place < 0) {
    annealer.shortPlace[row] = annealer.shortCount;
    annealer.short[annealer.shortCount++] = row;
  } else if (!isShort && place >= 0) {
    const last = annealer.short[--annealer.shortCount];
    annealer.short[place] = last;
    annealer.shortPlace[last] = place;
    annealer.shortPlace[row] = -1;
  }
}

/** A cell that a row uses, from a random place on; or −1. */
function findHolder(annealer: Annealer, row: i32): i32 {
  const first = annealer.rowStart[row];
  const count = annealer.rowStart[row + 1] - first;
  for (
    let k = 0, at = annealer.dice.below(min(count, MOST_WEIGHED));
    k < count;
    k++, at = at + 1 < count ? at + 1 : 0
  ) {
    annealer.work += 0.25;
    if (annealer.mass[annealer.rowCells[first + at]] > 0) return annealer.rowCells[first + at];
  }
  return -1;
}

function addMass(annealer: Annealer, j: i32, amount: f64): void {
  const cells = annealer.cells;
  annealer.mass[j] += amount;
  annealer.value += amount * cells.cost[j];
  if (!annealer.isChanged[j]) annealer.changed[annealer.changedCount++] = j;
  annealer.isChanged[j] = 1;
  for (let k = j * cells.width, end = k + cells.width; k < end; k++) {
    const row = cells.rows[k];
    annealer.load[row] += amount * cells.weightAt(k);
    if (annealer.holder[row] < 0) annealer.holder[row] = j;
    else if (annealer.load[row] < 1e-9) annealer.holder[row] = -1;
    else if (amount < 0 && annealer.rows.upper[row] < Infinity) annealer.holder[row] = findHolder(annealer, row);
    if (annealer.holder[row] < 0) annealer.load[row] = 0;
    review(annealer, row);
  }
}

/** Adds units to a cell, after evicting what is in their way. Does nothing more when they cannot fit. */
export function placeUnits(annealer: Annealer, j: i32, units: f64): void {
  const cells = annealer.cells;
  for (let k = j * cells.width, end = k + cells.width; k < end; k++) {
    const row = cells.rows[k];
    while (annealer.load[row] + units * cells.weightAt(k) > annealer.rows.upper[row] * ROOMY) {
      if (annealer.holder[row] < 0) return;
      addMass(annealer, annealer.holder[row], -1);
    }
  }
  addMass(annealer, j, units);
}

/** Draws one of a row's cells for one more unit; or −1 for none, which is a choice only when it `mayStay`. */
function drawCell(annealer: Annealer, row: i32, temperature: f64, limit: f64, mayStay: bool): i32 {
  const rows = annealer.cells.rows;
  const width = annealer.cells.width;
  const blocker = annealer.blocker;
  const price = annealer.price;
  const change = annealer.change;
  const rowCells = annealer.rowCells;
  let first = annealer.rowStart[row];
  let end = annealer.rowStart[row + 1];
  if (end - first > MOST_WEIGHED && annealer.reduced[rowCells[first + MOST_WEIGHED]] <= limit)
    first += annealer.dice.below(end - first - MOST_WEIGHED + 1);
  end = min(end, first + MOST_WEIGHED);
  const seenBy = annealer.seenBy;
  let look = annealer.looks;
  let least: f64 = mayStay ? 0 : Infinity;
  let count = 0;
  for (; first + count < end; count++) {
    const j = rowCells[first + count];
    if (annealer.reduced[j] > limit && count > 1) break;
    let sum = annealer.mass[j] < annealer.capacity[j] ? price[j] : Infinity;
    look++;
    for (let k = j * width, stop = k + width; k < stop; k++) {
      const victim = blocker[rows[k]];
      sum -= price[max(victim, 0)] * <f64>(<i32>(victim >= 0) & <i32>(seenBy[victim + 1] !== look));
      seenBy[victim + 1] = look;
    }
    change[count] = sum;
    least = lesser(least, sum);
  }
  annealer.looks = look;
  annealer.work += <f64>(count + 8);
  change[count] = mayStay ? 0 : Infinity;
  const rate = 1 / (REACH * temperature);
  let total: f64 = 0;
  for (let k = 0; k <= count && least < Infinity; k++) {
    // (1 − x/12)¹² is near exp(−x).
    const base = greater(0, 1 - (change[k] - least) * rate);
    const cube = base * base * base;
    total += cube * cube * (cube * cube);
    change[k] = total;
  }
  const drawn = annealer.dice.next() * total;
  for (let k = 0; k < count && total > 0; k++) if (drawn < change[k]) return rowCells[first + k];
  return -1;
}

function keepIfBest(annealer: Annealer): void {
  if (!(annealer.value < annealer.bestValue - 1e-12 * abs(annealer.value))) return;
  annealer.bestValue = annealer.value;
  for (let k = 0; k < annealer.changedCount; k++) {
    annealer.best[annealer.changed[k]] = annealer.mass[annealer.changed[k]];
    annealer.isChanged[annealer.changed[k]] = 0;
  }
  annealer.changedCount = 0;
}

/**
 * Makes up to `moves` moves, where a missing unit costs `penalty` and dearer cells are left out. Stops at a plan that
 * costs no more than `goal`. Returns how often no row was short.
 */
export function anneal(annealer: Annealer, moves: i32, temperature: f64, penalty: f64, goal: f64): i32 {
  for (let j = 0; j < annealer.cells.count; j++) annealer.price[j] = annealer.steering[j] - penalty * annealer.need[j];
  annealer.work += <f64>(annealer.cells.count >> 3);
  let completions = 0;
  const mostWork = annealer.work + WEIGHED_A_MOVE * <f64>moves;
  for (let move = 0; move < moves && annealer.work < mostWork; move++) {
    const isComplete = annealer.shortCount === 0;
    const row = isComplete
      ? annealer.dice.below(annealer.rows.count)
      : annealer.short[annealer.dice.below(annealer.shortCount)];
    spend(512);
    if (isComplete) {
      completions++;
      keepIfBest(annealer);
      if (annealer.bestValue <= goal) break;
      const held =
        annealer.load[row] > 0 && (annealer.rows.lower[row] > 0 || move % 4 === 0) ? findHolder(annealer, row) : -1;
      if (held >= 0 && (annealer.rows.lower[row] > 0 || annealer.steering[held] > 0)) {
        addMass(annealer, held, -1);
        continue;
      }
    }
    const j = drawCell(annealer, row, temperature, penalty, isComplete);
    if (j >= 0) placeUnits(annealer, j, 1);
  }
  return completions;
}

/** By cell: the best plan, or the present partial one. */
export function annealedMasses(annealer: Annealer, isBest: bool): F64s {
  return isBest ? annealer.best : annealer.mass;
}

export function annealedValue(annealer: Annealer): f64 {
  return annealer.bestValue;
}

export function annealingWork(annealer: Annealer): f64 {
  return annealer.work;
}

export function pooledRows(annealer: Annealer): I32s {
  return annealer.cells.rows;
}

export function pooledCapacities(annealer: Annealer): F64s {
  return annealer.capacity;
}

export function pooledReducedCosts(annealer: Annealer): F64s {
  return annealer.reduced;
}
