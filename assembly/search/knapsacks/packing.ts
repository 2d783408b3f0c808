import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { packFractions } from "./items";
import { createKnapsack, Knapsack, packWhole, USUAL_SLOTS } from "./knapsack";
import { Node } from "./node";
import { chooseSites, Opening } from "./sites";

/** The rounding in a bound, as a share of the sizes of its terms. */
const ROUNDING = 1e-14;

/** The best that each bin can do for itself when the rows that join the bins are only paid for. */
@unmanaged
export class Packing {
  node: Node;
  knapsack: Knapsack;
  /** Absent when bins cost nothing to use. */
  sites: Opening | null;
  /** How many of a cell's rows have prices. A bin's own needs one only for its minimum, or if it is soft. */
  priced: i32;
  /** By open cell: its cost less the prices of all rows but the first. */
  net: F64s;
  /** By bin. */
  profit: F64s;
  /** The open cells in use, by bin, and their masses. */
  taken: I32s;
  amount: F64s;
  takenStart: I32s;
  /** By row: how far the load is below the minimum, and above the maximum; on a soft row, those that its price picks. */
  shortfall: F64s;
  excess: F64s;
  /** The best plan that a packing has happened to be, by cell, and its cost. */
  found: F64s;
  foundCost: f64;
}

export function createPacking(node: Node): Packing {
  const packing = create<Packing>();
  const bins = node.bins;
  let longest = 0;
  packing.priced = bins.width - 1;
  for (let bin = 0; bin < bins.count; bin++) {
    longest = max(longest, bins.start[bin + 1] - bins.start[bin]);
    const row = bins.rowOfBin(bin);
    if (bins.rowLower[row] > 0 || bins.penalties.isSoft(row)) packing.priced = bins.width;
  }
  packing.node = node;
  packing.knapsack = createKnapsack(longest, USUAL_SLOTS);
  packing.net = packing.priced > 1 ? F64s.unset(bins.cells) : node.cost;
  packing.profit = F64s.unset(bins.count);
  packing.taken = I32s.unset(bins.cells + 1);
  packing.amount = F64s.unset(bins.cells + 1);
  packing.takenStart = I32s.zeros(bins.count + 1);
  packing.shortfall = F64s.unset(bins.rows);
  packing.excess = F64s.unset(bins.rows);
  packing.found = F64s.unset(bins.cells);
  packing.foundCost = Infinity;
  return packing;
}

/** What is left of a bin, without a rest that no cell could use. */
export function roomOf(node: Node, bin: i32): f64 {
  const room = node.rowUpper[node.bins.rowOfBin(bin)];
  const grain = node.bins.grain[bin];
  return grain > 0 ? min(room, (floor(room / grain + 1e-9) + 1e-9) * grain * (1 + 1e-12)) : room;
}

function contentLoad(node: Node, row: i32, price: f64, isHighest: bool): f64 {
  return node.bins.penalties.bestLoad(row, price, node.rowLower[row], node.rowUpper[row], isHighest);
}

/** Packs every bin at these prices, and returns the bound that this proves on the node. */
export function packBins(packing: Packing, price: F64s): f64 {
  const node = packing.node;
  const bins = node.bins;
  const sites = packing.sites;
  if (packing.priced > 1) netCosts(packing, price);
  let bound = node.base;
  let size = abs(bound);
  for (let bin = 0; bin < bins.count; bin++) {
    packing.takenStart[bin + 1] = packing.takenStart[bin];
    const isClosed = sites ? sites.isClosed(bin) : false;
    packing.profit[bin] = isClosed ? 0 : packBin(packing, price, bin);
    size += packing.profit[bin];
    if (sites) sites.value[bin] = sites.fee[bin] - packing.profit[bin];
    else bound -= packing.profit[bin];
  }
  for (let row = 0; row < bins.rows; row++) {
    let paid: f64;
    if (bins.penalties.isSoft(row)) {
      const load = contentLoad(node, row, price[row], false);
      paid = price[row] * load + bins.penalties.at(row, load);
      size += abs(price[row] * load);
    } else if (price[row] === 0) continue;
    else paid = price[row] * (price[row] > 0 ? node.rowLower[row] : node.rowUpper[row]);
    size += abs(paid);
    if (sites && sites.owner[row] >= 0) sites.value[sites.owner[row]] += paid;
    else bound += paid;
  }
  if (sites) bound += chooseSites(sites);
  measureLoads(packing, price);
  spend(node.openCount * packing.priced + bins.rows);
  return bound - ROUNDING * sqrt(<f64>bins.rows) * size;
}

