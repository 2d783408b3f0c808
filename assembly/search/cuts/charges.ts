import { spend } from "../../core/host";
import { create } from "../../core/memory/arena";
import { F64s, I32s } from "../../core/memory/arrays";
import { Dice } from "../../core/memory/dice";
import { lesser } from "../../core/memory/vectors";

// Simulated annealing over the spanning trees of a network whose arcs have fixed charges and least lots. A move is a pivot:
// it sends flow round the cycle of an arc outside the tree, and counts the charges of those that it opens and closes.

/** An arc below its lot pays up to so many temperatures for it. */
const LOT_PENALTY: f64 = 30;

@unmanaged
export class ChargedFlow {
  /** The likeliest arcs come first. */
  arcs: i32;
  ends: I32s;
  cost: F64s;
  capacity: F64s;
  charge: F64s;
  lot: F64s;
  flow: F64s;
  /** The cheapest flow so far that meets every lot. */
  best: F64s;
  bestValue: f64;
  /** Without penalties. */
  value: f64;
  /** How many arcs carry less than their lot. */
  short: i32;
  hasLots: bool;
  /** Amounts up to this are rounding. */
  dust: f64;
  /** By node: its parent, or −1, and the arc to it. */
  parent: I32s;
  arcOf: I32s;
  isInTree: I32s;
  visit: I32s;
  visits: i32;
  /** The cycle of a move: the nodes below its apex, each as ~node if flow goes down its arc. */
  cycle: I32s;
  dice: Dice;

  /** By node or ~node on a cycle: whether its arc gains flow. */
  @inline
  gains(step: i32): bool {
    const node = step ^ (step >> 31);
    return (this.ends[2 * this.arcOf[node]] === node) === step >= 0;
  }

  @inline
  arcAt(k: i32): i32 {
    return this.arcOf[this.cycle[k] ^ (this.cycle[k] >> 31)];
  }

  @inline
  isShort(arc: i32, amount: f64): bool {
    return amount > this.dust && amount < this.lot[arc] - this.dust;
  }

  /** What an arc pays beyond its unit cost, with `penalty` for each share of its lot that it lacks. */
  @inline
  feeOf(arc: i32, amount: f64, penalty: f64): f64 {
    const fee = select(this.charge[arc], 0, amount > this.dust);
    return this.hasLots && this.isShort(arc, amount) ? fee + penalty * (1.1 - amount / this.lot[arc]) : fee;
  }
}

/** `parent` and `arcOf` describe a spanning forest. */
export function createChargedFlow(
  nodes: i32,
  arcs: i32,
  ends: I32s,
  cost: F64s,
  capacity: F64s,
  charge: F64s,
  lot: F64s,
  flow: F64s,
  best: F64s,
  parent: I32s,
  arcOf: I32s,
  dust: f64,
  dice: Dice,
): ChargedFlow {
  const own = create<ChargedFlow>();
  own.arcs = arcs;
  own.ends = ends;
  own.cost = cost;
  own.capacity = capacity;
  own.charge = charge;
  own.lot = lot;
  own.flow = flow;
  own.best = best;
  own.bestValue = Infinity;
  own.dust = dust;
  own.parent = parent;
  own.arcOf = arcOf;
  own.isInTree = I32s.zeros(arcs);
  own.visit = I32s.zeros(nodes);
  own.cycle = I32s.unset(nodes);
  own.dice = dice;
  for (let node = 0; node < nodes; node++) if (parent[node] >= 0) own.isInTree[arcOf[node]] = 1;
  for (let arc = 0; arc < arcs; arc++) {
    own.value += cost[arc] * flow[arc] + own.feeOf(arc, flow[arc], 0);
    own.short += <i32>own.isShort(arc, flow[arc]);
    own.hasLots = own.hasLots || lot[arc] > 0;
  }
  return own;
}

/** Lists the way back from `to` to `from` through the tree, and returns its length. */
function findCycle(own: ChargedFlow, from: i32, to: i32): i32 {
  const parent = own.parent;
  const visit = own.visit;
  const mark = ++own.visits;
  let apex = from;
  for (let one = from, other = to; ; ) {
    if (one >= 0) {
      apex = one;
      if (visit[one] === mark) break;
      visit[one] = mark;
      one = parent[one];
    }
    if (other >= 0) {
      apex = other;
      if (visit[other] === mark) break;
      visit[other] = mark;
      other = parent[other];
    }
  }
  let length = 0;
  for (let node = to; node !== apex; node = parent[node]) own.cycle[length++] = node;
  for (let node = from; node !== apex; node = parent[node]) own.cycle[length++] = ~node;
  return length;
}

