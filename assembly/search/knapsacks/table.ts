import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { greater } from "../../core/memory/vectors";
import { Items } from "./items";

const MOST_PIECES = 128;
/** Keeps a size that is a whole number of grains from being rounded down. Rooms have more than this to spare. */
const NUDGE = 1 + 1e-13;

/**
 * Dynamic programming on the core of a knapsack: the units that may differ from the packing with fractions. They are
 * bundled into pieces of 1, 2, 4… units. Sizes are rounded down to slots, so coarse slots allow too much, never too little.
 */
@unmanaged
export class Table {
  /** Room is counted in grains if that takes fewer slots than this, and else in a quarter as many coarser ones. */
  mostSlots: i32;
  pieces: i32;
  /** By piece. */
  item: I32s;
  units: F64s;
  slots: I32s;
  gain: F64s;
  /** By piece: with fewer slots than this for those before it, all the others still fit. */
  floor: I32s;
  room: i32;
  /** The profit of the units outside the core. */
  settled: f64;
  /** Row k, entry w: the most that the first k pieces gain in w slots. */
  best: F64s;
  /** Entry w: the most that the later pieces gain once w slots are taken. */
  later: F64s;

  @inline
  rowOf(piece: i32): i32 {
    return piece * (this.room + 2);
  }
}

export function createTable(mostSlots: i32): Table {
  const table = create<Table>();
  table.mostSlots = mostSlots;
  table.item = I32s.unset(MOST_PIECES);
  table.units = F64s.unset(MOST_PIECES);
  table.slots = I32s.unset(MOST_PIECES);
  table.gain = F64s.unset(MOST_PIECES);
  table.floor = I32s.unset(MOST_PIECES + 1);
  table.best = F64s.unset((MOST_PIECES + 1) * (mostSlots + 2));
  table.later = F64s.unset(mostSlots + 3);
  return table;
}

/** How many units of an item can differ from the packing with fractions, at a loss of no more than `reach`. */
function leewayOf(items: Items, item: i32, reach: f64): f64 {
  const margin = abs(items.margin(item));
  return margin > reach ? 0 : margin * items.range[item] <= reach ? items.range[item] : floor(reach / margin);
}

/**
 * Follows `packFractions`. Tabulates the packings in which no item loses more than `reach`, and leaves in `amount` what
 * they all take. Returns false, and changes nothing, when the core is too large.
 */
export function tabulate(table: Table, items: Items, room: f64, grain: f64, reach: f64): bool {
  let pieces = 0;
  const least = items.density;
  table.settled = 0;
  for (let item = 0; item < items.count; item++) {
    let left = item === items.cut ? items.range[item] : leewayOf(items, item, reach);
    least[item] = items.amount[item] > 0 ? items.range[item] - left : 0;
    table.settled += least[item] * items.profit[item];
    room -= least[item] * items.size[item];
    for (let units: f64 = 1; left > 0; units *= 2) {
      if (pieces === MOST_PIECES) return false;
      table.item[pieces] = item;
      table.units[pieces++] = min(units, left);
      left -= units;
    }
  }
  items.amount.copyFrom(least, items.count);
  const slots = <f64>table.mostSlots;
  room = max(room, f64.MIN_NORMAL_VALUE * slots);
  const slot = room < slots * grain ? grain : room / (0.25 * slots);
  table.pieces = pieces;
  table.room = <i32>(room / slot);
  table.floor[pieces] = table.room;
  for (let piece = pieces - 1; piece >= 0; piece--) {
    const item = table.item[piece];
    table.slots[piece] = <i32>min((NUDGE * table.units[piece] * items.size[item]) / slot, <f64>(table.room + 1));
    table.gain[piece] = table.units[piece] * items.profit[item];
    table.floor[piece] = max(0, table.floor[piece + 1] - table.slots[piece]);
  }
  fillRows(table);
  return true;
}

function fillRows(table: Table): void {
  const best = table.best;
  const room = table.room;
  best.fill(0, room + 2);
  for (let piece = 0; piece < table.pieces; piece++) {
    const before = table.rowOf(piece);
    const after = table.rowOf(piece + 1);
    const slots = table.slots[piece];
    const gains = f64x2.splat(table.gain[piece]);
    let w = table.floor[piece + 1];
    for (; w < slots; w += 2) best.setPair(after + w, best.pair(before + w));
    for (w = max(slots, table.floor[piece + 1]); w <= room; w += 2)
      best.setPair(after + w, f64x2.pmax(best.pair(before + w), f64x2.add(best.pair(before + w - slots), gains)));
  }
  spend((table.pieces * room) >> 3);
}

export function bestProfit(table: Table): f64 {
  return table.settled + table.best[table.rowOf(table.pieces) + table.room];
}

/** Adds the pieces of the best packing to `amount`. */
export function takeBest(table: Table, items: Items): void {
  for (let piece = table.pieces - 1, w = table.room; piece >= 0; piece--) {
    if (table.best[table.rowOf(piece + 1) + w] === table.best[table.rowOf(piece) + w]) continue;
    items.amount[table.item[piece]] += table.units[piece];
    w -= table.slots[piece];
  }
}

/** For each item of one unit in the core: the most profit without it, and with it. Others keep their entries. */
export function weighBothWays(table: Table, items: Items, without: F64s, having: F64s): void {
  const later = table.later;
  const room = table.room;
  later.fill(0, room + 1);
  later[room + 1] = -Infinity;
  for (let piece = table.pieces - 1; piece >= 0; piece--) {
    const item = table.item[piece];
    const slots = table.slots[piece];
    if (items.range[item] === 1) {
      without[item] = table.settled + bestJoin(table, piece, 0);
      having[item] = table.settled + table.gain[piece] + bestJoin(table, piece, slots);
    }
    const gains = f64x2.splat(table.gain[piece]);
    for (let w = 0; w + slots <= room; w += 2)
      later.setPair(w, f64x2.pmax(later.pair(w), f64x2.add(later.pair(w + slots), gains)));
  }
}

/** The most that the pieces before and after this one gain together, with `slots` set aside. */
function bestJoin(table: Table, piece: i32, slots: i32): f64 {
  const row = table.rowOf(piece);
  let most = f64x2.splat(-Infinity);
  for (let w = table.floor[piece]; w + slots <= table.room; w += 2)
    most = f64x2.pmax(most, f64x2.add(table.best.pair(row + w), table.later.pair(w + slots)));
  return greater(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1));
}
