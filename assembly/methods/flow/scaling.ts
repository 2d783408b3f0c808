// Goldberg and Tarjan's cost scaling, by pushes along short paths.

import { spend } from "../../core/host";
import { F64s } from "../../core/memory/arrays";
import { greater, lesser } from "../../core/memory/vectors";
import { updatePrices } from "./global-update";
import { Link, LONGEST_PATH, Scaling } from "./links";

// A round gives up once it has scanned each link so many times.
const MOST_SCANS: f64 = 400;
// In steps: a link pays from this gain on. Rounding then leaves the tight arcs of a warm start alone.
const LEAST_GAIN: f64 = 1.0 / 64;

/** Fills every link that pays, so that no cycle does. */
function saturate(scaling: Scaling): void {
  const price = scaling.price;
  const excess = scaling.excess;
  for (let node = 0; node < scaling.nodes; node++) {
    const own = price[node] - LEAST_GAIN * scaling.step;
    spend(scaling.first[node + 1] - scaling.first[node]);
    for (let k = scaling.first[node], end = scaling.first[node + 1]; k < end; k++) {
      const link = scaling.link(k);
      if (!(<i32>(link.room > 0) & <i32>(<f64>link.cost + price[link.head] < own))) continue;
      excess[node] -= link.room;
      excess[link.head] += link.room;
      scaling.push(k, link.room);
    }
  }
}

/** The next link from a node that has room and pays. Without one it raises the node's price, and returns −1. */
function advance(scaling: Scaling, node: i32, entry: i32): i32 {
  const price = scaling.price;
  const own = price[node];
  const start = scaling.first[node];
  const end = scaling.first[node + 1];
  const current = scaling.current[node];
  const paying = own - LEAST_GAIN * scaling.step;
  let least: f64 = Infinity;
  for (let k = current; k < end; k++) {
    const link = scaling.link(k);
    const through = throughOf(link, price);
    if (through < paying) {
      scaling.current[node] = k;
      return k;
    }
    least = lesser(least, through);
  }
  for (let k = start; k < current; k++) least = lesser(least, throughOf(scaling.link(k), price));
  if (entry >= 0) {
    // The path is about to give way, and the link back must then hold too.
    const link = scaling.backOf(entry);
    least = lesser(least, <f64>link.cost + price[link.head]);
  }
  price[node] = (least < Infinity ? greater(least, own) : own) + scaling.step;
  scaling.current[node] = start;
  scaling.relabels++;
  scaling.budget -= end - start + 1;
  spend(end - start + 8);
  return -1;
}

/** The price at which a link begins to pay, or NaN without room. It takes no branch. */
function throughOf(link: Link, price: F64s): f64 {
  const isFull = f64x2.le(f64x2.splat(link.room), f64x2.splat(0));
  return f64x2.extract_lane(v128.or(f64x2.splat(<f64>link.cost + price[link.head]), isFull), 0);
}

/** Finds a short path that pays from a node with an excess, and sends what it can along it. */
function augment(scaling: Scaling, start: i32): void {
  const path = scaling.path;
  const excess = scaling.excess;
  let length = 0;
  for (let tip = start; length < LONGEST_PATH && excess[tip] >= 0; ) {
    const k = advance(scaling, tip, length > 0 ? path[length - 1] : -1);
    if (k >= 0) {
      path[length++] = k;
      tip = scaling.link(k).head;
      if (tip === start) break;
    } else if (length === 0) return;
    else tip = --length > 0 ? scaling.link(path[length - 1]).head : start;
  }
  spend(32);
  for (let step = 0, node = start; step < length; step++) {
    const link = scaling.link(path[step]);
    const amount = lesser(link.room, excess[node]);
    scaling.push(path[step], amount);
    excess[node] -= amount;
    enqueue(scaling, node);
    node = link.head;
    excess[node] += amount;
    if (step === length - 1) enqueue(scaling, node);
  }
}

function enqueue(scaling: Scaling, node: i32): void {
  if (!(scaling.excess[node] > scaling.network.dust) || scaling.isWaiting[node]) return;
  const at = scaling.next + scaling.waitingCount++;
  scaling.waiting[at >= scaling.nodes ? at - scaling.nodes : at] = node;
  scaling.isWaiting[node] = 1;
}

/** Routes all mass, with no link paying more than `step`. Returns false once some is stranded, or it takes too long. */
export function scaleTo(scaling: Scaling, step: f64): bool {
  scaling.step = step / scaling.unit;
  scaling.budget = MOST_SCANS * (scaling.first[scaling.nodes] + scaling.nodes + 1);
  saturate(scaling);
  scaling.relabels = i32.MAX_VALUE;
  do {
    if (--scaling.budget < 0) return false;
    if (scaling.relabels > scaling.nodes) {
      if (!updatePrices(scaling)) return false;
      continue;
    }
    const node = scaling.waiting[scaling.next];
    augment(scaling, node);
    if (scaling.excess[node] > scaling.network.dust) continue;
    scaling.isWaiting[node] = 0;
    scaling.next = scaling.next + 1 === scaling.nodes ? 0 : scaling.next + 1;
    scaling.waitingCount--;
  } while (scaling.waitingCount > 0);
  return true;
}