/** Hangs the subtree of `top` from `outside` instead, by `arc` at its node `inside`. */
function rehang(own: ChargedFlow, top: i32, inside: i32, outside: i32, arc: i32): void {
  own.isInTree[own.arcOf[top]] = 0;
  own.isInTree[arc] = 1;
  for (let node = inside, above = outside, joining = arc; above !== top; ) {
    const next = own.parent[node];
    const held = own.arcOf[node];
    own.parent[node] = above;
    own.arcOf[node] = joining;
    above = node;
    joining = held;
    node = next;
  }
}

function send(own: ChargedFlow, arc: i32, amount: f64): void {
  const before = own.flow[arc];
  const after = before + amount > own.dust ? before + amount : 0;
  own.flow[arc] = after;
  own.value += own.cost[arc] * amount + own.feeOf(arc, after, 0) - own.feeOf(arc, before, 0);
  own.short += <i32>own.isShort(arc, after) - <i32>own.isShort(arc, before);
}

/** How far an arc can move. If it `keepsLots`, it stops at its lot on the way down, and on the way up from below it. */
function roomOf(own: ChargedFlow, arc: i32, gains: bool, keepsLots: bool): f64 {
  const flow = own.flow[arc];
  if (keepsLots && (gains ? own.isShort(arc, flow) : flow > own.lot[arc] + own.dust)) return abs(flow - own.lot[arc]);
  return gains ? own.capacity[arc] - flow : flow;
}

function tryArc(own: ChargedFlow, arc: i32, temperature: f64): void {
  const flow = own.flow;
  const bits = own.dice.bits();
  const rises = flow[arc] === 0 || (flow[arc] < own.capacity[arc] - own.dust && (bits & 1) === 0);
  const keepsLots = own.hasLots && (bits & 2) === 0;
  const from = own.ends[2 * arc + <i32>!rises];
  const to = own.ends[2 * arc + <i32>rises];
  const length = findCycle(own, from, to);
  let step = roomOf(own, arc, rises, keepsLots);
  let unit = rises ? own.cost[arc] : -own.cost[arc];
  let blocking = -1;
  for (let k = 0; k < length; k++) {
    const other = own.arcAt(k);
    const gains = own.gains(own.cycle[k]);
    const room = roomOf(own, other, gains, keepsLots);
    unit += select(own.cost[other], -own.cost[other], gains);
    // Among arcs that empty together, the dearest to open again leaves.
    if (room < step || (room === step && blocking >= 0 && own.charge[other] > own.charge[own.arcAt(blocking)]))
      blocking = k;
    step = lesser(step, room);
  }
  if (step === Infinity) return;
  const penalty = LOT_PENALTY * temperature;
  let change =
    step * unit + own.feeOf(arc, flow[arc] + (rises ? step : -step), penalty) - own.feeOf(arc, flow[arc], penalty);
  for (let k = 0; k < length && step > own.dust; k++) {
    const other = own.arcAt(k);
    change +=
      own.feeOf(other, flow[other] + select(step, -step, own.gains(own.cycle[k])), penalty) -
      own.feeOf(other, flow[other], penalty);
  }
  // A move without flow only swaps empty arcs, of which the tree should keep the cheap.
  if (step <= own.dust) change = blocking < 0 ? Infinity : own.charge[arc] - own.charge[own.arcAt(blocking)];
  if (change > 0 && !(change < 12 * temperature && own.dice.next() < Math.exp(-change / temperature))) return;
  if (change > 0 && own.short === 0 && own.value < own.bestValue) keepBest(own);
  send(own, arc, rises ? step : -step);
  for (let k = 0; k < length; k++) send(own, own.arcAt(k), select(step, -step, own.gains(own.cycle[k])));
  if (blocking < 0) return;
  const top = own.cycle[blocking];
  if (top >= 0) rehang(own, top, to, from, arc);
  else rehang(own, ~top, from, to, arc);
}

function keepBest(own: ChargedFlow): void {
  own.bestValue = own.value;
  own.best.copyFrom(own.flow, own.arcs);
}

/** Tries so many moves at a temperature. Returns the value of the best flow so far. */
export function annealCharges(own: ChargedFlow, moves: i32, temperature: f64): f64 {
  for (let move = 0; move < moves; move++) {
    const draw = own.dice.next();
    const arc = <i32>(draw * draw * draw * <f64>own.arcs);
    if (!own.isInTree[arc]) tryArc(own, arc, temperature);
    spend(64);
  }
  if (own.short === 0 && own.value < own.bestValue) keepBest(own);
  return own.bestValue;
}
