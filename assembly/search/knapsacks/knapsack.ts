import { create } from "../../core/memory/arena";
import { F64s } from "../../core/memory/arrays";
import { orderStatistic } from "../../core/memory/vectors";
import { createItems, Items, packFractions } from "./items";
import { bestProfit, createTable, Table, tabulate, takeBest, weighBothWays } from "./table";

/** The core has so many items at first, and the second figure if that proves nothing. */
const FIRST_CORE = 20;
const LARGEST_CORE = 80;
export const USUAL_SLOTS = 4096;

/** Solves one knapsack after another. Where it cannot be exact, the profit that it gives is too high. */
@unmanaged
export class Knapsack {
  items: Items;
  table: Table;
  /** After `weighItems`, by item: what the packing loses at least when the item has no unit, and when it has one. */
  lossWithout: F64s;
  lossHaving: F64s;
  /** After `weighItems`: how much more fractions would gain. */
  rounding: f64;
}

export function createKnapsack(mostItems: i32, mostSlots: i32): Knapsack {
  const knapsack = create<Knapsack>();
  knapsack.items = createItems(mostItems);
  knapsack.table = createTable(mostSlots);
  knapsack.lossWithout = F64s.unset(mostItems);
  knapsack.lossHaving = F64s.unset(mostItems);
  return knapsack;
}

/** What is lost by dropping the fraction, and filling its room with the best item that fits. */
function lossOfRounding(items: Items): f64 {
  const fraction = items.amount[items.cut] - floor(items.amount[items.cut]);
  const left = fraction * items.size[items.cut];
  let filling: f64 = 0;
  for (let item = 0; item < items.count; item++)
    if (items.amount[item] === 0 && items.size[item] <= left) filling = max(filling, items.profit[item]);
  return fraction * items.profit[items.cut] - filling;
}

/** `reach`, or as much of it as leaves about `most` items in the core. */
function narrowed(items: Items, reach: f64, most: i32): f64 {
  if (items.count <= most) return reach;
  let near = 0;
  for (let item = 0; item < items.count; item++) {
    items.density[near] = abs(items.margin(item));
    near += <i32>(items.density[near] <= reach);
  }
  return near > most ? orderStatistic(items.density, near, most - 1) : reach;
}

/** The most profit in whole units. All sizes are multiples of `grain`, or that is 0. */
export function packWhole(knapsack: Knapsack, room: f64, grain: f64): f64 {
  const items = knapsack.items;
  const table = knapsack.table;
  const ceiling = packFractions(items, room);
  if (items.cut < 0) return ceiling;
  let loss = lossOfRounding(items);
  let core = FIRST_CORE;
  while (true) {
    const reach = narrowed(items, loss, core);
    if (loss <= 1e-10 * ceiling || !tabulate(table, items, room, grain, reach)) {
      items.amount[items.cut] = floor(items.amount[items.cut]);
      return ceiling;
    }
    loss = max(0, min(loss, ceiling - bestProfit(table)));
    if (loss <= reach || core === LARGEST_CORE) {
      takeBest(table, items);
      return ceiling - min(loss, reach);
    }
    packFractions(items, room);
    core = LARGEST_CORE;
  }
}

/**
 * Works out what a packing loses against `profit`, the result of `packFractions` or `packWhole`, by each choice on an
 * item. Losses above `slack` may be understated, but stay above it.
 */
export function weighItems(knapsack: Knapsack, room: f64, grain: f64, profit: f64, slack: f64): void {
  const items = knapsack.items;
  const without = knapsack.lossWithout;
  const having = knapsack.lossHaving;
  const ceiling = packFractions(items, room);
  knapsack.rounding = max(0, ceiling - profit);
  const reach = narrowed(items, knapsack.rounding + 1.01 * slack + 1e-9 * ceiling, LARGEST_CORE);
  const isTabulated = ceiling > 0 && room < Infinity && tabulate(knapsack.table, items, room, grain, reach);
  without.fill(Infinity, items.count);
  having.fill(Infinity, items.count);
  if (isTabulated) weighBothWays(knapsack.table, items, without, having);
  for (let item = 0; item < items.count; item++) {
    const margin = items.margin(item);
    without[item] = max(0, profit - min(max(without[item], ceiling - reach), ceiling - max(margin, 0)));
    having[item] = max(0, profit - min(max(having[item], ceiling - reach), ceiling + min(margin, 0)));
  }
}