function netCosts(packing: Packing, price: F64s): void {
  const node = packing.node;
  const bins = node.bins;
  for (let k = 0; k < node.openCount; k++) {
    const first = node.open[k] * bins.width;
    let net = node.cost[k];
    for (let at = first + 1; at < first + packing.priced; at++) net -= price[bins.row[at]] * bins.weight[at];
    packing.net[k] = net;
  }
}

function packBin(packing: Packing, price: F64s, bin: i32): f64 {
  const node = packing.node;
  const bins = node.bins;
  const items = packing.knapsack.items;
  const gaining = items.name;
  const firstRow = node.firstRow;
  const net = packing.net;
  let count = 0;
  for (let k = node.start[bin], end = node.start[bin + 1]; k < end; k++) {
    gaining[count] = k;
    count += <i32>(price[firstRow[k]] > net[k]);
  }
  items.count = 0;
  for (let place = 0, shared = -1; place < count; place++) {
    const k = gaining[place];
    const profit = price[firstRow[k]] - net[k];
    const share = bins.share[node.open[k]];
    if (share === shared && profit <= items.profit[items.count - 1]) continue;
    items.count -= <i32>(share === shared);
    items.add(k, profit, node.size[k], node.range[k]);
    shared = share;
  }
  const room = roomOf(node, bin);
  const profit = bins.isWhole ? packWhole(packing.knapsack, room, bins.grain[bin]) : packFractions(items, room);
  let taken = packing.takenStart[bin];
  for (let item = 0; item < items.count; item++) {
    packing.taken[taken] = items.name[item];
    packing.amount[taken] = items.amount[item];
    taken += <i32>(items.amount[item] > 0);
  }
  packing.takenStart[bin + 1] = taken;
  return profit;
}

function measureLoads(packing: Packing, price: F64s): void {
  const node = packing.node;
  const bins = node.bins;
  const sites = packing.sites;
  const load = packing.excess;
  let cost = node.base;
  load.clear(bins.rows);
  for (let bin = 0; bin < bins.count; bin++) {
    const used = sites ? sites.used[bin] : 1;
    for (let place = packing.takenStart[bin]; place < packing.takenStart[bin + 1] && used > 0; place++) {
      const cell = node.open[packing.taken[place]];
      const mass = used * packing.amount[place];
      cost += mass * bins.cost[cell];
      for (let at = cell * bins.width; at < (cell + 1) * bins.width; at++) load[bins.row[at]] += mass * bins.weight[at];
    }
  }
  let broken = 0;
  for (let row = 0; row < bins.rows; row++) {
    const used = sites && sites.owner[row] >= 0 ? sites.used[sites.owner[row]] : 1;
    const isSoft = bins.penalties.isSoft(row);
    const least = isSoft ? contentLoad(node, row, price[row], false) : node.rowLower[row];
    const most = isSoft ? contentLoad(node, row, price[row], true) : node.rowUpper[row];
    packing.shortfall[row] = used * least - load[row];
    packing.excess[row] = most < Infinity ? load[row] - used * most : -1;
    broken |= <i32>(packing.shortfall[row] > 0) | <i32>(packing.excess[row] > 0);
  }
  if (broken || sites || !(cost < packing.foundCost)) return;
  packing.foundCost = cost;
  packing.found.copyFrom(node.lower, bins.cells);
  for (let place = 0; place < packing.takenStart[bins.count]; place++)
    packing.found[node.open[packing.taken[place]]] += packing.amount[place];
}

/** The cost of the best plan met since the last call, which must be below `ceiling` in the next. */
export function takeFoundCost(packing: Packing, ceiling: f64): f64 {
  const cost = packing.foundCost;
  packing.foundCost = ceiling;
  return cost;
}

export function foundMasses(packing: Packing): F64s {
  return packing.found;
}

export function useSites(packing: Packing, sites: Opening): void {
  packing.sites = sites;
}
