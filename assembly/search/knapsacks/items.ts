import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";

/** The items of one knapsack. Up to `range` units of each can be taken, and each unit has its size and its profit. */
@unmanaged
export class Items {
  count: i32;
  /** What each item stands for. */
  name: I32s;
  profit: F64s;
  size: F64s;
  range: F64s;
  /** The last packing. */
  amount: F64s;
  /** After `packFractions`: the profit of one more unit of room, and the item that was cut to fit, or −1. */
  rate: f64;
  cut: i32;
  order: I32s;
  density: F64s;

  /** What a unit of an item gains beyond the room that it takes. */
  @inline
  margin(item: i32): f64 {
    return this.profit[item] - this.rate * this.size[item];
  }

  @inline
  add(name: i32, profit: f64, size: f64, range: f64): void {
    const item = this.count++;
    this.name[item] = name;
    this.profit[item] = profit;
    this.size[item] = size;
    this.range[item] = range;
  }
}

export function createItems(most: i32): Items {
  const items = create<Items>();
  items.name = I32s.unset(most + 1);
  items.profit = F64s.unset(most);
  items.size = F64s.unset(most);
  items.range = F64s.unset(most);
  items.amount = F64s.unset(most);
  items.order = I32s.unset(most);
  items.density = F64s.unset(most);
  return items;
}

/** The most profit that fits into `room` when items may be cut: the densest first, found by selection without a sort. */
export function packFractions(items: Items, room: f64): f64 {
  const order = items.order;
  const amount = items.amount;
  let gaining = 0;
  let wanted: f64 = 0;
  for (let item = 0; item < items.count; item++) {
    const gains = items.profit[item] > 0;
    amount[item] = gains ? items.range[item] : 0;
    wanted += amount[item] * items.size[item];
    order[gaining] = item;
    gaining += <i32>gains;
  }
  items.rate = 0;
  items.cut = -1;
  if (wanted > room) cutToFit(items, gaining, room);
  let profit: f64 = 0;
  for (let item = 0; item < items.count; item++) profit += amount[item] * items.profit[item];
  return profit;
}

function cutToFit(items: Items, gaining: i32, room: f64): void {
  const order = items.order;
  const density = items.density;
  const amount = items.amount;
  const size = items.size;
  for (let k = 0; k < gaining; k++) density[order[k]] = items.profit[order[k]] / size[order[k]];
  // Items before `low` fit, and those from `high` on do not.
  let low = 0;
  let high = gaining;
  while (low < high) {
    const pivot = density[order[(low + high) >> 1]];
    let denser = low;
    let taken: f64 = 0;
    for (let k = low; k < high; k++) {
      const item = order[k];
      const isDenser = <i32>(density[item] > pivot);
      order[k] = order[denser];
      order[denser] = item;
      denser += isDenser;
      taken += <f64>isDenser * amount[item] * size[item];
    }
    if (taken > room) {
      high = denser;
      continue;
    }
    room -= taken;
    low = denser;
    for (let k = low; k < high; k++) {
      const item = order[k];
      if (density[item] < pivot) continue;
      order[k] = order[low];
      order[low++] = item;
      if (amount[item] * size[item] <= room) room -= amount[item] * size[item];
      else {
        amount[item] = room / size[item];
        items.cut = item;
        high = low;
      }
    }
    items.rate = pivot;
  }
  // Rounding alone can leave no item to cut. The rate is then that of the best one left out.
  if (items.cut < 0) items.rate = 0;
  for (let k = high; k < gaining; k++) {
    amount[order[k]] = 0;
    if (items.cut < 0) items.rate = max(items.rate, density[order[k]]);
  }
}
